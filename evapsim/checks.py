"""What a check is. It looks at a batch of solved designs and yields findings as data; `evapsim.judging` runs them all.

A heating, an insert or any other module adds one by decorating a function with `check`.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Literal, NamedTuple, TypeVar

from evapsim.arrays import Array

# JSON readers keep whole numbers exactly only up to 2^53.
BITS = range(53)


class Severity(IntEnum):
    """From the least grave. The screen shows the gravest warnings first."""

    REMARK = 0
    """Worth knowing, but no warning."""
    CAUTION = 1
    EXTRAPOLATED = 2
    SERIOUS = 3
    """The machine would not behave as computed, or an input was probably not meant so."""
    NOT_CREDIBLE = 4
    INFEASIBLE = 5


class Finding(NamedTuple):
    where: Any
    """A mask of the designs, or one truth for all."""
    figures: Mapping[str, Any] = {}
    """For the braces of the check's texts: SI numbers, arrays of them over the designs, names and models."""
    grade: Array | float = 0.0
    """Higher is worse. The worst design of the worst tube speaks for the others."""
    subject: str = ""
    """Findings of one check are told as one unless their subjects differ."""
    tube: str = ""
    """Needed only from a check of whole designs."""
    text: str = ""
    """In place of the check's own."""
    explain: Callable[[Any], Mapping[str, Any]] | None = None
    """Gives the figures that are too costly for a batch, and any words with a unit, as it is called in both systems.
    It gets what the check got, cut to the worst design."""


@dataclass(frozen=True)
class Check:
    """In the texts a figure's format may be its SI unit, as in {wall:K}. {tubes} names the tubes concerned, and
    {worst_tube} the one whose figures these are; {at_worst} says so where there are several.
    """

    code: str
    find: Callable[[Any], Iterator[Finding]]
    severity: Severity
    text: str
    """What is wrong and what to do, in two lines at most."""
    bit: int | None = None
    """In `findings`. Stored in result files: never renumber. A check without one is made only in a run."""
    of: str = "design"
    """What the function gets. For "design" that is the `SolvedDesigns`. For "tube", "rival" (any but the plain tube),
    an insert's name or a heating's key, it is each such `SolvedTube`."""
    needs: Literal["", "band", "outcome", "run"] = ""
    """What only some studies compute."""
    detail: str = ""
    summary: str = ""
    """For the manual, where the text says too little without its figures."""
    doubt: str = ""
    """Ends a verdict's "That hangs on …"."""
    decides: bool = False
    """Whether the tube's figures are then too doubtful to say that a tape pays, or to name a winner."""


CHECKS: dict[str, Check] = {}
Find = TypeVar("Find", bound=Callable[[Any], Iterator[Finding]])


def check(severity: Severity, text: str, **facts: Any) -> Callable[[Find], Find]:
    """Decorate a function to make it a check, whose code is the function's name. `facts` are fields of `Check`."""

    def enter(find: Find) -> Find:
        new = Check(find.__name__, find, severity, text, **facts)
        taken = {other.bit for other in CHECKS.values() if other.code != new.code}
        if new.bit is not None and (new.bit in taken or new.bit not in BITS):
            raise ValueError(f"{new.code}: bit {new.bit} is not free. Take {min(set(BITS) - taken)}.")
        CHECKS[new.code] = new
        return find

    return enter
