"""What the page can ask about a design, from the quickest answer to the slowest."""

import tempfile
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
import xarray as xr

from evapsim.case.keys import variable_name
from evapsim.catalogue import variable
from evapsim.errors import InputError
from evapsim.explorer.answer import answer, reach_of
from evapsim.explorer.axes import MAP_STEPS, SLIDER_STEPS, Axis, Span, gain_map
from evapsim.explorer.design import Design, case_of, tables_of
from evapsim.output.display import presented
from evapsim.output.hdf5 import save_result
from evapsim.output.reading import in_units_in_use
from evapsim.output.report import save_report
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.execution.grid import Grid
from evapsim.studies.run import first_look, simulate
from evapsim.studies.sweep import run_grid, sweep

MAX_SWEPT_CELLS = 1000


def look(design: Design) -> dict[str, Any]:
    return answer(presented(in_units_in_use(first_look(case_of(design)))))


def run(design: Design) -> dict[str, Any]:
    return answer(presented(in_units_in_use(_simulated(tuple(design.items())))))


@lru_cache(maxsize=4)
def _simulated(design: tuple[tuple[str, str], ...]) -> xr.Dataset:
    """As `evapsim run` does. It is kept for the downloads."""
    return simulate(case_of(dict(design)), published=True)


def steps(design: Design, spans: list[Span]) -> dict[str, Any]:
    """The answer at every step of one slider, from one sweep."""
    (axis,) = _axes(design, spans, 1)
    values = axis.values(SLIDER_STEPS)
    # A step shows no verdict, so it is spared the other circuits.
    grid = Grid(tables_of(design), {axis.key: values}, profiles=True, chunk_size=None, band=True, outcome=False)
    swept = presented(run_grid(grid, workers=1))
    designs = [swept.isel({variable_name(axis.key): place}) for place in range(len(values))]
    if "z_fraction" in swept.dims:
        lengths = np.broadcast_to(DesignBatch.of(case_of(design), {axis.key: values}).designs().length, values.shape)
        designs = [_along_its_length(each, length) for each, length in zip(designs, lengths, strict=True)]
    reach = reach_of(swept)
    return {"steps": [answer(each, reach) for each in designs]}


def _along_its_length(design: xr.Dataset, length: float) -> xr.Dataset:
    distances = variable("z", ("z_fraction",), design["z_fraction"].values * length)
    return presented(design.assign_coords(z=distances).swap_dims(z_fraction="z"))


def mapped(design: Design, spans: list[Span]) -> dict[str, Any]:
    across, up = _axes(design, spans, 2)
    if len(DesignBatch.of(case_of(design)).tubes) == 1:
        raise InputError("There is no gain to map for a plain tube alone. Switch on a tape or a microfin tube.")
    grid = {axis.key: axis.values(MAP_STEPS) for axis in (up, across)}
    return gain_map(presented(sweep(tables_of(design), grid, workers=1)), across, up)


def _axes(design: Design, spans: list[Span], count: int) -> list[Axis]:
    case = case_of(design)
    if not len(spans) == len({span.key for span in spans}) == count:
        raise InputError("A slider has one key, and a map has two that differ. Choose another key.")
    if case.solver.cells > MAX_SWEPT_CELLS:
        raise InputError(f"solver.cells: sliders and the map take at most {MAX_SWEPT_CELLS}. Use fewer cells.")
    return [Axis.of(case, span) for span in spans]


def case_file(design: Design) -> bytes:
    case_of(design)
    return tomli_w.dumps(tables_of(design)).encode()


def result_file(design: Design, suffix: str) -> bytes:
    """The result (".h5") or its report (".html")."""
    with tempfile.TemporaryDirectory() as folder:
        path, result = Path(folder, f"result{suffix}"), _simulated(tuple(design.items()))
        if suffix == ".h5":
            save_result(result, path)
        else:
            save_report(result, path)
        return path.read_bytes()
