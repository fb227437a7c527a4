"""The Python interface for predicting."""

from collections.abc import Iterable, Iterator
from itertools import islice

from rdkit import Chem

from gcpredict.errors import StructureError
from gcpredict.models import catalogue
from gcpredict.prediction.engine import CHUNK_SIZE, Engine, ModelName, Source
from gcpredict.prediction.result import Prediction


class Predictor:
    """A model and conditions, checked once. It can be pickled, and shared between threads.

    `phase` is a column's name; by default DB-5, or the first phase of a model that lacks DB-5. `temperature` is
    isothermal, in °C. `model` is 'auto', 'cha1993', 'cook1972', 'general' or the path of a fitted model.
    `poh_chain` adds Cha and Lee's chain term for primary alcohols. `derivatize` is 'tms' or 'tms+nh'.
    """

    def __init__(
        self,
        phase: str | None = None,
        temperature: float | None = None,
        model: ModelName = catalogue.AUTO,
        *,
        poh_chain: bool = False,
        derivatize: str | None = None,
    ) -> None:
        self._engine = Engine(model, poh_chain, derivatize)
        self._phase_given = phase is not None
        self._conditions = self._engine.conditions(phase, temperature)

    def predict(self, structure: Source) -> Prediction:
        """Predict a SMILES, an InChI, a token expression or an RDKit Mol. Raises GCPredictError if it cannot."""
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
) -> Prediction:
    """Predict one retention index. The arguments are those of Predictor.

    >>> predict("CC(C)CC", phase="OV-1701").ri
    467.0
    """
    return Predictor(phase, temperature, model, poh_chain=poh_chain, derivatize=derivatize).predict(smiles_or_mol)


def predict_many(
    structures: Iterable[Source],
    phase: str | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.AUTO,
    *,
    poh_chain: bool = False,
    derivatize: str | None = None,
) -> Iterator[Prediction]:
    """Stream predictions, many times faster than `predict` in a loop. A failed input has `error` set."""
    return Predictor(phase, temperature, model, poh_chain=poh_chain, derivatize=derivatize).predict_many(structures)
