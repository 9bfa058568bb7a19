"""The shipped cases, and quick variations of them."""

import json
from functools import cache
from pathlib import Path

import evapsim

ROOT = Path(__file__).parents[1]
CASES = ROOT / "cases"
# The published pair that the tests of ranges, parents and steps are about.
KANIZAWA = {"models__heat_transfer": "kanizawa", "models__pressure_drop": "kanizawa2012"}
# For commands whose physics is not the point: a short tube, and the same without its tape.
SHORT = ("--set", "tube.length=0.5", "--set", "solver.cells=4")
PLAIN = (*SHORT, "--set", "tape=")
# Jobs of users' own: a chiller, a freezer, a heat pump and a coil typed in US units.
MACHINES = ROOT / "tests" / "data" / "machines"
NAMES = sorted(path.stem for path in CASES.glob("*.toml"))
# A 3-ton R410A compressor, from the manual of Bell's ACHP program.
ACHP_MAP = {
    "mass_flow": [
        *(217.3163128, 5.094492028, -0.593170311, 4.38e-2, -2.14e-2),
        *(1.04e-2, 7.9e-5, -5.73e-5, 1.79e-4, -8.08e-5),
    ],
    "power": [
        *(-561.3615705, -15.62601841, 46.92506685, -0.217949552, 0.435062616),
        *(-0.442400826, 2.25e-4, 2.37e-3, -3.32e-3, 2.5e-3),
    ],
    **{"temperature_unit": "degF", "mass_flow_unit": "lb/h", "power_unit": "W", "superheat": "20 degF"},
}


def case(name="r134a_tape", cells=24, **changes):
    """A shipped case with changes such as tube__length=2."""
    overrides = {key.replace("__", "."): value for key, value in changes.items()}
    return evapsim.load_case(CASES / f"{name}.toml", {"solver.cells": cells, **overrides})


def run(name="r134a_tape", cells=24, **changes):
    return evapsim.simulate(case(name, cells, **changes))


def found(result):
    """What the checks found, by their codes. Of several with one code, the gravest."""
    return {record["code"]: record for record in reversed(json.loads(result.attrs["finding_records"]))}


@cache
def as_shipped(name):
    return evapsim.simulate(CASES / f"{name}.toml")
