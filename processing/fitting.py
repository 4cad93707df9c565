"""Small fits that bear outliers."""

import numpy as np

_MAD_TO_SIGMA = 1.4826


def spread(values: np.ndarray) -> float:
    """The standard deviation of the bulk of `values`, from their median absolute deviation."""
    return float(_MAD_TO_SIGMA * np.median(np.abs(values - np.median(values))))


def robust_line(x: np.ndarray, y: np.ndarray) -> tuple[float, float, float]:
    """Slope, value at x = 0 and scatter of the line that most points follow. `x` rises."""
    half = len(x) // 2
    slope = float(np.median((y[-half:] - y[:half]) / np.maximum(x[-half:] - x[:half], 1e-9)))
    offset = float(np.median(y - slope * x))
    scatter = spread(y - slope * x)
    for _ in range(3):
        near = np.abs(y - slope * x - offset) <= 3 * scatter + 1e-6
        if near.sum() < 3 or np.ptp(x[near]) == 0:
            break
        slope, offset = (float(value) for value in np.polyfit(x[near], y[near], 1))
        scatter = spread(y - slope * x)
    return slope, offset, scatter


def falling_crossing(profiles: np.ndarray, level: float | np.ndarray) -> np.ndarray:
    """Where each row of `profiles` falls through `level` nearest its middle, as a fractional column; else NaN."""
    over = profiles - np.reshape(level, (-1, 1))
    falls = (over[:, :-1] >= 0) & (over[:, 1:] < 0)
    steps = falls.shape[1]
    nearness = (steps - np.abs(np.arange(steps) - (steps - 1) / 2)).astype(np.float32)
    rows, column = np.arange(len(over)), (falls * nearness).argmax(axis=1)
    before, after = over[rows, column], over[rows, column + 1]
    return np.where(falls[rows, column], column + before / np.maximum(before - after, 1e-9), np.nan)


def runs(flags: np.ndarray) -> list[slice]:
    """Every stretch of true values."""
    padded = np.concatenate(([False], flags, [False]))
    changes = np.flatnonzero(padded[1:] != padded[:-1])
    return [slice(int(start), int(stop)) for start, stop in changes.reshape(-1, 2)]
