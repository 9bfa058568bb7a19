"""Banks that cannot be built, and flows that cannot pass them."""

import numpy as np

from evapsim.arrays import Array
from evapsim.case.heating import BANK_FACE_VELOCITY, FinnedBank
from evapsim.correlations.bank.geometry import LARGEST_SOLID_FIN, Bank
from evapsim.correlations.fault_list import TOUCHING, FaultList
from evapsim.properties import Medium


def geometry_faults(bank: Bank) -> FaultList:
    """For each fault that some design has: which designs, and a message with the key and the fix."""
    faults = FaultList("heating.finned_bank")
    check = faults.check

    def at_least(key: str, problem: str, what: str, limit: Array) -> None:
        check(getattr(bank, key) * TOUCHING < limit, key, problem, f"Make it at least {what}", limit)

    def at_most(key: str, problem: str, what: str, limit: Array) -> None:
        check(getattr(bank, key) > limit * TOUCHING, key, problem, f"Make it at most {what}", limit)

    tips = bank.fin_diameter
    at_least("transverse_pitch", "the fins of neighbours in a row overlap", "the diameter over the fins", tips)
    if bank.rows > 1:
        clearing = np.sqrt(np.maximum(tips**2 - (bank.transverse_pitch / 2) ** 2, 0))
        problem = "the fins of one row overlap those of the next, on the diagonal"
        at_least("longitudinal_pitch", problem, "the pitch at which their tips touch", clearing)
    if bank.rows > 2:
        problem = "the fins of tubes two rows apart overlap"
        at_least("longitudinal_pitch", problem, "half the diameter over the fins", tips / 2)
    no_gap = bank.fin_pitch <= bank.fin_thickness * TOUCHING
    check(no_gap, "fin_thickness", "the fins leave no gap for the gas", "Make it less than fin_pitch", bank.fin_pitch)
    at_most("fin_pitch", "not one fin fits on the tube", "tube.length", bank.length)
    if bank.fin_type == "serrated":
        at_most("segment_height", "the segments are taller than the fin", "fin_height", bank.fin_height)
        problem = "a segment would wrap around the tube"
        at_most("segment_width", problem, "the tube's circumference", np.pi * bank.outer_diameter)
    else:
        tallest = (LARGEST_SOLID_FIN - 1) / 2
        problem = "the fin efficiency has no meaning for so tall a solid fin"
        at_most("fin_height", problem, f"{tallest:g} outer diameters of the tube", tallest * bank.outer_diameter)
    return faults


def flow_faults(section: FinnedBank, bank: Bank, gas: Medium) -> FaultList:
    faults = FaultList("heating.finned_bank")
    if section.gas_mass_flow is not None:
        velocity = section.gas_mass_flow / (gas.density(np.asarray(section.gas_temperature)) * bank.face_area)
        faults.check_implied("gas_mass_flow", "a face velocity", velocity, BANK_FACE_VELOCITY)
    return faults
