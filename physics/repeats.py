"""Statistics of repeated runs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Repeats:
    """NaN where there are too few values."""

    n: np.ndarray
    mean: np.ndarray
    sd: np.ndarray
    se: np.ndarray
    ci: np.ndarray  # half the width of Student's interval


def repeats_of(values: ArrayLike, confidence: float = 0.95) -> Repeats:
    """Over the first axis, passing over NaN.

    >>> found = repeats_of([1, 2, 3, 4])
    >>> round(float(found.ci / found.sd * 2), 3)
    3.182
    """
    from scipy.special import stdtrit

    values = np.asarray(values, float)
    n = np.isfinite(values).sum(axis=0)
    mean = np.nansum(values, axis=0) / np.where(n > 0, n, np.nan)
    freedom = np.where(n > 1, n - 1, np.nan)
    sd = np.sqrt(np.nansum((values - mean) ** 2, axis=0) / freedom)
    se = sd / np.sqrt(freedom + 1)
    return Repeats(n, mean, sd, se, stdtrit(freedom, (1 + confidence) / 2) * se)
