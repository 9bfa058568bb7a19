"""Checks of the tape and of the microfin tube against what has been measured on them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from evapsim.arrays import Array, Mask
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.registry import KINDS, models
from evapsim.correlations.tape.swirl import HIGHEST_MEASURED_GAIN, measured_band
from evapsim.correlations.two_phase import boiling_htc, in_range
from evapsim.solver.solved import SolvedTube

# Thome's Engineering Data Book III: the gain is 3 to 4 at low mass flux, and falls to the area ratio.
_HIGHEST_GAIN = 4.0
# Measured gains scatter about the area ratio.
_SCATTER = 1.25


@check(
    Severity.NOT_CREDIBLE,
    "{model} gives {ratio:.2g} times the plain tube's friction, and no tape lowers it. Choose another model, for the "
    "tape or for the plain tube.",
    bit=27,
    of="tape",
)
def friction_below_plain(tube: SolvedTube) -> Iterator[Finding]:
    ratio = tube.at_equal_states.mean_friction
    yield Finding(ratio < 0.999, {"model": tube.insert.friction, "ratio": ratio}, -ratio)


@check(
    Severity.CAUTION,
    "{model} gives the taped tube a gain of up to {gain:.2f}, above the highest measured one, {highest}. Only "
    "Kanizawa's fits support that, so trust the lower part of the band.",
    bit=28,
    of="tape",
)
def gain_above_measured(tube: SolvedTube) -> Iterator[Finding]:
    if (model := tube.insert.heat_transfer).multiplies_plain:
        gain = np.fmax.reduce(tube.at_equal_states.heat_transfer)
        figures = {"model": model, "gain": gain, "highest": HIGHEST_MEASURED_GAIN}
        yield Finding(gain.round(2) > HIGHEST_MEASURED_GAIN, figures, gain)


@check(
    Severity.SERIOUS,
    "Over {share:share} of the taped tube, {model} is outside the range of its calibration, so there the wide band "
    "returns. Test at those conditions too.",
    bit=29,
    of="tape",
    needs="band",
)
def wide_band_returns(tube: SolvedTube) -> Iterator[Finding]:
    for model, coverage in zip(
        tube.insert.roles.values(), ("heat_transfer_coverage", "friction_coverage"), strict=True
    ):
        if model.multiplies_plain and measured_band(model, tube.designs.parameters) is not None:
            share = np.where(np.isfinite(tube.at_equal_states.mean_friction), 1 - tube[coverage], 0)
            yield Finding(share > 0, {"model": model, "share": share}, share, model.kind)


_FIGURES = (
    "At equal states it has {gain:.2f} times the plain tube's boiling coefficient ({own} over {plain}), for "
    "{friction:.2f} times its friction. Published tests show from its area ratio, {area_ratio:.2f}, up to 4 at low "
    "mass flux, for 1 to 1.5 times the friction."
)


@check(
    Severity.CAUTION,
    "{model} probably {bias} the microfin tube: its gain in boiling, {gain:.2f}, lies outside the published span. "
    "{advice}",
    bit=26,
    summary="The microfin tube's gain lies outside the published span. Check with another model, or ask its maker.",
    of="microfin",
    detail=_FIGURES,
    doubt="{model}, which probably {bias} the microfin tube",
    decides=True,
)
def microfin_beyond_published(tube: SolvedTube) -> Iterator[Finding]:
    """Its gain is the ratio of two unrelated models, so it can stray."""
    figures = _figures(tube)
    gain, lowest = figures["gain"], _lowest_gain(figures["area_ratio"])
    for bias, excess in (("overrates", gain / _HIGHEST_GAIN), ("underrates", lowest / gain)):
        yield Finding(excess > 1, figures | {"bias": bias}, excess, bias, explain=_cross_check)


@check(Severity.REMARK, "The microfin tube's gain is a usual one. " + _FIGURES, of="microfin")
def microfin_within_published(tube: SolvedTube) -> Iterator[Finding]:
    figures = _figures(tube)
    yield Finding(_is_usual(figures["gain"], figures["area_ratio"]), figures)


def _figures(tube: SolvedTube) -> dict[str, Any]:
    return {
        "model": tube.insert.heat_transfer,
        "own": tube.insert.heat_transfer.name,
        "plain": tube.plain.insert.heat_transfer.name,
        "gain": tube.at_equal_states.mean_heat_transfer,
        "friction": tube.at_equal_states.mean_friction,
        "area_ratio": np.asarray(tube.boiling.fins.area_ratio).ravel()[: tube.designs.size],
    }


def _lowest_gain(area_ratio: Array) -> Array:
    return np.maximum(area_ratio / _SCATTER, 1)


def _is_usual(gain: Array, area_ratio: Array) -> Mask:
    return (gain >= _lowest_gain(area_ratio)) & (gain <= _HIGHEST_GAIN)


def _cross_check(tube: SolvedTube) -> dict[str, str]:
    """Another model, for either tube, that brings the gain within the published span."""
    flow, own, plain = tube.boiling, tube.insert.heat_transfer, tube.plain.insert.heat_transfer
    covering = [each for each in models("plain_heat_transfer") if in_range(each, flow.without_tape).mean() > 0.5]
    others = [(each, each, plain) for each in models("microfin_heat_transfer") if each is not own]
    for other, finned, smooth in [*others, *((each, own, each) for each in covering if each is not plain)]:
        gain = np.mean(boiling_htc(finned, flow) / boiling_htc(smooth, flow.without_tape), keepdims=True)
        if _is_usual(gain, flow.fins.area_ratio).all():
            return {"advice": f'Check with {KINDS[other.kind].key} = "{other.name}".'}
    return {"advice": "Ask its maker for test data."}
