"""Map the design space: a grid over any keys of a case."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from evapsim.arrays import Array, Record
from evapsim.case.keys import quantity_of, variable_name
from evapsim.case.reading import CaseSource
from evapsim.errors import InputError
from evapsim.everyday_units import ZERO_CELSIUS
from evapsim.files import with_home
from evapsim.solver.compressor import cop_warnings
from evapsim.solver.inlet import inlet_warnings, stated_inlet
from evapsim.solver.status import CAUSES, Status, blank_value
from evapsim.studies.against_plain import STARVED, UNEQUAL_OUTLETS, Evaluated, fixes_inlet_pressure, has_band
from evapsim.studies.caveats import CREDIBLE, is_absurd
from evapsim.studies.checkpoint import Checkpoint
from evapsim.studies.cluster import WorkersLostError
from evapsim.studies.executors import available_cores, run_jobs
from evapsim.studies.factors import CRITERIA, FACTOR_LABELS
from evapsim.studies.grid import Grid
from evapsim.studies.idle_keys import idle_warnings
from evapsim.studies.input_doubts import sweep_warnings
from evapsim.studies.microfin_check import is_beyond_published
from evapsim.studies.model_jumps import STEP_CAUSE, jumps
from evapsim.studies.provenance import case_notes, describe_models, models_in_use, stamp, with_models_named
from evapsim.studies.simulate import dataset
from evapsim.studies.variables import ROWS, key_variable, variable
from evapsim.studies.verdict import leading_measure

if TYPE_CHECKING:
    import xarray as xr

HOW_TO_RESUME = "The finished designs are kept: run the same command to resume."

# A variable above this size is mapped onto a file, so that memory does not grow with the sweep.
_LARGEST_IN_MEMORY = 16_000_000
_TELLING = ("duty", "pressure_drop", "mean_htc", "charge", "cop")


def sweep(
    case: CaseSource,
    axes: Mapping[str, Any] | None = None,
    *,
    profiles: bool = False,
    band: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    chunk_size: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> "xr.Dataset":
    """Run every combination of the values in `axes`, or in the case's [sweep] table.

    `band` adds a poor and a good tape to every design, which takes up to three times as long.
    The work goes to `workers` processes (all cores by default) or to the Dask `scheduler` at that address.
    Finished chunks are kept in the folder `checkpoint` until the sweep ends, and a rerun of the same code resumes.
    `progress` is called with the designs done and the total. A design that fails keeps its `status`.
    """
    grid = Grid(case, axes, profiles, chunk_size, band)
    store = Checkpoint(with_home(checkpoint), grid.fingerprint()) if checkpoint else None
    result = run_grid(grid, workers, scheduler, store, progress)
    if store:
        store.remove()
    return result


def run_grid(
    grid: Grid,
    workers: int | None,
    scheduler: str | None,
    store: Checkpoint | None,
    progress: Callable[[int, int], None] | None,
) -> "xr.Dataset":
    if workers is not None and workers < 1:
        raise InputError("workers: must be at least 1.")
    variables: Record = {}
    reasons: dict[int, dict[int, str]] = {}
    done = 0
    for number, evaluated in _evaluate_chunks(grid, workers, scheduler, store):
        chunk = grid.chunks[number]
        for name, values in evaluated.variables.items():
            if name in ROWS and not grid.profiles:
                continue
            if name not in variables:
                variables[name] = _allocate(name, grid.shape + values.shape[1:], values.dtype)
            variables[name][grid.places(chunk)] = values
        reasons[number] = evaluated.reasons
        done += chunk.stop - chunk.start
        if progress:
            progress(done, grid.size)
    # The first chunk's message wins, in whatever order the chunks ended.
    messages = {status: text for number in sorted(reasons, reverse=True) for status, text in reasons[number].items()}
    if "duty" not in variables:
        raise InputError(f"sweep: none of the designs can be run. {next(iter(messages.values()))}")
    return _label(grid, variables, messages)


def _evaluate_chunks(
    grid: Grid, workers: int | None, scheduler: str | None, store: Checkpoint | None
) -> Iterator[tuple[int, Evaluated]]:
    to_do = []
    for number in range(len(grid.chunks)):
        if store and (stored := store.load(number)):
            yield number, stored
        else:
            to_do.append(number)
    if workers is None:
        # Starting processes costs as much as a few small chunks.
        workers = available_cores() if len(to_do) > 3 or (len(to_do) > 1 and grid.size > 1000) else 1
    jobs = ((number, grid.job(grid.chunks[number])) for number in to_do)
    try:
        for number, evaluated in run_jobs(jobs, min(workers, len(to_do)), scheduler if to_do else None):
            if store:
                store.save(number, evaluated)
            yield number, evaluated
    except WorkersLostError as error:
        if store:
            raise WorkersLostError(f"{error} {HOW_TO_RESUME}") from error
        raise


def _allocate(name: str, shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    size = int(np.prod(shape)) * dtype.itemsize
    if size <= _LARGEST_IN_MEMORY:
        return np.full(shape, blank_value(name, dtype), dtype)
    # A mapped file that cannot grow would kill the process, so the room is checked first.
    if shutil.disk_usage(tempfile.gettempdir()).free < 2 * size:
        raise InputError(f"sweep: {tempfile.gettempdir()} is too full to hold it. Free some room, or set TMPDIR.")
    with tempfile.TemporaryFile() as file:
        mapped = np.asarray(np.memmap(file, dtype, "w+", shape=shape))
    mapped[...] = blank_value(name, dtype)
    return mapped


def _label(grid: Grid, variables: Record, messages: dict[int, str]) -> "xr.Dataset":
    first = grid.variants[0]
    dims = tuple(variable_name(key) for key in grid.axes)
    coords = {
        dim: key_variable(key, (dim,), values) for dim, (key, values) in zip(dims, grid.axes.items(), strict=True)
    }
    along = "z_fraction" if grid.profiles and grid.varies_length() else "z"
    if grid.profiles:
        end = 1.0 if along == "z_fraction" else first.designs().length
        coords[along] = variable(along, (along,), np.linspace(0, end, first.case.solver.cells + 1))

    status = variables["status"]
    reasons = {
        Status(code).name.lower(): messages.get(code) or "{}. {}".format(*CAUSES[Status(code)])
        for code in np.unique(status[status != 0]).tolist()
    }
    attrs = stamp(
        "sweep",
        verdict=_verdict(grid, variables),
        inlet_state=stated_inlet(first.case, first.selection.fluid, " (first design)"),
        case=with_models_named(grid.case, [each.selection for each in grid.variants]),
        axes=list(grid.axes),
        models=describe_models(role for each in grid.variants for role in models_in_use(each.case, each.selection)),
        warnings=[
            *inlet_warnings(first.case, first.selection.fluid),
            *sweep_warnings(grid.families()),
            *idle_warnings(grid.families(), grid.axes),
            *_warnings(grid, variables, reasons),
        ],
        notes=grid.notes
        + list(dict.fromkeys(note for each in grid.variants for note in case_notes(each.case, each.selection))),
        failure_reasons=reasons,
        property_sources=first.selection.fluid.sources,
    )
    return dataset(variables, dims, first.tubes, attrs, coords, along)


def _verdict(grid: Grid, variables: Record) -> str:
    covered, ran = variables["overall_in_range"], np.count_nonzero((variables["status"] == 0).all(axis=-1))
    verdict = (
        f"Of {grid.size:,} designs, {ran:,} ran and {np.count_nonzero(covered):,} stayed within the models' ranges"
    )
    ending = _microfin_verdict(grid, variables) if grid.case.microfin and covered.any() else ""
    if starved := np.count_nonzero(covered & variables.get("plain_tube_starved", False)):
        ending += f" Left out of the count: {starved:,} where the plain tube's flow is too slow to wet its top."
    if not grid.case.tape or not covered.any():
        return f"{verdict}.{ending}"
    name, neutral, label = leading_measure(grid.case, variables)
    scores = np.concatenate([variables[name][..., None], variables.get(f"{name}_band", variables[name][..., None])], -1)
    pays = ((scores > neutral) & ~np.asarray(variables.get("plain_tube_starved", False))[..., None])[covered]
    verdict += f"; by {label} the tape pays in {np.count_nonzero(pays[:, 0]):,} of those."
    if f"{name}_band" in variables:
        verdict += (
            f" Over the whole band it pays in {np.count_nonzero(pays.all(axis=1)):,}, and in "
            f"{np.count_nonzero(pays.any(axis=1) & ~pays.all(axis=1)):,} the evidence cannot decide."
        )
    return verdict + ending


def _microfin_verdict(grid: Grid, variables: Record) -> str:
    name, neutral, label = leading_measure(grid.case, variables, "microfin_")
    wins = variables[f"microfin_{name}"] > np.maximum(variables.get(name, neutral), neutral)
    wins &= ~np.asarray(variables.get("plain_tube_starved", False))
    return f" By {label} the microfin tube wins in {np.count_nonzero(wins & variables['overall_in_range']):,}."


def _warnings(grid: Grid, variables: Record, reasons: dict[str, str]) -> Iterator[str]:
    status = variables["status"]
    for name, reason in reasons.items():
        count = np.count_nonzero((status == Status[name.upper()]).any(axis=-1))
        yield f"{count:,} of the designs failed ({name.replace('_', ' ')}): {reason}"
    outside = ~variables["overall_in_range"] & (status == 0).all(axis=-1)
    if outside.any():
        yield f"In {np.count_nonzero(outside):,} of the designs a model is outside its fitted range: an extrapolation."
    for axis, key in enumerate(grid.axes):
        if grid.shape[axis] > 1 and not any(
            np.ptp(variables[name], axis).any() for name in _TELLING if name in variables
        ):
            yield f"{key} changes nothing in this case: no model or heating in use depends on it."
    if len(grid.variants[0].tubes) > 1 and fixes_inlet_pressure(grid.variants[0]):
        yield UNEQUAL_OUTLETS
    if count := np.count_nonzero(variables.get("plain_tube_starved", 0)):
        yield f"{count:,} of the designs are no fair test, and do not count as paying: {STARVED}."
    yield from cop_warnings(variables)
    if grid.band and not any(map(has_band, grid.variants)):
        yield "There is no band: it belongs to a tape under the swirl model."
    if "condensate_flow" in variables:
        frosts = (variables["condensate_flow"] > 0) & (variables["min_outer_wall_temperature"] < ZERO_CELSIUS)
        if count := np.count_nonzero(frosts.any(axis=-1)):
            yield f"In {count:,} of the designs a wet coil falls below 0 °C. Frost is not modelled."
    if count := np.count_nonzero(is_beyond_published(variables.get("microfin_overall_pf1", np.ones(0)))):
        yield f"In {count:,} of the designs the microfin tube's overall PF1 is below 1 or above 4."
    if not grid.case.tape:
        return
    absurd = np.logical_or.reduce([is_absurd(name, variables[f"overall_{name}"]) for name in CREDIBLE])
    if absurd.any():
        yield f"In {np.count_nonzero(absurd):,} of the designs PF1 or PF2 is absurd, or PF2 below 1: no prediction."
    for axis, (key, positions) in enumerate(grid.axes.items()):
        if getattr(quantity_of(key), "whole", True):
            continue
        stepping = jumps(variables["overall_pf1"], positions, axis)
        for name in CRITERIA:
            on_step = stepping & np.diff(variables[f"overall_{name}"] > 1, axis=axis)
            if on_step.any():
                first = np.nonzero(on_step)[axis].min()
                between = f"{key} = {positions[first]:.4g} and {positions[first + 1]:.4g}"
                yield f"The contour {FACTOR_LABELS[name]} = 1 between {between} lies on {STEP_CAUSE}."
