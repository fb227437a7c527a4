"""Cha and Lee's group (GRF) and structure (SRF) retention factors.

I(T) = 100 Z + Σ GRF + Σ SRF + (Σ Δx + Σ Δy)(T − 150)
"""

from typing import NamedTuple

from gcpredict.errors import ExpressionError, atom_list
from gcpredict.models import Estimate
from gcpredict.models.cha1993.arms import find_arms
from gcpredict.models.conditions import Conditions, find_phase
from gcpredict.models.published import Priced, PublishedModel
from gcpredict.models.smarts_rules import Match, SmartsRules, carbon_token
from gcpredict.models.tokens import INDEX_PER_CARBON, Tally, token_from
from gcpredict.molecules.structures import Mol
from gcpredict.resources import table_rows

MEASURED_RANGE = {"OV-1701": (150.0, 210.0), "OV-1": (150.0, 180.0)}
_SMALLEST_EXAMPLE = 5
_CHAIN_TERM_OF = {"POH": "POHZ"}


class Factor(NamedTuple):
    value: float
    slope: float
    per_carbon: float
    chain: float


class Cha1993(PublishedModel):
    name = "cha1993"
    default_temperature = 150.0

    def __init__(self, poh_chain: bool = False) -> None:
        rows = table_rows("cha1993/increments.tsv")
        self.poh_chain = poh_chain
        self.phases = tuple(map(find_phase, MEASURED_RANGE))
        self.rules = SmartsRules("cha1993/rules.tsv", to_cover="[!C,!X4,R]")
        self.vocabulary = {row["token"].lower(): row["token"] for row in rows}
        self.meanings = {row["token"]: row["meaning"] for row in rows}
        self._kinds = {row["token"]: row["kind"] for row in rows}
        self._rank = {row["token"]: rank for rank, row in enumerate(rows)}
        columns = ("", " slope", " per_carbon", " chain")
        self._factors = {
            (row["token"], phase): Factor(*(float(row.get(phase + column) or 0) for column in columns))
            for row in rows
            for phase in MEASURED_RANGE
        }

    def tokenize(self, mol: Mol) -> Tally:
        matches = self.rules.match(mol)
        self.rules.require_coverage(mol, matches, self.name)
        return self.tally_matches(mol, matches)

    def tally_matches(self, mol: Mol, matches: list[Match]) -> Tally:
        """The tokens of the matches and of their arms, whether or not they cover the molecule."""
        carbons = carbon_token(mol)
        found = [(match.rule.token, match.rule.warning, match.atoms) for match in matches]
        found += find_arms(mol, matches)
        occurrences: dict[str, list[tuple[int, ...]]] = {}
        places: dict[str, list[int]] = {}
        for token, warning, atoms in found:
            if token:
                occurrences.setdefault(token, []).append(atoms)
            if warning:
                places.setdefault(warning, []).extend(atoms)
        tokens = [token_from(name, occurrences[name]) for name in sorted(occurrences, key=self._rank.__getitem__)]
        warnings = [f"{warning} ({atom_list(atoms)})" for warning, atoms in sorted(places.items())]
        warnings += _stretches(matches, carbons.times)
        return self._with_options(Tally(carbons, tuple(tokens), tuple(warnings)))

    def estimate_tally(self, tally: Tally, conditions: Conditions) -> Estimate:
        for token in tally.tokens:
            # Each carbon has four bonds, so nothing can occur more often than this.
            if token.times > 4 * tally.carbons.times:
                raise ExpressionError(f"{token.times} × {token.name} cannot fit on {tally.carbons.times} carbons")
        if sum(token.times for token in tally.tokens if self._kinds[token.name] == "GRF") > 1:
            tally = tally._replace(warnings=("the paper's compounds have one functional group at most",))
        return super().estimate_tally(self._with_options(tally), conditions)

    def look_up(self, tally: Tally, phase: str, temperature: float) -> Priced:
        carbons, warming = tally.carbons.times, temperature - self.default_temperature
        increments, slope = [INDEX_PER_CARBON], 0.0
        for token in tally.tokens:
            factor = self._factors[token.name, phase]
            by_size = factor.per_carbon * carbons + factor.chain * (carbons - 4) ** 2
            increments.append(factor.value + by_size + factor.slope * warming)
            slope += token.times * factor.slope
        return Priced((tally.carbons, *tally.tokens), increments, round(slope, 4))

    def cautions(self, phase: str, temperature: float) -> tuple[str, ...]:
        lowest, highest = MEASURED_RANGE[phase]
        if lowest <= temperature <= highest:
            return ()
        return (f"{temperature:g} °C is outside the {lowest:g}-{highest:g} °C measured on {phase}",)

    def _with_options(self, tally: Tally) -> Tally:
        if not self.poh_chain:
            return tally
        present = {token.name for token in tally.tokens}
        chain_terms = tuple(
            token._replace(name=_CHAIN_TERM_OF[token.name])
            for token in tally.tokens
            if token.name in _CHAIN_TERM_OF and _CHAIN_TERM_OF[token.name] not in present
        )
        return tally._replace(tokens=tally.tokens + chain_terms)


def _stretches(matches: list[Match], carbons: int) -> list[str]:
    """Warnings about the molecule as a whole."""
    warnings = []
    claims = [match for match in matches if match.rule.kind]
    for kind, what in (("group", "functional group"), ("ring", "ring system")) if len(claims) > 1 else ():
        if len(several := [match for match in claims if match.rule.kind == kind]) > 1:
            atoms = atom_list(atom for match in several for atom in match.atoms)
            warnings.append(f"the paper's compounds have one {what} at most ({atoms})")
    if matches and carbons < _SMALLEST_EXAMPLE:
        return [*warnings, f"the paper's compounds have at least {_SMALLEST_EXAMPLE} carbons"]
    outgrown = {match.rule.token: match.rule.carbons for match in claims if carbons not in match.rule.carbons}
    return warnings + [
        f"{token} is supported only from {span[0]} to {span[-1]} carbons" for token, span in outgrown.items()
    ]
