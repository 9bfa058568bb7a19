"""Checks of the whole machine: its compressor, other circuits of its tubes, and other models of them."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from evapsim.catalogue import GAINS
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.registry import find
from evapsim.everyday_units import listed
from evapsim.judging.evidence import Evidence, Tube
from evapsim.judging.ranking import deciding_gain, lead
from evapsim.judging.verdict import change_in_words, condition_of
from evapsim.solver.compressor import CREDIBLE_EFFICIENCY, map_efficiency

# In K, for a suction that was set on the envelope's edge.
_ROUNDING = 0.01


@check(
    Severity.SERIOUS,
    "With {tubes} the compressor runs outside its map: the {side} is at {value:K}, and the envelope is {low:K} to "
    "{high:K}. Ask its maker whether it may.",
    bit=42,
    summary="The compressor runs outside its map's envelope. Ask its maker whether it may.",
    of="tube",
    doubt="the compressor's map, outside its envelope",
)
def outside_the_envelope(tube: Tube) -> Iterator[Finding]:
    compressor = tube.evidence.case.compressor
    if compressor and compressor.map:
        for side, value, envelope in (
            ("suction", tube["outlet_saturation_temperature"], compressor.map.suction_range),
            ("discharge", np.asarray(compressor.condensing_temperature), compressor.map.discharge_range),
        ):
            if envelope:
                low, high = envelope
                beyond, figures = np.maximum(low - value, value - high), {"value": value, "low": low, "high": high}
                yield Finding(beyond > _ROUNDING, figures | {"side": side}, beyond, side)


@check(
    Severity.NOT_CREDIBLE,
    "At a suction of {suction:K}, compressor.map implies an isentropic efficiency of {efficiency:.2g}. Check its "
    "units, or give the map of a compressor that is made for this suction.",
    bit=43,
    of="tube",
)
def map_not_credible(tube: Tube) -> Iterator[Finding]:
    case = tube.evidence.case
    if case.compressor and case.compressor.map:
        efficiency, (low, high) = (
            map_efficiency(case, tube.evidence.fluid, tube["outlet_pressure"]),
            CREDIBLE_EFFICIENCY,
        )
        figures = {"suction": tube["outlet_saturation_temperature"], "efficiency": efficiency}
        yield Finding(~((efficiency >= low) & (efficiency <= high)), figures, np.abs(efficiency - (low + high) / 2))


@check(
    Severity.SERIOUS,
    "{key} and the compressor's size together fix the duty and the suction, so a better tube only gives more "
    "superheat. Give outlet.superheat in place of {key}.",
    bit=46,
    summary="With a pressure or a duty, a compressor leaves only the superheat open. Give outlet.superheat instead.",
    doubt="conditions that leave a better tube nothing to gain",
    decides=True,
)
def nothing_to_gain(evidence: Evidence) -> Iterator[Finding]:
    fixed = evidence.case.conditions()
    keys = fixed.get("pressure") or fixed.get("duty")
    if keys and "compressor" in fixed and len(evidence.tubes) > 1 and not evidence.target:
        yield Finding(True, {"key": keys[0]})


@check(
    Severity.REMARK,
    "{condition}, plain tubes in {count} {noun} {change}. Their pressure drop is then {drop:Pa}, not {own_drop:Pa}. "
    "An insert may still add something there: run it with {key} = {count}.",
    bit=44,
    summary="Plain tubes do better in other circuits or passes. Run the case again with that count.",
    needs="run",
)
def other_circuits_do_better(evidence: Evidence) -> Iterator[Finding]:
    variables = evidence.variables
    if "best_plain_gain" in variables and (choices := evidence.as_stated[0].circuitings()):
        gain, count = variables["best_plain_measure"].item(), variables["best_plain_circuits"].item()
        figures = {
            "condition": condition_of(evidence.case, gain),
            "count": count,
            "noun": choices.noun_for(count),
            "key": choices.key,
            "drop": variables["best_plain_pressure_drop"],
            "own_drop": evidence.tubes["plain"]["pressure_drop"],
        }
        best = variables["best_plain_gain"].item()
        yield Finding(best > 0, figures, explain=lambda _: {"change": change_in_words(gain, best, plural=True)})


@check(
    Severity.SERIOUS,
    "The plain-tube model decides: under {model} the tape {change}. Measure the plain tube, and calibrate its model.",
    bit=45,
    summary="The gain changes sign under another plain-tube model. Measure the plain tube, and calibrate its model.",
    needs="run",
    doubt="the plain-tube model: under {model} the tape {direction}",
    decides=True,
)
def sign_turns(evidence: Evidence) -> Iterator[Finding]:
    for name, value, turns in _under_other_models(evidence):
        direction = (
            "gains" if lead(evidence.variables["other_models_measure"].item(), np.asarray(value)) > 0 else "loses"
        )
        figures = {"model": find("plain_heat_transfer", name), "direction": direction}
        yield Finding(turns, figures, abs(value), tube="tape", explain=partial(_change, value))


@check(Severity.REMARK, "The sign of the gain was checked: {answers}.", needs="run")
def sign_checked(evidence: Evidence) -> Iterator[Finding]:
    def answers(design: Evidence) -> dict[str, str]:
        each = [
            f"under {find('plain_heat_transfer', name).title} the tape {_change(value, design)['change']}"
            for name, value, _ in _under_other_models(design)
        ]
        return {"answers": listed(each)}

    yield Finding("other_models" in evidence.variables, explain=answers)


def _under_other_models(evidence: Evidence) -> Iterator[tuple[str, float, bool]]:
    """Of one design: each model, the tape's gain under it, and whether that has the other sign."""
    variables = evidence.variables
    if "other_models" in variables:
        own = deciding_gain(evidence.case.conditions(), "tape", variables)
        is_ahead, measure = lead(own, variables[own]) > 0, variables["other_models_measure"].item()
        for name, value in zip(variables["other_models"][0], variables["other_models_gain"][0], strict=True):
            yield str(name), float(value), bool(np.isfinite(value) and (lead(measure, value) > 0) != is_ahead)


def _change(value: float, design: Evidence) -> dict[str, str]:
    """What the tape does under another model, which gives it this gain."""
    gain = design.variables["other_models_measure"].item()
    if np.isnan(value):
        return {"change": "has no solution"}
    if GAINS[gain].neutral:
        return {"change": f"has a {GAINS[gain].label} of {value:.2f}"}
    if GAINS[gain].total == "length":
        value /= design.tubes["plain"]["length"].item()
    return {"change": change_in_words(gain, value) + (" at equal suction" if gain.endswith("_at_equal_outlet") else "")}
