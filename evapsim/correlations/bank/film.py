"""The gas film on a bank under one model: the state that it is given, what it returns, and whether it is in range."""

from dataclasses import dataclass, replace
from functools import cached_property
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Batch, Mask
from evapsim.case.heating import FinnedBank
from evapsim.correlations.bank.geometry import Bank, FinType, fin_efficiency
from evapsim.correlations.ranges import Fitted
from evapsim.correlations.registry import Model, find
from evapsim.properties import Medium

_TUBES: dict[FinType, str] = {"serrated": "serrated fins", "solid": "solid fins", "bare": "bare tubes"}

_DEFAULT_MODELS = {"serrated": "escoa", "solid": "briggs_robinson"}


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


@dataclass(frozen=True, kw_only=True)
class GasSide(Batch):
    """The arrays broadcast against each other. Areas and the resistance are per metre of one tube."""

    model: Model
    fitted_on: FinType
    flow: Crossflow
    """As the model sees it: without the fins, for a model of bare tubes."""
    nusselt: Array
    euler: Array
    fin_area: Array
    """As the model counts it."""

    @property
    def reynolds(self) -> Array:
        return self.flow.reynolds

    @property
    def prandtl(self) -> Array:
        return self.flow.prandtl

    @property
    def velocity(self) -> Array:
        """At the narrowest section."""
        return self.flow.velocity

    @property
    def j_over_f(self) -> Array:
        """Colburn's j over Fanning's f of one row, which is Eu/2."""
        return self.nusselt / (self.reynolds * np.cbrt(self.prandtl)) / (self.euler / 2)

    @property
    def row_pressure_drop(self) -> Array:
        return self.euler * self.flow.mass_flux**2 / self.flow.density

    @cached_property
    def htc(self) -> Array:
        return self.nusselt * self.flow.conductivity / self.flow.bank.outer_diameter

    @cached_property
    def fin_efficiency(self) -> Array:
        return fin_efficiency(self.flow.bank, self.htc)

    @property
    def outer_area(self) -> Array:
        return self.flow.bank.exposed_tube_area + self.fin_area

    @property
    def resistance(self) -> Array:
        """From the gas to the root of the fins, in K m/W."""
        return 1 / (self.htc * (self.flow.bank.exposed_tube_area + self.fin_efficiency * self.fin_area))

    @property
    def in_range(self) -> Mask:
        return self.flow.is_within(self.model.fitted, self.fitted_on) & np.isfinite(self.nusselt)

    def excesses(self) -> list[str]:
        """A phrase for each limit of the model that some element passes."""
        return self.flow.excesses(self.model.fitted, self.fitted_on)


def bank_model(section: FinnedBank) -> Model:
    """The model that a case names, or the default for its fins."""
    name = _DEFAULT_MODELS[section.fin_type] if section.model is None else section.model
    return find("bank", name, "heating.finned_bank.model")


def gas_mass_flow(section: FinnedBank, bank: Bank, medium: Medium) -> Array:
    """Through the whole bank. A face velocity is that of the gas as it enters."""
    if section.gas_mass_flow is not None:
        return np.asarray(section.gas_mass_flow, float)
    return medium.density(np.asarray(section.gas_temperature)) * np.asarray(section.face_velocity) * bank.face_area


def gas_side(
    model: Model,
    bank: Bank,
    medium: Medium,
    mass_flow: Array | float,
    temperature: Array | float,
    fin_temperature: Array | float,
) -> GasSide:
    """Rate a bank that has no `geometry_faults`, with `mass_flow` through the whole of it."""
    temperature = np.asarray(temperature, float)
    flow = Crossflow(
        bank=bank,
        mass_flow=np.asarray(mass_flow, float),
        density=medium.density(temperature),
        viscosity=medium.viscosity(temperature),
        conductivity=medium.conductivity(temperature),
        heat_capacity=medium.heat_capacity(temperature),
        temperature_ratio=temperature / fin_temperature,
    )
    rated: Rated = model.function(flow)
    if rated.fitted_on == "bare":
        flow = flow.without_fins
    return GasSide(
        model=model,
        fitted_on=rated.fitted_on,
        flow=flow,
        nusselt=rated.nusselt,
        euler=rated.euler,
        fin_area=flow.bank.fin_area + flow.bank.cut_edge_area if rated.counts_cut_edges else flow.bank.fin_area,
    )
