"""A study in the terminal."""

from gcpredict.reports.rows import Row, rounded, shortened
from gcpredict.workflows.study.result import StudyResult


def compound_rows(result: StudyResult, style: str) -> list[Row]:
    """A table for the eye leaves out the structures and the areas."""
    if style != "table":
        return list(result.table())
    return [
        {
            "name": shortened(row.name, 40),
            "ri": row.ri,
            "ri_spread": row.ri_spread,
            "ri_pred": row.ri_pred,
            "confidence": rounded(row.confidence, 2),
            "runs": row.runs,
            "note": f"background: {row.background}" if row.background else row.note,
        }
        for row in result.rows
    ]


def summary_line(result: StudyResult) -> str:
    counts = result.counts()
    unknown = counts["rows"] - counts["identified"] - counts["background"]
    return (
        f"{counts['peaks']:,} peaks of {counts['runs']:,} run{'s' * (counts['runs'] != 1)} in {counts['rows']:,} rows: "
        f"{counts['identified']:,} identified, {unknown:,} unknown, {counts['background']:,} background"
    )
