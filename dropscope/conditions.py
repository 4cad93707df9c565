"""The liquid and the wall that the settings name, with the uncertainty of their temperatures."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from dropscope.settings import Settings
from dropscope.uncertainty import Measured, Missing, measured, nominal, through
from physics.constants import ZERO_CELSIUS
from physics.impact.heat import HeatedImpact
from physics.materials import WALLS, Liquid, liquid

ROOM_TEMP_C = 20.0
_ROOM_TEMP_U = 3.0


@dataclass(frozen=True)
class Conditions:
    """Temperatures are in kelvin."""

    settings: Settings

    @cached_property
    def drop_temperature(self) -> Measured:
        if self.settings.drop_temp is None:
            return measured(ROOM_TEMP_C + ZERO_CELSIUS, _ROOM_TEMP_U, "drop temperature")
        return measured(self.settings.drop_temp + ZERO_CELSIUS, self.settings.temp_u, "drop temperature")

    @cached_property
    def wall_temperature(self) -> Measured:
        """Missing unless both temperatures are given, as heat from an assumed one would be a guess."""
        if self.settings.wall_temp is None or self.settings.drop_temp is None:
            return Missing(f"no {'wall' if self.settings.wall_temp is None else 'drop'} temperature was given")
        return measured(self.settings.wall_temp + ZERO_CELSIUS, self.settings.temp_u, "wall temperature")

    def liquid_at(self, temperature: float) -> Liquid:
        boiling = liquid(self.settings.liquid, nominal(self.drop_temperature)).boiling_point
        # A step for a slope may pass the boiling point.
        return liquid(self.settings.liquid, min(temperature, boiling - 1e-6))

    def heated(self, drop_temperature: float, wall_temperature: float) -> HeatedImpact:
        wall = WALLS[self.settings.wall]
        return HeatedImpact(self.liquid_at(drop_temperature), wall, drop_temperature, wall_temperature)

    def of_liquid(self, function: Callable[..., float], *numbers: Measured) -> Measured:
        """`function(liquid, *numbers)`."""
        return through(lambda drop, *rest: function(self.liquid_at(drop), *rest), self.drop_temperature, *numbers)

    def of_heat(self, function: Callable[..., float], *numbers: Measured) -> Measured:
        """`function(heated_impact, *numbers)`."""
        temperatures = self.drop_temperature, self.wall_temperature
        return through(lambda drop, wall, *rest: function(self.heated(drop, wall), *rest), *temperatures, *numbers)
