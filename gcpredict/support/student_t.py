"""Student's t with three degrees of freedom, which all errors are taken to follow: held-out ones have heavy tails."""

import math
from typing import Any

T_AT_90_PERCENT = 2.353


def t_density(residuals: Any, scales: Any) -> Any:
    """For numbers or NumPy arrays."""
    return 2 / (math.pi * math.sqrt(3) * scales * (1 + (residuals / scales) ** 2 / 3) ** 2)
