"""Heating by humid air that crosses a plate-fin coil, whose surface is dry or wet place by place.

Two duties are assumed for each row that has another behind it: first all their totals, then all their latent parts.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Mask, Record, number
from evapsim.case.coil import FIN_SHAPE_KEYS
from evapsim.case.schema import Case
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.coil import (
    AirSide,
    EnteringAir,
    Exchange,
    PlateFins,
    RowAir,
    air_faults,
    air_side,
    coil_model,
    enthalpy_potential,
    flow_faults,
    geometry_faults,
)
from evapsim.correlations.coil.geometry import schmidt
from evapsim.correlations.coil.wang import flat_fin_factors
from evapsim.correlations.registry import Model, find
from evapsim.everyday_units import SHARE, WATER_FLOW, ZERO_CELSIUS, Variable, in_words, shown_in
from evapsim.heating.outside import wall_of
from evapsim.heating.rows import FinnedRows, GasRows, from_rows
from evapsim.properties import Fluid, load_humid_air
from evapsim.solver.designs import Designs
from evapsim.solver.heating import USUAL_HTC, Circuiting
from evapsim.solver.inlet import temperature_at
from evapsim.solver.solved import SolvedTube
from evapsim.solver.sources import Drive
from evapsim.solver.status import Fault, Status

# J/kg. It only turns water into watts for the solver and back, so no result depends on it.
_LATENT_HEAT = 2.5e6


@dataclass(frozen=True, kw_only=True)
class HumidDrive(Drive):
    """Its resistance and conductance are those of a dry surface."""

    row: RowAir
    perimeter: Array

    def heat_flux(self, temperature: Array, htc: Array) -> Array:
        return self._exchange(temperature, htc).heat / self.perimeter

    def latent_flux(self, temperature: Array, htc: Array) -> Array | float:
        if not (temperature < self.row.dew_point).any():
            return 0.0
        return self._exchange(temperature, htc).condensate * (_LATENT_HEAT / self.perimeter)

    def mean_temperature(self, heat_flux: Array) -> Array:
        """Latent heat is given up at the dew point, so it counts as cooling the air, but never beyond saturation."""
        row = self.row
        saturated = row.air.saturated_temperature(row.enthalpy - heat_flux * self.perimeter / (2 * row.dry_flow))
        return np.maximum(super().mean_temperature(heat_flux), saturated)

    def _exchange(self, temperature: Array, htc: Array) -> Exchange:
        return enthalpy_potential(self.row, temperature, (1 / htc + self.wall_resistance) / self.perimeter)


class AirPath(NamedTuple):
    """The mixed air before the first row, and after each row whose duties are known."""

    temperature: Array
    humidity: Array


class CoilHeating(FinnedRows):
    keys = ("coil",)
    shaping_keys = ("heating.coil.rows",)
    table_keys = ("heating.coil.air_pressure",)
    medium = "air"
    variables = FinnedRows.variables | {
        "sensible_duty": Variable("W", "sensible duty"),
        "gas_outlet_wet_bulb": Variable("K", "wet bulb of the leaving air", "wet bulb", decimals=1, added="0.3"),
        "sensible_heat_ratio": Variable("1", "sensible heat ratio (SHR)", "SHR", decimals=2, added="0.3"),
        "condensate_flow": Variable("kg/s", "condensate", shown_as=WATER_FLOW),
        "gas_mass_flow": Variable("kg/s", "flow of dry air"),
        "gas_outlet_humidity": Variable("kg/kg", "humidity ratio of the leaving air"),
        "gas_outlet_relative_humidity": Variable(SHARE, "relative humidity of the leaving air"),
    }
    row_variables = FinnedRows.row_variables | {
        "row_gas_inlet_humidity": Variable("kg/kg", "humidity ratio before the row"),
        "row_gas_outlet_humidity": Variable("kg/kg", "humidity ratio after the row"),
        "row_sensible_duty": Variable("W", "sensible duty of the row", "sensible"),
        "row_condensate_flow": Variable("kg/s", "condensate from the row", "condensate", shown_as=WATER_FLOW),
    }

    def __init__(self, case: Case, fluid: Fluid) -> None:
        super().__init__(case, fluid)
        assert case.heating.coil
        coil = self._coil = case.heating.coil
        self._wall, self._fins = wall_of(case.tube), PlateFins.of(case.tube, coil)
        self._air = load_humid_air(coil.air_pressure)
        self._entering = EnteringAir.of(coil, self._fins, self._air)
        self.bend_radius, self.barometer = self._fins.bend_radius, coil.air_pressure

    def circuiting(self) -> Circuiting | None:
        tubes = self.rows * self.tubes_per_row
        every = np.arange(1, np.max(tubes) + 1).astype(int)
        dividing = every[(np.unique(tubes)[:, None] % every == 0).any(axis=0)].tolist()
        counts = {count: tubes % count == 0 for count in dividing}
        return Circuiting("heating.coil.circuits", ("circuit", "circuits"), self.circuit_count, counts, -1)

    def faults(self, designs: Designs) -> Iterator[Fault]:
        for bad, message in geometry_faults(self._fins):
            yield Fault(bad, Status.INVALID_GEOMETRY, message)
        for bad, message in air_faults(self._coil, self._air) + flow_faults(self._coil, self._fins, self._air):
            yield Fault(bad, Status.INVALID_HEATING, message)

    @property
    def trial_shape(self) -> tuple[int, int]:
        return 2, self.rows - 1

    def first_guess(self, designs: Designs, count: int, duty: Array) -> Array:
        totals = super().first_guess(designs, count, duty)[:-1]
        drive = from_rows(self.drives(np.zeros((0, designs.size))), 0)
        state = temperature_at(self.fluid, designs.inlet_pressure, designs.inlet_enthalpy), number(USUAL_HTC)
        return np.concatenate([totals, totals * drive.latent_flux(*state) / (drive.heat_flux(*state) + 1e-9)])

    def drives(self, trial_duties: Array) -> HumidDrive:
        return self._film_and_drive(self._path(trial_duties))[1]

    def mismatch(self, designs: Designs, trial_duties: Array, ends: Record) -> Array:
        return trial_duties - np.delete(self.settled(designs, trial_duties, ends), [self.rows - 1, -1], axis=0)

    def settled(self, designs: Designs, trial_duties: Array, record: Record) -> Array:
        """Those of the last row too."""
        return self.over_rows(designs, np.concatenate([record["stretch_flux"], record["stretch_latent_flux"]]))

    def gas(self, trial_duties: Array) -> GasRows:
        fins, path = self._fins, self._path(trial_duties)
        side, drive = self._film_and_drive(path)
        # For the shares of the resistance alone: a wet film carries the latent heat beside the sensible.
        htc = side.htc * np.maximum((trial_duties[: self.rows] + 1e-9) / (self._sensible(path) + 1e-9), 1)
        area = (fins.collar_area + schmidt(fins, htc) * fins.fin_area) / drive.perimeter
        drive = replace(drive, resistance=(1 / htc + fins.fouling) / area + self._wall)
        density = self._air.density(*path)
        drop, in_range = side.pressure_drop(density[0], density[-1]).mean(axis=0), side.in_range.all(axis=0)
        return GasRows(
            path.temperature, drive, 1 / (htc * area), side.reynolds, side.htc, side.fin_efficiency, drop, in_range
        )

    def report(self, designs: Designs, trial_duties: Array, record: Record) -> Record:
        duties = self.settled(designs, trial_duties, record)
        temperature, humidity = path = self._path(duties)
        dry_flow = self._entering.dry_flow
        condensate, totals = dry_flow * (humidity[:-1] - humidity[1:]), duties[: self.rows]
        sensible = np.where(condensate > 0, np.minimum(self._sensible(path), totals), totals)
        return super().report(designs, duties, record) | {
            "sensible_duty": sensible.sum(axis=0),
            # The trace of duty makes a coil that takes up nothing a dry one.
            "sensible_heat_ratio": (sensible.sum(axis=0) + 1e-9) / (totals.sum(axis=0) + 1e-9),
            "gas_outlet_wet_bulb": self._air.wet_bulb(temperature[-1], humidity[-1]),
            "condensate_flow": condensate.sum(axis=0),
            "gas_mass_flow": dry_flow,
            "gas_outlet_humidity": humidity[-1],
            "gas_outlet_relative_humidity": np.minimum(self._air.relative_humidity(temperature[-1], humidity[-1]), 1),
            "row_gas_inlet_humidity": humidity[:-1],
            "row_gas_outlet_humidity": humidity[1:],
            "row_sensible_duty": sensible,
            "row_condensate_flow": condensate,
        }

    def models(self) -> Iterator[tuple[str, Model]]:
        yield "coil", coil_model(self._fins)
        yield from (("supporting", find("supporting", name)) for name in ("schmidt", "enthalpy_potential"))
        yield from super().models()

    def notes(self) -> Iterator[str]:
        yield from super().notes()
        yield "The air meets the whole face evenly, and is mixed between rows."

    def in_words(self) -> str:
        """The air of one design, as it was understood."""
        air, entering = self._air, self._entering
        state, flow = (entering.temperature, entering.humidity), entering.volume_flow(air)
        degrees = shown_in("K")._replace(decimals=1)
        dry_bulb, wet_bulb = (degrees.words(each.item()) for each in (entering.temperature, air.wet_bulb(*state)))
        moisture = in_words(entering.humidity.item(), "kg/kg", 3)
        speed = in_words((flow / self._fins.face_area).item(), "m/s", 3)
        return (
            f"Air enters at {dry_bulb}, wet bulb {wet_bulb} ({100 * air.relative_humidity(*state).item():.0f} % RH, "
            f"{moisture}), {in_words(flow.item(), 'm^3/s')} at {speed}."
        )

    def outside_models(self, tube: SolvedTube) -> Iterator[tuple[Model, Mask, list[str]]]:
        side = self.film_of(tube)
        yield side.model, side.in_range, side.excesses()

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        own = self._coil.fin_type
        for fin_type, keys in FIN_SHAPE_KEYS.items():
            if fin_type != own:
                yield from ((f"heating.coil.{key}", f"the fins are {own}, not {fin_type}") for key in keys)
        if self.rows == 1:
            yield "heating.coil.arrangement", "there is one row"
        if np.all(self.circuit_count == self.rows * self.tubes_per_row):
            yield "heating.coil.bend_radius", "each circuit is one tube, without a bend"

    def _path(self, trial_duties: Array) -> AirPath:
        air, entering, zero = self._air, self._entering, np.zeros(trial_duties.shape[1])
        totals, latent = trial_duties.reshape(2, len(trial_duties) // 2, len(zero)) / entering.dry_flow
        enthalpy = air.enthalpy(entering.temperature, entering.humidity) - totals.cumsum(axis=0)
        humidity = [entering.humidity + zero]
        # Two saturated streams mix to fog, which counts as condensate.
        for water, most in zip(latent / _LATENT_HEAT, air.most_humidity(enthalpy), strict=True):
            humidity.append(np.maximum(np.minimum(humidity[-1] - water, most), 0))
        mixed = np.array(humidity)
        return AirPath(np.vstack([entering.temperature + zero, air.temperature(enthalpy, mixed[1:])]), mixed)

    def _sensible(self, path: AirPath) -> Array:
        """Of each row: what cooling alone would take from the air that leaves it."""
        before, after = (self._air.enthalpy(each, path.humidity[1:]) for each in (path[0][:-1], path[0][1:]))
        return self._entering.dry_flow * np.maximum(before - after, 0)

    def _film_and_drive(self, path: AirPath) -> tuple[AirSide, HumidDrive]:
        fins, dry_flow, perimeter = self._fins, self._entering.dry_flow, np.pi * number(self.case.tube.inner_diameter)
        temperature, humidity = (each[: self.rows] for each in path)
        side = air_side(fins, self._air, dry_flow, temperature, humidity)
        row = RowAir.of(fins, self._air, side.htc, dry_flow / fins.row_length, temperature, humidity)
        return side, HumidDrive(
            temperature=temperature,
            resistance=perimeter * (row.film_resistance + row.fouling_resistance) + self._wall,
            wall_resistance=self._wall,
            crossflow_capacity=row.dry_flow * row.heat_capacity / perimeter,
            row=row,
            perimeter=perimeter,
        )

    def film_of(self, tube: SolvedTube) -> AirSide:
        before = (tube[f"row_gas_inlet_{name}"].T for name in AirPath._fields)
        return air_side(self._fins, self._air, self._entering.dry_flow, *before)


@check(
    Severity.SERIOUS,
    "Frost will form on {tubes}: the wet surface falls to {wall:K}, and takes {water:water kg/s} of water. Frost is "
    "not modelled: allow for it, as this coil is freshly defrosted.",
    bit=35,
    of="coil",
)
def frost(tube: SolvedTube) -> Iterator[Finding]:
    walls, condensate = tube["row_min_outer_wall_temperature"], tube["row_condensate_flow"]
    frosts = (walls < ZERO_CELSIUS) & (condensate > 0)
    wall = np.where(frosts, walls, np.inf).min(axis=1)
    yield Finding(frosts.any(axis=1), {"wall": wall, "water": (condensate * frosts).sum(axis=1)}, -wall)


@check(
    Severity.SERIOUS,
    "Do not use the air's pressure drop over {tubes}: {model} gives these fins almost no friction, so the pressure "
    "that the cooled air recovers makes the drop negative.",
    bit=36,
    of="coil",
)
def negative_air_pressure_drop(tube: SolvedTube) -> Iterator[Finding]:
    yield Finding(tube["gas_pressure_drop"] <= 0, {"model": dict(tube.heating.models())["coil"]})


@check(Severity.REMARK, 'Near the range of {model} ("{model.name}"), and counted as in it: {phrases}.', of="coil")
def air_side_near_the_range(tube: SolvedTube) -> Iterator[Finding]:
    assert isinstance(tube.heating, CoilHeating)
    side = tube.heating.film_of(tube)
    yield Finding(bool(side.remarks()), {"model": side.model}, explain=lambda _: {"phrases": "; ".join(side.remarks())})


@check(
    Severity.REMARK,
    "{model} gives these shallow waves less heat transfer or friction than a flat fin, so the flat fin's are used.",
    of="coil",
)
def waves_as_flat_fins(tube: SolvedTube) -> Iterator[Finding]:
    assert isinstance(tube.heating, CoilHeating)
    if (side := tube.heating.film_of(tube)).fins.fin_type == "wavy":
        flat = flat_fin_factors(side.fins, side.reynolds)
        yield Finding(((side.colburn <= flat.colburn) | (side.fanning <= flat.fanning)).any(), {"model": side.model})


@check(
    Severity.REMARK,
    "The coil is wet. The air's pressure drop, the fin-side coefficient and the fin efficiency are those of dry fins; "
    "condensate raises the real pressure drop.",
    of="coil",
)
def wet_fins(tube: SolvedTube) -> Iterator[Finding]:
    yield Finding(tube["condensate_flow"] > 0)
