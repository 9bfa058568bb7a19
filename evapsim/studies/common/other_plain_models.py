"""The tape's gain in one design under other plain-tube models, which differ by more than a tape often gains."""

import numpy as np

from evapsim.arrays import Record
from evapsim.case.keys import with_columns
from evapsim.correlations.registry import find
from evapsim.correlations.two_phase import in_range
from evapsim.judging.evidence import Evidence
from evapsim.judging.ranking import Outcome, deciding_gain
from evapsim.judging.validity import COVERAGE_NEEDED
from evapsim.studies.common.against_plain import evaluate
from evapsim.studies.common.batch import Family
from evapsim.studies.common.footing import fixes_inlet_pressure

_HOW_MANY = 2
# Of those in range, the first are taken. Kim and Mudawar's is only for small tubes, and Liu and Winterton's has a step.
_CANDIDATES = ("kim_mudawar", "wojtan_wetted", "shah", "gungor_winterton1987", "kandlikar", "liu_winterton")
# A model that tells nothing new beside the case's own.
_AKIN = {"wojtan": "wojtan_wetted", "gungor_winterton": "gungor_winterton1987"}


def needs_checking(design: Evidence, outcome: int) -> bool:
    """Whether the run is about to decide on swirl's word, where an uncalibrated plain tube sets the duty."""
    if outcome not in (Outcome.PAYS, Outcome.DOES_NOT_PAY) or design.case.heating.gives_flux:
        return False
    calibration, own = design.case.models.calibration, design.tubes["plain"].insert.heat_transfer.name
    is_calibrated = calibration is not None and (own in calibration.heat_transfer or own in calibration.constants)
    return design.tubes["tape"].insert.heat_transfer.multiplies_plain and not is_calibrated


def gains_under_other_models(design: Evidence) -> Record:
    """As (design, model). A gain is NaN where the design has no solution under that model.

    The tubes are not moved to one compressor, as that does not change the sign.
    """
    names, gains, measure = _suitable(design), [], ""
    others = dict.fromkeys(name for name in design.tubes if name not in ("tape", "plain"))
    for name in names:
        family = Family.of(with_columns(design.case, others | {"models.plain_heat_transfer": name}))
        found = evaluate(family, on_equal_footing=fixes_inlet_pressure(family), target=design.target).variables
        measure = deciding_gain(family.case.conditions(), "tape", found)
        gains.append(found[measure].item())
    return {
        "other_models": np.array([names]),
        "other_models_gain": np.array([gains]),
        "other_models_measure": np.array([measure]),
    }


def _suitable(design: Evidence) -> list[str]:
    """Those that cover the most of the plain tube's boiling."""
    plain = design.tubes["plain"]
    own, flow = plain.insert.heat_transfer.name, plain.boiling.without_tape

    def shortfall(name: str) -> float:
        return max(COVERAGE_NEEDED - float(np.mean(in_range(find("plain_heat_transfer", name), flow))), 0)

    return sorted((name for name in _CANDIDATES if name not in (own, _AKIN.get(own))), key=shortfall)[:_HOW_MANY]
