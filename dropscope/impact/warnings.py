"""What a person should know before using the numbers of an impact."""

import numpy as np

from dropscope.conditions import ROOM_TEMP_C
from dropscope.impact.event import Event
from dropscope.impact.models import free_fall
from dropscope.impact.series import Series
from dropscope.settings import OTHER
from dropscope.uncertainty import Value, deviation, is_known, nominal
from physics.constants import GRAVITY
from processing.fitting import runs
from processing.optics import Optics
from processing.tracking import Doubt

_SURFACE_U_PX, _SURFACE_U_SHARE = 1.0, 0.008  # a line known less well, in px and drop diameters, is worth a look
_UNEVEN_FALL = 0.1  # scatter about the path, over the step between frames
_STALL, _LEAST_MOVE_PX = 0.12, 0.4  # a repeated picture moves by less than this share of the steps beside it
_DRAG_LEAVES = 0.88  # of the speed of free fall, for a millimetre drop from about half a metre
_GRAVITY_WITHIN = 0.25  # air drag takes less than this from a millimetre drop at a few m/s


def lacking_result(series: Series) -> str | None:
    if not series.table.found.any():
        return "No drop was found." if series.geometry.track.is_side_view else "This is no side view."
    return None if series.contacts else "No impact was found."


def event_warnings(event: Event, values: dict[str, Value]) -> list[str]:
    series = event.series
    if not series.table.found.any():
        if series.geometry.track.is_side_view:
            return ["No drop was found. Check that this is the right recording, region and frame range."]
        return [
            "This is no side view: the drop seems to be filmed from above, so nothing is measured. "
            "Film it from the side; or set the surface line, if it is a side view after all."
        ]
    warnings = [*_of_scene(event), *_of_approach(event), *_of_conditions(event), *event.cooling.warnings()]
    if unreadable := int((series.doubts & Doubt.UNREADABLE.value > 0).sum()):
        warnings.append(f"{unreadable} of the frames cannot be read. They are flagged, and the rest are tracked.")
    if doubtful := [key for key, value in values.items() if value.doubtful_frames]:
        warnings.append(f"These values rest on flagged frames, so look at those frames: {', '.join(doubtful)}.")
    return warnings


def is_surface_doubtful(optics: Optics) -> bool:
    is_vague = optics.surface_u_px > max(_SURFACE_U_PX, _SURFACE_U_SHARE * optics.drop_px)
    return optics.surface_source == "horizon" or is_vague or bool(optics.contradiction_px)


def _of_scene(event: Event) -> list[str]:
    series, optics, warnings = event.series, event.series.optics, []
    if rivals := series.geometry.track.rivals:
        warnings.append(
            f"There {'is another drop' if rivals == 1 else f'are {rivals} other drops'} in the picture. The results "
            "are for the one that falls or moves most, and drops.csv lists all. Set a region (roi) to choose another."
        )
    if repeats := _repeated_pictures(series):
        warnings.append(
            f"At least {repeats} frames repeat the picture before them, as in a slowed copy. Times and speeds are "
            "wrong unless the rate allows for that. Use the camera's own file."
        )
    if off := optics.contradiction_px:
        warnings.append(
            f"The picture shows the surface {abs(off):.1f} px {'above' if off > 0 else 'below'} the given line, "
            "which is used all the same. Check the line, or clear it to use the one found."
        )
    if not series.contacts:
        warnings.append(
            "No impact was found: the drop does not touch a surface in these frames. "
            "If it does, set the surface line or widen the region or the frame range."
        )
    elif is_surface_doubtful(optics) and optics.surface_source != "given":
        warnings.append(
            f"The surface line is uncertain by {optics.surface_u_px:.1f} px or more, as the picture does not show "
            "clearly where the drop stands. Check it, and set it if it is off."
        )
    return warnings


def _repeated_pictures(series: Series) -> int:
    """A drop cannot stop dead between two steps, time after time."""
    table = series.table
    moves = np.fmax.reduce(np.abs(np.diff([table.width, table.height, table.gap])), axis=0)
    stalls = [
        stall.stop - stall.start
        for stall in runs(moves < _LEAST_MOVE_PX)
        if stall.start > 0 and stall.stop < len(moves)
        if moves[stall].max() < _STALL * np.minimum(moves[stall.start - 1], moves[stall.stop])
    ]
    return sum(stalls) if len(stalls) >= 3 else 0


def _of_approach(event: Event) -> list[str]:
    warnings = [event.approach.warning] if event.approach.warning else []
    contacts, flight = event.series.contacts, event.approach.flight
    if contacts and contacts[0].start == 0:
        warnings.append(
            "The recording starts after the impact, so the first maximum seen may not be the true first."
            + ("" if is_known(event.start) else " For times, set the frame of time 0 (impact_frame).")
        )
    if event.d0_source == "volume":
        warnings.append("D0 comes from the drop's volume, as it is never whole in its fall. Type it (d0_mm) if known.")
    if event.settings.d0_mm is not None and event.d0_source != "typed":
        warnings.append("The typed D0 is not used, as there is no scale to turn it into pixels.")
    if flight and flight.scatter > max(1.0, _UNEVEN_FALL * abs(flight.speed)):
        warnings.append("The drop falls in uneven steps. Frames may be repeated or missing, which makes V0 wrong.")
    if flight and flight.seen_gravity and is_known(event.scale, event.rate):
        seen, u = (nominal(part * event.rate**2 / event.metre) for part in flight.seen_gravity)
        if abs(seen - GRAVITY) > _GRAVITY_WITHIN * GRAVITY + 4 * u:
            warnings.append(
                f"With this frame rate and scale the drop falls at {seen:.3g} m/s2, far from gravity's {GRAVITY}. "
                "Check both: a video's playback rate is not the camera's."
            )
    return warnings


def _of_conditions(event: Event) -> list[str]:
    settings, warnings = event.settings, []
    if settings.drop_temp is None and settings.liquid != OTHER and is_known(event.d0, event.v0):
        warnings.append(f"There is no drop temperature, so We and Re are for {settings.liquid} at {ROOM_TEMP_C:g} C.")
    logged, fall = event.conditions.logged_surface_c, free_fall(event)
    if is_known(fall, event.v0) and not _DRAG_LEAVES < nominal(event.v0 / fall) < 1.02 + 2 * deviation(event.v0 / fall):
        warnings.append(
            f"V0 is {nominal(event.v0):.3g} m/s, and free fall from the typed height gives {nominal(fall):.3g}. "
            "Check the rate, the scale and the height."
        )
    if settings.wall_temp is not None and is_known(logged):
        warnings.append(
            f"The typed wall temperature is used, not the sensors' {nominal(logged):.1f} C. Clear it to use theirs."
        )
    if (settings.drop_temp is None) != (settings.wall_temp is None and not is_known(logged)):
        warnings.append("Heat needs both the drop's and the wall's temperature. Give the other one too.")
    if len(event.series.contacts) > 1 and is_known(event.conditions.wall_temperature):
        warnings.append("The drop lands more than once. The heat model holds for the first contact only.")
    return warnings
