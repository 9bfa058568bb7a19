"""The keys of [heating.shell]."""

import math
from typing import Annotated, Self

from pydantic import field_validator, model_validator

from evapsim.case.choices import letters_of
from evapsim.case.fields import Quantity
from evapsim.case.flowing import FLOWS, TEMPERATURES, FlowingMedium
from evapsim.case.quantities import size_of

MAX_PASSES = 16
CLEARANCES = ("bundle_clearance", "hole_clearance", "baffle_clearance")
GEOMETRY_KEYS = (
    "tube_pitch",
    "layout",
    "baffles",
    "baffle_spacing",
    "baffle_cut",
    "end_spacing",
    *CLEARANCES,
    "sealing_strips",
)
"""Those that go with `diameter`."""
_LAYOUTS = {"triangular": 30, "triangle": 30, "rotatedtriangular": 60, "rotatedsquare": 45, "square": 90}


class Layout(Quantity):
    """An angle that may be given by its name."""

    def in_si(self, value: object) -> float:
        degrees = _LAYOUTS.get(letters_of(str(value)).removesuffix("pitch"))
        return math.radians(degrees) if degrees else super().in_si(value)


class Shell(FlowingMedium):
    """One shell pass with segmental baffles. The refrigerant is in the tubes."""

    alternatives = (("outer_htc", "diameter"), FLOWS, TEMPERATURES)
    exclusive = (("baffles", "baffle_spacing"),)

    tubes: Annotated[int, Quantity("", 1, 100_000, whole=True)]
    """The holes in a tubesheet, so a U-tube counts twice."""
    passes: Annotated[int, Quantity("", 1, MAX_PASSES, whole=True)]
    diameter: Annotated[float | None, size_of(0.02, 5)] = None
    """The shell's bore."""
    tube_pitch: Annotated[float | None, size_of(1e-3, 0.5)] = None
    layout: Annotated[float, Layout("rad", 0, math.pi / 2, usual="deg")] = math.radians(30)
    baffles: Annotated[int | None, Quantity("", 2, 1000, whole=True)] = None
    baffle_spacing: Annotated[float | None, size_of(1e-3, 10)] = None
    """From one baffle to the next. Their count then follows the tubes' length."""
    baffle_cut: Annotated[float, Quantity("", 0.05, 0.49, usual="%")] = 0.25
    end_spacing: Annotated[float | None, size_of(1e-3, 10)] = None
    """From each tubesheet to its nearest baffle. Left out, all spaces are equal."""
    bundle_clearance: Annotated[float | None, size_of(0, 1)] = None
    """The shell's bore less the diameter around the outermost tubes."""
    hole_clearance: Annotated[float | None, size_of(0, 0.005)] = None
    """A baffle's hole less the tube's diameter."""
    baffle_clearance: Annotated[float | None, size_of(0, 0.05)] = None
    """The shell's bore less the baffle's diameter."""
    sealing_strips: Annotated[int, Quantity("", 0, 100, whole=True)] = 0
    """Pairs."""

    @field_validator("layout")
    @classmethod
    def _check_layout(cls, angle: float) -> float:
        if not any(math.isclose(math.degrees(angle), known, abs_tol=0.1) for known in (30, 45, 90)):
            raise ValueError('give "30 deg" (triangular), "45 deg" (rotated square) or "90 deg" (square)')
        return angle

    @model_validator(mode="after")
    def _check_geometry(self) -> Self:
        missing = ['tube_pitch = "20 mm"'] if self.tube_pitch is None else []
        missing += ["baffles = 20"] if self.baffles is None and self.baffle_spacing is None else []
        if self.diameter is not None and missing:
            needed = "tube_pitch beside it, and baffles or baffle_spacing"
            raise ValueError(f"diameter needs {needed}. Add, say, {' and '.join(missing)}")
        return self
