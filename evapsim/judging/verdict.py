"""The verdict on one design: the decision, the one figure that decides, and the one reason for doubt or next step."""

from collections.abc import Iterable

import numpy as np

from evapsim.arrays import Record
from evapsim.case.schema import Case
from evapsim.catalogue import GAINS, gain_of
from evapsim.checks import Severity
from evapsim.everyday_units import SHARE, Shown, in_words, listed
from evapsim.judging.ranking import NO_WINNER, Outcome, deciding_gain, lead
from evapsim.judging.statements import Statement, worded
from evapsim.solver.status import Regime

_OPENINGS = {Severity.INFEASIBLE: "Infeasible.", Severity.NOT_CREDIBLE: "Not credible."}
_OF_THE_TAPE = {
    Outcome.PAYS: "the tape pays",
    Outcome.DOES_NOT_PAY: "the tape does not pay",
    Outcome.UNDECIDED: "the tape is undecided",
}
# What a gain is a gain of, and the verbs for a tube that is ahead of the plain one and behind it.
_WORTH = {
    "duty": ("capacity", "adds", "loses"),
    "cop": ("COP", "adds", "loses"),
    "outlet_saturation_temperature": ("suction temperature", "gains", "loses"),
    "length": ("length", "saves", "adds"),
}


def called(tube: str) -> str:
    return "the tape" if tube == "tape" else f"the {tube} tube"


def worth_of(gain: str) -> str:
    """What the tubes are judged by, as in "capacity"."""
    return GAINS[gain].label if GAINS[gain].neutral else _WORTH[GAINS[gain].total][0]


def told_in_verdict(statements: list[Statement]) -> Statement | None:
    """The gravest, if it leaves nothing else to say."""
    return next((each for each in statements[:1] if each.severity in _OPENINGS), None)


def verdict(case: Case, tubes: tuple[str, ...], variables: Record, statements: list[Statement], asked: str = "") -> str:
    """`asked` is a sentence that answers the study's own question. It opens the verdict, in place of the next step."""
    if told := told_in_verdict(statements):
        return f"{_OPENINGS[told.severity]} {told.text}"
    doubt = gravest_doubt(statements)
    if len(tubes) == 1:
        return _joined([asked or _alone(variables), doubt and hangs_on(doubt)])
    gain = deciding_gain(case.conditions(), tubes[0], variables)
    outcome, winner = Outcome(int(variables["outcome"])), int(variables["winner"])
    is_doubted = doubt is not None and doubt.decides
    is_close = outcome == Outcome.UNDECIDED and winner == NO_WINNER and not is_doubted
    ending = doubt and hangs_on(doubt)
    if is_close and not asked:
        ending = _next_step(case, gain, variables)
    decision = _decision(tubes, outcome, winner, is_doubted)
    return _joined([asked, decision, _figure(case, tubes, gain, variables), ending])


def gravest_doubt(statements: Iterable[Statement]) -> Statement | None:
    return min((each for each in statements if each.doubt), key=lambda each: not each.decides, default=None)


def hangs_on(doubt: Statement) -> str:
    return f"That hangs on {doubt.doubt}."


def _joined(sentences: list[str | None]) -> str:
    return " ".join(filter(None, sentences))


def _decision(tubes: tuple[str, ...], outcome: Outcome, winner: int, is_doubted: bool) -> str:
    has_other_rivals = set(tubes) != {"tape", "plain"}
    parts = []
    if winner != NO_WINNER and has_other_rivals:
        if tubes[winner] == "tape":
            return "The tape pays, and wins."
        parts.append(f"{called(tubes[winner])} wins")
    elif outcome in (Outcome.UNDECIDED, Outcome.NO_COMPARISON):
        return "Undecided." if is_doubted else "Too close to call."
    if outcome != Outcome.NO_COMPARISON:
        parts.append(_OF_THE_TAPE[outcome])
    if winner == NO_WINNER and has_other_rivals:
        parts.append("no tube is clearly best")
    return f"{'; '.join(parts).capitalize()}."


def _alone(variables: Record) -> str:
    tube = {name: values[0] for name, values in variables.items() if np.shape(values) == (1,)}
    text = "A plain tube: it takes up {duty:W} with {mass_flow:kg/s}, and ends at a saturation temperature of "
    text += "{outlet_saturation_temperature:K} with "
    text += "{outlet_superheat:.1f} K of superheat" if tube["outlet_quality"] > 1 else "quality {outlet_quality:.3g}"
    if np.isfinite(tube.get("cop", np.nan)):
        text += ", at a COP of {cop:.3g}"
    return worded(f"{text}.", tube)


def _figure(case: Case, tubes: tuple[str, ...], gain: str, variables: Record) -> str:
    rivals = [tube for tube in tubes if tube != "plain" and np.isfinite(variables[gain_of(tube, gain)])]
    if not rivals:
        return ""
    if GAINS[gain].neutral:
        how = Shown("", decimals=2)
        values = [f"{_value(how, variables, tube, gain)}{_band(how, variables, tube, gain)}" for tube in rivals]
        each = [f"{value} for {called(tube)}" for value, tube in zip(values, rivals, strict=True)]
        return f"Cube-root PF3, where above 1 pays, is {listed(each)}."
    total = GAINS[gain].total
    worth, ahead, behind = _WORTH[total]
    how = Shown("", "K", decimals=2) if total == "outlet_saturation_temperature" else Shown("", "%", 0.01, decimals=1)
    if total == "length":
        how = how._replace(scale=0.01 * variables["length"][tubes.index("plain")])
    clauses: list[str] = []
    for tube in rivals:
        value = float(variables[gain_of(tube, gain)])
        clause = f"{called(tube)} {ahead if value >= 0 else behind} {how.words(abs(value))}"
        if not clauses:
            clause += f" of {worth}"
        clauses.append(clause + _band(how._replace(is_signed=True), variables, tube, gain))
    return f"{_condition(case, gain)} {listed(clauses)}."


def _condition(case: Case, gain: str) -> str:
    if gain.endswith("_at_equal_outlet"):
        return "At equal suction"
    if GAINS[gain].total == "length":
        return "For that"
    return "At equal duty" if "duty" in case.conditions() else "At equal flow"


def _value(how: Shown, variables: Record, tube: str, gain: str) -> str:
    return how.number(float(variables[gain_of(tube, gain)]))


def _band(how: Shown, variables: Record, tube: str, gain: str) -> str:
    name = gain_of(tube, gain)
    if f"{name}_band" not in variables:
        return ""
    span = np.append(variables[f"{name}_band"], variables[name])
    return f" (band {how.span(span.min(), span.max())})" if np.isfinite(span).all() else " (band open)"


def _next_step(case: Case, gain: str, variables: Record) -> str:
    """For a tape whose band lies across the line."""
    measured = case.models.calibration and case.models.calibration.band
    if measured and None not in (measured.heat_transfer, measured.pressure_drop):
        return "Within the calibration's band the tape breaks even, so let its cost decide."
    if measured and (measured.heat_transfer, measured.pressure_drop) != (None, None):
        return f"A test of its {'friction' if measured.pressure_drop is None else 'boiling'} would narrow the band."
    if f"{gain}_band" not in variables:
        return ""

    def along_band(name: str) -> np.ndarray:
        poor, good = variables[f"{name}_band"]
        return np.array([poor, variables[name], good])

    leads, wet = lead(gain, along_band(gain)), variables["has_tape"][0] & (variables["regime"][0] == Regime.BOILING)
    if not wet.any() or not leads[0] < 0 < leads[-1]:
        return "A test would have to measure its heat transfer and friction beside the plain tube's."
    heat, friction = (
        np.interp(0, np.maximum.accumulate(leads), along_band(name)[:, wet].mean(axis=1)) for name in ("pf1", "pf2")
    )
    more = in_words(max(heat - 1, 0), SHARE, 2)
    return f"A test must show {more} more heat transfer for at most {friction:.1f} times the friction."
