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
from gcpredict.support.lazy import DISPLAYS, lazy_function, lazy_names

if TYPE_CHECKING:
    from gcpredict import pictures, retention, workflows
    from gcpredict.files.ladders.reading import read_ladder
    from gcpredict.fitting.adaptation import fit
    from gcpredict.identification.ranking import rank
    from gcpredict.models.tokens import Term
    from gcpredict.prediction.inverse import derive
    from gcpredict.prediction.predictor import Predictor, predict, predict_many
    from gcpredict.prediction.result import Group, Prediction
    from gcpredict.prediction.validation import validate
    from gcpredict.prediction.versus import versus
    from gcpredict.retention import Ladder
    from gcpredict.separation.advice import optimise_oven
    from gcpredict.separation.on_ladder import simulate
    from gcpredict.separation.under_oven import simulate_oven
    from gcpredict.workflows.common.library import read_library

__version__ = "0.3.0"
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
    "optimise_oven": "separation.advice",
    "pictures": "pictures",
    "predict": "prediction.predictor",
    "predict_many": "prediction.predictor",
    "rank": "identification.ranking",
    "read_ladder": "files.ladders.reading",
    "read_library": "workflows.common.library",
    "retention": "retention",
    "simulate": "separation.on_ladder",
    "simulate_oven": "separation.under_oven",
    "validate": "prediction.validation",
    "versus": "prediction.versus",
    "workflows": "workflows",
}

DISPLAYS["text"] = lazy_function("gcpredict.reports.text", "describe_with_warnings")
DISPLAYS["svg"] = lazy_function("gcpredict.pictures.contributions", "contributions_svg")

if not TYPE_CHECKING:
    __getattr__ = lazy_names(__name__, _HOMES, needs_rdkit=True)
    __dir__ = __all__.copy
