"""The verdict on many designs, and what only their neighbours can show."""

from collections.abc import Iterator, Mapping

import numpy as np

from evapsim.arrays import Array, Mask, Record
from evapsim.case.keys import quantity_of
from evapsim.catalogue import FACTORS
from evapsim.checks import Severity
from evapsim.everyday_units import listed
from evapsim.judging.judge import having
from evapsim.judging.ranking import CRITERIA, NO_WINNER, Outcome
from evapsim.judging.statements import Statement
from evapsim.judging.verdict import called, worth_of

STEP_CAUSE = "a step in a published model (such as Liu and Winterton's at Fr = 0.05), which a real tube does not have"
UNEQUAL_OUTLETS = Statement(
    "unequal_outlets",
    Severity.SERIOUS,
    "The case fixes the inlet pressure, so a tube with more friction boils colder, and that is counted as duty. "
    "For a fair comparison give the suction pressure in [outlet] instead.",
)
_TELLING = ("duty", "pressure_drop", "mean_htc", "charge", "cop")
_IN_A_COUNT = {Outcome.PAYS: "pays in", Outcome.DOES_NOT_PAY: "does not in", Outcome.UNDECIDED: "is undecided in"}
_WITHOUT_A_BAND = _IN_A_COUNT | {Outcome.PAYS: "is ahead in", Outcome.DOES_NOT_PAY: "is behind in"}


def sweep_verdict(tubes: tuple[str, ...], gain: str, variables: Record, lacks_band: bool, run_asks_more: bool) -> str:
    """Without the band that a run would have, a tube is only ahead: it cannot be said to pay, or to win."""
    ran = (variables["status"] == 0).all(axis=-1)
    covered = ran & ~having(variables["findings"], Severity.EXTRAPOLATED, Severity.NOT_CREDIBLE)
    sentences = []
    if "tape" in tubes and ran.any():
        words = _WITHOUT_A_BAND if lacks_band else _IN_A_COUNT
        counts = {each: np.count_nonzero(variables["outcome"] == each) for each in words}
        told = [f"{words[each]} {count:,}" for each, count in counts.items() if count or each == Outcome.PAYS]
        sentences.append(f"By {worth_of(gain)} the tape {listed(told)}.")
    if set(tubes) - {"tape", "plain"} and ran.any():
        places, wins = np.unique(variables["winner"][variables["winner"] != NO_WINNER], return_counts=True)
        best = [f"{called(tubes[place])} in {count:,}" for place, count in zip(places, wins, strict=True)]
        opening = "The best is" if lacks_band else "The winner is"
        sentences.append(f"{opening} {listed(best)}." if best else "No tube is clearly best in any.")
    designs = f"{ran.size:,} designs" if ran.size > 1 else "1 design"
    sentences.append(f"Of {designs}, {ran.sum():,} ran, {covered.sum():,} of them in range and credible.")
    if lacks_band and ran.any():
        sentences.append("Add --band to see where it pays.")
    elif run_asks_more and np.isin(variables["outcome"], (Outcome.PAYS, Outcome.DOES_NOT_PAY)).any():
        sentences.append("Run the design that you choose: that also tries other plain tubes.")
    return " ".join(sentences)


def across_axes(axes: Mapping[str, Array], variables: Record) -> Iterator[Statement]:
    """An axis that changes nothing, and a break-even line that is only a model's step."""
    for axis, (key, positions) in enumerate(axes.items()):
        if len(positions) > 1 and not any(
            np.ptp(variables[name], axis).any() for name in _TELLING if name in variables
        ):
            text = f"{key} changes nothing in this case: no model or heating in use depends on it."
            yield Statement("idle_axis", Severity.SERIOUS, text, subject=key)
        if "overall_pf1" not in variables or getattr(quantity_of(key), "whole", True):
            continue
        stepping = jumps(variables["overall_pf1"], positions, axis)
        for name in CRITERIA:
            if (on_step := stepping & np.diff(variables[f"overall_{name}"] > 1, axis=axis)).any():
                first = np.nonzero(on_step)[axis].min()
                between = f"{key} = {positions[first]:.4g} and {positions[first + 1]:.4g}"
                text = f"The contour {FACTORS[name].label} = 1 between {between} lies on {STEP_CAUSE}."
                yield Statement("contour_on_a_step", Severity.CAUTION, text, subject=f"{key} {name}")


def jumps(values: Array, positions: Array, axis: int = 0) -> Mask:
    """For each interval along `axis`: whether the change across it is over 2 % and far steeper than beside it."""
    with np.errstate(all="ignore"):
        change = np.abs(np.diff(np.log(np.moveaxis(values, axis, -1))))
        slope = change / np.abs(np.diff(positions))
    found = np.zeros(change.shape, bool)
    found[..., 1:-1] = (change[..., 1:-1] > 0.02) & (slope[..., 1:-1] > 3 * np.maximum(slope[..., :-2], slope[..., 2:]))
    return np.moveaxis(found, -1, axis)
