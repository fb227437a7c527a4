"""The Python interface for predicting."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias

from rdkit import Chem

from gcpredict.errors import StructureError
from gcpredict.models import catalogue
from gcpredict.prediction.engine import CHUNK_SIZE, Engine, ModelName, Source
from gcpredict.prediction.result import Prediction

if TYPE_CHECKING:
    from gcpredict.prediction.library import Library


class Predictor:
    """A model and conditions, checked once. It can be pickled, and shared between threads.

    `phase` is a column's name; by default DB-5, or the first phase of a model that lacks DB-5. `temperature` is
    isothermal, in °C. `model` is 'auto', 'cha1993', 'cook1972', 'general' or the path of a fitted model.
    `poh_chain` adds Cha and Lee's chain term for primary alcohols. `derivatize` is a reagent, such as 'tms' or
    'meox-tms'. `scale` is 'alkane', 'fame', 'fiehn' or 'lee'. `library` is a laboratory's own names and measured
    indices, from `read_library`.
    """

    def __init__(
        self,
        phase: str | None = None,
        temperature: float | None = None,
        model: ModelName = catalogue.AUTO,
        *,
        poh_chain: bool = False,
        derivatize: str | None = None,
        scale: str | None = None,
        library: "Library | None" = None,
    ) -> None:
        self._engine = Engine(model, poh_chain, derivatize, scale, library)
        self._phase_given = phase is not None
        self._conditions = self._engine.conditions(phase, temperature)

    def predict(self, structure: Source) -> Prediction:
        """Predict a name, CAS number, SMILES, InChI, token expression or RDKit Mol, or raise GCPredictError."""
        return self._engine.predict_or_raise(structure, self._conditions, self._phase_given)

    def predict_many(self, structures: Iterable[Source]) -> Iterator[Prediction]:
        """Stream one Prediction for each input, in order. One that fails has `error` set, and the rest go on."""
        if isinstance(structures, str | Chem.Mol):
            raise StructureError("predict_many takes many structures; put this one in a list, or use predict")
        remaining = iter(structures)
        chunks = iter(lambda: list(islice(remaining, CHUNK_SIZE)), [])
        return (result for chunk in chunks for result in self._engine.predict(chunk, [self._conditions])[0])


def predict(
    smiles_or_mol: Source,
    phase: str | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.AUTO,
    *,
    poh_chain: bool = False,
    derivatize: str | None = None,
    scale: str | None = None,
    library: "Library | None" = None,
) -> Prediction:
    """Predict one retention index. The arguments are those of Predictor.

    >>> predict("CC(C)CC", phase="OV-1701").ri
    467.0
    """
    arguments: tuple[Any, ...] = (phase, temperature, model)
    options: dict[str, Any] = {"poh_chain": poh_chain, "derivatize": derivatize, "scale": scale, "library": library}
    try:
        predictor = _recent_predictor(_file_stamp(model), *arguments, **options)
    except TypeError:
        # An argument that cannot be a key, such as a list, is for Predictor to refuse.
        predictor = Predictor(*arguments, **options)
    return predictor.predict(smiles_or_mol)


def predict_many(
    structures: Iterable[Source],
    phase: str | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.AUTO,
    *,
    poh_chain: bool = False,
    derivatize: str | None = None,
    scale: str | None = None,
    library: "Library | None" = None,
) -> Iterator[Prediction]:
    """Stream predictions, many times faster than `predict` in a loop. A failed input has `error` set."""
    options: dict[str, Any] = {"poh_chain": poh_chain, "derivatize": derivatize, "scale": scale, "library": library}
    return Predictor(phase, temperature, model, **options).predict_many(structures)


@lru_cache(maxsize=16, typed=True)
def _recent_predictor(model_stamp: object, *arguments: Any, **options: Any) -> Predictor:
    """`predict` is often called in a loop, where the settings would be checked and a model file read every time."""
    return Predictor(*arguments, **options)


def _file_stamp(model: ModelName) -> object:
    """What changes when a model file is replaced."""
    if model in catalogue.MODEL_NAMES or not isinstance(model, str | os.PathLike):
        return None
    try:
        status = os.stat(model)
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


# Benchmarks pass one of their own, whose model never saw the compounds.
PredictLike: TypeAlias = Callable[[Sequence[str], str, Prediction], list[Prediction]]


def predict_like(structures: Sequence[str], phase: str, like: Prediction, familiar: bool = True) -> list[Prediction]:
    """The general model's predictions on this phase, at the temperature and on the scale of `like`."""
    engine = _general_engine(like.scale).variant(familiar=familiar)
    return engine.predict(structures, [engine.conditions(phase, like.temperature_c)])[0]


@cache
def _general_engine(scale: str) -> Engine:
    return Engine(catalogue.GENERAL, scale=scale)
