"""The fields that several views share, checked one by one so that an error lands beside its own."""

from typing import Any

from gcpredict.models.conditions import find_phase
from gcpredict.molecules.derivatives.building import check_reagent
from gcpredict.retention.ladders.scales import find_scale
from gcpredict.support.checks import check_temperature
from gcpredict.web.form import Form, blaming


def checked(form: Form, *names: str) -> dict[str, Any]:
    """Some of phase, temperature, derivatize and scale, as a workflow's keywords."""
    checks: dict[str, Any] = {
        "phase": find_phase,
        "temperature": check_temperature,
        "derivatize": check_reagent,
        "scale": find_scale,
    }
    values = {name: form.number(name) if name == "temperature" else form.text(name) for name in names}
    for name, value in values.items():
        if value is not None:
            with blaming(name):
                checks[name](value)
    return values
