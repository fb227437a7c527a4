"""Write the fitted tables."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from gcpredict.models.general.graph import Array
from gcpredict.models.general.interval import FEATURES
from gcpredict.models.general.table import (
    ACCURACY_FILE,
    INCREMENTS_FILE,
    INTERVALS_FILE,
    SLOPES_FILE,
    families,
    placements,
)
from gcpredict.models.published import INTERVAL_TABLE
from gcpredict.prediction import differences
from gcpredict.prediction.margins import MARGINS_TABLE
from gcpredict.prediction.validation import Errors
from gcpredict.support.output import atomic_output
from gcpredict.training.differences import calibrate, held_out_pairs, measured_margins
from gcpredict.training.held_out import Study
from gcpredict.training.placement import check
from gcpredict.training.published_intervals import published_intervals
from gcpredict.training.rows import FOLDS
from gcpredict.training.unseen import Unseen

_CREDIT = "# Fitted by `python -m gcpredict.training`; do not edit. docs/methods/data-card.md credits the measurements."


def write_tables(study: Study, folder: Path) -> None:
    corpus, names = study.corpus, study.corpus.design.names

    columns = {family: study.increments[family] for family in families()}
    columns |= {f"n {scale}": compounds for scale, compounds in study.joint.compounds(corpus.rows).items()}
    comment = "Index units, then the training compounds with each token."
    _write(folder / INCREMENTS_FILE, comment, ["token", *columns], _by_token(names, columns))

    slopes = study.slopes()
    sloped = (row for row in _by_token(names, slopes) if any(row[1:]))
    _write(folder / SLOPES_FILE, "Index units per °C.", ["token", *slopes], sloped)

    intervals = ([family, *coefficients.values()] for family, coefficients in study.intervals().items())
    _write(folder / INTERVALS_FILE, "Coefficients of the squared 90 % half-width.", ["family", *FEATURES], intervals)

    header = ["family", "indices", "held_out", "mae", "median"]
    _write(folder / ACCURACY_FILE, "Training rows, and absolute errors over five folds.", header, _accuracy(study))

    shift = corpus.design.matrix @ (study.increments["DB-5"] - study.increments["DB-1"])
    published = published_intervals(corpus, {smiles: shift[place] for smiles, place in corpus.place.items()})
    header = ["model", "tier", "half_width", "n"]
    _write(folder / INTERVAL_TABLE, "90 % half-widths, from n held-out errors.", header, published)


def write_differences(unseen: Unseen, folder: Path) -> None:
    pairs = held_out_pairs(unseen)
    used = sum(pair.is_sure for pair in pairs)
    comment = f"Coefficients of a difference's squared 90 % half-width, from {used:,} held-out pairs."
    coefficients = zip(differences.FEATURES, calibrate(pairs), strict=True)
    _write(folder / differences.TABLE, comment, ["feature", "coefficient"], coefficients)

    comment = "The 90 % margin of one laboratory's index, from n comparisons with others; interpolated where n is 0."
    _write(folder / MARGINS_TABLE, comment, ["family", "margin", "n"], measured_margins(unseen.measured))


def _by_token(names: list[str], columns: dict[str, Array]) -> Iterator[tuple[object, ...]]:
    return zip(names, *(column.tolist() for column in columns.values()), strict=True)


def _accuracy(study: Study) -> Iterator[list[object]]:
    for family in families():
        errors = Errors.of(each.error for each in study.results if each.row.family == family and each.split in FOLDS)
        training_rows = sum(row.family == family for row in study.corpus.rows)
        yield [family, training_rows, errors.n, round(errors.mae, 1), round(errors.median, 1)]
    for family, placement in placements().items():
        errors = Errors.of(check(placement, study.corpus, study.fold_models).errors)
        yield [family, 0, errors.n, round(errors.mae, 1), round(errors.median, 1)]


def _write(path: Path, comment: str, header: list[str], rows: Iterable[Iterable[object]]) -> None:
    cells = ([f"{cell + 0.0:.7g}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows)
    with atomic_output(path) as stream:
        stream.write("\n".join([_CREDIT, f"# {comment}", *map("\t".join, [header, *cells]), ""]).encode())
