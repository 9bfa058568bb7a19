"""Checks that each model is used within the range of its experiments."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from evapsim.checks import Finding, Severity, check
from evapsim.correlations.calibrated import in_range, range_misses
from evapsim.correlations.flow import Flow
from evapsim.correlations.ranges import QUANTITIES, Miss
from evapsim.correlations.registry import KINDS, Model, models
from evapsim.correlations.two_phase import dryout_model, mist_is_guarded, mist_model
from evapsim.solver.coverage import ROLES, Use, outside_share, uses
from evapsim.solver.solved import SolvedTube

COVERAGE_NEEDED = 0.9
"""The share of its length over which a model must be in range, or the result is an extrapolation."""

_OUT_OF_RANGE: dict[str, Any] = {
    "text": "{model} is out of range ({quantities}) along {share:share} of {tubes}. {advice}",
    "detail": "{phrases}",
    "of": "tube",
}
_EXTRAPOLATED = _OUT_OF_RANGE | {"doubt": "{model}, which is out of range"}
_BRIEFLY = "{model} is out of range ({quantities}) along {share:share} of {tubes}. That is too little to matter much."
_SUMMARY = "is extrapolated along over 10 % of a tube. Check with the model that the warning names, or test."
_GUARDED = Miss("density ratio", "its formula fails at this density ratio, so h after dryout is a guess")


@check(Severity.EXTRAPOLATED, bit=2, decides=True, summary=f"Boiling {_SUMMARY}", **_EXTRAPOLATED)
def boiling_out_of_range(tube: SolvedTube) -> Iterator[Finding]:
    return _outside(tube, ("heat transfer", "plain-tube heat transfer"))


@check(Severity.EXTRAPOLATED, bit=3, decides=True, summary=f"Friction {_SUMMARY}", **_EXTRAPOLATED)
def friction_out_of_range(tube: SolvedTube) -> Iterator[Finding]:
    return _outside(tube, ("friction", "plain-tube friction"))


@check(Severity.EXTRAPOLATED, bit=4, summary=f"Dryout or mist {_SUMMARY}", **_EXTRAPOLATED)
def dryout_out_of_range(tube: SolvedTube) -> Iterator[Finding]:
    return _outside(tube, ("dryout", "mist"))


@check(Severity.EXTRAPOLATED, bit=5, summary=f"Liquid or vapour {_SUMMARY}", **_EXTRAPOLATED)
def single_phase_out_of_range(tube: SolvedTube) -> Iterator[Finding]:
    return _outside(tube, ("liquid", "vapour"))


@check(
    Severity.REMARK,
    bit=6,
    summary="A model is out of range along under 10 % of a tube. Nothing need be done.",
    **_OUT_OF_RANGE | {"text": _BRIEFLY},
)
def briefly_out_of_range(tube: SolvedTube) -> Iterator[Finding]:
    return _outside(tube, ROLES, briefly=True)


@check(Severity.REMARK, 'Near the range of {model} ("{model.name}"), and counted as in it: {phrases}.', of="tube")
def near_the_range(tube: SolvedTube) -> Iterator[Finding]:
    def phrases(model: Model, flow: Any, _: SolvedTube) -> dict[str, str]:
        return {"phrases": _joined(range_misses(model, flow, far=False))}

    for use, flow in _uses(tube):
        if not use.is_outside.any() and range_misses(use.model, flow, far=False):
            explain = partial(phrases, use.model, flow)
            yield Finding(True, {"model": use.model}, subject=_subject(use.model), explain=explain)


def _outside(tube: SolvedTube, roles: tuple[str, ...], briefly: bool = False) -> Iterator[Finding]:
    for role in roles:
        share, model = tube[outside_share(role)], _model_in(tube, role)
        is_long = share > 1 - COVERAGE_NEEDED
        where = (share > 0) & ~is_long if briefly else is_long
        yield Finding(where, {"model": model, "share": share}, share, _subject(model), explain=partial(_why, role))


def _subject(model: Model) -> str:
    return f"{model.kind}.{model.name}"


def _model_in(tube: SolvedTube, role: str) -> Model:
    own, plain, parameters = tube.insert, tube.plain.insert, tube.designs.parameters
    by_role = {
        "heat transfer": own.heat_transfer,
        "friction": own.friction,
        "plain-tube heat transfer": plain.heat_transfer,
        "plain-tube friction": plain.friction,
        "dryout": dryout_model(parameters),
        "mist": mist_model(parameters),
    }
    return by_role.get(role, own.single_phase)


def _why(role: str, tube: SolvedTube) -> dict[str, Any]:
    for use, flow in _uses(tube):
        if use.role == role and use.is_outside.any():
            misses = range_misses(use.model, flow)
            if role == "mist" and mist_is_guarded(flow).any():
                misses.append(_GUARDED)
            # Without a profile the states are only estimated: good enough to name a quantity, but not its value.
            phrases = f'For "{use.model.name}", {_joined(misses)}.' if "pressure" in tube else ""
            quantities = ", ".join(dict.fromkeys(miss.quantity for miss in misses))
            return {"model": use.model, "quantities": quantities, "phrases": phrases, "advice": _advice(use, flow)}
    return {"quantities": "between the nodes", "phrases": "", "advice": "Run it with more solver.cells to see where."}


def _joined(misses: list[Miss]) -> str:
    return "; ".join(miss.phrase for miss in misses)


def _uses(tube: SolvedTube) -> Iterator[tuple[Use, Any]]:
    """Of one design, each with its flow cut to where the model applies."""
    site = tube.site()
    for use in uses(tube.solved.problem.physics, site):
        flow = use.flow
        if isinstance(flow, Flow):
            # Messages name the true flux, even where it is zero.
            flow = replace(flow, heat_flux=site.htc_guess[use.places]).take(use.applies)
        yield use, flow


def _unknown(model: Model) -> list[str]:
    return [QUANTITIES[name].label for name in model.fitted.unknown]


def _advice(use: Use, flow: Any) -> str:
    if isinstance(flow, Flow):
        # A model is no help whose range is unknown in just what is out here.
        missed = {miss.quantity for miss in range_misses(use.model, flow)}
        known = [each for each in models(use.model.kind) if missed.isdisjoint(_unknown(each))]
        others = [each.name for each in known if np.mean(in_range(each, flow)) >= COVERAGE_NEEDED]
        if others := [name for name in others if name != use.model.name]:
            choices = " or ".join(f'"{name}"' for name in others[:2])
            return f"Check with {KINDS[use.model.kind].key} = {choices}."
    return "No other model covers it, so only a test can tell."
