"""The shell side of a baffled shell-and-tube exchanger, by Bell and Delaware's method, elementwise over designs."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, number
from evapsim.case.schema import Tube
from evapsim.case.shell import Shell
from evapsim.correlations.fault_list import COUNT, TOUCHING, FaultList
from evapsim.correlations.memory import cached
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register
from evapsim.correlations.supporting.single_phase import blend


class TubeLayout(NamedTuple):
    across: float
    along: float
    """The pitches across and along the flow, over the tube pitch."""
    shape: tuple[float, float, float, float]
    """a3, a4, b3 and b4."""
    by_decade: tuple[tuple[float, float, float, float], ...]
    """a1, a2, b1 and b2 for Re below 10, to 100, to 1000, to 10⁴, and above."""


# By their angles in degrees.
_LAYOUTS = {
    30: TubeLayout(
        1.0,
        math.sqrt(3) / 2,
        (1.450, 0.519, 7.00, 0.500),
        (
            (1.400, -0.667, 48.0, -1.000),
            (1.360, -0.657, 45.1, -0.973),
            (0.593, -0.477, 4.57, -0.476),
            (0.321, -0.388, 0.486, -0.152),
            (0.321, -0.388, 0.372, -0.123),
        ),
    ),
    45: TubeLayout(
        math.sqrt(0.5),
        math.sqrt(0.5),
        (1.930, 0.500, 6.59, 0.520),
        (
            (1.550, -0.667, 32.0, -1.000),
            (1.498, -0.656, 26.2, -0.913),
            (0.730, -0.500, 3.50, -0.476),
            (0.370, -0.396, 0.333, -0.136),
            (0.370, -0.396, 0.303, -0.126),
        ),
    ),
    90: TubeLayout(
        1.0,
        1.0,
        (1.187, 0.370, 6.30, 0.378),
        (
            (0.970, -0.667, 35.0, -1.000),
            (0.900, -0.631, 32.1, -0.963),
            (0.408, -0.460, 6.09, -0.602),
            (0.107, -0.266, 0.0815, 0.022),
            (0.370, -0.395, 0.391, -0.148),
        ),
    ),
}
FEWEST_BAFFLES = 2
_LAMINAR_BELOW = 100.0
# A step is spread from this factor below its Reynolds number to this factor above.
_BLEND_WIDTH = 1.25


def tema_hole_clearance(tube_diameter: Array, unsupported_span: Array) -> Array:
    """TEMA's: 0.8 mm, or 0.4 mm for a tube up to 1¼ in over a span beyond 36 in. We spread that step up to 1 m."""
    return np.where(tube_diameter > 0.0318, 0.8e-3, np.interp(unsupported_span, [0.914, 1.0], [0.8e-3, 0.4e-3]))[()]


def tema_baffle_clearance(shell_diameter: Array) -> Array:
    clearances = np.array([3.2e-3, 4.8e-3, 6.4e-3, 7.9e-3, 9.5e-3, 11e-3])
    return clearances[np.searchsorted([0.457, 1.016, 1.397, 1.778, 2.159], shell_diameter, side="right")]


@dataclass(frozen=True, kw_only=True)
class Bundle:
    """The tubes and baffles in their shell. Clearances are diametral, and each area is that of one baffle space."""

    shell_diameter: Array
    tube_diameter: Array
    pitch: Array
    layout: TubeLayout
    tubes: Array
    length: Array
    baffles: Array
    baffle_cut: Array
    end_spacing: Array
    bundle_clearance: Array
    hole_clearance: Array
    baffle_clearance: Array
    sealing_strips: Array

    @classmethod
    def of(cls, tube: Tube, shell: Shell) -> "Bundle":
        def given_or(value: float | None, usual: Array | float) -> Array:
            return number(usual if value is None else value)

        diameter, length, baffles = number(shell.diameter), number(tube.length), number(shell.baffles)
        if shell.baffle_spacing is not None:
            # The count need not be whole, so that it follows a length that is sought without steps.
            central = length - 2 * given_or(shell.end_spacing, shell.baffle_spacing)
            baffles = np.maximum(central / shell.baffle_spacing + 1, FEWEST_BAFFLES)
        end_spacing = given_or(shell.end_spacing, length / (baffles + 1))
        # A tube in a window passes through every second baffle.
        span = 2 * (length - 2 * end_spacing) / (baffles - 1)
        return cls(
            shell_diameter=diameter,
            tube_diameter=number(tube.outer_diameter),
            pitch=number(shell.tube_pitch),
            layout=_LAYOUTS[round(math.degrees(shell.layout))],
            tubes=number(shell.tubes),
            length=length,
            baffles=baffles,
            baffle_cut=number(shell.baffle_cut),
            end_spacing=end_spacing,
            bundle_clearance=given_or(shell.bundle_clearance, 12e-3 + 0.005 * diameter),
            hole_clearance=given_or(shell.hole_clearance, tema_hole_clearance(number(tube.outer_diameter), span)),
            baffle_clearance=given_or(shell.baffle_clearance, tema_baffle_clearance(diameter)),
            sealing_strips=number(shell.sealing_strips),
        )

    @cached
    def spacing(self) -> Array:
        """Between two baffles. The search for a length may try one that its end spaces fill: that is out of range."""
        return np.maximum(self.length - 2 * self.end_spacing, 1e-3 * self.length) / (self.baffles - 1)

    @cached
    def centres_diameter(self) -> Array:
        """Of the circle through the outermost tubes' centres."""
        return self.shell_diameter - self.bundle_clearance - self.tube_diameter

    @cached
    def room(self) -> Array:
        """No more tubes than this fit: each line of them is as full as its chord allows."""
        radius = self.centres_diameter / (2 * self.pitch)
        between_lines = self.layout.along / self.layout.across
        most = math.ceil(np.max(radius) / between_lines)
        counts = []
        for shift in (0.0, 0.5):
            heights = between_lines * (np.arange(-most - 1, most + 1) + shift)
            half_chords_squared = np.subtract.outer((TOUCHING * radius) ** 2, heights**2)
            in_line = np.floor(2 * np.sqrt(np.abs(half_chords_squared))) + 1
            counts.append((in_line * (half_chords_squared > 0)).sum(axis=-1))
        return np.where(radius > 0, np.maximum(*counts), 0)

    @cached
    def cut_angle(self) -> Array:
        return 2 * np.arccos(1 - 2 * self.baffle_cut)

    @cached
    def window_share(self) -> Array:
        """Of the tubes, in one window."""
        angle = 2 * np.arccos(np.minimum(self.shell_diameter * (1 - 2 * self.baffle_cut) / self.centres_diameter, 1))
        return (angle - np.sin(angle)) / (2 * np.pi)

    @cached
    def crossflow_area(self) -> Array:
        gaps = self.centres_diameter * (self.pitch - self.tube_diameter) / (self.layout.across * self.pitch)
        return self.spacing * (self.bundle_clearance + gaps)

    @cached
    def window_area(self) -> Array:
        segment = self.shell_diameter**2 * (self.cut_angle - np.sin(self.cut_angle)) / 8
        return segment - self.tubes * self.window_share * np.pi * self.tube_diameter**2 / 4

    @cached
    def window_diameter(self) -> Array:
        wetted = np.pi * self.tube_diameter * self.tubes * self.window_share + self.shell_diameter * self.cut_angle
        return 4 * self.window_area / wetted

    @cached
    def crossflow_rows(self) -> Array:
        return self.shell_diameter * (1 - 2 * self.baffle_cut) / (self.layout.along * self.pitch)

    @cached
    def window_rows(self) -> Array:
        return 0.8 * self.baffle_cut * self.shell_diameter / (self.layout.along * self.pitch)

    @cached
    def rim_leak_area(self) -> Array:
        return self.shell_diameter * self.baffle_clearance / 2 * (np.pi - self.cut_angle / 2)

    @cached
    def leak_area(self) -> Array:
        holes = np.pi * self.tube_diameter * self.hole_clearance / 2 * self.tubes * (1 - self.window_share)
        return holes + self.rim_leak_area

    @cached
    def open_bypass(self) -> Array:
        """The share of the crossflow area that lies outside the bundle, less what sealing strips close."""
        unsealed = np.maximum(1 - np.cbrt(2 * self.sealing_strips / self.crossflow_rows), 0)
        return unsealed * self.spacing * self.bundle_clearance / self.crossflow_area


def bundle_faults(bundle: Bundle, stated_spacing: float | None = None) -> FaultList:
    faults, tube = FaultList("heating.shell"), bundle.tube_diameter
    fix = "Make it more than the tube's outer diameter"
    faults.check(bundle.pitch <= tube * TOUCHING, "tube_pitch", "the tubes leave no gap", fix, tube)
    problem = "so many do not fit the shell"
    fix = "Raise diameter, lower tube_pitch or bundle_clearance, or give no more than it has room for"
    faults.check(bundle.tubes > bundle.room, "tubes", problem, fix, bundle.room, COUNT)

    are_ends_too_long = 2 * bundle.end_spacing * TOUCHING >= bundle.length
    problem, fix = "the two end spaces leave no room for the baffles", "Make it less than half of tube.length"
    faults.check(are_ends_too_long, "end_spacing", problem, fix, bundle.length / 2)
    are_crowded = (bundle.spacing < tube) & ~are_ends_too_long
    if stated_spacing is None:
        fix = "Give fewer, so that they are further apart than the tube's outer diameter"
        faults.check(are_crowded, "baffles", "so many do not fit in tube.length", fix, tube)
    else:
        fix = "Make it more than the tube's outer diameter"
        faults.check(are_crowded, "baffle_spacing", "the baffles are too close together", fix, tube)
        problem, is_too_wide = "two baffles do not fit in tube.length", bundle.spacing * TOUCHING < stated_spacing
        faults.check(is_too_wide & ~are_ends_too_long, "baffle_spacing", problem, "Make it at most", bundle.spacing)

    gap, rim = bundle.pitch - tube, bundle.bundle_clearance
    problem, fix = "the holes in a baffle run into each other", "Make it less than the gap between two tubes"
    faults.check((bundle.hole_clearance >= gap) & (gap > 1e-9), "hole_clearance", problem, fix, gap)
    problem, fix = "the baffles do not reach round the outermost tubes", "Make it at most bundle_clearance"
    faults.check(bundle.baffle_clearance > rim * TOUCHING, "baffle_clearance", problem, fix, rim)
    return faults


class ShellFluid(NamedTuple):
    """At its mean temperature."""

    mass_flow: Array
    density: Array
    viscosity: Array
    conductivity: Array
    heat_capacity: Array
    wall_viscosity: Array


class ShellSide(NamedTuple):
    htc: Array
    """On the tubes' outer area."""
    pressure_drop: Array
    # What the fitted range is stated in.
    reynolds: Array
    baffle_cut: Array
    relative_tube_pitch: Array
    relative_baffle_spacing: Array
    relative_leak_area: Array


@register(
    "shell",
    source="Bell's Delaware method in the closed forms of Taborek (1983), from public programs that quote it; "
    "the five J are checked against the ht library",
    fitted=Fitted(
        reynolds=(1, 1e5),
        baffle_cut=(0.15, 0.45),
        relative_tube_pitch=(1.25, 1.5),
        relative_baffle_spacing=(0.2, 1),
        relative_leak_area=(0, 0.74),
    ),
    readings=[
        "One shell pass, single-segmental baffles and plain tubes. It gives one mean h, and a pressure drop without "
        "the nozzles'. Lanes between the passes are not counted.",
        "Properties are those at the mean of the inlet's and the outlet's temperature, and μw is at the mean wall.",
        "Its jumps at Re = 10, 100, 1000 and 10⁴ are blended, from 0.8 to 1.25 times that number.",
        "The window's pressure drop below Re = 100 is unverified: two public programs differ on it.",
        "The limits of the pitch and of the baffle spacing are the usual ones of design, recalled.",
    ],
)
def bell_delaware(bundle: Bundle, fluid: ShellFluid) -> ShellSide:
    """h = j cp G Pr^(−2/3) (μ/μw)^0.14 Jc Jl Jb Js Jr, with j of an ideal tube bank and factors for the baffle cut,
    leaks, bypass, end spaces and laminar flow; Δp = (nb − 1) Δx Rb Rl + nb Δw Rl + 2 Δx (1 + Nw/Nc) Rb Rs, with Δx
    and Δw those of one ideal crossing and one ideal window.
    """
    mass_flux = fluid.mass_flow / bundle.crossflow_area
    reynolds = mass_flux * bundle.tube_diameter / fluid.viscosity
    prandtl = fluid.heat_capacity * fluid.viscosity / fluid.conductivity
    wall_factor = (fluid.viscosity / fluid.wall_viscosity) ** 0.14
    colburn, friction = ideal_bank(bundle, reynolds)

    def in_either_regime(factor: Callable[[float], Array], laminar: float, turbulent: float) -> Array:
        return _across_step(reynolds, _LAMINAR_BELOW, factor(laminar), factor(turbulent))

    leaks = bundle.leak_area / bundle.crossflow_area
    at_rim = bundle.rim_leak_area / (bundle.leak_area + 1e-30)
    spaces, ends = bundle.baffles - 1, bundle.end_spacing / bundle.spacing
    all_rows = (bundle.baffles + 1) * (bundle.crossflow_rows + bundle.window_rows)

    j_cut = 0.55 + 0.72 * (1 - 2 * bundle.window_share)
    j_leaks = 0.44 * (1 - at_rim) + (1 - 0.44 * (1 - at_rim)) * np.exp(-2.2 * leaks)
    j_bypass = in_either_regime(lambda c: np.exp(-c * bundle.open_bypass), 1.35, 1.25)
    j_ends = in_either_regime(lambda n: (spaces + 2 * ends ** (1 - n)) / (spaces + 2 * ends), 1 / 3, 0.6)
    j_laminar = np.maximum(blend(reynolds, 20, _LAMINAR_BELOW, (10 / all_rows) ** 0.18, number(1)), 0.4)
    ideal_htc = colburn * fluid.heat_capacity * mass_flux * prandtl ** (-2 / 3) * wall_factor

    r_leaks = np.exp(-1.33 * (1 + at_rim) * leaks ** (0.8 - 0.15 * (1 + at_rim)))
    r_bypass = in_either_regime(lambda c: np.exp(-c * bundle.open_bypass), 4.5, 3.7)
    r_ends = in_either_regime(lambda n: ends**-n, 1.0, 1.8)
    crossing = 2 * friction * bundle.crossflow_rows * mass_flux**2 / (fluid.density * wall_factor) * r_bypass
    inner_drop = (spaces * crossing + bundle.baffles * _window_drop(bundle, fluid, reynolds)) * r_leaks
    end_drop = 2 * crossing * (1 + bundle.window_rows / bundle.crossflow_rows) * r_ends
    return ShellSide(
        htc=ideal_htc * j_cut * j_leaks * j_bypass * j_ends * j_laminar,
        pressure_drop=inner_drop + end_drop,
        reynolds=reynolds,
        baffle_cut=bundle.baffle_cut,
        relative_tube_pitch=bundle.pitch / bundle.tube_diameter,
        relative_baffle_spacing=bundle.spacing / bundle.shell_diameter,
        relative_leak_area=leaks,
    )


def ideal_bank(bundle: Bundle, reynolds: Array) -> tuple[Array, Array]:
    """Colburn's j and the friction factor f."""
    (a3, a4, b3, b4), closeness = bundle.layout.shape, 1.33 * bundle.tube_diameter / bundle.pitch
    (j, f), *faster = ((a1 * reynolds**a2, b1 * reynolds**b2) for a1, a2, b1, b2 in bundle.layout.by_decade)
    for step, (next_j, next_f) in zip((10, 100, 1e3, 1e4), faster, strict=True):
        j, f = _across_step(reynolds, step, j, next_j), _across_step(reynolds, step, f, next_f)
    return j * closeness ** (a3 / (1 + 0.14 * reynolds**a4)), f * closeness ** (b3 / (1 + 0.14 * reynolds**b4))


def _window_drop(bundle: Bundle, fluid: ShellFluid, reynolds: Array) -> Array:
    mass_flux = fluid.mass_flow / np.sqrt(bundle.crossflow_area * bundle.window_area)
    narrowness = bundle.window_rows / (bundle.pitch - bundle.tube_diameter) + bundle.spacing / bundle.window_diameter**2
    laminar = 26 * fluid.viscosity * mass_flux * narrowness + mass_flux**2
    turbulent = (2 + 0.6 * bundle.window_rows) * mass_flux**2 / 2
    return _across_step(reynolds, _LAMINAR_BELOW, laminar, turbulent) / fluid.density


def _across_step(reynolds: Array, step: float, below: Array, above: Array) -> Array:
    return blend(reynolds, step / _BLEND_WIDTH, step * _BLEND_WIDTH, below, above)
