"""Cook and Raushel's substituted benzenes.

I = I(benzene) + Σ increment of each substituent

The increments include their own carbons, so there is no 100 Z term; an expression's Z is only checked.
"""

from gcpredict.errors import ConditionsError, CoverageError, ExpressionError, atom_list
from gcpredict.models import Estimate
from gcpredict.models.conditions import Conditions, find_phase
from gcpredict.models.published import Priced, PublishedModel
from gcpredict.models.smarts_rules import SmartsRules, carbon_token
from gcpredict.models.tokens import Tally, Token, merge_tokens
from gcpredict.molecules.structures import Mol
from gcpredict.resources import table_rows

RING = "benzene"
_RING_POSITIONS = 6


class Cook1972(PublishedModel):
    name = "cook1972"
    # The one temperature at which every cell was measured.
    default_temperature = 130.0

    def __init__(self) -> None:
        rows = table_rows("cook1972/increments.tsv")
        self.rules = SmartsRules("cook1972/rules.tsv")
        self.vocabulary = {row["token"].lower(): row["token"] for row in rows}
        self._carbons = {row["token"]: int(row["carbons"]) for row in rows}
        self._cells: dict[str, dict[str, dict[float, float]]] = {}
        for row in rows:
            for column, cell in row.items():
                phase, at, temperature = column.partition("@")
                if at and cell:
                    by_token = self._cells.setdefault(phase, {})
                    by_token.setdefault(row["token"], {})[float(temperature)] = float(cell)
        self.phases = tuple(map(find_phase, self._cells))

    def check(self, conditions: Conditions) -> None:
        super().check(conditions)
        if conditions.temperature is not None:
            self._increment(RING, conditions.phase.name, conditions.temperature)

    def tokenize(self, mol: Mol) -> Tally:
        matches = self.rules.match(mol)
        if not any(match.rule.token == RING for match in matches):
            everything = range(mol.GetNumAtoms())
            problem = f"{self.name} covers only substituted benzenes, not {atom_list(everything)}"
            raise CoverageError(problem, everything)
        self.rules.require_coverage(mol, matches, self.name)
        tokens = merge_tokens(Token(match.rule.token, 1, match.atoms) for match in matches if match.rule.token)
        cautions = merge_tokens(Token(m.rule.warning, 1, m.atoms) for m in matches if m.rule.warning)
        return Tally(carbon_token(mol), tokens, tuple(f"{c.name} ({atom_list(c.atoms)})" for c in cautions))

    def estimate_tally(self, tally: Tally, conditions: Conditions) -> Estimate:
        rings = sum(token.times for token in tally.tokens if token.name == RING)
        if rings != 1 or sum(token.times for token in tally.tokens) > 1 + _RING_POSITIONS:
            raise ExpressionError(f"{self.name} needs the token {RING} once, and six substituents at most")
        carbons = sum(token.times * self._carbons[token.name] for token in tally.tokens)
        if carbons != tally.carbons.times:
            raise ExpressionError(f"these tokens have {carbons} carbons, not {tally.carbons.times}")
        return super().estimate_tally(tally, conditions)

    def look_up(self, tally: Tally, phase: str, temperature: float) -> Priced:
        cells = [self._increment(token.name, phase, temperature) for token in tally.tokens]
        slopes = [t.times * slope for t, (_, slope) in zip(tally.tokens, cells, strict=True) if slope is not None]
        slope = round(sum(slopes), 4) if len(slopes) == len(cells) else None
        return Priced(tally.tokens, [value for value, _ in cells], slope)

    def _increment(self, token: str, phase: str, temperature: float) -> tuple[float, float | None]:
        """The value and slope between the two measured temperatures on either side."""
        cells = self._cells[phase][token]
        measured = sorted(cells)
        if not measured[0] <= temperature <= measured[-1]:
            listed = ", ".join(f"{value:g}" for value in measured)
            raise ConditionsError(
                f"{self.name} did not measure {token} on {phase} at {temperature:g} °C, only at {listed} °C"
            )
        if len(measured) == 1:
            return cells[temperature], None
        above = next(value for value in measured[1:] if value >= temperature)
        below = measured[measured.index(above) - 1]
        slope = (cells[above] - cells[below]) / (above - below)
        return cells[below] + slope * (temperature - below), slope
