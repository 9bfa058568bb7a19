"""The verdict on one design: the decision, the figures that decide, and the one reason for doubt or next step."""

from collections.abc import Iterable

import numpy as np

from evapsim.arrays import Record
from evapsim.catalogue import TOTALS
from evapsim.checks import Severity
from evapsim.everyday_units import SHARE, for_this_reader, in_words
from evapsim.judging.gain_words import GainWords, called
from evapsim.judging.ranking import NO_WINNER, Outcome, is_worthwhile, lead_as_stated, lead_at_its_best, threshold
from evapsim.judging.statements import Statement, tubes_in_words, worded
from evapsim.solver.solved import SolvedDesigns, SolvedTube
from evapsim.solver.status import Regime

MOST_WORDS = 50

_OPENINGS = {Severity.INFEASIBLE: "Infeasible.", Severity.NOT_CREDIBLE: "Not credible."}
_OF_THE_TAPE = {
    Outcome.PAYS: "the tape pays",
    Outcome.DOES_NOT_PAY: "the tape does not pay",
    Outcome.UNDECIDED: "the tape is undecided",
}


def told_in_verdict(design: SolvedDesigns, statements: list[Statement]) -> Statement | None:
    """The gravest, if it leaves nothing else to say. One tube's failure leaves the others' answer."""
    some_ran = (design.variables["status"] == 0).any()
    grave = (each for each in statements if not (some_ran and each.severity == Severity.INFEASIBLE))
    return next((each for each in grave if each.severity in _OPENINGS), None)


def verdict(design: SolvedDesigns, variables: Record, statements: list[Statement], asked: str = "") -> str:
    """`asked` is a sentence that answers the study's own question. It opens the verdict, in place of the next step."""
    if told := told_in_verdict(design, statements):
        return f"{_OPENINGS[told.severity]} {told.text}"
    if design.variables["status"].any():
        return _with_a_failure(design, statements[0], asked)
    words, doubt = GainWords(design), gravest_doubt(statements)
    ending, is_doubted = hangs_on(doubt) if doubt else "", doubt is not None and doubt.decides
    if len(design.tubes) == 1:
        opening = asked or f"A plain tube: it {_answer_of(design.tubes['plain'])}"
        return longest_that_fits([[opening, words.plain_tube_alone(), ending], [opening, ending]])
    outcome, winner = Outcome(int(variables["outcome"])), int(variables["winner"])
    if outcome == Outcome.UNDECIDED and winner == NO_WINNER and not is_doubted and not asked:
        ending = _next_step(design, variables)
    elif outcome == Outcome.DOES_NOT_PAY and not ending and lead_as_stated(design, "tape").most > 0:
        ending = f"A gain is worth having from {words.amount(np.asarray(threshold(design)).item())}."
    decision, figures = decision_in_words(design, outcome, winner, is_doubted), list(words.sentences())
    wordings = [[asked, decision, figure, ending] for figure in figures]
    if is_doubted:
        # A doubt that decides is never left out.
        return longest_that_fits([*wordings, [asked, decision, ending]])
    return longest_that_fits([*wordings, *([asked, decision, figure] for figure in figures)])


def gravest_doubt(statements: Iterable[Statement]) -> Statement | None:
    return min((each for each in statements if each.doubt), key=lambda each: not each.decides, default=None)


def hangs_on(doubt: Statement) -> str:
    return f"That hangs on {doubt.doubt}."


def longest_that_fits(wordings: list[list[str]]) -> str:
    """Each is a list of sentences, some of them empty. They run from the fullest to the barest."""
    texts = [" ".join(filter(None, sentences)) for sentences in wordings]
    return next((text for text in texts if len(for_this_reader(text).split()) <= MOST_WORDS), texts[-1])


def decision_in_words(design: SolvedDesigns, outcome: Outcome, winner: int, is_doubted: bool) -> str:
    tubes, choice = list(design.tubes), design.as_stated[0].circuiting()
    best = {tube: lead_at_its_best(design, tube).expected.item() for tube in tubes}
    leader = max(best, key=best.__getitem__)
    has_other_rivals = set(tubes) != {"tape", "plain"}
    if choice and outcome == Outcome.BETTER_RECIRCUITED:
        if leader in ("tape", "plain"):
            return f"Change the {choice.nouns[1]} first."
        return f"{called(leader).capitalize()} {'leads' if winner == NO_WINNER else 'wins'}."
    is_worth_it_elsewhere = leader == "tape" and is_worthwhile(np.asarray(best["tape"]), threshold(design))
    if choice and outcome == Outcome.DOES_NOT_PAY and is_worth_it_elsewhere:
        return f"Not in these {choice.nouns[1]}."
    parts = []
    if winner != NO_WINNER and has_other_rivals:
        if tubes[winner] == "tape" and outcome == Outcome.PAYS:
            return "The tape pays, and wins."
        parts.append(f"{called(tubes[winner])} wins")
    elif outcome in (Outcome.UNDECIDED, Outcome.NO_COMPARISON):
        return "Undecided." if is_doubted else "Too close to call."
    if outcome != Outcome.NO_COMPARISON:
        parts.append(_OF_THE_TAPE[outcome])
    if winner == NO_WINNER and has_other_rivals:
        parts.append("no tube is clearly best")
    return f"{'; '.join(parts).capitalize()}."


def _with_a_failure(design: SolvedDesigns, failure: Statement, asked: str) -> str:
    """What the tubes that ran give, and what those that failed would give in other circuits."""
    words, ran = GainWords(design), [name for name, tube in design.tubes.items() if not tube["status"]]
    failed = [name for name in design.tubes if name not in ran]
    first = "plain" if "plain" in ran else ran[0]
    others = asked or f"{tubes_in_words([first]).capitalize()} {_answer_of(design.tubes[first], in_full=False)}"
    gains = words.of_those_that_work() if "plain" in ran else ""
    short = (
        f"{tubes_in_words(failed).capitalize()} {'has' if len(failed) == 1 else 'have'} no solution: see the warning."
    )
    return longest_that_fits(
        [[failure.text, others, gains], [short, others, gains], [failure.text, others], [short, others]]
    )


def _answer_of(tube: SolvedTube, in_full: bool = True) -> str:
    """The end of a sentence that begins with the tube."""
    case, text = tube.solved.case, "takes up {duty:W}"
    if in_full:
        text += (
            " with {mass_flow:kg/s}, and ends at a saturation temperature of {outlet_saturation_temperature:K} with "
        )
        text += (
            "{outlet_superheat:delta_K} of superheat" if tube["outlet_quality"] > 1 else "quality {outlet_quality:.3g}"
        )
    if case.compressor and np.isfinite(tube["cop"]):
        if case.compressor.service == "heating":
            text += ". It delivers {condenser_duty:W} at a heating COP of {heating_cop:.3g}"
        else:
            text += ", at a COP of {cop:.3g}"
    return worded(f"{text}.", {name: tube[name].item() for name in TOTALS if name in tube})


def _next_step(design: SolvedDesigns, variables: Record) -> str:
    """For a tape whose band lies across the line."""
    calibration, measure = design.case.models.calibration, design.comparison.measure
    measured = calibration and calibration.band
    if measured and None not in (measured.heat_transfer, measured.pressure_drop):
        return "Within the calibration's band the tape breaks even, so let its cost decide."
    if measured and (measured.heat_transfer, measured.pressure_drop) != (None, None):
        return f"A test of its {'friction' if measured.pressure_drop is None else 'boiling'} would narrow the band."
    if f"{measure.name}_band" not in variables:
        return ""

    def along_band(name: str) -> np.ndarray:
        poor, good = variables[f"{name}_band"]
        return np.array([poor, variables[name], good])

    # The tape must gain a worthwhile amount, and match the plain tubes in their best circuits.
    needed = np.maximum(threshold(design), lead_at_its_best(design, "plain").expected)
    leads = measure.lead(along_band(measure.name)) - needed
    wet = variables["has_tape"][0] & (variables["regime"][0] == Regime.BOILING)
    if not wet.any() or not leads[0] < 0 < leads[-1]:
        return "A test would have to measure its heat transfer and friction beside the plain tube's."
    heat, friction = (
        np.interp(0, np.maximum.accumulate(leads), along_band(name)[:, wet].mean(axis=1)) for name in ("pf1", "pf2")
    )
    more = in_words(max(heat - 1, 0), SHARE, 2)
    return f"A test must show {more} more heat transfer for at most {friction:.1f} times the friction."
