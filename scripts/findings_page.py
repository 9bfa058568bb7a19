"""Write docs/findings.md from the checks."""

from pathlib import Path
from string import Formatter

import evapsim.heating
import evapsim.judging  # noqa: F401 (these enter their checks)
from evapsim.checks import CHECKS, Check, Severity

PAGE = Path(__file__).parents[1] / "docs" / "findings.md"
_HEAD = """# Findings

<!-- This page is written by scripts/findings_page.py. -->

A **finding** is what one check says of a design. Each has a code, and a bit in the result's
[`findings`](results.md#findings-and-the-verdict). The gravest come first, and … stands for a figure.
One marked † keeps the verdict from saying that a tape pays.
Checks marked "run" are not made in a sweep, and those marked "band" only with `--band`.
"""
_HEADINGS = {
    Severity.INFEASIBLE: "Infeasible: there is no answer",
    Severity.NOT_CREDIBLE: "Not credible: do not use the numbers",
    Severity.SERIOUS: "Serious: the machine would behave otherwise, or an input was not meant so",
    Severity.EXTRAPOLATED: "Extrapolated",
    Severity.CAUTION: "Caution",
    Severity.REMARK: "Remarks, shown with `--verbose`",
}
_IN_GENERAL = {"model": "a model", "tubes": "the tube", "worst_tube": "the tube", "at_worst": "", "fluid": "the fluid"}


def _in_general(check: Check) -> str:
    parts = (
        words + ("" if name is None else _IN_GENERAL.get(name, "…"))
        for words, name, *_ in Formatter().parse(check.text)
    )
    text = "".join(parts)
    return check.summary or (text[0].upper() + text[1:] if check.text.startswith("{") else text)


def page() -> str:
    lines = [_HEAD]
    for severity, heading in _HEADINGS.items():
        lines += [f"## {heading}", ""]
        checks = (each for each in CHECKS.values() if each.severity == severity and each.bit is not None)
        for check in sorted(checks, key=lambda each: each.bit):
            marks = ", ".join(filter(None, [str(check.bit), check.needs]))
            lines.append(f"- `{check.code}`{'†' if check.decides else ''} ({marks}): {_in_general(check)}")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
