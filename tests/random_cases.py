"""Seeded random cases, sensible and not, and the check that every outcome must pass."""

import math
import random
import re

import numpy as np
from shipped import ACHP_MAP

import evapsim
from evapsim.correlations.registry import models

# With the saturation temperatures drawn for each, in °C; the ends lie outside some fluids' limits.
FLUIDS = {
    "R134a": (-60, 102),
    "R12": (-40, 80),
    "R113": (0, 150),
    "R717": (-80, 60),
    "R744": (-60, 32),
    "R290": (-50, 90),
    "R245fa": (10, 150),
    "Water": (5, 330),
    "R407C": (-40, 70),
    "R454B": (-40, 60),
}
MAY_BE_NAN = {"dryout_position", "failure_position"}
# The warnings that explain a NaN, and the variables that each explains.
FLAGS = {
    "There is no COP": "cop|compressor|condenser|over_best",
    "has no solution, and is left blank": "_band",
    "has no solution for": "_at_equal_|over_best|compared_",
}
POSITIVE = ("pressure", "temperature", "wall_temperature", "htc", "friction_gradient", "charge", "mean_htc")


def random_case(seed, banks=True):
    draw = random.Random(seed)

    def spread(low, high):
        return math.exp(draw.uniform(math.log(low), math.log(high)))

    def name(kind):
        return draw.choice(models(kind)).name

    fluid = draw.choice(list(FLUIDS))
    boiling_point = 273.15 + draw.uniform(*FLUIDS[fluid])
    diameter, length = spread(2e-3, 4e-2), spread(0.1, 40)
    state = draw.choice(
        [{"quality": draw.random()}, {"quality": draw.uniform(0, 0.3)}, {"quality": draw.choice([0, 1])}]
        + [{"subcooling": draw.choice([0, spread(0.01, 40)])}] * 2
        + [{"temperature": boiling_point + draw.uniform(-20, 10)}]
    )
    source = boiling_point + draw.choice([-1, *[1] * 19]) * spread(0.5, 80)
    heatings = [
        {"heat_flux": draw.choice([0, *[spread(100, 3e5)] * 9])},
        {"heat_flux": spread(1e3, 3e4)},
        {
            "heat_flux": {
                "z": [0, *sorted([draw.uniform(0, length)] * 2), length],
                "value": [draw.choice([0, spread(1e3, 5e4)]) for _ in range(4)],
            }
        },
        {"duty": spread(10, 2e4)},
        {"wall_temperature": source},
        {"wall_temperature": source},
        {"stream": _stream(draw, spread, source, diameter)},
        {"stream": _stream(draw, spread, source, diameter)},
    ]
    heating = draw.choice(heatings + [{"finned_bank": _bank(draw, spread, source, diameter)}] * banks)
    if "finned_bank" in heating:
        length = min(length, 4)
    case = {
        "fluid": fluid,
        "tube": {
            "inner_diameter": diameter,
            "length": length,
            "inclination": draw.choice([0, 0, draw.uniform(-1, 1) * math.pi / 2, math.pi / 2, -math.pi / 2]),
            "roughness": draw.choice([0, spread(1e-7, 1e-4)]),
            "wall_thickness": 1e-3,
            "wall_conductivity": spread(15, 400),
        },
        "inlet": {"saturation_temperature": boiling_point, "mass_flux": spread(10, 2000), **state},
        "heating": heating,
        "models": {"void_fraction": name("void_fraction"), "subcooled_boiling": draw.random() < 0.8},
        "solver": {"cells": draw.choice([1, 7, 20, 40])},
    }
    if draw.random() < 0.4:
        case["models"] |= {
            "plain_heat_transfer": name("plain_heat_transfer"),
            "plain_pressure_drop": name("plain_friction"),
        }
    if draw.random() < 0.1:
        case["models"] |= dict(
            zip(("dryout_start", "dryout_end"), sorted(draw.choice([1, draw.random()]) for _ in "ab"), strict=True)
        )
    if draw.random() < 0.8:
        case["tape"] = {"twist_ratio": spread(1.5, 50), "thickness": spread(1e-4, 1.2e-3)}
        case["models"] |= {
            "heat_transfer": name("tape_heat_transfer"),
            "pressure_drop": name("tape_friction"),
            "power_law_c": 4,
            "power_law_n": 0.4,
        }
        if draw.random() < 0.3:
            case["tape"] |= dict(zip(("start", "end"), sorted(draw.uniform(0, length) for _ in "ab"), strict=True))
    return case


def random_coil_case(seed):
    """A case of `random_case` with a coil, a microfin tube or both."""
    case, draw = random_case(seed, banks=False), random.Random(f"coil {seed}")
    tube, kinds = case["tube"], draw.choice(["coil", "coil", "microfin", "coil microfin"])
    if "microfin" in kinds:
        case["microfin"] = {
            "count": draw.randint(10, 90),
            "height": draw.uniform(5e-5, 4e-4),
            "apex_angle": draw.uniform(0, 1.2),
            "helix_angle": draw.choice([0, *[draw.uniform(0, 1)] * 5]),
        }
        case["models"]["microfin_heat_transfer"] = draw.choice(models("microfin_heat_transfer")).name
    if "coil" in kinds:
        # Most of the usual fluxes would choke a circuit this long.
        case["inlet"]["mass_flux"] = min(case["inlet"]["mass_flux"], 300)
        tube["length"] = min(tube["length"], 2)
        across = (tube["inner_diameter"] + 2e-3) * draw.uniform(1.4, 4)
        air = case["inlet"]["saturation_temperature"] + draw.uniform(-1, 40)
        humidities = [
            {"air_relative_humidity": draw.choice([0, 1, draw.random()])},
            {"air_wet_bulb": air - draw.uniform(-0.3, 8)},
            {"air_dew_point": air - draw.uniform(0, 25)},
        ]
        coil = {
            "rows": draw.choice([1, 2, 3, 8]),
            "tubes_per_row": (tubes := draw.randint(1, 12)),
            "circuits": draw.randint(1 + tubes // 4, tubes + 1),
            "arrangement": draw.choice(["against_air", "with_air"]),
            "transverse_pitch": across,
            "longitudinal_pitch": across * draw.uniform(0.6, 1.2),
            "fin_type": draw.choice(["plain", "wavy", "louvered"]),
            **{"wave_height": 1.3e-3, "wave_length": 11e-3, "louver_height": 1e-3, "louver_pitch": 2.4e-3},
            "fin_pitch": draw.uniform(1e-3, 1e-2),
            "fin_thickness": draw.uniform(8e-5, 4e-4),
            "fin_conductivity": draw.uniform(15, 390),
            "fouling": draw.choice([0, 1e-3]),
            "air_temperature": air,
            "face_velocity": 10 ** draw.uniform(-1, 0.8),
        }
        case["heating"] = {"coil": coil | draw.choice(humidities)}
    return case


def random_shell_case(seed):
    """A case of `random_case` in a shell, or in still air or a bath; one in four is stated at its outlet."""
    case, draw = random_case(seed, banks=False), random.Random(f"shell {seed}")

    def spread(low, high):
        return math.exp(draw.uniform(math.log(low), math.log(high)))

    tube, inlet = case["tube"], case["inlet"]
    outer, source = tube["inner_diameter"] + 2e-3, inlet["saturation_temperature"] + draw.uniform(-1, 25)
    inlet["mass_flux"] = min(inlet["mass_flux"], 300)
    if draw.random() < 0.3:
        outside = draw.choice([{"conductance": spread(0.5, 500)}, {"outer_htc": spread(3, 3000)}])
        case["heating"] = {"ambient": {"temperature": source, **outside}}
    else:
        tube["length"] = min(tube["length"], 4)
        case["heating"] = {"shell": _shell(draw, spread, source, outer, tube["length"])}
    if draw.random() < 0.25:
        case["outlet"] = {"saturation_temperature": inlet.pop("saturation_temperature"), "superheat": spread(0.5, 8)}
        del inlet["mass_flux"]
    return case


def random_outlet_case(seed):
    """A case of either kind above, with its pressure moved to the outlet and perhaps other conditions."""
    draw = random.Random(f"outlet {seed}")
    case = draw.choice([random_case, random_coil_case])(seed)
    suction = {"saturation_temperature": case["inlet"].pop("saturation_temperature")}
    state = draw.choice([{"superheat": draw.uniform(0, 10)}, {"quality": draw.random()}, {"circulation_ratio": 3}])
    duty = {"duty": 10 ** draw.uniform(1, 4)}
    case["outlet"] = draw.choice([suction, suction, suction | state, suction | state, state | duty, state])
    if len(case["outlet"]) == 2:
        del case["inlet"]["mass_flux"]
    if draw.random() < 0.5:
        case["compressor"] = {"condensing_temperature": suction["saturation_temperature"] + draw.uniform(-5, 50)}
    return case


def random_machine_case(seed):
    """A heated case of any kind with a compressor, mostly of a fixed size, and perhaps a loss at its outlet."""
    draw = random.Random(f"machine {seed}")
    case = draw.choice([random_case, random_coil_case, random_shell_case])(seed)
    inlet, outlet = case["inlet"], case.setdefault("outlet", {})
    suction = inlet.pop("saturation_temperature", None) or outlet["saturation_temperature"]
    outlet.clear()
    mass_flux = inlet.pop("mass_flux", 100)
    if case["heating"].keys() & {"heat_flux", "duty"}:
        case["heating"] = {"wall_temperature": suction + draw.uniform(2, 20)}
    compressor = {
        "condensing_temperature": suction + draw.uniform(5, 50),
        "service": draw.choice(["cooling", "heating"]),
    }
    # Of the order of what one tube gives.
    size = case["tube"]["inner_diameter"] ** 2 * 10 ** draw.uniform(0, 1.7)
    if draw.random() < 0.25:
        scaled = {key: [each * size / 2e-3 for each in ACHP_MAP[key]] for key in ("mass_flow", "power")}
        compressor["map"] = ACHP_MAP | scaled | draw.choice([{}, {"suction_range": [255, 288], "superheat": None}])
        case["fluid"] = draw.choice(["R410A", "R454B", case["fluid"]])
    elif draw.random() < 0.7:
        compressor |= {"displacement": size, "volumetric_efficiency": draw.uniform(0.5, 1)}
    else:
        outlet["saturation_temperature"] = suction
    states = [{"superheat": draw.uniform(0, 6)}] * 4 + [{"quality": draw.random()}, {"circulation_ratio": 3}]
    outlet |= draw.choice([*states, {}])
    if not outlet.keys() - {"saturation_temperature"}:
        inlet["mass_flux"] = mass_flux
    if draw.random() < 0.4:
        outlet["loss_coefficient"] = 10 ** draw.uniform(-1, 2.5)
    return case | {"compressor": compressor}


def _stream(draw, spread, temperature, diameter):
    fluid = draw.choice(["water", "ethylene_glycol", "air", "air"])
    outside = draw.choice([{"outer_htc": spread(20, 2e4)}, {"annulus_diameter": (diameter + 2e-3) * spread(0.98, 3)}])
    return {
        "fluid": fluid,
        **({"concentration": 0.4} if "glycol" in fluid else {}),
        "inlet_temperature": temperature,
        "mass_flow": spread(3e-3, 3),
        "arrangement": draw.choice(["counterflow", "parallel"]),
        **outside,
    }


def _shell(draw, spread, temperature, outer, length):
    tubes, pitch = round(spread(2, 600)), outer * spread(1.1, 1.7)
    fluid = draw.choice(["water", "ethylene_glycol"]) if 275 < temperature < 370 else "air"
    optional = {
        "layout": draw.choice(["30 deg", "45 deg", "90 deg"]),
        "baffle_cut": draw.uniform(0.05, 0.49),
        "end_spacing": length * spread(0.02, 0.55),
        "bundle_clearance": spread(2e-3, 0.03),
        "hole_clearance": draw.choice([0, spread(1e-4, 1e-3)]),
        "baffle_clearance": draw.choice([0, spread(5e-4, 5e-3)]),
        "sealing_strips": draw.randint(0, 6),
        "fouling": spread(1e-5, 1e-3),
    }
    geometry = {
        "diameter": 0.015 + outer + pitch * math.sqrt(tubes) * spread(1.05, 1.7),
        "tube_pitch": pitch,
        "baffles": 2 + round(length / outer * spread(0.01, 0.3)),
        **{key: value for key, value in optional.items() if draw.random() < 0.5},
    }
    return {
        "tubes": tubes,
        "passes": draw.choice([1, 2, 2, 3, 4, 7]),
        "fluid": fluid,
        **({"concentration": 0.4} if "glycol" in fluid else {}),
        "inlet_temperature": temperature,
        "mass_flow": tubes * spread(1e-3, 0.2),
        **draw.choice([geometry, geometry, {"outer_htc": spread(20, 2e4)}]),
    }


def _bank(draw, spread, temperature, diameter):
    height = diameter * spread(0.2, 0.8)
    across_fins = diameter + 2e-3 + 2 * height
    return {
        "rows": draw.choice([1, 2, 4]),
        "tubes_per_row": draw.randint(1, 20),
        "circuits": draw.choice(["parallel", "serpentine_with_gas", "serpentine_against_gas"]),
        "transverse_pitch": across_fins * spread(0.97, 2),
        "longitudinal_pitch": across_fins * spread(0.85, 2),
        "fin_type": draw.choice(["serrated", "solid"]),
        "fin_height": height,
        "fin_thickness": spread(2e-4, 1e-3),
        "fin_pitch": spread(2e-3, 1e-2),
        "fin_conductivity": spread(20, 390),
        "segment_height": 0.6 * height,
        "segment_width": 4e-3,
        "model": draw.choice(models("bank")).name,
        "gas_temperature": temperature,
        "face_velocity": spread(0.3, 10),
        **draw.choice([{}, {"ash_fouling": draw.choice(models("ash_fouling")).name}]),
    }


def check_outcome(case):
    """Run a case, and return "refused", the name of its failure, or "ok"."""
    try:
        result = evapsim.simulate(case)
    except evapsim.InputError as error:
        assert ":" in str(error), "a refusal names its field"
        return "refused"
    for tube in result["tube"].values:
        _check_tube(result.sel(tube=tube))
    if status := int(result["status"].max()):
        assert result.attrs["verdict"].startswith("Infeasible") == bool(result["status"].all())
        return result["status"].attrs["flag_meanings"].split()[status]
    for name, values in result.items():
        is_flagged = any(flag in result.attrs["warnings"] and re.search(names, name) for flag, names in FLAGS.items())
        assert name in MAY_BE_NAN or is_flagged or np.isfinite(values).all(), name
    return "ok"


def _check_tube(tube):
    reached = tube.isel(z=tube["regime"].values >= 0)
    for name in ("pressure", "enthalpy", "quality", "temperature"):
        assert np.isfinite(reached[name]).all(), name
    if tube["status"]:
        return
    assert reached.sizes["z"] == tube.sizes["z"]
    for name in POSITIVE:
        assert (tube[name] > 0).all(), name
    assert ((tube["void_fraction"] >= 0) & (tube["void_fraction"] <= 1)).all()
    assert (tube["entropy_generation"] >= 0).all()
    # Only a spent counterflow, at the refrigerant's own temperature, takes heat back; and a shell, which says so.
    backwards = (tube["heat_flux"] < 0) & ("heat_given_back" not in tube.attrs["finding_records"])
    assert not backwards.any() or (abs(tube["heating_temperature"] - tube["temperature"])[backwards] < 0.06).all()
    assert 0 <= tube["in_range_fraction"] <= 1
    if "condensate_flow" in tube:
        assert 0 <= tube["sensible_duty"] <= tube["duty"] * (1 + 1e-6) + 1e-6
        assert (tube["row_condensate_flow"] >= 0).all() and 0 <= tube["gas_outlet_relative_humidity"] <= 1
        assert (tube["row_gas_outlet_temperature"] <= tube["row_gas_inlet_temperature"] + 1e-3).all()
        assert tube["gas_pressure_drop"] > 0 or "Do not use the air's pressure drop" in tube.attrs["warnings"]
