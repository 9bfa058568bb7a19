"""A compressor's flow and power from its maker's map."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register

# Of a change in the density at the shell's inlet, the share that reaches the cylinder.
_DENSITY_EFFECT = 0.75


# By the count of coefficients, the factors of each term. S and D are the dew temperatures of suction and discharge,
# and n is the speed. Ten are the cubic of AHRI 540 and EN 12900, and thirty are in Danfoss's order.
_TERMS = {
    10: "1 S D SS SD DD SSS SSD SDD DDD",
    20: "1 S D n SD Sn Dn SS DD nn SDn SSD SSn SSS SDD DDn DDD Snn Dnn nnn",
    30: "1 S D SS DD SDnn SSDnn SDDnn SDn SSDn SDDn SD SSD SDD SSS DDD "
    "n Sn Dn SSn DDn SSSn DDDn nn Snn Dnn SSnn DDnn SSSnn DDDnn",
}


def terms(count: int, suction: Array, discharge: Array, speed: Array | float = 1.0) -> list[Array]:
    """Each argument is in the map's own unit."""
    factors = {"1": np.ones_like(suction), "S": suction, "D": discharge, "n": np.asarray(speed)}
    return [reduce(np.multiply, (factors[each] for each in term)) for term in _TERMS[count].split()]


def polynomial(coefficients: Sequence[float], suction: Array, discharge: Array, speed: Array | float = 1.0) -> Array:
    return reduce(np.add, map(np.multiply, coefficients, terms(len(coefficients), suction, discharge, speed)))


@register(
    "supporting",
    source="Dabiri and Rice (1981), on the ten-coefficient map of AHRI 540 and EN 12900",
    fitted=Fitted(),
    readings=["The suction is that of the evaporator's outlet, and the condensing temperature is held."],
)
def dabiri_rice(flow: Array, power: Array, density_ratio: Array, work_ratio: Array) -> tuple[Array, Array]:
    """A compressor at another superheat than its map's (subscript 0): flow = flow0 (1 + 0.75 (ρ/ρ0 − 1)), and
    power = power0 (flow/flow0) (w/w0), with ρ the density drawn and w the isentropic work.
    """
    flow_ratio = 1 + _DENSITY_EFFECT * (density_ratio - 1)
    return flow * flow_ratio, power * flow_ratio * work_ratio
