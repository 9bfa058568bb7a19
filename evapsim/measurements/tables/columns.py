"""Decide which columns claim each quantity: by the user's mapping first, then by their headers."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from evapsim.errors import InputError, suggest
from evapsim.measurements.tables.grid import CellRow, Hidden, looks_numeric, quoted
from evapsim.measurements.tables.headers import (
    Meaning,
    meaning_as,
    meaning_of,
    read_unit,
    refuse_lost_gauge,
    split_bracket,
)
from evapsim.measurements.tables.layout import Heading
from evapsim.measurements.tables.names import Certainty, is_mean, is_not_measured, key_of, quantities_called
from evapsim.measurements.tables.quantities import QUANTITIES

_RESULTS = ("htc", "friction_gradient", "pressure_drop", "critical_heat_flux", "wall_temperature", "dryout_position")


@dataclass(frozen=True)
class TableColumn:
    """A column, counted from 1, and its claim. With no meaning, or a doubtful one, it is ignored."""

    number: int
    header: str
    meaning: Meaning | None
    handle: str
    """What to write after --column to pick it."""
    is_mean: bool = False
    unit_from_flag: bool = False

    @property
    def quantity(self) -> str | None:
        return self.meaning.quantity if self.meaning and not self.meaning.doubt else None

    @property
    def unit(self) -> str:
        return self.meaning.unit if self.meaning else ""

    def ignored(self, reason: str) -> "TableColumn":
        return replace(self, meaning=self.meaning and replace(self.meaning, doubt=reason, urgent=False))

    def __str__(self) -> str:
        return f"column {self.number} {quoted(self.header)}"


def mapped_keys(mapping: Mapping[str, str]) -> set[str]:
    """The keys of the headers that the user names, by which the header row can be found."""
    return {key_of(text) for spec in mapping.values() for text in (spec, split_bracket(spec)[0])} - {""}


def assign_columns(
    headings: list[Heading],
    body: list[CellRow],
    mapping: Mapping[str, str],
    wanted: Collection[str],
    constants: Collection[str],
) -> list[TableColumn]:
    """Every column with its claim. Several may still claim one quantity; their values settle that."""
    columns = claims_of(headings, body, mapping, wanted)
    claimed = {column.quantity for column in columns} | {*constants}
    columns = [_weighed(column, columns, "twist_ratio" in claimed) for column in columns]
    _refuse_urgent_doubts(columns, claimed)
    if "label" in wanted and "label" not in {*claimed, *mapping} and _is_label(columns[0], body):
        columns[0] = replace(columns[0], meaning=Meaning("label"))
    return columns


def claims_of(
    headings: list[Heading], body: list[CellRow], mapping: Mapping[str, str], wanted: Collection[str]
) -> list[TableColumn]:
    """What each column claims by itself."""
    texts = [heading.text for heading in headings]
    columns = [
        TableColumn(
            number, text, _meaning(heading), text if _is_handy(text, texts) else f"#{number}", _is_mean(heading)
        )
        for number, (heading, text) in enumerate(zip(headings, texts, strict=True), start=1)
    ]
    picked = _apply_mapping(columns, headings, mapping)
    for index, column in enumerate(columns):
        if index in picked or column.meaning is None:
            continue
        if column.meaning.quantity in mapping:
            columns[index] = column.ignored(f"set aside by --column {column.meaning.quantity}")
        elif column.meaning.quantity not in wanted:
            columns[index] = column.ignored("not needed here")
        elif not any(row.cell(index) or isinstance(row.cell(index), Hidden) for row in body):
            columns[index] = column.ignored("it is empty")
    return columns


def _is_mean(heading: Heading) -> bool:
    return any(map(is_mean, (heading.name, heading.group, *heading.above, *heading.below)))


def _is_handy(text: str, texts: list[str]) -> bool:
    return 0 < len(text) <= 60 and texts.count(text) == 1 and text.isprintable() and not re.search(r'["$`\\!]', text)


def _meaning(heading: Heading) -> Meaning | None:
    """Try the header rows joined, as in "Mass" over "flux" or "Inlet" over "T", before the name alone."""
    name, above, below = heading.name, heading.above, heading.below
    group = heading.group if name else ""
    spellings = [(*(above or [group]), name, *below), (name, *below), (group, name), (name,)]
    for text in [*(" ".join(filter(None, parts)) for parts in spellings), *below]:
        meaning = meaning_of(text, heading.unit_cell)
        if meaning is None or (meaning.doubt and text != name and not quantities_called(split_bracket(text)[0])):
            continue
        if meaning.quantity in _RESULTS and any(map(is_not_measured, (heading.group, *above, *below))):
            return replace(meaning, doubt="its header says that it is not a measurement", urgent=False)
        return meaning
    joined = meaning_of(" ".join((*above, name, *below)), heading.unit_cell)
    return joined if joined and joined.urgent else None


def _apply_mapping(columns: list[TableColumn], headings: list[Heading], mapping: Mapping[str, str]) -> set[int]:
    picked: set[int] = set()
    for quantity, spec in mapping.items():
        if not spec.strip():
            continue
        index, unit = _find(quantity, spec.strip(), columns)
        if index in picked:
            raise InputError(f"--column {quantity}: {columns[index]} is given for two quantities. Keep one.")
        picked.add(index)
        meaning = meaning_as(quantity, columns[index].header, headings[index].unit_cell)
        if unit and not QUANTITIES[quantity].is_text:
            try:
                stated, meaning = meaning.unit, Meaning(quantity, read_unit(unit, quantity))
                refuse_lost_gauge(quantity, stated, meaning.unit)
            except ValueError as error:
                raise InputError(f"--column {quantity}: {error}.") from None
        if meaning.doubt:
            flag = QUANTITIES[quantity].example_flag(columns[index].handle)
            raise InputError(f"{columns[index]}: {meaning.doubt}. Give its unit: {flag}.")
        columns[index] = replace(columns[index], meaning=meaning, unit_from_flag=bool(unit))
    return picked


def _find(quantity: str, spec: str, columns: list[TableColumn]) -> tuple[int, str]:
    """The index of the column that a --column flag picks, and the unit that the flag gives it."""
    name, unit = split_bracket(spec)
    headers = [column.header for column in columns]
    if re.fullmatch(r"#[0-9]{1,4}", name) and name not in headers and 1 <= int(name[1:]) <= len(columns):
        return int(name[1:]) - 1, unit
    stems = [split_bracket(header)[0] for header in headers]
    for fold in (str, key_of):
        for text, given, candidates in ((spec, "", headers), (name, unit, headers), (name, unit, stems)):
            found = [index for index, header in enumerate(candidates) if fold(text) and fold(header) == fold(text)]
            if len(found) == 1:
                return found[0], given
            if found:
                raise InputError(
                    f"--column {quantity}: {quoted(text)} fits {' and '.join(str(columns[index]) for index in found)}. "
                    f'Pick one by its number, as in --column {quantity}="#{found[0] + 1}".'
                )
    raise InputError(f"--column {quantity}: there is no column {quoted(spec)}. {suggest(name, filter(None, headers))}")


def _weighed(column: TableColumn, columns: list[TableColumn], has_tape: bool) -> TableColumn:
    """Drop a claim that the rest of the table speaks against."""
    meaning = column.meaning
    if meaning is None or meaning.certainty is Certainty.SPECIFIC or (meaning.doubt and not meaning.urgent):
        return column
    if meaning.quantity == "tape_thickness" and not has_tape:
        return column.ignored("not taken for a tape's thickness, as there is no twist ratio")
    if "uncertainty" in meaning.quantity and sum(other.quantity == meaning.quantity for other in columns) > 1:
        return column.ignored(f"it is one of several; choose with --column {meaning.quantity}=HEADER")
    for other in columns:
        surer = other.meaning and (other.unit or other.meaning.certainty is Certainty.SPECIFIC)
        if surer and other.quantity == column.quantity == meaning.quantity and not meaning.unit:
            return column.ignored(f"{other} gives {meaning.quantity}")
    return column


def _refuse_urgent_doubts(columns: list[TableColumn], claimed: Collection[str | None]) -> None:
    for column in columns:
        if column.meaning and column.meaning.urgent and (name := column.meaning.quantity) not in claimed:
            flag = QUANTITIES[name].example_flag(column.handle) if QUANTITIES[name].unit else None
            flag = flag or f'--column {name}="{column.handle} [-]"'
            raise InputError(
                f"{column}: {column.meaning.doubt}. Read it with {flag}, or leave it out with --column {name}="
            )


def _is_label(column: TableColumn, body: list[CellRow]) -> bool:
    """Whether a first column has no name and holds words."""
    return not column.header and any(row.cells[0] and not looks_numeric(row.cells[0]) for row in body)
