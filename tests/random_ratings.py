"""Seeded random evaporators stated at their outlet, and the check that every answer must pass."""

import math
import random

import numpy as np

import evapsim

# With the suction temperatures drawn for each, in °C.
FLUIDS = {
    "R134a": (-25, 12),
    "R410A": (-35, 12),
    "R290": (-35, 10),
    "R717": (-35, 5),
    "R744": (-40, 5),
    "R407C": (-20, 10),
    "R454B": (-25, 10),
}
TOTALS = {
    "saturation_temperature": "outlet_saturation_temperature",
    "superheat": "outlet_superheat",
    "quality": "outlet_quality",
    "duty": "duty",
    "heating_temperature": "heating_outlet_temperature",
}


def random_rating(seed):
    draw = random.Random(seed)

    def spread(low, high):
        return math.exp(draw.uniform(math.log(low), math.log(high)))

    fluid = draw.choice(list(FLUIDS))
    suction, difference = 273.15 + draw.uniform(*FLUIDS[fluid]), spread(4, 25)
    diameter, mass_flux = spread(5e-3, 2e-2), spread(60, 400) / (5 if fluid == "R717" else 1)
    length = diameter * spread(150, 1500)
    duty = math.pi * diameter * length * spread(300, 2000) * difference
    medium = suction + difference
    stream = {
        "fluid": "ethylene_glycol",
        "concentration": 0.55,
        "inlet_temperature": medium,
        "mass_flow": duty / (3200 * difference * spread(0.1, 1.2)),
        "arrangement": draw.choice(["counterflow", "counterflow", "parallel"]),
        "outer_htc": spread(1e3, 1e4),
    }
    bank = {
        "rows": draw.choice([1, 2, 4]),
        "tubes_per_row": 1,
        "circuits": draw.choice(["parallel", "serpentine_with_gas", "serpentine_against_gas"]),
        **dict.fromkeys(("transverse_pitch", "longitudinal_pitch"), 3 * diameter + 4e-3),
        **{"fin_type": "solid", "fin_height": 0.8 * diameter, "fin_thickness": 3e-4, "fin_pitch": 3e-3},
        **{"fin_conductivity": 205, "gas_temperature": medium, "face_velocity": spread(1, 5)},
    }
    heating = draw.choice(
        [{"stream": stream}] * 4
        + [{"finned_bank": bank}, {"wall_temperature": medium}, {"heat_flux": spread(3e3, 2e4)}]
    )
    state = draw.choice([{"superheat": difference * draw.uniform(0.05, 0.8)}] * 2 + [{"quality": draw.uniform(0.5, 1)}])
    heat = {"duty": duty}
    if "stream" in heating and draw.random() < 0.4:
        heat = {"heating_temperature": medium - difference * draw.uniform(0.05, 0.4)}
    at_suction, flow = {"saturation_temperature": suction}, {"mass_flux": mass_flux}
    choices = [({}, at_suction | state)] * 4 + [(flow, at_suction), (at_suction, state)]
    if "heat_flux" not in heating:
        choices += [({}, state | heat)] * 2 + [(flow, state), (flow, heat), ({}, at_suction | heat)]
    inlet, outlet = draw.choice(choices)
    feed = draw.choice([{"liquid_temperature": 273.15 + draw.uniform(15, 28)}, {"quality": draw.choice([0, 0.2])}])
    return {
        "fluid": fluid,
        "tube": {
            "inner_diameter": diameter,
            "length": length / (bank["rows"] if "finned_bank" in heating else 1),
            "wall_thickness": 7e-4,
            "wall_conductivity": 390,
        },
        **({"tape": {"twist_ratio": spread(3, 14), "thickness": 4e-4}} if draw.random() < 0.6 else {}),
        "inlet": inlet | feed,
        "outlet": outlet,
        "heating": heating,
        "solver": {"cells": 20},
    }


def from_its_inlet(case, tube):
    """The same case with the inlet that was found for one tube in place of its [outlet]."""
    inlet = {
        name: float(tube[total]) for name, total in (("pressure", "inlet_pressure"), ("enthalpy", "inlet_enthalpy"))
    }
    return {key: value for key, value in case.items() if key != "outlet"} | {
        "inlet": inlet | {"mass_flow": float(tube["mass_flow"])}
    }


def check_rating(case):
    """Rate a case, and return "refused", the name of its failure, or "ok" once a march from the inlet agrees."""
    try:
        result = evapsim.simulate(case)
    except evapsim.InputError as error:
        assert ":" in str(error), "a refusal names its field"
        return "refused"
    for name in result["tube"].values:
        tube = result.sel(tube=name)
        if tube["status"]:
            assert np.isnan(tube["duty"]), "an answer that was not reached is not shown"
            continue
        # A sweep of one design spares the band.
        restated = from_its_inlet(case, tube) | ({"tape": None} if name == "plain" else {})
        again = evapsim.sweep(restated, {"tube.roughness": [0]}).sel(tube=name).squeeze()
        # As in a gas, whose squared pressure falls evenly, an error grows as the pressure is lost.
        growth = max(float(tube["inlet_pressure"] / tube["outlet_pressure"]) ** 2, 1)
        for key, wanted in case["outlet"].items():
            tolerance = growth * (5e-4 * wanted if key in ("duty", "quality") else 0.02)
            assert abs(again[TOTALS[key]] - wanted) <= tolerance, (name, key, float(again[TOTALS[key]]), wanted)
    if status := int(result["status"].max()):
        assert result.attrs["verdict"].startswith("Infeasible") == bool(result["status"].all())
        return result["status"].attrs["flag_meanings"].split()[status]
    return "ok"
