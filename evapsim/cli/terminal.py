"""Print text, tables, JSON and progress, spelling out what a legacy code page, such as cp936, cannot show."""

import codecs
import io
import sys
import threading
import time
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from datetime import timedelta
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from evapsim.output.display import Table

# A title this short takes the empty corner of its table, and saves a line.
_SHORT_TITLE = 24

_HANDLER = "evapsim.spell"
_SPELLINGS = {
    **{"−": "-", "–": "-", "—": "-", "×": "x", "·": "*", "±": "+/-", "≤": "<=", "≥": ">=", "√": "sqrt ", "∂": "d"},
    **{"°": "deg", "µ": "u", "′": "'", "’": "'", "‘": "'", "“": '"', "”": '"', "∞": "infinity", "▸": ">"},
    "\N{FRACTION SLASH}": "/",
}
Report = Callable[[int, int], None]

_SECONDS_BETWEEN_LINES = 30.0


def print_json(document: Any) -> None:
    from evapsim.output.json_export import to_json

    print(to_json(document))


def print_text(text: str, style: str = "", stderr: bool = False, prose: bool = False) -> None:
    """On a terminal `prose` breaks between words. In a pipe or a file it stays one line."""
    from rich.console import Console

    if text:
        sys.stdout.flush()
        wraps = prose and (sys.stderr if stderr else sys.stdout).isatty()
        Console(stderr=stderr).print(
            _printable(text), style=style, markup=False, highlight=False, emoji=False, soft_wrap=not wraps
        )


def print_tables(tables: Iterable["Table"], compact: bool = False) -> None:
    """`compact` tables have no rule under their headings, and no line above the first."""
    from rich import box
    from rich.console import Console
    from rich.table import Table as RichTable
    from rich.text import Text

    # A pipe or a file has no width of its own.
    available = Console().width if sys.stdout.isatty() else 100 if compact else 120
    for number, table in enumerate(tables):
        if number or not compact:
            print()
        if table.header[0] or len(table.title) > max(_SHORT_TITLE, *(len(row[0]) for row in table.rows)):
            print_text(table.title, style="bold")
        else:
            table = replace(table, header=[table.title, *table.header[1:]])
        drawn = RichTable(
            box=None if compact else box.SIMPLE_HEAD,
            show_edge=False,
            pad_edge=False,
            padding=(0, 2 if compact else 1, 0, 0),
        )
        widths = _column_widths(table, available)
        for place, (label, width) in enumerate(zip(table.header, widths, strict=True)):
            justify: Any = "right" if table.is_numeric(place) else "left"
            drawn.add_column(Text(_printable(label)), justify=justify, overflow="fold", width=width)
        for row in table.rows:
            drawn.add_row(*(Text(_printable(cell)) for cell in row))
        Console(width=sum(widths) + 3 * len(widths)).print(drawn)


def _column_widths(table: "Table", available: int) -> list[int]:
    """Wrap the wordiest columns to fit. A line too long for the terminal is better than a number cut in two."""
    from rich.cells import cell_len

    columns = [list(map(_printable, column)) for column in zip(table.header, *table.rows, strict=True)]
    widths = [max(1, *map(cell_len, "\n".join(column).split("\n"))) for column in columns]
    narrowest = [min(max(map(cell_len, " ".join(column).split()), default=1), 30) for column in columns]
    for _ in range(sum(widths) + 2 * (len(widths) - 1) - available):
        loosest = max(range(len(widths)), key=lambda place: widths[place] - narrowest[place])
        if widths[loosest] <= narrowest[loosest]:
            break
        widths[loosest] -= 1
    return widths


def _printable(text: str) -> str:
    """Users' text may hold control codes that a terminal would obey."""
    return as_printed("".join(each if each.isprintable() or each == "\n" else " " for each in text))


def spell_on_consoles() -> None:
    """Make stdout and stderr spell whatever they cannot encode."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def as_printed(text: str) -> str:
    """The text as stdout will show it, so that its width can be measured."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, _HANDLER).decode(encoding)


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, place = error.object, error.start
    return _spelling(text[place], text[max(place - 1, 0) : place], text[place + 1 : place + 2]), place + 1


def _spelling(character: str, before: str, after: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1].capitalize() if "CAPITAL" in name else name.split()[-1].lower()
        return f"{letter}_" if after.isalpha() else letter
    parts = unicodedata.normalize("NFKD", character)
    plain = "".join(_SPELLINGS.get(part, part) for part in parts if not unicodedata.combining(part))
    if not plain.isascii():
        return character.encode("ascii", "backslashreplace").decode()
    if "SUPERSCRIPT" in name and not (before and "SUPERSCRIPT" in unicodedata.name(before, "")):
        return f"^{plain}"
    return f"({plain})" if "FRACTION" in name else plain


codecs.register_error(_HANDLER, _spell)


def showing_progress(label: str) -> AbstractContextManager[Report]:
    """Gives a function to call with the count done and the total. Until it is called, only the time is shown."""
    return _bar(label) if sys.stderr.isatty() else _occasional_lines(label)


@contextmanager
def _bar(label: str) -> Iterator[Report]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

    columns = ("{task.description}", BarColumn(), TimeElapsedColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(
            task, completed=done, total=total, description=_counted(label, done, total)
        )


@contextmanager
def _occasional_lines(label: str) -> Iterator[Report]:
    """For a log file or a pipe, where a short run says nothing."""
    state, start, ended = label, time.monotonic(), threading.Event()

    def report(done: int, total: int) -> None:
        nonlocal state
        state = _counted(label, done, total)

    def write_lines() -> None:
        while not ended.wait(_SECONDS_BETWEEN_LINES):
            print(f"{state}, after {timedelta(seconds=round(time.monotonic() - start))}", file=sys.stderr, flush=True)

    writer = threading.Thread(target=write_lines, daemon=True)
    writer.start()
    try:
        yield report
    finally:
        ended.set()
        writer.join()


def _counted(label: str, done: int, total: int) -> str:
    return f"{label}: {done:,} of {total:,}"
