"""The name and unit of each column and summary value, and how a value is written for people."""

import math
import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Quantity:
    label: str
    unit: str = ""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


QUANTITIES = {
    "frame": Quantity("Frame"),
    "camera_frame": Quantity("Camera's frame"),
    "time_ms": Quantity("Time", "ms"),
    "tau": Quantity("τ = t V0 / D0"),
    "state": Quantity("State"),
    "contact_diameter_px": Quantity("Contact diameter", "px"),
    "contact_diameter_mm": Quantity("Contact diameter", "mm"),
    "width_px": Quantity("Width", "px"),
    "width_mm": Quantity("Width", "mm"),
    "height_px": Quantity("Height", "px"),
    "height_mm": Quantity("Height", "mm"),
    "d_star": Quantity("D*"),
    "w_star": Quantity("W*"),
    "h_star": Quantity("H*"),
    **{
        f"{point}_{axis}_px": Quantity(f"{point.title()} {axis}", "px")
        for point in ("left", "right", "apex")
        for axis in "xy"
    },
    "angle_left_deg": Quantity("Left angle", "°"),
    "angle_right_deg": Quantity("Right angle", "°"),
    "volume_mm3": Quantity("Volume", "mm³"),
    "heat_flux_w_m2": Quantity("Heat flux", "W/m²"),
    "mean_heat_flux_w_m2": Quantity("Mean heat flux", "W/m²"),
    "heat_j": Quantity("Absorbed heat", "J"),
    "effectiveness": Quantity("Cooling effectiveness"),
    "source": Quantity("Source"),
    "flags": Quantity("Flags"),
    "checked": Quantity("Checked"),
    "outcome": Quantity("Outcome"),
    "fps": Quantity("Frame rate", "1/s"),
    "px_per_mm": Quantity("Scale", "px/mm"),
    "look_down_deg": Quantity("Camera looks down", "°"),
    "impact_frame": Quantity("Frame of time 0"),
    "d0_px": Quantity("D0", "px"),
    "d0_mm": Quantity("D0", "mm"),
    "v0_m_s": Quantity("V0", "m/s"),
    "weber": Quantity("Weber number"),
    "reynolds": Quantity("Reynolds number"),
    "d_star_max": Quantity("Maximum spread D*"),
    "t_max_ms": Quantity("Time of maximum", "ms"),
    "w_star_max": Quantity("Greatest width W*"),
    "d_star_recoil": Quantity("D* at recoil"),
    "t_recoil_ms": Quantity("Time of recoil", "ms"),
    "h_star_min": Quantity("Least height H*"),
    "h_star_recoil": Quantity("H* at recoil"),
    "d_star_rest": Quantity("D* at rest"),
    "t_rest_ms": Quantity("Time of rest", "ms"),
    "contact_time_ms": Quantity("Contact time", "ms"),
    "restitution": Quantity("Restitution"),
    "contact_temp_c": Quantity("Contact temperature", "°C"),
    "heat_at_max_j": Quantity("Heat at maximum", "J"),
    "effectiveness_at_max": Quantity("Effectiveness at maximum"),
    "heat_at_recoil_j": Quantity("Heat at recoil", "J"),
    "effectiveness_at_recoil": Quantity("Effectiveness at recoil"),
    "contact_line_speed_m_s": Quantity("Contact-line speed", "m/s"),
    "ohnesorge": Quantity("Ohnesorge number"),
    "bond": Quantity("Bond number"),
    "splash_number": Quantity("Splash number K"),
    "advancing_deg": Quantity("Advancing angle", "°"),
    "receding_deg": Quantity("Receding angle", "°"),
    "recoil_rate_per_s": Quantity("Recoil rate", "1/s"),
    "settling_frequency_hz": Quantity("Settling frequency", "Hz"),
    "settling_decay_ms": Quantity("Settling decay time", "ms"),
    "surface_temp_c": Quantity("Surface, from sensors", "°C"),
    "thermal_mean_temp_c": Quantity("Drop, thermal camera", "°C"),
    "thermal_heat_j": Quantity("Heat, thermal camera", "J"),
    "thermal_model_heat_j": Quantity("Heat then, model", "J"),
    # The other studies, and the inputs of their models.
    "radius_mm": Quantity("Radius", "mm"),
    "diameter_um": Quantity("Diameter", "µm"),
    "speed": Quantity("Speed", "m/s"),
    "gas_temp": Quantity("Gas", "°C"),
    "pressure_bar": Quantity("Pressure", "bar"),
    "subcooling": Quantity("Subcooling", "K"),
    "angle_deg": Quantity("Contact angle", "°"),
    "r_max_mm": Quantity("r max", "mm"),
    "film_width_mm": Quantity("Film stripe", "mm"),
    "air_temp": Quantity("Air", "°C"),
    "humidity": Quantity("Humidity", "%"),
    "diameter_mm": Quantity("Diameter", "mm"),
    "hours": Quantity("Duration", "h"),
    "time_s": Quantity("Time", "s"),
    "time_min": Quantity("Time", "min"),
    "radius_px": Quantity("Radius", "px"),
    "diameter_px": Quantity("Diameter", "px"),
    "d2_px2": Quantity("D²", "px²"),
    "d2_mm2": Quantity("D²", "mm²"),
    "first_radius_mm": Quantity("First radius", "mm"),
    "last_radius_mm": Quantity("Last radius", "mm"),
    "first_height_mm": Quantity("First height", "mm"),
    "regime": Quantity("Regime"),
    "film_um": Quantity("Film thickness", "µm"),
    "film_conduction_um": Quantity("Film, conduction alone", "µm"),
    "lifetime_s": Quantity("Model's lifetime", "s"),
    "time_in_range_s": Quantity("Time until a sphere", "s"),
    "base_radius_mm": Quantity("Base radius", "mm"),
    "model_height_mm": Quantity("Model's height", "mm"),
    "model_volume_mm3": Quantity("Model's volume", "mm³"),
    "wall_flux_w_m2": Quantity("Flux from the wall", "W/m²"),
    "drop_flux_w_m2": Quantity("Flux into the drop", "W/m²"),
    "wall_coefficient_w_m2k": Quantity("Coefficient at the wall", "W/m²K"),
    "drop_coefficient_w_m2k": Quantity("Coefficient at the drop", "W/m²K"),
    "above_wall_um": Quantity("Above the wall", "µm"),
    "constant_mm2_s": Quantity("Evaporation constant", "mm²/s"),
    "heat_up_ms": Quantity("End of heat-up", "ms"),
    "fitted_lifetime_ms": Quantity("Lifetime, from the fit", "ms"),
    "lifetime_ms": Quantity("Model's lifetime", "ms"),
    "lifetime_steady_ms": Quantity("Lifetime, steady form", "ms"),
    "model_heat_up_ms": Quantity("Model's heat-up", "ms"),
    "model_constant_mm2_s": Quantity("Model's constant", "mm²/s"),
    "wet_bulb_c": Quantity("Wet-bulb temperature", "°C"),
    "eta": Quantity("η"),
    "drops": Quantity("Drops"),
    "coverage": Quantity("Coverage"),
    "largest_radius_px": Quantity("Largest radius", "px"),
    "largest_radius_mm": Quantity("Largest radius", "mm"),
    "seen_flux_w_m2": Quantity("Flux of the drops seen", "W/m²"),
    "unseen_flux_w_m2": Quantity("Model's flux of smaller drops", "W/m²"),
    "flux_w_m2": Quantity("Model's heat flux", "W/m²"),
    "r_min_nm": Quantity("r min", "nm"),
    "r_e_um": Quantity("Coalescence radius", "µm"),
    "stripe_drop_flux_w_m2": Quantity("Flux of drop stripes", "W/m²"),
    "stripe_film_flux_w_m2": Quantity("Flux of film stripes", "W/m²"),
    "best_r_max_mm": Quantity("Best r max", "mm"),
    "gain": Quantity("Gain over plain"),
    "frost_surface_c": Quantity("Frost's surface", "°C"),
    "frost_density_kg_m3": Quantity("Frost's density", "kg/m³"),
    "convective_share": Quantity("Convective share"),
    "radiative_share": Quantity("Radiative share"),
    "latent_share": Quantity("Latent share"),
    "liquid": Quantity("Liquid"),
    "drop_temp": Quantity("Drop", "°C"),
    "wall_temp": Quantity("Wall", "°C"),
    "vapour_count": Quantity("Vapour count f"),
    "nusselt": Quantity("Nusselt form"),
    "sites_per_m2": Quantity("Sites", "1/m²"),
    "coating_um": Quantity("Coating", "µm"),
    "coating_conductivity": Quantity("Coating k", "W/m K"),
    "marangoni": Quantity("Marangoni term"),
    "emissivity": Quantity("Emissivity"),
    **{
        f"{last}thickness{place}_{unit}": Quantity(
            f"{'Last thickness' if last else 'Thickness'}{place.replace('_', ', ')}", unit
        )
        for last in ("", "last_")
        for place in ("", "_top", "_sides", "_bottom")
        for unit in ("px", "mm")
    },
}
_UNITS = {"mm": "mm", "px": "px", "c": "°C", "temp": "°C"}  # by the end of a name


def quantity(key: str) -> Quantity:
    if key.endswith("_u"):
        base = QUANTITIES[key.removesuffix("_u")]
        return Quantity(f"± {base.label}", base.unit)
    return QUANTITIES[key]


def unit_of(key: str) -> str:
    """Also for an uncertainty or a statistic of a quantity; nothing for other columns."""
    base = re.sub(r"_(u|mean|sd|se|ci)$", "", key)
    return QUANTITIES[base].unit if base in QUANTITIES else _UNITS.get(base.rpartition("_")[2], "")


def written(number: float, u: float | None = None) -> str:
    """The number to the second digit of its uncertainty.

    >>> written(3.14159, 0.0123), written(5405.3, 120.0), written(48.0)
    ('3.142 ± 0.012', '5410 ± 120', '48')
    """
    if not u or not math.isfinite(u) or u < 1e-12 * abs(number):
        return f"{number:.6g}"
    places = 1 - math.floor(math.log10(u))
    return " ± ".join(f"{round(part, places):.{max(places, 0)}f}" for part in (number, u))
