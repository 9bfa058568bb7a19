"""The pressure that is lost in the header and the suction line, between the tubes and the stated outlet."""

import numpy as np

from evapsim.arrays import Array, Record
from evapsim.case.schema import Case
from evapsim.properties import Fluid
from evapsim.solver.designs import Designs
from evapsim.solver.status import Status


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
