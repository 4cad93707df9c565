"""A small network that says which part of a picture is what. `training` in the checkout makes its weights."""

import threading
from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from processing import tuning
from processing.fitting import quantile

WEIGHTS = Path(__file__).with_name("network.onnx")
# What it gives for each pixel, as log-odds. The profile is the side view of the liquid, stood on its axis: the same
# as the silhouette if the camera is level. Where the drop stands, the profile goes on a little below the surface.
SILHOUETTE, PROFILE, NEEDLE, BELOW_SURFACE, FROM_ABOVE = range(5)
FEATURES = 7
STRIDE = 32  # it takes pictures whose sides are multiples of this
_LOADING = threading.Lock()


def features(
    picture: np.ndarray, up: np.ndarray | None, look_down: float | None, height: int, width: int
) -> np.ndarray:
    """(FEATURES, height, width) for the arguments of `label`. What is not known, or beyond the picture, is 0."""
    detail = picture - cv2.blur(picture, (9, 9))
    # Faint edges are raised to the strength of clear ones, and dark parts spread out.
    detail /= np.sqrt(cv2.blur(detail * detail, (21, 21)) + tuning.DETAIL_FLOOR)
    layers = np.zeros((FEATURES, height, width), np.float32)
    inside = layers[:, : picture.shape[0], : picture.shape[1]]
    inside[0], inside[2], inside[3] = 3 * picture - tuning.GREY_SHIFT, detail, 1
    inside[1] = np.log(picture.clip(0) + tuning.LOG_FLOOR) + tuning.LOG_SHIFT
    if up is not None:
        inside[4] = 2 * up / (np.abs(up) + 3)
    if look_down is not None:
        inside[5], inside[6] = 1, 8 * look_down
    return layers


def white_of(part: np.ndarray, whole: np.ndarray) -> float:
    """The grey by which a part of a picture is divided for `label`. A dark part is not raised without bound."""
    return tuning.HEADROOM * max(quantile(part[::2, ::2], tuning.WHITE), float(whole[::4, ::4].max()) / 12, tuning.TINY)


def label(picture: np.ndarray, up: np.ndarray | None = None, look_down: float | None = None) -> np.ndarray:
    """(5, height, width) log-odds for a float32 picture in which white is about 1.

    Outlines are surer if it is told how far `up` from the surface each pixel lies, and the camera's angle in radians.
    BELOW_SURFACE then means nothing.
    """
    height, width = picture.shape
    with _LOADING:
        session = _session()
    layers = features(picture, up, look_down, -(-height // STRIDE) * STRIDE, -(-width // STRIDE) * STRIDE)
    return session.run(None, {"features": layers[np.newaxis]})[0][0, :, :height, :width]


def vagueness(slope: np.ndarray) -> np.ndarray:
    """How far off an edge may be, in grains: where it is unsure, the log-odds fall more gently than its labels do."""
    softness = (tuning.LABEL_SLOPE / (slope + tuning.NETWORK_U**2) - 1).clip(0)
    return np.sqrt(tuning.NETWORK_U**2 + tuning.SOFT_U**2 * softness)


@cache
def _session() -> Any:
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 3  # one thread gives the same sums on every run
    return onnxruntime.InferenceSession(WEIGHTS.read_bytes(), options, providers=["CPUExecutionProvider"])
