"""From inputs to predictions: read each input, choose its model, and wrap the answer."""

import os
from collections.abc import Sequence
from functools import partial
from typing import Any, TypeAlias

from gcpredict.errors import ConditionsError, CoverageError, GCPredictError, StructureError, excerpt, renumber_atoms
from gcpredict.models import Estimate, Model, catalogue
from gcpredict.models.conditions import Conditions, Phase, find_phase, phase_key
from gcpredict.models.expression import Expression, is_expression, parse_expression
from gcpredict.models.published import PublishedModel
from gcpredict.models.tokens import Term
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import Mol, Structure, canonical_smiles, read_structure
from gcpredict.prediction.result import Prediction, deferred_prediction
from gcpredict.support.checks import check_temperature

Source: TypeAlias = str | Mol
ModelName: TypeAlias = str | os.PathLike[str]
DEFAULT_PHASE = "DB-5"
CHUNK_SIZE = 1000
_Reading: TypeAlias = Structure | Expression | GCPredictError
_Answer: TypeAlias = tuple[str, Estimate | GCPredictError]


class Engine:
    """What Predictor and the commands share: many inputs under several conditions, each read only once."""

    def __init__(self, model: ModelName, poh_chain: bool = False, derivatize: str | None = None) -> None:
        self._poh_chain, self._derivatize = bool(poh_chain), derivatize
        if derivatize is not None:
            from gcpredict.molecules.derivatives import check_reagent

            check_reagent(derivatize)
        is_auto = isinstance(model, str) and model.lower() == catalogue.AUTO
        self.model = None if is_auto else _load_model(model, self._poh_chain)

    def __getstate__(self) -> dict[str, Any]:
        # A shipped model travels as its name; a fitted one whole, since its file may not be at the other end.
        if self.model is not None and self.model.name in catalogue.MODEL_NAMES:
            return self.__dict__ | {"model": self.model.name}
        return self.__dict__

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if isinstance(state["model"], str):
            self.model = _load_model(state["model"], self._poh_chain)

    def conditions(self, phase: str | None, temperature: float | None) -> Conditions:
        """Resolve a column's name, and refuse conditions that a model asked for by name cannot meet."""
        own = self.model.phases if self.model else ()
        if phase is None:
            found = find_phase(DEFAULT_PHASE)
            found = own[0] if own and found not in own else found
        else:
            # A fitted model's phase may be one that the alias table does not know.
            by_name = {phase_key(each.name): each for each in own}
            found = by_name.get(phase_key(str(phase))) or find_phase(phase)
            found = by_name.get(phase_key(found.name), found)
        conditions = Conditions(found, check_temperature(temperature))
        if self.model:
            self.model.check(conditions)
        return conditions

    def phases_of(self, source: Source) -> tuple[Phase, ...]:
        """The phases that the model, or an expression's tokens, are limited to; empty if any will do."""
        model = self.model
        if model is None and isinstance(source, str) and is_expression(source):
            reading = self._read_quietly(source)
            model = self._model_of(reading) if isinstance(reading, Expression) and reading.words else None
        return () if model is None or model.name == catalogue.GENERAL else model.phases

    def predict(self, sources: Sequence[Source], conditions: Sequence[Conditions]) -> list[list[Prediction]]:
        """For each of the conditions, a Prediction for each source."""
        readings, answers = self.answer(sources, conditions)
        return [
            [self._prediction(*row, condition) for row in zip(sources, readings, column, strict=True)]
            for column, condition in zip(answers, conditions, strict=True)
        ]

    def predict_or_raise(self, source: Source, conditions: Conditions, phase_given: bool = True) -> Prediction:
        if not phase_given and (own := self.phases_of(source)):
            conditions = conditions._replace(phase=own[0])
        [reading], [[answer]] = self.answer([source], [conditions])
        if isinstance(answer[1], GCPredictError):
            raise in_input_terms(answer[1], reading)
        return self._prediction(source, reading, answer, conditions)

    def answer(
        self, sources: Sequence[Source], conditions: Sequence[Conditions]
    ) -> tuple[list[_Reading], list[list[_Answer]]]:
        """What each source was read as, and for each of the conditions its model's name and estimate or refusal."""
        with quiet_rdkit():
            readings = [self._read_quietly(source) for source in sources]
        asked = self.model.name if self.model else catalogue.AUTO
        answers: list[dict[int, _Answer]] = [{} for _ in conditions]
        structures = {}
        for place, reading in enumerate(readings):
            if isinstance(reading, Structure):
                structures[place] = reading
                continue
            for column, condition in zip(answers, conditions, strict=True):
                column[place] = (
                    (asked, reading) if isinstance(reading, GCPredictError) else self._sum(reading, condition)
                )

        if self.model:
            _fill(answers, self.model, structures, conditions, range(len(conditions)), keep_refusals=True)
        else:
            published = [self.published_for(condition) for condition in conditions]
            for model in dict.fromkeys(filter(None, published)):
                columns = [i for i, each in enumerate(published) if each is model]
                _fill(answers, model, structures, conditions, columns, keep_refusals=False)
            if unanswered := [i for i, column in enumerate(answers) if len(column) < len(sources)]:
                _fill(answers, catalogue.general(), structures, conditions, unanswered, keep_refusals=True)
        return readings, [[column[place] for place in range(len(sources))] for column in answers]

    def _prediction(self, source: Source, reading: _Reading, answer: _Answer, conditions: Conditions) -> Prediction:
        model, result = answer
        known: dict[str, Any] = {"phase": conditions.phase.name, "model": model}
        if isinstance(result, GCPredictError):
            known |= dict.fromkeys(("ri", "low", "high", "slope"))
            known |= {
                "temperature_c": conditions.temperature,
                "warnings": (),
                "error": str(in_input_terms(result, reading)),
            }
        else:
            ri, low, high, slope, temperature, _, _ = result
            warnings = warnings_of(result, reading)
            known.update(
                ri=ri, low=low, high=high, slope=slope, temperature_c=temperature, warnings=warnings, error=None
            )
        # An RDKit molecule is large, so text is read again if the explanation is ever wanted.
        kept = source if isinstance(source, str) else reading
        return deferred_prediction(known, partial(self._explanation, kept, result))

    def _explanation(self, kept: str | _Reading, result: Estimate | GCPredictError) -> dict[str, Any]:
        reading = self._read(kept) if isinstance(kept, str) else kept
        expression, terms = result.explain() if isinstance(result, Estimate) else (None, ())
        smiles, order = None, None
        if isinstance(reading, Structure):
            smiles, order = canonical_smiles(reading)
            if numbers := reading.source_atoms:
                terms = tuple(Term(t.token, t.count, t.value, tuple(numbers[atom] for atom in t.atoms)) for t in terms)
        shown = kept if isinstance(kept, str) else smiles or ""
        return {
            "input": shown,
            "smiles": smiles,
            "expression": expression,
            "terms": terms,
            "_smiles_atoms": order,
        }

    def _read(self, source: Source) -> _Reading:
        with quiet_rdkit():
            return self._read_quietly(source)

    def _read_quietly(self, source: Source) -> _Reading:
        try:
            if isinstance(source, GCPredictError):
                return source
            if isinstance(source, str) and is_expression(source):
                if self._derivatize:
                    raise StructureError("a token expression cannot be derivatised; give a structure")
                return parse_expression(source)
            structure = read_structure(source)
            if self._derivatize:
                from gcpredict.molecules.derivatives import derivative_of

                return derivative_of(structure, self._derivatize)
            return structure
        except GCPredictError as error:
            return error.with_traceback(None)

    def published_for(self, conditions: Conditions) -> PublishedModel | None:
        """The model that `auto` tries first on this phase."""
        models = (catalogue.cha1993(self._poh_chain), catalogue.cook1972())
        return next((model for model in models if conditions.phase in model.phases), None)

    def _model_of(self, expression: Expression) -> Model:
        """The model that knows most of an expression's tokens; only the general model's have a colon."""
        words = [word.text.lower() for word in expression.words]
        if 2 * sum(":" in word for word in words) >= len(words):
            return catalogue.general()
        cha, cook = catalogue.cha1993(self._poh_chain), catalogue.cook1972()
        longest = max(map(len, cha.vocabulary))
        return cook if 2 * sum(len(word) > longest or word in cook.vocabulary for word in words) > len(words) else cha

    def _sum(self, expression: Expression, conditions: Conditions) -> _Answer:
        model = self.model
        if model is None and not expression.words:
            # A bare carbon count is an n-alkane, which Cha and Lee cover too.
            cha = catalogue.cha1993(self._poh_chain)
            model = cha if conditions.phase in cha.phases else None
        model = model or self._model_of(expression)
        try:
            tally = expression.tally(model.vocabulary, model.name)
            model.check(conditions)
            return model.name, model.estimate_tally(tally, conditions)
        except GCPredictError as error:
            return model.name, error


def _load_model(name: ModelName, poh_chain: bool) -> Model:
    if not isinstance(name, str | os.PathLike):
        raise ConditionsError(f"a model is a name or a path, not {excerpt(name)}")
    if isinstance(name, str) and (shipped := catalogue.shipped_model(name, poh_chain)):
        return shipped
    if not os.path.exists(name):
        raise ConditionsError(
            f"{excerpt(name, 200)} is neither a model ({', '.join(catalogue.MODEL_NAMES)}) nor a file"
        )
    from gcpredict.models.general.model_file import read_model

    return read_model(name)


def _fill(
    answers: list[dict[int, _Answer]],
    model: Model,
    structures: dict[int, Structure],
    conditions: Sequence[Conditions],
    columns: Sequence[int],
    keep_refusals: bool,
) -> None:
    """Let a model answer, in these columns, the structures that have no answer yet."""
    places = sorted({place for column in columns for place in structures.keys() - answers[column].keys()})
    estimates = model.estimate([structures[place] for place in places], [conditions[column] for column in columns])
    for column, results in zip(columns, estimates, strict=True):
        for place, result in zip(places, results, strict=True):
            if keep_refusals or isinstance(result, Estimate):
                answers[column].setdefault(place, (model.name, result))


def warnings_of(estimate: Estimate, reading: _Reading) -> tuple[str, ...]:
    """The structure's warnings and the model's, with atoms numbered as in the input."""
    if not isinstance(reading, Structure):
        return estimate.warnings
    if not reading.source_atoms:
        return reading.warnings + estimate.warnings
    return reading.warnings + tuple(renumber_atoms(text, reading.source_atoms) for text in estimate.warnings)


def in_input_terms(error: GCPredictError, reading: _Reading) -> GCPredictError:
    """A refusal with its atoms numbered as in the input, where that has explicit hydrogens."""
    if isinstance(error, CoverageError) and isinstance(reading, Structure) and reading.source_atoms:
        numbers = reading.source_atoms
        return CoverageError(renumber_atoms(str(error), numbers), [numbers[atom] for atom in error.atoms])
    return error
