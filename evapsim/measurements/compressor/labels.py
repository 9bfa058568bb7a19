"""What a cell of text on a maker's sheet names, and in which unit."""

import re
import unicodedata
from contextlib import suppress
from typing import NamedTuple

from evapsim.case.units import restore
from evapsim.everyday_units import KELVIN_DIFFERENCE
from evapsim.measurements.tables.grid import MAX_TEXT_LENGTH

# By name: the SI unit, and the ways of writing it in lower case without spaces. The first that fits counts.
_NAMES = {
    "superheat": (KELVIN_DIFFERENCE, r"(?:suction|gas|rated|total)*(?:superheat(?:ing)?|sh|überhitzung)"),
    "return_gas_temperature": ("K", r"(?:return|suction)gas(?:temp\w*)?|rgt|toh|sauggastemperatur"),
    "subcooling": (KELVIN_DIFFERENCE, r"(?:liquid|liq|total)*(?:subcool(?:ing)?|sc|unterkühlung)"),
    "suction": ("K", r"t(?:o|0|e|evap)|sst|(?:sat\w*?)?(?:evap(?:orat(?:ing|ion|or))?|suction|verdampfungs)(?:dew)?T"),
    "discharge": (
        "K",
        r"t(?:c|k|cond)|s[cd]t|(?:cond(?:ens(?:ing|ation|er))?|sat\w*?discharge|dischargedew|verflüssigungs)T",
    ),
    "speed": ("1/s", r"n|rpm|(?:compressor|shaft)?(?:speed|frequency)|drehzahl"),
    "mass_flow": ("kg/s", r"m(?:dot)?|(?:refrigerant|suction)?(?:mass)?flow(?:rate)?m?|massenstrom"),
    "capacity": (
        "W",
        r"q(?:dot)?(?:o|0|e|evp|evap)?|(?:cooling|refrigerati\w+|evaporator)?cap(?:acity)?(?:q[o0e]?)?|kälteleistung",
    ),
    "power": (
        "W",
        r"w(?:dot|atts)?|p(?:e|el)?|(?:input|electric\w*|compressor)?power(?:input|consumption)?p?e?|leistungsaufnahme",
    ),
}
_PATTERNS = {name: re.compile(pattern.replace("T", r"(?:temp\w*|point)?")) for name, (_, pattern) in _NAMES.items()}
# These name their own unit.
_IMPLIED_UNITS = {"watts": "W", "rpm": "rpm"}
_DEGREES = re.compile(r"(?i)(?:°|\bdeg\w*?[ _]?|[(\[])([CF])\b")
_BEFORE_A_UNIT = re.compile(r"[(\[,/_ ]|\bin\b")
_TERM = re.compile(r"(?i)(?:c|a|k|coeff?\w*?)[ _.]?(\d{1,2})")


class Label(NamedTuple):
    name: str = ""
    """Empty for anything that a map has no use for, such as the current."""
    unit: str = ""


def label_of(text: str) -> Label:
    text = unicodedata.normalize("NFKC", text[:MAX_TEXT_LENGTH]).strip(" :=#")
    for start, end in [(len(text), len(text)), *reversed([each.span() for each in _BEFORE_A_UNIT.finditer(text)])]:
        letters, rest = re.sub(r"[\W_]", "", text[:start].lower()), text[end:].strip(" ()[]")
        name = next((name for name, pattern in _PATTERNS.items() if pattern.fullmatch(letters)), None)
        if name and not rest:
            return Label(name, _IMPLIED_UNITS.get(letters, ""))
        # A unit in brackets that cannot be read is then asked for.
        if name and ((unit := unit_in(rest, name)) or text[start] in "(["):
            return Label(name, unit)
    return Label()


def unit_in(text: str, name: str) -> str:
    """The text as a unit of the quantity with this name; empty if it is none."""
    with suppress(ValueError):
        if unit := text.strip(" ()[]"):
            return restore(unit, _NAMES[name][0])
    return ""


def degrees_in(text: str) -> set[str]:
    """The scales of temperature that a text names."""
    return {f"deg{letter.upper()}" for letter in _DEGREES.findall(unicodedata.normalize("NFKC", text))}


def term_number(text: str) -> int | None:
    """Of a heading such as C3."""
    match = _TERM.fullmatch(text)
    return int(match[1]) if match else None
