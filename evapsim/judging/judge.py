"""Run every check over a batch of solved designs, and rank their tubes."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from evapsim.arrays import Array, Index, Mask, Record
from evapsim.catalogue import entry
from evapsim.checks import CHECKS, Check, Finding, Severity
from evapsim.comparison import Comparison
from evapsim.correlations.registry import Model
from evapsim.everyday_units import for_any_reader
from evapsim.judging.ranking import rank
from evapsim.judging.statements import Statement, gravest_first, sentence, tubes_in_words, worded
from evapsim.solver.solved import SolvedDesigns, SolvedTube

_RELIABILITIES = {
    Severity.INFEASIBLE: "infeasible",
    Severity.NOT_CREDIBLE: "not credible",
    Severity.EXTRAPOLATED: "extrapolated",
}


class Judged(NamedTuple):
    variables: Record
    """Those of a result, with the designs along the first axis."""
    statements: list[Statement]


class _Found(NamedTuple):
    """A finding that holds somewhere."""

    finding: Finding
    tube: str
    designs: Index
    """Where it holds, in the whole batch."""
    grade: float
    seen: SolvedDesigns | SolvedTube
    """What the check looked at."""
    worst: int
    """The place of the worst design in that."""


def checks_made(comparison: Comparison, is_run: bool = False) -> list[Check]:
    """In the order of their bits."""
    has = {"": True, "band": comparison.has_band, "outcome": comparison.gives_outcome, "run": is_run}
    made = (each for each in CHECKS.values() if has[each.needs] and (is_run or each.bit is not None))
    return sorted(made, key=lambda each: (each.bit is None, each.bit, each.code))


def judge(solved: SolvedDesigns, is_run: bool = False) -> Judged:
    size, tubes = solved.problem.size, list(solved.tubes)
    ran = {tube: np.flatnonzero(solved.tubes[tube]["status"] == 0) for tube in tubes}
    working = [(solved.take(index).tubes[tube], index) for tube, index in ran.items() if index.size]
    findings, statements = np.zeros(size, np.int64), []
    doubted = {tube: np.zeros(size, bool) for tube in tubes}
    with np.errstate(all="ignore"), for_any_reader():
        for check in checks_made(solved.comparison, is_run):
            by_subject: dict[str, list[_Found]] = {}
            for found in _apply(check, solved, working):
                by_subject.setdefault(found.finding.subject, []).append(found)
                if check.bit is not None:
                    findings[found.designs] |= 1 << check.bit
                for tube in _put_in_doubt(check, found.tube, tubes):
                    doubted[tube][found.designs] = True
            statements += [_statement(check, alike) for alike in by_subject.values()]
        ranking = rank(solved, doubted, ~having(findings, Severity.NOT_CREDIBLE))
    variables = solved.variables | {"findings": findings, **ranking._asdict()}
    # The columns of a CSV file keep the places that they had in each release.
    added = {name: "0.4" if name in solved.further else known.added for name in variables if (known := entry(name))}
    return Judged({name: variables[name] for name in sorted(added, key=added.__getitem__)}, gravest_first(statements))


def having(findings: Array, *severities: Severity) -> Mask:
    """The designs with a finding of one of these severities."""
    bits = sum(1 << each.bit for each in CHECKS.values() if each.bit is not None and each.severity in severities)
    return findings & bits != 0


def reliability_of(findings: Array, has_an_answer: bool = False) -> str:
    """Of one design, or of the best of many. One that `has_an_answer` for some tube is not infeasible."""
    left = np.ones(np.shape(findings), bool)
    for severity, standing in _RELIABILITIES.items():
        left &= ~having(findings, severity) | (has_an_answer and severity == Severity.INFEASIBLE)
        if not left.any():
            return standing
    return "in range"


def _apply(check: Check, solved: SolvedDesigns, working: Sequence[tuple[SolvedTube, Index]]) -> Iterator[_Found]:
    subjects: list[tuple[Any, Index]] = [(tube, index) for tube, index in working if _concerns(check, tube)]
    if check.of == "design":
        subjects = [(solved, np.arange(solved.problem.size))]
    for seen, index in subjects:
        for finding in check.find(seen):
            if (places := np.flatnonzero(np.broadcast_to(finding.where, len(index)))).size:
                grades = np.nan_to_num(np.broadcast_to(finding.grade, len(index))[places])
                tube = seen.name if isinstance(seen, SolvedTube) else finding.tube
                yield _Found(finding, tube, index[places], float(grades.max()), seen, places[grades.argmax()])


def _concerns(check: Check, tube: SolvedTube) -> bool:
    if check.of == "rival":
        return tube.name != "plain"
    return check.of in ("tube", tube.name, *tube.solved.problem.heating_kind.keys)


def _put_in_doubt(check: Check, tube: str, tubes: list[str]) -> list[str]:
    if check.severity == Severity.NOT_CREDIBLE or (check.decides and not tube):
        return tubes
    return [tube] if check.decides else []


def _statement(check: Check, alike: list[_Found]) -> Statement:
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


def _cut(seen: SolvedDesigns | SolvedTube, place: int) -> SolvedDesigns | SolvedTube:
    if isinstance(seen, SolvedTube):
        return seen.solved.take(np.array([place])).tubes[seen.name]
    return seen.take(np.array([place]))
