"""The models by name, each loaded once and only when it is needed."""

import os
from functools import cache

from gcpredict.errors import ConditionsError, excerpt
from gcpredict.models import Model
from gcpredict.models.cha1993 import Cha1993
from gcpredict.models.cook1972 import Cook1972

AUTO, GENERAL = "auto", "general"
MODEL_NAMES = (AUTO, Cha1993.name, Cook1972.name, GENERAL)


@cache
def cha1993(poh_chain: bool = False) -> Cha1993:
    return Cha1993(poh_chain)


@cache
def cook1972() -> Cook1972:
    return Cook1972()


@cache
def general() -> Model:
    from gcpredict.models.general.shipped import ShippedModel

    return ShippedModel()


def load_model(name: str | os.PathLike[str], poh_chain: bool) -> Model:
    """A shipped model other than `auto`, or a file that `fit` wrote."""
    if not isinstance(name, str | os.PathLike):
        raise ConditionsError(f"a model is a name or a path, not {excerpt(name)}")
    match name.lower() if isinstance(name, str) else None:
        case Cha1993.name:
            return cha1993(poh_chain)
        case Cook1972.name:
            return cook1972()
        case "general":
            return general()
    if not os.path.exists(name):
        raise ConditionsError(f"{excerpt(name, 200)} is neither a model ({', '.join(MODEL_NAMES)}) nor a file")
    from gcpredict.files.model_file import read_model

    return read_model(name)
