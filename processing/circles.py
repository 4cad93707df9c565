"""Fitting circles to short arcs."""

from typing import NamedTuple

import numpy as np


class Circle(NamedTuple):
    """a (x^2 + y^2) + b x + c y + d = 0, scaled so that the left side is about the distance. a = 0 is a line."""

    a: float
    b: float
    c: float
    d: float
    misfit: float

    def distance(self, x: float, y: float) -> float:
        return self.a * (x * x + y * y) + self.b * x + self.c * y + self.d

    def gradient(self, x: float, y: float) -> tuple[float, float]:
        return 2 * self.a * x + self.b, 2 * self.a * y + self.c


def fit_circles(chains: np.ndarray, weights: np.ndarray) -> list[Circle]:
    """Taubin's fit, which holds for short and straight arcs too, to each chain with each column of weights.

    `chains` is (k, n, 2), near the origin, and each column of the (n, m) `weights` adds up to 1.

    >>> turn = np.linspace(0, 1, 9)
    >>> (circle,) = fit_circles(np.dstack((2 + 5 * np.cos(turn), 5 * np.sin(turn))), np.full((9, 1), 1 / 9))
    >>> round(-circle.b / (2 * circle.a), 6), round(abs(0.5 / circle.a), 6)
    (2.0, 5.0)
    """
    x, y = chains[..., 0], chains[..., 1]
    xx, yy = x * x, y * y
    z = xx + yy
    means = np.array((x, y, xx, yy, x * y, x * z, y * z, z * z)) @ weights
    return [_taubin(*moments) for moments in means.reshape(8, -1).T.tolist()]


def _taubin(x: float, y: float, xx: float, yy: float, xy: float, xz: float, yz: float, zz: float) -> Circle:
    """From the means of the powers, with z = x^2 + y^2. A handful of floats is quicker than a matrix routine."""
    z, reach = xx + yy, x * x + y * y
    # Covariances; then with z measured from the centroid.
    xx, yy, xy, xz, yz, zz = xx - x * x, yy - y * y, xy - x * y, xz - x * z, yz - y * z, zz - z * z
    xw, yw = xz - 2 * (x * xx + y * xy), yz - 2 * (x * xy + y * yy)
    ww = zz - 2 * (x * (xz + xw) + y * (yz + yw))
    square = xx + yy + 1e-12
    norm = 2 * square**0.5
    p, q, r = ww / (4 * square), xw / norm, yw / norm
    # The least eigenvalue of ((p, q, r), (q, xx, xy), (r, xy, yy)), by Newton's steps from 0.
    trace, minors = p + xx + yy, p * (xx + yy) + xx * yy - q * q - r * r - xy * xy
    determinant = p * (xx * yy - xy * xy) - q * (q * yy - r * xy) + r * (q * xy - r * xx)
    least = determinant / (minors + 1e-30)
    for _ in range(2):
        least += (determinant - least * (minors - least * (trace - least))) / (
            minors - least * (2 * trace - 3 * least) + 1e-30
        )
    p, xx, yy = p - least, xx - least, yy - least
    # Its eigenvector is any column of the adjugate; the largest is the least spoilt by rounding.
    aa, bb, cc = xx * yy - xy * xy, p * yy - r * r, p * xx - q * q
    ab, ac, bc = r * xy - q * yy, q * xy - r * xx, q * r - p * xy
    a, b, c = (aa, ab, ac) if aa >= bb and aa >= cc else (ab, bb, bc) if bb >= cc else (ac, bc, cc)
    length = (a * a + b * b + c * c) ** 0.5 + 1e-300
    a, b, c = a / (length * norm), b / length, c / length
    return Circle(a, b - 2 * a * x, c - 2 * a * y, a * (reach - square) - b * x - c * y, abs(least) ** 0.5)
