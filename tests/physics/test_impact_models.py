import math

import numpy as np
import pytest

from physics.impact import laws, numbers, spreading, wall
from physics.materials import WALLS, liquid

WATER, D0, ANGLE, COPPER = liquid("water", 297.45), 3.36e-3, math.radians(110), WALLS["copper"]
WE, RE = numbers.weber(WATER, D0, 1.272), numbers.reynolds(WATER, D0, 1.272)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (spreading.pasandideh_fard(WE, RE, ANGLE), 3.220),
        (spreading.strotos(WE, RE, ANGLE, 1, 1), 3.220),
        (spreading.ukiwe_kwok(WE, RE, ANGLE), 3.173),
        (spreading.roisman(WE, RE), 3.363),
        (spreading.laan(WE, RE), 3.055),
        (spreading.scheller_bousfield(WE, RE), 3.555),
        (spreading.clanet(WE), 2.650),
        (spreading.pasandideh_fard_effectiveness(WE, RE, WATER.prandtl, ANGLE), 0.1006),
        (numbers.ohnesorge(WATER, D0), math.sqrt(75.1) / 4713),
        (numbers.splash_number(120.2, 5961), 96.3),
        (laws.richard_contact_time(WATER, D0), 21.06e-3),
        (laws.bartolo_recoil_rate(WATER, D0, math.pi / 2), 106.9),
    ],
)
def test_check_values(value, expected):
    assert value == pytest.approx(expected, rel=0.002)


def test_a_damped_swing_is_recovered_from_noise_and_noise_alone_is_none():
    times, noise = np.arange(200) / 2000, np.random.default_rng(0).normal(0, 0.01, 200)
    fit = laws.fit_settling(times, 0.6 + 0.2 * np.exp(-times / 0.04) * np.cos(2 * np.pi * 55 * times + 1) + noise)
    assert (fit.frequency, fit.rate) == (
        pytest.approx(55, abs=3 * fit.frequency_u),
        pytest.approx(25, abs=3 * fit.rate_u),
    )
    assert fit.frequency_u < 0.3
    assert laws.fit_settling(times, noise) is None


@pytest.mark.parametrize("kind", ["step", "flux", "convection"])
def test_the_wall_solutions_agree_with_finite_differences(kind):
    depths, fall, steps = np.linspace(0, 8e-3, 201), np.zeros(201), 4000
    step_m, k = depths[1], COPPER.conductivity
    for _ in range(steps):
        flux = {"step": 0, "flux": 1e6, "convection": 3e5 * (50 - fall[0])}[kind]
        fall[0] = 3 if kind == "step" else fall[0]
        padded = np.concatenate(([fall[1] + 2 * step_m * flux / k], fall, [0]))
        fall += 0.2 * np.diff(padded, 2) * (np.arange(201) >= (kind == "step"))
    time = steps * 0.2 * step_m**2 / COPPER.diffusivity
    exact = {
        "step": wall.fall_after_step(COPPER, 3, depths, time),
        "flux": wall.fall_under_flux(COPPER, 1e6, depths, time),
        "convection": wall.fall_under_convection(COPPER, 3e5, 50, depths, time),
    }[kind]
    assert fall == pytest.approx(exact, abs=0.002 * exact[0])
