"""What heats the wall at a place along the tube."""

from dataclasses import dataclass

import numpy as np

from evapsim.arrays import Array, Batch, Index, Mask

# A medium that has reached the refrigerant's temperature may dip this far below it, as the pressure changes, without
# that being a temperature cross.
CROSS_TOLERANCE = 0.05


@dataclass(frozen=True)
class Flux(Batch):
    """A heat flux that is known beforehand."""

    heat_flux: Array


@dataclass(frozen=True)
class Drive(Batch):
    """A temperature behind a resistance. Areas are those of the inner wall, and `htc` includes any inner fouling."""

    temperature: Array
    resistance: Array | float = 0.0
    """All that lies between that temperature and the inner wall, m² K/W."""
    wall_resistance: Array | float = 0.0
    """The tube wall's part of it."""
    effectiveness: Array | float = 1.0
    """ψ, a factor on the overall coefficient for ash."""
    crossflow_capacity: Array | None = None
    """Of a gas that cools as it crosses the tube, W/(m² K)."""
    cooling: Array | float = 0.0
    """How far a stream along the tube cools downstream with the heat it gives, K/W; negative in counterflow."""
    least_difference: float = 0.0
    """Below zero, heat may flow back to a medium that is this little colder than the refrigerant."""

    def conductance(self, htc: Array) -> Array:
        """The heat flux for each kelvin by which this temperature exceeds the refrigerant's."""
        overall = self.effectiveness / (self.resistance + 1 / htc)
        if self.crossflow_capacity is None:
            return overall
        return -self.crossflow_capacity * np.expm1(-overall / self.crossflow_capacity)

    def heat_flux(self, temperature: Array, htc: Array) -> Array:
        """The refrigerant does not condense on a colder medium: the totals flag a temperature cross instead."""
        return self.conductance(htc) * np.maximum(self.temperature - temperature, self.least_difference)

    def latent_flux(self, temperature: Array, htc: Array) -> Array | float:
        """The water that condenses outside, in W/m² at a fixed latent heat of the heating's own choosing."""
        return 0.0

    def mean_temperature(self, heat_flux: Array) -> Array:
        """At which the medium gives up this flux."""
        if self.crossflow_capacity is None:
            return self.temperature
        return self.temperature - heat_flux / (2 * self.crossflow_capacity)


class Supply(Batch):
    """The heat supply along a batch of tubes. It is smooth between its stops, and may jump at them."""

    stretches: Index | int = 1
    """The equal parts of the circuit, such as rows, that have totals of their own. Their ends are stops."""

    @property
    def must_heat_until(self) -> Array | float:
        """Up to this distance, a medium that is colder than the refrigerant is a failure."""
        return np.inf

    def gathered(self, by_stretch: Array) -> Array:
        """Sums over the stretches, as the heating wants them. It must gather them if their count can differ."""
        return by_stretch

    def is_smooth_before(self, stretch: Index) -> Mask | bool:
        """Whether the supply runs on into this stretch without a jump or a sharp corner."""
        return False

    def next_stop(self, z: Array) -> Array | float:
        return np.inf

    def heading(self, last_stop: Array) -> Array | float:
        """1 where the flow runs as the tube's inclination says, and −1 where it has turned back."""
        return 1.0

    def at(self, z: Array, last_stop: Array, stretch: Index, absorbed: Array) -> Flux | Drive:
        """At `z`, which follows `last_stop`; the refrigerant has taken up `absorbed` watts in this `stretch`."""
        raise NotImplementedError


@dataclass(frozen=True)
class Uniform(Supply):
    """One heat flux, or one temperature, all along."""

    source: Flux | Drive

    def at(self, z: Array, last_stop: Array, stretch: Index, absorbed: Array) -> Flux | Drive:
        return self.source


def part_after(z: Array, part_length: Array, parts: Array | float) -> Index:
    """Which of some equal parts of a circuit follows `z`."""
    return np.minimum(z / part_length + 1e-10, parts - 1).astype(np.intp)
