"""The state that a bank correlation is given, what it returns, and whether the state is in its range."""

from dataclasses import dataclass, replace
from functools import cached_property
from types import SimpleNamespace
from typing import NamedTuple

from evapsim.arrays import Array, Batch, Mask
from evapsim.correlations.bank.geometry import Bank, FinType
from evapsim.correlations.ranges import Fitted

_TUBES: dict[FinType, str] = {"serrated": "serrated fins", "solid": "solid fins", "bare": "bare tubes"}


@dataclass(frozen=True, kw_only=True)
class Crossflow(Batch):
    """A gas crossing a bank, with its properties at the gas temperature."""

    bank: Bank
    mass_flow: Array
    """Through the whole bank."""
    density: Array
    viscosity: Array
    conductivity: Array
    heat_capacity: Array
    temperature_ratio: Array
    """Tb/Tfin: the gas over the fin, both absolute."""

    @property
    def without_fins(self) -> "Crossflow":
        return replace(self, bank=self.bank.without_fins)

    @cached_property
    def mass_flux(self) -> Array:
        """At the narrowest section, as are the velocity and the Reynolds numbers."""
        return self.mass_flow / (self.bank.tubes_per_row * self.bank.length * self.bank.narrowest_flow_area)

    @property
    def velocity(self) -> Array:
        return self.mass_flux / self.density

    @cached_property
    def prandtl(self) -> Array:
        return self.heat_capacity * self.viscosity / self.conductivity

    @cached_property
    def reynolds(self) -> Array:
        return self._reynolds_on(self.bank.outer_diameter)

    @property
    def root_reynolds(self) -> Array:
        return self._reynolds_on(self.bank.root_diameter)

    @property
    def volume_reynolds(self) -> Array:
        return self._reynolds_on(self.bank.volume_diameter)

    @property
    def passage_reynolds(self) -> Array:
        return self._reynolds_on(self.bank.passage_diameter)

    @property
    def hydraulic_reynolds(self) -> Array:
        """On Nir's hydraulic diameter of the bank, 4 df AT′/Ao."""
        return self._reynolds_on(4 * self.bank.fin_diameter / self.bank.outer_over_fin_flow_area)

    def _reynolds_on(self, length: Array) -> Array:
        return self.mass_flux * length / self.viscosity

    def is_within(self, fitted: Fitted, fin_type: FinType) -> Mask:
        """Where a model that was fitted on this range and this kind of fin holds."""
        return fitted.covers(self._quantities(fitted), near=False) & (self.bank.fin_type == fin_type)

    def excesses(self, fitted: Fitted, fin_type: FinType) -> list[str]:
        """A phrase for each way in which such a model does not hold."""
        phrases = list(fitted.excesses(self._quantities(fitted), near=False))
        if self.bank.fin_type != fin_type:
            phrases.insert(0, f"the bank has {_TUBES[self.bank.fin_type]}, fitted on {_TUBES[fin_type]}")
        return phrases

    def _quantities(self, fitted: Fitted) -> SimpleNamespace:
        return SimpleNamespace(
            **{name: getattr(self if hasattr(self, name) else self.bank, name) for name in fitted.limits}
        )


class Rated(NamedTuple):
    """What a bank model returns."""

    nusselt: Array
    """h do / k."""
    euler: Array
    """ρ Δp / G² of one row."""
    fitted_on: FinType = "serrated"
    """A model for bare tubes rates the bank without its fins."""
    counts_cut_edges: bool = False
    """Whether its h acts on the cut edges of the segments too."""
