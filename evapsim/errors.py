"""The errors that evapsim raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class EvapsimError(Exception):
    """Base of every error that evapsim raises on purpose."""


class InputError(EvapsimError):
    """Something the user must correct; the message names the field and the fix."""


class WrongKeysError(InputError):
    """Keys of a case that the schema refuses, with what is wrong by dotted key."""

    def __init__(self, problems: dict[str, str]) -> None:
        super().__init__(problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(f"{key}: {problem}" for key, problem in self.problems.items())


class InfeasibleError(EvapsimError):
    """The input is well formed, but no physical design meets it."""


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known names, or lists them when none is near."""
    by_lower_case = {option.lower(): option for option in known}
    nearest = get_close_matches(name.lower()[:80], by_lower_case, n=3)
    if nearest:
        return "Did you mean " + " or ".join(repr(by_lower_case[option]) for option in nearest) + "?"
    return "Choose from: " + ", ".join(by_lower_case.values()) + "."
