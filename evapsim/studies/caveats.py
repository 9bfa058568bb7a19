"""Read a finished run as a careful colleague would: what failed, what is out of range, and what not to believe."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from evapsim.arrays import Array, Mask
from evapsim.correlations.flow import LOWEST_HEAT_FLUX
from evapsim.correlations.ranges import QUANTITIES
from evapsim.correlations.swirl import HIGHEST_MEASURED_GAIN
from evapsim.correlations.two_phase import dryout_model
from evapsim.everyday_units import in_celsius
from evapsim.solver.compressor import cop_warnings, is_pump_fed
from evapsim.solver.inlet import inlet_state, inlet_warnings
from evapsim.solver.status import Regime
from evapsim.studies.idle_keys import idle_warnings
from evapsim.studies.input_doubts import input_absurdities, input_warnings
from evapsim.studies.microfin_check import microfin_check
from evapsim.studies.model_jumps import plain_tube_step
from evapsim.studies.provenance import case_notes, describe_models, models_in_use
from evapsim.studies.published import parent_remarks
from evapsim.studies.range_report import range_report
from evapsim.studies.run import Run
from evapsim.studies.shortfall import flow_warnings, why_not
from evapsim.studies.verdict import finding

# The published gains and penalties are a few times the plain tube, and no tape lowers friction.
CREDIBLE = {"pf1": (0.1, 10.0), "pf2": (0.999, 30.0)}
# Of the two tubes' flows for one outlet state.
_COLLAPSED = 1.5
_HOTTEST_WALL = 1273.15
_WHAT = {"pf1": "heat-transfer coefficient", "pf2": "friction"}


def is_absurd(factor: str, values: Array) -> Mask:
    low, high = CREDIBLE[factor]
    return (values < low) | (values > high)


def documents(run: Run, target: str = "", notes: Sequence[str] = ()) -> dict[str, Any]:
    """All that a result says of one design, for `stamp`, with a study's own `notes`."""
    family, variables, tubes = run.family, run.variables, list(run.tubes.values())
    case, selection, ran = run.first.case, family.selection, [tube for tube in tubes if not tube.variables["status"]]
    failures = why_not(run)
    absurdities, microfin = [*input_absurdities(family), *_absurdities(run)], microfin_check(run)
    if failures:
        standing, verdict = "infeasible", f"Infeasible. {failures.pop(0)}"
    elif absurdities:
        standing, verdict = "not credible", f"Not credible. {absurdities.pop(0)}"
    else:
        standing = "in range" if variables["overall_in_range"] else "extrapolated"
        verdict = finding(family.case, family.tubes, variables, target) + microfin.in_verdict
        verdict += " This is an extrapolation: a model is outside its fitted range." * (standing == "extrapolated")

    outside, near = range_report(tubes)
    warnings = [
        *inlet_warnings(case, selection.fluid),
        *input_warnings(family),
        *idle_warnings([family]),
        *failures,
        *absurdities,
        *outside,
        *_gain_warning(run),
        *_missing_comparisons(run),
    ]
    warnings += [*microfin.warnings, *plain_tube_step(selection, run.tubes["plain"].designs)]
    for tube in ran:
        warnings += flow_warnings(run, tube)
    # Where the tubes give the same warning with other figures, the first speaks for all.
    by_start = {text[:36]: text for tube in reversed(ran) for text in tube.heating.warnings(tube.variables)}
    remarks = [*near, *microfin.remarks, *parent_remarks(run), *_overall_against_local(run), *_unequal_feeds(run)]
    remarks += [text for tube in ran[:1] for text in tube.heating.remarks(tube.variables)]
    regimes = {"liquid": [Regime.LIQUID], "dry": [Regime.DRYOUT, Regime.MIST], "vapour": [Regime.VAPOUR]}
    phases = [name for name, codes in regimes.items() if np.isin(variables["regime"], codes).any()]
    return {
        "verdict": verdict,
        "standing": standing,
        "inlet_state": inlet_state(case, selection.fluid),
        "models": describe_models(models_in_use(family.case, selection, phases)),
        "warnings": list(dict.fromkeys([*warnings, *by_start.values(), *_state_warnings(run)])),
        "remarks": remarks,
        "notes": list(dict.fromkeys([*remarks, *notes, *case_notes(family.case, selection), *_notes(run, phases)])),
        "property_sources": selection.fluid.sources,
    }


def _absurdities(run: Run) -> Iterator[str]:
    if (tape := run.family.selection.tape) is None:
        return
    if (friction := run.beside_tape("pf2")).size and friction.mean() < CREDIBLE["pf2"][0]:
        yield (
            f"{tape.friction.name} gives {friction.mean():.2g} times the plain tube's friction, and no tape lowers it. "
            "Choose another model, for the tape or for the plain tube."
        )
        return
    flows = {name: run.tubes[name].variables["mass_flux"] for name in ("tape", "plain")}
    if run.variables.get("plain_tube_starved") and flows["tape"] > _COLLAPSED * flows["plain"]:
        yield (
            f"The plain tube meets the outlet state only at {flows['plain']:.0f} kg/(m² s), where its liquid lies at "
            f"the bottom, and the taped one at {flows['tape']:.0f}. The gain is that of a tube too wide for its duty, "
            "which no one would build: choose a smaller bore or fewer circuits, or evaporate colder."
        )
    own = run.tubes["tape"]
    suspect = own.two_phase & ~own.variables["in_range"]
    for factor, model in (("pf1", tape.heat_transfer), ("pf2", tape.friction)):
        values = run.variables[factor][suspect & is_absurd(factor, run.variables[factor])]
        # Friction below the plain tube's at a few nodes is the edge of a formula, and was judged as a whole above.
        if (values := values[np.abs(np.log10(values)) > 1]).size:
            worst = values[np.abs(np.log(values)).argmax()]
            yield (
                f"{model.name} gives {float(f'{worst:.3g}'):g} times the plain tube's {_WHAT[factor]}: an absurd "
                "extrapolation outside its range, not a prediction."
            )


def _gain_warning(run: Run) -> Iterator[str]:
    tape = run.family.selection.tape
    if tape and tape.heat_transfer.multiplies_plain:
        gains = run.beside_tape("pf1", wet=True)
        if (beyond := gains.round(2) > HIGHEST_MEASURED_GAIN).any():
            yield (
                f"swirl's gain passes the highest measured one, {HIGHEST_MEASURED_GAIN}, over "
                f"{max(100 * beyond.mean(), 1):.0f} % of the boiling length, and reaches {gains.max():.2f}. Only "
                "Kanizawa's fits support that, in stratified flow."
            )


def _missing_comparisons(run: Run) -> Iterator[str]:
    if run.variables["status"].any():
        return
    for ending, what in (
        ("_band", "An end of the band"),
        ("_at_equal_outlet", "The comparison at equal outlet pressure"),
    ):
        if any(name.endswith(ending) and np.isnan(values).any() for name, values in run.variables.items()):
            yield f"{what} has no solution, and is left blank: with more friction or heat the tube fails."


def _overall_against_local(run: Run) -> Iterator[str]:
    if "pf1" in run.variables and np.isfinite(overall := run.variables["overall_pf1"]):
        low, high = run.variables["pf1"].min(), run.variables["pf1"].max()
        if not 0.99 * low <= overall <= 1.01 * high:
            yield (
                f"Overall PF1, {overall:.2f}, lies outside the local values, {low:.2f} to {high:.2f}, since the "
                "two tubes differ in flow or in how much of their length is dry."
            )


def _unequal_feeds(run: Run) -> Iterator[str]:
    feeds = run.variables["inlet_enthalpy"]
    if run.family.case.inlet.quality and (gap := np.ptp(feeds) / 1e3) > 0.5:
        yield (
            f"inlet.quality holds at each tube's own inlet pressure, so the one with more friction is fed "
            f"{gap:.1f} kJ/kg warmer. For one feed, give inlet.liquid_temperature."
        )


def _state_warnings(run: Run) -> Iterator[str]:
    fluid, variables = run.family.selection.fluid, run.variables
    if (variables["temperature"] > fluid.trusted_temperature).any():
        yield f"The vapour passes {in_celsius(fluid.trusted_temperature)}, where its properties are extrapolated."
    if (variables["wall_temperature"] > _HOTTEST_WALL).any():
        yield f"The wall passes {in_celsius(_HOTTEST_WALL)}: a real tube would burn out. Lower the heat flux."
    if (variables["pressure"] > 0.9 * fluid.critical_pressure).any():
        yield f"{fluid.name} is above 90 % of its critical pressure, where neither tables nor models are reliable."
    yield from cop_warnings(variables)


def _notes(run: Run, phases: list[str]) -> Iterator[str]:
    case, variables = run.family.case, run.variables
    for insert in run.family.selection.inserts.values():
        for model in insert.roles.values():
            if model.fitted.unknown:
                unknown = ", ".join(QUANTITIES[name].label for name in model.fitted.unknown)
                yield f"The range of {model.name} is unknown, and so not checked, in: {unknown}."
    if "overall_pf1_band" in variables:
        yield (
            "The band runs from a poor tape (0.7 times the coefficient, but no less than the plain tube's, and 1.2 "
            "times the friction) to a good one (1.3 and 0.85). It is a plausible span, not a confidence interval."
        )
    if "duty_gain" in variables:
        yield "The tubes reach different duties, which PF2 and Ns partly reflect: compare the entropy per watt instead."
    if "dry" in phases and case.models.dryout_start is None:
        name = dryout_model(run.first.designs.parameters).name
        yield (
            f"Dryout is placed by {name}'s plain-tube limits"
            + "; the tape is not credited with delaying it" * bool(case.tape)
            + "."
        )
    if any((tube.variables["heat_flux"][tube.two_phase] < LOWEST_HEAT_FLUX).any() for tube in run.tubes.values()):
        yield f"Where there is no heat flux, the boiling models are evaluated at {LOWEST_HEAT_FLUX:g} W/m²."
    if case.compressor and (variables["outlet_quality"] < 1).any():
        yield "The outlet is wet, so the compressor draws only its saturated vapour, as from a separator."
    if case.compressor:
        source = "the condenser's liquid" if is_pump_fed(case) else "liquid of the inlet's enthalpy"
        yield f"COP is that of a simple cycle fed with {source}, with no losses in its lines, fans or pumps."
