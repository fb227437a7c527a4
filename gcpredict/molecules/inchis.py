"""Read an InChI, and refuse one that was cut short."""

import re
from typing import Any

from rdkit import Chem

from gcpredict.errors import StructureError, excerpt

_PREFIX = "InChI="


def read_inchi(text: str) -> Any:
    """An unsanitised Mol."""
    mol = Chem.MolFromInchi(_PREFIX + text[len(_PREFIX) :], sanitize=False, removeHs=False)
    if mol is None:
        raise StructureError(f"{excerpt(text)} is not a valid InChI; was it cut short?")
    return mol


def heavy_atoms_of(text: str) -> int:
    """By the InChI's formula."""
    counts = re.findall(r"(?:[A-GI-Z][a-z]?|H[a-z])(\d{0,9})", _layers(text)["formula"])
    return sum(int(count or 1) for count in counts)


def check_whole(text: str, mol: Any) -> None:
    """RDKit makes some molecule of most beginnings of an InChI, so write that molecule's InChI and compare."""
    given, written = _layers(text), _layers(Chem.MolToInchi(mol))
    missing = written.keys() - given.keys()
    if given["formula"] != written["formula"]:
        cause = f"its formula is {given['formula']}, but its other layers describe {written['formula']}"
    elif text[-1] in "/,(" or re.search(r"/[a-eg-z]$|/[bt][^/]*\d$", text):
        cause = "its last layer is unfinished"
    elif given["version"] == written["version"] and missing & set("chms"):
        cause = "a layer is missing"
    elif any(given[layer].count(",") < written.get(layer, "").count(",") for layer in given.keys() & {"b", "t"}):
        cause = "its stereochemistry is unfinished"
    else:
        return
    raise StructureError(f"{excerpt(text)} is not a whole InChI: {cause}. Was it cut short?")


def _layers(inchi: str) -> dict[str, str]:
    version, _, rest = inchi[len(_PREFIX) :].partition("/")
    formula, *layers = rest.split("/")
    return {"version": version, "formula": formula} | {layer[:1]: layer[1:] for layer in layers}
