"""The errors that evapsim raises on purpose."""

import re
from collections.abc import Iterable
from difflib import get_close_matches


class EvapsimError(Exception):
    """Base of every error that evapsim raises on purpose."""

    def __str__(self) -> str:
        return _shortened(super().__str__())


class InputError(EvapsimError):
    """Something the user must correct; the message names the field and the fix."""


class WrongKeysError(InputError):
    """Keys of a case that the schema refuses, with what is wrong by dotted key."""

    def __init__(self, problems: dict[str, str]) -> None:
        super().__init__(problems)
        self.problems = problems

    def __str__(self) -> str:
        return _shortened("\n".join(f"{key}: {problem}" for key, problem in self.problems.items()))


class InfeasibleError(EvapsimError):
    """The input is well formed, but no physical design meets it."""


def _shortened(message: str) -> str:
    """A message may quote the input, which can be of any length. The field comes before it, and the fix after."""
    message = re.sub(r"\S{301,}", lambda word: f"{word[0][:80]}…{word[0][-80:]}", message)
    return "\n".join(line if len(line) < 3000 else f"{line[:200]} … {line[-800:]}" for line in message.split("\n"))


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known names, or lists them when none is near."""
    by_lower_case = {option.lower(): option for option in known}
    nearest = get_close_matches(name.lower()[:80], by_lower_case, n=3)
    if nearest:
        return "Did you mean " + " or ".join(repr(by_lower_case[option]) for option in nearest) + "?"
    return "Choose from: " + ", ".join(by_lower_case.values()) + "."
