"""The cases that come with evapsim."""

import tomllib
from functools import cache, reduce
from pathlib import Path
from typing import Any

from evapsim.errors import InputError, suggest

STARTER = "starter"


@cache
def example_files() -> dict[str, Path]:
    """By name, with the starter first."""
    package = Path(__file__).parents[1]
    # A wheel holds a copy of the checkout's cases/: see setup.py.
    folder = package / "cases" if (package / "cases").is_dir() else package.parent / "cases"
    return {path.stem: path for path in sorted(folder.glob("*.toml"), key=lambda path: (path.stem != STARTER, path))}


def example_file(name: str) -> Path:
    if not isinstance(name, str) or name not in example_files():
        raise InputError(
            f"example: there is none called {name!r}. {suggest(str(name), example_files())} "
            "`evapsim example --list` describes them."
        )
    return example_files()[name]


@cache
def example_tables(name: str) -> dict[str, Any]:
    return tomllib.loads(example_file(name).read_text(encoding="utf-8"))


def example_hint(key: str) -> str:
    """A sentence to append to a message, naming the first example that has this dotted key or table; or nothing."""

    def below(table: Any, part: str) -> Any:
        return table.get(part) if isinstance(table, dict) else None

    having = (name for name in example_files() if reduce(below, key.split("."), example_tables(name)) is not None)
    name = next(having, None)
    if name is None:
        return ""
    return " `evapsim example` shows how." if name == STARTER else f" `evapsim example {name}` shows how."
