"""The uncertainty of each frame's lengths: from its own outline, from the scene and from the frames beside it."""

import numpy as np

from dropscope.studies.impact.series import Series

_PINCHING = 0.6  # of the drop's diameter: a narrower foot that shrinks may already have a film of air under it


def lengths_u(series: Series) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For the contact diameter, the width and the height, in px."""
    table, optics = series.table, series.optics
    edge_u = np.hypot(table.edge_u, optics.edge_bias_px)
    contact_u = np.hypot(table.contact_diameter_u, 2 * optics.edge_bias_px)
    ends_in_feet = table.touching & (table.width - table.contact_diameter < 1)
    width_u = np.hypot(np.where(ends_in_feet, np.fmax(contact_u, 2 * edge_u), 2 * edge_u), _roughness(table.width))
    height_u = np.sqrt(edge_u**2 + table.apex_u**2 + optics.surface_u_px**2 + _roughness(table.height) ** 2)

    later = np.pad(table.contact_diameter, (0, 2), constant_values=np.nan)
    loss = np.nan_to_num(table.contact_diameter - np.fmin(later[1:-1], later[2:])).clip(0)
    contact_u = np.hypot(contact_u, loss * (table.contact_diameter < _PINCHING * optics.drop_px))
    # A drop that clears the line by less than can be seen may touch it, over half the chord of that gap.
    unseen = np.nan_to_num(2 * optics.blur_px + 2 * optics.surface_u_px - table.gap).clip(0)
    in_flight_u = np.sqrt(optics.drop_px * unseen) + 0 * table.contact_diameter
    return np.where(table.touching, contact_u, in_flight_u), width_u, height_u


def _roughness(values: np.ndarray) -> np.ndarray:
    """How far a frame, or one beside it, lies from the median of five."""
    around = np.lib.stride_tricks.sliding_window_view(np.pad(values, 2, "edge"), 5)
    off = np.pad(np.nan_to_num(np.abs(values - np.median(around, axis=1))), 1)
    return np.maximum(off[1:-1], np.maximum(off[:-2], off[2:]) / 2)
