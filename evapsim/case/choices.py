"""Read a name that is chosen from a list, in whatever letter case it was typed."""

import re
from collections.abc import Iterable
from typing import Annotated

from pydantic import AfterValidator

_OTHER_SPELLINGS = {"louvred": "louvered", "countercurrent": "counterflow", "parallelflow": "parallel"}

MODEL_NAMES: set[str] = set()
"""The registry of models enters their names here."""


def letters_of(name: str) -> str:
    """In lower case, without spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]", "", name.lower())


def chosen(name: str, choices: Iterable[str]) -> str:
    """The one choice that `name` spells; otherwise `name` as it is."""
    letters = letters_of(name)
    matches = [choice for choice in choices if letters_of(choice) in (letters, _OTHER_SPELLINGS.get(letters))]
    return matches[0] if len(matches) == 1 else name


ModelName = Annotated[str, AfterValidator(lambda name: chosen(name, MODEL_NAMES))]
