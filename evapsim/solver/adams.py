"""Adams's predictor and corrector with steps of any length, for many quantities and designs at once."""

from dataclasses import dataclass

import numpy as np

from evapsim.arrays import Array, Batch, Mask

# A point this far back has no weight, which lowers the order after a restart without any branch.
_UNKNOWN = 1e30


@dataclass
class History(Batch):
    """The cubic through the last four points, as divided differences of (quantity, design)."""

    values: Array
    """The first rows are followed. Any others are only carried along."""
    first: Array
    second: Array
    third: Array
    back: Array
    """The distances from the newest point to the three before it."""

    @classmethod
    def start(cls, values: Array, followed: int | None = None) -> "History":
        zero = np.zeros_like(values[:followed])
        return cls(values, zero, zero, zero, np.full((3, values.shape[1]), _UNKNOWN))

    @property
    def degree(self) -> Array:
        """Of the polynomial that is known: 0 after a restart, and one more with each step."""
        return (self.back < _UNKNOWN).sum(axis=0)

    def predict(self, length: Array, integrated: slice = slice(None)) -> tuple[Array, Array]:
        """The followed values a step further on, and the integrals of some of them over that step."""
        one, two, _ = length + self.back
        values = self.values[: len(self.first)] + length * (self.first + one * (self.second + two * self.third))
        bow = self.second[integrated] + (one + two - length / 2) * self.third[integrated]
        trapezium = length / 2 * (self.values[integrated] + values[integrated])
        return values, trapezium - bow * (length * length * length / 6)

    def weight(self, length: Array) -> Array:
        """What a unit miss of a predicted value adds to its integral, by the polynomial of the next degree."""
        one, two, three = length / (length + self.back)
        both, either = one * two, one + two
        return length * (0.5 - (either + three) / 6 + (both + either * three) / 12 - both * three / 20)

    def distance_to_zero(self, rows: slice) -> Array:
        """To where the first of some positive, falling quantities runs out."""
        values, second = self.values[rows], self.second[rows]
        slope = self.first[rows] + second * self.back[0]
        distance = 2 * values / (np.sqrt(np.maximum(slope * slope - 4 * second * values, 0)) - slope)
        return np.where((values > 0) & (slope < 0), distance, np.inf).min(axis=0)

    def advanced(self, values: Array, length: Array, learns: Mask, restarts: Mask) -> "History":
        """With `values` a step on. Where it neither learns nor restarts, they replace the newest point."""
        back = np.empty_like(self.back)
        back[0], back[1:] = length, length + self.back[:-1]
        followed = len(self.first)
        first = (values[:followed] - self.values[:followed]) / length
        second = (first - self.first) / back[1]
        newer = History(values, first, second, (second - self.second) / back[2], back)
        # As a rule these are few, so they are set right in place.
        if (keeps := (~learns).nonzero()[0]).size:
            for name in ("first", "second", "third", "back"):
                getattr(newer, name)[:, keeps] = getattr(self, name)[:, keeps]
        if (anew := restarts.nonzero()[0]).size:
            newer.first[:, anew] = newer.second[:, anew] = newer.third[:, anew] = 0.0
            newer.back[:, anew] = _UNKNOWN
        return newer
