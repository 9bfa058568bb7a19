"""The verdict on many designs or many models, and what only a design's neighbours can show."""

from collections.abc import Iterator, Mapping

import numpy as np

from evapsim.arrays import Array, Record
from evapsim.case.keys import quantity_of
from evapsim.checks import Severity
from evapsim.everyday_units import listed
from evapsim.gains import CRITERIA, FACTORS, Measure, gain_of
from evapsim.judging.gain_words import GainWords, called
from evapsim.judging.judge import Judged, having
from evapsim.judging.jumps import STEP_CAUSE, jumps
from evapsim.judging.ranking import NO_WINNER, Outcome, is_worthwhile, lead_as_stated, threshold
from evapsim.judging.statements import Statement
from evapsim.judging.verdict import gravest_doubt, hangs_on, longest_that_fits
from evapsim.solver.solved import SolvedDesigns

_TELLING = ("duty", "pressure_drop", "mean_htc", "charge", "cop")
_IN_A_COUNT = {
    Outcome.PAYS: "pays in",
    Outcome.DOES_NOT_PAY: "does not pay in",
    Outcome.BETTER_RECIRCUITED: "is matched by plain tubes in other circuits in",
    Outcome.UNDECIDED: "is undecided in",
}


def sweep_verdict(tubes: tuple[str, ...], measure: Measure, variables: Record) -> str:
    """Without an outcome, a tube is only ahead of the plain one: it cannot be said to pay, or to win."""
    ran = (variables["status"] == 0).all(axis=-1)
    covered = ran & ~having(variables["findings"], Severity.EXTRAPOLATED, Severity.NOT_CREDIBLE)
    designs = f"{ran.size:,} designs" if ran.size > 1 else "1 design"
    count = f"Of {designs}, {ran.sum():,} ran, {covered.sum():,} of them in range and credible."
    if len(tubes) == 1 or not ran.any():
        return count
    if "outcome" not in variables:
        leads = {tube: measure.lead(variables[gain_of(tube, measure.name)]) for tube in tubes if tube != "plain"}
        ahead = [f"{called(tube)} is ahead in {np.count_nonzero(lead > 0):,}" for tube, lead in leads.items()]
        return f"By {measure.words} {listed(ahead)}. {count} Add --band to see where it pays."
    sentences = []
    if "tape" in tubes:
        counts = {each: np.count_nonzero(variables["outcome"] == each) for each in _IN_A_COUNT}
        told = [f"{_IN_A_COUNT[each]} {number:,}" for each, number in counts.items() if number or each == Outcome.PAYS]
        sentences.append(f"By {measure.words} the tape {listed(told)}.")
    if set(tubes) != {"tape", "plain"}:
        places, wins = np.unique(variables["winner"][variables["winner"] != NO_WINNER], return_counts=True)
        best = [f"{called(tubes[place])} in {number:,}" for place, number in zip(places, wins, strict=True)]
        sentences.append(f"The winner is {listed(best)}." if best else "No tube is clearly best in any.")
    return " ".join([*sentences, count])


def outcome_under_all_models(design: SolvedDesigns, judged: Judged, gains: Array) -> str:
    """That of the design's run, unless the `gains` under the pairs of tape models in range contradict it."""
    if not gains.size:
        return "not_covered"
    outcome, leads = Outcome(judged.variables["outcome"].item()), design.comparison.measure.lead(gains)
    some_gain, some_lose = is_worthwhile(leads, threshold(design)).any(), (leads <= 0).any()
    contradicted = {Outcome.PAYS: some_lose, Outcome.DOES_NOT_PAY: some_gain, Outcome.BETTER_RECIRCUITED: False}
    if contradicted.get(outcome, some_gain and some_lose):
        return "models_disagree"
    return "undecided" if outcome == Outcome.NO_COMPARISON else outcome.name.lower()


def verdict_under_all_models(design: SolvedDesigns, judged: Judged, gains: Array) -> str:
    outcome = outcome_under_all_models(design, judged, gains)
    if outcome == "not_covered":
        return "No model covers this: no pair of tape models is in range, so every figure is an extrapolation."
    measure, words = design.comparison.measure, GainWords(design)
    doubt = gravest_doubt(judged.statements)
    is_doubted = doubt is not None and doubt.decides
    choice = design.as_stated[0].circuiting()
    decisions = {
        "pays": "The tape pays",
        "does_not_pay": "The tape does not pay",
        "better_recircuited": f"Change the {choice.nouns[1]} first" if choice else "",
        "undecided": "Undecided" if is_doubted else "Too close to call",
        "models_disagree": "The models disagree",
    }
    among = f"over the {gains.size} pairs" if gains.size > 1 else "under the only pair"
    verb = "is" if measure.is_factor else "changes by"
    span = f"{measure.words} {verb} {words.span(gains.min(), gains.max())} {among} of tape models in range"
    opening = f"{decisions[outcome]}: {span}"
    if design.variables["status"].any():
        return f"{opening}. Under the case's own models the design fails."
    opening += f"{words.band(lead_as_stated(design, 'tape'), 'band of swirl')}."
    plain = f"{words.plain_tubes_elsewhere().capitalize()}." if words.better_count("plain") else ""
    ending = hangs_on(doubt) if doubt and is_doubted else ""
    return longest_that_fits([[opening, plain, ending], [opening, ending or plain]])


def across_axes(axes: Mapping[str, Array], variables: Record) -> Iterator[Statement]:
    """An axis that changes nothing, and a break-even line that is only a model's step."""
    for axis, (key, positions) in enumerate(axes.items()):
        has_effect = any(np.ptp(variables[name], axis).any() for name in _TELLING if name in variables)
        if len(positions) > 1 and not has_effect and not key.startswith("decision."):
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
