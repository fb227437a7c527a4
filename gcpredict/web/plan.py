"""The Plan a run view: a mixture's chromatogram under an oven programme."""

from typing import Any

from gcpredict.errors import DataError, blaming
from gcpredict.reports.simulation import advice_lines, advice_warnings, doubt_notes, labels, peak_rows
from gcpredict.web.form import Form
from gcpredict.workflows.common.results import Progress
from gcpredict.workflows.simulate import simulate_file

_MOST_COMPOUNDS = 500
_NUMBERS = ("length", "diameter", "film", "flow", "pressure", "outlet", "max_temperature", "max_rate", "resolution")
FIELDS = ("compounds", "oven", "optimise", "phase", "derivatize", "gas", *_NUMBERS)


def simulate(form: Form, progress: Progress) -> dict[str, Any]:
    compounds = [text.strip() for text in form.texts("compounds", _MOST_COMPOUNDS) if text.strip()]
    if not compounds:
        raise DataError("list the compounds, one to a line", field="compounds")
    oven, optimise = form.text("oven"), form.flag("optimise")
    if oven is None and not optimise:
        raise DataError("give the programme, such as 40 °C (3 min), 8 °C/min to 200 °C, held 5 min", field="oven")
    numbers: dict[str, Any] = {name: form.number(name) for name in _NUMBERS}
    with blaming("compounds"):
        options: dict[str, Any] = {**form.checked("phase", "derivatize"), "gas": form.text("gas")}
        result = simulate_file(compounds, oven=oven, optimise=optimise, progress=progress, **options, **numbers)
    assert result.run is not None
    names, run = labels(result), result.run
    rows = [row | {"name": names[peak.position]} for row, peak in zip(peak_rows(result), result.peaks, strict=True)]
    return {
        "phase": run.phase,
        "oven": str(run.oven),
        "oven_in_words": run.oven.describe(),
        "programme": [list(corner) for corner in run.oven.corners],
        "dead_time": run.dead_time,
        "peaks": rows,
        "advice": advice_lines(result),
        "notes": result.notes,
        "doubts": doubt_notes(result),
        "warnings": [*result.warnings, *advice_warnings(result)],
    }
