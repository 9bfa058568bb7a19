"""A microfin tube: the tape's rival. Its root diameter is the bore of the plain tube."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from evapsim.arrays import Array, Mask
from evapsim.case.schema import Case
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.flow import Passage
from evapsim.correlations.microfin.geometry import Microfins, microfin_faults
from evapsim.correlations.registry import KINDS, Kind, Model, find, models
from evapsim.correlations.two_phase import DEFAULTS, boiling_htc, in_range
from evapsim.inserts.insert import Insert

if TYPE_CHECKING:
    from evapsim.judging.evidence import Tube

# Thome's Engineering Data Book III: the gain is 3 to 4 at low mass flux, and falls to the area ratio.
_HIGHEST_GAIN = 4.0
# Measured gains scatter about the area ratio.
_SCATTER = 1.25


class Microfin(Insert):
    name = "microfin"
    single_phase_name = "ravigururajan_bergles"
    role_prefix = "microfin_"

    @classmethod
    def of(cls, case: Case) -> Self | None:
        def chosen(kind: Kind, key: str) -> Model:
            return find(kind, getattr(case.models, key) or DEFAULTS[kind], f"models.{key}")

        heat_transfer = chosen("microfin_heat_transfer", "microfin_heat_transfer")
        friction = chosen("microfin_friction", "microfin_pressure_drop")
        return cls(heat_transfer, friction) if case.microfin else None

    def passage(self, case: Case, bore: Passage) -> Passage:
        assert case.microfin
        return replace(bore, fins=Microfins.of(case.microfin, bore.diameter))

    def faults(self, case: Case, passage: Passage, length: Array) -> Iterator[tuple[Any, ...]]:
        assert isinstance(passage.fins, Microfins)
        yield from microfin_faults(passage.fins)

    def notes(self, case: Case, plain: Insert) -> Iterator[str]:
        yield (
            "The microfin tube has the plain tube's bore at the roots of its fins, and its mass flux, heat flux and "
            "coefficient are stated on that circle."
        )
        if self.heat_transfer.caveat:
            yield self.heat_transfer.with_caveat
        if self.heat_transfer.name == "kedzierski_lin":
            yield f"{self.heat_transfer.subject} has no term for microfin.helix_angle, which acts only outside boiling."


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
def microfin_beyond_published(tube: "Tube") -> Iterator[Finding]:
    """Its gain is the ratio of two unrelated models, so it can stray."""
    figures = _figures(tube)
    gain, lowest = figures["gain"], _lowest_gain(figures["area_ratio"])
    for bias, excess in (("overrates", gain / _HIGHEST_GAIN), ("underrates", lowest / gain)):
        yield Finding(excess > 1, figures | {"bias": bias}, excess, bias, explain=_cross_check)


@check(Severity.REMARK, "The microfin tube's gain is a usual one. " + _FIGURES, of="microfin")
def microfin_within_published(tube: "Tube") -> Iterator[Finding]:
    figures = _figures(tube)
    yield Finding(_is_usual(figures["gain"], figures["area_ratio"]), figures)


def _figures(tube: "Tube") -> dict[str, Any]:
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


def _cross_check(tube: "Tube") -> dict[str, str]:
    """Another model, for either tube, that brings the gain within the published span."""
    flow, own, plain = tube.boiling, tube.insert.heat_transfer, tube.plain.insert.heat_transfer
    covering = [each for each in models("plain_heat_transfer") if in_range(each, flow.without_tape).mean() > 0.5]
    others = [(each, each, plain) for each in models("microfin_heat_transfer") if each is not own]
    for other, finned, smooth in [*others, *((each, own, each) for each in covering if each is not plain)]:
        gain = np.mean(boiling_htc(finned, flow) / boiling_htc(smooth, flow.without_tape), keepdims=True)
        if _is_usual(gain, flow.fins.area_ratio).all():
            return {"advice": f'Check with {KINDS[other.kind].key} = "{other.name}".'}
    return {"advice": "Ask its maker for test data."}
