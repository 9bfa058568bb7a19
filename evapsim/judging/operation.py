"""Checks that a tube works where its properties, its wall, its valve and its compressor can."""

from collections.abc import Iterator

import numpy as np

from evapsim.checks import Finding, Severity, check
from evapsim.everyday_units import KELVIN_DIFFERENCE, in_words
from evapsim.solver.solved import SolvedTube

_HOTTEST_WALL = 1273.15
_HIGHEST_COP = 20.0
_SENSITIVE = 0.1


@check(
    Severity.CAUTION,
    "The vapour in {tubes} passes {limit:K}, where its properties are extrapolated. Heat it less.",
    bit=14,
    of="tube",
)
def vapour_too_hot(tube: SolvedTube) -> Iterator[Finding]:
    limit = tube.solved.fluid.trusted_temperature
    yield Finding(tube["outlet_temperature"] > limit, {"limit": limit}, tube["outlet_temperature"])


@check(
    Severity.SERIOUS,
    "The wall of {tubes} reaches {wall:K}: a real one would burn out. Lower the heat flux.",
    bit=15,
    of="tube",
)
def burnout(tube: SolvedTube) -> Iterator[Finding]:
    wall = tube["max_wall_temperature"]
    yield Finding(wall > _HOTTEST_WALL, {"wall": wall}, wall)


@check(
    Severity.SERIOUS,
    "In {tubes}, {fluid} is above 90 % of its critical pressure, where neither tables nor models are reliable. "
    "Evaporate colder.",
    bit=16,
    of="tube",
)
def near_critical(tube: SolvedTube) -> Iterator[Finding]:
    fluid, pressure = tube.solved.fluid, np.maximum(tube["inlet_pressure"], tube["outlet_pressure"])
    yield Finding(pressure > 0.9 * fluid.critical_pressure, {"fluid": fluid.name}, pressure)


@check(
    Severity.SERIOUS,
    "There is no COP for {tubes}: the suction is not below the condensing pressure, or nothing evaporates. Check "
    "compressor.condensing_temperature.",
    bit=17,
    of="tube",
)
def no_cop(tube: SolvedTube) -> Iterator[Finding]:
    yield Finding("cop" in tube and np.isnan(tube["cop"]))


@check(
    Severity.SERIOUS,
    "The COP of {tubes}, {cop:.0f}, comes from a lift of a few kelvin, at which no compressor keeps its efficiency and "
    "no expansion valve works. Raise compressor.condensing_temperature.",
    bit=18,
    of="tube",
)
def small_lift(tube: SolvedTube) -> Iterator[Finding]:
    if "cop" in tube:
        yield Finding(tube["cop"] > _HIGHEST_COP, {"cop": tube["cop"]}, tube["cop"])


@check(
    Severity.CAUTION,
    "Under {model}, {worst_tube} also meets the outlet state at {other:kg/s}, not only at {own:kg/s}. A valve may "
    "hunt, or settle there: choose a smaller bore.",
    bit=19,
    of="tube",
    needs="run",
)
def several_flows(tube: SolvedTube) -> Iterator[Finding]:
    figures = {"model": tube.insert.heat_transfer, "other": tube["other_mass_flow"], "own": tube["mass_flow"]}
    yield Finding(np.isfinite(tube["other_mass_flow"]), figures, subject=tube.name)


@check(
    Severity.CAUTION,
    "The answer for {tubes} is very sensitive: {step} moves flow and capacity by {shift}. Do not rely on its digits.",
    bit=20,
    summary="A kelvin of superheat moves the flow by over 10 %. Do not rely on the answer's digits.",
    of="tube",
    needs="run",
)
def sensitive_flow(tube: SolvedTube) -> Iterator[Finding]:
    def step(design: SolvedTube) -> dict[str, str]:
        outlet, kelvin = design.solved.case.outlet, in_words(1, KELVIN_DIFFERENCE)
        return {"step": f"{kelvin} of superheat" if outlet and outlet.superheat is not None else "0.005 of quality"}

    shift = tube["flow_sensitivity"]
    amount = f"about {100 * shift.max():.0f} %" if shift.max() < 0.3 else "a third or more"
    yield Finding(shift > _SENSITIVE, {"shift": amount}, shift, explain=step)
