"""A row for each measured structure, and one without stereochemistry that covers its isomers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, TypeAlias

from rdkit import Chem

from gcpredict.molecules.identity import has_one_diastereomer, skeleton_of
from gcpredict.prediction.familiar import Familiar, compound_of
from gcpredict.prediction.margins import family_margin
from gcpredict.prediction.result import Prediction
from gcpredict.resources import table_rows
from gcpredict.support.student_t import T_AT_90_PERCENT
from gcpredict.training.familiar.belief import RAMP_MARGIN, Belief, Skeleton
from gcpredict.training.familiar.sources import Compound, Report, judge_sources

# Predictions of some structures on a family, by a model that was fitted without a fold.
PredictWithout: TypeAlias = Callable[[int, Sequence[str], str], list[Prediction]]
# One source's value is never passed on: a correction needs this many that agree, within so many usual scatters.
_FEWEST_AGREEING, _AGREEING_WITHIN = 2, 2.5
_LEAST_CORRECTION = 2
# In units per °C. With a steeper slope, a modest miss tells of the sources' ramps. The compound's isomers share those,
# so to correct it alone would spoil their order and the Lee scale.
_STEEP_SLOPE = 0.9
_OFTEN_MISNAMED = 0.06
# The chance that a structure with open stereochemistry is an isomer that nobody measured, however many agree on it.
_LEAST_UNMEASURED = 0.1


class Sum(NamedTuple):
    ri: float
    half_width: float
    slope: float = 0.0


@dataclass(frozen=True)
class Isomer:
    """`unseen` is the sum of a model that never saw the skeleton, and `shown` that of the model the row is for."""

    compound: Compound
    unseen: Sum
    shown: Sum


class Isomers:
    """The structures of one skeleton on one family. The one without stereochemistry is among them, reports or none."""

    def __init__(self, members: list[Isomer], usual_scale: float) -> None:
        self.members, self._usual_scale = members, usual_scale
        indices = [index for each in members for index in (each.unseen.ri, each.shown.ri)]
        indices += [value for each in members for report in each.compound.reports for value in report.values]
        widest, first = max(each.unseen.half_width for each in members), members[0]
        self._skeleton = Skeleton(usual_scale * _tailing(first.compound.smiles), indices, widest, first.shown.slope)

    def without(self, source: str) -> "Isomers":
        """As if this source had none of them."""
        members = []
        for member in self.members:
            kept = [report for report in member.compound.reports if report.source.name != source]
            members.append(replace(member, compound=replace(member.compound, reports=kept)))
        return Isomers(members, self._usual_scale)

    def row(self, member: Isomer) -> Familiar | None:
        """None if the reports neither improve on the sum nor speak credibly against it."""
        compound, shown = member.compound, member.shown
        covered = [each for each in ([member] if compound.identity.stereo else self.members) if each.compound.reports]
        reports = [report for each in covered for report in each.compound.reports]
        if not reports:
            return None
        belief = self._belief(member, covered)
        correction = round(belief.median() - shown.ri)
        least = 2 * RAMP_MARGIN * shown.slope if shown.slope > _STEEP_SLOPE else _LEAST_CORRECTION
        if abs(correction) < least or not self._several_agree(reports, shown.ri + correction):
            correction = 0
        half_width = round(belief.half_width(shown.ri + correction), 1)
        if half_width >= shown.half_width and not any(_is_against(each.compound, shown) for each in covered):
            if not correction:
                return None
            half_width = round(shown.half_width, 1)
        sources = len({report.source.name for report in reports})
        return Familiar(compound.family, shown.ri, compound.smiles, sources, correction, half_width)

    def _belief(self, member: Isomer, covered: list[Isomer]) -> Belief:
        beliefs = [
            self._skeleton.belief(each.unseen.ri, each.unseen.half_width, each.compound.reports) for each in covered
        ]
        possible = _open_isomers(member.compound.smiles)
        stated = sum(each is not member for each in covered)
        # Sources that leave the stereochemistry open mean the isomer that usually goes by that structure.
        usual = sum(each is member or report.is_unstated for each in covered for report in each.compound.reports)
        unmeasured = max(1 / (2 + usual), _LEAST_UNMEASURED) if possible > max(stated, 1) else 0.0
        # An isomer that several sources have counts in full, so that the commonest does not hide the others.
        weights = [min(len(each.compound.reports), 4) ** 2 for each in covered]
        return self._skeleton.mixed(beliefs, weights, unmeasured)

    def _several_agree(self, reports: list[Report], index: float) -> bool:
        agreeing = set()
        for report in reports:
            source = report.source
            if abs(report.ri - source.offset - index) < _AGREEING_WITHIN * self._skeleton.scale * source.set_scatter:
                agreeing.add(source.name)
        return len(agreeing) >= _FEWEST_AGREEING


def gather(compounds: list[Compound], unseen: PredictWithout, shown: PredictWithout) -> Iterator[Isomers]:
    """The compounds by family and skeleton, with their sums."""
    for family in sorted({compound.family for compound in compounds}):
        on_family = [compound for compound in compounds if compound.family == family]
        usual_scale = family_margin(family) / T_AT_90_PERCENT
        judge_sources(on_family, usual_scale)
        on_family += _without_stereochemistry(on_family)
        by_skeleton: dict[str, list[Isomer]] = {}
        for fold in sorted({compound.fold for compound in on_family}):
            in_fold = [compound for compound in on_family if compound.fold == fold]
            sums = [_sums(predict(fold, [each.smiles for each in in_fold], family)) for predict in (unseen, shown)]
            for compound, unseen_sum, shown_sum in zip(in_fold, *sums, strict=True):
                if unseen_sum and shown_sum:
                    isomer = Isomer(compound, unseen_sum, shown_sum)
                    by_skeleton.setdefault(compound.identity.skeleton, []).append(isomer)
        yield from (Isomers(members, usual_scale) for members in by_skeleton.values())


def _is_against(compound: Compound, shown: Sum) -> bool:
    """Whether sources put it outside the sum's interval. One that often misnames its peaks is not enough."""
    outside = [each for each in compound.reports if abs(each.ri - each.source.offset - shown.ri) > shown.half_width]
    return len(outside) >= _FEWEST_AGREEING or any(each.source.misnamed < _OFTEN_MISNAMED for each in outside)


def _sums(predictions: list[Prediction]) -> list[Sum | None]:
    return [
        Sum(each.ri, each.high - each.ri, each.slope or 0.0) if each.ri and each.high else None for each in predictions
    ]


def _without_stereochemistry(compounds: list[Compound]) -> list[Compound]:
    """The plain structures that no source gave."""
    known, added = {compound.identity for compound in compounds}, []
    for compound in compounds:
        smiles = skeleton_of(compound.smiles)
        if (identity := compound_of(smiles)) not in known:
            known.add(identity)
            added.append(Compound(compound.family, identity, smiles, compound.fold, []))
    return added


@cache
def _tailing(smiles: str) -> float:
    """How many times the usual scatter this structure has."""
    mol, rows = Chem.MolFromSmiles(smiles), table_rows("familiar/tailing.tsv")
    found = [row for row in rows if mol.HasSubstructMatch(Chem.MolFromSmarts(row["smarts"]))]
    return max((float(row["scatter"]) for row in found), default=1.0)


@cache
def _open_isomers(smiles: str) -> int:
    """How many isomers that a column could part the structure may stand for, at most."""
    mol = Chem.MolFromSmiles(smiles)
    elements = Chem.FindPotentialStereo(Chem.Mol(mol))
    unstated = [each for each in elements if each.specified != Chem.StereoSpecified.Specified]
    centres = sum(each.type == Chem.StereoType.Atom_Tetrahedral for each in unstated)
    double_bonds = len(unstated) - centres
    if has_one_diastereomer(mol):
        centres = 0
    elif "@" not in smiles:
        # Turning every centre only gives the mirror image.
        centres -= 1
    return int(2 ** (centres + double_bonds))
