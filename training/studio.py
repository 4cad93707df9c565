"""Random rigs: camera, plate, liquid and lamps; and a body filmed in one, with what is true of it."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from training.bodies import BELOW_PX, Body, log_uniform, random_body
from training.tracer import LAMP_HEAD, PANEL, Liquid, Plate, View, trace

SKIRT_PX = 3.0  # how far the labelled profile goes on below the surface
SOFTNESS_PX = 0.6  # of the labels' edges, which lets a network place them between pixels
STEEP = math.radians(25)  # from here on it is no side view
# Heights and widths: for upright drops, for sheets, and so large that the picture's border tells nothing.
UPRIGHT, FLAT, ROOMY = (160, 160), (96, 256), (256, 320)
_PANELS = 4


@dataclass(frozen=True)
class Rig:
    view: View
    plate: Plate
    lamps: np.ndarray
    optics: tuple[float, float, float]  # the liquid's refraction, clearness and albedo


@dataclass(frozen=True)
class Shot:
    lights: np.ndarray  # uint8 (height, width, lamps): square roots of the brightness, with white at 128
    labels: np.ndarray  # uint8 (height, width, 2): silhouette and profile
    view: View
    size_px: float
    needle: tuple[float, float]  # radius and height of the tip


def _panel(turn: float, rise: float, across: float, up: float, edge: float, power: float) -> tuple[float, ...]:
    direction = math.sin(turn) * math.cos(rise), math.cos(turn) * math.cos(rise), math.sin(rise)
    return *direction, across, up, edge, power


def _lamps(random: np.random.Generator, down: float, mirror: float) -> np.ndarray:
    """A small backlight, a wide one, and lamps in front with a card behind."""
    u = random.uniform
    lamps = np.zeros((3, LAMP_HEAD + _PANELS * PANEL))
    for lamp, (least, most) in zip(lamps, ((0.08, 0.7), (0.5, 6.0), (0.5, 3.0)), strict=True):
        size = log_uniform(random, least, most)
        tall = max(size * u(0.6, 1.2), 2.6 * math.tan(min(down, 0.4)))
        glow = (1 - mirror) * (u(0, 0.6) if u() < 0.4 else u(0, 0.12))
        lamp[:LAMP_HEAD] = log_uniform(random, 0.001, 0.06), glow, log_uniform(random, 0.002, 0.15)
        lamp[LAMP_HEAD:][:PANEL] = _panel(u(-0.2, 0.2) * min(size, 1), -down * u(0, 1), size, tall, u(0.02, 0.3), 1)
    front = lamps[2]
    front[LAMP_HEAD + PANEL - 1] = u(0.3, 1) if u() < 0.6 else log_uniform(random, 0.01, 0.2)
    front[:2] = log_uniform(random, 0.02, 0.5), (1 - mirror) * log_uniform(random, 0.02, 0.9)
    for number in range(1, random.integers(2, _PANELS + 1)):
        size = log_uniform(random, 0.08, 0.5)
        panel = _panel(u(1.3, 5.0), u(0, 1.1), size, size * u(0.6, 1.5), u(0.05, 0.4), u(0.2, 0.7) / size**2)
        front[LAMP_HEAD + number * PANEL :][:PANEL] = panel
    return lamps


def random_rig(random: np.random.Generator, size_px: float, view: View) -> Rig:
    u, sine = random.uniform, math.sin(view.down)
    finish = random.choice(("mirror", "satin", "matte"), p=(0.45, 0.3, 0.25))
    mirror = u(0, 0.12) * (u() < 0.6) if finish == "matte" else u(0.2, 1.0) ** 0.7
    roughness = 0.0 if finish == "mirror" else view.down * log_uniform(random, 0.05, 2.0)
    reach = size_px * sine * log_uniform(random, 2, 20) + size_px * u(0, 0.25) * (u() < 0.5)
    blur = 0.6 + reach * u(0, 0.9) * (u() < 0.75)
    far, near = reach * u(0.6, 1.2), reach * u(0.6, 1.4) if u() < 0.6 else size_px * u(0.2, 3)
    if view.down < 0.006 and u() < 0.5:  # level with the plate, which is a dark block
        far, near, blur, mirror = 0.0, 0.0, 0.6, 0.0
    if u() < 0.07 or view.down > STEEP:
        far, near = 1e4, 1e4
    plate = Plate(
        *(far, near, min(blur, 0.3 * size_px), min(blur * u(0.7, 1.4), 0.3 * size_px), size_px * u(2, 15)),
        *(mirror, mirror * (1 if u() < 0.6 else u(0, 0.5)), roughness, u(0, 0.8) * (u() < 0.6), size_px * u(0.03, 0.3)),
    )
    liquid = random.choice(("clear", "dyed", "white"), p=(0.74, 0.14, 0.12))
    clear, albedo = {"clear": (1.0, 0.0), "dyed": (u(0, 0.6) * (u() < 0.4), 0.0), "white": (0.0, u(0.4, 1))}[liquid]
    view = view._replace(samples=8 if roughness and mirror > 0.1 else 6, aperture=u(0.005, 0.025) * (u() < 0.3))
    return Rig(view, plate, _lamps(random, view.down, mirror), (u(1.32, 1.48), clear, albedo))


def film(rig: Rig, body: Body, ovals: np.ndarray, seed: int) -> np.ndarray:
    radius, low, high = body.extent
    upward, outward = np.gradient(body.distance)
    outward[:, 0] = 0
    liquid = Liquid(*rig.optics, radius + 1.0, max(low - 2.0, -0.1), high + 1.0 if radius else -1.0)
    picture = trace(rig.view, np.dstack((body.distance, outward, upward)), ovals, rig.lamps, liquid, rig.plate, seed)
    if rig.plate.roughness and rig.plate.mirror:
        # Few rays make a rough reflection grainy, so it is smoothed away from the drop.
        dry = (picture[..., -1:] == 0).astype(np.float32)
        smooth = cv2.GaussianBlur(picture * dry, (0, 0), 1.6) / (cv2.GaussianBlur(dry, (0, 0), 1.6)[..., None] + 1e-6)
        share = (cv2.distanceTransform(dry.astype(np.uint8), cv2.DIST_L2, 3)[..., None] / 4).clip(0, 1)
        picture += share * (smooth - picture)
    return picture


def surface_frame(view: View) -> tuple[np.ndarray, np.ndarray]:
    """For each pixel, its place along the surface and above it."""
    x = np.arange(view.width, dtype=np.float32) - view.x
    y = np.arange(view.height, dtype=np.float32)[:, np.newaxis] - view.y
    return x * math.cos(view.roll) + y * math.sin(view.roll), x * math.sin(view.roll) - y * math.cos(view.roll)


def _profile(view: View, body: Body, ovals: np.ndarray) -> np.ndarray:
    """The side view of the liquid, stood upright on its axis in the picture."""
    along, up = surface_frame(view)
    side = np.minimum.accumulate(body.distance[:, ::-1], axis=1)[:, ::-1]
    side = side / np.hypot(*np.gradient(side)).clip(0.5, 2)
    rows = up / math.cos(view.down) + BELOW_PX
    distance = cv2.remap(side, np.abs(along), rows, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    distance = np.maximum(distance, -SKIRT_PX - up)
    for x, y, z, across, tall in ovals:
        lift = y * math.sin(view.down)
        level = np.hypot((along - x) / across, ((up - lift) / math.cos(view.down) - z) / tall)
        distance = np.minimum(distance, np.maximum((level - 1) * min(across, tall), lift - SKIRT_PX - up))
    return 0.5 - 0.5 * np.tanh(distance / (2 * SOFTNESS_PX))


def _company(random: np.random.Generator, size: float, body: Body, is_steep: bool) -> np.ndarray:
    """Other drops, satellites, and the fingers of a splash."""
    u, ovals = random.uniform, list[tuple[float, ...]]()
    radius, low, high = body.extent
    if u() < 0.22:
        for _ in range(random.integers(1, 7)):
            across = max(size * log_uniform(random, 0.02, 0.25), 1.3)
            height = across * u(0, 1) if u() < 0.3 else u(across, 1.6 * size)
            ovals.append((random.choice((-1, 1)) * (radius + across + u(0, size)), 0, height, across, across))
    if u() < 0.08:  # satellites in front of the drop and behind it
        for _ in range(random.integers(1, 5)):
            across, depth = size * log_uniform(random, 0.05, 0.25), random.choice((-1, 1)) * (radius + size * 0.3)
            ovals.append((u(-1.2, 1.2) * radius, depth * (not u() < 0.3), u(low, high + 1) + across, across, across))
    if u() < 0.12:
        across = size * u(0.1, 0.55)
        tall = across * u(0.75, 1.15)
        if u() < 0.5:
            ovals.append((u(-0.3, 0.3) * size, 0, high + tall * u(0.6, 1.6), across, tall))
        else:
            ovals.append((random.choice((-1, 1)) * (radius + across * u(1, 2)), 0, tall * u(0, 2), across, tall))
    if radius > 0.8 * size and not low and u() < (0.4 if is_steep else 0.14):
        for turn in random.uniform(0, 2 * math.pi, 14):
            across, reach = size * u(0.03, 0.11), radius * u(0.85, 1.15)
            depth = reach * math.sin(turn) * (1 if is_steep else 0.3)
            ovals.append((reach * math.cos(turn), depth, across * u(0.5, 2), across, across))
    return np.array(ovals, float).reshape(-1, 5)


def random_shot(seed: int) -> Shot:
    random = np.random.default_rng(seed)
    u, flat = random.uniform, seed % 3 == 0
    height, width = ROOMY if seed % 16 == 0 else FLAT if flat else UPRIGHT
    size = u(55, 100) if u() < 0.72 else log_uniform(random, 14, 55) if u() < 0.75 else u(100, 150)
    body = random_body(random, size, flat or (size < 50 and u() < 0.2))
    if u() < 0.04:
        body = Body(np.full_like(body.distance, 50))
    radius, low, high = body.extent
    down = math.radians(random.choice((u(0.05, 0.4), u(0.3, 4), u(3, 17), u(35, 89)), p=(0.33, 0.3, 0.31, 0.06)))
    ovals = _company(random, size, body, down > STEEP)
    roll = random.normal(0, 0.015) if u() < 0.85 else random.normal(0, 0.05 if flat else 0.22)
    slack = max(width / 2 - radius, 10) + 0.5 * size * (u() < 0.15)
    spare = height - (high - low)
    y = height + low - (spare * u(0.15, 0.8) if spare > 25 and u() < 0.85 else u(-10, 45))
    if low > 3 and u() < 0.2:
        y = low + size * u(0.1, 0.9)  # entering from above
    view = View(width, height, width / 2 + u(-1, 1) * slack, height / 2 if down > STEEP else y, roll, down, 0.0, 0)
    rig = random_rig(random, size, view)
    picture = film(rig, body, ovals, seed)
    silhouette = cv2.GaussianBlur(picture[..., -1], (0, 0), 0.8)
    profile = silhouette if down > STEEP else _profile(view, body, ovals)
    lights = (128 * np.sqrt(picture[..., :-1].clip(0)) + 0.5).clip(0, 255).astype(np.uint8)
    labels = (255 * np.dstack((silhouette, profile)) + 0.5).astype(np.uint8)
    needle = (body.needle_px, body.needle_tip_px * math.cos(down)) if down < STEEP else (0.0, 0.0)
    return Shot(lights, labels, rig.view, size, needle)
