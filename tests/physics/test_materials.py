import pytest

from physics.impact.numbers import reynolds, weber
from physics.materials import PropertyError, liquid

WATER = liquid("water", 297.45)


def test_water_matches_the_steam_tables():
    measured = WATER.density, WATER.viscosity, WATER.conductivity, WATER.heat_capacity, WATER.surface_tension
    assert measured == pytest.approx((997.22, 9.044e-4, 0.6054, 4181.6, 0.0721), rel=1e-3)
    assert WATER.prandtl == pytest.approx(6.247, rel=1e-3)


@pytest.mark.parametrize(("speed", "we", "re"), [(0.352, 5.75, 1304), (1.272, 75.1, 4713), (1.609, 120.2, 5961)])
def test_impact_numbers(speed, we, re):
    assert weber(WATER, 3.36e-3, speed) == pytest.approx(we, rel=5e-3)
    assert reynolds(WATER, 3.36e-3, speed) == pytest.approx(re, rel=5e-3)


def test_ethanol_matches_handbook_values():
    ethanol = liquid("ethanol", 293.15)
    assert (ethanol.density, ethanol.viscosity, ethanol.surface_tension) == pytest.approx(
        (789, 1.2e-3, 0.0223), rel=0.02
    )


@pytest.mark.parametrize(("name", "kelvin", "words"), [("water", 423.15, "not liquid at 150"), ("tea", 300, "ethanol")])
def test_impossible_liquids_are_refused(name, kelvin, words):
    with pytest.raises(PropertyError, match=words):
        liquid(name, kelvin)
