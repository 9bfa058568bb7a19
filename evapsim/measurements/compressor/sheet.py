"""Find the coefficients or the performance table on a maker's sheet."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from evapsim.case.compressor import POLYNOMIALS, TERM_COUNTS
from evapsim.decoding import decode
from evapsim.errors import InputError
from evapsim.files import read_bytes
from evapsim.measurements.compressor.labels import Label, degrees_in, label_of, term_number, unit_in
from evapsim.measurements.tables.grid import (
    MAX_BYTES,
    CellRow,
    is_workbook,
    looks_numeric,
    quoted,
    read_delimited,
    read_workbook,
)
from evapsim.measurements.tables.numbers import chosen_mark, find_decimal_mark, is_blank, is_placeholder, read_numbers

RATING = ("superheat", "return_gas_temperature", "subcooling")
_AXES = ("suction", "discharge")
_MOST_CELLS = 200_000
_FEWEST_IN_A_HEADER = 3
_BARE_NUMBER = re.compile(r"[-+−]?[\d.,]*\d(?:[eE][-+]?\d+)?")
_SUMMARY = re.compile(r"(?i)(?:total|sum|mean|average):?")
_STATEMENT = re.compile(r"([^\d:=;,]+?)[\s:=]*([-+−]?\d+(?:[.,]\d+)?)\s*([^\d;,]*)")


class Cell(NamedTuple):
    text: str = ""
    value: float = math.nan
    unit: str = ""
    """Typed after the value."""
    row: int = 0

    @property
    def is_number(self) -> bool:
        return math.isfinite(self.value)

    @property
    def is_text(self) -> bool:
        return not (self.is_number or is_blank(self.text) or is_placeholder(self.text))


Line = list[Cell]


@dataclass
class MakersSheet:
    """What a file states, in its own units. It holds either `coefficients` or `points`, each by quantity."""

    coefficients: dict[str, list[float]] = field(default_factory=dict)
    points: dict[str, list[tuple[float, float, float]]] = field(default_factory=lambda: defaultdict(list))
    """Each is a suction temperature, a discharge temperature and the value there."""
    keys: dict[str, str] = field(default_factory=dict)
    """Of [compressor.map]: the units and the rating, as far as the file states them."""

    def state(self, key: str, value: str) -> None:
        if value and self.keys.setdefault(key, value) != value:
            raise InputError(f"it gives {key} as {self.keys[key]} and as {value}. Keep the part that has one of them.")


def read_sheet(path: Path, sheet: str | None, decimal: str | None, encoding: str | None) -> MakersSheet:
    content = read_bytes(path, MAX_BYTES, "compressor file")
    text = None if is_workbook(content) else decode(content, str(path), encoding)
    try:
        if text is not None and sheet is not None:
            raise InputError("this is a text file, which has no sheets. Leave --sheet out.")
        grid = read_workbook(content, sheet, _score) if text is None else read_delimited(text, _score)
        return _understood(_lines(grid.rows, grid.separator, decimal))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _score(rows: list[CellRow]) -> int:
    counts = (sum(bool(_BARE_NUMBER.fullmatch(cell)) for cell in row.cells) for row in rows)
    return sum(count for count in counts if count > 1)


def _lines(rows: list[CellRow], separator: str | None, decimal: str | None) -> list[Line]:
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > _MOST_CELLS:
        raise InputError("this is far larger than one compressor's data. Copy those to a file of their own.")
    columns = [(f"#{place + 1}", [row.cell(place) for row in rows]) for place in range(width)]
    mark = chosen_mark(decimal) if decimal else find_decimal_mark(columns, [row.number for row in rows], separator)

    def line(row: CellRow) -> Line:
        texts = [getattr(row.cell(place), "merged", None) or row.cell(place) for place in range(width)]
        read = read_numbers(texts, mark)
        return [Cell(text, read.values[at].item(), read.units.get(at, ""), row.number) for at, text in enumerate(texts)]

    return [line(row) for row in rows if not _SUMMARY.fullmatch(next(filter(None, row.cells)))]


def _understood(lines: list[Line]) -> MakersSheet:
    columns = [list(column) for column in zip(*lines, strict=True)]
    found = MakersSheet()
    numbered = [(way, line) for way in (lines, columns) for line in way if len(_term_places(line)) in TERM_COUNTS]
    header = next((at for at, line in enumerate(lines) if {*_AXES} <= {*_columns_named(line)} and _results(line)), None)
    if numbered:
        _read_coefficients(found, numbered[0][0], _term_places(numbered[0][1]))
    elif header is not None:
        _read_list(found, lines[header], lines[header + 1 :])
    elif way := next((way for way in (lines, columns) if _holds_only_coefficients(way)), None):
        _read_coefficients(found, way, None)
    else:
        _read_grids(found, lines)
    for line in lines:
        _read_statements(found, line)
    for name, points in found.points.items():
        if len({point[:2] for point in points}) < len(set(points)):
            raise InputError(f"it gives two values of {name} at one point. Keep those of one compressor and rating.")
    held = found.coefficients or found.points
    if "power" not in held or held.keys().isdisjoint(("mass_flow", "capacity")):
        raise InputError(
            f"a map needs the power, and the mass flow or the capacity, but {' and '.join(held) or 'none'} was found. "
            'Name them as in "Power [kW]" and "Mass flow [kg/h]", beside their coefficients or above their table.'
        )
    return found


def _result_label(line: Line) -> Label:
    """That of the mass flow, capacity or power which a line names, with a unit from any of its cells."""
    texts = [cell.text for cell in line if cell.is_text]
    for at, label in enumerate(map(label_of, texts)):
        if label.name in POLYNOMIALS:
            units = (unit_in(text, label.name) for text in texts[at + 1 :])
            return label._replace(unit=label.unit or next(filter(None, units), ""))
    return Label()


def _results(line: Line) -> bool:
    return not _columns_named(line).keys().isdisjoint(POLYNOMIALS)


def _number(cell: Cell, what: str) -> float:
    if not cell.is_number:
        raise InputError(f"row {cell.row}: {what} {quoted(cell.text)} is not a number. Mend that cell.")
    return cell.value


def _take_unit(found: MakersSheet, name: str, unit: str) -> None:
    if name in _AXES:
        found.state("temperature_unit", "".join(degrees_in(f"({unit.lstrip('°')})") | degrees_in(unit)))
    elif unit and not unit_in(unit, name):
        raise InputError(f"{quoted(unit)} is no unit of {name.replace('_', ' ')}. Mend the cells that hold it.")
    else:
        found.state(f"{name}_unit", unit_in(unit, name))


def _read_statements(found: MakersSheet, line: Line) -> None:
    """Such as "Superheat: 10 K", in one cell or in three; and the unit of a speed or an axis wherever it is named."""
    for label in (label_of(cell.text) for cell in line if cell.is_text):
        if label.name in (*_AXES, "speed"):
            _take_unit(found, label.name, label.unit)
    for words, value, rest in _STATEMENT.findall(" ".join(cell.text for cell in line)[:1000]):
        name, unit = label_of(words)
        if name in RATING and (unit := unit or unit_in(rest, name) or unit_in("".join(rest.split()[:1]), name)):
            found.state(name, f"{float(value.replace(',', '.').replace('−', '-')):g} {unit}")


def _term_places(line: Line) -> list[int]:
    """Where the headings C0, C1 and so on stand, in the order of their numbers."""
    numbered = sorted((number, at) for at, cell in enumerate(line) if (number := term_number(cell.text)) is not None)
    is_a_run = all(later[0] == earlier[0] + 1 for earlier, later in pairwise(numbered))
    return [at for _, at in numbered] if is_a_run else []


def _holds_only_coefficients(lines: list[Line]) -> bool:
    """Without headings, they are told from a grid by having no line of numbers that is not named."""
    long = [line for line in lines if sum(cell.is_number for cell in line) >= _FEWEST_IN_A_HEADER]
    names = [name for line in long if (name := _result_label(line).name)]
    return 2 <= len(names) == len(set(names)) and len(long) < TERM_COUNTS[0]


def _read_coefficients(found: MakersSheet, lines: list[Line], places: list[int] | None) -> None:
    for line in lines:
        cells = [line[at] for at in places] if places else [cell for cell in line if looks_numeric(cell.text)]
        label = _result_label([cell for cell in line if cell not in cells])
        if not label.name or sum(cell.is_number for cell in cells) < _FEWEST_IN_A_HEADER:
            continue
        if label.name in found.coefficients:
            raise InputError(f"it holds two sets of coefficients for {label.name}. Keep those of one compressor.")
        found.coefficients[label.name] = [_number(cell, f"the coefficient of {label.name}") for cell in cells]
        for unit in (label.unit, *(cell.unit for cell in cells)):
            _take_unit(found, label.name, unit)


def _columns_named(header: Line) -> dict[str, tuple[int, Label]]:
    labels = [(at, label_of(cell.text)) for at, cell in enumerate(header) if cell.is_text]
    # Of two with one name, the first with a unit counts.
    labels.sort(key=lambda each: not each[1].unit)
    return {label.name: (at, label) for at, label in reversed(labels) if label.name}


def _read_list(found: MakersSheet, header: Line, lines: list[Line]) -> None:
    """One point in each row."""
    named = _columns_named(header)
    units = {
        name: label.unit or unit_in(lines[0][at].text, name) if lines else "" for name, (at, label) in named.items()
    }
    rows = [{name: line[at] for name, (at, _) in named.items()} for line in lines]
    rows = [
        row for row in rows if any(row[axis].is_number for axis in _AXES) and sum(c.is_number for c in row.values()) > 1
    ]
    for name in named.keys() & {*RATING, "speed"}:
        if len(values := {row[name].value for row in rows if row[name].is_number}) > 1:
            raise InputError(f"the table has several values of {name}, and ten terms hold at one. Keep one's rows.")
        if values and name in RATING and units[name]:
            found.state(name, f"{values.pop():g} {units[name]}")
    for row in rows:
        suction, discharge = (_number(row[axis], f"the {axis} temperature") for axis in _AXES)
        for name in (name for name in (*_AXES, *POLYNOMIALS) if name in row):
            _take_unit(found, name, row[name].unit or units[name])
            if name in POLYNOMIALS and (row[name].is_number or row[name].is_text):
                found.points[name].append((suction, discharge, _number(row[name], name)))


def _read_grids(found: MakersSheet, lines: list[Line]) -> None:
    """One temperature runs along a header, and the other down the side. A title or each row names the quantity."""
    header: dict[int, float] = {}
    sides: list[float] = []
    title, next_title, follows_text = Label(), Label(), False
    for line in lines:
        numbers, label = {at: cell.value for at, cell in enumerate(line) if cell.is_number}, _result_label(line)
        beside = [value for at, value in numbers.items() if at < min(header, default=0)]
        starts_anew = not header or numbers == header or (follows_text and not beside and not label.name)
        if len(numbers) >= _FEWEST_IN_A_HEADER and starts_anew:
            header, sides = _axis(numbers, line[0].row), []
            title, next_title = label if label.name else next_title, Label()
            found.state("temperature_unit", " and ".join(sorted(degrees_in(" ".join(cell.text for cell in line)))))
        elif numbers.keys().isdisjoint(header):
            next_title = label if label.name else next_title
        else:
            # Grids may share one header. A side that comes again then starts one, perhaps of an unknown quantity.
            if next_title.name or (follows_text and beside and beside[0] in sides):
                title, next_title, sides = next_title, Label(), []
            sides += beside
            if title.name and not label.name and not beside:
                raise InputError(
                    f"row {line[0].row}: a row of {title.name} has no temperature at its left. Give it one."
                )
            _read_grid_row(found, line, header, sides[-1] if sides else math.nan, label if label.name else title)
        follows_text = numbers.keys().isdisjoint(header)
    _put_suction_first(found)


def _read_grid_row(found: MakersSheet, line: Line, header: dict[int, float], side: float, label: Label) -> None:
    if not label.name:
        return
    strays = [at for at, cell in enumerate(line) if cell.is_number and at not in header]
    if len(strays) > 1 or max(strays, default=-1) > min(header):
        cell = line[strays[-1]]
        raise InputError(f"row {cell.row}: {quoted(cell.text)} has no temperature above it. Mend the grid's header.")
    for at in (at for at in header if line[at].is_number or line[at].is_text):
        found.points[label.name].append((header[at], side, _number(line[at], label.name)))
        _take_unit(found, label.name, line[at].unit or label.unit)


def _axis(numbers: dict[int, float], row: int) -> dict[int, float]:
    if len(set(numbers.values())) < len(numbers):
        raise InputError(f"row {row}: a temperature stands twice in this header. Put each grid below the one before.")
    return numbers


def _put_suction_first(found: MakersSheet) -> None:
    """Of a grid's two temperatures, the colder is the suction's."""
    for name, points in found.points.items():
        across, down = (sum(point[axis] for point in points) for axis in (0, 1))
        if math.isnan(down):
            raise InputError(f"a row of {name} has no temperature at its left. Give each row its own.")
        if across > down:
            points[:] = [(second, first, value) for first, second, value in points]
