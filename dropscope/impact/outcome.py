"""How the impact ends."""

import math
from dataclasses import dataclass

import numpy as np

from dropscope.impact.flight import fit_flight
from dropscope.impact.milestones import Milestones, Turn
from dropscope.impact.series import Series
from dropscope.uncertainty import Measured, Missing

_SPLASH_DROPLETS, _SPLASH_FRAMES = 2, 2  # one speck, or one noisy frame, is not a splash
_LEAST_PART = 0.03  # of the drop's side view; less is a jet's droplet or a trace
_BROAD_FOOT = 0.8  # of the drop's diameter: a line that has turned there does not pinch off
_LEAST_LIFT_IN_BLURS = 2.0


@dataclass(frozen=True)
class Outcome:
    name: str
    lift_off: Measured  # tick
    speed: Measured  # px a tick, away from the surface


def find_outcome(series: Series, milestones: Milestones, gravity: float | None, absent: Missing) -> Outcome:
    if not series.contacts:
        return Outcome("unknown", absent, absent)
    table, contact = series.table, series.contacts[0]
    end = series.contacts[1].start if len(series.contacts) > 1 else len(table)
    flight = np.flatnonzero(series.states[contact.stop : end] == "airborne") + contact.stop
    leaves = bool((table.gap[flight] > _LEAST_LIFT_IN_BLURS * series.optics.blur_px).any())
    stays = Missing("the drop does not leave the surface in the recording")
    lift_off, speed = _take_off(series, flight, gravity) if leaves else (stays, stays)

    peak = milestones.spread.row if isinstance(milestones.spread, Turn) else contact.stop - 1
    part = _LEAST_PART * math.pi / 4 * series.optics.drop_px**2
    thrown = table.satellites[contact.start : peak + 1] - table.satellites[max(contact.start - 1, 0)]
    # A narrow column that is still at its tallest may yet part or leave.
    heights = np.nan_to_num(table.height[peak : contact.stop], nan=np.inf)
    has_sunk = heights[-1] < heights.max() - series.optics.blur_px
    has_sunk |= table.contact_diameter[contact.stop - 1] > _BROAD_FOOT * series.optics.drop_px
    if (thrown >= _SPLASH_DROPLETS).sum() >= _SPLASH_FRAMES:
        name = "splash"
    elif leaves:
        name = "partial rebound" if table.shed_below[peak : contact.stop + 2].max() > part else "rebound"
    elif table.shed_aloft[peak : contact.stop].max() > part:
        name = "partial rebound"
    elif (isinstance(milestones.recoil, Turn) and has_sunk) or (
        isinstance(milestones.rest, Turn) and contact.start > 0
    ):
        name = "deposition"
    else:
        name = "unknown"
    return Outcome(name, lift_off, speed)


def _take_off(series: Series, rows: np.ndarray, gravity: float | None) -> tuple[Measured, Measured]:
    table, last = series.table, series.contacts[0].stop - 1
    before, after = series.ticks[last], series.ticks[rows[0]]
    whole = rows[np.isfinite(series.centre_up[rows]) & ~series.geometry.interpolated[rows]]
    flight = None
    if len(whole):
        flight = fit_flight(series.ticks[whole], series.centre_up[whole], np.median(table.edge_u[whole]), gravity)
    tick = (before + after) / 2
    if flight is None or flight.speed <= 0:
        unseen = Missing("the rising drop is whole in fewer than two frames")
        return series.reading(tick, (after - before) / math.sqrt(12), [last, rows[0]]), unseen
    speed, speed_u = flight.speed_at(tick)
    # While the gap is thinner than the blur, nobody can tell whether the drop still touches.
    u = math.hypot((after - before) / math.sqrt(12), 0.5 * series.optics.blur_px / max(speed, 1e-9))
    return series.reading(tick, u, [last, rows[0]]), series.reading(speed, speed_u, whole[flight.used])
