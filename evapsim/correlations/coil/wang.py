"""Colburn's j and Fanning's f of plate fins, by Wang and his co-workers. Re is on the collar, at the narrowest section.

The `printed_` functions are the correlations as published; the registered ones add our guards and blend.
"""

from collections.abc import Callable
from dataclasses import replace
from math import log, radians
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, clip
from evapsim.correlations.coil.geometry import PlateFins
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import Model, find, register

LOWEST_REYNOLDS = 300.0
MOST_ROWS = 6
# The printed branches part at Re = 1000, the geometric mean of these.
BLEND_START, BLEND_END = 625.0, 1600.0

_READINGS = [
    "Dc is the collar's diameter, Pt and Pl the pitches across and along the air, Fp and Fs the fins' pitch and gap, "
    "N the rows, Dh = 4 Pl × narrowest flow area/outer area, and L = ln Re.",
    "j is the mean of all rows, and every row is given it. A coil of more than 6 rows is given the j and f of 6.",
    "Below Re = 300, where the formulas run into poles, j goes on as Re^−0.5 and f as 1/Re; that is out of range.",
    "They are for dry fins and are used for wet ones too. Condensate raises the real pressure drop.",
]
_BLENDED = "The two published branches do not meet at Re = 1000; they are blended in ln Re from 625 to 1600."


class Factors(NamedTuple):
    colburn: Array
    fanning: Array
    """With the losses at entry and exit."""


Printed = Callable[[PlateFins, Array], Factors]


def coil_model(fins: PlateFins) -> Model:
    return find("coil", f"wang_{fins.fin_type}")


def _source(authors: str) -> str:
    return f"{authors}, checked against public programs that agree with each other"


def _dimensions(fins: PlateFins) -> tuple[int, Array, Array, Array, Array]:
    """N, Dc, Dh, Pt and Pl."""
    rows = min(fins.rows, MOST_ROWS)
    return rows, fins.collar_diameter, fins.hydraulic_diameter, fins.transverse_pitch, fins.longitudinal_pitch


def _guarded(fins: PlateFins, reynolds: Array, slow: Printed, fast: Printed | None = None) -> Factors:
    held = np.maximum(reynolds, LOWEST_REYNOLDS)
    if fast is None:
        j, f = slow(fins, held)
    else:
        share = clip(np.log(held / BLEND_START) / log(BLEND_END / BLEND_START), 0.0, 1.0)
        branches = zip(slow(fins, np.minimum(held, BLEND_END)), fast(fins, np.maximum(held, BLEND_START)), strict=True)
        j, f = ((1 - share) * below + share * above for below, above in branches)
    return Factors(j * np.sqrt(held / reynolds), f * held / reynolds)


@register(
    "coil",
    source=_source("Wang, Chi and Chang (2000)"),
    fitted=Fitted(
        reynolds=(300, 20_000),
        rows=(1, 6),
        collar_diameter=(6.9e-3, 13.6e-3),
        hydraulic_diameter=(1.30e-3, 9.37e-3),
        transverse_pitch=(20.4e-3, 31.8e-3),
        longitudinal_pitch=(12.7e-3, 32e-3),
        fin_pitch=(1e-3, 8.7e-3),
    ),
    readings=[
        *_READINGS,
        "The wide pitches of cold stores are out of range. On one coil with Pt = 60 mm, the authors of the fintube-hx "
        "program found the conductance 21 to 72 % too high and the pressure drop about double.",
    ],
)
def wang_plain(fins: PlateFins, reynolds: Array) -> Factors:
    """j = 0.086 Re^P3 N^P4 (Fp/Dc)^P5 (Fp/Dh)^P6 (Fp/Pt)^−0.93, with a form of its own for one row;
    f = 0.0267 Re^F1 (Pt/Pl)^F2 (Fp/Dc)^F3. The exponents depend on L and the geometry.
    """
    return _guarded(fins, reynolds, printed_plain)


def printed_plain(fins: PlateFins, re: Array) -> Factors:
    (n, dc, dh, pt, pl), fp, ln_re = _dimensions(fins), fins.fin_pitch, np.log(re)
    if n == 1:
        p1, p2 = 1.9 - 0.23 * ln_re, -0.236 + 0.126 * ln_re
        j = 0.108 * re**-0.29 * (pt / pl) ** p1 * (fp / dc) ** -1.084 * (fp / dh) ** -0.786 * (fp / pt) ** p2
    else:
        p3 = -0.361 - 0.042 * n / ln_re + 0.158 * np.log(n * (fp / dc) ** 0.41)
        p4 = -1.224 - 0.076 * (pl / dh) ** 1.42 / ln_re
        p5, p6 = -0.083 + 0.058 * n / ln_re, -5.735 + 1.21 * np.log(re / n)
        j = 0.086 * re**p3 * n**p4 * (fp / dc) ** p5 * (fp / dh) ** p6 * (fp / pt) ** -0.93
    f1 = -0.764 + 0.739 * pt / pl + 0.177 * fp / dc - 0.00758 / n
    f2, f3 = -15.689 + 64.021 / ln_re, 1.696 - 15.695 / ln_re
    return Factors(j, 0.0267 * re**f1 * (pt / pl) ** f2 * (fp / dc) ** f3)


@register(
    "coil",
    source=_source("Wang, Hwang and Lin (2002)"),
    fitted=Fitted(
        reynolds=(300, 10_000),
        rows=(1, 6),
        collar_diameter=(7.66e-3, 16.85e-3),
        transverse_pitch=(21e-3, 38.1e-3),
        longitudinal_pitch=(12.7e-3, 33e-3),
        fin_pitch=(1.21e-3, 6.45e-3),
        wave_angle=(radians(5.3), radians(18.5)),
        wave_height=(0.3e-3, 1.8e-3),
        wave_length=(6.35e-3, 16.5e-3),
    ),
    readings=[
        "For herringbone waves; T = tan θ = 2 wave_height/wave_length.",
        "The fit gives a shallow wave less than a flat fin, which no real fin does. So j and f are kept from falling "
        "below wang_plain's for the same coil.",
        _BLENDED,
        *_READINGS,
    ],
)
def wang_wavy(fins: PlateFins, reynolds: Array) -> Factors:
    """From Re = 1000: j = 0.0646 Re^j1 (Dc/Dh)^j2 (Fs/Pt)^−1.03 (Pl/Dc)^0.432 T^−0.692 N^−0.737,
    f = 0.228 Re^f1 T^f2 (Fs/Pl)^f3 (Pl/Dc)^f4 (Dc/Dh)^0.383 (Pl/Pt)^−0.247; other forms below it.
    """
    wavy = _guarded(fins, reynolds, printed_wavy_slow, printed_wavy_fast)
    return Factors(*np.maximum(wavy, flat_fin_factors(fins, reynolds)))


def flat_fin_factors(fins: PlateFins, reynolds: Array) -> Factors:
    """Of the same coil without its waves."""
    return wang_plain(replace(fins, fin_type="plain"), reynolds)


def printed_wavy_slow(fins: PlateFins, re: Array) -> Factors:
    (n, dc, dh, pt, pl), fs, t = _dimensions(fins), fins.fin_gap, fins.wave_slope
    waves = np.log(n * t)
    shape = (pl / pt) ** (-0.109 * waves) * (dc / dh) ** (0.542 + 0.0471 * n) * (fs / dc) ** 0.984 * (fs / pt) ** -0.349
    j1 = 0.0045 - 0.491 * re ** (-0.0316 - 0.0171 * waves) * shape
    j = 0.882 * re**j1 * (dc / dh) ** (-2.72 + 6.84 * t) * (fs / pt) ** (2.66 * t) * (fs / dc) ** -1.58 * t**-0.2
    shape = (pt / dc) ** -0.765 * (dc / dh) ** -0.243 * (fs / dh) ** -0.474 * t**-0.217 * n**0.035
    f1 = -0.574 - 0.137 * (np.log(re) - 5.26) ** 0.245 * shape
    f = 4.37 * re**f1 * (fs / dh) ** (-3.05 * t) * (pl / pt) ** (-0.192 * n) * (dc / dh) ** 0.2054 * n ** (-0.646 * t)
    return Factors(j, f)


def printed_wavy_fast(fins: PlateFins, re: Array) -> Factors:
    (n, dc, dh, pt, pl), fs, t = _dimensions(fins), fins.fin_gap, fins.wave_slope
    shape = n**-0.24 * (fs / pl) ** -1.3 * (pl / pt) ** 0.379 * (pl / dh) ** -1.35 * t**-0.256
    j1 = -0.0545 - 0.0538 * t - 0.302 * shape
    j2 = -1.29 * (pl / pt) ** (1.77 - 9.43 * t) * (dc / dh) ** (0.229 - 1.43 * t) * n ** (-0.166 - 1.08 * t)
    j2 = j2 * (fs / pt) ** (-0.174 * log(0.5 * n))
    j = 0.0646 * re**j1 * (dc / dh) ** j2 * (fs / pt) ** -1.03 * (pl / dc) ** 0.432 * t**-0.692 * n**-0.737
    shape = (fs / pl) ** 0.0512 * t**-0.472 * (pl / pt) ** 0.35 * (pt / dh) ** (0.449 * t) * n ** (-0.049 + 0.237 * t)
    f1, f2 = -0.141 * shape, -0.562 * np.log(re) ** -0.0923 * n**0.013
    f3, f4 = 0.302 * re**0.03 * (pt / dc) ** 0.026, -0.306 + 3.63 * t
    f = 0.228 * re**f1 * t**f2 * (fs / pl) ** f3 * (pl / dc) ** f4 * (dc / dh) ** 0.383 * (pl / pt) ** -0.247
    return Factors(j, f)


@register(
    "coil",
    source=_source("Wang, Lee, Chang and Lin (1999)"),
    fitted=Fitted(
        reynolds=(300, 7000),
        rows=(1, 6),
        collar_diameter=(6.93e-3, 10.42e-3),
        transverse_pitch=(17.7e-3, 25.4e-3),
        longitudinal_pitch=(12.7e-3, 22e-3),
        fin_pitch=(1.21e-3, 2.49e-3),
        louver_height=(0.79e-3, 1.4e-3),
        louver_pitch=(1.7e-3, 3.75e-3),
    ),
    readings=[
        "λ = louver_height/louver_pitch. In F4, for one row, Thome's Engineering Data Book III has Fp/Pl; we take the "
        "Fp/Pt of two programs.",
        _BLENDED,
        *_READINGS,
    ],
)
def wang_louvered(fins: PlateFins, reynolds: Array) -> Factors:
    """From Re = 1000: j = 1.1373 Re^J5 (Fp/Pl)^J6 λ^J7 (Pl/Pt)^J8 N^0.3545; another form below it.
    f = 0.06393 Re^F5 (Fp/Dc)^F6 (Dh/Dc)^F7 λ^F8 N^F9 (L − 4)^−1.093, with a form of its own for one row.
    """
    return _guarded(fins, reynolds, printed_louvered_slow, printed_louvered_fast)


def printed_louvered_slow(fins: PlateFins, re: Array) -> Factors:
    (n, dc, _, pt, pl), fp, tilt = _dimensions(fins), fins.fin_pitch, fins.louver_height / fins.louver_pitch
    j1, j2 = -0.991 - 0.1055 * (pl / pt) ** 3.1 * np.log(tilt), -0.7344 + 2.1059 * n**0.55 / (np.log(re) - 3.2)
    j3, j4 = 0.08485 * (pl / pt) ** -4.4 * n**-0.68, -0.1741 * log(n)
    j = 14.3117 * re**j1 * (fp / dc) ** j2 * tilt**j3 * (fp / pl) ** j4 * (pl / pt) ** -1.724
    return Factors(j, _louvered_fanning(fins, re))


def printed_louvered_fast(fins: PlateFins, re: Array) -> Factors:
    (n, _, dh, pt, pl), fp, tilt = _dimensions(fins), fins.fin_pitch, fins.louver_height / fins.louver_pitch
    j5 = -0.6027 + 0.02593 * (pl / dh) ** 0.52 * n**-0.5 * np.log(tilt)
    j6 = -0.4776 + 0.40774 * n**0.7 / (np.log(re) - 4.4)
    j7, j8 = -0.58655 * (fp / dh) ** 2.3 * (pl / pt) ** -1.6 * n**-0.65, 0.0814 * (np.log(re) - 3)
    j = 1.1373 * re**j5 * (fp / pl) ** j6 * tilt**j7 * (pl / pt) ** j8 * n**0.3545
    return Factors(j, _louvered_fanning(fins, re))


def _louvered_fanning(fins: PlateFins, re: Array) -> Array:
    (n, dc, dh, pt, pl), fp, tilt = _dimensions(fins), fins.fin_pitch, fins.louver_height / fins.louver_pitch
    ln_re, finning = np.log(re), np.log(fins.outer_area / (np.pi * dc))
    if n == 1:
        f1 = 0.1691 + 4.4118 * (fp / pl) ** -0.3 * tilt**-2 * np.log(pl / pt) * (fp / pt) ** 3
        f2, f3, f4 = -2.6642 - 14.3809 / ln_re, -0.6816 * np.log(fp / pl), 6.4668 * (fp / pt) ** 1.7 * finning
        return 0.00317 * re**f1 * (fp / pl) ** f2 * (dh / dc) ** f3 * tilt**f4 * finning**-6.0483
    f5 = 0.1395 - 0.0101 * (fp / pl) ** 0.58 * tilt**-2 * finning * (pl / pt) ** 1.9
    f6, f7, f8, f9 = -6.4367 / ln_re, 0.07191 * ln_re, -2.0585 * (fp / pt) ** 1.67 * ln_re, 0.1036 * np.log(pl / pt)
    return 0.06393 * re**f5 * (fp / dc) ** f6 * (dh / dc) ** f7 * tilt**f8 * n**f9 * (ln_re - 4) ** -1.093
