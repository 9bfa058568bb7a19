"""Inputs that can be run, but are unlikely to be what was meant. A check takes a case whose numbers may be arrays."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Mask, number
from evapsim.case.fields import value_at
from evapsim.case.keys import with_columns
from evapsim.case.schema import Case
from evapsim.case.trade_units import is_gauge
from evapsim.case.units import ATMOSPHERE, unit_of
from evapsim.everyday_units import ZERO_CELSIUS
from evapsim.properties import Fluid
from evapsim.solver.inlet import condenser_bubble_point, liquid_key, liquid_temperature
from evapsim.solver.status import first_where
from evapsim.studies.batch import Family

# In K. A condenser with a subcooling circuit gives no more.
_FREE_SUBCOOLING = 15.0
# In K, for a bubble point that was copied from a table.
_ROUNDING = 0.1
# In Pa. The weather moves the barometer by as much.
_WEATHER = 3e3
_AIR_PRESSURES = ("heating.coil.air_pressure", "heating.finned_bank.gas_pressure")


class Doubt(NamedTuple):
    designs: Mask
    figures: Mapping[str, Array]
    """In the units of its sentence. They broadcast against `designs`."""


_NONE = Doubt(np.zeros(1, bool), {})


def liquid_above_bubble_point(case: Case, fluid: Fluid) -> Doubt:
    """Not credible. Liquid above the dew point too is a fault."""
    if case.compressor is None or (liquid := case.inlet.liquid_temperature) is None:
        return _NONE
    bubble = condenser_bubble_point(case, fluid)
    is_gliding = (liquid > bubble + _ROUNDING) & (liquid <= case.compressor.condensing_temperature)
    return Doubt(is_gliding, {"excess": liquid - bubble, "bubble": bubble - ZERO_CELSIUS})


def free_subcooling(case: Case, fluid: Fluid) -> Doubt:
    if case.compressor is None or liquid_key(case) is None:
        return _NONE
    subcooling = condenser_bubble_point(case, fluid) - liquid_temperature(case, fluid)
    is_fed = case.inlet.enthalpy is None and ~np.greater(number(case.inlet.quality), 0)
    return Doubt((subcooling > _FREE_SUBCOOLING + _ROUNDING) & is_fed, {"subcooling": subcooling})


def subcooling_in_the_tube(case: Case, fluid: Fluid) -> Doubt:
    """With a compressor and an outlet that is not stated as wet, the condenser's subcooling is likely meant."""
    if case.compressor is None or case.inlet.subcooling is None:
        return _NONE
    quality, ratio = (number(value_at(case, f"outlet.{key}")) for key in ("quality", "circulation_ratio"))
    return Doubt(~((quality < 1) | (ratio > 1)), {})


def gauge_at_altitude(case: Case, fluid: Fluid) -> Doubt:
    typed = case.as_typed()
    for key in ("inlet.pressure", "outlet.pressure"):
        for air_key in _AIR_PRESSURES:
            if is_gauge(unit_of(typed.get(key))) and (air := value_at(case, air_key)) is not None:
                read = number(value_at(case, key))
                figures = {"read": read / 1e3, "local": (read - ATMOSPHERE + air) / 1e3}
                return Doubt(np.less(air, ATMOSPHERE - _WEATHER), figures)
    return _NONE


Check = Callable[[Case, Fluid], Doubt]
NOT_CREDIBLE: dict[Check, str] = {
    liquid_above_bubble_point: (
        "inlet.liquid_temperature is {excess:.1f} K above the condenser's bubble point, {bubble:z.1f} °C, so it is not "
        "all liquid. Lower it, or give compressor.subcooling."
    ),
}
DOUBTFUL: dict[Check, str] = {
    free_subcooling: (
        "The liquid is subcooled by {subcooling:.0f} K, and the COP leaves out the cost of that. Check "
        "compressor.condensing_temperature, or count the subcooler's power yourself."
    ),
    subcooling_in_the_tube: (
        "inlet.subcooling is below the evaporating temperature, as from a pump. For liquid subcooled ahead of an "
        "expansion valve, give compressor.subcooling in its place."
    ),
    gauge_at_altitude: (
        "The refrigerant's gauge pressure is read at sea level, as {read:.1f} kPa. At this air pressure it would be "
        "{local:.1f} kPa: give the absolute pressure."
    ),
}


def input_absurdities(family: Family) -> list[str]:
    """Why one design is not credible."""
    return [sentence for _, _, sentence in _doubts(family, NOT_CREDIBLE)]


def input_warnings(family: Family) -> list[str]:
    """The other doubts about one design."""
    return [sentence for _, _, sentence in _doubts(family, DOUBTFUL)]


def sweep_warnings(families: Iterable[Family]) -> Iterator[str]:
    """Each doubt with its count, and the figures of the first design that raises it."""
    counts, sentences = Counter[Check](), dict[Check, str]()
    for family in families:
        for check, count, sentence in _doubts(family, NOT_CREDIBLE | DOUBTFUL):
            counts[check] += count
            sentences.setdefault(check, sentence)
    for check, sentence in sentences.items():
        standing = "not credible" if check in NOT_CREDIBLE else "in doubt"
        yield f"{counts[check]:,} of the designs are {standing}. In the first: {sentence}"


def _doubts(family: Family, sentences: Mapping[Check, str]) -> Iterator[tuple[Check, int, str]]:
    case = with_columns(family.case, family.columns)
    for check, sentence in sentences.items():
        with np.errstate(all="ignore"):
            doubt = check(case, family.selection.fluid)
        if (designs := np.broadcast_to(doubt.designs, family.size)).any():
            figures = {name: first_where(values, designs) for name, values in doubt.figures.items()}
            yield check, int(designs.sum()), sentence.format(**figures)
