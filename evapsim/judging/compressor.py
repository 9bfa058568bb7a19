"""Checks of the compressor and its map."""

from collections.abc import Iterator

import numpy as np

from evapsim.arrays import Array, number
from evapsim.checks import Finding, Severity, check
from evapsim.solver.compression import CREDIBLE_EFFICIENCY, USUAL_EFFICIENCY, standard_superheat, unit_advice
from evapsim.solver.compressor import map_efficiency, typical_efficiency
from evapsim.solver.solved import SolvedDesigns, SolvedTube

# In K. Makers rate at 5 to 11 K, and the usual return gas of 18.3 or 20 °C, typed as a superheat, is above this.
_MOST_RATED_SUPERHEAT = 18.0
_OUTSIDE_ITS_SPEEDS = (
    "With {tubes} the compressor runs at {value:1/s}, and its range is {low:1/s} to {high:1/s}. Change the duty or "
    "compressor.count, or take another compressor."
)
_NO_SPEED = "With {tubes}, no speed on compressor.map gives this duty. Take another compressor, or compressor.count."
_NO_SUPERHEAT = (
    "compressor.map.superheat is {superheat:delta_K}, far above any maker's rating. If that figure is the "
    "temperature of the suction gas, give it as compressor.map.return_gas_temperature."
)
# In K or revolutions a second, for a value that was set on the envelope's edge.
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
def outside_the_envelope(tube: SolvedTube) -> Iterator[Finding]:
    compressor = tube.solved.case.compressor
    if compressor and compressor.map:
        for side, value, envelope in (
            ("suction", tube["outlet_saturation_temperature"], compressor.map.suction_range),
            ("discharge", np.asarray(compressor.condensing_temperature), compressor.map.discharge_range),
        ):
            if envelope:
                low, high = envelope
                beyond, figures = np.maximum(low - value, value - high), {"value": value, "low": low, "high": high}
                yield Finding(beyond > _ROUNDING, figures | {"side": side}, beyond, side)
        if compressor.map.has_speed and compressor.map.speed_range:
            speed, (low, high) = _speed(tube), compressor.map.speed_range
            beyond, figures = np.maximum(low - speed, speed - high), {"value": speed, "low": low, "high": high}
            yield Finding(beyond > _ROUNDING, figures, beyond, "speed", text=_OUTSIDE_ITS_SPEEDS)


@check(
    Severity.NOT_CREDIBLE,
    "At a suction of {suction:K}, compressor.map implies an isentropic efficiency of {efficiency:.2g}. Check its "
    "units, or give the map of a compressor that is made for this suction.",
    bit=43,
    of="tube",
)
def map_not_credible(tube: SolvedTube) -> Iterator[Finding]:
    case = tube.solved.case
    if case.compressor and case.compressor.map:
        efficiency, (low, high) = (
            map_efficiency(case, tube.solved.fluid, tube["outlet_pressure"], _speed(tube)),
            CREDIBLE_EFFICIENCY,
        )
        figures = {"suction": tube["outlet_saturation_temperature"], "efficiency": efficiency}
        has_no_speed = np.isnan(_speed(tube)) & case.compressor.speed_is_found
        is_credible = (efficiency >= low) & (efficiency <= high)
        yield Finding(~is_credible & ~has_no_speed, figures, np.abs(efficiency - (low + high) / 2))
        yield Finding(has_no_speed, subject="speed", text=_NO_SPEED)


@check(
    Severity.SERIOUS,
    "{key} and the compressor's size together fix the duty and the suction, so a better tube only gives more "
    "superheat. Give outlet.superheat in place of {key}.",
    bit=46,
    summary="With a pressure or a duty, a compressor leaves only the superheat open. Give outlet.superheat instead.",
    doubt="conditions that leave a better tube nothing to gain",
    decides=True,
)
def nothing_to_gain(solved: SolvedDesigns) -> Iterator[Finding]:
    fixed = solved.case.conditions()
    keys = fixed.get("pressure") or fixed.get("duty")
    if keys and "compressor" in fixed and len(solved.tubes) > 1 and not solved.target:
        yield Finding(True, {"key": keys[0]})


@check(
    Severity.SERIOUS,
    "compressor.map is taken to hold at {superheat:delta_K} of superheat, and a wrong guess can cost 15 % of COP. "
    "From the maker's sheet, give its superheat or return_gas_temperature.",
    bit=49,
    summary="A map's rating is not stated, or unlikely. Give its superheat or its return_gas_temperature.",
)
def map_rating_in_doubt(solved: SolvedDesigns) -> Iterator[Finding]:
    given = solved.case.compressor.map if solved.case.compressor else None
    if given and given.superheat is not None:
        superheat = number(given.superheat)
        yield Finding(superheat > _MOST_RATED_SUPERHEAT, {"superheat": superheat}, text=_NO_SUPERHEAT)
    elif given and given.return_gas_temperature is None:
        yield Finding(True, {"superheat": standard_superheat(given)})


@check(
    Severity.SERIOUS,
    "compressor.map implies an isentropic efficiency of only {efficiency:.2g}. {advice}",
    bit=50,
    summary="A map implies an isentropic efficiency below 0.4. Check its units.",
    of="plain",
)
def map_efficiency_low(tube: SolvedTube) -> Iterator[Finding]:
    def efficiency_of(tube: SolvedTube) -> Array:
        return typical_efficiency(tube.solved.case, tube.solved.fluid, tube["outlet_pressure"])[0]

    def advice(design: SolvedTube) -> dict[str, str]:
        assert given
        return {"advice": unit_advice(given, efficiency_of(design).item(), design.solved.fluid)}

    if given := tube.solved.case.compressor.map if tube.solved.case.compressor else None:
        efficiency = efficiency_of(tube)
        yield Finding(efficiency < USUAL_EFFICIENCY[0], {"efficiency": efficiency}, -efficiency, explain=advice)


def _speed(tube: SolvedTube) -> Array:
    assert tube.solved.case.compressor
    return tube["compressor_speed"] if "compressor_speed" in tube else number(tube.solved.case.compressor.speed)
