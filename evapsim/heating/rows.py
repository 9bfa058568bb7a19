"""Rows of finned tubes in a crossflow of gas: what all such heatings share.

The gas is mixed between rows, and the duty of each row is assumed. Arrays are (row, design), in the order in which
the gas meets the rows.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from evapsim.arrays import Array, Batch, Index, Mask, Record, assembled, number
from evapsim.case.schema import Case
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.registry import Model, find
from evapsim.everyday_units import ABSOLUTE_PRESSURE, GAS_PRESSURE_DROP, SHARE, Variable
from evapsim.heating.outside import LEAVING_TEMPERATURE
from evapsim.properties import Fluid
from evapsim.solver.designs import CircuitLayout, Designs
from evapsim.solver.heating import USUAL_HTC, Heating
from evapsim.solver.newton import Probing
from evapsim.solver.solved import SolvedTube
from evapsim.solver.sources import Drive, Supply, Uniform, part_after

_MOST_PROBED_ROWS = 8
_RESISTANCES = {
    "gas": "{medium} film and fins",
    "fouling": "fouling",
    "wall": "tube wall",
    "refrigerant": "refrigerant",
}
_SHARES = {
    f"{part}_resistance_share": Variable(SHARE, f"share of the resistance: {what}")
    for part, what in _RESISTANCES.items()
}


@dataclass(frozen=True)
class GasRows(Batch):
    """The gas on its way through the rows."""

    temperatures: Array
    """Before each row, and after the last."""
    drive: Drive
    film_resistance: Array
    """On the inner area, as are the other resistances of `drive`."""
    reynolds: Array
    htc: Array
    fin_efficiency: Array
    pressure_drop: Array
    in_range: Array | np.bool_


@dataclass(frozen=True)
class Serpentine(Supply):
    """One drive for each row, in the order in which the refrigerant passes them."""

    drives: Drive
    tube_length: Array
    tubes: Array
    is_level: Array
    stretches: int = 1

    def next_stop(self, z: Array) -> Array:
        # Only gravity tells one tube of a row from the next.
        tube = part_after(z, self.tube_length, np.inf)
        return np.where(self.is_level | (tube + 1.001 > self.tubes), np.inf, (tube + 1) * self.tube_length)

    def heading(self, last_stop: Array) -> Array:
        return 1 - 2 * (part_after(last_stop, self.tube_length, np.inf) % 2)

    def at(self, z: Array, last_stop: Array, stretch: Index, absorbed: Array) -> Drive:
        return from_rows(self.drives, (stretch, np.arange(len(stretch))))


class FinnedRows(Heating):
    """A kind gives `gas` and `outside_models`, and sets `bend_radius` if its bends lose pressure."""

    variables = {  # noqa: RUF012
        **LEAVING_TEMPERATURE,
        "gas_pressure_drop": Variable("Pa", "{medium} pressure drop", "{medium} Δp", 3, shown_as=GAS_PRESSURE_DROP),
        "gas_in_range": Variable("1", "the {medium}-side models are within their fitted ranges"),
        **_SHARES,
    }
    row_variables = {  # noqa: RUF012
        "row_gas_inlet_temperature": Variable("K", "{medium} temperature before the row", "{medium} in"),
        "row_duty": Variable("W", "duty of the row", "duty"),
        "row_gas_outlet_temperature": Variable("K", "{medium} temperature after the row"),
        "row_gas_reynolds": Variable("1", "{medium} Reynolds number"),
        "row_gas_htc": Variable("W/(m^2 K)", "fin-side coefficient", "h {medium}"),
        "row_fin_efficiency": Variable("1", "fin efficiency"),
        "row_mean_htc": Variable("W/(m^2 K)", "mean refrigerant-side coefficient", "h inside"),
        "row_outlet_quality": Variable("1", "quality leaving the row", "quality out"),
        "row_outlet_pressure": Variable("Pa", "pressure leaving the row", "pressure out", shown_as=ABSOLUTE_PRESSURE),
        "row_min_outer_wall_temperature": Variable("K", "lowest outer wall temperature", "coldest surface"),
        **{f"row_{name}": each for name, each in _SHARES.items()},
    }

    def __init__(self, case: Case, fluid: Fluid) -> None:
        super().__init__(case, fluid)
        circuitry = case.heating.medium and case.heating.medium.circuitry
        assert circuitry
        self.rows, self.path = circuitry.rows, circuitry.path
        self.tubes_per_row, self.circuit_count = number(circuitry.tubes_per_row), number(circuitry.circuits)
        self.bend_radius: Array | None = None

    def outside_models(self, tube: SolvedTube) -> Iterator[tuple[Model, Mask, list[str]]]:
        """Each model of the gas side, the (row, design) where it is in range, and a phrase for each limit passed."""
        raise NotImplementedError

    def gas(self, trial_duties: Array) -> GasRows:
        """Each array of its drive is (row, design)."""
        raise NotImplementedError

    def drives(self, trial_duties: Array) -> Drive:
        """All of `gas` that a march needs."""
        return self.gas(trial_duties).drive

    def layout(self) -> CircuitLayout:
        tubes = self.rows * self.tubes_per_row / self.circuit_count
        return CircuitLayout(tubes * self.case.tube.length, self.circuit_count, tubes - 1, self.bend_radius)

    def conductance(self, designs: Designs, htc: float) -> Array:
        capacity, effectiveness = self._capacity_and_effectiveness(designs, htc)
        return capacity * (1 - (1 - effectiveness) ** self.rows)

    def capacity(self, designs: Designs) -> Array:
        return self._capacity_and_effectiveness(designs, USUAL_HTC)[0]

    def trial_duty_count(self, designs: Designs, fineness: float) -> int:
        return math.prod(self.trial_shape)

    def first_guess(self, designs: Designs, count: int, duty: Array) -> Array:
        shares = (1 - self._capacity_and_effectiveness(designs, USUAL_HTC)[1]) ** np.arange(self.rows)[:, None]
        return duty * shares / shares.sum(axis=0)

    def probing(self) -> Probing | None:
        """A duty acts on every later row through the gas, and on the others through the refrigerant.

        So a row responds as to the nearest probed duty on the same side of it, or as to the two around that duty.
        """
        kinds, rows = self.trial_shape
        if rows < 2 * _MOST_PROBED_ROWS:
            return None
        row, probed = np.arange(rows), np.linspace(0, rows - 1, _MOST_PROBED_ROWS).round().astype(int)
        between = np.array([np.interp(row, probed, unit) for unit in np.eye(len(probed))]).T
        # As (responding row, duty, probe). The last row is the outlet.
        responding = np.append(row, rows)[:, None, None]
        weights = between * ((responding > row[:, None]) == (responding > probed))
        weights /= weights.sum(axis=2, keepdims=True)
        by_kind = np.kron(np.eye(kinds), weights)
        return Probing((probed + rows * np.arange(kinds)[:, None]).ravel(), by_kind[[*np.tile(row, kinds), rows]])

    @property
    def trial_shape(self) -> tuple[int, int]:
        """The kinds of trial duty, and the rows that have them."""
        return 1, self.rows

    def supply(self, designs: Designs, trial_duties: Array) -> Supply:
        """Of parallel tubes, that of one in the row that the gas meets first."""
        drives = self.drives(trial_duties)
        if self.path == "parallel":
            return Uniform(from_rows(drives, 0))
        is_level = designs.passage.inclination == 0
        drives = from_rows(drives, self._order)
        return Serpentine(drives, number(self.case.tube.length), designs.bends + 1, is_level, self.rows)

    @property
    def circuits_are_alike(self) -> bool:
        return self.path != "parallel"

    def circuits(self, designs: Designs, trial_duties: Array) -> tuple[Designs, Supply]:
        if self.circuits_are_alike:
            return super().circuits(designs, trial_duties)
        row, design = np.divmod(np.arange(self.rows * designs.size), designs.size)
        return designs.take(design), Uniform(from_rows(self.drives(trial_duties), (row, design)))

    def mix(self, record: Record) -> Record:
        """The "stretch_…" entries become those of the rows, in the gas's order."""
        if self.path == "parallel":
            return _mix_tubes({name: each.reshape(*each.shape[:-1], self.rows, -1) for name, each in record.items()})
        return {name: each[self._order] if name.startswith("stretch_") else each for name, each in record.items()}

    def over_rows(self, designs: Designs, along_one_circuit: Array) -> Array:
        """The watts in each whole row, from a flux summed along a circuit's stretch in it."""
        circuits = self.tubes_per_row if self.path == "parallel" else designs.circuits
        return circuits * designs.perimeter * along_one_circuit

    def mismatch(self, designs: Designs, trial_duties: Array, ends: Record) -> Array:
        return trial_duties - self.over_rows(designs, ends["stretch_flux"])

    def report(self, designs: Designs, trial_duties: Array, record: Record) -> Record:
        gas, flux = self.gas(trial_duties), record["stretch_flux"]
        # A row that takes up no heat has no mean coefficient of its own, so it shows that of the whole circuit.
        whole_circuit = (record["flux"] + 1e-9 * designs.length) / record["wall_superheat"]
        inner_htc = np.where(flux > 1e-3, flux / record["stretch_wall_superheat"], whole_circuit)
        # What ψ takes away counts as fouling.
        whole = (gas.drive.resistance + designs.fouling + 1 / inner_htc) / gas.drive.effectiveness
        parts = {"gas": gas.film_resistance, "wall": gas.drive.wall_resistance, "refrigerant": 1 / inner_htc}
        shares = {f"{part}_resistance_share": resistance / whole for part, resistance in parts.items()}
        shares["fouling_resistance_share"] = np.maximum(1 - sum(shares.values()), 0).round(12)
        weights = (flux + 1e-12) / (flux + 1e-12).sum(axis=0)
        return {
            "heating_outlet_temperature": gas.temperatures[-1],
            "gas_pressure_drop": gas.pressure_drop,
            "gas_in_range": np.asarray(gas.in_range),
            **{name: (share * weights).sum(axis=0) for name, share in shares.items()},
            "row_duty": self.over_rows(designs, flux),
            "row_gas_inlet_temperature": gas.temperatures[:-1],
            "row_gas_outlet_temperature": gas.temperatures[1:],
            "row_gas_reynolds": gas.reynolds + np.zeros_like(flux),
            "row_gas_htc": gas.htc + np.zeros_like(flux),
            "row_fin_efficiency": gas.fin_efficiency + np.zeros_like(flux),
            "row_mean_htc": inner_htc,
            "row_outlet_quality": self.fluid.two_phase(record["stretch_pressure"], record["stretch_enthalpy"]).quality,
            "row_outlet_pressure": record["stretch_pressure"],
            "row_min_outer_wall_temperature": record["stretch_min_outer_wall_temperature"],
            **{f"row_{name}": share for name, share in shares.items()},
        }

    def models(self) -> Iterator[tuple[str, Model]]:
        if self.bend_radius is not None:
            yield "supporting", find("supporting", "paliwoda")

    def notes(self) -> Iterator[str]:
        if self.path == "parallel":
            yield "All parallel tubes carry the same flow. The profile is that of the row that the gas meets first."
            return
        share = self.tubes_per_row / self.circuit_count
        if self.bend_radius is None and share == 1:
            return
        note = (
            f"Each of the {self.circuit_count:g} circuits carries the same flow through {share:.3g} of the tubes "
            "in every row. The profile is that of one circuit; headers and distributors lose no pressure."
        )
        if self.bend_radius is not None:
            note += " The losses of its return bends are spread evenly along it."
        if share % 1:
            note += " No real circuit has a part of a tube, so this one is their mean."
        yield note

    @property
    def _order(self) -> slice:
        return slice(None, None, -1 if self.path == "against_gas" else 1)

    def _capacity_and_effectiveness(self, designs: Designs, htc: float) -> tuple[Array, Array]:
        """Of the gas in W/K, and of one row, in the gas as it enters."""
        drive = from_rows(self.drives(np.zeros((self.trial_duty_count(designs, 1), designs.size))), 0)
        assert drive.crossflow_capacity is not None
        area = self.tubes_per_row * self.case.tube.length * designs.perimeter
        return drive.crossflow_capacity * area, drive.conductance(number(htc)) / drive.crossflow_capacity


@check(
    Severity.EXTRAPOLATED,
    "{model} is out of range for {tubes}: {first}. Check it against the maker's data.",
    bit=32,
    of="tube",
    detail="{others}",
    doubt="{model}, which is out of range",
)
def gas_side_out_of_range(tube: SolvedTube) -> Iterator[Finding]:
    def phrases(place: int, design: SolvedTube) -> dict[str, str]:
        assert isinstance(design.heating, FinnedRows)
        model, _, found = list(design.heating.outside_models(design))[place]
        first, *others = found or ["it gives no finite value"]
        return {"first": first, "others": f'For "{model.name}" also: {"; ".join(others)}.' if others else ""}

    if isinstance(tube.heating, FinnedRows) and not tube["gas_in_range"].all():
        for place, (model, in_range, _) in enumerate(tube.heating.outside_models(tube)):
            where = ~np.atleast_2d(in_range).all(axis=0)
            yield Finding(where, {"model": model}, subject=model.name, explain=partial(phrases, place))


def from_rows(record: Any, index: object) -> Any:
    """A drive, or a record within one, for some rows."""
    taken = dict(vars(record))
    for name, value in taken.items():
        if isinstance(value, np.ndarray) and value.ndim == 2:
            taken[name] = value[index]  # type: ignore[call-overload]
        elif isinstance(value, Batch):
            taken[name] = from_rows(value, index)
    return assembled(type(record), taken)


def _mix_tubes(record: Record) -> Record:
    """Parallel tubes carry equal flows, so the outlet header holds their mean."""
    first_failed = (record["status"] != 0).argmax(axis=0)[None]
    mixed = {}
    for name, values in record.items():
        if name.startswith("stretch_"):
            mixed[name] = values[0]
        elif name.startswith("node_"):
            mixed[name] = values[:, 0]
        elif name in ("status", "z"):
            mixed[name] = np.take_along_axis(values, first_failed, axis=0)[0]
        elif name.startswith("max_"):
            mixed[name] = values.max(axis=0)
        elif name.startswith("min_") or name.endswith("_position"):
            mixed[name] = values.min(axis=0)
        else:
            mixed[name] = values.mean(axis=0)
    return mixed
