"""The best design within bounds and limits, and the Pareto front of heat transfer against pressure drop."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from evapsim.arrays import Array, Record
from evapsim.case.fields import Quantity
from evapsim.case.keys import variable_name
from evapsim.case.reading import CaseSource, read_case
from evapsim.case.schema import Case
from evapsim.case.units import KELVIN_DIFFERENCE, PASCAL_DIFFERENCE
from evapsim.catalogue import TOTALS, attributes, entry, key_entry, key_variable
from evapsim.checks import Severity
from evapsim.comparison import Comparison
from evapsim.errors import InfeasibleError, InputError, suggest
from evapsim.everyday_units import for_any_reader, in_words, listed
from evapsim.gains import CRITERIA, FACTORS, SAME_SUCTION, gain_of
from evapsim.inserts import INSERTS
from evapsim.judging.gain_words import called
from evapsim.judging.jumps import STEP_CAUSE, jumps
from evapsim.judging.statements import Statement, gravest_first
from evapsim.solver.status import Status
from evapsim.studies.common.batch import DesignBatch, load_case
from evapsim.studies.common.search import Search, non_dominated, read_bounds, within_ranges
from evapsim.studies.run import result_of, run_of
from evapsim.studies.size import at_length, read_target

# With the sign that makes smaller better.
OBJECTIVES = {
    "gain": -1,
    "pf1": -1,
    "pf2": 1,
    "pf3": -1,
    "pf3_cube_root": -1,
    "ns": 1,
    "length": 1,
    "charge": 1,
    "duty": -1,
    "cop": -1,
    "heating_cop": -1,
    "condenser_duty": -1,
}
_LIMITS = {
    "pressure_drop": Quantity(PASCAL_DIFFERENCE, 1e-6),
    "saturation_temperature_drop": Quantity(KELVIN_DIFFERENCE, 1e-9),
}

# A batch of this size costs little more than a single design, so a wide population with few generations is quickest.
_POPULATION = 256
_GENERATIONS = 30
# After the generations come the Pareto front and the run of the best design.
_ROUNDS = _GENERATIONS + 2
# The search reaches this far past each bound and is held on it, so that it can land there exactly.
_OVERREACH = 0.05
_UNUSABLE = 1e3
# In the objective's logarithm: a gain too small to search on for, and the most that it bends between close designs.
_SETTLED, _SMOOTH = 2e-5, 1e-3
_FRONT_POINTS = 60

Cost = Callable[[Record], Array]


def optimize(
    case: CaseSource,
    bounds: Mapping[str, Any] | None = None,
    *,
    objective: str = CRITERIA[0],
    max_pressure_drop: float | str | None = None,
    max_saturation_temperature_drop: float | str | None = None,
    outlet_quality: float | str | None = None,
    superheat: float | str | None = None,
    duty: float | str | None = None,
    extrapolate: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> xr.Dataset:
    """Search `bounds`, such as {"tape.twist_ratio": (3, 14)}, for the best `objective`.

    The objective is gain (in the case's own measure), a factor (pf1, pf2, pf3, pf3_cube_root, ns), duty, cop,
    condenser_duty, heating_cop, charge or length.
    With one of `outlet_quality`, `superheat` and `duty`, each design is first sized to that target.
    The result is the run of the best design, with `optimum_…` values and a `pareto` dimension.
    `progress` is called with the rounds done and the most there can be; a search that settles skips the rest.
    """
    objective = objective.lower()
    if objective not in OBJECTIVES:
        raise InputError(f"objective: unknown objective {objective!r}. {suggest(objective, OBJECTIVES)}")
    limits = _read_limits(pressure_drop=max_pressure_drop, saturation_temperature_drop=max_saturation_temperature_drop)
    if not bounds and not read_case(case).tape:
        raise InputError(
            "bounds: there is no tape whose twist could be varied. Name a key, such as tube.inner_diameter."
        )
    spans = read_bounds(bounds or {"tape.twist_ratio": (2.5, 15)})
    base = read_case(case, {"sweep": None} | {key: low.value for key, (low, _) in spans.items()})
    batch = _judged_first(base, spans)
    if objective in ("gain", *FACTORS) and len(batch.tubes) == 1:
        tables = " or ".join(f"[{kind.name}]" for kind in INSERTS if kind.name != "plain")
        raise InputError(f"objective: {objective} compares a tube with the plain one. Add {tables}.")
    if objective in ("cop", "heating_cop", "condenser_duty") and not base.compressor:
        raise InputError(f"objective: {objective} needs a [compressor] table, with its condensing_temperature.")
    targets = {"outlet_quality": outlet_quality, "superheat": superheat, "duty": duty}
    is_sized = objective == "length" or any(value is not None for value in targets.values())
    if is_sized and (objective not in ("length", "charge") or "tube.length" in spans):
        raise InputError(
            "target: it sets the length, so it goes with the objective length or charge, and no bounds on tube.length."
        )
    comparison = Comparison.of(base, band=False, outcome=False)
    search = Search(
        batch,
        comparison if objective == "gain" else comparison.as_stated(),
        spans if extrapolate else within_ranges(spans, batch.physics),
        read_target(base, **targets) if is_sized else None,
        "none" if extrapolate else "all",
    )
    gains = {"gain": comparison.measure.name} | {factor: f"overall_{factor}" for factor in FACTORS}
    measure = gain_of(batch.tubes[0], gains[objective]) if objective in gains else objective

    def size_of(totals: Record) -> Array:
        """The objective as a positive number, whose relative changes the search can judge."""
        if objective != "gain" or comparison.measure.is_factor:
            return totals[measure]
        return np.exp(totals[measure] / comparison.measure.size_of(1.0, np.ones(1)))

    def cost(totals: Record) -> Array:
        if measure not in totals:
            return np.full(len(totals["stray"]), _UNUSABLE + 100)
        excess = sum(np.maximum(totals[name] / limit - 1, 0) for name, limit in limits.items())
        stray = totals["stray"] + np.tanh(np.nan_to_num(excess))
        with np.errstate(all="ignore"):
            return np.where(
                (stray > 0) | np.isnan(totals[measure]),
                _UNUSABLE + stray,
                OBJECTIVES[objective] * np.log(size_of(totals) + 1e-30),
            )

    def report(rounds: int) -> None:
        if progress:
            progress(rounds, _ROUNDS)

    is_smooth = _evolve(search, cost, report)
    remarks = []
    if search.ranges == "all" and not (cost(search.tried) < _UNUSABLE).any():
        search = replace(search, ranges="own", tried={})
        is_smooth = _evolve(search, cost, report)
        remarks.append(
            "No design within the bounds and limits has every model in range, so only the ranges of the tube's own "
            "heat-transfer and friction models were kept to."
        )
    if not (cost(search.tried) < _UNUSABLE).any():
        raise InfeasibleError(_why_none(search, limits))
    usable = size_of(search.tried)[search.tried["stray"] == 0]
    if np.ptp(usable) <= (1e-4 if base.is_rated else 1e-9) * usable.max() and search.has_varied():
        raise InputError(f"objective: the {objective} does not depend on {' or '.join(spans)} here. Choose another.")
    gain = "mean_htc" if base.heating.gives_flux or is_sized else "duty"
    if "duty" in base.conditions() or base.conditions().keys().isdisjoint(("pressure", "compressor")):
        gain = "mean_htc" if is_sized else "outlet_saturation_temperature"
    report(_GENERATIONS)
    front = _pareto_front(search, gain)
    report(_GENERATIONS + 1)
    best = int(cost(search.tried).argmin())
    point, value = search.tried["point"][best], search.tried[measure][best]
    optimum = {key: float(column) for key, column in search.columns(point).items()}
    remarks += [*_on_bounds(search, point), *_on_limits(search.tried, best, limits)]
    if not is_smooth:
        remarks += _on_edges(search, point, size_of)

    design = read_case(base, optimum)
    design = load_case(at_length(design, search.tried["length"][best]) if is_sized else design)
    run = run_of(design)
    own = [Statement("optimum_at_an_edge", Severity.CAUTION, text, subject=str(n)) for n, text in enumerate(remarks)]
    own += _of_the_objective(objective, comparison) if len(batch.tubes) > 1 else ()
    options: dict[str, Any] = {"bounds": {key: [low.value, high.value] for key, (low, high) in spans.items()}}
    options |= {"objective": objective, "extrapolate": extrapolate}
    options |= {f"max_{name}": limit for name, limit in limits.items()}
    if search.target:
        options[search.target.key] = float(search.target.value)
    has_no_tape = base.tape and not (design.tape and run.variables["has_tape"][0].sum() > 1)
    asked = _answer(None if has_no_tape else batch.tubes[0], measure, value, optimum)
    run = run._replace(statements=gravest_first([*own, *run.statements]))
    result = result_of(run, "optimization", design, asked, options=options)

    for key, column in search.columns(search.tried["point"][front].T).items():
        result[f"optimum_{variable_name(key)}"] = key_variable(key, (), np.array(optimum[key]))
        result[f"pareto_{variable_name(key)}"] = key_variable(key, ("pareto",), column)
    for name in (gain, "pressure_drop"):
        result[f"pareto_{name}"] = ("pareto",), search.tried[name][front], attributes(name)
    result["objective"] = (), value, attributes(measure)
    report(_ROUNDS)
    return result


def _of_the_objective(objective: str, comparison: Comparison) -> Iterator[Statement]:
    if objective == CRITERIA[0] and not comparison.measure.is_factor:
        text = (
            f"The search was for the best cube-root PF3, but this case is judged by {comparison.measure.words}, whose "
            "best design may be another. To find that one, use --objective gain."
        )
        yield Statement("objective_is_not_the_measure", Severity.SERIOUS, text)
    elif objective != "gain" and comparison.restated == SAME_SUCTION:
        text = (
            "The case fixes the inlet pressure, so in the search a tube with more friction boils colder, and that is "
            "counted as duty. Use --objective gain, or give the suction pressure in [outlet] instead."
        )
        yield Statement("unequal_outlets", Severity.SERIOUS, text)


def _judged_first(case: Case, bounds: Mapping[str, Any]) -> DesignBatch:
    """The first tube is judged. It is the first that the bounds shape, if they shape any."""
    rivals = [tube for tube in DesignBatch.of(case).tubes if tube != "plain"]
    shaped = [tube for tube in rivals if any(key.startswith(f"{tube}.") for key in bounds)]
    before = rivals[: rivals.index(shaped[0])] if shaped else []
    return DesignBatch.of(read_case(case, dict.fromkeys(before)))


@for_any_reader()
def _answer(tube: str | None, measure: str, value: float, optimum: dict[str, float]) -> str:
    """`tube` is None where the best tape has next to no length."""
    place = listed([f"{key} = {in_words(number, key_entry(key).unit)}" for key, number in optimum.items()])
    if tube is None:
        return f"The best design has no tape to speak of: {place}."
    best = entry(measure)
    assert best
    whose = "The" if tube in ("tape", "plain") else f"{called(tube).capitalize()}'s"
    if best.neutral == 0:
        # The verdict goes on to give the gain.
        return f"{called(tube).capitalize()} does best at {place}."
    return f"{whose} best {best.label} is {in_words(value, best.shown_as or best.unit)}, at {place}."


def _read_limits(**given: float | str | None) -> dict[str, float]:
    return {name: _LIMITS[name].read_for(f"max_{name}", value) for name, value in given.items() if value is not None}


def _evolve(search: Search, cost: Cost, report: Callable[[int], None]) -> bool:
    """Whether the first batch already held the optimum, away from any step or edge."""
    from scipy.optimize import differential_evolution
    from scipy.stats import qmc

    dimensions = len(search.bounds)
    start = qmc.Sobol(dimensions, rng=0).random(_POPULATION) * (1 + 2 * _OVERREACH) - _OVERREACH
    first_costs = cost(search.try_out(np.clip(start.T, 0, 1)))
    if _is_smooth_optimum(search, cost, np.clip(start[first_costs.argmin()], 0, 1)):
        return True
    bests: list[float] = []
    known = [first_costs]

    def costs_of(points: Array) -> Array:
        return known.pop() if known else cost(search.try_out(np.clip(points, 0, 1)))

    def has_settled(intermediate_result: Any) -> bool:
        bests.append(intermediate_result.fun)
        report(len(bests))
        return len(bests) > 2 + 2 * dimensions and bests[-3 - dimensions] - bests[-1] < _SETTLED

    differential_evolution(
        costs_of,
        [(-_OVERREACH, 1 + _OVERREACH)] * dimensions,
        init=start,
        mutation=(0.1, 0.7),
        recombination=0.9,
        maxiter=_GENERATIONS,
        tol=0,
        callback=has_settled,
        polish=False,
        updating="deferred",
        vectorized=True,
        rng=0,
    )
    return False


def _is_smooth_optimum(search: Search, cost: Cost, point: Array) -> bool:
    """Try a fine row of designs along each axis: all must be usable, without a step, and no better at the ends."""
    if len(point) > 1 and ((point > 0) & (point < 1)).any():
        # In several dimensions, one batch is too sparse to hit any optimum but a corner.
        return False
    offsets = np.linspace(-9e-3, 9e-3, 37)
    costs = cost(search.try_out(_around(point, offsets))).reshape(len(point), -1)
    # The iteration that rates a tube leaves its totals a little rough.
    roughness = 1e-4 if search.batch.case.is_rated or search.target else 1e-9
    is_lowest = costs[:, len(offsets) // 2] <= costs[:, [0, -1]].min(axis=1) + roughness
    return bool((costs < _UNUSABLE).all() and is_lowest.all() and np.abs(np.diff(costs, 2)).max() < _SMOOTH)


def _around(point: Array, offsets: Array) -> Array:
    """Points at these offsets along each axis in turn."""
    around = point[:, None, None] + np.eye(len(point))[:, :, None] * offsets
    return np.clip(around.reshape(len(point), -1), 0, 1)


def _pareto_front(search: Search, gain: str) -> Array:
    """Refine the front by trying designs around it, and thin it to evenly spaced pressure drops."""

    def thinned() -> Array:
        drop = search.tried["pressure_drop"]
        front = non_dominated(search.tried[gain], drop, search.tried["stray"] == 0)
        return front[
            np.unique(np.searchsorted(drop[front], np.linspace(drop[front[0]], drop[front[-1]], _FRONT_POINTS)))
        ]

    random = np.random.default_rng(0)
    for spread in (0.1, 0.03):
        if len(search.bounds) == 1 and len(thinned()) > _FRONT_POINTS / 2:
            break
        parents = search.tried["point"][random.choice(thinned(), 2 * _POPULATION)].T
        search.try_out(np.clip(random.normal(parents, spread), 0, 1))
    return thinned()


def _why_none(search: Search, limits: dict[str, float]) -> str:
    tried = search.tried
    usable = tried["stray"] == 0
    if usable.any():
        least = ", ".join(
            f"the least {name.replace('_', ' ')} is {in_words(tried[name][usable].min(), TOTALS[name].unit)}"
            for name in limits
        )
        return f"No design within the bounds meets the limit: {least}. Raise the limit, or widen the bounds."
    if (tried["status"] == 0).any():
        return (
            "No design within the bounds stays inside the models' ranges; `evapsim run` shows which quantity is out. "
            "Choose other models, or allow extrapolation (--extrapolate)."
        )
    cause = Status(int(np.bincount(tried["status"].astype(int)).argmax())).name.lower().replace("_", " ")
    return f"Every design within the bounds fails, most by: {cause}. Run one of them to see why."


def _on_bounds(search: Search, point: Array) -> Iterator[str]:
    for (key, ends), share in zip(search.bounds.items(), point, strict=True):
        if min(share, 1 - share) < 1e-3:
            bound, side = ends[round(share)], ("lower", "upper")[round(share)]
            whose = f", the edge of the range of {bound.model.title}" if bound.model else ""
            yield f"The optimum sits on the {side} bound of {key}{whose}: a better design may lie beyond it."


def _on_limits(tried: Record, best: int, limits: dict[str, float]) -> Iterator[str]:
    for name, limit in limits.items():
        if tried[name][best] > 0.995 * limit:
            yield f"The optimum sits on the limit of the {name.replace('_', ' ')}."


def _on_edges(search: Search, point: Array, size_of: Cost) -> Iterator[str]:
    """Look either side of the optimum for a step in a model, or the end of what can be trusted."""
    offsets = np.array([-3, -1, 1, 3]) * 3e-3
    totals = search.try_out(_around(point, offsets))
    if (totals["stray"] > 0).any():
        yield "The optimum sits at the edge of the designs that run within the models' ranges."
    if "duty" in totals and jumps(size_of(totals).reshape(len(point), -1), offsets, axis=1).any():
        yield f"The optimum sits on {STEP_CAUSE}."
