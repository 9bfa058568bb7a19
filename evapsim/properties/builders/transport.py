"""Transport properties of one pure fluid: from CoolProp, or from thermo where CoolProp lacks them or is wrong.

Those of gas mixtures and dense gases follow from the dilute pure gases. The formulas are the usual textbook ones; the
originals were not opened. Tests compare them with `chemicals`.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from CoolProp import CoolProp

from evapsim.arrays import Array
from evapsim.properties.overrides import TRANSPORT_UNITS

_ATMOSPHERE = 101325.0
_GAS_CONSTANT = 8314.462618

# Where CoolProp 8.1 is 8 % or more off thermo's fit to REFPROP, or fails over most of the range (docs/fluids.md).
_UNRELIABLE = {
    "R22": ("liquid_viscosity", "vapour_viscosity", "vapour_conductivity"),
    "R143a": ("liquid_viscosity",),
    "n-Pentane": ("liquid_viscosity",),
    "Isopentane": ("liquid_viscosity",),
    "R11": ("liquid_viscosity",),
    "R116": ("vapour_conductivity",),
    "R218": ("liquid_conductivity", "vapour_viscosity"),
    "R141b": ("vapour_viscosity",),
    "R142b": ("vapour_viscosity",),
    "RC318": ("vapour_viscosity",),
    "R124": ("vapour_viscosity",),
    "R152A": ("vapour_viscosity",),
    "R1233zd(E)": ("vapour_viscosity",),
}

_THERMO_CLASSES = {
    "liquid_viscosity": "ViscosityLiquid",
    "vapour_viscosity": "ViscosityGas",
    "liquid_conductivity": "ThermalConductivityLiquid",
    "vapour_conductivity": "ThermalConductivityGas",
    "surface_tension": "SurfaceTension",
}
# Fits to data, best first. thermo's estimates from critical constants miss by up to 75 %, so none is taken.
_THERMO_METHODS = ("REFPROP_FIT", "VDI_PPDS", "DIPPR_PERRY_8E", "SOMAYAJULU2", "Fit 2023")

_DILUTE_REDUCED_DENSITY = 1e-4


class CriticalPoint(NamedTuple):
    """In K, Pa, m³/kmol and kg/kmol."""

    temperature: Array
    pressure: Array
    molar_volume: Array
    molar_mass: Array


def wilke_weights(fractions: Array, viscosities: Array, molar_masses: Array) -> Array:
    """y_i / Σ y_j φ_ij with Wilke's φ; components run along the last axis.

    The weighted sum of viscosities is Wilke's rule; that of conductivities is Wassiljewa's, after Mason and Saxena.
    """
    mass_ratio = molar_masses[:, None] / molar_masses[None, :]
    viscosity_ratio = viscosities[..., :, None] / viscosities[..., None, :]
    interaction = (1 + np.sqrt(viscosity_ratio) / mass_ratio**0.25) ** 2 / np.sqrt(8 * (1 + mass_ratio))
    return fractions / (interaction * fractions[..., None, :]).sum(axis=-1)


def excess_viscosity(density: Array, critical: CriticalPoint) -> Array:
    """What density adds to the dilute gas's viscosity, after Jossi, Stiel and Thodos.

    Their fit leaves 4 % of the viscosity at zero density. That offset is taken out, so that the dilute gas is kept.
    """
    reduced = density * critical.molar_volume / critical.molar_mass
    scale = (
        np.sqrt(critical.molar_mass) * (critical.pressure / _ATMOSPHERE) ** (2 / 3) / critical.temperature ** (1 / 6)
    )
    series = np.polyval([0.0093324, -0.040758, 0.058533, 0.023364, 0.1023], reduced)
    return 1e-3 * scale * (series**4 - 0.1023**4)


def excess_conductivity(density: Array, critical: CriticalPoint) -> Array:
    """What density adds to the dilute gas's conductivity, after Stiel and Thodos.

    Their branches for reduced densities below and above 0.5 are joined where they cross, so that there is no step.
    """
    reduced = density * critical.molar_volume / critical.molar_mass
    compressibility = critical.pressure * critical.molar_volume / (_GAS_CONSTANT * critical.temperature)
    gamma = 210 * (critical.temperature * critical.molar_mass**3 / (critical.pressure / 1e5) ** 4) ** (1 / 6)
    excess = np.maximum(1.22e-2 * np.expm1(0.535 * reduced), 1.14e-2 * (np.exp(0.67 * reduced) - 1.069))
    return excess / (gamma * compressibility**5)


EXCESS = {"vapour_viscosity": excess_viscosity, "vapour_conductivity": excess_conductivity}
EXCESS_AUTHORS = {"vapour_viscosity": "Jossi-Stiel-Thodos", "vapour_conductivity": "Stiel-Thodos"}


class PureTransport:
    """Evaluates each property along a line of states, and knows where it came from."""

    def __init__(self, coolprop_name: str) -> None:
        self._name = coolprop_name
        self.cas_number = CoolProp.get_fluid_param_string(coolprop_name, "CAS")
        state = self._state = CoolProp.AbstractState("HEOS", coolprop_name)
        constants = state.T_critical(), state.p_critical(), 1e3 / state.rhomolar_critical(), 1e3 * state.molar_mass()
        self.critical = CriticalPoint(*np.array(constants))
        self.lowest_temperature: float = state.Tmin()
        self.highest_temperature: float = state.Tmax()
        self._fits: dict[str, Any] = {}

    @property
    def complete(self) -> bool:
        return all(map(self.has, TRANSPORT_UNITS))

    def has(self, name: str) -> bool:
        return self.from_coolprop(name) or self._fit(name) is not None

    def from_coolprop(self, name: str) -> bool:
        return bool(self._coolprop_reference(name)) and name not in _UNRELIABLE.get(self._name, ())

    def source(self, name: str, bridged: bool) -> str:
        if self.from_coolprop(name):
            bridge = f", bridged with {self.bridge(name)} where it fails" if bridged else ""
            return f"CoolProp ({self._coolprop_reference(name)}){bridge}"
        dense = f", with the {EXCESS_AUTHORS[name]} dense-gas term" if name in EXCESS else ""
        return f"thermo ({self._fit(name).method}){dense}"

    def fallback_reason(self, name: str) -> str | None:
        if self.from_coolprop(name):
            return None
        return "CoolProp's model is unreliable" if self._coolprop_reference(name) else "CoolProp has no model"

    def bridge(self, name: str) -> str:
        """What fills the gaps where CoolProp fails."""
        return "interpolation" if self._fit(name) is None else "thermo's curve"

    def along(self, name: str, temperature: Array, density: Array, first: float | None = None) -> tuple[Array, Array]:
        """The property at states in order of temperature, and the temperatures at which CoolProp failed.

        There, thermo's curve bridges the gap, scaled to meet CoolProp's values at its ends. `first` is the value at the
        first state where that is known, so that lines which meet there are bridged alike.
        """
        if not self.from_coolprop(name):
            return self._from_thermo(name, temperature, density), temperature[:0]
        values = np.array([self._from_coolprop(name, *point) for point in zip(temperature, density, strict=True)])
        if first is not None:
            values[0] = first
        failed = ~(np.isfinite(values) & (values > 0))
        if failed.any():
            has_fit = self._fit(name) is not None
            shape = self._from_thermo(name, temperature, density) if has_fit else np.ones_like(values)
            if failed.all():
                return shape if has_fit else np.full_like(values, np.nan), temperature
            order = np.flatnonzero(~failed)[np.argsort(temperature[~failed])]
            values = shape * np.interp(temperature, temperature[order], (values / shape)[order])
        return values, temperature[failed]

    def saturated_liquid(self, name: str, temperature: Array) -> Array:
        self._state.unspecify_phase()
        return self.along(name, temperature, np.array([self._liquid_density(point) for point in temperature]))[0]

    def dilute_gas(self, name: str, temperature: Array) -> tuple[Array, Array]:
        density = _DILUTE_REDUCED_DENSITY * (self.critical.molar_mass / self.critical.molar_volume)
        return self.along(name, temperature, np.full_like(temperature, density))

    def _liquid_density(self, temperature: float) -> float:
        self._state.update(CoolProp.QT_INPUTS, 0.0, temperature)
        return self._state.rhomass()

    def _coolprop_reference(self, name: str) -> str:
        return CoolProp.get_BibTeXKey(self._name, name.removeprefix("liquid_").removeprefix("vapour_").upper())

    def _from_coolprop(self, name: str, temperature: float, density: float) -> float:
        state = self._state
        try:
            if name == "surface_tension":
                state.unspecify_phase()
                state.update(CoolProp.QT_INPUTS, 0.0, temperature)
                return state.surface_tension()
            phase, method = name.split("_")
            state.specify_phase(CoolProp.iphase_liquid if phase == "liquid" else CoolProp.iphase_gas)
            state.update(CoolProp.DmassT_INPUTS, density, temperature)
            return getattr(state, method)()
        except (ValueError, RuntimeError):
            return np.nan

    def _from_thermo(self, name: str, temperature: Array, density: Array) -> Array:
        fit = self._fit(name)
        values = np.array([fit.T_dependent_property(float(point)) or np.nan for point in temperature])
        return values + EXCESS[name](density, self.critical) if name in EXCESS else values

    def _fit(self, name: str) -> Any:
        """thermo's fit to data for this property, or None."""
        # CoolProp marks spin isomers with a letter after the CAS number; thermo does not tell them apart.
        if self.cas_number[-1].isalpha():
            return None
        if name not in self._fits:
            import thermo

            fit = getattr(thermo, _THERMO_CLASSES[name])(
                CASRN=self.cas_number, MW=float(self.critical.molar_mass), Tc=float(self.critical.temperature)
            )
            method = next((method for method in _THERMO_METHODS if method in fit.all_methods), None)
            if method:
                fit.method = method
            self._fits[name] = fit if method else None
        return self._fits[name]


@cache
def pure_transport(coolprop_name: str) -> PureTransport:
    return PureTransport(coolprop_name)
