"""Why a record gave no structure, and what to try."""

import re

from gcpredict.errors import StructureError, excerpt
from gcpredict.molecules.description import Description
from gcpredict.molecules.names import dictionary, esters, opsin
from gcpredict.molecules.names.completion import CUT_SHORT
from gcpredict.molecules.names.identifiers import is_bare_formula, read_cas, read_inchikey
from gcpredict.molecules.names.mixtures import is_general_word
from gcpredict.molecules.names.placeholders import is_placeholder
from gcpredict.molecules.names.spelling import tidy
from gcpredict.molecules.names.suggestions import near_names

_INSTALL = 'install the names extra: pip install ".[names]" in a clone of gcpredict'
_INSTALL_JAVA = "systematic names need Java 8 or later: install it, and put it on the PATH or set JAVA_HOME"


class UnknownName(StructureError):
    """A name that may be misspelt."""

    def __init__(self, message: str, name: str) -> None:
        super().__init__(message)
        self.name = name

    def with_near_names(self) -> str:
        near = near_names(self.name)
        return f"{self}; did you mean {' or '.join(map(excerpt, near))}?" if near else str(self)


def why_refused(refusals: list[str], name: str) -> str:
    """The dictionary files an ion under its salts, so a reason that speaks of an ion is the truer one."""
    ion = next((each for each in refusals if "is an ion" in each), "")
    is_anion = ion and re.fullmatch(r"[\w,-]+ate", name)
    return f"{ion}, such as {excerpt(esters.acid_of(name))}" if is_anion else ion or refusals[0]


def why_unknown(question: Description, name: str) -> StructureError:
    """`name` is the record's, less any declaration of a derivative."""
    cas, has_name = read_cas(question.cas), not is_placeholder(question.name)
    if is_bare_formula(tidy(name)):
        return StructureError(f"{excerpt(name)} is a formula, which many isomers share; give a name or a structure")
    if is_general_word(tidy(name)) and not cas:
        return StructureError(f"{excerpt(name)} names no single compound")
    reasons = [f"the name {excerpt(name)} {CUT_SHORT if question.is_cut else 'is not known'}"] if has_name else []
    if cas:
        reasons.append(f"the CAS number {cas.number} is not known")
    if inchikey := read_inchikey(question.inchikey):
        reasons.append(f"the InChIKey {inchikey} is not known")
    if not reasons:
        return StructureError(_why_nothing_to_ask(question))
    message = ", and ".join(reasons)
    if question.is_cut:
        return StructureError(message)
    if not (opsin.has_jar() and dictionary.is_installed()):
        message += f" to gcpredict's own table; for more, {_INSTALL}"
    elif has_name and not opsin.is_installed():
        message += f"; {_INSTALL_JAVA}"
    return UnknownName(message, name) if has_name else StructureError(message)


def _why_nothing_to_ask(question: Description) -> str:
    if re.search(r"[1-9]", question.cas):
        return f"{excerpt(question.cas)} is not a valid CAS number: it is a placeholder, or its check digit is wrong"
    if not is_placeholder(question.inchikey):
        return f"{excerpt(question.inchikey)} is not a valid InChIKey"
    return f"{excerpt(question.name)} names no compound" if question.name.strip() else "the structure is empty"
