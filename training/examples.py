"""Batches of pictures with their labels, as the network takes them."""

import cv2
import numpy as np

from processing.outlines import network
from training.darkroom import develop
from training.studio import STEEP, Shot, surface_frame

_LEAST_CONTRAST = 4  # grey levels
_MOST_HIDDEN = 0.35  # of the outline; a black drop on a black plate has no edge under it


def batch(shots: list[Shot], count: int, random: np.random.Generator) -> list[np.ndarray]:
    """Features, labels and weights of `count` pictures, made from `shots` of one size."""
    examples: list[tuple[np.ndarray, ...]] = []
    while len(examples) < count:
        shot = shots[random.integers(len(shots))]
        picture, labels = develop(shot, random)
        if _is_visible(picture, labels[network.SILHOUETTE]):
            examples.append(_example(shot, picture, labels, random))
    return [np.array(part, np.float32) for part in zip(*examples, strict=True)]


def _is_visible(picture: np.ndarray, silhouette: np.ndarray) -> bool:
    """A label on blank picture would teach the network to invent outlines."""
    span = cv2.morphologyEx(cv2.blur(picture, (3, 3)), cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8))
    on_outline = span[np.abs(silhouette - 0.5) < 0.3]
    return int(np.count_nonzero(on_outline < _LEAST_CONTRAST)) <= _MOST_HIDDEN * len(on_outline)


def _example(
    shot: Shot, picture: np.ndarray, labels: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Features, labels, and how much each label counts."""
    height, width = picture.shape
    # What it is told is a little off, as it will be in use.
    along, up = surface_frame(shot.view)
    up = up + random.normal(0, 0.3 if random.uniform() < 0.8 else 1) * (1 + random.normal(0, 0.01) * along)
    knows_surface = shot.view.down < STEEP and random.uniform() < 0.4
    knows_angle = shot.view.down < STEEP and random.uniform() < (0.8 if knows_surface else 0.55)
    look_down = max(0.0, shot.view.down + random.normal(0, 0.007)) if knows_angle else None
    labels = np.concatenate((labels, up[np.newaxis]), dtype=np.float32)
    if random.uniform() < 0.5:
        picture, labels = picture[:, ::-1], labels[..., ::-1]
    top, left = random.integers(0, 4, 2)
    bottom, right = (side - random.integers(0, network.STRIDE) * (random.uniform() < 0.4) for side in (height, width))
    picture, labels = picture[top:bottom, left:right], np.ascontiguousarray(labels[:, top:bottom, left:right])
    labels, up = labels[:-1], labels[-1]
    white = max(float(np.percentile(picture[::2, ::2], 99.5)), 20) * random.uniform(0.95, 1.25)
    edges = 4 * labels * (1 - labels)
    near = [cv2.blur(edge, (5, 5)) for edge in edges[:4]]
    feet = cv2.blur(edges[1] * edges[3], (11, 11))
    feet = (30 * feet * cv2.blur(np.abs(np.gradient(labels[1], axis=1)), (11, 11)) * 30).clip(0, 1)
    beside = (3 * cv2.blur(labels[1], (31, 31))).clip(0, 1)
    weights = np.array(
        (
            0.5 + 2 * near[0],
            1 + 8 * near[1] + 25 * feet,
            0.5 + near[2],
            (0.02 + beside * (0.4 + 5 * near[3]) + 15 * feet) * (not knows_surface),
            0.1 * labels[0] + 0.001,
        )
    )
    beyond = (0, 0), (0, height - len(picture)), (0, width - picture.shape[1])
    features = network.features(
        (picture / white).astype(np.float32), up if knows_surface else None, look_down, height, width
    )
    return features, np.pad(labels, beyond), np.pad(weights, beyond)
