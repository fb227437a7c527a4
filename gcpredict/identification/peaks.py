"""A run's peaks with their library hits, as the checks on a whole run take them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from gcpredict.errors import DataError
from gcpredict.prediction.result import Prediction


@dataclass(frozen=True)
class ListedHit:
    """A hit as the software listed it, on `row` of its table, with its prediction.

    It `is_named` unless it stands for no compound, as "Unknown 12" does, and `is_only_named` if its row has no
    structure. Unless it `is_as_typed`, its structure was looked up or built. `match` is its `score` on a scale to 999.
    """

    row: int
    name: str
    score: float | None
    prediction: Prediction
    is_named: bool = True
    is_only_named: bool = False
    is_as_typed: bool = True
    match: float | None = None


@dataclass(frozen=True)
class ListedPeak:
    """`hits` are in the software's order. `margin` goes with an estimated `ri`, and `remark` says why there is none."""

    run: str
    label: str
    hits: Sequence[ListedHit]
    time: float | None = None
    ri: float | None = None
    margin: float | None = None
    remark: str = ""
    # Peaks are of one run only if they share these too.
    conditions: object = None
    area: float | None = None
    # In a study, how many runs have the peak.
    runs: int = 1

    @cached_property
    def named_hits(self) -> list[ListedHit]:
        return [hit for hit in self.hits if hit.is_named]

    @property
    def top_hit(self) -> ListedHit:
        return self.named_hits[self.spectral_order()[0]]

    def spectral_order(self) -> list[int]:
        """Positions among the named hits, best match first."""
        return spectral_order(len(self.named_hits), [hit.score for hit in self.named_hits])

    def evidence(self) -> "Peak":
        named = self.named_hits
        # An estimate came from the hits, so it cannot speak for them.
        measured = self.ri if self.margin is None else None
        scores, matches = [hit.score for hit in named], [hit.match for hit in named]
        return Peak(self.time, [hit.prediction for hit in named], scores, measured, matches, self.area)


@dataclass(frozen=True)
class Peak:
    """`predictions` are the hits in the software's order, failed ones included, and `scores` their spectral matches.

    `time` is in any unit that the run's peaks share. `index` is the measured index, never an estimate. `matches`
    are the scores on a scale to 999.
    """

    time: float | None
    predictions: Sequence[Prediction]
    scores: Sequence[float | None] | None = None
    index: float | None = None
    matches: Sequence[float | None] | None = None
    area: float | None = None

    @property
    def has_time(self) -> bool:
        return self.time is not None and math.isfinite(self.time)

    def best_first(self) -> list[int]:
        """The positions of the hits that have an index, best spectral match first."""
        order = spectral_order(len(self.predictions), self.scores)
        return [position for position in order if self.predictions[position].ri is not None]


def run_name(run: str) -> str:
    """A run is often named by a long path, which differs at its end."""
    return run.replace("\\", "/").rstrip("/").rpartition("/")[2]


def spectral_order(hits: int, scores: Sequence[float | None] | None) -> list[int]:
    """Positions by falling score. Ties keep their order, and so do all hits unless each has a score."""
    if scores is None:
        return list(range(hits))
    if len(scores) != hits:
        raise DataError(f"there are {len(scores)} scores for {hits} hits")
    known = [score for score in scores if score is not None and not math.isnan(score)]
    if len(known) < hits:
        return list(range(hits))
    return sorted(range(hits), key=lambda position: -known[position])
