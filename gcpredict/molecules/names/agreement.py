"""Whether a structure is what its name's parts imply, whoever proposed it.

The dictionary files hexenol under a diene and dichloroethylene under dichloroethane, and OPSIN reads "ethyl methyl
butyrate" as the propyl ester.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, lru_cache

from rdkit import Chem

from gcpredict.molecules.derivatives.reactions import pattern_of
from gcpredict.molecules.names import table
from gcpredict.molecules.names.candidate import OPEN_POSITIONS, Candidate, Trust
from gcpredict.molecules.names.descriptors import descriptors_of
from gcpredict.molecules.structures import Mol
from gcpredict.resources import table_rows

_TIMES = {"di": 2, "tri": 3, "tetra": 4, "penta": 5, "hexa": 6, "hepta": 7, "octa": 8}
_MULTIPLIER = "|".join(_TIMES)
_COUNTED = {"carbons": "[#6]", "halogens": "[F,Cl,Br,I]", "double_bonds": "C=C", "triple_bonds": "C#C"}
_NO_ATOMS = re.compile(r"\d+'*|\b(?:[omnp]|tert|sec)-|iso|cyclo|[-,() \[\]]")
# Multipliers whose reach is beyond a count: before a bracket, within a long stem, or of an oligomer.
_UNCOUNTABLE = re.compile(rf"(?:{_MULTIPLIER})-?(?:[(\[]|tetracont|(?:iso-?)?[a-z]{{3,4}}ylene)", re.IGNORECASE)
# Trivial names that are spelt in parts by chance: methylal, furaneol, dipentene.
_ENDING_MISPLACED = re.compile(r"(?:yl|oxy|[eo])(?:ol|al|one)e?$|^ol|thiol(?!$)|^(?:di|tri)[a-z]{3,4}ene$")
_SATURATED = r"(?:iso)?(?:meth|eth|prop|but|pent|am|hex)yl"
_TWO_ALKYLS = re.compile(rf"({_SATURATED}) ({_SATURATED}) ?(?:(?<= )acet|propion|butyr|valer|[a-z]+ano|benzo)ate")
# The methyl of "geranyl methyl butyrate" may be the acid's. OPSIN lengthens the alcohol with it.
_LOOSE_ALKYL = re.compile(r"(?!phenyl )\S+yl m?ethyl (?!acetate|formate)\S+ate")
_PLACED_ALKYL = re.compile(r"(?P<place>\d)-m?ethyl-?(?P<chain>[a-z]+(?:yl|ate))")
_ESTER_NAME = re.compile(rf"(?!.*(?:{_MULTIPLIER})-?oate|\S+yl-\d-m?ethyl )(?P<alcohol>\S+yl) \S+ate")
_ESTER = "O=C!@O[#6]"


def agreeing(name: str, candidates: Iterable[Candidate]) -> Iterator[Candidate]:
    """Those that have what a name in reading order implies. If it leaves a position open, each is only an isomer."""
    for found in candidates:
        if len(Chem.GetMolFrags(found.mol)) > 1 or (_agrees(name, found.mol) and _has_alcohol(name, found.mol)):
            is_open = found.trust is not Trust.ISOMER and _leaves_open(name.lower(), found.mol)
            yield replace(found, trust=Trust.ISOMER, doubt=OPEN_POSITIONS) if is_open else found


def is_regular(name: str) -> bool:
    """Whether the name is made of nothing but systematic parts."""
    return _implied(name) is not None


def _agrees(name: str, mol: Mol) -> bool:
    implied = _implied(name)
    if implied is None or name.lower().endswith("yl"):
        return True
    return _has_counts(name, mol, implied)


def _has_counts(name: str, mol: Mol, implied: Counter[str]) -> bool:
    # Whether the rings of a quinone or a cycloheptatrienone are aromatic is a matter of convention.
    is_doubtful = re.search(r"(?i)cyclo|one\b|oxo", name) and mol.HasSubstructMatch(pattern_of("[R]"))
    counted = [each for each in _COUNTED if each != "double_bonds" or not is_doubtful]
    # Only an upper bound: "octanol acetate" names one oxygen twice. In "dimethanol" the multiplier reaches too far.
    oxygens = len(mol.GetSubstructMatches(pattern_of("[#8]")))
    if oxygens > implied["oxygens"] and not re.search(_MULTIPLIER, name.lower()):
        return False
    return all(len(mol.GetSubstructMatches(pattern_of(_COUNTED[each]))) == implied[each] for each in counted)


def _has_alcohol(name: str, mol: Mol) -> bool:
    """Whether an ester has the alcohol that its first word names, even if its acid has a trivial name."""
    ester = _ESTER_NAME.fullmatch(name.lower())
    if ester is None or _TWO_ALKYLS.fullmatch(name.lower()) or (implied := _implied(ester["alcohol"])) is None:
        return True
    alcohols = list(_alcohols(mol))
    # A trivial acid may be no carboxylic acid, or may take several alcohols: triethyl citrate.
    if not is_regular(name) and (not alcohols or re.match(_MULTIPLIER, name.lower())):
        return True
    return any(_has_counts(ester["alcohol"], alcohol, implied + Counter(oxygens=1)) for alcohol in alcohols)


def _alcohols(mol: Mol) -> Iterator[Mol]:
    """What lies beyond the carbonyl of each ester."""
    for _, carbonyl, oxygen, _ in mol.GetSubstructMatches(pattern_of(_ESTER)):
        halves = Chem.RWMol(mol)
        halves.RemoveBond(carbonyl, oxygen)
        atoms: list[tuple[int, ...]] = []
        pieces = Chem.GetMolFrags(halves, asMols=True, fragsMolAtomMapping=atoms)
        yield next(piece for piece, own in zip(pieces, atoms, strict=True) if oxygen in own)


def _leaves_open(name: str, mol: Mol) -> bool:
    """Hexenol does not place its double bond, nor "methyl butyl acetate" its methyl group."""
    if not name.endswith("ate"):
        return _has_unplaced_bond(name)
    if alkyls := _TWO_ALKYLS.fullmatch(name):
        if is_regular(name):
            return table.by_name(f"{alkyls[1]}{alkyls[2].removesuffix('yl')}anol") is None
    elif _LOOSE_ALKYL.fullmatch(name) and len(mol.GetSubstructMatches(pattern_of(_ESTER))) == 1:
        return True
    # A locant may stand apart from its word, as in "3-methyl butenyl acetate".
    has_locant = any(map(str.isdigit, name))
    return any(_only_lengthens(word) if has_locant else _has_unplaced_bond(word) for word in name.split())


def _has_unplaced_bond(name: str) -> bool:
    if re.search(r"\d|cyclo|iso[a-z]+en", name) or not is_regular(name):
        return False
    chains = (part for part in _parts().finditer(_letters(name)) if part["bond"])
    return any(table.stem_lengths()[chain["stem"]] > max(4, 2 * _TIMES.get(chain["bonds"], 1)) for chain in chains)


def _only_lengthens(word: str) -> bool:
    """Nobody calls propyl "2-methylethyl", so that methyl group belongs somewhere else."""
    placed = _PLACED_ALKYL.fullmatch(word)
    chain = _implied(placed["chain"]) if placed else None
    if placed is None or chain is None:
        return False
    return {each: chain[each] for each in _COUNTED if chain[each]} == {"carbons": int(placed["place"])}


@lru_cache(maxsize=1024)
def _implied(name: str) -> Counter[str] | None:
    """How many oxygens, and of each of `_COUNTED`. None unless every part of the name is understood."""
    letters, counts, place = _letters(name), Counter[str](), 0
    if not letters or _UNCOUNTABLE.search(name) or _ENDING_MISPLACED.search(letters):
        return None
    while place < len(letters):
        if (part := _parts().match(letters, place)) is None:
            return None
        place, times = part.end(), _TIMES.get(part["times"], 1)
        if part["stem"]:
            counts["carbons"] += times * table.stem_lengths()[part["stem"]]
            counts["oxygens"] += times * part[0].endswith("oxy")
            if part["bond"]:
                kind = "double_bonds" if part["bond"] == "en" else "triple_bonds"
                counts[kind] += times * _TIMES.get(part["bonds"], 1)
        else:
            counts.update({each: times * count for each, count in _named_parts()[part["named"]].items()})
    return counts


def _letters(name: str) -> str:
    return _NO_ATOMS.sub("", descriptors_of(name).bare.lower())


@cache
def _named_parts() -> dict[str, dict[str, int]]:
    return {
        part: {each: int(row[each]) for each in (*_COUNTED, "oxygens") if each in row}
        for row in table_rows("names/parts.tsv")
        for part in row["parts"].split()
    }


@cache
def _parts() -> re.Pattern[str]:
    """A multiplier is taken only where the part needs it: tridecyl is one chain."""
    stems, named = ("|".join(sorted(each, key=len, reverse=True)) for each in (table.stem_lengths(), _named_parts()))
    named = re.sub(r"(\w+ylene)", r"\1$", named)
    chain = rf"(?P<stem>{stems})(?:(?:an|a?(?P<bonds>{_MULTIPLIER})?(?P<bond>en|yn))(?:yl|oxy)?|yl(?!ene)|oxy)"
    return re.compile(rf"(?P<times>{_MULTIPLIER})??(?:{chain}|(?P<named>{named}))")
