"""The range that a model was fitted on, and how a state stands to it: inside, near or far.

Near is worth a remark and still counts as in range. Far is an extrapolation.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Mask
from evapsim.correlations.memory import cached
from evapsim.errors import InputError, suggest
from evapsim.everyday_units import KELVIN_DIFFERENCE, ZERO_CELSIUS, Shown, in_words

# How far beyond a limit is still inside, and how far is near: as a factor, or for these quantities as a difference.
_FACTORS = (1.02, 1.25)
_DIFFERENCES = {
    "saturation_temperature": (1.0, 15.0),
    "quality": (0.01, 0.03),
    "inclination": (math.radians(1), math.radians(5)),
}
SINGLE_VALUE_ALLOWANCE = 0.05
# So that a case set exactly on a limit is inside it after unit conversion and table look-up.
_ROUNDING = 1e-7
# Halocarbons and light hydrocarbons, pure or blended, by their numbers. The 700s are inorganic, as R717 and R744.
_ORGANIC_REFRIGERANT = re.compile(r"R(?!7\d\d$)[CE]?\d.*")

# Each key is an attribute of the state that a model is given.
QUANTITIES = {
    "saturation_temperature": Shown("saturation temperature", "°C", offset=ZERO_CELSIUS),
    "reduced_pressure": Shown("reduced pressure"),
    "mass_flux": Shown("mass flux", "kg/(m² s)"),
    "quality": Shown("quality"),
    "twist_ratio": Shown("twist ratio"),
    "diameter": Shown("diameter", "mm", 1e-3),
    "heat_flux": Shown("heat flux", "kW/m²", 1e3),
    "boiling_number": Shown("boiling number", "× 10⁻⁴", 1e-4),
    "inclination": Shown("inclination", "deg", math.pi / 180),
    "reynolds": Shown("Reynolds number"),
    "prandtl": Shown("Prandtl number"),
    "viscosity_ratio": Shown("liquid/vapour viscosity ratio"),
    "density_ratio": Shown("liquid/vapour density ratio"),
    # Fins inside a tube, with fin_height below.
    "channel_reynolds": Shown("Reynolds number on Dh"),
    "wetted_heat_flux": Shown("heat flux on the wetted perimeter", "kW/m²", 1e3),
    "fin_count": Shown("fin count"),
    "apex_angle": Shown("apex angle", "deg", math.pi / 180),
    "helix_angle": Shown("helix angle", "deg", math.pi / 180),
    # Plate fins, with rows and fin_pitch below.
    "collar_diameter": Shown("collar diameter", "mm", 1e-3),
    "hydraulic_diameter": Shown("hydraulic diameter", "mm", 1e-3),
    "transverse_pitch": Shown("transverse pitch", "mm", 1e-3),
    "longitudinal_pitch": Shown("longitudinal pitch", "mm", 1e-3),
    "wave_angle": Shown("wave angle", "deg", math.pi / 180),
    "wave_height": Shown("wave height", "mm", 1e-3),
    "wave_length": Shown("wave length", "mm", 1e-3),
    "louver_height": Shown("louver height", "mm", 1e-3),
    "louver_pitch": Shown("louver pitch", "mm", 1e-3),
    # Finned banks: attributes of the gas flow or of its bank.
    "velocity": Shown("gas speed", "m/s"),
    "root_reynolds": Shown("Reynolds number on de"),
    "volume_reynolds": Shown("Reynolds number on dv"),
    "passage_reynolds": Shown("Reynolds number on dhf"),
    "hydraulic_reynolds": Shown("Reynolds number on the bank's hydraulic diameter"),
    "rows": Shown("row count"),
    "outer_diameter": Shown("outer diameter", "mm", 1e-3),
    "fin_height": Shown("fin height", "mm", 1e-3),
    "fin_thickness": Shown("fin thickness", "mm", 1e-3),
    "fin_pitch": Shown("fin pitch", "mm", 1e-3),
    "segment_height": Shown("segment height", "mm", 1e-3),
    "segment_width": Shown("segment width", "mm", 1e-3),
    "relative_transverse_pitch": Shown("transverse pitch/diameter"),
    "relative_longitudinal_pitch": Shown("longitudinal pitch/diameter"),
    "relative_fin_pitch": Shown("fin pitch/diameter"),
    "pitch_ratio": Shown("transverse/longitudinal pitch"),
    "transverse_pitch_over_root": Shown("transverse pitch/de"),
    "longitudinal_pitch_over_root": Shown("longitudinal pitch/de"),
    "transverse_pitch_over_height": Shown("transverse pitch/fin height"),
    "fin_pitch_over_height": Shown("fin pitch/height"),
    "fin_height_over_gap": Shown("fin height/gap"),
    "fin_gap_over_pitch": Shown("fin gap/pitch"),
    "fin_height_over_volume_diameter": Shown("fin height/dv"),
    "fin_height_over_passage": Shown("fin height/dhf"),
    "outer_over_fin_flow_area": Shown("outer area/flow area between the fins"),
    "transverse_over_fin_flow_area": Shown("transverse flow area/that between the fins"),
    "diagonal_over_transverse_area": Shown("diagonal/transverse flow area"),
    # Shells.
    "baffle_cut": Shown("baffle cut", "%", 0.01),
    "relative_tube_pitch": Shown("tube pitch/diameter"),
    "relative_baffle_spacing": Shown("baffle spacing/shell diameter"),
    "relative_leak_area": Shown("leak area/crossflow area"),
}


class Miss(NamedTuple):
    quantity: str
    phrase: str
    """With its value, and how far that is from the range."""


@dataclass(frozen=True, init=False)
class Fitted:
    """The range of a model's experiments, in SI: Fitted(fluids=["R134a"], mass_flux=(75, 200), diameter=0.01).

    `fluids=None` marks a general correlation. `unknown` names the quantities that matter but whose range is not
    given. With no limit at all, nothing counts as in range.
    """

    fluids: tuple[str, ...] | None
    limits: Mapping[str, tuple[float, float]]
    unknown: tuple[str, ...]

    def __init__(
        self, fluids: Sequence[str] | None = None, unknown: Sequence[str] = (), **limits: tuple[float, float] | float
    ) -> None:
        for name in (*limits, *unknown):
            if name not in QUANTITIES:
                raise InputError(f"fitted range: unknown quantity {name!r}. {suggest(name, QUANTITIES)}")
        spans = {name: (span, span) if isinstance(span, int | float) else tuple(span) for name, span in limits.items()}
        names = (fluids,) if isinstance(fluids, str) else fluids
        vars(self).update(fluids=None if names is None else tuple(names), limits=spans, unknown=tuple(unknown))

    def allowed(self, name: str) -> tuple[float, float]:
        """The span of one quantity that is inside."""
        return self._widened(name, near=False)

    def covers(self, state: object, fluid: str | None = None, *, near: bool = True) -> Mask:
        """Where nothing is far from the range. With `near=False`, where everything is inside it."""
        inside: Mask = np.array(bool(self.limits) and self._takes(fluid, near))
        if inside:
            for name, (low, high) in self._spans[near].items():
                values = getattr(state, name)
                inside = inside & ((values >= low) & (values <= high))
        return inside

    def misses(self, state: object, fluid: str | None = None, *, near: bool = True) -> Iterator[Miss]:
        """Each limit that keeps `covers` from holding."""
        if not self._takes(fluid, near):
            yield Miss("fluid", f"fluid is {fluid}, fitted on {', '.join(self.fluids or ())}")
        if not self.limits:
            yield Miss("no range given", "its range is not given, so it is unknown whether it holds")
        for name, (low, high) in self.limits.items():
            values: Array = np.asarray(getattr(state, name))
            lowest, highest = self._spans[near][name]
            if values.min() < lowest:
                yield Miss(QUANTITIES[name].label, _excess(name, float(values.min()), low, (low, high)))
            if values.max() > highest:
                yield Miss(QUANTITIES[name].label, _excess(name, float(values.max()), high, (low, high)))

    def excesses(self, state: object, fluid: str | None = None, *, near: bool = True) -> Iterator[str]:
        return (miss.phrase for miss in self.misses(state, fluid, near=near))

    def near_misses(self, state: object, fluid: str | None = None) -> Iterator[Miss]:
        """Each limit that `state` passes, but nowhere by far."""
        far = set(self.misses(state, fluid))
        return (miss for miss in self.misses(state, fluid, near=False) if miss not in far)

    def _takes(self, fluid: str | None, near: bool) -> bool:
        if self.fluids is None or fluid in self.fluids:
            return True
        return near and self._spans_refrigerants and _is_organic_refrigerant(fluid or "")

    @cached
    def _spans_refrigerants(self) -> bool:
        """A fit to one fluid has shown nothing of how it carries over to another."""
        return sum(map(_is_organic_refrigerant, self.fluids or ())) > 1

    @cached
    def _spans(self) -> dict[bool, dict[str, tuple[float, float]]]:
        return {near: {name: self._widened(name, near) for name in self.limits} for near in (False, True)}

    def _widened(self, name: str, near: bool) -> tuple[float, float]:
        low, high = self.limits[name]
        if name in _DIFFERENCES:
            below = above = _DIFFERENCES[name][near]
        elif low == high and not near:
            below = above = SINGLE_VALUE_ALLOWANCE * abs(low)
        else:
            below, above = abs(low) * (1 - 1 / _FACTORS[near]), abs(high) * (_FACTORS[near] - 1)
        return low - below * (1 + _ROUNDING), high + above * (1 + _ROUNDING)

    def __str__(self) -> str:
        parts = [", ".join(self.fluids)] if self.fluids else []
        parts += [f"{QUANTITIES[name].label} {QUANTITIES[name].span(*span)}" for name, span in self.limits.items()]
        if self.unknown:
            parts.append("unknown: " + ", ".join(QUANTITIES[name].label for name in self.unknown))
        return "; ".join(parts if self.limits else [*parts, "range unknown"])


@cache
def _is_organic_refrigerant(fluid: str) -> bool:
    """A blend without a number of its own is named by its components, as in "R134a/R32 (70/30 % by mass)"."""
    return all(_ORGANIC_REFRIGERANT.fullmatch(component) for component in fluid.partition(" ")[0].split("/"))


def _excess(name: str, value: float, limit: float, span: tuple[float, float]) -> str:
    shown, gap = QUANTITIES[name].in_units_in_use(), abs(value - limit)
    if shown.offset:
        amount = in_words(gap, KELVIN_DIFFERENCE, 2)
    elif name in ("quality", "inclination") or limit == 0:
        amount = shown.words(gap, 2)
    else:
        amount = f"{Shown('').number(100 * gap / limit, 2)} %"
    side = "above" if value > limit else "below"
    return f"{shown.label} {shown.span(value, value)} is {amount} {side} the fitted {shown.span(*span)}"


def celsius(low: float, high: float) -> tuple[float, float]:
    return low + ZERO_CELSIUS, high + ZERO_CELSIUS
