"""Run every check over a batch of solved designs, and rank their tubes."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from evapsim.arrays import Array, Index, Mask, Record
from evapsim.catalogue import entry
from evapsim.checks import CHECKS, Check, Finding, Severity
from evapsim.correlations.registry import Model
from evapsim.everyday_units import using_units
from evapsim.judging.evidence import Evidence, Tube
from evapsim.judging.ranking import deciding_gain, rank
from evapsim.judging.statements import Statement, gravest_first, sentence, tubes_in_words, worded

_STANDINGS = {
    Severity.INFEASIBLE: "infeasible",
    Severity.NOT_CREDIBLE: "not credible",
    Severity.EXTRAPOLATED: "extrapolated",
}


class Judged(NamedTuple):
    variables: Record
    """Those of a result, with the designs along the first axis. `findings`, `outcome` and `winner` come last."""
    statements: list[Statement]


class _Found(NamedTuple):
    """A finding that holds somewhere."""

    finding: Finding
    tube: str
    designs: Index
    """Where it holds, in the whole batch."""
    grade: float
    seen: Evidence | Tube
    """What the check looked at."""
    worst: int
    """The place of the worst design in that."""


def checks_made(*, band: bool, is_run: bool) -> list[Check]:
    """In the order of their bits."""
    has = {"": True, "band": band, "run": is_run}
    made = (each for each in CHECKS.values() if has[each.needs] and (is_run or each.bit is not None))
    return sorted(made, key=lambda each: (each.bit is None, each.bit, each.code))


def judge(evidence: Evidence, *, band: bool = False, is_run: bool = False, gain: str = "") -> Judged:
    """The tubes are ranked by `gain`, or else by what the case's conditions leave open."""
    size, tubes = evidence.problem.size, list(evidence.tubes)
    ran = {tube: np.flatnonzero(evidence.tubes[tube]["status"] == 0) for tube in tubes}
    working = [(evidence.take(index).tubes[tube], index) for tube, index in ran.items() if index.size]
    findings, statements = np.zeros(size, np.int64), []
    doubted = {tube: np.zeros(size, bool) for tube in tubes}
    with np.errstate(all="ignore"), using_units("si"):
        for check in checks_made(band=band, is_run=is_run):
            by_subject: dict[str, list[_Found]] = {}
            for found in _apply(check, evidence, working):
                by_subject.setdefault(found.finding.subject, []).append(found)
                if check.bit is not None:
                    findings[found.designs] |= 1 << check.bit
                for tube in _put_in_doubt(check, found.tube, tubes):
                    doubted[tube][found.designs] = True
            statements += [_statement(check, alike) for alike in by_subject.values()]
        gain = gain or deciding_gain(evidence.case.conditions(), tubes[0], evidence.variables)
        ranking = rank(gain, tubes, evidence.variables, doubted, ~having(findings, Severity.NOT_CREDIBLE))
    added = {name: known.added for name in evidence.variables if (known := entry(name))}
    variables = {name: evidence.variables[name] for name in sorted(added, key=added.__getitem__)}
    return Judged(variables | {"findings": findings, **ranking._asdict()}, gravest_first(statements))


def having(findings: Array, *severities: Severity) -> Mask:
    """The designs with a finding of one of these severities."""
    bits = sum(1 << each.bit for each in CHECKS.values() if each.bit is not None and each.severity in severities)
    return findings & bits != 0


def standing_of(findings: Array) -> str:
    """Of one design, or of the best of many."""
    left = np.ones(np.shape(findings), bool)
    for severity, standing in _STANDINGS.items():
        left &= ~having(findings, severity)
        if not left.any():
            return standing
    return "in range"


def _apply(check: Check, evidence: Evidence, working: Sequence[tuple[Tube, Index]]) -> Iterator[_Found]:
    subjects: list[tuple[Any, Index]] = [(tube, index) for tube, index in working if _concerns(check, tube)]
    if check.of == "design":
        subjects = [(evidence, np.arange(evidence.problem.size))]
    for seen, index in subjects:
        for finding in check.find(seen):
            if (places := np.flatnonzero(np.broadcast_to(finding.where, len(index)))).size:
                grades = np.nan_to_num(np.broadcast_to(finding.grade, len(index))[places])
                tube = seen.name if isinstance(seen, Tube) else finding.tube
                yield _Found(finding, tube, index[places], float(grades.max()), seen, places[grades.argmax()])


def _concerns(check: Check, tube: Tube) -> bool:
    if check.of == "rival":
        return tube.name != "plain"
    return check.of in ("tube", tube.name, *tube.evidence.problem.heating_kind.keys)


def _put_in_doubt(check: Check, tube: str, tubes: list[str]) -> list[str]:
    if check.severity == Severity.NOT_CREDIBLE or (check.decides and not tube):
        return tubes
    return [tube] if check.decides else []


def _statement(check: Check, alike: list[_Found]) -> Statement:
    """Worded in both systems of units, as the designs are gone by the time that it is read."""
    statement = _worded(check, alike)
    with using_units("us"):
        in_us = _worded(check, alike)
    if in_us.in_full == statement.in_full:
        return statement
    return statement._replace(us={"text": in_us.text, "detail": in_us.detail, "figures": in_us.figures})


def _worded(check: Check, alike: list[_Found]) -> Statement:
    worst = max(alike, key=lambda found: found.grade)
    figures = {name: _of_design(value, worst.worst) for name, value in worst.finding.figures.items()}
    if worst.finding.explain:
        figures |= worst.finding.explain(_cut(worst.seen, worst.worst))
    tubes = list(dict.fromkeys(found.tube for found in alike if found.tube))
    words = figures | {"tubes": tubes_in_words(tubes), "worst_tube": tubes_in_words([worst.tube])}
    words["at_worst"] = " at worst" if len(tubes) > 1 else ""
    return Statement(
        check.code,
        check.severity,
        sentence(worst.finding.text or check.text, words),
        sentence(check.detail, words),
        worded(check.doubt, words),
        check.decides,
        worst.finding.subject,
        tubes,
        len(np.unique(np.concatenate([found.designs for found in alike]))),
        worst.grade,
        {name: value.name if isinstance(value, Model) else value for name, value in figures.items()},
    )


def _of_design(figure: Any, place: int) -> Any:
    if not isinstance(figure, np.ndarray | np.generic):
        return figure
    return np.asarray(figure).item(place if figure.size > 1 else 0)


def _cut(seen: Evidence | Tube, place: int) -> Evidence | Tube:
    if isinstance(seen, Tube):
        return seen.evidence.take(np.array([place])).tubes[seen.name]
    return seen.take(np.array([place]))
