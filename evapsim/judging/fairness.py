"""Checks that a tube's gain over the plain one is credible, and that the comparison is fair."""

from collections.abc import Iterator

import numpy as np

from evapsim.arrays import Array, Mask
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.flow import GRAVITY
from evapsim.correlations.plain.flow_pattern import is_stratified
from evapsim.gains import SAME_COMPRESSOR, gain_of
from evapsim.solver.coverage import outside_share
from evapsim.solver.solved import SolvedDesigns, SolvedTube

# The published gains and penalties are a few times the plain tube, and no tape lowers friction.
CREDIBLE = {"pf1": (0.1, 10.0), "pf2": (0.999, 30.0)}
# Of a rival's flow over the plain tube's, for one outlet state.
_COLLAPSED = 1.5
_NOTABLE = 1.2


def is_absurd(factor: str, values: Array) -> Mask:
    low, high = CREDIBLE[factor]
    return (values < low) | (values > high)


@check(
    Severity.NOT_CREDIBLE,
    "{model} gives {tubes} {ratio:1} times the plain tube's {what}: an absurd extrapolation outside its range, not a "
    "prediction. Choose another model.",
    bit=7,
    summary="Outside its range, a model gives an absurd ratio to the plain tube. Choose another model.",
    of="rival",
)
def absurd_gain(tube: SolvedTube) -> Iterator[Finding]:
    own, states = tube.insert, tube.at_equal_states
    for factor, role, model, ratios in (
        ("pf1", "heat transfer", own.heat_transfer, states.heat_transfer),
        ("pf2", "friction", own.friction, states.friction),
    ):
        decades = np.nan_to_num(np.abs(np.log10(ratios)))
        worst = np.take_along_axis(ratios, decades.argmax(axis=0)[None], axis=0)[0]
        # Friction a little below the plain tube's is the edge of a formula, and is judged over the whole tube.
        where = is_absurd(factor, worst) & (decades.max(axis=0) > 1) & (tube[outside_share(role)] > 0)
        if own.band_bounds_its_model and factor == "pf1":
            where &= worst < 1
        yield Finding(
            where, {"model": model, "ratio": worst, "what": role}, decades.max(axis=0), f"{factor}.{model.name}"
        )


@check(
    Severity.NOT_CREDIBLE,
    "Under {model} the plain tube starves, and meets the outlet state only at {plain:kg/(m^2 s)}, against "
    '{own:kg/(m^2 s)} with the tape. Choose models.plain_heat_transfer = "wojtan_wetted", or a smaller bore.',
    bit=8,
    of="tape",
)
def plain_tube_collapsed(tube: SolvedTube) -> Iterator[Finding]:
    own, plain = tube["mass_flux"], tube.plain["mass_flux"]
    where = tube.solved.variables.get("plain_tube_starved", False) & (own > _COLLAPSED * plain)
    yield Finding(where, {"model": tube.plain.insert.heat_transfer, "own": own, "plain": plain}, own / plain)


@check(
    Severity.SERIOUS,
    "This is no fair test: {model} starves the plain tube, whose flow is too slow to wet its top. Choose "
    'models.plain_heat_transfer = "wojtan_wetted".',
    bit=9,
    of="plain",
    doubt="{model}, which starves the plain tube at so slow a flow",
    decides=True,
)
def plain_tube_starved(tube: SolvedTube) -> Iterator[Finding]:
    yield Finding(tube.solved.variables.get("plain_tube_starved", False), {"model": tube.insert.heat_transfer})


@check(
    Severity.CAUTION,
    "At {mass_flux:kg/(m^2 s)} the plain tube's flow is too slow to wet its top. A smaller bore or {remedy} may "
    "gain as much without an insert.",
    bit=10,
    summary="The plain tube's flow is too slow to wet its top. A faster one may gain as much as an insert.",
    of="plain",
    doubt="{doubt}",
)
def plain_tube_stratified(tube: SolvedTube) -> Iterator[Finding]:
    """Under heating by a temperature, where an insert's gain in h is then a gain in duty."""
    solved, mass_flux = tube.solved, tube["mass_flux"]
    gains = [each.gain("overall_pf1") for each in solved.tubes.values() if each.name != "plain"]
    if gains and not solved.case.heating.gives_flux:
        is_told = solved.variables.get("plain_tube_starved", np.False_)
        is_slow = is_stratified(solved.fluid, tube["outlet_pressure"], tube.designs.passage, tube.designs.parameters)
        # Once other circuits have been tried or ruled out, nothing hangs on this.
        is_settled = "best_circuits" in tube or solved.case.decision.circuits == "fixed"
        doubt = "" if is_settled else "a slow plain tube, which fewer circuits may improve as much"
        choice = solved.as_stated[0].circuiting()
        remedy = f"more {choice.nouns[1]}" if choice and choice.flux_power > 0 else "fewer circuits"
        figures = {"mass_flux": mass_flux, "doubt": doubt, "remedy": remedy}
        yield Finding(is_slow & (np.fmax.reduce(gains) > _NOTABLE) & ~is_told, figures, -mass_flux)


@check(
    Severity.CAUTION,
    "{model} steps down by up to half below {step:kg/(m^2 s)}, which a real plain tube does not. Across that step the "
    "tape's gain can change sign: check with another model.",
    bit=11,
    of="plain",
)
def plain_tube_step(tube: SolvedTube) -> Iterator[Finding]:
    model = tube.insert.heat_transfer
    if "tape" in tube.solved.tubes and model.steps_at_froude is not None:
        designs = tube.designs
        sat = tube.solved.fluid.two_phase(designs.inlet_pressure, designs.inlet_enthalpy)
        step = sat.liquid_density * np.sqrt(model.steps_at_froude * GRAVITY * designs.passage.diameter)
        yield Finding(designs.passage.is_horizontal & (tube["mass_flux"] < 1.1 * step), {"model": model, "step": step})


@check(
    Severity.CAUTION,
    "An end of the band has no solution, and is left blank: with a poorer or a better insert, {tubes} would fail. "
    "Leave the design more margin.",
    bit=12,
    of="rival",
    needs="band",
)
def band_unsolved(tube: SolvedTube) -> Iterator[Finding]:
    if gain_of(tube.name, "overall_pf1_band") in tube:
        yield Finding((tube.plain["status"] == 0) & np.isnan(tube.gain("overall_pf1_band")).any(axis=1))


@check(
    Severity.SERIOUS,
    "The comparison {held} has no solution for {tubes}, and is left blank. {advice}",
    bit=13,
    summary="A tube has no solution at equal suction, or with the same compressor. State the case so, to see why.",
    of="rival",
    doubt="a comparison {held}, which has no solution",
    decides=True,
)
def equal_footing_unsolved(tube: SolvedTube) -> Iterator[Finding]:
    if (held := tube.solved.comparison.restated) and "compared_duty" in tube:
        advice = "Give its size to see why." if held == SAME_COMPRESSOR else "State the case by its [outlet]."
        unsolved = np.isnan(tube["compared_duty"]) & (tube.plain["status"] == 0)
        yield Finding(unsolved, {"held": held.words, "advice": advice})


@check(
    Severity.REMARK,
    "Overall {label}, {overall:.2f}, lies outside the local values, {low:.2f} to {high:.2f}. Those are at equal flow "
    "and quality, while the whole tubes differ in flow or in how much of their length is dry.",
    of="tape",
)
def overall_beyond_local(tube: SolvedTube) -> Iterator[Finding]:
    for name in ("pf1", "pf2"):
        overall, local = tube.gain(f"overall_{name}"), tube.gain(name)
        figures = {"label": name.upper(), "overall": overall, "low": local.min(), "high": local.max()}
        yield Finding((overall < 0.99 * local.min()) | (overall > 1.01 * local.max()), figures, subject=name)


@check(
    Severity.REMARK,
    "inlet.quality holds at each tube's own inlet pressure, so the one with more friction is fed {gap:J/kg} warmer. "
    "For one feed, give inlet.liquid_temperature.",
)
def unequal_feeds(solved: SolvedDesigns) -> Iterator[Finding]:
    if solved.case.inlet.quality and "inlet_enthalpy" in solved.variables:
        gap = np.ptp(solved.variables["inlet_enthalpy"], axis=1)
        yield Finding(gap > 500, {"gap": gap})
