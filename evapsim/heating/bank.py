"""Heating by a gas that crosses a bank of spiral-finned tubes."""

from collections.abc import Iterator

import numpy as np

from evapsim.arrays import Array, Mask, number
from evapsim.case.heating import FinnedBank
from evapsim.case.schema import Case
from evapsim.checks import Finding, Severity, check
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
from evapsim.correlations.bank.geometry import flow_faults
from evapsim.correlations.bank.overall import Rating
from evapsim.correlations.registry import Model, find
from evapsim.errors import InputError
from evapsim.everyday_units import ZERO_CELSIUS
from evapsim.heating.outside import medium_faults, wall_of
from evapsim.heating.rows import FinnedRows, GasRows
from evapsim.properties import Fluid, Medium, load_medium
from evapsim.solver.designs import Designs
from evapsim.solver.solved import SolvedTube
from evapsim.solver.sources import Drive
from evapsim.solver.status import Fault, Status

# Keeps the temperatures of a wild trial positive; no solution comes near it.
_COLDEST = 20.0


class BankHeating(FinnedRows):
    keys = ("finned_bank",)
    medium = "gas"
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
        self.barometer = section.gas_pressure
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

    def gas(self, trial_duties: Array) -> GasRows:
        bank, (temperatures, side, deposit) = self._bank, self._cooled(trial_duties)
        film, every_row = bank.inner_area * side.resistance, np.zeros_like(trial_duties)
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

    def outside_models(self, tube: SolvedTube) -> Iterator[tuple[Model, Mask, list[str]]]:
        _, side, deposit = self._cooled(tube["row_duty"].T)
        yield side.model, side.in_range, side.excesses()
        if deposit.law:
            yield deposit.law, deposit.in_range, deposit.excesses()

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if self._section.fin_type != "serrated":
            for key in ("segment_height", "segment_width"):
                yield f"heating.finned_bank.{key}", "the fins are solid, not serrated"
        if self._model.name != "naess":
            yield "heating.finned_bank.l_foot", "only naess reads it"
        if np.all(self.circuit_count == self.rows * self.tubes_per_row):
            yield "heating.finned_bank.bend_radius", "each circuit is one tube, without a bend"
        if self.rows == 1:
            yield "heating.finned_bank.circuits", "there is one row"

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


@check(
    Severity.SERIOUS,
    "The outer surface of {tubes} falls to {wall:K}{at_worst}, below the dew point of {limit:K}. Condensation and "
    "frost are not modelled: evaporate warmer, or expect another duty.",
    bit=33,
    of="finned_bank",
)
def condensation(tube: SolvedTube) -> Iterator[Finding]:
    section, wall = tube.solved.case.heating.finned_bank, tube["min_outer_wall_temperature"]
    if section and (limit := dew_point_of(section)) is not None:
        yield Finding(wall < limit, {"wall": wall, "limit": limit}, limit - wall)


@check(
    Severity.SERIOUS,
    "The outer surface of {tubes} falls to {wall:K}{at_worst}, below the freezing point of water. Frost is not "
    "modelled; give dew_point to check for it.",
    bit=34,
    of="finned_bank",
)
def frost_possible(tube: SolvedTube) -> Iterator[Finding]:
    section, wall = tube.solved.case.heating.finned_bank, tube["min_outer_wall_temperature"]
    if section and dew_point_of(section) is None:
        yield Finding(wall < ZERO_CELSIUS, {"wall": wall}, -wall)


def gas_of(section: FinnedBank) -> Medium:
    try:
        return load_medium(section.gas, section.gas_pressure)
    except InputError as error:
        raise InputError(f"heating.finned_bank.gas: {error}") from None


def dew_point_of(section: FinnedBank) -> float | None:
    """The case's own, or else that of the gas's water."""
    return gas_of(section).dew_point if section.dew_point is None else section.dew_point
