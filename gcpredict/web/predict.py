"""The Predict view: one compound on each phase, or its difference from a second."""

from typing import Any

from gcpredict.errors import DataError, StructureError
from gcpredict.models import catalogue
from gcpredict.molecules.description import Molblock
from gcpredict.pictures.contributions import molecule_svg
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.result import CARBONS, Prediction
from gcpredict.prediction.versus import Versus, compare
from gcpredict.reports.breakdown import change_detail, group_label, whole_numbers
from gcpredict.web.form import Form
from gcpredict.workflows.common.results import Progress

FIELDS = ("compound", "versus", "phase", "temperature", "derivatize", "scale")
# Those that were fitted, and then those that are placed between two of them.
PHASES = ("DB-1", "DB-5", "DB-17", "OV-1701", "wax", "DB-XLB", "Rtx-20", "DB-35")
_WIDTH, _HEIGHT = 420, 280


def predict(form: Form, progress: Progress) -> dict[str, Any]:
    options = form.checked("phase", "temperature", "derivatize", "scale")
    engine = Engine(catalogue.AUTO, derivatize=options["derivatize"], scale=options["scale"])
    phases = [options["phase"]] if options["phase"] else PHASES
    conditions = [engine.conditions(phase, options["temperature"]) for phase in phases]
    compound, reference = _source(form, "compound"), _source(form, "versus")
    if compound is None:
        raise DataError("type a name, a CAS number or a SMILES, or paste a molfile", field="compound")
    predictions = _delivered([column[0] for column in engine.predict([compound], conditions)], "compound")
    answer = {"predictions": list(map(_shown, predictions)), "versus": []}
    if reference is not None:
        _delivered([column[0] for column in engine.predict([reference], conditions)], "versus")
        comparisons = compare(engine, compound, reference, conditions)
        answer["versus"] = [_difference(each) for each in comparisons if not each.error]
    return answer


def _source(form: Form, field: str) -> str | Molblock | None:
    text = form.text(field)
    if text is None:
        return None
    # A molfile's blank first lines are part of it.
    return Molblock(text.partition("$$$$")[0]) if "V2000" in text or "V3000" in text else text.strip()


def _delivered(predictions: list[Prediction], field: str) -> list[Prediction]:
    if all(each.error for each in predictions):
        raise StructureError(predictions[0].error, field=field)
    return [each for each in predictions if not each.error]


def _shown(prediction: Prediction) -> dict[str, Any]:
    values = whole_numbers(group.value for group in prediction.groups)
    lines = [
        {"label": group_label(group), "value": value, "atoms": group.atoms, "is_base": group.name == CARBONS}
        for group, value in zip(prediction.groups, values, strict=True)
    ]
    return prediction.to_dict() | {"lines": lines, "picture": _picture(prediction, coloured=True)}


def _difference(result: Versus) -> dict[str, Any]:
    values = whole_numbers(change.value for change in result.groups)
    lines = [
        change.to_dict()
        | {"label": change.name, "value": value, "detail": change_detail(change).partition(", atom")[0]}
        for change, value in zip(result.groups, values, strict=True)
        if value or change.count != change.versus_count
    ]
    pictures = [_picture(each, coloured=False) for each in (result.compound, result.reference)]
    return result.to_dict() | {"lines": lines, "pictures": pictures}


def _picture(prediction: Prediction, coloured: bool) -> dict[str, Any] | None:
    if not prediction.smiles:
        return None
    drawn = molecule_svg(prediction, _WIDTH, _HEIGHT, coloured)
    return {"svg": drawn.svg, "width": drawn.width, "height": drawn.height, "atoms": drawn.atoms}
