"""Thermodynamic retention parameters, as isothermal slopes and, where no other file has them, as indices.

    ln k = (Δcp/R + Tc/θ) (Tc/T − 1) + (Δcp/R) ln(T/Tc)        k ∝ film thickness ÷ diameter

θ differs more between two series of measurements than between most compounds, so a compound is compared with a ladder
from its own series where there is one: n-alkanes, or else saturated methyl esters. Indices on the esters' scale differ
from true ones by an offset and a stretch, and every series' slopes do too, which the fit finds.
"""

import re
from statistics import median
from typing import NamedTuple

import numpy as np

from gcpredict.models.general.table import families
from gcpredict.molecules.identity import is_n_alkane
from gcpredict.training.rows import Evidence, Record, compounds, grouped, row_from

SET = "parameters"
_GAS_CONSTANT, _ZERO_CELSIUS, _USUAL_PHI = 8.314462618, 273.15, 0.001
_METHYL_ESTER = re.compile(r"C{4,}\(=O\)OC")
# A methyl ester lies about this far above the alkane with as many carbons as its acid, on DB-1 and further on wax.
_ESTER_LEAD, _ESTER_POLAR_LEAD = 305.0, 290.0
# In an ordinary programme a compound elutes this many degrees below its characteristic temperature.
_BELOW_CHARACTERISTIC = 30.0
_SLOPE_SPAN = 40.0
# Above its column's limit, a characteristic temperature is extrapolated and θ runs away.
_HOTTEST = {"wax": 260.0}
_FEWEST_RUNGS, _REACH = 5, 120.0
_DOUBT_OF_LEAD, _DOUBT_OF_STRETCH = 60.0, 20.0
_DOUBT_OF_SLOPES = 12.0


class _Ladder(NamedTuple):
    name: str
    rungs: list[Record]
    indices: list[float]

    def index_at(self, compound: Record, celsius: float) -> float:
        """A local curve through the rungs that elute nearest, which evens out the errors of single rungs."""
        gaps = np.array([_log_retention(rung, celsius) for rung in self.rungs]) - _log_retention(compound, celsius)
        window = np.sort(np.abs(gaps))[_FEWEST_RUNGS - 1]
        return float(np.polyfit(gaps, self.indices, 2, w=np.exp(-((gaps / window) ** 2)))[-1])

    def programmed_index(self, compound: Record) -> float:
        return self.index_at(compound, _elution_temperature(compound))

    def slope(self, compound: Record) -> float:
        """From the elution temperature upwards, which is where the parameters were measured."""
        start = _elution_temperature(compound)
        return (self.index_at(compound, start + _SLOPE_SPAN) - self.index_at(compound, start)) / _SLOPE_SPAN

    def reaches(self, compound: Record) -> bool:
        if len(self.rungs) < _FEWEST_RUNGS:
            return False
        return min(self.indices) - _REACH <= self.programmed_index(compound) <= max(self.indices) + _REACH


def parameter_rows(records: list[Record]) -> Evidence:
    """Phases with n-alkanes give only slopes, since their indices are the `leppert` set."""
    found = Evidence([], [])
    for series in grouped(records, lambda record: (record["phase"], record["source"], record["phi"])):
        phase = series[0]["phase"]
        of_the_phase = _alkanes([record for record in records if record["phase"] == phase], "others' alkanes")
        ladders = [_alkanes(series, "alkanes"), _esters(series), of_the_phase]
        for same in compounds(series):
            if ladder := next((each for each in ladders if each.reaches(same[0])), None):
                _add(found, same, ladder, with_index=not of_the_phase.rungs)
    return found


def _add(found: Evidence, same: list[Record], ladder: _Ladder, with_index: bool) -> None:
    first = same[0]
    index = median(map(ladder.programmed_index, same))
    laboratory = " ".join([first["source"], first["phase"], first["phi"], ladder.name])
    row = row_from(first, first["phase"], round(index, 2), SET)._replace(laboratory=laboratory)
    size = (index - 1500) / 1000
    if with_index:
        found.indices.append(row._replace(unknowns=(_DOUBT_OF_LEAD, _DOUBT_OF_STRETCH * size)))
    if float(first["t_char_c"]) <= _HOTTEST.get(first["phase"], np.inf):
        slope = round(100 * median(map(ladder.slope, same)), 2)
        found.slopes.append(row._replace(ri=slope, unknowns=(_DOUBT_OF_SLOPES, _DOUBT_OF_SLOPES * size)))


def _alkanes(records: list[Record], name: str) -> _Ladder:
    rungs = [record for record in records if is_n_alkane(record["smiles"])]
    return _Ladder(name, rungs, [100.0 * len(rung["smiles"]) for rung in rungs])


def _esters(records: list[Record]) -> _Ladder:
    rungs = [record for record in records if _METHYL_ESTER.fullmatch(record["smiles"])]
    lead = _ESTER_LEAD + _ESTER_POLAR_LEAD * float(families()[records[0]["phase"]]["polar"])
    return _Ladder("esters", rungs, [100.0 * (rung["smiles"].count("C") - 1) + lead for rung in rungs])


def _thickening(compound: Record) -> float:
    return float(np.log(float(compound["phi"]) / _USUAL_PHI))


def _elution_temperature(compound: Record) -> float:
    return float(compound["t_char_c"]) - float(compound["theta_c"]) * _thickening(compound) - _BELOW_CHARACTERISTIC


def _log_retention(compound: Record, celsius: float) -> float:
    kelvin, characteristic = celsius + _ZERO_CELSIUS, float(compound["t_char_c"]) + _ZERO_CELSIUS
    heat_capacity = float(compound["delta_cp"]) / _GAS_CONSTANT
    enthalpy = (heat_capacity + characteristic / float(compound["theta_c"])) * (characteristic / kelvin - 1)
    return float(enthalpy + heat_capacity * np.log(kelvin / characteristic)) - _thickening(compound)
