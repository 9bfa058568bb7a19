"""Is the tape worth it: the performance factors and the entropy number."""

import numpy as np

from evapsim.arrays import Array, Record


def factors(htc_ratio: Array, friction_ratio: Array, entropy_ratio: Array) -> Record:
    return {
        "pf1": htc_ratio,
        "pf2": friction_ratio,
        "pf3": htc_ratio / friction_ratio,
        "pf3_cube_root": htc_ratio / np.cbrt(friction_ratio),
        "ns": entropy_ratio,
    }


def local_factors(profile: Record) -> Record:
    """Against a plain tube at the same pressure, quality, mass flux and heat flux."""
    with np.errstate(all="ignore"):
        return factors(
            *(profile[name] / profile[f"plain_{name}"] for name in ("htc", "friction_gradient", "entropy_generation"))
        )


def gains(tube: Record, plain: Record, heats: bool) -> Record:
    """Of two whole marches under the same conditions. `heats` adds the gains of a heat pump."""
    ratios = (tube[name] / plain[name] for name in ("mean_htc", "friction_pressure_drop", "total_entropy_generation"))
    found = {f"overall_{name}": values for name, values in factors(*ratios).items()}
    if "length" in tube:
        found |= {f"{name}_saved": plain[name] - tube[name] for name in ("length", "charge")}
    if "entropy_per_duty" in tube:
        found["suction_temperature_gain"] = (
            tube["outlet_saturation_temperature"] - plain["outlet_saturation_temperature"]
        )
        if "length" not in tube:
            # The trace of duty makes the gain of an unheated tube zero.
            found["duty_gain"] = (tube["duty"] - plain["duty"]) / (plain["duty"] + 1e-9)
    if "cop" in tube:
        found["cop_gain"] = tube["cop"] / plain["cop"] - 1
    if heats:
        found["heating_cop_gain"] = tube["heating_cop"] / plain["heating_cop"] - 1
        if "duty_gain" in found:
            found["condenser_duty_gain"] = tube["condenser_duty"] / plain["condenser_duty"] - 1
    return found
