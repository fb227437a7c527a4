"""A peak's answer, and what was made of each of its hits."""

from dataclasses import dataclass
from typing import Any

from gcpredict.identification.ranking import Candidate
from gcpredict.identification.suggestions import Suggestion
from gcpredict.molecules.names.common import common_name

# A peak's `finding`.
STANDS, CHANGE, ALL_REJECTED = "top hit stands", "change", "all rejected"
NOT_CHECKED, NOT_IDENTIFIED = "not checked", "not identified"
UNCERTAIN, BACKGROUND, CHOSEN = "uncertain", "background", "analyst's choice"
FINDINGS = (STANDS, CHANGE, ALL_REJECTED, NOT_CHECKED, NOT_IDENTIFIED, UNCERTAIN, BACKGROUND, CHOSEN)
# A hit's `best_match`.
TOP_HIT, INSTEAD = "top hit", "instead of top hit"
HIT_FIELDS = (
    *("rank", "verdict", "ri_pred", "ri_low", "ri_high", "difference", "probability", "rank_note"),
    *("best_match", "ri_model", "ri_smiles", "ri_source"),
)


@dataclass(frozen=True)
class RankedHit:
    """`row` is its place in the input, from 0, and `score` the software's spectral match.

    `verdict` is '' for a hit known only by name that could not be checked, and `note` says why. `best_match` is set
    on the peak's answer: 'top hit' or 'instead of top hit'. Unless it `is_as_typed`, its structure was looked up or
    built.
    """

    row: int
    name: str
    score: float | None
    candidate: Candidate
    verdict: str
    note: str
    best_match: str = ""
    is_bleed: bool = False
    is_as_typed: bool = True

    @property
    def title(self) -> str:
        return self.name or self.candidate.prediction.input

    @property
    def common_name(self) -> str:
        """What a paper would call it."""
        prediction = self.candidate.prediction
        return common_name(prediction.smiles, self.name, prediction.source) or self.title

    @property
    def confidence(self) -> float | None:
        """The probability that it is the peak's compound."""
        return _share(self.candidate.confidence)

    def to_dict(self) -> dict[str, Any]:
        """The columns that `rank` adds to its row."""
        candidate, made = self.candidate, self.candidate.prediction
        verdict = (candidate.rank, self.verdict, made.ri, made.low, made.high, candidate.difference)
        origin = (None if made.error else made.model, made.smiles, made.source)
        values = (*verdict, _share(candidate.probability), self.note, self.best_match, *origin)
        return dict(zip(HIT_FIELDS, values, strict=True)) | {"confidence": self.confidence}


@dataclass(frozen=True)
class RankedPeak:
    """`hits` are in order of plausibility by index. `top_hit` is the software's, and `best` the answer, if any.

    `ri_margin` is the 90 % margin of a self-calibrated `ri`. `ri_note` says why there is none, or how it was got.
    The hits were judged against `ri` less the run's `offset`, with the margin `tolerance`. `note` has the reason for
    a finding without an answer. After an analyst's `decision`, `overruled` is the peak as it was.
    """

    run: str
    peak: str
    time: float | None
    ri: float | None
    ri_margin: float | None
    ri_note: str
    hits: tuple[RankedHit, ...]
    finding: str
    top_hit: RankedHit | None = None
    best: RankedHit | None = None
    note: str = ""
    area: float | None = None
    offset: float = 0.0
    tolerance: float | None = None
    suggestion: Suggestion | None = None
    decision: str = ""
    overruled: "RankedPeak | None" = None

    @property
    def confidence(self) -> float | None:
        return self.best.confidence if self.best else None

    def to_dict(self) -> dict[str, Any]:
        """The peak's line in the summary. Without an answer, the `score` is the top hit's."""
        best, top = self.best, self.top_hit
        scored = best or top
        return {
            "run": self.run,
            "peak": self.peak,
            "time": self.time,
            "ri": self.ri,
            "finding": self.finding,
            "best_match": best.title if best else "",
            "verdict": best.verdict if best else "",
            "ri_pred": best.candidate.prediction.ri if best else None,
            "top_hit": top.title if top else "",
            "top_hit_verdict": top.verdict if top else "",
            "note": self.note,
            "name": best.common_name if best else "",
            "score": scored.score if scored else None,
            "area": self.area,
            "confidence": self.confidence,
            "suggestion": str(self.suggestion or ""),
            "ri_margin": self.ri_margin,
            "ri_offset": self.offset or None,
        }


def _share(probability: float | None) -> float | None:
    return None if probability is None else round(probability, 3)
