"""The models by name, each loaded once and only when it is needed."""

import os
from functools import cache
from typing import TypeAlias

from gcpredict.errors import ConditionsError, excerpt
from gcpredict.models import Model
from gcpredict.models.cha1993.model import Cha1993
from gcpredict.models.cook1972.model import Cook1972
from gcpredict.models.expression import Expression

ModelName: TypeAlias = str | os.PathLike[str]
AUTO, GENERAL = "auto", "general"
PUBLISHED = (Cha1993.name, Cook1972.name)
MODEL_NAMES = (AUTO, *PUBLISHED, GENERAL)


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


def load_model(name: ModelName, poh_chain: bool) -> Model:
    """A shipped model other than `auto`, or the one in a file."""
    if not isinstance(name, str | os.PathLike):
        raise ConditionsError(f"a model is a name or a path, not {excerpt(name)}")
    if isinstance(name, str) and (shipped := shipped_model(name, poh_chain)):
        return shipped
    if not os.path.exists(name):
        raise ConditionsError(f"{excerpt(name, 200)} is neither a model ({', '.join(MODEL_NAMES)}) nor a file")
    from gcpredict.models.general.model_file import read_model

    return read_model(name)


def model_of(expression: Expression, poh_chain: bool) -> Model:
    """The model that knows most of an expression's tokens; only the general model's have a colon."""
    words = [word.text.lower() for word in expression.words]
    if 2 * sum(":" in word for word in words) >= len(words):
        return general()
    cha, cook = cha1993(poh_chain), cook1972()
    longest = max(map(len, cha.vocabulary))
    like_cook = sum(len(word) > longest or word in cook.vocabulary for word in words)
    return cook if 2 * like_cook > len(words) else cha
