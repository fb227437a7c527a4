"""The measurements printed in the papers, as shipped in tables/."""

from typing import NamedTuple

from gcpredict.resources import table_rows


class PaperMeasurement(NamedTuple):
    """`held_out` is true for a compound that none of its paper's factors came from."""

    model: str
    name: str
    smiles: str
    phase: str
    temperature: float
    ri: float
    held_out: bool


def _cells(row: dict[str, str]) -> dict[tuple[str, float], float]:
    columns = (column.partition("@") for column in row if "@" in column and row[column])
    return {(phase, float(temperature)): float(row[f"{phase}@{temperature}"]) for phase, _, temperature in columns}


def paper_measurements() -> list[PaperMeasurement]:
    """Every isothermal index of Cha and Lee and of Cook and Raushel whose conditions are known."""
    found = [
        PaperMeasurement("cha1993", row["name"], row["smiles"], *conditions, ri, not row["expression"])
        for row in table_rows("cha1993/compounds.tsv")
        for conditions, ri in _cells(row).items()
    ]
    benzene, *substituents = table_rows("cook1972/increments.tsv")
    for row in (benzene, *substituents):
        name = row["token"] if row is benzene else f"{row['token']}benzene"
        for conditions, increment in _cells(row).items():
            ri = increment + (0 if row is benzene else _cells(benzene)[conditions])
            found.append(PaperMeasurement("cook1972", name, row["smiles"], *conditions, ri, False))
    for row in table_rows("cook1972/checks.tsv"):
        if row["phase"]:
            conditions = (row["phase"], float(row["temperature_c"]))
            found.append(
                PaperMeasurement("cook1972", row["name"], row["smiles"], *conditions, float(row["measured"]), True)
            )
    return found


def measured_slopes(measurements: list[PaperMeasurement]) -> list[tuple[PaperMeasurement, float]]:
    """For each compound and phase with two or more temperatures: its coolest measurement and least-squares slope."""
    from statistics import linear_regression

    series: dict[tuple[str, str, str], list[PaperMeasurement]] = {}
    for each in measurements:
        series.setdefault((each.model, each.name, each.phase), []).append(each)
    return [
        (
            min(points, key=lambda p: p.temperature),
            linear_regression([p.temperature for p in points], [p.ri for p in points]).slope,
        )
        for points in series.values()
        if len(points) > 1
    ]
