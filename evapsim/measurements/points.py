"""Local measurements as the flows that the models take, and what a model predicts for them."""

from collections.abc import Iterator
from typing import NamedTuple, cast

import numpy as np

from evapsim.arrays import Array, Index
from evapsim.case.models import Models
from evapsim.correlations import registry
from evapsim.correlations.flow import GRAVITY, Flow, Parameters
from evapsim.correlations.registry import Kind, Model
from evapsim.correlations.two_phase import dryout_limits
from evapsim.measurements.conditions import OPTIONAL, REQUIRED, groups, passage_of, settle_conditions
from evapsim.measurements.rows import Rows, first_given, spans
from evapsim.measurements.tables import Source
from evapsim.properties import load_fluid
from evapsim.solver.physics import Physics
from evapsim.solver.status import two_phase_regime

# Arrays of this length stay in the processor's cache, so time grows only linearly with the rows.
_ROWS_AT_ONCE = 10_000
_NEGLIGIBLE = 0.02


class Measurand(NamedTuple):
    """A measured quantity, with the names that its models go by."""

    name: str
    label: str
    key: str
    """Of [models] and of [models.calibration]."""
    role: str
    """What an insert calls its model, and the end of that model's kind."""

    def models(self, tube: str) -> list[Model]:
        return registry.models(cast(Kind, f"{tube}_{self.role}"))

    def chosen(self, physics: Physics) -> Model:
        return getattr(next(iter(physics.inserts.values())), self.role)


MEASURANDS = {
    "htc": Measurand("htc", "heat transfer", "heat_transfer", "heat_transfer"),
    "friction_gradient": Measurand("friction_gradient", "friction", "pressure_drop", "friction"),
}


def read_points(source: Source) -> Rows:
    """The rows whose state is whole and possible."""
    offered = source.offered()
    # Beside an h, a pressure drop is of a heated tube and not all friction, so there it must be asked for.
    by_drop = "pressure_drop" in offered and (
        offered.isdisjoint(MEASURANDS) or bool(source.columns.get("pressure_drop"))
    )
    measured, optional = [*MEASURANDS], [*OPTIONAL, "heat_flux", "relative_uncertainty"]
    if by_drop:
        measured.append("pressure_drop")
        optional.append("length")
    optional += [f"{name}_{kind}" for name in measured for kind in ("uncertainty", "relative_uncertainty")]
    rows = Rows(source, source.read([*REQUIRED, "quality", measured], optional))
    settle_conditions(rows)
    if by_drop:
        _settle_pressure_drop(rows)
    elif "pressure_drop" in offered and "friction_gradient" not in offered:
        rows.notes.append("To score the pressure drop too, name its column with --column pressure_drop=HEADER.")
    reason = rows.lacking(
        "heat_flux", 'htc needs a heat flux above zero; add it, as with --constant heat_flux="10 kW/m^2"'
    )
    rows.skip(~(rows["heat_flux"] > 0) & ~rows.has("friction_gradient"), reason)
    if (unheated := ~(rows["heat_flux"] > 0) & rows.has("htc")).any():
        rows.warnings.append(f"Only the friction of rows {spans(rows['row'][unheated].tolist())} is used: {reason}")
        rows.values["htc"] = np.where(unheated, np.nan, rows["htc"])
    if not rows.has("heat_flux").all():
        rows.notes.append(rows.lacking("heat_flux", "Rows without a heat flux are taken as unheated"))
        rows.values["heat_flux"] = first_given(rows["heat_flux"], np.zeros(len(rows)))
    _settle_uncertainties(rows)
    return rows


def _settle_pressure_drop(rows: Rows) -> None:
    """A drop over a length is a gradient. The table does not tell what was already taken off it, so nothing is."""
    rows.skip(
        rows.has("pressure_drop") & ~rows.has("length") & ~rows.has("friction_gradient"),
        rows.lacking("length", 'a pressure drop needs its length; add it, as with --constant length="1 m"'),
    )
    derived = rows.has("pressure_drop") & ~rows.has("friction_gradient")
    for kind in ("", "_uncertainty"):
        given, per_length = rows[f"friction_gradient{kind}"], rows[f"pressure_drop{kind}"] / rows["length"]
        rows.values[f"friction_gradient{kind}"] = first_given(given, per_length)
    rows.notes.append(
        "The frictional gradient is the pressure drop over the length. Acceleration and gravity were not taken off."
    )
    others = np.zeros(len(rows))
    for name, index in rows.each("fluid"):
        at = {key: np.nan_to_num(values[index]) for key, values in rows.values.items() if values.dtype.kind == "f"}
        sat = load_fluid(name).saturated(at["pressure"], at["quality"])
        expansion = 1 / sat.vapour_density - 1 / sat.liquid_density
        acceleration = 4 * at.get("heat_flux", 0) * at["mass_flux"] * expansion / (at["diameter"] * sat.latent_heat)
        gravity = GRAVITY * np.sin(at["inclination"]) / (1 / sat.liquid_density + at["quality"] * expansion)
        others[index] = np.abs(acceleration + gravity)
    if (share := np.max(others / rows["friction_gradient"], where=derived, initial=0)) > _NEGLIGIBLE:
        rows.warnings.append(
            f"If the pressure drop is the total one, acceleration and gravity are up to {100 * share:.0f} % of it (as "
            "homogeneous flow). Take them off in the table, or they are scored as friction."
        )


def _settle_uncertainties(rows: Rows) -> None:
    """Each becomes absolute. One that does not say what it is of belongs to the only measured quantity."""
    measured = [name for name in MEASURANDS if rows.has(name).any()]
    if len(measured) > 1 and rows.has("relative_uncertainty").any():
        rows.warnings.append(
            f"The uncertainty of {rows.column('relative_uncertainty')} is not used: it may be of either measured "
            "quantity. Give it as htc_uncertainty or friction_gradient_uncertainty."
        )
        del rows.values["relative_uncertainty"]
    for name in MEASURANDS:
        share = first_given(rows[f"{name}_relative_uncertainty"], rows["relative_uncertainty"])
        uncertainty = first_given(rows[f"{name}_uncertainty"], share * rows[name])
        rows.values.pop(f"{name}_uncertainty", None)
        if not (unknown := np.isnan(uncertainty[rows.has(name)])).all():
            rows.values[f"{name}_uncertainty"] = uncertainty
            if unknown.any():
                rows.warnings.append(f"{unknown.sum()} of the {len(unknown)} values of {name} have no uncertainty.")


def flows(rows: Rows, models: Models) -> Iterator[tuple[str, Index, Flow]]:
    """Some rows at a time, of one fluid and one kind of tube: that kind, their places and their flow."""
    for fluid, tube, places in groups(rows, _ROWS_AT_ONCE):
        own = rows.at(places)
        sat = fluid.saturated(own["pressure"], own["quality"])
        yield tube, places, Flow.of(fluid, sat, passage_of(tube, own), own["heat_flux"], Parameters(models))


def regimes(flow: Flow) -> Array:
    return two_phase_regime(flow.quality, *dryout_limits(flow))
