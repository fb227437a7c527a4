"""The chemical class under which a paper would list a compound."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache

from rdkit import Chem

from gcpredict.identification.answers import RankedPeak
from gcpredict.identification.findings import CREDIBLE
from gcpredict.identification.peaks import ListedPeak
from gcpredict.molecules.identity import formula_of_smiles, skeleton_of
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.prediction.result import units_per_index
from gcpredict.resources import table_rows

OTHERS = "other compound"
_FAIR_MATCH, _NEAR_TOP, _FEWEST_HITS, _NEARLY_ALL = 780.0, 40.0, 3, 0.7
# In alkane units: about how far a class of isomers spreads.
_NEAR_INDEX = 150.0


@dataclass(frozen=True)
class _Rule:
    name: str
    formula: re.Pattern[str]
    has: Chem.Mol | None
    isoprenes: int


@lru_cache(maxsize=20_000)
def class_of(smiles: str) -> str:
    with quiet_rdkit():
        mol = Chem.MolFromSmiles(smiles)
    formula = formula_of_smiles(smiles)
    for rule in _rules():
        if not rule.formula.fullmatch(formula) or (rule.has and not mol.HasSubstructMatch(rule.has)):
            continue
        if not rule.isoprenes or any(_is_isoprenoid(part, rule.isoprenes) for part in _carbon_skeletons(mol)):
            return rule.name
    return OTHERS


def class_by_confidence(peak: RankedPeak) -> str:
    """For a peak without an answer: the class that its hits together make credible, or ""."""
    by_compound: dict[str, float] = {}
    for hit in peak.hits:
        if (smiles := hit.candidate.prediction.smiles) and hit.candidate.prediction.ri and hit.confidence:
            by_compound[skeleton_of(smiles)] = max(hit.confidence, by_compound.get(skeleton_of(smiles), 0.0))
    by_class: dict[str, float] = defaultdict(float)
    for smiles, confidence in by_compound.items():
        by_class[class_of(smiles)] += confidence
    return next((name for name, total in by_class.items() if total >= CREDIBLE and name != OTHERS), "")


def class_by_hits(peak: ListedPeak) -> str:
    """For a peak that could be any of several compounds: the class of nearly all its best hits, or ""."""
    top = max((hit.match or 0.0 for hit in peak.named_hits), default=0.0)
    best = {hit.prediction.smiles: hit.prediction for hit in peak.named_hits if (hit.match or 0.0) >= top - _NEAR_TOP}
    if top < _FAIR_MATCH or peak.ri is None or len(best) < _FEWEST_HITS:
        return ""
    near = Counter(
        class_of(smiles)
        for smiles, made in best.items()
        if smiles and made.ri and abs(made.ri - peak.ri) < _NEAR_INDEX * units_per_index(made)
    )
    return next((name for name, count in near.items() if count >= _NEARLY_ALL * len(best) and name != OTHERS), "")


def _carbon_skeletons(mol: Chem.Mol) -> list[dict[int, set[int]]]:
    """The parts that are joined by bonds between carbons, as each atom's neighbours. An ester has two."""
    carbons = Chem.RWMol(mol)
    for atom in reversed(list(mol.GetAtoms())):
        if atom.GetAtomicNum() != 6:
            carbons.RemoveAtom(atom.GetIdx())
    return [
        {atom: {other.GetIdx() for other in carbons.GetAtomWithIdx(atom).GetNeighbors()} for atom in part}
        for part in Chem.GetMolFrags(carbons)
    ]


def _is_isoprenoid(skeleton: dict[int, set[int]], units: int) -> bool:
    """By the isoprene rule, of which a rearranged skeleton may break one unit if it is larger than C10."""
    return len(skeleton) == 5 * units and _holds_isoprenes(skeleton, frozenset(skeleton), units - (units > 2))


def _holds_isoprenes(skeleton: dict[int, set[int]], free: frozenset[int], units: int) -> bool:
    if not units:
        return True
    for branch in free:
        around = skeleton[branch] & free
        for link in around if len(around) > 2 else ():
            others = around - {link}
            for ends in [others] if len(others) == 2 else [others - {spare} for spare in others]:
                for tail in (skeleton[link] & free) - ends - {branch}:
                    if _holds_isoprenes(skeleton, free - {branch, link, tail, *ends}, units - 1):
                        return True
    return False


@cache
def _rules() -> list[_Rule]:
    return [
        _Rule(
            row["class"],
            re.compile(row["formula"] or ".*"),
            Chem.MolFromSmarts(row["smarts"]) if row["smarts"] else None,
            int(row["isoprenes"] or 0),
        )
        for row in table_rows("identification/classes.tsv")
    ]
