"""The models by name, each loaded once and only when it is needed."""

from functools import cache

from gcpredict.models import Model
from gcpredict.models.cha1993.model import Cha1993
from gcpredict.models.cook1972.model import Cook1972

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


def shipped_model(name: str, poh_chain: bool) -> Model | None:
    """The model of this name, other than `auto`."""
    match name.lower():
        case Cha1993.name:
            return cha1993(poh_chain)
        case Cook1972.name:
            return cook1972()
    return general() if name.lower() == GENERAL else None
