"""Gas-chromatographic retention indices from structure, with the sum behind the number.

>>> import gcpredict
>>> gcpredict.predict("CC(C)CC", phase="OV-1").expression
'Z5+T+TE'
"""

from typing import TYPE_CHECKING

from gcpredict.errors import (
    ConditionsError,
    CoverageError,
    DataError,
    ExpressionError,
    GCPredictError,
    StructureError,
)
from gcpredict.support.lazy import lazy_names

if TYPE_CHECKING:
    from gcpredict import pictures, retention, workflows
    from gcpredict.files.ladders import read_ladder
    from gcpredict.fitting.adaptation import fit
    from gcpredict.models.tokens import Term
    from gcpredict.prediction.inverse import derive
    from gcpredict.prediction.oven_advice import optimise_oven
    from gcpredict.prediction.oven_simulation import simulate_oven
    from gcpredict.prediction.predictor import Predictor, predict, predict_many
    from gcpredict.prediction.ranking import rank
    from gcpredict.prediction.result import Group, Prediction
    from gcpredict.prediction.simulation import simulate
    from gcpredict.prediction.validation import validate
    from gcpredict.prediction.versus import versus
    from gcpredict.retention import Ladder
    from gcpredict.workflows.library import read_library

__version__ = "0.2.0"
__all__ = [
    "ConditionsError",
    "CoverageError",
    "DataError",
    "ExpressionError",
    "GCPredictError",
    "Group",
    "Ladder",
    "Prediction",
    "Predictor",
    "StructureError",
    "Term",
    "derive",
    "fit",
    "optimise_oven",
    "pictures",
    "predict",
    "predict_many",
    "rank",
    "read_ladder",
    "read_library",
    "retention",
    "simulate",
    "simulate_oven",
    "validate",
    "versus",
    "workflows",
]

# Imported on first use, so that retention arithmetic does not wait for RDKit, nor a prediction for SciPy.
_HOMES = {
    "Group": "prediction.result",
    "Ladder": "retention",
    "Prediction": "prediction.result",
    "Predictor": "prediction.predictor",
    "Term": "models.tokens",
    "derive": "prediction.inverse",
    "fit": "fitting.adaptation",
    "optimise_oven": "prediction.oven_advice",
    "pictures": "pictures",
    "predict": "prediction.predictor",
    "predict_many": "prediction.predictor",
    "rank": "prediction.ranking",
    "read_ladder": "files.ladders",
    "read_library": "workflows.library",
    "retention": "retention",
    "simulate": "prediction.simulation",
    "simulate_oven": "prediction.oven_simulation",
    "validate": "prediction.validation",
    "versus": "prediction.versus",
    "workflows": "workflows",
}

if not TYPE_CHECKING:
    __getattr__ = lazy_names(__name__, _HOMES)
    __dir__ = __all__.copy
