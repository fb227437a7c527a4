"""Intervals for the published models, from compounds that their factors did not come from."""

from collections.abc import Iterator

import numpy as np

from gcpredict.errors import GCPredictError
from gcpredict.fitting.calibration import margin
from gcpredict.models import catalogue
from gcpredict.models.general.temperature import effective_temperature
from gcpredict.models.papers import paper_measurements
from gcpredict.models.published import PublishedModel
from gcpredict.models.tokens import write_expression
from gcpredict.molecules.structures import read_structure
from gcpredict.training.corpus import Corpus

# DB-5 retains these simple compounds only a little more than DB-1, and has far more of them.
_COMPARABLE_FAMILIES = ("DB-1", "DB-5")


def published_intervals(corpus: Corpus, db5_shift: dict[str, float]) -> Iterator[tuple[str, str, float, int]]:
    """Model, tier, half-width and number of errors. `db5_shift` is each compound's DB-5 less DB-1 index."""
    for model, phase in ((catalogue.cha1993(False), "OV-1"), (catalogue.cook1972(), "SE-30")):
        errors = _held_out_errors(model, phase, corpus, db5_shift)
        plain = margin(np.array(errors[False]))
        yield model.name, "plain", round(plain), len(errors[False])
        yield model.name, "stretched", round(max(plain, margin(np.array(errors[True])))), len(errors[True])


def _held_out_errors(
    model: PublishedModel, phase: str, corpus: Corpus, db5_shift: dict[str, float]
) -> dict[bool, list[float]]:
    """By whether the rules warned. A programmed index is compared at its effective temperature."""
    papers = paper_measurements()
    sources = {
        write_expression(model.tokenize(read_structure(point.smiles).mol))
        for point in papers
        if point.model == model.name and not point.held_out
    }
    cases = [
        (p.smiles, p.phase, p.temperature, p.ri)
        for p in papers
        if p.model == model.name and p.held_out and p.temperature <= 160
    ]
    for row in corpus.scored:
        # Single-paper values are too often misidentified peaks for so small a sample.
        if row.family in _COMPARABLE_FAMILIES and (row.sources > 1 or row.family == "DB-1"):
            ri = row.ri - (db5_shift[row.smiles] if row.family == "DB-5" else 0)
            cases.append((row.smiles, phase, float(effective_temperature(np.array(ri))), ri))
    if model is catalogue.cook1972():
        cases += [(p.smiles, phase, p.temperature, p.ri) for p in papers if (p.phase, p.temperature) == ("OV-1", 150)]
    errors: dict[bool, list[float]] = {False: [], True: []}
    for smiles, on, temperature, ri in cases:
        try:
            tally = model.tokenize(read_structure(smiles).mol)
        except GCPredictError:
            continue
        if tally.warnings or write_expression(tally) not in sources:
            priced = model.look_up(tally, on, model.default_temperature)
            predicted = priced.total() + (priced.slope or 0) * (temperature - model.default_temperature)
            errors[bool(tally.warnings)].append(predicted - ri)
    return errors
