"""How far a calibration leaves swirl's multiplier open. docs/calibration.md gives the reasons."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array
from evapsim.case.models import Band, Calibration, Models
from evapsim.correlations.calibrated import is_calibrated
from evapsim.correlations.flow import Parameters
from evapsim.correlations.two_phase import parent_of, predict
from evapsim.measurements.fitting import FitProblem
from evapsim.measurements.points import flows
from evapsim.measurements.rows import Rows
from evapsim.measurements.target import Target

NARROWEST, WIDEST = 0.05, 0.9


class Parts(NamedTuple):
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
    def of(cls, problem: FitProblem, best: Array, held_out: Array, stated: Array | None, plain: Array) -> "Parts":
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

    def doubts(self) -> Iterator[str]:
        if self.plain_tube > max(NARROWEST, self.scatter):
            yield (
                f"The plain-tube model misses the plain rows by about {100 * self.plain_tube:.0f} %, which the fit "
                "takes up and the band holds. Calibrate the plain tube first, and give its snippet with --models."
            )
        if self.share == WIDEST:
            yield "These points leave swirl more open than a band can say. Do not rely on the fit."


def plain_ratios(target: Target, rows: Rows, settings: Models) -> Array:
    """For swirl: predicted over measured in the table's plain rows, under the model that it multiplies."""
    ratios = np.full(len(rows), np.nan)
    for tube, index, flow in flows(rows, settings) if target.model.multiplies_plain else ():
        if tube == "plain":
            predicted, _ = predict(parent_of(target.model, flow.parameters), flow)
            ratios[index] = predicted / rows[target.measurand.name][index]
    return ratios[~np.isnan(ratios)]


def with_band(settings: Models, target: Target, share: float | None) -> Models:
    """With the band of the target's quantity set or taken away, and the other quantity's as it was."""
    earlier = settings.calibration or Calibration()
    band = (earlier.band or Band()).model_copy(update={target.measurand.key: share})
    is_empty = band.heat_transfer is None and band.pressure_drop is None
    return settings.model_copy(update={"calibration": earlier.model_copy(update={"band": None if is_empty else band})})


def untested_plain_tube(target: Target, settings: Models) -> str:
    """A caveat, unless the model that swirl multiplies is calibrated."""
    plain = parent_of(target.model, Parameters(settings)).name
    if is_calibrated(plain, target.measurand.key, Parameters(settings)):
        return ""
    return f"The plain tube was not measured, so this fit and its band take {plain} as exact."


def stale_warning(target: Target, settings: Models) -> str:
    """A warning, if the target is the plain tube under a swirl that has a calibration or a band."""
    key, band = target.measurand.key, settings.calibration and settings.calibration.band
    rests_on_plain = is_calibrated("swirl", key, Parameters(settings)) or getattr(band, key, None) is not None
    if not (target.tube == "plain" and rests_on_plain):
        return ""
    return (
        f"swirl's {target.measurand.label} was calibrated on the plain tube as it was before this fit, so that "
        "calibration no longer holds, and the wide band returns. Calibrate swirl again on this snippet."
    )
