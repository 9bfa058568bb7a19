"""The cross-section of a microfin tube, and the fins that do not fit into it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from evapsim.arrays import Array, Batch, Mask, number
from evapsim.case.schema import Microfin
from evapsim.correlations.fault_list import COUNT, FaultList
from evapsim.correlations.memory import cached

# Of the root diameter.
TALLEST_FIN = 0.25


@dataclass(frozen=True, kw_only=True)
class Microfins(Batch):
    """Trapezoidal fins that stand on the root circle."""

    root_diameter: Array
    count: Array
    height: Array
    apex_angle: Array
    helix_angle: Array
    tip_width: Array

    @classmethod
    def of(cls, section: Microfin, root_diameter: Array | float) -> Self:
        dimensions = {key: number(getattr(section, key)) for key in Microfin.model_fields}
        return cls(root_diameter=number(root_diameter), **dimensions)

    @cached
    def base_width(self) -> Array:
        return self.tip_width + 2 * self.height * np.tan(self.apex_angle / 2)

    @cached
    def area_ratio(self) -> Array:
        """The wetted perimeter over that of the root circle."""
        added = 2 * self.count * self.height * (1 / np.cos(self.apex_angle / 2) - np.tan(self.apex_angle / 2))
        return 1 + added / (np.pi * self.root_diameter)

    @cached
    def blockage(self) -> Array:
        """The root circle's area over the open area."""
        metal = self.count * self.height * (self.tip_width + self.base_width) / 2
        return 1 / (1 - metal / (np.pi / 4 * self.root_diameter**2))

    @cached
    def hydraulic_diameter(self) -> Array:
        return self.root_diameter / (self.blockage * self.area_ratio)

    def single_phase_gain(self, reynolds: Array, prandtl: Array) -> Array:
        """Ravigururajan and Bergles' gain of a ribbed tube in turbulent flow, with the axial pitch π d/(n tan β)."""
        ribs = (self.height / self.root_diameter) ** 0.212 * (self.count * np.tan(self.helix_angle) / np.pi) ** 0.21
        gain = 2.64 * reynolds**0.036 * prandtl**-0.024 * ribs * (self.helix_angle / (np.pi / 2)) ** 0.29
        return (1 + gain**7) ** (1 / 7)


def microfin_faults(fins: Microfins) -> list[tuple[Mask, str]]:
    """For each fault that some design has: which designs, and a message with the key and the fix."""
    faults, tallest = FaultList("microfin"), TALLEST_FIN * fins.root_diameter
    too_tall = fins.height > tallest
    faults.check(too_tall, "height", "the fins fill the bore", "Make it at most a quarter of the bore", tallest)
    with np.errstate(divide="ignore"):
        at_roots = np.pi * fins.root_diameter / fins.base_width
        at_tips = np.pi * (fins.root_diameter - 2 * fins.height) / fins.tip_width
    for place, room, is_tighter in (("roots", at_roots, at_roots <= at_tips), ("tips", at_tips, at_tips < at_roots)):
        bad, fix = ~too_tall & is_tighter & (fins.count > room), "Make them narrower, or take no more than fit"
        faults.check(bad, "count", f"the fins overlap at their {place}", fix, np.floor(room), COUNT)
    return faults
