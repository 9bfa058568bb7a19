"""The dimensions of a plate-fin coil, its surfaces, its flow area, the efficiency of its fins, and its faults."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from evapsim.arrays import Array, Batch, Mask, number
from evapsim.case.coil import FIN_SHAPE_KEYS, Coil
from evapsim.case.schema import Tube
from evapsim.correlations.fault_list import TOUCHING, FaultList
from evapsim.correlations.memory import cached
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import register
from evapsim.errors import InputError

_ZERO: Any = np.float64(0)


@dataclass(frozen=True, kw_only=True)
class PlateFins(Batch):
    """Every number but `rows` may be an array over designs. Areas are per metre of one tube unless they say not."""

    rows: int
    tubes_per_row: Array
    circuits: Array
    length: Array
    """Of one tube."""
    outer_diameter: Array
    transverse_pitch: Array
    longitudinal_pitch: Array
    bend_radius: Array
    fin_type: str
    fin_pitch: Array
    fin_thickness: Array
    fin_conductivity: Array
    fouling: Array = _ZERO
    wave_height: Array = _ZERO
    wave_length: Array = _ZERO
    louver_height: Array = _ZERO
    louver_pitch: Array = _ZERO

    @classmethod
    def of(cls, tube: Tube, coil: Coil) -> Self:
        if tube.wall_thickness is None:
            raise InputError('tube.wall_thickness: missing. A coil needs it, such as "0.3 mm".')
        keys = ["tubes_per_row", "circuits", "transverse_pitch", "longitudinal_pitch", "fouling"]
        keys += ["fin_pitch", "fin_thickness", "fin_conductivity", *FIN_SHAPE_KEYS[coil.fin_type]]
        return cls(
            rows=int(coil.rows),
            fin_type=coil.fin_type,
            length=number(tube.length),
            outer_diameter=number(tube.outer_diameter),
            bend_radius=number(coil.transverse_pitch / 2 if coil.bend_radius is None else coil.bend_radius),
            **{key: number(getattr(coil, key)) for key in keys},
        )

    @property
    def tubes(self) -> Array:
        return self.rows * self.tubes_per_row

    @property
    def row_length(self) -> Array:
        """Of all the tubes in one row."""
        return self.tubes_per_row * self.length

    @property
    def face_area(self) -> Array:
        """Of the whole coil."""
        return self.row_length * self.transverse_pitch

    @cached
    def collar_diameter(self) -> Array:
        return self.outer_diameter + 2 * self.fin_thickness

    @cached
    def fin_gap(self) -> Array:
        return self.fin_pitch - self.fin_thickness

    @cached
    def diagonal_pitch(self) -> Array:
        return np.hypot(self.transverse_pitch / 2, self.longitudinal_pitch)

    @cached
    def wave_slope(self) -> Array:
        """tan θ; 0 unless the fins are wavy."""
        return 2 * self.wave_height / self.wave_length if self.fin_type == "wavy" else _ZERO

    @property
    def wave_angle(self) -> Array:
        return np.arctan(self.wave_slope)

    @cached
    def fin_area(self) -> Array:
        plate = self.transverse_pitch * self.longitudinal_pitch - np.pi / 4 * self.collar_diameter**2
        return 2 * plate * np.hypot(1, self.wave_slope) / self.fin_pitch

    @cached
    def collar_area(self) -> Array:
        """Between the fins."""
        return np.pi * self.collar_diameter * self.fin_gap / self.fin_pitch

    @cached
    def outer_area(self) -> Array:
        return self.fin_area + self.collar_area

    @cached
    def narrowest_flow_area(self) -> Array:
        gap = self.transverse_pitch - self.collar_diameter
        if self.rows > 1:
            gap = np.minimum(gap, 2 * (self.diagonal_pitch - self.collar_diameter))
        return gap * self.fin_gap / self.fin_pitch

    @cached
    def hydraulic_diameter(self) -> Array:
        return 4 * self.narrowest_flow_area * self.longitudinal_pitch / self.outer_area

    @cached
    def relative_fin_radius(self) -> Array:
        """Schmidt's R: the radius of the round fin that stands for a tube's share of the plate, over the collar's."""
        across = self.transverse_pitch / self.collar_diameter
        if self.rows == 1:
            return 1.28 * across * np.sqrt(np.maximum(self.longitudinal_pitch / self.transverse_pitch - 0.2, 0))
        return 1.27 * across * np.sqrt(self.diagonal_pitch / self.transverse_pitch - 0.3)

    @cached
    def fin_reach(self) -> Array:
        """Schmidt's m rc φ over √h."""
        radius = self.relative_fin_radius
        height = self.collar_diameter / 2 * (radius - 1) * (1 + 0.35 * np.log(radius))
        return height * np.sqrt(2 / (self.fin_conductivity * self.fin_thickness))


@register(
    "supporting",
    source="Schmidt (1949), checked against four public programs",
    fitted=Fitted(),
    readings=[
        "Wang's j was reduced from measurements with this efficiency, so no other is offered.",
        "Louvers and waves do not change it. The collars touch the tube without a contact resistance.",
    ],
)
def schmidt(fins: PlateFins, htc: Array) -> Array:
    """The efficiency of a plate fin: tanh(m rc φ)/(m rc φ), m = √(2 h/(k t)), φ = (R − 1)(1 + 0.35 ln R),
    R = 1.27 (Pt/Dc) √(√(¼ + (Pl/Pt)²) − 0.3); for one row, R = 1.28 (Pt/Dc) √(Pl/Pt − 0.2).
    """
    reach = fins.fin_reach * np.sqrt(htc)
    return np.tanh(reach) / reach


def geometry_faults(fins: PlateFins) -> list[tuple[Mask, str]]:
    """For each fault that some design has: which designs, and a message with the key and the fix."""
    faults, collar = FaultList("heating.coil"), fins.collar_diameter
    past_collar = "Make it more than the tube's outer diameter plus two fin thicknesses"
    for key, problem in (
        ("transverse_pitch", "the fin collars of neighbours in a row overlap"),
        ("longitudinal_pitch", "the fin collars overlap the next row or the edge of the fins"),
    ):
        faults.check(getattr(fins, key) <= collar * TOUCHING, key, problem, past_collar, collar)
    if fins.rows == 1:
        # Where Schmidt's equivalent round fin shrinks to the collar.
        shallowest = 0.2 * fins.transverse_pitch + (collar / 1.28) ** 2 / fins.transverse_pitch
        bad = (fins.longitudinal_pitch <= shallowest * TOUCHING) & (fins.longitudinal_pitch > collar * TOUCHING)
        problem = "the fin efficiency has no meaning for one row of fins so shallow beside their transverse pitch"
        faults.check(bad, "longitudinal_pitch", problem, "Make the fins deeper than the least it takes", shallowest)

    bad = fins.fin_pitch <= fins.fin_thickness * TOUCHING
    faults.check(
        bad, "fin_thickness", "the fins leave no gap for the air", "Make it less than fin_pitch", fins.fin_pitch
    )
    bad = fins.fin_pitch > fins.length
    faults.check(bad, "fin_pitch", "not one fin fits on the tube", "Make it at most tube.length", fins.length)
    if fins.fin_type == "wavy":
        bad, problem = fins.wave_slope > 1, "the waves are steeper than 45°"
        faults.check(bad, "wave_height", problem, "Make it at most half of wave_length", fins.wave_length / 2)
    if fins.fin_type == "louvered":
        bad, problem = fins.louver_height > fins.louver_pitch, "a louver cannot stand higher than it is wide"
        faults.check(bad, "louver_height", problem, "Make it at most louver_pitch", fins.louver_pitch)
    # Left out, the radius is half the transverse pitch, whose fault is named above.
    radius = np.where(2 * fins.bend_radius == fins.transverse_pitch, np.inf, fins.bend_radius)
    faults.check_circuits("circuits", fins.circuits, fins.tubes, radius, fins.outer_diameter)
    return faults
