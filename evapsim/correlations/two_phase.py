"""Apply a chosen model as every command does: with its parent, calibration, mixture correction and dryout."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Mask, clip
from evapsim.case.models import WITHOUT_DEFAULT
from evapsim.correlations.calibrated import evaluate, in_range, scaled
from evapsim.correlations.dry_wall import mist
from evapsim.correlations.dry_wall.dryout import DryoutLimits
from evapsim.correlations.flow import Flow, Parameters
from evapsim.correlations.memory import remembered
from evapsim.correlations.microfin import band
from evapsim.correlations.registry import KINDS, Model, find
from evapsim.correlations.supporting.mixtures import silver_bell_ghaly
from evapsim.correlations.supporting.single_phase import tape_enhancement
from evapsim.correlations.tape import swirl
from evapsim.properties import Fluid

DEFAULTS = {kind: facts.default for kind, facts in KINDS.items() if facts.default}


class HeatTransfer(NamedTuple):
    htc: Array
    limits: DryoutLimits
    mist_guarded: Mask
    """Where the mist formula was used outside its domain."""


def heat_transfer(model: Model, flow: Flow) -> HeatTransfer:
    """The coefficient at any quality: the boiling model, then dryout, then mist."""
    limits = dryout_limits(flow)
    htc = across_dryout(flow, limits, partial(boiling_htc, model), partial(mist_htc, model))
    return HeatTransfer(htc, limits, mist_is_guarded(flow))


def across_dryout(
    flow: Flow, limits: DryoutLimits, of_wet_wall: Callable[[Flow], Array], of_dry_wall: Callable[[Flow], Array]
) -> Array:
    """The coefficient runs linearly in quality, from a wet wall's at the start of dryout to a dry one's at its end."""
    drying = flow.quality > limits.start
    if not drying.any():
        return of_wet_wall(flow)
    if (flow.quality > limits.end).all():
        return of_dry_wall(flow)
    wet = of_wet_wall(flow.at_quality(np.minimum(flow.quality, limits.start)))
    dry = of_dry_wall(flow.at_quality(np.maximum(flow.quality, limits.end)))
    dry_share = clip((flow.quality - limits.start) / np.maximum(limits.end - limits.start, 1e-12), 0.0, 1.0)
    return np.where(drying, np.where(dry_share < 1, wet + dry_share * (dry - wet), dry), wet)


def boiling_htc(model: Model, flow: Flow) -> Array:
    """The coefficient of a wet wall."""
    parameters = flow.parameters
    if model.multiplies_plain:
        multiplier = scaled(model, parameters, swirl.with_gain(evaluate(model, flow), parameters))
        return swirl.htc_in_band(model, multiplier, flow) * boiling_htc(parent_of(model, parameters), flow.without_tape)
    htc = scaled(model, parameters, evaluate(model, flow))
    if needs_mixture_correction(model, flow.fluid, parameters):
        htc = silver_bell_ghaly(flow, htc)
    if _is_microfin_in_a_band(model, parameters):
        return band.htc_in_band(htc, boiling_htc(parameters.plain_models[0], flow.without_tape), parameters.band)
    return htc


def _is_microfin_in_a_band(model: Model, parameters: Parameters) -> bool:
    return model.kind in ("microfin_heat_transfer", "microfin_friction") and bool(np.any(parameters.band))


def mist_htc(model: Model, flow: Flow) -> Array:
    """The coefficient of a dry wall, in a tube whose boiling model is `model`."""
    parameters = flow.parameters
    if flow.passage.fins is not None:
        gain = flow.fins.single_phase_gain(flow.vapour_reynolds, flow.vapour_prandtl)
        return gain * evaluate(mist_model(parameters), flow)
    if not model.multiplies_plain:
        return evaluate(mist_model(parameters), flow)
    multiplier = swirl.htc_in_band(model, swirl.with_gain(tape_enhancement(flow.passage), parameters), flow)
    return multiplier * evaluate(mist_model(parameters), flow.without_tape)


def dryout_model(parameters: Parameters) -> Model:
    return find("dryout", parameters.dryout or DEFAULTS["dryout"], "models.dryout")


def mist_model(parameters: Parameters) -> Model:
    return find("mist", parameters.mist or DEFAULTS["mist"], "models.mist")


@remembered
def dryout_limits(flow: Flow) -> DryoutLimits:
    """The qualities that the case sets, or else those of its dryout model."""
    parameters = flow.parameters
    if parameters.dryout_start is not None:
        return DryoutLimits(np.asarray(parameters.dryout_start), np.asarray(parameters.dryout_end))
    return DryoutLimits(*evaluate(dryout_model(parameters), flow))


def mist_is_guarded(flow: Flow) -> Mask:
    """Where h rests on Wojtan's mist formula, and that has left its domain."""
    drying = flow.quality > dryout_limits(flow).start
    return drying & _fails_as_mist(_as_mist(flow)) if drying.any() else drying


def needs_mixture_correction(model: Model, fluid: Fluid, parameters: Parameters) -> bool:
    has_its_own = model.corrects_blends or (model.corrects_binaries and len(fluid.components) == 2)
    return fluid.is_blend and parameters.mixture_correction and not has_its_own


def friction_gradient(model: Model, flow: Flow) -> Array:
    """The frictional gradient under a plain-tube model, or under a tape's multiplier and its parent."""
    parameters, gradient = flow.parameters, evaluate(model, flow)
    if model.multiplies_plain:
        plain = friction_gradient(parent_of(model, parameters), flow.without_tape)
        gradient = swirl.friction_in_band(model, gradient * plain, flow)
    elif model.kind == "tape_friction":
        on_channel = _setting(model, parameters, "on") == "channel"
        plain_flow = flow.through(flow.passage.channel) if on_channel else flow.without_tape
        gradient = gradient * evaluate(parent_of(model, parameters), plain_flow)
    gradient = scaled(model, parameters, gradient)
    if _is_microfin_in_a_band(model, parameters):
        plain = friction_gradient(parameters.plain_models[1], flow.without_tape)
        return band.friction_in_band(gradient, plain, parameters.band)
    return gradient


def parent_of(model: Model, parameters: Parameters) -> Model:
    """The plain-tube model that a tape model was built on or, for swirl, the case's own."""
    is_friction = model.kind == "tape_friction"
    if model.multiplies_plain and is_friction:
        key, name = "plain_pressure_drop", parameters.plain_pressure_drop or str(model.parent)
    elif model.multiplies_plain:
        key, name = "plain_heat_transfer", swirl.plain_boiling_name(parameters)
    else:
        key, name = f"{model.name}_parent", _setting(model, parameters, "parent")
    return find("plain_friction" if is_friction else "plain_heat_transfer", name, f"models.{key}")


def missing_parameters(model: Model, parameters: Parameters) -> list[str]:
    """The keys of [models] that have no default and without which the model cannot run."""
    return [name for name in model.parameters if name in WITHOUT_DEFAULT and getattr(parameters, name) is None]


def applied_models(heat_transfer_model: Model, friction_model: Model, flow: Flow) -> list[tuple[str, Model, Mask]]:
    """Each model that these states rest on: its role in words, the model, and where it applies (perhaps nowhere)."""
    parameters, drying = flow.parameters, flow.quality > dryout_limits(flow).start
    everywhere = np.ones_like(drying)
    applied = [("heat transfer", heat_transfer_model, everywhere), ("friction", friction_model, everywhere)]
    applied += [
        (f"plain-tube {role}", parent_of(model, parameters), everywhere)
        for role, model, _ in applied
        if model.multiplies_plain
    ]
    if parameters.dryout_start is None:
        applied.append(("dryout", dryout_model(parameters), drying))
    return [*applied, ("mist", mist_model(parameters), drying)]


def predict(model: Model, flow: Flow) -> tuple[Array, Mask]:
    """The model's values, NaN where it gives nothing finite and positive, and where it is in range."""
    with np.errstate(all="ignore"):
        covered = in_range(model, flow)
        if model.kind.endswith("friction"):
            values = friction_gradient(model, flow)
        else:
            transfer = heat_transfer(model, flow)
            values, covered = transfer.htc, covered & ~transfer.mist_guarded
    return np.where((values > 0) & (values < np.inf), values, np.nan), covered


def _as_mist(flow: Flow) -> Flow:
    """The flow at the end of dryout, where it has not come that far."""
    return flow.at_quality(np.maximum(flow.quality, dryout_limits(flow).end))


def _fails_as_mist(misty: Flow) -> Mask | bool:
    is_wojtans = mist_model(misty.parameters).function is mist.wojtan
    return is_wojtans and mist.mist_factor(misty) < mist.LOWEST_MIST_FACTOR


def _setting(model: Model, parameters: Parameters, field: str) -> str:
    key = f"{model.name}_{field}"
    return str(getattr(parameters, key) if key in model.parameters else getattr(model, field))
