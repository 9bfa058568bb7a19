"""Multipliers on the plain-tube frictional gradient for a twisted tape."""

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.flow import Flow
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register
from evapsim.correlations.sources import from_review
from evapsim.correlations.tape import experiments

_TENDS_TO_ONE = "It tends to 1 for a straight tape, so the plain-tube model is evaluated on the channel."


@register(
    "tape_friction",
    source=from_review("Blatt et al.", "eq 33"),
    parent="lockhart_martinelli",
    fitted=Fitted(["R12"]),
    readings=["The review names no plain-tube model; lockhart_martinelli is the method of its day."],
)
def blatt(flow: Flow) -> Array:
    """7.36 / y^0.6."""
    return 7.36 / flow.twist_ratio**0.6


@register(
    "tape_friction",
    source=from_review("Agrawal et al.", "eq 34"),
    parent="lockhart_martinelli",
    fitted=experiments.AGRAWAL_FRICTION,
    readings=["lockhart_martinelli stands in for the Martinelli–Nelson charts."],
)
def agrawal(flow: Flow) -> Array:
    """5.12 / y^0.509."""
    return 5.12 / flow.twist_ratio**0.509


@register(
    "tape_friction",
    source=from_review("Jensen et al.", "eq 35"),
    parent="muller_steinhagen_heck",
    on="channel",
    fitted=experiments.JENSEN,
    readings=["The review names no plain-tube model; muller_steinhagen_heck is our choice.", _TENDS_TO_ONE],
)
def jensen(flow: Flow) -> Array:
    """2.75 / y^0.406 below y = 11.25, else α³."""
    return np.where(flow.twist_ratio < 11.25, 2.75 / flow.twist_ratio**0.406, flow.passage.swirl_factor**3)


@register(
    "tape_friction",
    source=from_review("Akhavan-Behabadi et al.", "eq 36"),
    parent="friedel",
    fitted=experiments.AKHAVAN_BEHABADI,
)
def akhavan_behabadi(flow: Flow) -> Array:
    """5.1 / y^0.28."""
    return 5.1 / flow.twist_ratio**0.28


@register(
    "tape_friction",
    source=from_review("Kanizawa et al. (2011)", "eq 37"),
    parent="gronnerud",
    fitted=Fitted(["R134a", "Air", "Water"]),
    readings=[
        "Fr is G²/(g d ρh²), and the plain-tube model is gronnerud.",
        'The exponent may be a misprint: kanizawa2011_exponent = 0.5 with kanizawa2011_on = "channel" is closer to '
        "single-phase tape data.",
    ],
    parameters=["kanizawa2011_exponent", "kanizawa2011_on"],
)
def kanizawa2011(flow: Flow) -> Array:
    """(1 + 2 y^−0.4 Fr^−0.1)^1.5."""
    return (1 + 2 * flow.twist_ratio**-0.4 * flow.homogeneous_froude**-0.1) ** flow.parameters.kanizawa2011_exponent


@register(
    "tape_friction",
    source=from_review("Kanizawa et al. (2012)", "eq 38"),
    parent="gronnerud",
    on="channel",
    fitted=experiments.KANIZAWA_FRICTION,
    readings=[
        "The review names no plain-tube model; gronnerud is our choice.",
        _TENDS_TO_ONE,
        "Frl is that of the liquid fraction in the channel, since E is there to guard one that vanishes at x = 1.",
        "Π, axial over radial inertia, is (2y/π)².",
    ],
)
def kanizawa2012(flow: Flow) -> Array:
    """1 + (A⁵ + B⁵)^⅕, A = 6.68 (1 − E)/(y^1.04 e^(8.94x) (Frl + E)^0.65), E = e^(−40(1−x)),
    B = 19.38/(y^1.88 e^(2.10x) Π^0.136).
    """
    x, y = flow.quality, flow.twist_ratio
    guard = np.exp(-40 * (1 - x))
    froude = flow.through(flow.passage.channel).froude * (1 - x) ** 2
    stratified = 6.68 * (1 - guard) / (y**1.04 * np.exp(8.94 * x) * (froude + guard) ** 0.65)
    swirling = 19.38 / (y**1.88 * np.exp(2.10 * x) * ((2 * y / np.pi) ** 2) ** 0.136)
    return 1 + (stratified**5 + swirling**5) ** 0.2


@register(
    "tape_friction",
    source=from_review("He Yan", "eq 39"),
    parent="gronnerud",
    on="channel",
    fitted=experiments.HE_FRICTION,
    readings=["The notes on kanizawa2012 hold for it too."],
)
def he(flow: Flow) -> Array:
    """1.17 / (y^0.01 x^0.02) times the kanizawa2012 multiplier."""
    return 1.17 / (flow.twist_ratio**0.01 * flow.quality**0.02) * kanizawa2012(flow)


@register(
    "tape_friction",
    source=from_review("The general form with the user's constants", "eq 32"),
    parent="muller_steinhagen_heck",
    readings=["C, n and the plain-tube model are the user's; `evapsim calibrate` fits the first two."],
    parameters=["power_law_c", "power_law_n", "power_law_parent", "power_law_on"],
)
def power_law(flow: Flow) -> Array:
    """C / y^n."""
    return flow.parameters.power_law_c / flow.twist_ratio**flow.parameters.power_law_n
