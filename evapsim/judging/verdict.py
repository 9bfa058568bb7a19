"""The verdict on one design: the decision, the one figure that decides, and the one reason for doubt or next step."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from evapsim.arrays import Record
from evapsim.case.schema import Case
from evapsim.catalogue import GAINS, ON_EQUAL_FOOTING, gain_of
from evapsim.checks import Severity
from evapsim.everyday_units import KELVIN_DIFFERENCE, SHARE, Shown, in_words, listed, shown_in
from evapsim.judging.evidence import Evidence
from evapsim.judging.ranking import NO_WINNER, Outcome, deciding_gain, lead
from evapsim.judging.statements import Statement, worded
from evapsim.solver.status import Regime

MOST_WORDS = 50
ALSO_TOLD = {
    "duty_gain_at_equal_compressor": "cop_gain_at_equal_compressor",
    "condenser_duty_gain_at_equal_compressor": "heating_cop_gain_at_equal_compressor",
}
"""A gain that decides, and the one that an owner asks for next."""

_OPENINGS = {Severity.INFEASIBLE: "Infeasible.", Severity.NOT_CREDIBLE: "Not credible."}
_OF_THE_TAPE = {
    Outcome.PAYS: "the tape pays",
    Outcome.DOES_NOT_PAY: "the tape does not pay",
    Outcome.UNDECIDED: "the tape is undecided",
}
# What a gain is a gain of, and the verbs for a tube that is ahead of the plain one and behind it.
_WORTH = {
    "duty": ("capacity", "add", "lose"),
    "cop": ("COP", "add", "lose"),
    "condenser_duty": ("heat delivered", "add", "lose"),
    "heating_cop": ("heating COP", "add", "lose"),
    "outlet_saturation_temperature": ("suction temperature", "gain", "lose"),
    "length": ("length", "save", "add"),
}


def called(tube: str) -> str:
    return "the tape" if tube == "tape" else f"the {tube} tube"


def worth_of(gain: str) -> str:
    """What the tubes are judged by, as in "capacity"."""
    return GAINS[gain].label if GAINS[gain].neutral else _WORTH[GAINS[gain].total][0]


def told_in_verdict(statements: list[Statement]) -> Statement | None:
    """The gravest, if it leaves nothing else to say."""
    return next((each for each in statements[:1] if each.severity in _OPENINGS), None)


def verdict(design: Evidence, variables: Record, statements: list[Statement], asked: str = "") -> str:
    """`asked` is a sentence that answers the study's own question. It opens the verdict, in place of the next step."""
    if told := told_in_verdict(statements):
        return f"{_OPENINGS[told.severity]} {told.text}"
    case, tubes, doubt = design.case, tuple(design.tubes), gravest_doubt(statements)
    recircuited = recircuiting_in(statements)
    if len(tubes) == 1:
        better = recircuited and worded("In {count} {noun} the tubes {change}.", recircuited)
        opening, ending = asked or _alone(case, variables), doubt and hangs_on(doubt)
        return _longest_that_fits([[opening, better, ending], [opening, ending]])
    gain = deciding_gain(case.conditions(), tubes[0], variables)
    outcome, winner = Outcome(int(variables["outcome"])), int(variables["winner"])
    is_doubted = doubt is not None and doubt.decides
    ending = doubt and hangs_on(doubt)
    if outcome == Outcome.BETTER_RECIRCUITED:
        decision = _change_first(tubes, winner, design)
        ending = ending if is_doubted else "The tape may still add something there."
    else:
        decision = _decision(tubes, outcome, winner, is_doubted)
    if outcome == Outcome.UNDECIDED and winner == NO_WINNER and not is_doubted and not asked:
        ending = _next_step(case, gain, variables)
    figures = list(_figures(case, tubes, gain, variables, recircuited))
    # A doubt that decides is never left out.
    last_resort = [asked, decision, None, ending] if is_doubted else [asked, decision, figures[-1]]
    return _longest_that_fits([*([asked, decision, figure, ending] for figure in figures), last_resort])


def recircuiting_in(statements: Iterable[Statement]) -> Mapping[str, Any] | None:
    """The figures of the plain tubes in other circuits, if those do better than in their own."""
    return next((each.figures for each in statements if each.code == "other_circuits_do_better"), None)


def gravest_doubt(statements: Iterable[Statement]) -> Statement | None:
    return min((each for each in statements if each.doubt), key=lambda each: not each.decides, default=None)


def hangs_on(doubt: Statement) -> str:
    return f"That hangs on {doubt.doubt}."


def change_in_words(gain: str, value: float, plural: bool = False) -> str:
    """As in "adds 1.5 % of capacity". A length is given as a share of the plain tube's."""
    return f"{_verb(gain, value, plural)} {_shown(gain).words(abs(value))} of {worth_of(gain)}"


def _verb(gain: str, value: float, plural: bool = False) -> str:
    _, ahead, behind = _WORTH[GAINS[gain].total]
    verb = ahead if value >= 0 else behind
    return verb if plural else f"{verb}s"


def _shown(gain: str) -> Shown:
    if GAINS[gain].unit == KELVIN_DIFFERENCE:
        return shown_in(KELVIN_DIFFERENCE)._replace(decimals=2)
    return shown_in(SHARE)._replace(decimals=1)


def _longest_that_fits(wordings: list[list[Any]]) -> str:
    """Each is a list of sentences, some of them empty. They run from the fullest to the barest."""
    texts = [" ".join(filter(None, sentences)) for sentences in wordings]
    return next((text for text in texts if len(text.split()) <= MOST_WORDS), texts[-1])


def _change_first(tubes: tuple[str, ...], winner: int, design: Evidence) -> str:
    choices = design.as_stated[0].circuitings()
    assert choices
    if winner != NO_WINNER and tubes[winner] != "plain":
        return f"{called(tubes[winner]).capitalize()} wins; other {choices.nouns[1]} beat the tape."
    return f"Change the {choices.nouns[1]} first."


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


def _alone(case: Case, variables: Record) -> str:
    tube = {name: values[0] for name, values in variables.items() if np.shape(values) == (1,)}
    text = "A plain tube: it takes up {duty:W} with {mass_flow:kg/s}, and ends at a saturation temperature of "
    text += "{outlet_saturation_temperature:K} with "
    text += "{outlet_superheat:delta_K} of superheat" if tube["outlet_quality"] > 1 else "quality {outlet_quality:.3g}"
    if case.compressor and np.isfinite(tube["cop"]):
        if case.compressor.service == "heating":
            text += ". It delivers {condenser_duty:W} at a heating COP of {heating_cop:.3g}"
        else:
            text += ", at a COP of {cop:.3g}"
    return worded(f"{text}.", tube)


def _figures(
    case: Case, tubes: tuple[str, ...], gain: str, variables: Record, recircuited: Mapping[str, Any] | None
) -> Iterator[str]:
    """The sentence with the figure that decides, from its fullest form to its barest."""
    rivals = [tube for tube in tubes if tube != "plain" and np.isfinite(variables[gain_of(tube, gain)])]
    if not rivals:
        yield ""
        return
    if GAINS[gain].neutral:
        how = Shown("", decimals=2)
        values = [f"{_value(how, variables, tube, gain)}{_band(how, variables, tube, gain)}" for tube in rivals]
        each = [f"{value} for {called(tube)}" for value, tube in zip(values, rivals, strict=True)]
        yield f"Cube-root PF3, where above 1 pays, is {listed(each)}."
        return
    how = _shown(gain)
    if GAINS[gain].total == "length":
        how = how._replace(scale=0.01 * variables["length"][tubes.index("plain")])
    clauses: list[str] = []
    for tube in rivals:
        value = float(variables[gain_of(tube, gain)])
        clause = f"{called(tube)} {_verb(gain, value)} {how.words(abs(value))}"
        if not clauses:
            clause += f" of {worth_of(gain)}"
        clauses.append(clause + _band(how._replace(is_signed=True), variables, tube, gain))
    sentence = f"{condition_of(case, gain)} {listed(clauses)}"
    if recircuited:
        lead_of_plain = how.words(float(variables["best_plain_gain"]))
        others = f"{sentence}; plain tubes in {recircuited['count']} {recircuited['noun']} add {lead_of_plain}"
        if recircuited["own_drop"] > 0:
            yield f"{others}, at {recircuited['drop'] / recircuited['own_drop']:.1f} times the pressure drop."
        yield f"{others}."
        return
    if gain in ALSO_TOLD and len(rivals) == 1:
        also, value = ALSO_TOLD[gain], float(variables[gain_of(rivals[0], gain)])
        if np.isfinite(second := float(variables[gain_of(rivals[0], also)])):
            verb = "" if (second >= 0) == (value >= 0) else f"{_verb(also, second)} "
            yield f"{sentence} and {verb}{how.words(abs(second))} of {worth_of(also)}."
    yield f"{sentence}."


def condition_of(case: Case, gain: str) -> str:
    """What the tubes share in this gain, to open a sentence."""
    for shared, footing in ON_EQUAL_FOOTING.items():
        if gain.endswith(f"_at_equal_{shared}"):
            return footing.label.capitalize()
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

    # The tape must match the plain tubes in their best circuits.
    leads = lead(gain, along_band(gain)) - variables.get("best_plain_gain", 0)
    wet = variables["has_tape"][0] & (variables["regime"][0] == Regime.BOILING)
    if not wet.any() or not leads[0] < 0 < leads[-1]:
        return "A test would have to measure its heat transfer and friction beside the plain tube's."
    heat, friction = (
        np.interp(0, np.maximum.accumulate(leads), along_band(name)[:, wet].mean(axis=1)) for name in ("pf1", "pf2")
    )
    more = in_words(max(heat - 1, 0), SHARE, 2)
    return f"A test must show {more} more heat transfer for at most {friction:.1f} times the friction."
