"""What the plain tubes of one design would give if they were strung into other circuits."""

from dataclasses import replace

import numpy as np

from evapsim.arrays import Array, Record, pick
from evapsim.case.keys import with_columns
from evapsim.catalogue import GAINS
from evapsim.everyday_units import SHARE
from evapsim.judging.evidence import Evidence
from evapsim.judging.ranking import deciding_gain
from evapsim.solver.heating import Circuitings
from evapsim.studies.common.batch import Family
from evapsim.studies.common.footing import all_gains, footing_to_find, on_footing_of, restated

# No one would rebuild an evaporator for less: as a share, or in kelvin of suction.
_LEAST_SHARE, _LEAST_KELVINS = 1e-3, 0.02
# With the same flow in fewer and longer circuits, the pressure drop grows as this power of the mass flux, or more.
_DROP_POWER = 2.6


def best_plain(design: Evidence, family: Family) -> Record:
    """Of the best count, which may be the case's own, by the gain that decides. Empty where there is no choice."""
    plain, choices = design.tubes["plain"].totals, design.as_stated[0].circuitings()
    if choices is None or plain["status"].any():
        return {}
    counts, totals = np.array([choices.own]), plain
    for tried, found in _solved(family, choices, plain):
        counts = np.append(counts, tried)
        totals = {name: np.append(values, found[name]) for name, values in totals.items()}
    every = all_gains(family, totals, plain, totals if footing_to_find(family, None) else None, None)
    gain = deciding_gain(family.case.conditions(), "tape", every)
    if GAINS[gain].neutral:
        # With both the suction and the duty given, no tube can gain anything.
        return {}
    is_share, leads = GAINS[gain].unit == SHARE, np.nan_to_num(every[gain], nan=-np.inf)
    best = int(leads.argmax()) if leads.max() > (_LEAST_SHARE if is_share else _LEAST_KELVINS) else 0
    own_gain = np.nan_to_num(every[gain][[best]])
    answers = {
        "best_plain_circuits": counts[[best]],
        "best_plain_gain": own_gain,
        "best_plain_pressure_drop": totals["pressure_drop"][[best]],
        "best_plain_measure": np.array([gain]),
    }
    if gain in design.variables:
        ahead = design.variables[gain] - own_gain
        answers["gain_over_best_plain"] = ahead / (1 + own_gain) if is_share else ahead
    return answers


def _solved(family: Family, choices: Circuitings, plain: Record) -> list[tuple[Array, Record]]:
    """The counts that have a chance with their totals, batch by batch."""
    counts, start = np.array(choices.others), _like_the_plain_tube(plain, np.array(choices.flux_ratios))
    heating, _ = family.build("plain")
    # A circuit whose pressure drop costs half of the temperature difference is far past the best, and slow to solve.
    halfway = (heating.temperature + plain["outlet_saturation_temperature"]) / 2
    too_high = np.fmax(family.selection.fluid.saturation_pressure(halfway, 1.0), plain["inlet_pressure"])
    hopeful = np.flatnonzero(start["inlet_pressure"] < too_high)
    is_shaping = choices.key in heating.shaping_keys
    solved = []
    for batch in [hopeful[[place]] for place in range(len(hopeful))] if is_shaping else [hopeful]:
        if batch.size:
            members = _members(family, plain, pick(start, batch))
            if is_shaping:
                members = replace(members, case=with_columns(members.case, {choices.key: counts[batch].item()}))
            else:
                members = members.with_columns({choices.key: counts[batch].astype(float)})
            solved.append((counts[batch], members.solve("plain").totals))
    return solved


def _like_the_plain_tube(plain: Record, flux_ratios: Array) -> Record:
    """First guesses: its totals, with the same flow in other circuits."""
    start = pick(plain, np.zeros(len(flux_ratios), np.intp))
    # The square of the pressure falls evenly in a gas.
    fall = (plain["inlet_pressure"] ** 2 - plain["outlet_pressure"] ** 2) * flux_ratios**_DROP_POWER
    start["inlet_pressure"] = np.sqrt(
        np.maximum(plain["outlet_pressure"] ** 2 + fall, plain["outlet_pressure"] ** 2 / 4)
    )
    start["mass_flux"] = plain["mass_flux"] * flux_ratios
    return start


def _members(family: Family, plain: Record, start: Record) -> Family:
    """A design for each of `start`, on the footing of the comparison."""
    each = np.zeros(len(start["duty"]), np.intp)
    members, plain = replace(family.take(each), start=start), pick(plain, each)
    if "flow" in family.case.conditions():
        members = restated(members, ["inlet.mass_flux"], {"inlet.mass_flow": plain["mass_flow"]})
    return on_footing_of(plain, members, start, None) if footing_to_find(family, None) else members
