"""A staggered bank: its dimensions, surfaces, flow areas and fin efficiency, and what cannot be built or pass it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self, TypeAlias

import numpy as np

from evapsim.arrays import Array, Batch
from evapsim.case.heating import BANK_FACE_VELOCITY, FinnedBank
from evapsim.case.schema import Tube
from evapsim.correlations.fault_list import TOUCHING, FaultList
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register
from evapsim.errors import InputError
from evapsim.properties import Medium

FinType: TypeAlias = Literal["serrated", "solid", "bare"]

_ZERO: Any = np.float64(0)
# df/do. Just above it the formula for solid fins can turn negative.
LARGEST_SOLID_FIN = 9


@dataclass(frozen=True, kw_only=True)
class Bank(Batch):
    """Every number but `rows` may be an array over designs. Areas are per metre of one tube unless they say not."""

    rows: int
    tubes_per_row: Array
    length: Array
    """The finned length of one tube."""
    inner_diameter: Array
    outer_diameter: Array
    transverse_pitch: Array
    longitudinal_pitch: Array
    fin_type: FinType
    fin_height: Array
    fin_thickness: Array
    fin_pitch: Array
    fin_conductivity: Array
    segment_height: Array = _ZERO
    segment_width: Array = _ZERO
    l_foot: bool = False

    @classmethod
    def of(cls, tube: Tube, bank: FinnedBank) -> Self:
        if tube.wall_thickness is None:
            raise InputError('tube.wall_thickness: missing. A finned bank needs it, such as "3 mm".')
        keys = ["tubes_per_row", "transverse_pitch", "longitudinal_pitch"]
        keys += ["fin_height", "fin_thickness", "fin_pitch", "fin_conductivity"]
        if bank.fin_type == "serrated":
            keys += ["segment_height", "segment_width"]
        return cls(
            rows=int(bank.rows),
            length=np.asarray(tube.length, float),
            inner_diameter=np.asarray(tube.inner_diameter, float),
            outer_diameter=np.asarray(tube.outer_diameter, float),
            fin_type=bank.fin_type,
            l_foot=bank.l_foot,
            **{key: np.asarray(getattr(bank, key), float) for key in keys},
        )

    @cached_property
    def without_fins(self) -> "Bank":
        return replace(self, fin_type="bare", fin_height=_ZERO, fin_thickness=_ZERO, segment_height=_ZERO, l_foot=False)

    # Lengths

    @cached_property
    def fin_diameter(self) -> Array:
        return self.outer_diameter + 2 * self.fin_height

    @cached_property
    def uncut_diameter(self) -> Array:
        """Where the segments start; the tip of a solid fin."""
        return self.fin_diameter - 2 * self.segment_height

    @cached_property
    def root_diameter(self) -> Array:
        """de: over the foot of an L-foot fin, otherwise the tube's own."""
        return self.outer_diameter + 2 * self.fin_thickness if self.l_foot else self.outer_diameter

    @cached_property
    def fin_gap(self) -> Array:
        return self.fin_pitch - self.fin_thickness

    @cached_property
    def diagonal_pitch(self) -> Array:
        return np.hypot(self.transverse_pitch / 2, self.longitudinal_pitch)

    @cached_property
    def volume_diameter(self) -> Array:
        """Kawaguchi's dv: of the bare tube with the same volume as the finned one."""
        fin_share = self.fin_thickness / self.fin_pitch
        return np.sqrt(
            4 * fin_share * (self.outer_diameter + self.fin_height) * self.fin_height + self.outer_diameter**2
        )

    @cached_property
    def passage_diameter(self) -> Array:
        """Kawaguchi's dhf: the hydraulic diameter of the passage between two tubes of a row."""
        return self.fin_pitch * self.transverse_flow_area / (self.fin_height + self.fin_pitch / 2)

    # Surfaces

    @cached_property
    def inner_area(self) -> Array:
        return np.pi * self.inner_diameter

    @cached_property
    def bare_tube_area(self) -> Array:
        """Of the tube as if it had no fins."""
        return np.pi * self.outer_diameter

    @cached_property
    def exposed_tube_area(self) -> Array:
        """Of the tube between its fins."""
        return self.bare_tube_area * self.fin_gap / self.fin_pitch

    @cached_property
    def fin_area(self) -> Array:
        """Faces and tips. The segments are rectangles that fan out from the uncut ring."""
        ring_faces = np.pi / 2 * (self.uncut_diameter**2 - self.outer_diameter**2)
        segment_faces_and_tips = np.pi * self.uncut_diameter * (2 * self.segment_height + self.fin_thickness)
        return (ring_faces + segment_faces_and_tips) / self.fin_pitch

    @cached_property
    def cut_edge_area(self) -> Array:
        """The two sides of every segment."""
        if self.fin_type != "serrated":
            return _ZERO
        segments = np.pi * self.uncut_diameter / self.segment_width / self.fin_pitch
        return segments * 2 * self.segment_height * self.fin_thickness

    @cached_property
    def outer_area(self) -> Array:
        """Ao without the cut edges."""
        return self.exposed_tube_area + self.fin_area

    # Flow areas

    @cached_property
    def face_area(self) -> Array:
        """Of the duct in front of the whole bank, in m²."""
        return self.tubes_per_row * self.transverse_pitch * self.length

    @cached_property
    def blocked_area(self) -> Array:
        """The shadow of a tube and its fins."""
        return self.outer_diameter + 2 * self.fin_height * self.fin_thickness / self.fin_pitch

    @cached_property
    def transverse_flow_area(self) -> Array:
        return self.transverse_pitch - self.blocked_area

    @cached_property
    def diagonal_flow_area(self) -> Array:
        """Of the two gaps that the gas splits into at the next row; infinite if there is no next row."""
        return np.where(self.rows > 1, 2 * (self.diagonal_pitch - self.blocked_area), np.inf)

    @cached_property
    def narrowest_flow_area(self) -> Array:
        return np.minimum(self.transverse_flow_area, self.diagonal_flow_area)

    @cached_property
    def fin_flow_area(self) -> Array:
        """Nir's AT′: the transverse flow area if the fins' tips touched."""
        return self.fin_diameter - self.blocked_area

    # The ratios that the correlations and their ranges are written in

    @property
    def relative_transverse_pitch(self) -> Array:
        return self.transverse_pitch / self.outer_diameter

    @property
    def relative_longitudinal_pitch(self) -> Array:
        return self.longitudinal_pitch / self.outer_diameter

    @property
    def relative_fin_pitch(self) -> Array:
        return self.fin_pitch / self.outer_diameter

    @property
    def relative_fin_diameter(self) -> Array:
        return self.fin_diameter / self.outer_diameter

    @property
    def pitch_ratio(self) -> Array:
        return self.transverse_pitch / self.longitudinal_pitch

    @property
    def transverse_pitch_over_root(self) -> Array:
        return self.transverse_pitch / self.root_diameter

    @property
    def longitudinal_pitch_over_root(self) -> Array:
        return self.longitudinal_pitch / self.root_diameter

    @property
    def transverse_pitch_over_height(self) -> Array:
        return self.transverse_pitch / self.fin_height

    @property
    def fin_pitch_over_height(self) -> Array:
        return self.fin_pitch / self.fin_height

    @property
    def fin_height_over_gap(self) -> Array:
        return self.fin_height / self.fin_gap

    @property
    def fin_gap_over_pitch(self) -> Array:
        return self.fin_gap / self.fin_pitch

    @property
    def fin_height_over_volume_diameter(self) -> Array:
        return self.fin_height / self.volume_diameter

    @property
    def fin_height_over_passage(self) -> Array:
        return self.fin_height / self.passage_diameter

    @property
    def outer_over_fin_flow_area(self) -> Array:
        return self.outer_area / self.fin_flow_area

    @property
    def transverse_over_fin_flow_area(self) -> Array:
        return self.transverse_flow_area / self.fin_flow_area

    @property
    def diagonal_over_transverse_area(self) -> Array:
        return self.diagonal_flow_area / self.transverse_flow_area


@register(
    "supporting",
    source="Weierman (1976). Recalled",
    fitted=Fitted(),
    readings=[
        "It allows for an uneven film, so for solid fins it lies below the exact efficiency for an even one.",
        "It is taken at the clean coefficient; fouling is a resistance in series.",
        "The fin area is faces and tips, with the segments as rectangles; weierman and escoa add their cut edges.",
        "The foot of an L-foot fin changes no area.",
    ],
)
def fin_efficiency(bank: Bank, htc: Array) -> Array:
    """X = tanh(m b)/(m b), b = hf + δ/2. Serrated: m = √(2 h (δ + ws)/(k δ ws)), E = X (0.9 + 0.1 X).
    Solid: m = √(2 h/(k δ)), Y = X (0.7 + 0.3 X), E = Y (1 + 0.45 ln(df/do) (Y − 1)).
    """
    if bank.fin_type == "bare":
        return np.ones_like(htc)
    serrated = bank.fin_type == "serrated"
    perimeter_over_section = 2 / bank.fin_thickness + (2 / bank.segment_width if serrated else 0)
    reach = np.sqrt(htc * perimeter_over_section / bank.fin_conductivity) * (bank.fin_height + bank.fin_thickness / 2)
    straight = np.tanh(reach) / reach
    if serrated:
        return straight * (0.9 + 0.1 * straight)
    uneven = straight * (0.7 + 0.3 * straight)
    return uneven * (1 + 0.45 * np.log(bank.relative_fin_diameter) * (uneven - 1))


def geometry_faults(bank: Bank) -> FaultList:
    """For each fault that some design has: which designs, and a message with the key and the fix."""
    faults = FaultList("heating.finned_bank")
    check = faults.check

    def at_least(key: str, problem: str, what: str, limit: Array) -> None:
        check(getattr(bank, key) * TOUCHING < limit, key, problem, f"Make it at least {what}", limit)

    def at_most(key: str, problem: str, what: str, limit: Array) -> None:
        check(getattr(bank, key) > limit * TOUCHING, key, problem, f"Make it at most {what}", limit)

    tips = bank.fin_diameter
    at_least("transverse_pitch", "the fins of neighbours in a row overlap", "the diameter over the fins", tips)
    if bank.rows > 1:
        clearing = np.sqrt(np.maximum(tips**2 - (bank.transverse_pitch / 2) ** 2, 0))
        problem = "the fins of one row overlap those of the next, on the diagonal"
        at_least("longitudinal_pitch", problem, "the pitch at which their tips touch", clearing)
    if bank.rows > 2:
        problem = "the fins of tubes two rows apart overlap"
        at_least("longitudinal_pitch", problem, "half the diameter over the fins", tips / 2)
    no_gap = bank.fin_pitch <= bank.fin_thickness * TOUCHING
    check(no_gap, "fin_thickness", "the fins leave no gap for the gas", "Make it less than fin_pitch", bank.fin_pitch)
    at_most("fin_pitch", "not one fin fits on the tube", "tube.length", bank.length)
    if bank.fin_type == "serrated":
        at_most("segment_height", "the segments are taller than the fin", "fin_height", bank.fin_height)
        problem = "a segment would wrap around the tube"
        at_most("segment_width", problem, "the tube's circumference", np.pi * bank.outer_diameter)
    else:
        tallest = (LARGEST_SOLID_FIN - 1) / 2
        problem = "the fin efficiency has no meaning for so tall a solid fin"
        at_most("fin_height", problem, f"{tallest:g} outer diameters of the tube", tallest * bank.outer_diameter)
    return faults


def flow_faults(section: FinnedBank, bank: Bank, gas: Medium) -> FaultList:
    faults = FaultList("heating.finned_bank")
    if section.gas_mass_flow is not None:
        velocity = section.gas_mass_flow / (gas.density(np.asarray(section.gas_temperature)) * bank.face_area)
        faults.check_implied("gas_mass_flow", "a face velocity", velocity, BANK_FACE_VELOCITY)
    return faults
