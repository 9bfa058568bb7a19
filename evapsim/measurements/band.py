"""How far a calibration leaves swirl's multiplier open. docs/calibration.md gives the reasons."""

import math
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array
from evapsim.measurements.fitting import Problem

NARROWEST, WIDEST = 0.05, 0.9


class BandParts(NamedTuple):
    """Half widths at 95 %, in the logarithm of the multiplier."""

    scatter: float
    """Of one point about a fit that did not see it. A design sits at one condition, so this is not divided by √n."""
    fit: float
    """Of the prediction that the fitted numbers' intervals leave most open."""
    measurement: float
    """The stated uncertainty, which all points may share."""
    plain_tube: float
    """The plain-tube model's mean error on the table's plain rows, which the multiplier takes up."""

    @classmethod
    def of(cls, problem: Problem, best: Array, held_out: Array, stated: Array | None, plain: Array) -> "BandParts":
        """`stated` is each point's relative uncertainty, and `plain` is predicted over measured in the plain tube."""
        return cls(
            scatter=float(problem.student() * np.sqrt(np.nanmean(np.log(held_out / problem.measured) ** 2))),
            fit=float(problem.prediction_half_widths(best).max()),
            measurement=0.0 if stated is None else float(np.log1p(np.nanmean(stated))),
            plain_tube=float(abs(np.log(plain).mean())) if plain.size else 0.0,
        )

    @property
    def share(self) -> float:
        """Either way, rounded up to 0.1 %."""
        share = math.expm1(min(math.hypot(*self), 1))
        return min(max(math.ceil(1000 * share) / 1000, NARROWEST), WIDEST)
