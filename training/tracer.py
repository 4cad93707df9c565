"""A small ray tracer for a drop on a plate, with refraction, total reflection and a rough mirror.

x runs right, y away from the camera and z up from the plate; lengths are in px. Every path is lit by several lamps
at once, which costs almost nothing more, and each lamp gives a picture of its own.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from training.bodies import BELOW_PX

Vector = tuple[float, float, float]
_NO_HIT = 1e9
_compiled = njit(fastmath=True, error_model="numpy")


class View(NamedTuple):
    width: int
    height: int
    x: float  # where the drop's axis meets the plate, in the picture
    y: float
    roll: float
    down: float
    aperture: float  # radians
    samples: int


class Plate(NamedTuple):
    far_px: float  # its edges, above and below the contact in the picture
    near_px: float
    far_blur_px: float
    near_blur_px: float
    radius: float  # as the drop sees it
    mirror: float
    wet_mirror: float
    roughness: float  # radians
    shadow: float
    shadow_px: float


class Liquid(NamedTuple):
    refraction: float
    clear: float  # 0 is opaque
    albedo: float
    radius: float  # a box round the main body
    low: float
    high: float


# A lamp is a row of: ambient, plate's own glow, plate's side; then panels: direction (3), half sizes (2), edge, power.
LAMP_HEAD, PANEL = 3, 7


@_compiled
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@_compiled
def _along(a: Vector, t: float, b: Vector) -> Vector:
    return a[0] + t * b[0], a[1] + t * b[1], a[2] + t * b[2]


@_compiled
def _unit(a: Vector) -> Vector:
    scale = 1 / math.sqrt(_dot(a, a) + 1e-20)
    return a[0] * scale, a[1] * scale, a[2] * scale


@_compiled
def _ramp(x: float) -> float:
    x = min(max(0.5 + 0.5 * x, 0.0), 1.0)
    return x * x * (3 - 2 * x)


@_compiled
def _cell(grid: np.ndarray, p: Vector, layer: int) -> float:
    r = min(math.sqrt(p[0] * p[0] + p[1] * p[1]), grid.shape[1] - 1.001)
    z = min(max(p[2] + BELOW_PX, 0.0), grid.shape[0] - 1.001)
    i, j = int(z), int(r)
    low = grid[i, j, layer] + (r - j) * (grid[i, j + 1, layer] - grid[i, j, layer])
    high = grid[i + 1, j, layer] + (r - j) * (grid[i + 1, j + 1, layer] - grid[i + 1, j, layer])
    return low + (z - i) * (high - low)


@_compiled
def _march(grid: np.ndarray, liquid: Liquid, p: Vector, d: Vector, side: float, limit: float) -> float:
    a, b = d[0] * d[0] + d[1] * d[1] + 1e-9, p[0] * d[0] + p[1] * d[1]
    root = b * b - a * (p[0] * p[0] + p[1] * p[1] - liquid.radius**2)
    if root <= 0 or liquid.high <= liquid.low:
        return _NO_HIT
    rise = d[2] if abs(d[2]) > 1e-9 else 1e-9
    one, other = (liquid.low - p[2]) / rise, (liquid.high - p[2]) / rise
    t = max(0.0, (-b - math.sqrt(root)) / a, min(one, other))
    end = min(limit, (-b + math.sqrt(root)) / a, max(one, other))
    if t >= end:
        return _NO_HIT
    before = side * _cell(grid, _along(p, t, d), 0)
    while t < end:
        step = min(max(before, 0.9), end - t + 1e-6)
        now = side * _cell(grid, _along(p, t + step, d), 0)
        if now < 0:
            return t + step * max(before, 0.0) / (max(before, 0.0) - now)
        t, before = t + step, now
    return _NO_HIT


@_compiled
def _meet_oval(oval: np.ndarray, p: Vector, d: Vector, side: float) -> float:
    o = (p[0] - oval[0]) / oval[3], (p[1] - oval[1]) / oval[3], (p[2] - oval[2]) / oval[4]
    v = d[0] / oval[3], d[1] / oval[3], d[2] / oval[4]
    a, b = _dot(v, v), _dot(o, v)
    root = b * b - a * (_dot(o, o) - 1)
    t = (-b - side * math.sqrt(root)) / a if root > 0 else -1.0
    return t if t > 1e-3 else _NO_HIT


@_compiled
def _add_sky(light: np.ndarray, lamps: np.ndarray, d: Vector, weight: float) -> None:
    for k in range(len(lamps)):
        value = lamps[k, 0] * (1 + 0.6 * d[2])
        for at in range(LAMP_HEAD, lamps.shape[1], PANEL):
            ax, ay, az = lamps[k, at], lamps[k, at + 1], lamps[k, at + 2]
            facing = ax * d[0] + ay * d[1] + az * d[2]
            if facing > 0.02 and lamps[k, at + 6] > 0:
                across = abs(ay * d[0] - ax * d[1]) / (facing * math.sqrt(1.0001 - az * az))
                up = abs(d[2] - az * facing) / (facing * math.sqrt(1.0001 - az * az))
                edge = lamps[k, at + 5]
                inside = _ramp((1 - across / lamps[k, at + 3]) / edge) * _ramp((1 - up / lamps[k, at + 4]) / edge)
                value += lamps[k, at + 6] * inside
        light[k] += weight * value


@_compiled
def _add_surroundings(light: np.ndarray, lamps: np.ndarray, plate: Plate, p: Vector, d: Vector, weight: float) -> None:
    """What a ray would see if there were no drop."""
    if d[2] < 0:
        at = _along(p, -p[2] / d[2], d)
        if at[0] * at[0] + at[1] * at[1] < plate.radius**2:
            for k in range(len(lamps)):
                light[k] += weight * lamps[k, 1]
            d, weight = (d[0], d[1], -d[2]), weight * plate.mirror
    _add_sky(light, lamps, d, weight)


@_compiled
def _follow(
    light: np.ndarray,
    scene: tuple[np.ndarray, np.ndarray, np.ndarray, Liquid, Plate],
    p: Vector,
    d: Vector,
    weight: float,
) -> bool:
    """Add the light that a ray brings if it meets liquid before the plate, and say whether it does."""
    grid, ovals, lamps, liquid, plate = scene
    within = -2  # the air; -1 is the main body
    for bounce in range(9):
        floor = -p[2] / d[2] if d[2] < -1e-9 else _NO_HIT
        side = 1.0 if within == -2 else -1.0
        t, met = _NO_HIT, -1
        if within < 0:
            t = _march(grid, liquid, p, d, side, floor)
        for index in range(len(ovals)):
            other = _meet_oval(ovals[index], p, d, side)
            if (within == -2 or within == index) and other < t:
                t, met = other, index
        if t >= floor:
            if within == -2 or floor >= _NO_HIT:
                if bounce:
                    _add_surroundings(light, lamps, plate, p, d, weight)
                return bounce > 0
            for k in range(len(lamps)):
                light[k] += weight * lamps[k, 1]
            p = p[0] + floor * d[0], p[1] + floor * d[1], 1e-3
            d = _scattered(d, min(plate.roughness, 0.03), np.random.random())  # noqa: NPY002
            weight *= plate.wet_mirror + (plate.mirror - plate.wet_mirror) * (1 - d[2]) ** 5
            continue
        at = _along(p, t, d)
        if met < 0:
            out = _cell(grid, at, 1) / math.sqrt(at[0] * at[0] + at[1] * at[1] + 1e-6)
            outward = _unit((out * at[0], out * at[1], _cell(grid, at, 2)))
        else:
            x, y, z, across, up = ovals[met]
            outward = _unit(((at[0] - x) / across**2, (at[1] - y) / across**2, (at[2] - z) / up**2))
        normal = side * outward[0], side * outward[1], side * outward[2]
        cosine = max(-_dot(d, normal), 1e-3)
        ratio = 1 / liquid.refraction if side > 0 else liquid.refraction
        mirrored = _unit(_along(d, 2 * cosine, normal))
        square = 1 - ratio * ratio * (1 - cosine * cosine)
        if square <= 0:
            p, d = _along(at, 0.05, normal), mirrored
            continue
        onward = math.sqrt(square)
        s = (ratio * cosine - onward) / (ratio * cosine + onward)
        parallel = (cosine - ratio * onward) / (cosine + ratio * onward)
        fresnel = (s * s + parallel * parallel) / 2
        if side > 0:
            _add_surroundings(light, lamps, plate, at, mirrored, weight * fresnel)
            _add_matte(light, lamps, normal, weight * (1 - fresnel) * liquid.albedo * (1 - 0.5 * math.exp(-at[2] / 4)))
            weight *= liquid.clear
        weight *= 1 - fresnel
        if weight < 0.004:
            break
        d = _unit(_along((ratio * d[0], ratio * d[1], ratio * d[2]), ratio * cosine - onward, normal))
        p, within = _along(at, -0.05, normal), met if side > 0 else -2
    return True


@_compiled
def _add_matte(light: np.ndarray, lamps: np.ndarray, normal: Vector, weight: float) -> None:
    if weight > 0:
        for k in range(len(lamps)):
            value = lamps[k, 0] * (0.7 + 0.3 * normal[2])
            for at in range(LAMP_HEAD, lamps.shape[1], PANEL):
                facing = _dot(normal, (lamps[k, at], lamps[k, at + 1], lamps[k, at + 2]))
                value += max(facing + 0.2, 0.0) * lamps[k, at + 6] * min(lamps[k, at + 3] * lamps[k, at + 4], 0.6)
            light[k] += weight * value


@_compiled
def _scattered(d: Vector, roughness: float, quantile: float) -> Vector:
    """Mirrored in the plate. At a grazing angle, roughness spreads a ray upward far more than sideways."""
    if roughness == 0:
        return d[0], d[1], -d[2]
    up, aside = 0.55 * math.log((quantile + 1e-3) / (1.001 - quantile)), 1.4 * math.sin(44 * quantile)
    return _unit((d[0] + roughness * aside * (0.03 - d[2]), d[1], abs(roughness * up - d[2]) + 1e-5))


@_compiled
def trace(
    view: View, grid: np.ndarray, ovals: np.ndarray, lamps: np.ndarray, liquid: Liquid, plate: Plate, seed: int
) -> np.ndarray:
    """(height, width, lamps + 1): a picture for each lamp, then the share of each pixel that liquid covers.

    `grid` holds a body's distances and their slopes outward and upward; `ovals` rows of x, y, z and two radii.
    """
    np.random.seed(seed)  # noqa: NPY002 - all that Numba offers
    scene, count = (grid, ovals, lamps, liquid, plate), len(lamps)
    picture, light = np.zeros((view.height, view.width, count + 1), np.float32), np.zeros(count)
    sine, cosine, ahead = math.sin(view.down), math.cos(view.down), (0.0, math.cos(view.down), -math.sin(view.down))
    roll_sine, roll_cosine = math.sin(view.roll), math.cos(view.roll)
    sky, mirrored_sky = np.zeros(count), np.zeros(count)
    _add_sky(sky, lamps, ahead, 1.0)
    _add_sky(mirrored_sky, lamps, (0.0, cosine, sine), plate.mirror)
    for row in range(view.height):
        for column in range(view.width):
            light[:] = 0
            covered = taken = 0
            busy, quantile = False, np.random.random()  # noqa: NPY002
            for sample in range(view.samples):
                if sample == 2 + (plate.roughness > 0) and not busy:
                    break
                x = column - view.x + (sample * 0.618034 + 0.19) % 1 - 0.5
                y = row - view.y + (sample * 0.5 + (sample // 2 + 0.5) / view.samples) % 1 - 0.5
                along, up = x * roll_cosine + y * roll_sine, x * roll_sine - y * roll_cosine
                turn = 2.4 * sample + row + 2.0 * column
                d = ahead
                if view.aperture:
                    d = _unit((view.aperture * math.cos(turn), cosine, view.aperture * math.sin(turn) - sine))
                start = _along((along, up * sine, up * cosine), -600.0, d)
                taken += 1
                if start[2] > 0 and _follow(light, scene, start, d, 1.0):
                    covered, busy = covered + 1, True
                    continue
                on_plate = _ramp((plate.far_px - up) / plate.far_blur_px)
                on_top = _ramp((plate.near_px + up) / plate.near_blur_px)
                ground = along, up / sine, 1e-3
                shade = 1.0
                if plate.shadow and abs(ground[1]) < grid.shape[1] and liquid.high > liquid.low:
                    shade -= plate.shadow * math.exp(-max(_cell(grid, ground, 0), 0.0) / plate.shadow_px)
                weight = on_plate * on_top
                d = _scattered(ahead, plate.roughness, (quantile + 0.375 * sample) % 1)
                reflects = weight * plate.mirror > 0.01 and _follow(light, scene, ground, d, weight * plate.mirror)
                busy = busy or reflects
                for k in range(count):
                    top = shade * lamps[k, 1] + (0.0 if reflects else mirrored_sky[k])
                    light[k] += (1 - on_plate) * sky[k] + weight * top + on_plate * (1 - on_top) * lamps[k, 2]
            for k in range(count):
                picture[row, column, k] = light[k] / taken
            picture[row, column, count] = covered / taken
    return picture
