"""Turn numbers with units into SI. A bare number is SI already."""

import math
import re
import unicodedata
from contextlib import suppress
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from evapsim.case.trade_units import fin_count_length, in_plain_terms, is_gauge, standard_air_flow
from evapsim.everyday_units import KELVIN_DIFFERENCE

if TYPE_CHECKING:
    import pint

# The unit of a pressure difference: "2 psig" is then 2 psi. Plain "Pa" is that of an absolute pressure.
PASCAL_DIFFERENCE = "delta_Pa"
ATMOSPHERE = 101325.0

# Loading pint takes a quarter of a whole run, and most cases need no more than these.
EVERYDAY_CONVERSIONS = {
    ("mm", "m"): (1e-3, 0.0),
    ("degC", "K"): (1.0, 273.15),
    ("deg", "rad"): (math.pi / 180, 0.0),
    ("bar", "Pa"): (1e5, 0.0),
    ("kPa", "Pa"): (1e3, 0.0),
    ("kW", "W"): (1e3, 0.0),
    ("kW/m^2", "W/m^2"): (1e3, 0.0),
}

_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_FRACTION_AND_UNIT = re.compile(r"\s*(?:(\d+)[ -]+)?(\d+)/([1-9]\d*)[ -]*([\"'″”“]+|(?i:in\.?|inch|inches))\s*")
_TO_ONE = re.compile(r"(?::|to)\s*1")
_THOUSANDS = re.compile(r"\s*[-+]?[1-9]\d{0,2}((?:,\d{3})+(?:\.\d*)?)(?![\d,])\s*(.*)")
# Those who use these units never write a decimal comma.
_US_UNIT = re.compile(r"(?i)k?btu|mbh|lb|pph|psi|cfm|gp[mh]|fpm")
_DASHES = str.maketrans(dict.fromkeys("−–—‑‒", "-"))
_SYMBOLS = str.maketrans(
    {
        "²": "2",
        "³": "3",
        "¹": "1",
        "⁻": "-",
        "−": "-",
        "–": "-",
        "·": " ",
        "⋅": " ",
        "*": " ",
        ".": " ",
        "µ": "u",
        "μ": "u",
    }
    | {"º": "°", "˚": "°", "℃": "°C", "℉": "°F", "⁰": "°", "•": " ", "∙": " ", "‑": "-", "∕": "/"}
)
_FACTOR = re.compile(r"([A-Za-z_°%]+)\^?(-?[1-9])?|1")
_SPELLINGS = {
    **dict.fromkeys(("c", "°c", "oc", "degc", "deg_c", "celsius"), "degC"),
    **dict.fromkeys(("f", "°f", "degf", "deg_f", "fahrenheit"), "degF"),
    **dict.fromkeys(("k", "°k", "degk"), "K"),
    **{unit.lower(): unit for unit in ("W", "kW", "Pa", "kPa", "kg", "kJ", "bar", "psi", "Btu", "atm")},
    **{unit.lower(): unit for unit in ("mm", "cm", "m", "in", "inch", "ft", "lb", "hr", "h", "min", "s", "J", "mbar")},
    **dict.fromkeys(("°r", "degr"), "degR"),
    **{"°": "deg", "%": "percent", "bara": "bar", "psia": "psi", "sec": "s", "lbm": "lb", "pct": "percent"},
}
# Units that people run together, as in "W/m2K" and "kg/sm2".
_RUN_TOGETHER = {"mK": "m K", "ms": "m s", "sm": "s m", "kgK": "kg K", "Pas": "Pa s", "kgm": "kg m", "Km": "K m"}
_RUN_TOGETHER |= {"Wm": "W m", "kWm": "kW m", "uPas": "uPa s", "mPas": "mPa s"}
_RUN_TOGETHER |= {"Mpa": "MPa", "MPA": "MPa", "Mw": "MW"}
# The symbols that `restore` can tell apart without their case or the spaces between them.
_SYMBOLS_OF_ANY_CASE = (
    "kcal mbar degC degF MPa kPa hPa bar psi Btu sec min deg rad lbm kg kW MW kJ Pa mm cm um ft in lb hr"
)
_BY_LOWER_CASE = {symbol.lower(): symbol for symbol in f"{_SYMBOLS_OF_ANY_CASE} °C °F W J K C F m g s h".split()}
_ANY_CASE_FACTOR = re.compile(rf"({'|'.join(_BY_LOWER_CASE)})(\^?-?\d)?")
_EVERYDAY_PIECE = re.compile(
    r"degrees?|celsius|fahrenheit|kelvin|percent|pct|per|inch(?:es)?|microns?|met(?:er|re)s?|atm|torr|gauge|abs|"
    r"[km]*btuh?|mbh|[cg][fp]m|lbs|"
    rf"(?:bar|psi|[km]?pa)[ _(]*[ag](?![a-z])|{'|'.join(_BY_LOWER_CASE)}|[-\d\s_/^()\[\]°%]"
)


class WrongKindError(ValueError):
    """The unit is known, but is that of another quantity."""


def to_si(value: object, unit: str) -> float:
    """`value`, a number or a string such as "15.9 mm", in the SI unit `unit`. Raises ValueError with the fix."""
    if isinstance(value, str):
        number, given = split_unit(value, unit)
    elif isinstance(value, bool) or not hasattr(value, "__float__"):
        raise ValueError(f"expected a number or a string with a unit, not {str(value)[:40]}")
    else:
        number, given = _as_float(value), ""
    if not unit and _TO_ONE.fullmatch(given):
        given = ""
    if unit == "m" and (length := fin_count_length(given)) and number > 0:
        number, given = length / number, ""
    is_si = given in ("", symbol_of(unit))
    scale, offset = (1.0, 0.0) if is_si else EVERYDAY_CONVERSIONS.get((given, unit)) or conversion(given, unit)
    # Rounded, so that "9.52 mm" is the same number as 0.00952.
    converted = number * scale if is_si or unit == "rad" else float(f"{number * scale + offset:.15g}")
    if not math.isfinite(converted):
        raise ValueError(f"{str(value)[:40]} is not a finite number")
    return converted


def unit_of(value: object) -> str:
    """The unit that was typed with a value, or nothing."""
    try:
        return split_unit(value)[1] if isinstance(value, str) else ""
    except ValueError:
        return ""


def symbol_of(unit: str) -> str:
    """An SI unit as it is written: K for a temperature difference too."""
    return unit.removeprefix("delta_")


def difference_of(unit: str) -> str:
    """The SI unit of a difference between two values in `unit`."""
    return {"K": KELVIN_DIFFERENCE, "Pa": PASCAL_DIFFERENCE}.get(unit, unit)


def split_unit(text: str, wanted: str = "") -> tuple[float, str]:
    """The number and the unit of a string such as "15.9 mm", "1-1/8 in" or "24,000 Btu/h".

    `wanted` is the SI unit, for the message.
    """
    plain = re.sub("[¼-¾⅐-⅞]", lambda sign: " " + unicodedata.normalize("NFKC", sign[0]), text[:101])
    plain = plain.translate(_DASHES).replace("⁄", "/")
    if (grouped := _THOUSANDS.fullmatch(plain)) and (len(grouped[1]) > 4 or _US_UNIT.match(grouped[2])):
        plain = plain.replace(",", "", grouped[1].count(","))
    match = _NUMBER_AND_UNIT.fullmatch(plain) if len(text) <= 100 else None
    if match is None:
        then = f", and then a unit like {symbol_of(wanted)}" if wanted else ""
        raise ValueError(f"cannot read {text[:40]!r}: write a number{then}")
    if inches := _FRACTION_AND_UNIT.fullmatch(plain):
        whole, above, below = (int(digits or 0) for digits in inches.groups()[:3])
        if above > below:
            raise ValueError(f'cannot read {text!r}: part the whole inches from the fraction, as in "1-1/8 in"')
        return whole + above / below, inches[4]
    if match[2].startswith(",") or re.match(r"[-\d]*/\d", match[2]):
        raise ValueError(
            f"cannot read {text!r}: write the number with a decimal point, and no comma. Only inches take a fraction"
        )
    return float(match[1]), match[2]


@lru_cache(maxsize=512)
def conversion(given: str, unit: str) -> tuple[float, float]:
    """Scale and offset that take a number in the unit `given` to the SI unit `unit`. Raises ValueError.

    A gauge pressure is read over the standard atmosphere.
    """
    import pint

    plain, target = in_plain_terms(given), symbol_of(unit)
    wanted = f"a unit like {target}" if target else "no unit"
    if standard_air_flow(given):
        raise WrongKindError(f"{given!r} is the wrong kind of unit: it is read as a mass flow of dry air")
    try:
        source, goal = _parse(plain), _parse(target)
        # To pint an angle is a pure number, so "45 deg" would pass for a quality.
        angles = (_registry().radian, _registry().degree)
        if (goal in angles) != (source in angles):
            raise pint.DimensionalityError(source, goal)
        offset, one = (float(_registry().Quantity(number, source).to(goal).magnitude) for number in (0.0, 1.0))
    except pint.DimensionalityError:
        raise WrongKindError(f"{given!r} is the wrong kind of unit: this needs {wanted}") from None
    # pint meets a product with a logarithmic unit, such as "m dB", with an assertion.
    except (pint.PintError, ValueError, ArithmeticError, AssertionError):
        raise ValueError(f"unknown unit {given!r}: this needs {wanted}") from None
    # Rounding takes out the last-digit noise of the subtraction, so "10 degC" is exactly 283.15 K.
    scale = float(f"{one - offset:.13g}") if offset else one
    return scale, 0.0 if unit != target else ATMOSPHERE if is_gauge(given) else offset


def looks_like_unit(text: str) -> bool:
    """Whether the text is made of everyday unit symbols alone. Quick, and blind to case and to pint's rare units."""
    return not _EVERYDAY_PIECE.sub("", text.translate(_SYMBOLS).lower())


def restore(given: str, unit: str) -> str:
    """A spelling that `conversion` reads of a unit that lost its case or slash in a column name, as "KG_M2S" did.

    The SI unit `unit` tells where the slash stood. Raises ValueError as `conversion` does.
    """
    spaced = re.sub(r"(?i)\bper\b", "/", given.replace("_", " ")).strip()
    folded = spaced.translate(_SYMBOLS).lower()
    spellings = []
    # Milli and mega differ by case alone, so a deliberate "mW" or "mPa" stays as it is.
    if not re.search("mW|mPa", given) and not _ANY_CASE_FACTOR.sub("", folded).strip(" /()"):
        cased = _ANY_CASE_FACTOR.sub(lambda factor: f"{_BY_LOWER_CASE[factor[1]]}{factor[2] or ''} ", folded)
        spellings.append(re.sub(r" *([/)]) *", r"\1", " ".join(cased.split())))
        first, _, rest = spellings[0].partition(" ")
        if rest and not re.search("[/-]", cased):
            spellings.append(f"{first}/({rest})" if " " in rest else f"{first}/{rest}")
    for spelling in spellings:
        with suppress(ValueError):
            conversion(spelling, unit)
            # Where only spaces and superscripts differ, the user's own spelling reads best.
            same = spaced.translate(_SYMBOLS).replace(" ", "") == spelling.replace(" ", "")
            with suppress(ValueError):
                return spaced if same and conversion(spaced, unit) == conversion(spelling, unit) else spelling
            return spelling
    conversion(spaced, unit)
    return spaced


def _parse(text: str) -> "pint.Unit":
    """Read a unit as engineers write it: all that follows a slash divides, so "kg/m2s" is kg/(m² s)."""
    text = re.sub(r"(?i)(°|\bdeg(?:rees?)?) +([CFK])\b", r"°\2", text.replace("**", "^").translate(_SYMBOLS))
    text = re.sub(r"(?<=[A-Za-z\d])-(?=[A-Za-z°])", " ", text)
    factors = []
    for position, part in enumerate(
        re.sub(r"[(){}\[\]]", " ", re.sub(r"\^\s*[({]?(-?\d)[)}]?", r"\1", text)).split("/")
    ):
        part = re.sub(r"[A-Za-z]+", lambda word: _RUN_TOGETHER.get(word[0], word[0]), part)
        if _FACTOR.sub("", part).strip() or re.search(r"\d\d", part) or (position and not part.strip()):
            raise ValueError(text)
        for name, power in _FACTOR.findall(part):
            if name:
                factors.append(f"{_SPELLINGS.get(name.lower(), name)}**{int(power or 1) * (-1 if position else 1)}")
    return _registry().parse_units("*".join(factors))


def _as_float(value: Any) -> float:
    try:
        return float(value)
    except (OverflowError, TypeError):
        raise ValueError("expected one finite number") from None


@cache
def _registry() -> "pint.UnitRegistry":
    import pint

    return pint.UnitRegistry()
