"""Properties of air and of vapours. Water and air need only a quick import; other liquids load CoolProp."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from physics.constants import ATMOSPHERE
from physics.materials import COOLPROP_NAMES, PropertyError

GAS_CONSTANT = 8.314462  # J/(mol K)
AIR_MOLAR_MASS = 0.0289586  # kg/mol


@dataclass(frozen=True)
class Gas:
    density: float
    conductivity: float
    heat_capacity: float
    viscosity: float

    @property
    def diffusivity(self) -> float:
        return self.conductivity / (self.density * self.heat_capacity)

    @property
    def prandtl(self) -> float:
        return self.viscosity * self.heat_capacity / self.conductivity


def air(temperature: float, pressure: float = ATMOSPHERE) -> Gas:
    """Dry air as an ideal gas, after Lemmon's correlations.

    >>> round(air(300).prandtl, 2)
    0.71
    """
    from chemicals import k_air_lemmon, lemmon2000_air_d2A0_dtau2, mu_air_lemmon

    moles, tau = pressure / (GAS_CONSTANT * temperature), 132.6312 / temperature
    heat_capacity = (1 - tau**2 * lemmon2000_air_d2A0_dtau2(tau, 1.0)) * GAS_CONSTANT / AIR_MOLAR_MASS
    return Gas(
        moles * AIR_MOLAR_MASS, k_air_lemmon(temperature, moles), heat_capacity, mu_air_lemmon(temperature, moles)
    )


@lru_cache(maxsize=256)
def vapour(name: str, temperature: float, pressure: float = ATMOSPHERE) -> Gas:
    """The liquid's own vapour, above its boiling point at this pressure."""
    if name == "water":
        from chemicals import iapws95_properties, k_IAPWS, mu_IAPWS

        state = iapws95_properties(temperature, pressure)
        return Gas(state[0], k_IAPWS(temperature, state[0]), state[5], mu_IAPWS(temperature, state[0]))
    return Gas(*(tabled(name, key, "T", temperature, "P", pressure) for key in "DLCV"))


def latent_heat(name: str) -> float:
    """In J/kg, at one atmosphere."""
    if name == "water":
        return 2.2565e6
    return tabled(name, "H", "P", ATMOSPHERE, "Q", 1) - tabled(name, "H", "P", ATMOSPHERE, "Q", 0)


def tabled(name: str, key: str, *state: Any) -> float:
    """One of CoolProp's properties."""
    from CoolProp.CoolProp import PropsSI

    try:
        arguments = (*state, "Water" if name == "water" else COOLPROP_NAMES[name])
        return float(PropsSI(key, *arguments))
    except (ValueError, KeyError):
        raise PropertyError(
            f"There are no data for {name} in that state. Check the liquid, temperature and pressure."
        ) from None
