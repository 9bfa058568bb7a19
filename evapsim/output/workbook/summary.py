"""The first sheet of a workbook: the verdict, and the few numbers that it rests on."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from evapsim.catalogue import FACTORS, gain_in, gain_of, totals
from evapsim.output.columns import axis_dims, columns_along
from evapsim.output.reading import is_extrapolated, owners_gains, rivals
from evapsim.output.summary.design import OVERALL
from evapsim.output.summary.lines import inlet_lines, models_line
from evapsim.output.workbook.tables import cells_of, in_full, label_width, table_rows, totals_and_gains, tube_rows
from evapsim.output.workbook.xlsx import Header, Prose, Row, Sheet
from evapsim.studies.common.provenance import document
from evapsim.studies.local.findings import as_run, tubes_of

if TYPE_CHECKING:
    import xarray as xr

ONE_DESIGN = ("run", "size", "optimization")

_WIDTH = 17
_MAIN_TOTALS = ("duty", "cop", "mean_htc", "pressure_drop")


def summary_sheet(result: "xr.Dataset") -> Sheet:
    kind = result.attrs["kind"]
    rows: list[Row] = [Prose(document(result, "case", {}).get("title") or kind.capitalize(), is_bold=True)]
    rows.append(Prose(result.attrs["verdict"], is_bold=True))
    origin = f"A result of kind {kind}, by evapsim {result.attrs['evapsim_version']}."
    rows += [Prose(line) for line in (*inlet_lines(result), models_line(result), origin) if line]
    for table in _tables(result):
        if len(table) > 1:
            rows += [[], *table]
    columns = max([4, *(len(row.labels) for row in rows if isinstance(row, Header))])
    return Sheet("Summary", rows, [label_width(rows), *[_WIDTH] * (columns - 1)])


def _tables(result: "xr.Dataset") -> Iterator[list[Row]]:
    kind = result.attrs["kind"]
    if kind in ONE_DESIGN:
        # The catalogue gives a short label to the totals that belong on a screen.
        labelled = [name for name, each in totals().items() if each.label and not name.endswith("_coverage")]
        known = [name for name in (*_MAIN_TOTALS, *labelled) if name in result and result[name].notnull().any()]
        wanted, offered = dict.fromkeys([*owners_gains(result), *known, *OVERALL]), totals_and_gains(result)
        yield list(tube_rows(result, [name for name in wanted if name in offered]))
    elif kind in ("validation", "calibration"):
        yield from _scores(result)
    elif kind == "point" and not axis_dims(result):
        for tube in tubes_of(result):
            yield _single_values(f"{tube} tube", _local_values(as_run(result, tube), tube))
    else:
        yield _extremes(*_judged(result))
    single = [values for name, values in result.items() if not values.dims and not gain_in(str(name))]
    yield _single_values("of the whole", single)


def _single_values(title: str, variables: list["xr.DataArray"]) -> list[Row]:
    rows = [[in_full(each), *cells_of(each)] for each in variables]
    return [Header([title, "value"]), *(row for row in rows if row[1] != "")]


def _local_values(states: "xr.Dataset", tube: str) -> list["xr.DataArray"]:
    return [states[name] for name in ("htc", "friction_gradient", *(() if tube == "plain" else FACTORS))]


def _judged(result: "xr.Dataset") -> tuple[str, list["xr.DataArray"], "xr.DataArray"]:
    """Of a study of many: what they are, their main variables, and which of them are in range."""
    kind = result.attrs["kind"]
    if kind == "bank":
        return "models", [result[name] for name in ("htc", "conductance", "pressure_drop")], result["in_range"]
    if kind == "point":
        tube = tubes_of(result)[0]
        states = as_run(result, tube)
        return f"states of the {tube} tube", _local_values(states, tube), states["in_range"]
    first = result.isel(tube=0)
    tube = first["tube"].item()
    gains = [gain_of(tube, gain) for gain in (*owners_gains(result), *OVERALL)] if rivals(result) else []
    variables = [first[name] for name in (*gains, *_MAIN_TOTALS) if name in first.data_vars]
    if kind == "comparison":
        return "pairs of models", variables, result["covered"]
    return f"designs of the {tube} tube", variables, (result["status"] == 0).all("tube") & ~is_extrapolated(result)


def _extremes(what: str, variables: list["xr.DataArray"], in_range: "xr.DataArray") -> list[Row]:
    if count := int(in_range.sum()):
        title = f"Among the {count:,} of {in_range.size:,} {what} that are in range"
    else:
        title = f"Among the {in_range.size:,} {what}, of which none is in range"
    rows: list[Row] = [Prose(title, is_bold=True), Header(["quantity", "lowest", "highest"])]
    for variable in variables:
        values = variable.where(in_range) if count else variable
        if values.notnull().any():
            ends = [variable.isel(place) for place in (values.argmin(...), values.argmax(...))]
            rows.append([in_full(variable), *(cells_of(end)[0] for end in ends)])
    return rows


def _scores(result: "xr.Dataset") -> Iterator[list[Row]]:
    """Over all the measurements, and of a calibration also the fitted numbers."""
    overall = result.sel({dim: "all" for dim in result.dims if str(dim).endswith("subset")}, drop=True)
    overall = overall.drop_dims(["point", "run"], errors="ignore")
    for dim in map(str, overall.dims):
        if dim != "node" and len(columns := list(columns_along(overall, (dim,)))) > 1:
            title = dim.removesuffix("_model").replace("_", " ")
            scored = [Prose(f"Scores of the {title}", is_bold=True)] if dim.endswith("_model") else []
            yield [*scored, *table_rows(overall, (dim,), columns)]
