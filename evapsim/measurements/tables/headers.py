"""What one column's header says: which quantity, in which unit."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice

from evapsim.case.trade_units import in_plain_terms, is_gauge
from evapsim.case.units import WrongKindError, conversion, looks_like_unit, restore
from evapsim.measurements.tables.grid import MAX_TEXT_LENGTH, quoted
from evapsim.measurements.tables.names import Certainty, is_not_measured, key_of, quantities_called, without_qualifiers
from evapsim.measurements.tables.quantities import FINS, QUANTITIES

_BRACKETED_END = re.compile(r"(.*?)\s*(\[[^\[\]]*\]|\((?:[^()]|\([^()]*\))*\))")
_GAP = re.compile(r"(?<=[^\W_])(?=[\W_])|(?<=[)\]'\"*])(?=[\s_,/\[(])|(?<=[a-z])(?=[A-Z])")
_NO_UNIT = re.compile(r"(?i)[-–—−/\s]*|1|0 ?(?:-|–|\.\.+|to) ?1|none|n/?a|dimensionless|unitless|fraction|frac|ratio")
_GAUGE_IN_NAME = re.compile(r"(?i)(.*?)\(?(?<![a-z])gau?ge\)?(.*?)[\s_,\[(]+(m?bar|psi|[km]?pa)g?[\])]?")
_SI_UNITS = tuple(dict.fromkeys(quantity.unit for quantity in QUANTITIES.values() if quantity.unit is not None))
_MOST_WORDS = 10
_PARTLY_KNOWN = "only the start of its name is known"
# Left unread, one of these would make the rows pass for another kind of tube.
_OF_THE_TUBE = ("twist_ratio", "tape_thickness", "inclination", *FINS)
SPEAKS_OF = {
    "twist_ratio": ("a tape", re.compile(r"(?i)twist|tape(?!r)|扭")),
    "fin_height": ("fins", re.compile(r"(?i)(?<![a-z])(?:(?:micro)?fins?|grooves?|helix)(?![a-z])|[齿肋翅]|螺纹")),
    "inclination": ("a slope", re.compile(r"(?i)inclin|倾")),
}
# A Cyrillic letter by itself, as in °С, stands for the Latin one that looks the same.
_LONE_CYRILLIC = re.compile("(?<![А-я])[СКРТхр](?![А-я])")
_LOOK_ALIKES = str.maketrans("СКРТхр", "CKPTxp")
# Symbols whose case matters.
_ALSO_MEANS = {"Pr": "the Prandtl number", "PR": "the Prandtl number", "Q": "a duty"}


@dataclass(frozen=True)
class Meaning:
    """A header's claim to a quantity. `unit` is "" where it gives none.

    With a `doubt` the column is not read. If it is also `urgent`, the table is refused unless another column
    gives the quantity, since leaving it out could change the result unseen.
    """

    quantity: str
    unit: str = ""
    certainty: Certainty = Certainty.SPECIFIC
    doubt: str = ""
    urgent: bool = False


@lru_cache(maxsize=4096)
def meaning_of(header: str, unit_cell: str = "") -> Meaning | None:
    """Read a header, and its cell in the row of units if there is one. None for a name that is not known."""
    if len(header) > MAX_TEXT_LENGTH:
        return None
    doubtful = []
    for name, suffix in _splits(without_qualifiers(_gauge_in_unit(_plain(header)))):
        if _is_some_temperature(name, suffix, unit_cell):
            return Meaning("saturation_temperature", doubt="it may be the saturation, wall or inlet temperature")
        for quantity, certainty in quantities_called(name).items():
            meaning = _with_unit(Meaning(quantity, certainty=certainty), suffix, unit_cell)
            if not meaning.doubt and not meaning.unit:
                meaning = _without_unit(meaning, name)
            if not meaning.doubt:
                return meaning
            doubtful.append(meaning)
    if is_not_measured(header):
        return None
    for quantity, (subject, words) in SPEAKS_OF.items():
        if not doubtful and words.search(header):
            return Meaning(quantity, doubt=f"it speaks of {subject} but is not known as {quantity}", urgent=True)
    return max(doubtful, key=lambda meaning: meaning.urgent, default=None)


def meaning_as(quantity: str, header: str, unit_cell: str) -> Meaning:
    """Read a header for its unit alone, the user having said which quantity it is."""
    known = meaning_of(header, unit_cell)
    if QUANTITIES[quantity].is_text:
        return Meaning(quantity)
    if known and known.quantity == quantity and not known.doubt:
        return replace(known, certainty=Certainty.SPECIFIC)
    plain = _gauge_in_unit(_plain(header[-MAX_TEXT_LENGTH:]))
    suffixes = sorted((suffix for _, suffix in _splits(plain)), key=len, reverse=True)
    for suffix in suffixes:
        # A bare "_in" is more often "inner" or "inlet" than inches.
        is_named = suffix.lower() != "_in" and is_unit(suffix) and not _NO_UNIT.fullmatch(_bare(suffix))
        if is_named and _converts(_bare(suffix), QUANTITIES[quantity].unit or ""):
            return _with_unit(Meaning(quantity), suffix, unit_cell)
    return _with_unit(Meaning(quantity), split_bracket(plain)[1], unit_cell)


def split_bracket(text: str) -> tuple[str, str]:
    """The text before a closing bracketed part, and that part with its brackets ("" if there is none)."""
    match = _BRACKETED_END.fullmatch(text) if len(text) <= MAX_TEXT_LENGTH else None
    return (match[1], match[2]) if match else (text, "")


def read_unit(text: str, quantity: str) -> str:
    """A unit of the quantity in a spelling that converts, or "" for a mark such as "[-]". Raises ValueError."""
    bare = _bare(text)
    return "" if _NO_UNIT.fullmatch(bare) else restore(bare, QUANTITIES[quantity].unit or "")


def refuse_lost_gauge(quantity: str, stated: str, instead: str) -> None:
    """A unit that overrides a header's gauge pressure must say whether it is one. Raises ValueError."""
    if quantity == "pressure" and is_gauge(stated) and not is_gauge(instead) and in_plain_terms(instead) == instead:
        raise ValueError(f"the header says {stated}, so write {instead}(g) or, for an absolute pressure, {instead}(a)")


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether the text is a unit of any quantity that a table may hold, or a mark for no unit."""
    bare = _bare(text)
    return _NO_UNIT.fullmatch(bare) is not None or (
        looks_like_unit(bare) and any(_converts(bare, unit) for unit in _SI_UNITS)
    )


def _is_some_temperature(name: str, suffix: str, unit_cell: str) -> bool:
    if key_of(name) not in ("t", "ts", "temp", "temperature", "温度"):
        return False
    if unit := _bare(suffix) or _bare(unit_cell):
        return _converts(unit, "K")
    return name.strip() != "t"


def _with_unit(meaning: Meaning, suffix: str, unit_cell: str) -> Meaning:
    quantity = QUANTITIES[meaning.quantity]
    if quantity.unit is None:
        return meaning if _NO_UNIT.fullmatch(_bare(suffix)) else replace(meaning, doubt=_PARTLY_KNOWN)
    is_bracketed = not split_bracket(suffix.strip())[0]
    names_tube = quantity.name in _OF_THE_TUBE and meaning.certainty is Certainty.SPECIFIC
    if not (is_bracketed or is_unit(suffix) or looks_like_unit(_bare(suffix))):
        return replace(meaning, doubt=_PARTLY_KNOWN, urgent=names_tube)
    units: list[str] = []
    for text, surely_a_unit in ((suffix, is_bracketed), (unit_cell, True)):
        try:
            units += filter(None, [read_unit(text, quantity.name)])
        except ValueError as error:
            # A symbol with another kind of unit, such as "h [kJ/kg]", is simply another quantity.
            other_quantity = (
                isinstance(error, WrongKindError) and meaning.certainty is not Certainty.SPECIFIC and not units
            )
            urgent = surely_a_unit and not other_quantity and meaning.certainty is not Certainty.WITH_UNIT
            return replace(meaning, doubt=f"as {quantity.name}, {error}", urgent=urgent or names_tube)
    if len({conversion(unit, quantity.unit) for unit in units}) > 1:
        return replace(meaning, doubt=f"its name says {units[0]} but the row of units says {units[1]}", urgent=True)
    return replace(meaning, unit=units[0] if units else "")


def _without_unit(meaning: Meaning, name: str) -> Meaning:
    if other := _ALSO_MEANS.get(name.strip()):
        return replace(meaning, doubt=f"it may be {meaning.quantity} or {other}")
    if meaning.certainty is Certainty.WITH_UNIT:
        doubt = f"without a unit, {quoted(name.strip())} may be {meaning.quantity} or something else"
        return replace(meaning, doubt=doubt, urgent=meaning.quantity == "tape_thickness")
    return meaning


def _splits(header: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a header into a name and a unit, the likeliest first."""
    name, bracket = split_bracket(header)
    if bracket:
        yield name, bracket
        if is_unit(bracket):
            # The unit is no part of the name: "Q [W]" is not "q_w".
            return
    # The per cent sign is lost from a name's key, so it must never be left in the name.
    end = header.find("%") if "%" in header else len(header)
    gaps = islice(_GAP.finditer(header, 0, end), _MOST_WORDS)
    for cut in sorted({end, *(gap.start() for gap in gaps)}, reverse=True):
        yield header[:cut], header[cut:]


def _plain(header: str) -> str:
    """A header without full-width forms or LaTeX, and with "p in bar" written "p [bar]"."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚⁰]", "°", header)).replace("・", "·")
    text = _LONE_CYRILLIC.sub(lambda letter: letter[0].translate(_LOOK_ALIKES), text)
    text = re.sub(r"\^?\{?\\circ\}?", "°", re.sub(r"\\dot\s*\{(\w)\}", r"\1dot", text))
    text = re.sub(r"\\(?:math[a-z]+|text|rm|cdot)|[\\${}]", "", text)
    return re.sub(r"(?<=\S) in ([^\[(]+)$", r" [\1]", " ".join(text.split()).lstrip("#% "))


def _gauge_in_unit(header: str) -> str:
    """With "Gauge pressure [bar]" written "pressure [bar gauge]"."""
    if not (found := _GAUGE_IN_NAME.fullmatch(header)):
        return header
    return f"{found[1]} {found[2]} [{found[3]} gauge]".strip()


def _bare(unit: str) -> str:
    bare = _plain(f"_{unit[:MAX_TEXT_LENGTH]}").lstrip(" _,/:.-=").rstrip(" _.:")
    while bare and split_bracket(bare) == ("", bare):
        bare = bare[1:-1].strip()
    return bare.removeprefix("in ")


def _converts(text: str, unit: str) -> bool:
    try:
        restore(text, unit)
    except ValueError:
        return False
    return True
