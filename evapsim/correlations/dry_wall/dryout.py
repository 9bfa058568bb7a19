"""Where the wall starts to dry, and where it is dry."""

from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, clip
from evapsim.correlations.flow import GRAVITY, Flow
from evapsim.correlations.memory import at_any_quality
from evapsim.correlations.ranges import Fitted, celsius
from evapsim.correlations.registry import register
from evapsim.correlations.sources import DATA_BOOK, PUBLIC_PROGRAMS

WOJTAN_TESTS = Fitted(
    ["R22", "R410A"],
    saturation_temperature=celsius(5, 5),
    mass_flux=(70, 700),
    diameter=(8e-3, 13.84e-3),
    heat_flux=(0, 57.5e3),
)
_PLAIN_LIMITS = "These are a plain tube's limits. Tapes are reported to delay dryout, but no formula is at hand."
_SET_BY_THE_CASE = ["dryout_start", "dryout_end"]


class DryoutLimits(NamedTuple):
    start: Array
    end: Array


class _WojtanGroups(NamedTuple):
    of_start: Array
    of_end: Array
    critical_flux: Array


@at_any_quality
def _wojtan_groups(flow: Flow) -> _WojtanGroups:
    sat = flow.sat
    inertia = flow.mass_flux**2 / sat.vapour_density
    weber = inertia * flow.diameter / sat.surface_tension
    froude = inertia / ((sat.liquid_density - sat.vapour_density) * (GRAVITY * flow.diameter))
    return _WojtanGroups(
        0.235 * weber**0.17 * froude**0.37 * flow.density_ratio**-0.25,
        0.0058 * weber**0.38 * froude**0.15 * flow.density_ratio**0.09,
        0.131 * np.sqrt(sat.vapour_density * np.sqrt(flow.buoyancy * sat.surface_tension)) * sat.latent_heat,
    )


@register(
    "dryout",
    source=f"Wojtan, Ursenbacher and Thome (2005), checked with its range against {DATA_BOOK}, ch. 12",
    fitted=WOJTAN_TESTS,
    readings=[
        _PLAIN_LIMITS,
        "The tests went down to 2 kW/m². Less is not flagged: the limits merely tend to x = 0.98 and 1, and the flux "
        "from a heating medium always falls where the wall dries.",
        "Between them h runs linearly in x from the boiling model's value to that of the mist.",
        "At high mass flux and low heat flux x_de falls to x_di, and h then drops straight down to the mist's.",
    ],
    parameters=_SET_BY_THE_CASE,
)
def wojtan(flow: Flow) -> DryoutLimits:
    """x_di = 0.58 exp(0.52 − 0.235 We^0.17 Fr^0.37 (ρg/ρl)^0.25 (q/qc)^0.70),
    x_de = 0.61 exp(0.57 − 0.0058 We^0.38 Fr^0.15 (ρg/ρl)^−0.09 (q/qc)^0.27), kept within x_di and 1,
    with Kutateladze's qc = 0.131 ρg^0.5 r (g (ρl − ρg) σ)^0.25.
    """
    groups = _wojtan_groups(flow)
    load = flow.heat_flux / groups.critical_flux
    start = 0.58 * np.exp(0.52 - groups.of_start * load**0.70)
    end = 0.61 * np.exp(0.57 - groups.of_end * load**0.27)
    return DryoutLimits(start, clip(end, start, 1.0))


@register(
    "dryout",
    source=f"Kim and Mudawar (2013), part I, checked against {PUBLIC_PROGRAMS}. The diameters are recalled",
    fitted=Fitted(
        reduced_pressure=(0.005, 0.78), mass_flux=(29, 2303), diameter=(0.51e-3, 6e-3), boiling_number=(0, 44e-4)
    ),
    readings=[
        _PLAIN_LIMITS,
        "x_di is kept within 0 and 1. The model gives no end of dryout, so x_de is the larger of x_di and wojtan's.",
    ],
    parameters=_SET_BY_THE_CASE,
)
def kim_mudawar(flow: Flow) -> DryoutLimits:
    """x_di = 1.4 We^0.03 pr^0.08 − 15 Bo^0.15 Ca^0.35 (ρg/ρl)^0.06, We = G² d/(ρl σ), Ca = μl G/(ρl σ)."""
    stripping = 15 * flow.boiling_number**0.15 * (flow.weber / flow.reynolds) ** 0.35 * flow.density_ratio**-0.06
    start = clip(1.4 * flow.weber**0.03 * flow.reduced_pressure**0.08 - stripping, 0.0, 1.0)
    return DryoutLimits(start, np.maximum(start, wojtan(flow).end))


@register(
    "dryout",
    source=f"Biasi et al. (1967), checked against {PUBLIC_PROGRAMS}. The range is recalled",
    fitted=Fitted(
        ["Water"],
        reduced_pressure=(0.0122, 0.635),
        mass_flux=(100, 6000),
        diameter=(3e-3, 37.5e-3),
        inclination=np.pi / 2,
    ),
    readings=[
        _PLAIN_LIMITS,
        "The critical heat flux is solved for x at the local flux, within 0 and 1. The wall dries at once: x_de = "
        "x_di.",
        "p is in bar; the sources differ between bar, kgf/cm² and atm. Where H is not positive, below about 1.3 bar "
        "and above about 160 bar, qb is taken as zero.",
    ],
    parameters=_SET_BY_THE_CASE,
)
def biasi(flow: Flow) -> DryoutLimits:
    """q = max(qa, qb), or qb below 300 kg/(m² s); qa = 1883 (Y/G^⅙ − x)/(d^n G^⅙), qb = 3780 H (1 − x)/(d^n G^0.6),
    Y = 0.7249 + 0.099 p e^(−0.032 p), H = −1.159 + 0.149 p e^(−0.019 p) + 8.99 p/(10 + p²), n = 0.4, or 0.6 below
    1 cm; in W/cm², g/(cm² s), cm and bar.
    """
    bar, bore, mass_flux = flow.sat.pressure / 1e5, flow.diameter * 100, flow.mass_flux / 10
    load = flow.heat_flux / 1e4 * bore ** np.where(bore >= 1, 0.4, 0.6)
    y = 0.7249 + 0.099 * bar * np.exp(-0.032 * bar)
    h = -1.159 + 0.149 * bar * np.exp(-0.019 * bar) + 8.99 * bar / (10 + bar**2)
    sixth_root = mass_flux ** (1 / 6)
    low_quality = np.where(mass_flux < 30, 0.0, y / sixth_root - load * sixth_root / 1883)
    high_quality = 1 - load * mass_flux**0.6 / (3780 * np.maximum(h, 1e-12))
    limit = clip(np.maximum(low_quality, high_quality), 0.0, 1.0)
    return DryoutLimits(limit, limit)
