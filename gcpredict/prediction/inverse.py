"""Cha and Lee's inverse: a new factor is what remains of a measurement after everything known is taken off.

factor = I(measured) − 100 Z − Σ known factors          slope = dI/dT(measured) − Σ known slopes
"""

from dataclasses import dataclass

from gcpredict.errors import DataError, GCPredictError, excerpt
from gcpredict.models import catalogue
from gcpredict.models.conditions import Conditions, find_phase
from gcpredict.models.expression import Expression
from gcpredict.models.tokens import Tally, write_expression
from gcpredict.molecules.identify import look_up
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.prediction.inputs import Source, read
from gcpredict.support.checks import check_temperature, finite, positive


@dataclass(frozen=True)
class Derived:
    """`factor` is at 150 °C. `known` is the expression that was taken off, and `atoms` what it did not cover."""

    factor: float | None
    slope: float | None
    known: str
    atoms: tuple[int, ...]
    warnings: tuple[str, ...]


def derive(
    reference: Source,
    phase: str,
    *,
    ri: float | None = None,
    slope: float | None = None,
    temperature: float = 150.0,
    token: str | None = None,
) -> Derived:
    """Derive a factor from a reference compound's index, a slope from its slope, or both.

    The reference is a name, a structure, or an expression of its known tokens. With `token`, that token is left
    out of the known ones and derived afresh, per occurrence.

    >>> derive("Z6+B", "OV-1701", ri=1133.3).factor
    391.3
    """
    if ri is None and slope is None:
        raise DataError("give the reference compound's measured index, its slope, or both")
    model = catalogue.cha1993(False)
    conditions = Conditions(find_phase(phase), check_temperature(finite(temperature, "the temperature")))
    model.check(conditions)
    tally, atoms = _known_part(reference)
    times = 1
    if token is not None:
        wanted = [each for each in tally.tokens if each.name.lower() == token.lower()]
        if not wanted or atoms:
            problem = "has uncovered atoms beside" if wanted else f"is {write_expression(tally)}, without"
            raise DataError(f"the reference {problem} the token {excerpt(token)}")
        tally = tally._replace(tokens=tuple(each for each in tally.tokens if each not in wanted))
        times, atoms = wanted[0].times, wanted[0].atoms

    known = model.look_up(tally, conditions.phase.name, temperature)
    new_slope = None if slope is None else (finite(slope, "the slope") - (known.slope or 0)) / times
    warming, warnings = temperature - model.default_temperature, tally.warnings
    factor = None
    if ri is not None:
        factor = round((positive(ri, "the index") - known.total()) / times - (new_slope or 0) * warming, 2)
        if warming and new_slope is None:
            warnings += (f"without a slope, the factor holds at {temperature:g} °C and not at 150 °C",)
    return Derived(factor, None if new_slope is None else round(new_slope, 4), write_expression(tally), atoms, warnings)


def _known_part(reference: Source) -> tuple[Tally, tuple[int, ...]]:
    model = catalogue.cha1993(False)
    [resolved] = look_up([reference])
    with quiet_rdkit():
        structure = read(resolved, None)
    if isinstance(structure, GCPredictError):
        raise structure
    if isinstance(structure, Expression):
        return structure.tally(model.vocabulary, model.name), ()
    matches = model.rules.match(structure.mol)
    atoms, bond_ends = model.rules.uncovered(structure.mol, matches)
    numbers = structure.source_atoms or range(structure.mol.GetNumAtoms())
    return model.tally_matches(structure.mol, matches), tuple(numbers[atom] for atom in atoms or bond_ends)
