"""Columns that are not read, although they may change what the rows mean."""

import re
from collections.abc import Collection, Iterator

from evapsim.errors import InputError
from evapsim.measurements.tables.columns import Column
from evapsim.measurements.tables.grid import Row, looks_numeric, quoted
from evapsim.measurements.tables.numbers import is_blank

# Cells that name a kind of tube, by the quantity without which their rows would pass for plain and horizontal.
_KINDS = {
    "twist_ratio": re.compile(r"(?i)(?:with )?(?:twisted[ _-]?)?taped?(?: insert| tube)?|(?:内插)?扭带管?"),
    "fin_height": re.compile(
        r"(?i)(?:micro[ _-]?fin(?:ned)?|(?:inner[ _-]?)?grooved|finned)(?: tube)?|(?:微肋|内螺纹)管?"
    ),
    "inclination": re.compile(
        r"(?i)(?:vertical|inclined)[ ,_-]*(?:up|down)?\w*|(?:up|down)(?:[ -]?flow|ward)|[垂竖]直.*"
    ),
}
# Words in a header or a cell, with what the models take in their place.
_CAUTIONS = {
    r"\b(?:oil|ocr|lubricant|nano\w*)\b|油": "the models are for a fluid without oil or particles",
    r"\b(?:wire|corrugated|dimpled|porous|foam|herringbone|annulus|rectangular|multiport|coiled)\b": (
        "the models are for a straight round tube that is plain, or has a twisted tape or helical fins"
    ),
    r"^condens(?:ation|ing)$|^冷凝$": "every row is taken as boiling",
    r"\b(?:composition|concentration)\b|\b(?:mass|mole) fraction\b": "a blend is taken as its name says",
}
# The same for a header alone, where no column gives the quantity.
_UNLESS_GIVEN = {
    "inclination": (r"\b(?:angle|slope)\b|[\[(](?:deg|°)[\])]", "every tube is taken as horizontal"),
    "roughness": (r"rough|^r[azpq]\b", "every tube is taken as smooth"),
    "twist_ratio": (r"\b(?:pitch|insert|swirl)\b", "no tube is taken to have a tape"),
}
_OTHER_SCRIPT = re.compile(r"[\u0400-\u1cff\u3040-\ud7af]{2}")
_MOST_WORDS = 200


def unread_warnings(
    columns: list[Column], body: list[Row], constants: Collection[str], mapped: Collection[str]
) -> Iterator[str]:
    """Raises InputError where the rows are surely not what they would be taken for."""
    settled = {*mapped, *(column.quantity for column in columns if column.quantity)}
    for column in columns:
        if column.quantity not in (None, "label"):
            continue
        cells = [cell for cell in dict.fromkeys(row.cell(column.number - 1) for row in body) if not is_blank(cell)]
        words = [cell for cell in cells if not looks_numeric(cell)][:_MOST_WORDS]
        _refuse_other_kinds(column, words, settled, constants)
        says_something = any(cell.strip("0.,% ").lower() not in ("", "no", "none") for cell in cells)
        if says_something and (caution := _caution(column, words, {*settled, *constants})):
            yield f"In {column}, {caution}."


def _refuse_other_kinds(column: Column, words: list[str], settled: set[str], constants: Collection[str]) -> None:
    for quantity, kind in _KINDS.items():
        found = [word for word in words if kind.fullmatch(word)]
        if found and quantity not in settled and not (quantity in constants and found == words):
            raise InputError(
                f"{column} says {quoted(found[0])}, but no column gives {quantity}. Add that column, or --constant "
                f"{quantity}=VALUE if all rows are alike. To pass over the word, add --column {quantity}="
            )


def _caution(column: Column, words: list[str], given: set[str]) -> str:
    header = column.header.replace("_", " ")
    for pattern, taken in _CAUTIONS.items():
        if text := next((text for text in (header, *words) if re.search(pattern, text, re.IGNORECASE)), None):
            return f"{quoted(text)} has no effect: {taken}"
    if column.quantity:
        return ""
    for quantity, (pattern, taken) in _UNLESS_GIVEN.items():
        if quantity not in given and re.search(pattern, header, re.IGNORECASE):
            return f"nothing is read, and {taken}. If it gives {quantity}, say so with --column {quantity}=HEADER"
    if column.meaning is None and _OTHER_SCRIPT.search(header):
        return "nothing is read, as its name is not known. If it describes the tube or the flow, name it with --column"
    return ""
