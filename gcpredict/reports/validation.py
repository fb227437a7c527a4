"""Predictions beside measurements, as rows."""

from typing import Any

from gcpredict.prediction.validation import INDEX, Comparison, Summary
from gcpredict.reports.breakdown import in_papers_tokens
from gcpredict.reports.rows import rounded, shortened


def compound_row(comparison: Comparison) -> dict[str, Any]:
    made, is_index = comparison.prediction, comparison.quantity == INDEX
    return {
        "name": comparison.name,
        "smiles": made.smiles,
        "model": made.model,
        "phase": made.phase,
        "temperature_c": made.temperature_c if is_index else None,
        "quantity": comparison.quantity,
        "sample": comparison.sample,
        "predicted": comparison.predicted,
        "measured": comparison.measured,
        "error": comparison.error,
        "expression": made.expression,
        "note": made.error or "; ".join(made.warnings),
    }


def brief_row(comparison: Comparison) -> dict[str, Any]:
    row = compound_row(comparison)
    made, decimals = comparison.prediction, 1 if comparison.quantity == INDEX else 2
    at = f"{made.temperature_c:g}" if row["temperature_c"] is not None else "" if decimals == 1 else "slope"
    tokens = made.expression if in_papers_tokens(made) else f"{len(made.terms)} terms of {made.model}"
    numbers = {
        name: "" if row[name] is None else f"{row[name]:9.{decimals}f}" for name in ("predicted", "measured", "error")
    }
    note = "failed" if made.error else "warning" if made.warnings else ""
    head = {"compound": shortened(row["name"], 32), "phase": made.phase, "°C": at, "sample": row["sample"]}
    return {**head, **{f"{name:>9}": text for name, text in numbers.items()}, "tokens": tokens, "note": note}


def summary_row(summary: Summary) -> dict[str, Any]:
    decimals = 1 if summary.quantity == INDEX else 3
    return {
        "model": summary.model,
        "phase": summary.phase,
        "temperature_c": summary.temperature_c,
        "quantity": summary.quantity,
        "sample": summary.sample,
        "n": summary.errors.n,
        "mae": rounded(summary.errors.mae, decimals),
        "median": rounded(summary.errors.median, decimals),
        "maximum": rounded(summary.errors.maximum, decimals),
        "mean_percent": rounded(summary.percent, 0),
        "in_interval": rounded(summary.coverage, 2),
        "paper_claims": summary.claim,
    }
