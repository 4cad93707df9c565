"""What a person should know before using the numbers of an impact."""

from dropscope.conditions import ROOM_TEMP_C
from dropscope.impact.event import Event
from dropscope.impact.models import free_fall
from dropscope.settings import OTHER
from dropscope.uncertainty import Value, deviation, is_known, nominal
from physics.constants import GRAVITY
from processing.scene import Optics
from processing.tracking import Doubt

_SURFACE_U_PX = 1.0  # a line known less well than this is worth a look
_UNEVEN_FALL = 0.1  # scatter about the path, over the step between frames
_DRAG_LEAVES = 0.88  # of the speed of free fall, for a millimetre drop from about half a metre
_GRAVITY_WITHIN = 0.25  # air drag takes less than this from a millimetre drop at a few m/s


def event_warnings(event: Event, values: dict[str, Value]) -> list[str]:
    series = event.series
    if not series.table.found.any():
        return ["No drop was found. Check that this is the right recording, region and frame range."]
    warnings = [*_of_scene(event), *_of_approach(event), *_of_conditions(event), *event.cooling.warnings()]
    if unreadable := int((series.doubts & Doubt.UNREADABLE.value > 0).sum()):
        warnings.append(f"{unreadable} of the frames cannot be read. They are flagged, and the rest are tracked.")
    if doubtful := [key for key, value in values.items() if value.doubtful_frames]:
        warnings.append(f"These values rest on flagged frames, so look at those frames: {', '.join(doubtful)}.")
    return warnings


def is_surface_doubtful(optics: Optics) -> bool:
    return optics.surface_source == "horizon" or optics.surface_u_px > _SURFACE_U_PX


def _of_scene(event: Event) -> list[str]:
    series, optics, warnings = event.series, event.series.optics, []
    if series.geometry.track.rivals:
        warnings.append("Several drops move in the picture and one of them was followed. Set a region (roi) to choose.")
    if not series.contacts:
        warnings.append(
            "No impact was found: the drop does not touch a surface in these frames. "
            "If it does, set the surface line or widen the region or the frame range."
        )
    elif is_surface_doubtful(optics):
        warnings.append(
            f"The surface line is uncertain by {optics.surface_u_px:.1f} px or more, as neither a reflection nor a "
            "sharp underside shows it. Check it, and set it if it is off."
        )
    return warnings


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
