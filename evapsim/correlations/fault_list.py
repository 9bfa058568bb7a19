"""Collect the designs of a batch that cannot be built, each with a message."""

import numpy as np

from evapsim.arrays import Array, Mask
from evapsim.case.fields import Quantity
from evapsim.everyday_units import Shown

MILLIMETRES = Shown("", "mm", 1e-3)
COUNT = Shown("")
# Parts that only just touch leave no gap, however the unit conversion rounded.
TOUCHING = 1 + 1e-9


class FaultList(list[tuple[Mask, str]]):
    """For each fault that some design has: which designs, and a message with the key and the fix.

    A mask is a scalar where all designs share the numbers at fault.
    """

    def __init__(self, table: str) -> None:
        self._table = table

    def check(self, bad: Mask, key: str, problem: str, fix: str, limit: Array, shown: Shown = MILLIMETRES) -> None:
        """The fix ends with the value of `limit` if the designs at fault share it."""
        if np.any(bad):
            at_fault, limits = np.broadcast_arrays(bad, limit)
            lowest, highest = limits[at_fault].min(), limits[at_fault].max()
            value = f" ({shown.in_units_in_use().span(lowest, highest)})" if lowest == highest else ""
            self.append((np.asarray(bad), f"{self._table}.{key}: {problem}. {fix}{value}."))

    def check_implied(self, key: str, what: str, values: Array, limits: Quantity) -> None:
        """A quantity's limits also hold where `key` gives it in another way, as a volume flow gives a velocity."""
        bad = np.asarray((values * TOUCHING < limits.low) | (values > limits.high * TOUCHING))
        if bad.any():
            found, unit = Shown("").number(np.asarray(values)[bad][0], 3), limits.symbol
            problem = f"this gives {what} of {found} {unit}, outside {limits.low:g} to {limits.high:g} {unit}"
            self.append((bad, f"{self._table}.{key}: {problem}. Check its unit: a bare number is SI."))

    def check_circuits(self, key: str, count: Array, tubes: Array, bend_radius: Array, outer_diameter: Array) -> None:
        """Of finned rows, whose `count` of circuits is given by `key`."""
        fix = "Make it at most rows × tubes_per_row"
        self.check(count > tubes, key, "there are more circuits than tubes", fix, tubes, COUNT)
        least, fix = outer_diameter / 2, "Make it at least half the tube's outer diameter"
        self.check(bend_radius < least, "bend_radius", "the legs of a return bend overlap", fix, least)
