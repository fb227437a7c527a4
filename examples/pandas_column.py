"""Add predicted indices to a pandas DataFrame."""

import pandas as pd

import gcpredict


def with_indices(frame: pd.DataFrame, phase: str) -> pd.DataFrame:
    """A missing or bad SMILES gives NaN, with the reason in ri_note."""
    rows = [
        (p.ri, p.low, p.high, p.error or "; ".join(p.warnings))
        for p in gcpredict.predict_many(frame["smiles"], phase=phase)
    ]
    added = pd.DataFrame(rows, index=frame.index, columns=["ri_pred", "ri_low", "ri_high", "ri_note"])
    return pd.concat([frame, added], axis=1)


if __name__ == "__main__":
    print(with_indices(pd.DataFrame({"smiles": ["CCCCCCO", "CCCCCCCCCC", None]}), "DB-5"))
