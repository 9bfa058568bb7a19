"""The one ranking of a design's tubes. It says whether the tape pays, and which tube wins."""

from collections.abc import Collection, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Mask, Record
from evapsim.catalogue import GAINS, gain_of

CRITERIA = ("pf3_cube_root", "pf3", "ns")
"""The factors that can decide. The first does, unless another is asked for."""
BETTER_WHEN_LOW = ("overall_pf2", "overall_ns")
NO_WINNER = -1


class Outcome(IntEnum):
    """Stored in result files: add new codes at the end."""

    NO_COMPARISON = 0
    PAYS = 1
    DOES_NOT_PAY = 2
    UNDECIDED = 3
    BETTER_RECIRCUITED = 4


class Ranking(NamedTuple):
    outcome: Array
    winner: Array
    """A place among the tubes, or `NO_WINNER`."""


def deciding_gain(fixed: Collection[str], tube: str, variables: Collection[object]) -> str:
    """Which of `GAINS` decides. `fixed` has the kinds of condition that the case fixes, and `tube` is any rival."""
    wanted = ["length_saved_at_equal_outlet", "length_saved"]
    # Only a heat pump has the first of each pair.
    wanted += ["condenser_duty_gain_at_equal_compressor", "duty_gain_at_equal_compressor"]
    if "pressure" not in fixed:
        wanted += ["heating_cop_gain", "cop_gain", "suction_temperature_gain"]
    elif "duty" not in fixed:
        wanted += ["condenser_duty_gain_at_equal_outlet", "duty_gain_at_equal_outlet"]
    return next((name for name in wanted if gain_of(tube, name) in variables), f"overall_{CRITERIA[0]}")


def lead(gain: str, values: Array) -> Array:
    """How far a tube with these values of a gain is ahead of the plain one."""
    ahead = values - GAINS[gain].neutral
    return -ahead if gain in BETTER_WHEN_LOW else ahead


def span_of_lead(gain: str, tube: str, variables: Record) -> tuple[Array, Array]:
    """The least and the most, over any band. An end of it that has no solution leaves that side open."""
    name = gain_of(tube, gain)
    own = lead(gain, variables[name])
    if f"{name}_band" not in variables:
        return own, own
    poor, good = lead(gain, variables[f"{name}_band"]).T
    every = np.array([np.nan_to_num(poor, nan=-np.inf), own, np.nan_to_num(good, nan=np.inf)])
    return every.min(axis=0), every.max(axis=0)


def rank(gain: str, tubes: Sequence[str], variables: Record, doubted: Mapping[str, Mask], is_credible: Mask) -> Ranking:
    """`doubted` holds, for each tube, the designs in which its figures are not to be relied on."""
    ran = (variables["status"] == 0).all(axis=1)
    outcome, winner = np.full(len(ran), Outcome.NO_COMPARISON, np.int8), np.full(len(ran), NO_WINNER, np.int8)
    if len(tubes) == 1 or not ran.any():
        return Ranking(outcome, winner)
    zero = np.zeros(len(ran))
    # A rival must beat the plain tubes in their best circuits too.
    best_plain = variables.get("best_plain_gain", zero)
    spans = {tube: (zero, best_plain) if tube == "plain" else span_of_lead(gain, tube, variables) for tube in tubes}

    def beats(tube: str, other: str) -> Mask:
        """Over their whole bands. On a tie the plain tube is the better, as it costs less."""
        margin = spans[tube][0] - spans[other][1]
        return ran & ~doubted[tube] & ~doubted[other] & (margin >= 0 if tube == "plain" else margin > 0)

    for place, tube in enumerate(tubes):
        winner[np.all([beats(tube, other) for other in tubes if other != tube], axis=0)] = place
    if "tape" in tubes:
        outcome[ran] = Outcome.UNDECIDED
        outcome[beats("tape", "plain")] = Outcome.PAYS
        outcome[beats("plain", "tape")] = Outcome.DOES_NOT_PAY
        is_matched = (best_plain > 0) & (best_plain >= lead(gain, variables[gain]))
        outcome[ran & is_credible & is_matched] = Outcome.BETTER_RECIRCUITED
    return Ranking(outcome, winner)
