"""The integer codes of a result: the regime at a node, and how a design ended."""

from collections.abc import Iterator
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from evapsim.arrays import Array, Mask


class Phase:
    """Plain integers, as enum members are slow in array expressions."""

    LIQUID, TWO_PHASE, VAPOUR = range(3)


class Regime(IntEnum):
    LIQUID = 0
    BOILING = 1
    DRYOUT = 2
    MIST = 3
    VAPOUR = 4


def two_phase_regime(quality: Array, dryout_start: Array, dryout_end: Array) -> Array:
    return np.select([quality <= dryout_start, quality < dryout_end], [Regime.BOILING, Regime.DRYOUT], Regime.MIST)


NOT_REACHED = -1
"""The regime of the nodes beyond a failure."""


class Status(IntEnum):
    """Stored in result files: add new codes at the end, and never renumber."""

    OK = 0
    PRESSURE_COLLAPSE = 1
    CHOKED = 2
    PROPERTY_LIMIT = 3
    MODEL_FAILURE = 4
    NO_STABLE_FLUX = 5
    TEMPERATURE_CROSS = 6
    STREAM_FREEZES = 7
    NOT_CONVERGED = 8
    INVALID_GEOMETRY = 9
    INVALID_INLET = 10
    INVALID_HEATING = 11
    INVALID_MODEL_PARAMETERS = 12
    TARGET_UNREACHABLE = 13
    INVALID_OUTLET = 14


class Fault(NamedTuple):
    """Values that are each allowed but cannot go together. A run refuses them; a sweep marks the design and goes on."""

    designs: Mask
    status: Status
    message: str
    """With the values of the first design at fault."""


def fault(status: Status, bad: Any, message: str, *values: Any) -> Iterator[Fault]:
    """A fault if any design is `bad`. `values` fill the braces of `message`."""
    if np.any(bad):
        yield Fault(np.asarray(bad), status, message.format(*(first_where(each, bad) for each in values)))


def first_where(values: Any, bad: Any) -> float:
    values, bad = np.broadcast_arrays(values, bad)
    return float(values[bad][0])


def blank_value(name: str, dtype: np.dtype[Any]) -> float:
    """What a result's variable holds where a design has no value for it."""
    if name in ("regime", "flow_pattern", "winner"):
        return NOT_REACHED
    return np.nan if dtype.kind == "f" else 0


# What happened, and what to change, for each way in which a march can end early. {less_drop} is how the case at hand
# can lose less pressure.
CAUSES = {
    Status.PRESSURE_COLLAPSE: ("the pressure collapses to the fluid's lower limit", "{less_drop}."),
    Status.CHOKED: ("the flow chokes and the pressure collapses", "{less_drop}."),
    Status.PROPERTY_LIMIT: (
        "the fluid leaves its property tables (too hot, or too near the critical pressure)",
        "Lower the heating, shorten the tube, or ask for more flow.",
    ),
    Status.MODEL_FAILURE: (
        "a model gives a value that is not finite and positive",
        "The state is far outside its range: choose another model.",
    ),
    Status.NO_STABLE_FLUX: (
        "no stable heat flux exists, since the model's h grows faster than q",
        "Choose another heat-transfer model, or give heating.heat_flux.",
    ),
    Status.TEMPERATURE_CROSS: (
        "there is a temperature cross: the heating medium is colder than the refrigerant",
        "Raise the medium's temperature or flow, or shorten or widen the tube.",
    ),
    Status.STREAM_FREEZES: (
        "the heating stream is below its freezing point",
        "Raise its flow, its temperature or its glycol concentration, or evaporate warmer.",
    ),
    Status.NOT_CONVERGED: (
        "the iteration did not converge, so there is no result",
        "The tube may be far too long or narrow for its flows. Otherwise the answer may lie on a jump in a model: "
        "change the flow a little, or choose another model.",
    ),
    Status.TARGET_UNREACHABLE: (
        "what is asked of the outlet cannot be met",
        "Run one design to see how near it comes.",
    ),
}
