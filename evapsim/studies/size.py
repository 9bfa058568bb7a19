"""The length that reaches an outlet quality, a superheat or a duty."""

import numpy as np
import xarray as xr

from evapsim.arrays import Array, number
from evapsim.case.outlet import DUTY
from evapsim.case.quantities import FRACTION, SUPERHEAT
from evapsim.case.reading import CaseSource, read_case
from evapsim.case.schema import Case
from evapsim.checks import Severity
from evapsim.errors import InfeasibleError, InputError
from evapsim.everyday_units import for_any_reader, for_this_reader, in_words
from evapsim.judging.failures import goal_in_words
from evapsim.judging.statements import tubes_in_words, worded
from evapsim.solver.compression import Vapour
from evapsim.solver.compressor import capacity
from evapsim.solver.problem import enthalpy_rise
from evapsim.solver.rating import Requirement, superheat_of, wanted_state
from evapsim.studies.common.batch import DesignBatch, load_case
from evapsim.studies.run import result_of, run_of

# Each with its total, and the kind of condition that it is.
_TARGETS = {
    "outlet_quality": (FRACTION, "outlet_quality", "outlet state"),
    "superheat": (SUPERHEAT, "outlet_superheat", "outlet state"),
    "duty": (DUTY, "duty", "duty"),
}


_NO_ROOM = {
    "outlet_superheat": "the heating is only {room:delta_K} above the dew temperature at the given pressure. Lower the "
    "target, or heat it from a higher temperature.",
    "duty": "even behind an endless tube this compressor takes away only {room:W}. Lower the target, or give a "
    "larger compressor.",
}


def size(
    case: CaseSource,
    *,
    outlet_quality: float | str | None = None,
    superheat: float | str | None = None,
    duty: float | str | None = None,
) -> xr.Dataset:
    """The `length` of each tube that meets the one target given. InfeasibleError says why, if none does."""
    case = load_case(case)
    target = read_target(case, outlet_quality=outlet_quality, superheat=superheat, duty=duty)
    batch, wanted = DesignBatch.of(case), goal_in_words(target.total, float(target.value))
    designs = batch.designs()
    if enthalpy_rise(target.total, target.value, batch.physics.fluid, designs, designs.inlet_pressure)[0] <= 1e-6:
        raise InputError(f"{target.key}: the refrigerant already meets or passes {wanted} at the inlet. Ask for more.")
    if target.value >= (room := headroom(batch, target)[0]):
        raise InfeasibleError(f"The tube cannot reach {wanted}: {worded(_NO_ROOM[target.total], {'room': room})}")
    run = run_of(case, target)
    lengths = dict(zip(batch.tubes, run.variables["length"], strict=True))
    if run.variables["status"].all():
        reasons = [for_this_reader(each.text) for each in run.statements if each.severity == Severity.INFEASIBLE]
        raise InfeasibleError(" ".join(reasons))
    lengths = {tube: length for tube, length in lengths.items() if np.isfinite(length)}
    cut, named = at_length(case, next(iter(lengths.values()))), "plain" if "plain" in lengths else next(iter(lengths))
    with for_any_reader():
        goal = goal_in_words(target.total, float(target.value))
        asked = f"To reach {goal} {tubes_in_words([named])} needs {in_words(lengths[named], 'm')}."
    return result_of(run, "size", cut, asked, _notes(case, cut), target={target.key: float(target.value)})


def read_target(case: Case, **given: float | str | None) -> Requirement:
    chosen = {name: value for name, value in given.items() if value is not None}
    if len(chosen) != 1:
        raise InputError("target: give exactly one of --outlet-quality, --superheat and --duty.")
    if case.heating.duty is not None:
        raise InputError("heating.duty: with the duty given, the length changes nothing. Heat the tube another way.")
    name, value = chosen.popitem()
    (quantity, total, kind), fixed = _TARGETS[name], case.conditions()
    if kind in fixed or fixed.keys().isdisjoint(("pressure", "compressor")):
        raise InputError(
            f"{name}: the case fixes {' and '.join(keys[0] for keys in fixed.values())}, which leaves this target "
            "nothing to set the length by. To size a tube, fix a pressure or a compressor, and one other condition "
            "such as the superheat, and give a third, such as the duty, as the target."
        )
    return Requirement(total, number(quantity.read_for(name, value)), name)


def headroom(batch: DesignBatch, target: Requirement) -> Array:
    """The most superheat that the heating can give, or the most duty that the compressor can take; else infinite.

    A long enough tube would pass that superheat by losing its pressure, but that is no design.
    """
    (heating, designs), fixed = batch.build("plain"), batch.case.conditions()
    if target.total == "duty" and "compressor" in fixed and (state := wanted_state(heating.case)):
        warmest = np.full(batch.size, heating.warmest_suction(superheat_of(state), target.value))
        vapour = Vapour.superheated(heating.fluid, heating.fluid.saturation_pressure(warmest, 1.0), superheat_of(state))
        return np.nan_to_num(capacity(heating.case, heating.fluid, designs, vapour), nan=np.inf)
    is_bounded = heating.temperature_key and np.isinf(heating.leaving).all()
    if target.total != "outlet_superheat" or not is_bounded or "pressure" not in fixed:
        return np.full(batch.size, np.inf)
    return heating.temperature - heating.fluid.saturated(designs.inlet_pressure, np.ones(1)).dew_temperature


def at_length(case: Case, length: float) -> Case:
    """The case with its tube cut to a length, and its tape with it."""
    cut = read_case(case, {"tube.length": length})
    circuit = DesignBatch.of(cut).designs().length
    if cut.tape and cut.tape.start >= circuit:
        return read_case(cut, {"tape": None})
    return read_case(cut, {"tape.end": None}) if cut.tape and (cut.tape.end or 0) > circuit else cut


def _notes(case: Case, cut: Case) -> list[str]:
    notes = []
    if case.tape and case.heating.gives_flux:
        notes.append("Under a given heat flux the energy balance all but fixes the length, so a tape can save little.")
    if cut.tape != case.tape:
        notes.append(
            f"The sized tube ends before the tape {'does, so the tape is cut short' if cut.tape else 'starts'}."
        )
    return notes
