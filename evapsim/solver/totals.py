"""The totals of a tube, from the record of its march and the loss between its end and the outlet."""

import numpy as np

from evapsim.arrays import Array, Mask, Record
from evapsim.case.schema import Case
from evapsim.properties import Fluid
from evapsim.solver.compressor import compressor_totals
from evapsim.solver.coverage import OWN_ROLES, ROLES, SINGLE_PHASE_ROLES, outside_share
from evapsim.solver.designs import Designs
from evapsim.solver.heating import Heating
from evapsim.solver.inlet import temperature_at
from evapsim.solver.status import Status
from evapsim.solver.tracked import TRACE_OF_FLUX


def outlet_loss(case: Case, designs: Designs, homogeneous_density: Array) -> Array | float:
    """K G²/(2ρ), with one circuit's mass flux on the empty bore and the density at its end."""
    if case.outlet is None or case.outlet.loss_coefficient is None:
        return 0.0
    return case.outlet.loss_coefficient * designs.passage.mass_flux**2 / (2 * homogeneous_density)


def after_the_loss(case: Case, fluid: Fluid, designs: Designs, ends: Record) -> Record:
    """The ends of a march, with the pressure at the outlet. No heat is taken up on the way there."""
    if case.outlet is None or case.outlet.loss_coefficient is None:
        return ends
    pressure, enthalpy = ends["pressure"], ends["enthalpy"]
    sat = fluid.two_phase(pressure, enthalpy)
    wet = 1 / (sat.quality / sat.vapour_density + (1 - sat.quality) / sat.liquid_density)
    liquid, vapour = (fluid.single_phase(pressure, enthalpy, is_vapour).density for is_vapour in (False, True))
    loss = outlet_loss(case, designs, np.select([sat.quality < 0, sat.quality > 1], [liquid, vapour], wet))
    collapses = pressure - loss < fluid.min_pressure
    # What is left after a collapse still grows with the pressure, and so leads the solver back.
    left = np.where(collapses, fluid.min_pressure * pressure / (loss + fluid.min_pressure), pressure - loss)
    return ends | {
        "pressure": left,
        "outlet_loss": loss + np.zeros_like(pressure),
        "status": np.where(collapses & (ends["status"] == 0), Status.PRESSURE_COLLAPSE, ends["status"]),
    }


def failure(record: Record, converged: Mask) -> tuple[Array, Array]:
    """The status, and the position of the failure or NaN."""
    status, position = record["status"], record["z"]
    for name, code in (("cross_position", Status.TEMPERATURE_CROSS), ("freezing_position", Status.STREAM_FREEZES)):
        found = np.isfinite(record[name])
        status, position = np.where(found, code, status), np.where(found, record[name], position)
    # A march that fails whatever is assumed has a better cause to give than that the iteration failed too.
    status = np.where(converged, status, np.where(record["status"] == 0, Status.NOT_CONVERGED, record["status"]))
    is_placed = converged & (status != 0) & (status != Status.NOT_CONVERGED)
    return status.astype(np.int8), np.where(is_placed, position, np.nan)


def totals_of(heating: Heating, designs: Designs, trial_duties: Array, record: Record) -> Record:
    fluid, pressure, enthalpy = heating.fluid, record["pressure"], record["enthalpy"]
    inlet, outlet = fluid.two_phase(designs.inlet_pressure, designs.inlet_enthalpy), fluid.two_phase(pressure, enthalpy)
    outlet_temperature = temperature_at(fluid, pressure, enthalpy)
    pressure_drop = designs.inlet_pressure - pressure
    other_drops = record["friction_drop"] + record["gravity_drop"] + record["bend_drop"] + record.get("outlet_loss", 0)
    is_two_phase = record["two_phase_length"] > 0
    totals = {
        "duty": designs.duty(enthalpy),
        "mass_flow": designs.circuits * designs.mass_flow,
        "mass_flux": designs.passage.mass_flux,
        "inlet_pressure": designs.inlet_pressure,
        "inlet_quality": inlet.quality,
        "inlet_enthalpy": designs.inlet_enthalpy,
        "pressure_drop": pressure_drop,
        "friction_pressure_drop": record["friction_drop"],
        "acceleration_pressure_drop": pressure_drop - other_drops,
        "gravity_pressure_drop": record["gravity_drop"],
        "saturation_temperature_drop": inlet.dew_temperature - outlet.dew_temperature,
        "outlet_quality": outlet.quality,
        "outlet_pressure": pressure,
        "outlet_temperature": outlet_temperature,
        "outlet_saturation_temperature": outlet.dew_temperature,
        "outlet_superheat": np.maximum(outlet_temperature - outlet.dew_temperature, 0),
        "mean_htc": (record["flux"] + TRACE_OF_FLUX * designs.length) / record["wall_superheat"],
        "max_wall_temperature": record["max_wall_temperature"],
        "dryout_position": np.where(np.isinf(record["dryout_position"]), np.nan, record["dryout_position"]),
        "wall_peak_position": record["wall_peak_position"],
        **{
            name: designs.circuits * designs.area * record[name]
            for name in ("charge", "lowest_charge", "highest_charge")
        },
        "total_entropy_generation": designs.circuits * record["entropy"],
        "in_range_fraction": np.where(
            is_two_phase,
            _covered(record["two_phase_uncovered"], record["two_phase_length"]),
            _covered(record["uncovered"], designs.length),
        ),
        "all_in_range": record["uncovered"] == 0,
        "heat_transfer_coverage": _covered(record["heat transfer uncovered"], record["insert_length"]),
        "friction_coverage": _covered(record["friction uncovered"], record["insert_length"]),
        "min_heat_flux": record["min_heat_flux"],
    }
    for role in ROLES:
        whole = record["insert_length" if role in OWN_ROLES else "two_phase_length"]
        whole = designs.length if role in SINGLE_PHASE_ROLES else whole
        totals[outside_share(role)] = np.where(whole > 0, np.round(record[f"{role} uncovered"] / whole, 12), 0.0)
    if designs.bend_radius is not None:
        totals["bend_pressure_drop"] = record["bend_drop"]
    if "outlet_loss" in record:
        totals["outlet_loss"] = record["outlet_loss"]
    if heating.temperature_key:
        entropy = designs.circuits * (record["entropy"] + designs.perimeter * record["outer_entropy"])
        totals["min_outer_wall_temperature"] = record["min_outer_wall_temperature"]
        # The trace of duty keeps an unheated tube's finite.
        totals["entropy_per_duty"] = entropy / (totals["duty"] + 1e-9)
    if heating.case.compressor:
        totals |= compressor_totals(heating.case, fluid, designs, totals, enthalpy)
    return totals | heating.report(designs, trial_duties, record)


def _covered(uncovered: Array, length: Array) -> Array:
    """A model that is used nowhere covers nothing."""
    return np.where(length > 0, np.maximum(np.round(1 - uncovered / length, 12), 0), 0.0)
