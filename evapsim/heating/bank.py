"""Heating by a gas that crosses a bank of spiral-finned tubes."""

from collections.abc import Iterator

import numpy as np

from evapsim.arrays import Array, Record, number
from evapsim.case.heating import FinnedBank
from evapsim.case.schema import Case
from evapsim.correlations.bank import (
    Bank,
    Fouling,
    GasSide,
    bank_model,
    fouling,
    gas_mass_flow,
    gas_side,
    geometry_faults,
)
from evapsim.correlations.bank.faults import flow_faults
from evapsim.correlations.bank.overall import Rating
from evapsim.correlations.registry import Model, find
from evapsim.errors import InputError
from evapsim.everyday_units import ZERO_CELSIUS, in_celsius
from evapsim.heating.outside import medium_faults, surface_below, wall_of
from evapsim.heating.rows import FinnedRows, GasRows
from evapsim.properties import Fluid, Medium, load_medium
from evapsim.solver.designs import Designs
from evapsim.solver.sources import Drive
from evapsim.solver.status import Fault, Status

# Keeps the temperatures of a wild trial positive; no solution comes near it.
_COLDEST = 20.0


class BankHeating(FinnedRows):
    keys = ("finned_bank",)
    shaping_keys = ("heating.finned_bank.rows",)
    table_keys = ("heating.finned_bank.gas_pressure",)

    def __init__(self, case: Case, fluid: Fluid) -> None:
        super().__init__(case, fluid)
        assert case.heating.finned_bank
        section = self._section = case.heating.finned_bank
        self._wall, self._bank, self._medium = wall_of(case.tube), Bank.of(case.tube, section), gas_of(section)
        self._model = bank_model(section)
        self._ash_law = section.ash_fouling and find(
            "ash_fouling", section.ash_fouling, "heating.finned_bank.ash_fouling"
        )
        self._mass_flow = gas_mass_flow(section, self._bank, self._medium)
        self.rows, self.tubes_per_row = section.rows, number(section.tubes_per_row)
        self.path = section.circuits.removeprefix("serpentine_")
        self.circuit_count = self.tubes_per_row * (self.rows if self.path == "parallel" else 1)
        if section.circuit_count is not None:
            self.circuit_count = number(section.circuit_count)
        if section.bend_radius is not None:
            self.bend_radius = number(section.bend_radius)

    def faults(self, designs: Designs) -> Iterator[Fault]:
        faults, tubes = geometry_faults(self._bank), self.rows * self.tubes_per_row
        radius = number(np.inf) if self.bend_radius is None else self.bend_radius
        faults.check_circuits("circuit_count", self.circuit_count, tubes, radius, self._bank.outer_diameter)
        for bad, message in faults:
            yield Fault(bad, Status.INVALID_GEOMETRY, message)
        yield from medium_faults(str(self.temperature_key), self.temperature, self._medium)
        for bad, message in flow_faults(self._section, self._bank, self._medium):
            yield Fault(bad, Status.INVALID_HEATING, message)

    def gas(self, assumed: Array) -> GasRows:
        bank, (temperatures, side, deposit) = self._bank, self._cooled(assumed)
        film, every_row = bank.inner_area * side.resistance, np.zeros_like(assumed)
        rating = Rating(side, deposit, self._wall / bank.inner_area)
        drive = Drive(
            temperature=temperatures[:-1],
            resistance=bank.inner_area * rating.resistance,
            wall_resistance=every_row + self._wall,
            effectiveness=every_row + deposit.effectiveness,
            crossflow_capacity=self._mass_flow * side.flow.heat_capacity / (self._row_length * bank.inner_area),
        )
        in_range = (side.in_range & deposit.in_range).all(axis=0)
        drop = side.row_pressure_drop.sum(axis=0)
        return GasRows(temperatures, drive, film, side.reynolds, side.htc, side.fin_efficiency, drop, in_range)

    def models(self) -> Iterator[tuple[str, Model]]:
        yield "bank", self._model
        if self._ash_law:
            yield "ash_fouling", self._ash_law
        yield "supporting", find("supporting", "fin_efficiency")
        yield from super().models()

    def warnings(self, tube: Record) -> Iterator[str]:
        _, side, deposit = self._cooled(tube["row_duty"][:, None])
        for model, what, excesses in (
            (side.model, "gas side", side.excesses()),
            (deposit.law, "ash fouling", deposit.excesses()),
        ):
            if model and excesses:
                yield f"{model.name} ({what}) is out of range: {'; '.join(excesses)}."
        coldest, dew_point = float(tube["min_outer_wall_temperature"]), dew_point_of(self._section)
        if dew_point is not None and coldest < dew_point:
            limit = f"dew point of {in_celsius(dew_point)}. Condensation and frost are not modelled."
            yield surface_below(coldest, limit)
        if dew_point is None and coldest < ZERO_CELSIUS:
            yield surface_below(
                coldest, "freezing point of water. Frost is not modelled; give dew_point to check for it."
            )

    @property
    def _row_length(self) -> Array:
        return self._bank.tubes_per_row * self._bank.length

    def _cooled(self, duties: Array) -> tuple[Array, GasSide, Fouling]:
        """The gas's temperatures between the rows, and its film and deposit on each."""
        medium, mass_flow = self._medium, self._mass_flow
        given_up = np.concatenate([np.zeros_like(duties[:1]), duties.cumsum(axis=0)])
        temperatures = medium.temperature(medium.enthalpy(self.temperature) - given_up / mass_flow)
        mean = np.maximum((temperatures[:-1] + temperatures[1:]) / 2, _COLDEST)
        side = gas_side(self._model, self._bank, medium, mass_flow, mean, mean)
        for _ in range(2 if duties.any() else 0):
            # The mean temperature of the finned surface enters only through a fourth root.
            surface = np.maximum(mean - duties / (side.htc * side.outer_area * self._row_length), _COLDEST)
            side = gas_side(self._model, self._bank, medium, mass_flow, mean, surface)
        return temperatures, side, fouling(self._section, self._bank, side)


def gas_of(section: FinnedBank) -> Medium:
    try:
        return load_medium(section.gas, section.gas_pressure)
    except InputError as error:
        raise InputError(f"heating.finned_bank.gas: {error}") from None


def dew_point_of(section: FinnedBank) -> float | None:
    """The case's own, or else that of the gas's water."""
    return gas_of(section).dew_point if section.dew_point is None else section.dew_point
