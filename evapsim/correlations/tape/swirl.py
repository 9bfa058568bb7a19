"""The general tape model: two multipliers on the case's own plain tube, put together from published parts."""

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.calibrated import in_range, is_calibrated
from evapsim.correlations.flow import GRAVITY, Flow, Parameters
from evapsim.correlations.memory import at_any_flux
from evapsim.correlations.plain.flow_pattern import (
    Wall,
    film_htc,
    plain_wall,
    wall_htc,
    wet_flux_exponent,
    wojtan,
    wojtan_wetted,
)
from evapsim.correlations.plain.friction import between_phases, muller_steinhagen_heck
from evapsim.correlations.registry import Model, add
from evapsim.correlations.supporting.single_phase import tape_enhancement, tape_gradient
from evapsim.correlations.supporting.void_fraction import steiner
from evapsim.correlations.tape import experiments

HIGHEST_MEASURED_GAIN = 1.68
"""The largest PF1 that an experiment reports: R134a in 7.5 mm at y = 6, by Akhavan-Behabadi et al."""

# The band's ends, as factors on the taped tube. They are the deviations from the rigs whose fits agree.
POOR_HTC, GOOD_HTC = 0.7, 1.3
POOR_FRICTION, GOOD_FRICTION = 1.2, 0.85

_OURS = "Our own construction from {}, with no fitted constant. Compared with each rig's own fit, and not validated"
_POOLED = "The range is that of all the experiments that it was compared with, pooled; no one rig spans it."


@at_any_flux
def _swept_wall(flow: Flow) -> Wall:
    """The plain tube's wall, once the swirl has thrown the liquid onto more of it."""
    plain, passage = flow.without_tape, flow.passage
    velocity = passage.blockage * flow.mass_flux * (1 - flow.quality) / (flow.sat.liquid_density * (1 - steiner(plain)))
    acceleration = np.pi**2 / (2 * GRAVITY * flow.diameter * flow.twist_ratio**2) * velocity**2
    wall, enhancement = plain_wall(plain), tape_enhancement(passage)
    dry_share = wall.dry_share / (1 + acceleration)
    return Wall(dry_share, enhancement * film_htc(plain, dry_share), enhancement * wall.vapour)


def htc_multiplier(flow: Flow) -> Array:
    """h/h_plain = W(E, θ_dry/(1 + a))/W(1, θ_dry). W(E, θ) is wojtan_wetted at the dry angle θ with its film and vapour
    coefficients times E = φ^0.8 (d/Dh)^0.2 (1 + 0.769/y); a = (π ul/2y)²/(g d/2), ul = φ G (1 − x)/(ρl (1 − ε)).
    Where the plain tube is wojtan, so is W.
    """
    plain = flow.without_tape
    if plain_boiling_name(flow.parameters) == "wojtan":
        return np.maximum(wall_htc(plain, _swept_wall(flow)) / wojtan(plain), 1.0)
    exponent = wet_flux_exponent(flow.fluid, flow.parameters)
    return np.maximum(wall_htc(plain, _swept_wall(flow), exponent) / wojtan_wetted(plain), 1.0)


def plain_boiling_name(parameters: Parameters) -> str:
    """Of the case's plain tube. A case that calibrates wojtan means to use it."""
    if parameters.plain_heat_transfer:
        return parameters.plain_heat_transfer
    return "wojtan" if is_calibrated("wojtan", "heat_transfer", parameters) else "wojtan_wetted"


def friction_multiplier(flow: Flow) -> Array:
    """MSH(A_tape, B_tape)/MSH(A, B): muller_steinhagen_heck between the gradients of the whole flow as liquid and as
    vapour, which beside the tape are manglik_bergles'.
    """
    sat, passage = flow.sat, flow.passage
    liquid = tape_gradient(passage, flow.reynolds, sat.liquid_density)
    vapour = tape_gradient(passage, flow.vapour_reynolds, sat.vapour_density)
    return between_phases(flow, liquid, vapour) / muller_steinhagen_heck(flow.without_tape)


def with_gain(multiplier: Array, parameters: Parameters) -> Array:
    gain = parameters.swirl_gain
    return 1 + gain * (multiplier - 1) if _differs(gain, 1) else multiplier


def htc_in_band(model: Model, multiplier: Array, flow: Flow) -> Array:
    """The wide band takes no tape below the plain tube; a measurement may."""
    band = flow.parameters.band
    if not _differs(band, 0):
        return multiplier
    wide = np.maximum(multiplier * _between(POOR_HTC, GOOD_HTC, band), np.minimum(multiplier, 1.0))
    if (share := measured_band(model, flow.parameters)) is None:
        return wide
    return np.where(in_range(model, flow), multiplier * (1 + band * share), wide)


def friction_in_band(model: Model, gradient: Array, flow: Flow) -> Array:
    band = flow.parameters.band
    if not _differs(band, 0):
        return gradient
    wide = _between(POOR_FRICTION, GOOD_FRICTION, band)
    if (share := measured_band(model, flow.parameters)) is None:
        return gradient * wide
    return gradient * np.where(in_range(model, flow), 1 - band * share, wide)


def measured_band(model: Model, parameters: Parameters) -> float | None:
    """The share either way that a calibration leaves open. It holds only inside that calibration's range."""
    band = parameters.calibration and parameters.calibration.band
    if band is None:
        return None
    return band.pressure_drop if model.kind == "tape_friction" else band.heat_transfer


def _between(poor: float, good: float, band: Array) -> Array:
    return np.interp(band, (-1, 0, 1), (poor, 1, good))


def _differs(value: Array | float, neutral: float) -> bool:
    return isinstance(value, np.ndarray) or value != neutral


add(
    Model(
        "swirl",
        "tape_heat_transfer",
        htc_multiplier,
        _OURS.format("Wojtan, Ursenbacher and Thome (2005) and Manglik and Bergles (1993)"),
        experiments.POOLED_BOILING,
        parent="wojtan_wetted",
        multiplies_plain=True,
        readings=[
            "It multiplies the case's own plain-tube model, with that model's calibration and mixture correction.",
            "The multiplier is held at 1 or more on a wet wall, and is E in mist. swirl_gain scales its excess over 1.",
            "Nucleate boiling is untouched, and dryout stays where the plain tube has it.",
            "In stratified flow it can pass 2 on the rigs, and more with ammonia or on wojtan. The "
            f"highest measured gain is {HIGHEST_MEASURED_GAIN}.",
            _POOLED,
            "From 100 kW/m² the only evidence is the shishkin fit, which is two to three times as high.",
        ],
        parameters=["swirl_gain"],
    )
)
add(
    Model(
        "swirl",
        "tape_friction",
        friction_multiplier,
        _OURS.format("Müller-Steinhagen and Heck (1986) and Manglik and Bergles (1993)"),
        experiments.POOLED_FRICTION,
        parent="muller_steinhagen_heck",
        multiplies_plain=True,
        readings=[
            "It multiplies the case's own plain-tube model, with that model's calibration.",
            "On muller_steinhagen_heck it meets single phase at x = 0 and 1, and a straight tape is a divider.",
            "Manglik and Bergles' tube is smooth, so roughness raises only the plain tube's friction.",
            _POOLED,
        ],
    )
)
