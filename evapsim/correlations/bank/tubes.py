"""Nusselt and Euler numbers of staggered banks. Re and Nu are on the tube's outer diameter.

Listings follow the order here. Last comes the same bank without its fins, as a yardstick for what the fins bring.
"""

import numpy as np

from evapsim.arrays import Array, clip
from evapsim.correlations.bank.film import Crossflow, Rated
from evapsim.correlations.bank.geometry import Bank
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register
from evapsim.correlations.sources import PITCH_STUDY, from_comparison

_ESCOA_RANGE = Fitted(mass_flux=(0.7, 40), unknown=["fin_height", "fin_pitch", "relative_transverse_pitch"])
_ESCOA_READINGS = [
    "For serrated fins. Its area counts faces, tips and the cut edges of the segments, as ESCOA's method does.",
    "C5 = 0.7 + (0.7 − 0.8 e^(−0.15 Nr²)) e^(−SL/ST).",
    "C6 = 1.1 + (1.8 − 2.1 e^(−0.15 Nr²)) e^(−2 SL/ST) − (0.7 − 0.8 e^(−0.15 Nr²)) e^(−0.6 SL/ST).",
]
_SERRATED_AREA = "For serrated fins. Its area is not stated; we count faces and tips, without the cut edges."

_ROW_FACTORS = {1: 0.64, 2: 0.76, 3: 0.84, 4: 0.89, 5: 0.92, 7: 0.95, 10: 0.97, 13: 0.98, 16: 0.99, 20: 1.0}
# The two charts for staggered banks, a line for each Reynolds number: f over ST/do, and χ over ST/SL.
_TRANSVERSE_PITCHES = [1.25, 1.5, 2.0, 2.5]
_FRICTION = {
    10: [24.0, 9.34, 3.37, 1.8],
    30: [8.51, 3.61, 1.97, 1.26],
    100: [2.79, 1.49, 1.08, 0.843],
    300: [1.32, 0.879, 0.668, 0.568],
    1000: [0.842, 0.614, 0.493, 0.43],
    3000: [0.677, 0.512, 0.428, 0.379],
    5000: [0.609, 0.469, 0.413, 0.365],
    10000: [0.516, 0.404, 0.356, 0.322],
    30000: [0.377, 0.3, 0.264, 0.242],
    100000: [0.273, 0.212, 0.189, 0.172],
    200000: [0.227, 0.173, 0.154, 0.14],
}
_PITCH_RATIOS = [0.45, 0.6, 0.8, 1.0, 1.2, 1.5, 2.0, 2.5, 3.5]
_LAYOUT_FACTOR = {
    100: [1.0, 1.0, 0.99, 1.01, 1.02, 1.14, 1.32, 1.46, 1.68],
    1000: [1.03, 1.01, 1.0, 1.0, 1.01, 1.07, 1.16, 1.23, 1.34],
    10000: [1.19, 1.11, 1.05, 1.02, 1.0, 1.01, 1.04, 1.07, 1.12],
    100000: [1.44, 1.32, 1.18, 1.08, 0.99, 0.95, 0.94, 0.93, 0.94],
}


def _escoa_layout(bank: Bank) -> tuple[Array, Array]:
    """C5 and C6, each times √(df/do)."""
    shallow, depth = np.exp(-0.15 * bank.rows**2), 1 / bank.pitch_ratio
    c5 = 0.7 + (0.7 - 0.8 * shallow) * np.exp(-depth)
    c6 = 1.1 + (1.8 - 2.1 * shallow) * np.exp(-2 * depth) - (0.7 - 0.8 * shallow) * np.exp(-0.6 * depth)
    return c5 * bank.relative_fin_diameter**0.5, c6 * bank.relative_fin_diameter**0.5


@register("bank", source=from_comparison("Weierman (1976)", "eqs 1, 2"), fitted=_ESCOA_RANGE, readings=_ESCOA_READINGS)
def weierman(flow: Crossflow) -> Rated:
    """Nu = 0.25 Re^0.65 Pr^⅓ (0.55 + 0.45 e^(−0.35 hf/sf)) C5 (df/do)^0.5 (Tb/Tfin)^0.25;
    Eu = 2 (0.07 + 8 Re^−0.45) · 0.11 (0.05 ST/do)^(−0.7 (hf/sf)^0.23) C6 (df/do)^0.5.
    """
    bank = flow.bank
    heat_layout, drag_layout = _escoa_layout(bank)
    c1 = 0.25 * flow.reynolds**0.65 * np.cbrt(flow.prandtl)
    c2 = 0.07 + 8 * flow.reynolds**-0.45
    c3 = 0.55 + 0.45 * np.exp(-0.35 * bank.fin_height_over_gap)
    c4 = 0.11 * (0.05 * bank.relative_transverse_pitch) ** (-0.7 * bank.fin_height_over_gap**0.23)
    return Rated(c1 * c3 * heat_layout * flow.temperature_ratio**0.25, 2 * c2 * c4 * drag_layout, counts_cut_edges=True)


@register("bank", source=from_comparison("ESCOA (1979)", "eqs 3, 4"), fitted=_ESCOA_RANGE, readings=_ESCOA_READINGS)
def escoa(flow: Crossflow) -> Rated:
    """Nu = 0.091 Re^0.75 Pr^⅓ (0.35 + 0.65 e^(−0.17 hf/sf)) C5 (df/do)^0.5 (Tb/Tfin)^0.25;
    Eu = 2 (0.075 + 1.85 Re^−0.3) · 0.11 (0.05 ST/do)^(−0.7 (hf/sf)^0.2) C6 (df/do)^0.5 (Tb/Tfin)^−0.25.
    """
    bank = flow.bank
    heat_layout, drag_layout = _escoa_layout(bank)
    c1 = 0.091 * flow.reynolds**0.75 * np.cbrt(flow.prandtl)
    c2 = 0.075 + 1.85 * flow.reynolds**-0.3
    c3 = 0.35 + 0.65 * np.exp(-0.17 * bank.fin_height_over_gap)
    c4 = 0.11 * (0.05 * bank.relative_transverse_pitch) ** (-0.7 * bank.fin_height_over_gap**0.2)
    cooling = flow.temperature_ratio**0.25
    return Rated(c1 * c3 * heat_layout * cooling, 2 * c2 * c4 * drag_layout / cooling, counts_cut_edges=True)


@register(
    "bank",
    source=from_comparison("Nir (1991)", "eqs 5, 6"),
    fitted=Fitted(
        hydraulic_reynolds=(300, 10_000),
        outer_over_fin_flow_area=(8.5, 60),
        transverse_over_fin_flow_area=(1, 3),
        diagonal_over_transverse_area=(1, np.inf),
        rows=(2, np.inf),
    ),
    readings=[
        _SERRATED_AREA,
        "AD is both diagonal gaps together.",
        "Cr = 0.90, 0.95, 1 for 2, 3, 4 or more rows; a single row takes 0.90 and is out of range.",
        "Cs = 2.08 − 0.83 AD/AT, at least 1. Below AD/AT = 1 the line runs on, out of range.",
    ],
)
def nir(flow: Crossflow) -> Rated:
    """Nu = Cr Re^0.6 Pr^⅓ (Ao/AT′)^−0.266 (AT/AT′)^−0.4 (df/do)^−0.4;
    Eu = 0.62 Cs Re^−0.25 (Ao/AT′)^0.68 (df/do)^−0.25.
    """
    bank = flow.bank
    surface, fins = bank.outer_over_fin_flow_area, bank.relative_fin_diameter
    row_factor = np.interp(bank.rows, [2, 3, 4], [0.90, 0.95, 1])
    layout_factor = np.maximum(2.08 - 0.83 * bank.diagonal_over_transverse_area, 1)
    shape = surface**-0.266 * bank.transverse_over_fin_flow_area**-0.4 * fins**-0.4
    return Rated(
        row_factor * flow.reynolds**0.6 * np.cbrt(flow.prandtl) * shape,
        0.62 * layout_factor * flow.reynolds**-0.25 * surface**0.68 * fins**-0.25,
    )


@register(
    "bank",
    source=from_comparison("Cheng and Chen (1998)", "eqs 7, 8"),
    fitted=Fitted(
        reynolds=(3000, 40_000),
        relative_transverse_pitch=(2.0, 3.1),
        fin_pitch_over_height=(0.33, 0.96),
        transverse_pitch_over_height=(4.8, 6.7),
        pitch_ratio=2 / 3**0.5,
        unknown=["rows"],
    ),
    readings=[_SERRATED_AREA, "It is given for equilateral layouts, so ST/SL = 1.155 is part of its range."],
)
def cheng_chen(flow: Crossflow) -> Rated:
    """Nu = 0.1105 Re^0.736 Pr^⅓ (pf/hf)^0.294 (ST/hf)^0.07; Eu = 3.7757 Re^−0.231 (pf/hf)^−0.3445 (ST/do)^−0.5814."""
    bank = flow.bank
    spacing = bank.fin_pitch_over_height
    return Rated(
        0.1105
        * flow.reynolds**0.736
        * np.cbrt(flow.prandtl)
        * spacing**0.294
        * bank.transverse_pitch_over_height**0.07,
        3.7757 * flow.reynolds**-0.231 * spacing**-0.3445 * bank.relative_transverse_pitch**-0.5814,
    )


@register(
    "bank",
    source=from_comparison("Kawaguchi et al. (2004–2006)", "eqs 9, 10"),
    fitted=Fitted(
        volume_reynolds=(5000, 30_000),
        passage_reynolds=(3000, 30_000),
        fin_height_over_volume_diameter=(0.31, 0.45),
        fin_height_over_passage=(0.42, 1.08),
        fin_gap_over_pitch=(0.76, 0.82),
        rows=(3, np.inf),
    ),
    readings=[
        _SERRATED_AREA,
        "Cr = 0.056, 0.061, 0.062, 0.068 for 3, 4, 5, 6 or more rows; fewer take 0.056 and are out of range.",
        "dv = √(4 (do + hf) hf δ/pf + do²) and dhf = (pf (ST − do) − 2 hf δ)/(hf + pf/2).",
        "In range means inside the ranges of both Nu and Eu.",
    ],
)
def kawaguchi(flow: Crossflow) -> Rated:
    """Nu = Cr Re^0.81 Pr^0.33 (hf/do)^0.24 (sf/pf)^−0.07 (do/dv)^0.43;
    Eu = 2.5 Re^−0.23 (hf/do)^0.13 (sf/pf)^−1.19 (do/dhf)^0.36.
    """
    bank, diameter = flow.bank, flow.bank.outer_diameter
    height, openness = bank.fin_height / diameter, bank.fin_gap_over_pitch
    row_factor = np.interp(bank.rows, [3, 4, 5, 6], [0.056, 0.061, 0.062, 0.068])
    shape = height**0.24 * openness**-0.07 * (diameter / bank.volume_diameter) ** 0.43
    return Rated(
        row_factor * flow.reynolds**0.81 * flow.prandtl**0.33 * shape,
        2.5 * flow.reynolds**-0.23 * height**0.13 * openness**-1.19 * (diameter / bank.passage_diameter) ** 0.36,
    )


@register(
    "bank",
    source=from_comparison("Næss (2010)", "eqs 11–13"),
    fitted=Fitted(
        root_reynolds=(3000, 40_000),
        transverse_pitch_over_root=(1.8, 3.8),
        longitudinal_pitch_over_root=(1.0, 1.9),
        fin_height_over_gap=(2.1, 4.2),
        unknown=["rows"],
    ),
    readings=[
        _SERRATED_AREA,
        "Its tests had L-foot fins cut to the root. de = do + 2δ with l_foot, else do.",
        "Its Re and Nu are on de; the Nu that we report is converted to do.",
        "K = 0.107 (ST/de)^0.35 where AT < AD, else 0.141 (0.43 + 9.75 e^(−3.23 AT/AD)).",
    ],
)
def naess(flow: Crossflow) -> Rated:
    """Nu = K Re^0.65 Pr^⅓ (hf/de)^−0.13 (hf/pf)^−0.14 (pf/de)^−0.2;
    Eu = (0.24 + 8.2 Re^−0.5) (hf/de)^0.18 (pf/de)^−0.74 min(1, 0.52 + 964.5 e^(−3.24 ST/SL)).
    """
    bank, reynolds = flow.bank, flow.root_reynolds
    height, pitch = bank.fin_height / bank.root_diameter, bank.fin_pitch / bank.root_diameter
    layout = np.where(
        bank.diagonal_over_transverse_area > 1,
        0.107 * bank.transverse_pitch_over_root**0.35,
        0.141 * (0.43 + 9.75 * np.exp(-3.23 / bank.diagonal_over_transverse_area)),
    )
    nusselt = layout * reynolds**0.65 * np.cbrt(flow.prandtl) * height**-0.13 * (height / pitch) ** -0.14 * pitch**-0.2
    flat_layout = np.minimum(1, 0.52 + 964.5 * np.exp(-3.24 * bank.pitch_ratio))
    return Rated(
        nusselt * bank.outer_diameter / bank.root_diameter,
        (0.24 + 8.2 * reynolds**-0.5) * height**0.18 * pitch**-0.74 * flat_layout,
    )


@register(
    "bank",
    source=f"{PITCH_STUDY}, eqs 4, 5",
    fitted=Fitted(
        reynolds=(4000, 30_000),
        relative_transverse_pitch=(88 / 38.1, 120 / 38.1),
        relative_longitudinal_pitch=(92 / 38.1, 117 / 38.1),
        relative_fin_pitch=(0.10, 0.11),
        outer_diameter=38.1e-3,
        fin_height=16e-3,
        fin_thickness=1e-3,
        segment_height=10e-3,
        segment_width=4e-3,
        rows=(10, np.inf),
    ),
    readings=[
        "For serrated fins. Its area counts faces and tips: 10.8 times the bare tube, where the paper prints 11.",
        "Its pitch limits are the tested pitches, which the paper rounds.",
        "It was measured on 10 rows and has no row factor, so fewer are out of range.",
        "Its steep (pf/do)^1.925 rests on fin pitches within 10 % of each other; it does not extrapolate.",
    ],
)
def ma(flow: Crossflow) -> Rated:
    """Nu = 4.744 Re^0.774 Pr^0.33 (pf/do)^1.925 (ST/do)^0.044 (SL/do)^−0.06;
    Eu = 0.885 Re^−0.186 (pf/do)^−0.73 (ST/do)^−0.674 (SL/do)^−0.134.
    """
    bank = flow.bank
    pitch, across, along = bank.relative_fin_pitch, bank.relative_transverse_pitch, bank.relative_longitudinal_pitch
    return Rated(
        4.744 * flow.reynolds**0.774 * flow.prandtl**0.33 * pitch**1.925 * across**0.044 * along**-0.06,
        0.885 * flow.reynolds**-0.186 * pitch**-0.73 * across**-0.674 * along**-0.134,
    )


@register(
    "bank",
    source=from_comparison("Briggs (1963) for Nu and Robinson (1966) for Eu", "eqs 14, 15"),
    fitted=Fitted(
        reynolds=(2000, 18_000),
        relative_transverse_pitch=(1.8, 4.6),
        relative_longitudinal_pitch=(2.0, 4.3),
        outer_diameter=(19e-3, 41e-3),
        fin_height=(10.5e-3, 14.5e-3),
        fin_pitch=(2.3e-3, 3.2e-3),
        fin_thickness=(0.4e-3, 0.6e-3),
        unknown=["rows"],
    ),
    readings=[
        "For solid fins. Its area counts faces and tips.",
        "The paper prints two ranges for eq 14; we read the second as that of eq 15.",
        "In range means inside both. Nu alone holds for Re 1000 to 18000, ST/do 1.3 to 8.2, do 11 to 41 mm, "
        "hf 1.4 to 16.6 mm, pf 1.3 to 4.1 mm and δ 0.3 to 2 mm; Eu alone holds up to Re 50000.",
    ],
)
def briggs_robinson(flow: Crossflow) -> Rated:
    """Nu = 0.134 Re^0.681 Pr^⅓ (sf/hf)^0.2 (sf/δ)^0.1134; Eu = 18.93 Re^−0.316 (ST/do)^−0.927 (ST/SD)^0.515."""
    bank = flow.bank
    fins = bank.fin_height_over_gap**-0.2 * (bank.fin_gap / bank.fin_thickness) ** 0.1134
    layout = bank.relative_transverse_pitch**-0.927 * (bank.transverse_pitch / bank.diagonal_pitch) ** 0.515
    return Rated(
        0.134 * flow.reynolds**0.681 * np.cbrt(flow.prandtl) * fins,
        18.93 * flow.reynolds**-0.316 * layout,
        fitted_on="solid",
    )


@register(
    "bank",
    source="Žukauskas (1972), with his charts as digitised in the ht library",
    fitted=Fitted(
        reynolds=(1000, 200_000), prandtl=(0.6, 500), relative_transverse_pitch=(1.25, 2.5), pitch_ratio=(0.45, 3.5)
    ),
    readings=[
        "It rates the same tubes, pitches and gas flow without the fins. Its area is the bare tube's.",
        "Nu is the branch for Re from 1000 to 200000 throughout, with ST/SL at most 2 and no wall correction.",
        "Cn rises from 0.64 for one row to 1 for 20.",
        "f and χ are interpolated in the charts, and hold their edge values beyond them.",
        "Recalled: the Prandtl range.",
    ],
)
def zukauskas(flow: Crossflow) -> Rated:
    """Bare tubes: Nu = 0.35 Cn (ST/SL)^0.2 Re^0.6 Pr^0.36; Eu = χ f / 2."""
    bank, reynolds = flow.bank, flow.without_fins.reynolds
    row_factor = np.interp(bank.rows, list(_ROW_FACTORS), list(_ROW_FACTORS.values()))
    friction = _read_chart(_FRICTION, _TRANSVERSE_PITCHES, reynolds, bank.relative_transverse_pitch)
    return Rated(
        0.35 * row_factor * np.minimum(bank.pitch_ratio, 2) ** 0.2 * reynolds**0.6 * flow.prandtl**0.36,
        _read_chart(_LAYOUT_FACTOR, _PITCH_RATIOS, reynolds, bank.pitch_ratio) * friction / 2,
        fitted_on="bare",
    )


def _read_chart(lines: dict[int, list[float]], columns: list[float], reynolds: Array, column: Array) -> Array:
    """Straight lines between the points, on logarithmic axes."""
    from scipy.interpolate import interpn

    axes = np.log(list(lines)), np.log(columns)
    place = np.broadcast_arrays(
        *(clip(np.log(value), axis[0], axis[-1]) for value, axis in zip((reynolds, column), axes, strict=True))
    )
    # A failed design brings NaN, which must not stop its neighbours.
    logarithm = interpn(axes, np.log(list(lines.values())), np.stack(place, axis=-1), bounds_error=False)
    return np.exp(logarithm).reshape(place[0].shape)
