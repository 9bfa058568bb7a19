"""Read whole-tube runs: the conditions of each, where it dried out, and its wall temperatures."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array
from evapsim.measurements.conditions import OPTIONAL, REQUIRED, settle_conditions
from evapsim.measurements.rows import Rows, first_given
from evapsim.measurements.tables import Source
from evapsim.measurements.tables.quantities import FINS
from evapsim.properties import load_fluid
from evapsim.solver.inlet import enthalpy_at

WALL = ("position", "wall_temperature")
CONDITIONS = (
    "fluid",
    "diameter",
    "length",
    "mass_flux",
    "heat_flux",
    "pressure",
    "inlet_quality",
    "twist_ratio",
    "tape_thickness",
    "inclination",
    "roughness",
    *FINS,
)
_INLET = ("inlet_quality", "inlet_subcooling_enthalpy", "inlet_temperature", "inlet_subcooling")
_OUTCOMES = ("dryout_position", "outlet_quality")
_OPTIONAL = (*OPTIONAL, *_OUTCOMES)
_QUALITY_AGREEMENT = 0.02
_HEAT_BALANCE = 0.05


class RunTables(NamedTuple):
    """In both, "run" names the run of each row. They are one object when one table holds everything."""

    conditions: Rows
    wall: Rows


def read_runs(source: Source, runs: Source | None) -> RunTables:
    """`source` holds everything, or only the wall temperatures when `runs` holds the conditions."""
    if runs is not None:
        source, runs = _flags_for(source, wall=True), _flags_for(runs, wall=False)
    fluxes = (runs or source).offered() & {"heat_flux", "critical_heat_flux"}
    required = [*REQUIRED, "length", fluxes.pop() if len(fluxes) == 1 else "heat_flux", _INLET]
    readings = [*WALL, "wall_temperature_uncertainty"]
    if runs is None:
        conditions = wall = Rows(source, source.read([*required, (WALL[1], _OUTCOMES[0])], [*_OPTIONAL, *readings]))
        wall.skip(wall.has("wall_temperature") & ~wall.has("position"), "a wall temperature without a position")
    else:
        wall = Rows(source, source.read(["run", *WALL], readings))
        conditions = Rows(runs, runs.read([*required, "run"], _OPTIONAL))
    _settle_run(conditions)
    _name_runs(conditions)
    conditions.notes.append("The pressure is taken at the inlet, and the heat flux as uniform along the length.")
    return RunTables(conditions, wall)


def read_exits(source: Source) -> Rows:
    """Runs at their critical heat flux, one to a row."""
    required = [*REQUIRED, "length", "critical_heat_flux", (*_INLET, "outlet_quality", "quality")]
    rows = Rows(source, source.read(required, _OPTIONAL))
    rows.values["outlet_quality"] = first_given(rows["outlet_quality"], rows["quality"])
    _settle_run(rows)
    rows.values["inlet_quality"] = first_given(rows["inlet_quality"], rows["outlet_quality"] - quality_gain(rows))
    # Here a column of runs may name a whole series, and two runs may be alike.
    if len(set(rows["run"].astype(str).tolist())) < len(rows) or "run" not in rows.values:
        rows.values["run"] = np.char.add("row ", rows["row"].astype(str))
    return rows


def one_row_each(conditions: Rows) -> Rows:
    """The runs in the table's order. What came of a run may stand in any of its rows."""
    _, first, run = np.unique(conditions["run"], return_index=True, return_inverse=True)
    order = np.argsort(first)
    names = [name for name in ("row", "run", *CONDITIONS) if name not in FINS or name in conditions.values]
    values = {name: conditions[name][first[order]] for name in names}
    for name in _OUTCOMES:
        given, outcome = np.flatnonzero(conditions.has(name)), np.full(len(first), np.nan)
        stating, earliest = np.unique(run[given], return_index=True)
        outcome[stating] = conditions[name][given[earliest]]
        values[name] = outcome[order]
    return conditions.holding(values)


def quality_gain(rows: Rows) -> Array:
    """From the inlet to the outlet, at a constant pressure."""
    latent_heat = np.empty(len(rows))
    for name, index in rows.each("fluid"):
        latent_heat[index] = load_fluid(name).saturated(rows["pressure"][index], np.zeros(())).latent_heat
    return 4 * rows["heat_flux"] * rows["length"] / (rows["mass_flux"] * rows["diameter"] * latent_heat)


def check_heat_balance(runs: Rows, outlet_quality: Array) -> None:
    gap = np.abs(outlet_quality - runs["outlet_quality"])
    if (off := gap > _HEAT_BALANCE).any():
        runs.warnings.append(
            f"In {off.sum()} of {len(runs)} runs, first {runs['run'][off][0]}, the computed outlet quality is up to "
            f"{gap[off].max():.2f} from the table's. Check the heat flux, length and inlet state."
        )


def _settle_run(rows: Rows) -> None:
    if "critical_heat_flux" in rows.values:
        rows.values["heat_flux"] = rows["critical_heat_flux"]
        rows.values["dryout_position"] = first_given(rows["dryout_position"], rows["length"])
    settle_conditions(rows)
    _settle_inlet(rows)
    rows.skip(rows["dryout_position"] > rows["length"], "the dryout position is beyond the length")
    if negative := np.sum(rows["inlet_subcooling_enthalpy"] < 0):
        rows.notes.append(f"A negative subcooling is taken as a two-phase inlet: {negative} of {len(rows)} rows.")


def _flags_for(source: Source, wall: bool) -> Source:
    """The flags are given once for both files, so each file takes those for its own quantities."""

    def belongs(quantity: str) -> bool:
        return quantity == "run" or quantity.startswith(WALL) == wall

    return replace(
        source,
        constants={name: value for name, value in source.constants.items() if belongs(name)},
        columns={name: header for name, header in source.columns.items() if belongs(name)},
        fill_down=list(filter(belongs, source.fill_down)),
    )


def _settle_inlet(rows: Rows) -> None:
    """Each way of stating the inlet becomes an equilibrium quality, which is negative for subcooled liquid."""
    qualities, frozen = np.full((len(_INLET), len(rows)), np.nan), np.zeros(len(rows), bool)
    for name, index in rows.each("fluid"):
        fluid, pressure = load_fluid(name), rows["pressure"][index]
        quality, enthalpy_deficit, temperature, subcooling = (rows[each][index] for each in _INLET)
        sat = fluid.saturated(pressure, np.zeros(()))
        temperatures = (temperature, sat.bubble_temperature - subcooling)
        enthalpies = [sat.enthalpy - enthalpy_deficit, *(enthalpy_at(fluid, pressure, each) for each in temperatures)]
        qualities[:, index] = [quality, *(fluid.two_phase(pressure, each).quality for each in enthalpies)]
        # Beside a quality, a temperature at saturation says nothing more.
        saturated = np.abs(temperatures - sat.temperature) <= sat.dew_temperature - sat.temperature + 1.0
        qualities[2:, index] = np.where(saturated & (np.fmax(*qualities[:2, index]) >= 0), np.nan, qualities[2:, index])
        frozen[index] = np.any(
            [(each < fluid.min_temperature) | (each > fluid.max_temperature) for each in temperatures], 0
        )
    rows.values["inlet_quality"] = first_given(*qualities)
    differ = np.fmax.reduce(qualities) - np.fmin.reduce(qualities) > _QUALITY_AGREEMENT
    rows.skip(
        frozen | differ,
        lambda place: (
            "the inlet temperature is outside the fluid's tables"
            if frozen[place]
            else "two columns give different inlet states; leave one out, as with --column inlet_temperature="
        ),
    )


def _name_runs(rows: Rows) -> None:
    """Without a column of runs, rows with the same conditions are one run."""
    states = zip(*(rows[name].astype(str).tolist() for name in CONDITIONS), strict=True)
    numbers: dict[tuple[str, ...], int] = {}
    state = np.array([numbers.setdefault(each, len(numbers) + 1) for each in states])
    if "run" not in rows.values:
        rows.values["run"] = state.astype(str)
    _, first, run = np.unique(rows["run"], return_index=True, return_inverse=True)
    lines = rows["row"][first[run]]
    rows.skip(
        state != state[first[run]],
        lambda place: f"its conditions differ from those of its run's first row, {lines[place]}",
    )
