"""Gas-chromatographic retention indices from structure, with the sum behind the number.

>>> import gcpredict
>>> gcpredict.predict("CC(C)CC", phase="OV-1").expression
'Z5+T+TE'
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gcpredict.errors import (
    ConditionsError,
    CoverageError,
    DataError,
    ExpressionError,
    GCPredictError,
    StructureError,
)

if TYPE_CHECKING:
    from gcpredict import pictures, retention
    from gcpredict.files.ladders import read_ladder
    from gcpredict.fitting.adaptation import fit
    from gcpredict.inverse import derive
    from gcpredict.prediction import Prediction
    from gcpredict.predictor import Predictor, predict, predict_many
    from gcpredict.ranking import rank
    from gcpredict.retention import Ladder
    from gcpredict.simulation import simulate
    from gcpredict.tokens import Term
    from gcpredict.validation import validate

__version__ = "0.1.0"
__all__ = [
    "ConditionsError",
    "CoverageError",
    "DataError",
    "ExpressionError",
    "GCPredictError",
    "Ladder",
    "Prediction",
    "Predictor",
    "StructureError",
    "Term",
    "derive",
    "fit",
    "pictures",
    "predict",
    "predict_many",
    "rank",
    "read_ladder",
    "retention",
    "simulate",
    "validate",
]

# Imported on first use, so that retention arithmetic does not wait for RDKit, nor a prediction for SciPy.
_HOMES = {
    "Ladder": "retention",
    "Prediction": "prediction",
    "Predictor": "predictor",
    "Term": "tokens",
    "derive": "inverse",
    "fit": "fitting.adaptation",
    "predict": "predictor",
    "predict_many": "predictor",
    "rank": "ranking",
    "read_ladder": "files.ladders",
    "simulate": "simulation",
    "validate": "validation",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in _HOMES:
            return getattr(import_module(f"gcpredict.{_HOMES[name]}"), name)
        if name in __all__:
            return import_module(f"gcpredict.{name}")
        raise AttributeError(f"module 'gcpredict' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
