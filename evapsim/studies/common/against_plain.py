"""Solve every tube of many designs, and set each beside the plain one. Every study is built on this."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evapsim.arrays import Array, Index, Mask, Record, pick
from evapsim.catalogue import BAND, BANDED, gain_of
from evapsim.correlations.plain.flow_pattern import is_stratified, wet_flux_exponent
from evapsim.everyday_units import using_units
from evapsim.inserts import Insert
from evapsim.judging.evidence import Evidence
from evapsim.solver.designs import Lineup
from evapsim.solver.problem import FLOW, LENGTH
from evapsim.solver.rating import Wanted
from evapsim.solver.selection import Selection
from evapsim.solver.solve import Solution
from evapsim.solver.status import blank_value
from evapsim.studies.common.batch import Family
from evapsim.studies.common.factors import local_factors
from evapsim.studies.common.footing import all_gains, footing_to_find, on_footing_of

_STARVED = 1.2
_SIDE_QUESTIONS = ("other_mass_flow", "flow_sensitivity", "nearest_value")


class Evaluated(NamedTuple):
    variables: Record
    """Result variables, with the designs along the first axis and then their own dimensions."""
    reasons: dict[int, str]
    """By status, why designs were refused before the march."""
    aside: Record = {}  # noqa: RUF012
    """The answers to side questions as (design, tube), if they were asked. Each is NaN where it does not apply.

    `other_mass_flow` is the nearest other flow that meets the outlet state, and `flow_sensitivity` the share by which
    1 K of superheat moves the flow. `nearest_value` is that of the goal's key at which a tube that misses its goal
    comes nearest. If there is any, so are `nearest_<total>` for its totals there, `nearest_is_beyond` (it gives too
    much, and not too little), and `nearest_obstacle` (the status just beyond).
    """

    def evidence(self, family: Family, target: Wanted | None = None) -> Evidence:
        return Evidence(family, self.variables | self.aside, self.reasons, target)


class _Variant(NamedTuple):
    """A tube to solve for every design."""

    insert: Insert
    plain: Insert
    band: float = 0.0


def evaluate(
    family: Family,
    profiles: bool = False,
    *,
    band: bool = False,
    on_equal_footing: bool = False,
    target: Wanted | None = None,
    side_questions: bool = False,
) -> Evaluated:
    """`band` adds a poor and a good tape; `on_equal_footing` adds that comparison where it needs a solve of its own."""
    # The reasons are stored with a result.
    with using_units("si"):
        status, reasons = family.screen()
    found, aside = Record(), Record()
    if (valid := np.flatnonzero(status == 0)).size:
        runnable, variants = family.take(valid), _variants(family.selection, band and has_band(family))
        with np.errstate(all="ignore"):
            solved = _solve_together(runnable, variants, profiles, target, side_questions)
            fair = _on_equal_footing(runnable, solved, target) if on_equal_footing else {}
            found = _compare(runnable, solved, fair, target)
        if side_questions:
            aside = _by_tube(family.selection, {variant: each.aside for variant, each in solved.items()})
    unasked = {name: np.full((family.size, len(family.tubes)), np.nan) for name in _SIDE_QUESTIONS if side_questions}
    variables = {"status": np.repeat(status[:, None], len(family.tubes), axis=1)}
    return Evaluated(
        _entered(variables, valid, found, family.size), reasons, _entered(unasked, valid, aside, family.size)
    )


def evaluate_each(
    family: Family, selections: Sequence[Selection], profiles: bool = False, *, on_equal_footing: bool = False
) -> Evaluated:
    """A family under the tubes' models of each selection in turn, all in one march. It must have no faults with any.

    What a model reads from [models], such as the plain tube under swirl, is the family's.
    """
    variants = list(dict.fromkeys(each for selection in selections for each in _variants(selection, False)))
    with np.errstate(all="ignore"):
        solved = _solve_together(family, variants, profiles, None, False)
        fair = _on_equal_footing(family, solved, None) if on_equal_footing else {}
        parts = [_compare(replace(family, selection=selection), solved, fair, None) for selection in selections]
    return Evaluated(_joined(parts), {})


def has_band(family: Family) -> bool:
    """The band is that of swirl; a published model has only its own experiments."""
    tape = family.selection.tape
    return tape is not None and (tape.heat_transfer.multiplies_plain or tape.friction.multiplies_plain)


def _variants(selection: Selection, band: bool) -> list[_Variant]:
    tubes = [_Variant(insert, selection.plain) for insert in selection.inserts.values()]
    return [*tubes, *_band_ends(selection)] if band else tubes


def _band_ends(selection: Selection) -> list[_Variant]:
    return [_Variant(selection.tape, selection.plain, end) for end in BAND.values()] if selection.tape else []


def _lined_up(family: Family, variants: list[_Variant]) -> Family:
    """Every design as the first variant, then as the second, and so on."""
    members = family.take(np.tile(np.arange(family.size), len(variants)))
    if any(variant.band for variant in variants):
        members = members.with_columns({"models.band": np.repeat([variant.band for variant in variants], family.size)})
    return members.lined_up(Lineup.of([variant[:2] for variant in variants], family.size))


def _solve_together(
    family: Family, variants: list[_Variant], profiles: bool, target: Wanted | None, side_questions: bool
) -> dict[_Variant, Solution]:
    asks = np.repeat([side_questions and not variant.band for variant in variants], family.size)
    solution = _solve(_lined_up(family, variants), profiles, target, asks)
    return {variant: solution.take(_places(place, family)) for place, variant in enumerate(variants)}


def _places(variant: int, family: Family) -> Index:
    return np.arange(variant * family.size, (variant + 1) * family.size)


def _compare(
    family: Family, solved: dict[_Variant, Solution], fair: dict[_Variant, Record], target: Wanted | None
) -> Record:
    """`fair` holds the totals on an equal footing, where they differ."""
    selection = family.selection
    plain = solved[_Variant(selection.plain, selection.plain)]

    def against_plain(variant: _Variant) -> Record:
        found = all_gains(family, solved[variant].totals, plain.totals, fair.get(variant), target)
        if variant.insert.name == "tape" and solved[variant].profile:
            found |= local_factors(solved[variant].profile)
        return found

    variables = _by_tube(selection, {variant: _flat(each) for variant, each in solved.items()})
    in_range: Array = variables.pop("all_in_range") & variables.get("gas_in_range", True)
    variables["overall_in_range"] = np.all(in_range, axis=1)
    if len(family.tubes) > 1 and family.case.conditions().keys().isdisjoint(("flow", "duty")):
        variables["plain_tube_starved"] = _is_starved(family, plain.totals, variables["mass_flux"])
    for tube, insert in selection.inserts.items():
        if tube != "plain":
            found = against_plain(_Variant(insert, selection.plain))
            variables |= {gain_of(tube, name): values.T for name, values in found.items()}
        if tube == "tape" and (ends := [end for end in _band_ends(selection) if end in solved]):
            at_ends = [_flat(solved[end]) | against_plain(end) for end in ends]
            banded = (name for name in at_ends[0] if name in BANDED)
            variables |= {f"{name}_band": np.stack([each[name].T for each in at_ends], axis=1) for name in banded}
    return variables


def _by_tube(selection: Selection, records: dict[_Variant, Record]) -> Record:
    """With the designs on the first axis, and the tubes on the second."""
    tubes = [records[variant] for variant in _variants(selection, False)]
    return {name: np.stack([tube[name].T for tube in tubes], axis=1) for name in tubes[0]}


def _joined(parts: list[Record]) -> Record:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _entered(whole: Record, valid: Index, found: Record, size: int) -> Record:
    for name, values in found.items():
        blank = np.full((size, *values.shape[1:]), blank_value(name, values.dtype), values.dtype)
        whole.setdefault(name, blank)[valid] = values
    return whole


def _is_starved(family: Family, plain: Record, mass_fluxes: Array) -> Array:
    """Whether a rival takes much more flow than a stratified plain tube whose wet wall is denied its own flux."""
    designs, fluid = family.with_columns({FLOW: plain["mass_flux"]}).build("plain")[1], family.selection.fluid
    starves = {"wojtan": True, "wojtan_wetted": np.equal(wet_flux_exponent(fluid, designs.parameters), 0)}
    lags = mass_fluxes.max(axis=1) > _STARVED * plain["mass_flux"]
    is_slow = is_stratified(fluid, plain["outlet_pressure"], designs.passage, designs.parameters)
    return lags & is_slow & starves.get(family.selection.plain.heat_transfer.name, False)


def _solve(members: Family, profiles: bool, target: Wanted | None, asks: Mask | None = None) -> Solution:
    solution = members.solve(None, profiles, target, asks)
    if target:
        solution.totals["length"] = np.where(solution.totals["status"] == 0, solution.found[LENGTH], np.nan)
    return solution


def _flat(solution: Solution) -> Record:
    """Without the plain tube at the same local states, which only the local factors need."""
    profile = {name: values for name, values in solution.profile.items() if not name.startswith("plain_")}
    return solution.totals | solution.rows | profile


def _on_equal_footing(
    family: Family, solved: dict[_Variant, Solution], target: Wanted | None
) -> dict[_Variant, Record]:
    """The totals of each rival there."""
    rivals = [variant for variant in solved if variant.insert != variant.plain]
    if not rivals or not footing_to_find(family, target):
        return {}
    own = _joined([solved[rival].totals for rival in rivals])
    plain = _joined([solved[_Variant(rival.plain, rival.plain)].totals for rival in rivals])
    totals = {name: np.full(len(values), np.nan) for name, values in own.items()}
    if (ran := np.flatnonzero((own["status"] == 0) & (plain["status"] == 0))).size:
        members = on_footing_of(pick(plain, ran), _lined_up(family, rivals).take(ran), pick(own, ran), target)
        for name, values in _solve(members, False, target).totals.items():
            totals[name][ran] = values
    return {rival: pick(totals, _places(place, family)) for place, rival in enumerate(rivals)}
