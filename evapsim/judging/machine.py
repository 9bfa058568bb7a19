"""Checks of the whole machine: other circuits of its tubes, and other models of them."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from evapsim.checks import Finding, Severity, check
from evapsim.correlations.registry import find
from evapsim.everyday_units import listed
from evapsim.judging.gain_words import GainWords
from evapsim.judging.ranking import Outcome, is_worthwhile, threshold
from evapsim.judging.statements import worded
from evapsim.solver.solved import SolvedTube


@check(
    Severity.REMARK,
    "{condition}, plain tubes in {count} {noun} {change}. Their pressure drop is then {drop:Pa}, not {own_drop:Pa}. "
    "To see that design, run it with {key} = {count}.",
    bit=44,
    summary="Plain tubes do better in other circuits or passes. Run the case again with that count.",
    of="plain",
    needs="outcome",
)
def other_circuits_do_better(tube: SolvedTube) -> Iterator[Finding]:
    if "best_circuits" in tube:
        figures = {"drop": tube.solved.variables["best_plain_pressure_drop"], "own_drop": tube["pressure_drop"]}
        yield _in_better_circuits(tube)._replace(figures=figures)


@check(
    Severity.REMARK,
    "{tubes} does better in {count} {noun}. {condition}, it then {change} over the case's own plain tubes. To see "
    "that design, run it with {key} = {count}.",
    bit=47,
    summary="A taped or microfin tube does better in other circuits or passes. Run the case again with that count.",
    of="rival",
    needs="outcome",
)
def insert_better_in_other_circuits(tube: SolvedTube) -> Iterator[Finding]:
    if "best_circuits" in tube:
        yield _in_better_circuits(tube)


def _in_better_circuits(tube: SolvedTube) -> Finding:
    choice = tube.solved.as_stated[0].circuiting()
    assert choice

    def phrases(design: SolvedTube) -> dict[str, Any]:
        words, count = GainWords(design.solved), design["best_circuits"].item()
        change = words.change(design["best_circuits_gain"].item(), plural=tube.name == "plain")
        where = {"key": choice.key, "count": count, "noun": choice.noun_for(count)}
        return where | {"condition": words.condition(), "change": change}

    subject = "" if tube.name == "plain" else tube.name
    return Finding(tube["best_circuits"] != choice.own, {}, tube["best_circuits_gain"], subject, explain=phrases)


@check(
    Severity.SERIOUS,
    "The plain-tube model decides: under {model} the tape {change}. Measure the plain tube, and calibrate its model.",
    bit=45,
    summary="Another plain-tube model reverses the decision. Measure the plain tube, and calibrate its model.",
    of="tape",
    needs="outcome",
    doubt="the plain-tube model: under {model} the tape {direction}",
    decides=True,
)
def sign_turns(tube: SolvedTube) -> Iterator[Finding]:
    """A tape that pays must gain under each of the other models, and one that does not must gain little or nothing."""
    if "other_models" not in tube:
        return
    solved = tube.solved
    pays = solved.variables["unchecked_outcome"] == Outcome.PAYS
    for place, lead in enumerate(solved.comparison.measure.lead(solved.variables["other_models_gain"]).T):
        turns = np.where(pays, lead <= 0, is_worthwhile(lead, threshold(solved)))
        figures = {"direction": np.where(pays, "loses", "gains")}
        yield Finding(turns, figures, np.abs(lead), explain=partial(_under_another_model, place))


@check(Severity.REMARK, "The decision was checked with other plain-tube models: {answers}.", of="tape", needs="run")
def sign_checked(tube: SolvedTube) -> Iterator[Finding]:
    def answers(design: SolvedTube) -> dict[str, str]:
        each = [_under_another_model(place, design) for place in range(design.solved.variables["other_models"].size)]
        return {"answers": listed([worded("under {model} the tape {change}", figures) for figures in each])}

    yield Finding("other_models" in tube, explain=answers)


def _under_another_model(place: int, design: SolvedTube) -> dict[str, Any]:
    name, gain = (design.solved.variables[key][0, place] for key in ("other_models", "other_models_gain"))
    change = "has no solution" if np.isnan(gain) else GainWords(design.solved).change(gain)
    return {"model": find("plain_heat_transfer", str(name)), "change": change}
