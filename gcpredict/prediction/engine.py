"""From inputs to predictions: read each input, choose its model, and wrap the answer."""

from collections.abc import Sequence
from copy import copy
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from gcpredict.errors import ConditionsError, DataError, GCPredictError
from gcpredict.models import Estimate, Model, catalogue
from gcpredict.models.catalogue import ModelName as ModelName
from gcpredict.models.conditions import Conditions, Phase, find_phase, phase_key
from gcpredict.models.expression import Expression, is_expression
from gcpredict.models.published import PublishedModel
from gcpredict.molecules.identify import look_up
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import Structure
from gcpredict.prediction.familiar import estimate_knowing, with_corrections, without_corrections
from gcpredict.prediction.inputs import (
    Reading,
    for_input,
    input_warnings,
    read,
    read_all,
    structure_fields,
    sum_fields,
    text_of,
)
from gcpredict.prediction.inputs import Source as Source
from gcpredict.prediction.result import ALKANE, Prediction, deferred_prediction
from gcpredict.support.checks import check_temperature

if TYPE_CHECKING:
    from gcpredict.prediction.library import Library
    from gcpredict.prediction.scales import Converter

DEFAULT_PHASE = "DB-5"
CHUNK_SIZE = 1000
_MOST_CONVERTERS = 64
_NO_KNOWN_PHASE = "unstated"


class Answer(NamedTuple):
    """One input under one set of conditions: who answered, and the estimate or the refusal.

    Either is final: on the engine's scale, with every warning, and with atoms numbered as in the input.
    """

    model: str
    result: Estimate | GCPredictError


class Answers(NamedTuple):
    """What each source was read as, and for each of the conditions an answer for each source."""

    readings: list[Reading]
    columns: list[list[Answer]]


class Engine:
    """What Predictor and the commands share: many inputs under several conditions, each read only once.

    Without `familiar`, the general model gives its sums alone, as it would for compounds that nobody measured.
    """

    def __init__(
        self,
        model: ModelName,
        poh_chain: bool = False,
        derivatize: str | None = None,
        scale: str | None = None,
        library: "Library | None" = None,
        *,
        familiar: bool = True,
    ) -> None:
        self._poh_chain, self._derivatize = bool(poh_chain), derivatize
        self._knows_compounds = self._knows_markers = familiar
        if derivatize is not None:
            from gcpredict.molecules.derivatives.building import check_reagent

            check_reagent(derivatize)
        self.scale = _scale_name(scale)
        if library is not None and not hasattr(library, "apply"):
            raise DataError(f"a library is what gcpredict.read_library(path) returns, not {type(library).__name__}")
        self.library = library
        is_auto = isinstance(model, str) and model.lower() == catalogue.AUTO
        self.model = None if is_auto else catalogue.load_model(model, self._poh_chain)
        self._converters: dict[Conditions, Converter] = {}

    def __getstate__(self) -> dict[str, Any]:
        state: dict[str, Any] = self.__dict__ | {"_converters": {}}
        # A shipped model travels as its name; a fitted one whole, since its file may not be at the other end.
        if self.model is not None and self.model.name in catalogue.MODEL_NAMES:
            state["model"] = self.model.name
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if isinstance(state["model"], str):
            self.model = catalogue.load_model(state["model"], self._poh_chain)

    def conditions(self, phase: str | None, temperature: float | None) -> Conditions:
        """Resolve a column's name, and refuse conditions that a model asked for by name cannot meet."""
        offered = self.model.phases if self.model else ()
        if phase is None:
            found = find_phase(DEFAULT_PHASE)
            found = offered[0] if offered and found not in offered else found
        else:
            # A fitted model's phase may be one that the alias table does not know.
            by_name = {phase_key(each.name): each for each in offered}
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
            reading = read(source, self._derivatize)
            if isinstance(reading, Expression) and reading.words:
                model = catalogue.model_of(reading, self._poh_chain)
        return () if model is None or model.name == catalogue.GENERAL else model.phases

    def published_for(self, conditions: Conditions) -> PublishedModel | None:
        """The model that `auto` tries first on this phase."""
        cha = catalogue.cha1993(self._poh_chain)
        if conditions.phase in cha.phases:
            return cha
        return catalogue.cook1972() if conditions.phase in catalogue.cook1972().phases else None

    def models_for(self, conditions: Conditions) -> list[Model]:
        """The models that are asked about a structure, in turn."""
        if self.model:
            return [self.model]
        published = self.published_for(conditions)
        return [published, catalogue.general()] if published else [catalogue.general()]

    def estimate_markers(
        self, model: Model, markers: Sequence[Structure], conditions: Conditions
    ) -> list[Estimate | GCPredictError]:
        return _estimate(model, markers, [conditions], self._knows_markers)[0]

    def converter(self, conditions: Conditions) -> "Converter":
        """Between the alkane scale and the engine's."""
        if (found := self._converters.get(conditions)) is None:
            from gcpredict.prediction.scales import converter

            if len(self._converters) >= _MOST_CONVERTERS:
                self._converters = {}
            found = self._converters[conditions] = converter(self.scale, conditions, self)
        return found

    def check_library(self, conditions: Sequence[Conditions]) -> None:
        """An index whose phase is not stated would be taken for a measurement on each of several phases."""
        if self.library is None or len({each.phase.family for each in conditions}) < 2:
            return
        if self.library.measured_on(_NO_KNOWN_PHASE):
            raise ConditionsError(
                "the library does not say which phase its indices are for: "
                "give one --phase, or name the phase in the library"
            )

    def variant(self, model: ModelName | None = None, *, familiar: bool = True) -> "Engine":
        """The same engine and scale without its library, and perhaps with another model or with the sums alone."""
        twin = copy(self)
        twin._knows_compounds &= familiar
        twin.library = None
        if model is not None:
            twin.model = catalogue.load_model(model, self._poh_chain)
        return twin

    def look_up(self, sources: Sequence[Source]) -> list[Source]:
        """Resolve names, the library's first. The other methods do this themselves; doing it twice costs little."""
        return look_up(sources, None if self.library is None else self.library.names)

    def predict(
        self, sources: Sequence[Source], conditions: Sequence[Conditions], resolved: Sequence[Source] | None = None
    ) -> list[list[Prediction]]:
        """For each of the conditions, a Prediction for each source. `resolved` is their `look_up`, if it is at hand."""
        resolved = self.look_up(sources) if resolved is None else resolved
        readings, columns = self._answer(resolved, conditions)
        return [
            [self._prediction(*row, condition) for row in zip(sources, resolved, readings, column, strict=True)]
            for column, condition in zip(columns, conditions, strict=True)
        ]

    def predict_or_raise(self, source: Source, conditions: Conditions, phase_given: bool = True) -> Prediction:
        if not phase_given and (offered := self.phases_of(source)):
            conditions = conditions._replace(phase=offered[0])
        [resolved] = self.look_up([source])
        [reading], [[answer]] = self._answer([resolved], [conditions])
        prediction = self._prediction(source, resolved, reading, answer, conditions)
        # A library may have measured what no model covers.
        if isinstance(answer.result, GCPredictError) and prediction.error is not None:
            raise answer.result
        return prediction

    def answer(self, sources: Sequence[Source], conditions: Sequence[Conditions]) -> Answers:
        """The numbers of `predict` without its Prediction objects, which is faster."""
        resolved = self.look_up(sources)
        answers = self._answer(resolved, conditions)
        if self.library is not None:
            for column, condition in zip(answers.columns, conditions, strict=True):
                rows = zip(sources, resolved, answers.readings, column, strict=True)
                column[:] = [_as_predicted(row[-1], self._prediction(*row, condition)) for row in rows]
        return answers

    def _answer(self, resolved: Sequence[Source], conditions: Sequence[Conditions]) -> Answers:
        """Everything but the library's values."""
        self.check_library(conditions)
        with quiet_rdkit():
            readings = read_all(resolved, self._derivatize)
        structures = _structures_among(readings)
        warnings = input_warnings(structures)
        columns = self._ask_models(readings, conditions)
        for place, structure in structures.items():
            if structure.others:
                with quiet_rdkit():
                    others = self._ask_models(read_all(structure.others, None), conditions)
                for column, isomers in zip(columns, others, strict=True):
                    column[place] = _covering(column[place], isomers)
            if place in warnings or structure.source_atoms:
                for column in columns:
                    model, result = column[place]
                    column[place] = Answer(model, for_input(result, structure, warnings.get(place, ())))
        if self.scale != ALKANE:
            for column, condition in zip(columns, conditions, strict=True):
                column[:] = [self._on_scale(*row, condition) for row in zip(column, readings, strict=True)]
        return Answers(readings, columns)

    def _ask_models(self, readings: list[Reading], conditions: Sequence[Conditions]) -> list[list[Answer]]:
        asked = self.model.name if self.model else catalogue.AUTO
        answers: list[dict[int, Answer]] = [{} for _ in conditions]
        structures = _structures_among(readings)
        for place, reading in enumerate(readings):
            if isinstance(reading, Structure):
                continue
            for column, condition in zip(answers, conditions, strict=True):
                if isinstance(reading, Expression):
                    column[place] = self._sum(reading, condition)
                else:
                    column[place] = Answer(asked, reading)

        def fill_gaps(model: Model, columns: Sequence[int], keep_refusals: bool = True) -> None:
            """Let a model answer, in these columns, the structures that have no answer yet."""
            places = sorted({place for column in columns for place in structures.keys() - answers[column].keys()})
            wanted, under = [structures[place] for place in places], [conditions[column] for column in columns]
            for column, results in zip(columns, _estimate(model, wanted, under, self._knows_compounds), strict=True):
                for place, result in zip(places, results, strict=True):
                    if keep_refusals or isinstance(result, Estimate):
                        answers[column].setdefault(place, Answer(model.name, result))

        if self.model:
            fill_gaps(self.model, range(len(conditions)))
        else:
            published = [self.published_for(condition) for condition in conditions]
            for model in dict.fromkeys(filter(None, published)):
                fill_gaps(model, [i for i, each in enumerate(published) if each is model], keep_refusals=False)
            if unanswered := [i for i, column in enumerate(answers) if len(column) < len(readings)]:
                fill_gaps(catalogue.general(), unanswered)
        return [[column[place] for place in range(len(readings))] for column in answers]

    def _sum(self, expression: Expression, conditions: Conditions) -> Answer:
        model = self.model
        if model is None and not expression.words:
            # A bare carbon count is an n-alkane, which Cha and Lee cover too.
            cha = catalogue.cha1993(self._poh_chain)
            model = cha if conditions.phase in cha.phases else None
        model = model or catalogue.model_of(expression, self._poh_chain)
        try:
            tally = without_corrections(expression).tally(model.vocabulary, model.name)
            model.check(conditions)
            estimate = model.estimate_tally(tally, conditions)
        except GCPredictError as error:
            return Answer(model.name, error)
        if self._knows_compounds and _is_shipped_general(model):
            estimate = with_corrections(estimate, expression, conditions.phase.family)
        return Answer(model.name, estimate)

    def _on_scale(self, answer: Answer, reading: Reading, conditions: Conditions) -> Answer:
        if not isinstance(answer.result, Estimate):
            return answer
        converter = self.converter(Conditions(conditions.phase, answer.result.temperature))
        structure = reading if isinstance(reading, Structure) else None
        return Answer(answer.model, converter.convert(answer.result, structure))

    def _prediction(
        self, source: Source, resolved: Source, reading: Reading, answer: Answer, conditions: Conditions
    ) -> Prediction:
        model, result = answer
        origin = reading.origin if isinstance(reading, Structure) else ""
        known: dict[str, Any] = {"phase": conditions.phase.name, "model": model, "source": origin, "scale": self.scale}
        if isinstance(result, GCPredictError):
            known.update(ri=None, low=None, high=None, slope=None, temperature_c=conditions.temperature)
            known.update(warnings=(), error=str(result))
        else:
            known.update(ri=result.ri, low=result.low, high=result.high, slope=result.slope)
            known.update(temperature_c=result.temperature, warnings=result.warnings, error=None)
            if self.scale != ALKANE:
                converter = self.converter(Conditions(conditions.phase, result.temperature))
                known["_units_per_index"] = converter.units_per_index(converter.to_alkane(result.ri))
        # An RDKit molecule is large, so text is read again if its SMILES is ever wanted.
        is_text = isinstance(source, str) and not isinstance(reading, GCPredictError)
        kept = resolved if is_text else reading
        numbers = reading.source_atoms if isinstance(reading, Structure) else None
        prediction = deferred_prediction(
            known,
            partial(structure_fields, text_of(source), kept, self._derivatize),
            partial(sum_fields, result, numbers),
        )
        return prediction if self.library is None else self.library.apply(prediction)


def _structures_among(readings: list[Reading]) -> dict[int, Structure]:
    return {place: reading for place, reading in enumerate(readings) if isinstance(reading, Structure)}


def _scale_name(scale: str | None) -> str:
    if scale is None or scale == ALKANE:
        return ALKANE
    from gcpredict.retention.ladders.scales import find_scale

    return find_scale(scale).name


def _is_shipped_general(model: Model) -> bool:
    """A model that was fitted without some compounds has the same name."""
    return model.name == catalogue.GENERAL and model is catalogue.general()


def _estimate(
    model: Model, structures: Sequence[Structure], conditions: Sequence[Conditions], familiar: bool
) -> list[list[Estimate | GCPredictError]]:
    if familiar and _is_shipped_general(model):
        return estimate_knowing(model, structures, conditions)
    return model.estimate(structures, conditions)


def _covering(answer: Answer, isomers: list[Answer]) -> Answer:
    """The answer for a class of compounds, whose interval takes in those of its other isomers."""
    if not isinstance(answer.result, Estimate):
        return answer
    estimates = [each.result for each in (answer, *isomers) if isinstance(each.result, Estimate)]
    low, high = min(each.low for each in estimates), max(each.high for each in estimates)
    return Answer(answer.model, answer.result._replace(low=low, high=high))


def _as_predicted(answer: Answer, made: Prediction) -> Answer:
    """The answer with what a library made of it."""
    if made.ri is None or made.low is None or made.high is None:
        return answer

    def explain() -> tuple[str, Any]:
        return made.expression or "", made.terms

    estimate = Estimate(made.ri, made.low, made.high, made.slope, made.temperature_c, made.warnings, explain)
    return Answer(made.model, estimate)
