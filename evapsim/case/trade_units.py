"""Units as the refrigeration trade writes them, put into terms that pint reads in the same way."""

import re

_TON = "refrigeration_ton"
# By the whole unit in lower case, without spaces and full stops.
_NAMES = {
    **dict.fromkeys(('"', "''", "″", "”", "“"), "inch"),
    **dict.fromkeys(("'", "′", "’"), "ft"),
    **dict.fromkeys(("mil", "mils"), "thou"),
    **dict.fromkeys(("ton", "tons", "tr", "rt", "usrt"), _TON),
    **{"mbh": "kBtu/h", "mmbh": "megaBtu/h", "pph": "lb/h", "psid": "psi", "fpm": "ft/min", "fps": "ft/s"},
    **{"gpm": "gallon/min", "usgpm": "gallon/min", "igpm": "imperial_gallon/min", "gph": "gallon/h"},
    **{"lpm": "l/min", "lph": "l/h", "cfm": "ft3/min", "cmh": "m3/h"},
    **{"acfm": "ft3/min", "acfh": "ft3/h", "am3/h": "m3/h", "%rh": "%", "rh%": "%", "gr/lb": "grain/lb"},
    **{"inhg": "inHg", '"hg': "inHg", "incheshg": "inHg", "mmhg": "mmHg"},
    **{"cfh": "ft3/h", "r": "degR"},
    # To pint a revolution is an angle, and so 2π.
    **dict.fromkeys(("rpm", "rev/min", "r/min", "u/min"), "1/min"),
    **dict.fromkeys(("rps", "rev/s", "r/s", "hz"), "1/s"),
}
# By one word of a unit, in lower case. pint's own calorie is the chemists'.
_WORDS = {"btuh": "Btu/h", "kbtuh": "kBtu/h", "kbtu": "kBtu", "mmbtu": "megaBtu", "mmbtuh": "megaBtu/h"}
_WORDS |= {"kcal": "kilointernational_calorie", "gm": "g", "lbs": "lb", "hrs": "h"}
_WORDS |= {"watt": "W", "watts": "W", "kilowatt": "kW", "kilowatts": "kW", "cc": "cm3"}
_AMBIGUOUS = {
    "(?i:mbtuh?)": "M is a thousand in US practice and a million in SI. Write MBH or kBtu/h, or MMBtu/h",
    "(?i:mlb[sm]?)": "M is a thousand in US practice and a million in SI. Write the number out, in lb",
    "(?i:tons?|tph)": "a ton is 907, 1000 or 1016 kg, or 3.517 kW. Write tonne or short_ton for a mass, TR for a duty",
    "(?i:mt)": "it may be a metric ton or a thousandth of one. Write tonne or kg",
    "(?i:grs?)": "it may be grams or grains. Write g or grain",
    "(?i:hp)": "it is 735 or 746 W of shaft power, or the size of a cooler of several kW. Write kW",
    "(?i:sm|scmh)": "standard air is at 0, 15 or 20 °C. Write Nm3/h for 0 °C, or give the mass flow",
    "mpa": "it may be mega or milli. Write MPa or mPa",
    "mw": "it may be mega or milli. Write MW or mW",
}
_BY_MASS = re.compile(r"(?:wt|weight|mass|w/w|m/m)%|%(?:by)?(?:wt|weight|mass|w/w|m/m|w)")
_NOT_BY_MASS = re.compile(r"(?:vol(?:ume)?|v)%|%(?:by)?v(?:ol(?:ume)?)?|%?(?:v/v|vol/vol|l/l|m3/m3|mol/mol)%?")
_PRESSURE = r"(?i)\s*(m?bar|psi|[kM]?Pa|(?:in|mm) ?Hg|kgf?/cm\^?[2²])[\s_,(\[-]*"
_GAUGE = re.compile(_PRESSURE + r"(?:g|gauge|gage|ü)[)\]]?\s*")
_ABSOLUTE = re.compile(_PRESSURE + r"a(?:bs(?:olute)?)?[)\]]?\s*")
# The length in metres that a count of fins is given for.
_FINS_PER = {"fpi": 0.0254, "fins/in": 0.0254, "fins/inch": 0.0254, "fins/ft": 0.3048, "fpm": 1.0, "fins/m": 1.0}
_MASS_RATIO = re.compile(r"(?:k?g|lbm?|gr(?:ains?)?)/(?:kg|lbm?)")
_OF_DRY_AIR = re.compile(r"(?i)(?<=kg|lb)[\s_(]*(?:da|(?:of )?dry air)\)?$")
# In kg/s of dry air. A standard cubic foot holds 0.075 lb, and a normal cubic metre (0 °C, 1 atm) 1.293 kg.
_STANDARD_FOOT, _NORMAL_METRE = 0.075 * 0.45359237, 1.293
_STANDARD_FLOWS = {"scfm": _STANDARD_FOOT / 60, "scfh": _STANDARD_FOOT / 3600}
_STANDARD_FLOWS |= {
    f"{metre}/{time}": _NORMAL_METRE / seconds
    for metre in ("nm3", "m3n")
    for time, seconds in {"h": 3600, "hr": 3600, "min": 60, "s": 1}.items()
}
_PER_REVOLUTION = re.compile(r"(?i)\s*(?:/|\bper\b)\s*(?:r|rev\.?|revolution)$")
_WIRE_GAUGE = re.compile(r"(?i)\s*(?:no\.?|#)?\s*(\d+)?\s*(bwg|swg|ga\.?|gauge|gage)\s*(\d+)?\s*")
# In thousandths of an inch, from gauge 10 on: Birmingham's, and the British standard.
_GAUGES = {
    "bwg": dict(enumerate((134, 120, 109, 95, 83, 72, 65, 58, 49, 42, 35, 32, 28, 25, 22, 20, 18), 10)),
    "swg": dict(enumerate((128, 116, 104, 92, 80, 72, 64, 56, 48, 40, 36, 32, 28, 24, 22, 20, 18), 10)),
}
# In W/(m K): usual values for tube and fin stock.
_METALS = {"copper": 390.0, "aluminium": 205.0, "aluminum": 205.0, "brass": 110.0, "steel": 45.0}
_METALS |= {"carbon steel": 45.0, "stainless steel": 15.0, "stainless": 15.0}
METAL_NAMES = "copper, aluminium, brass, steel or stainless steel"


def in_plain_terms(given: str) -> str:
    """The unit without the trade's abbreviations, and without a mark for gauge or absolute pressure.

    Raises ValueError for a unit that is read in two ways.
    """
    if marked := _GAUGE.fullmatch(given) or _ABSOLUTE.fullmatch(given):
        given = marked[1]
    given = _PER_REVOLUTION.sub("", _OF_DRY_AIR.sub("", given))
    whole = _whole(given)
    if whole in _NAMES:
        return _NAMES[whole]
    if re.fullmatch(r"kgf?/cm\^?[2²]", whole):
        return "kgf/cm2"
    if _BY_MASS.fullmatch(whole):
        return "%"
    if _NOT_BY_MASS.fullmatch(whole):
        raise ValueError(
            f"{given!r} is ambiguous: fractions here are by mass, not by volume or mole. Convert it to wt%"
        )
    for word in re.findall("[A-Za-z_]+", given):
        for pattern, choices in _AMBIGUOUS.items():
            if re.fullmatch(pattern, word):
                raise ValueError(f"{given!r} is ambiguous: {choices}")
    return re.sub("[A-Za-z_]+", lambda word: _WORDS.get(word[0].lower(), word[0]), given)


def is_gauge(given: str) -> bool:
    """Whether the unit is that of a pressure above the atmosphere's, as psig and bar(g) are."""
    return _GAUGE.fullmatch(given) is not None


def fin_count_length(given: str) -> float | None:
    """The length in metres over which a unit such as fpi counts fins; None for any other unit."""
    return _FINS_PER.get(given.lower().replace(" per ", "/").replace(" ", ""))


def is_mass_ratio(given: str) -> bool:
    """Whether the unit is one such as g/kg, which pint cannot tell from a percentage."""
    return _MASS_RATIO.fullmatch(_whole(_OF_DRY_AIR.sub("", given))) is not None


def standard_air_flow(given: str) -> float | None:
    """The kg/s of dry air in one of a unit such as scfm or Nm3/h; None for any other unit."""
    return _STANDARD_FLOWS.get(_whole(given).replace("³", "3").replace("^", ""))


def is_per_revolution(given: str) -> bool:
    return _PER_REVOLUTION.search(given) is not None


def gauge_thickness(text: str) -> float | None:
    """The metres of a wire gauge such as "20 BWG"; None for any other text. Raises ValueError."""
    if not (match := _WIRE_GAUGE.fullmatch(text[:100])):
        return None
    thou = _GAUGES.get(match[2].lower(), {}).get(int(match[1] or match[3] or 0))
    if thou is None:
        raise ValueError(f'cannot read {text[:40]!r}: give a gauge from 10 to 26 and its kind, "20 BWG" or "20 SWG"')
    return round(thou * 25.4e-6, 10)


def metal_conductivity(name: str) -> float | None:
    return _METALS.get(" ".join(name.lower().replace("_", " ").split()))


def _whole(given: str) -> str:
    return re.sub(r"[\s.()]", "", given.lower())
