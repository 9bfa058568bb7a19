"""Map the design space: a grid over any keys of a case."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from evapsim.arrays import Array, Record
from evapsim.case.keys import variable_name
from evapsim.case.reading import CaseSource
from evapsim.catalogue import key_variable, rows, variable
from evapsim.checks import Severity
from evapsim.errors import InputError
from evapsim.everyday_units import for_any_reader, for_this_reader
from evapsim.files import with_home
from evapsim.judging.idle_keys import idle_statements
from evapsim.judging.judge import Judged, reliability_of
from evapsim.judging.many import across_axes, sweep_verdict
from evapsim.judging.statements import Statement, gravest_first, pooled
from evapsim.solver.inlet import stated_inlet
from evapsim.solver.status import blank_value
from evapsim.studies.common.provenance import case_notes, dataset, study_attributes, with_models_named
from evapsim.studies.execution.checkpoint import Checkpoint
from evapsim.studies.execution.executors import WorkersLostError, available_cores, run_jobs
from evapsim.studies.execution.grid import Grid

HOW_TO_RESUME = "The finished designs are kept: run the same command to resume."

# A variable above this size is mapped onto a file, so that memory does not grow with the sweep.
_LARGEST_IN_MEMORY = 16_000_000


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
) -> xr.Dataset:
    """Run every combination of the values in `axes`, or in the case's [sweep] table.

    `band` adds the ends of each band and the other circuits, and so gives each design the outcome of its run. It
    takes several times as long.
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
    scheduler: str | None = None,
    store: Checkpoint | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> xr.Dataset:
    if workers is not None and workers < 1:
        raise InputError("workers: must be at least 1.")
    variables: Record = {}
    statements: dict[int, list[Statement]] = {}
    done, fullest = 0, list[str]()
    for number, judged in _evaluate_chunks(grid, workers, scheduler, store):
        chunk = grid.chunks[number]
        for name, values in judged.variables.items():
            if (name in rows() and not grid.profiles) or (name.endswith("_band") and not grid.band):
                continue
            if name not in variables:
                variables[name] = _allocate(name, grid.shape + values.shape[1:], values.dtype)
            variables[name][grid.places(chunk)] = values
        statements[number], fullest = judged.statements, max(fullest, list(judged.variables), key=len)
        done += chunk.stop - chunk.start
        if progress:
            progress(done, grid.size)
    # Of equally bad designs the first speaks, in whatever order the chunks ended.
    found = pooled(each for number in sorted(statements) for each in statements[number])
    if "duty" not in variables:
        raise InputError(f"sweep: none of the designs can be run. {for_this_reader(found[0].text)}")
    # In one order, whichever chunk ended first.
    return _label(grid, {name: variables[name] for name in (*fullest, *sorted(variables)) if name in variables}, found)


def _evaluate_chunks(
    grid: Grid, workers: int | None, scheduler: str | None, store: Checkpoint | None
) -> Iterator[tuple[int, Judged]]:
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
        for number, judged in run_jobs(jobs, min(workers, len(to_do)), scheduler if to_do else None):
            if store:
                store.save(number, judged)
            yield number, judged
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


@for_any_reader()
def _label(grid: Grid, variables: Record, found: list[Statement]) -> xr.Dataset:
    first = grid.variants[0]
    dims = tuple(variable_name(key) for key in grid.axes)
    coords = {
        dim: key_variable(key, (dim,), values) for dim, (key, values) in zip(dims, grid.axes.items(), strict=True)
    }
    along = "z_fraction" if grid.profiles and grid.varies_length() else "z"
    if grid.profiles:
        end = 1.0 if along == "z_fraction" else first.designs().length
        coords[along] = variable(along, (along,), np.linspace(0, end, first.case.solver.cells + 1))

    statements = gravest_first([*(each.counted(grid.size) for each in found), *_of_the_study(grid, variables)])
    comparison = grid.comparison(first)
    if not grid.has_outcome:
        del variables["outcome"], variables["winner"]
    attrs = study_attributes(
        "sweep",
        with_models_named(grid.case, [each.physics for each in grid.variants]),
        grid.variants,
        reliability_of(variables["findings"]),
        statements,
        verdict=sweep_verdict(first.tubes, comparison.measure, variables),
        inlet_state=stated_inlet(first.case, first.physics.fluid, " (first design)"),
        notes=[*grid.notes, *(note for each in grid.variants for note in case_notes(each.case, each.physics))],
        axes=list(grid.axes),
        failure_reasons={each.subject: each.text for each in found if each.severity == Severity.INFEASIBLE},
    )
    return dataset(variables, first, comparison, attrs, coords, dims=dims, along=along)


def _of_the_study(grid: Grid, variables: Record) -> Iterator[Statement]:
    yield from idle_statements(grid.batches(), grid.axes)
    yield from across_axes(grid.axes, variables)
    if grid.band and not grid.has_band:
        yield Statement("no_band", Severity.CAUTION, "There is no band: only microfins and swirl have one.")
