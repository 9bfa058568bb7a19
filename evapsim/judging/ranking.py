"""The one ranking of a design's tubes. It says whether the tape pays, and which tube wins."""

from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Mask, Record
from evapsim.case.schema import Case
from evapsim.gains import Measure, gain_of
from evapsim.solver.solved import SolvedDesigns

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


class Lead(NamedTuple):
    """How far a tube is ahead of the case's plain one. An end of its band that has no solution is infinite."""

    least: Array
    expected: Array
    most: Array

    @classmethod
    def of(cls, measure: Measure, gain: Array, band: Array | None) -> "Lead":
        own = measure.lead(gain)
        if band is None:
            return cls(own, own, own)
        poor, good = measure.lead(band).T
        every = np.array([np.where(np.isnan(poor), -np.inf, poor), own, np.where(np.isnan(good), np.inf, good)])
        return cls(every.min(axis=0), own, every.max(axis=0))


def least_lead(case: Case, measure: Measure, plain: Record) -> Array | float:
    """The least that is worth having, in the measure's unit. `plain` holds the plain tube's totals."""
    return measure.size_of(case.decision.least_gain, plain.get(measure.variable.total, np.ones(1)))


def is_worthwhile(lead: Array, least: Array | float) -> Mask:
    return (lead >= least) & (lead > 0)


def threshold(solved: SolvedDesigns) -> Array | float:
    return least_lead(solved.case, solved.comparison.measure, solved.tubes["plain"].totals)


def lead_as_stated(solved: SolvedDesigns, tube: str) -> Lead:
    measure, variables = solved.comparison.measure, solved.variables
    if tube == "plain":
        return Lead(*np.zeros((3, solved.problem.size)))
    name = gain_of(tube, measure.name)
    return Lead.of(measure, variables[name], variables.get(f"{name}_band"))


def lead_at_its_best(solved: SolvedDesigns, tube: str) -> Lead:
    """In the tube's own best circuits."""
    if "best_circuits_gain" not in solved.variables:
        return lead_as_stated(solved, tube)
    band = solved.variables.get(gain_of(tube, "best_circuits_gain_band"))
    return Lead.of(solved.comparison.measure, solved.tubes[tube]["best_circuits_gain"], band)


def rank(solved: SolvedDesigns, doubted: Mapping[str, Mask], is_credible: Mask) -> Ranking:
    """`doubted` holds, for each tube, the designs in which its figures are not to be relied on."""
    tubes, ran = list(solved.tubes), (solved.variables["status"] == 0).all(axis=1)
    outcome, winner = np.full(len(ran), Outcome.NO_COMPARISON, np.int8), np.full(len(ran), NO_WINNER, np.int8)
    if len(tubes) == 1 or not ran.any():
        return Ranking(outcome, winner)
    least, best = threshold(solved), {tube: lead_at_its_best(solved, tube) for tube in tubes}

    def beats(tube: str, other: str, leads: Mapping[str, Lead]) -> Mask:
        """Over their whole bands. An insert costs money, so it must also gain a worthwhile amount."""
        own, others = leads[tube], leads[other]
        if tube == "plain":
            is_ahead = (own.least >= others.most) | (others.most < least)
        else:
            is_ahead = (own.least > others.most) & is_worthwhile(own.expected, least)
        is_safe = ~doubted[tube] | (is_credible & solved.tubes[tube].insert.band_bounds_its_model)
        return ran & is_safe & ~doubted[other] & is_ahead

    for place, tube in enumerate(tubes):
        winner[np.all([beats(tube, other, best) for other in tubes if other != tube], axis=0)] = place
    if "tape" in tubes:
        tape, best_plain = lead_as_stated(solved, "tape"), best["plain"]
        # The first rule that holds gives the outcome.
        rules = {
            Outcome.DOES_NOT_PAY: beats("plain", "tape", {"tape": tape, "plain": lead_as_stated(solved, "plain")}),
            Outcome.BETTER_RECIRCUITED: ran & is_credible & (best_plain.most > 0) & (best_plain.most >= tape.expected),
            Outcome.PAYS: beats("tape", "plain", {"tape": tape, "plain": best_plain}),
            Outcome.UNDECIDED: ran,
        }
        outcome[:] = np.select(list(rules.values()), list(rules), Outcome.NO_COMPARISON)
    return Ranking(outcome, winner)
