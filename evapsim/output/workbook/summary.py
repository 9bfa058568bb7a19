"""The first sheet of a workbook: the verdict, and the few numbers that it rests on."""

from collections.abc import Iterator

import xarray as xr

from evapsim.catalogue import gain_in, totals
from evapsim.gains import FACTORS, gain_of
from evapsim.output.columns import axis_dims, columns_along
from evapsim.output.reading import as_compared, is_in_range, owners_gains
from evapsim.output.summary.design import OVERALL
from evapsim.output.summary.lines import inlet_lines, models_line
from evapsim.output.views import view_of
from evapsim.output.workbook.tables import cells_of, in_full, label_width, table_rows, totals_and_gains, tube_rows
from evapsim.output.workbook.xlsx import Header, Prose, Row, Sheet
from evapsim.studies.common.provenance import document
from evapsim.studies.local.findings import as_run, tubes_of

_WIDTH = 17
_MAIN_TOTALS = ("duty", "cop", "mean_htc", "pressure_drop")


def summary_sheet(result: xr.Dataset) -> Sheet:
    view = view_of(result)
    rows: list[Row] = [Prose(document(result, "case", {}).get("title") or view.title, is_bold=True)]
    rows.append(Prose(result.attrs["verdict"], is_bold=True))
    origin = f"{view.title}, by evapsim {result.attrs['evapsim_version']}."
    rows += [Prose(line) for line in (*inlet_lines(result), models_line(result), origin) if line]
    single = [values for name, values in result.items() if not values.dims and not gain_in(str(name))]
    for table in (*view.call(view.overview, result), _single_values("of the whole", single)):
        if len(table) > 1:
            rows += [[], *table]
    columns = max([4, *(len(row.labels) for row in rows if isinstance(row, Header))])
    return Sheet("Summary", rows, [label_width(rows), *[_WIDTH] * (columns - 1)])


def of_one_design(result: xr.Dataset) -> Iterator[list[Row]]:
    # The catalogue gives a short label to the totals that belong on a screen.
    labelled = [name for name, each in totals().items() if each.label and not name.endswith("_coverage")]
    known = [as_compared(result, name) for name in (*_MAIN_TOTALS, *labelled) if name in result]
    wanted = [*owners_gains(result), *(str(each.name) for each in known if each.notnull().any()), *OVERALL]
    yield list(tube_rows(result, [name for name in dict.fromkeys(wanted) if name in totals_and_gains(result)]))


def of_a_sweep(result: xr.Dataset) -> Iterator[list[Row]]:
    yield _extremes(f"designs of the {result['tube'].values[0]} tube", _of_the_first_tube(result), is_in_range(result))


def of_a_comparison(result: xr.Dataset) -> Iterator[list[Row]]:
    yield _extremes("pairs of models", _of_the_first_tube(result), result["covered"])


def of_a_bank(result: xr.Dataset) -> Iterator[list[Row]]:
    yield _extremes("models", [result[name] for name in ("htc", "conductance", "pressure_drop")], result["in_range"])


def of_local_states(result: xr.Dataset) -> Iterator[list[Row]]:
    for tube in tubes_of(result)[:1] if axis_dims(result) else tubes_of(result):
        states = as_run(result, tube)
        values = [states[name] for name in ("htc", "friction_gradient", *(() if tube == "plain" else FACTORS))]
        if axis_dims(result):
            yield _extremes(f"states of the {tube} tube", values, states["in_range"])
        else:
            yield _single_values(f"{tube} tube", values)


def _single_values(title: str, variables: list[xr.DataArray]) -> list[Row]:
    rows = [[in_full(each), *cells_of(each)] for each in variables]
    return [Header([title, "value"]), *(row for row in rows if row[1] != "")]


def _of_the_first_tube(result: xr.Dataset) -> list[xr.DataArray]:
    first = result.isel(tube=0)
    gains = [gain_of(first["tube"].item(), gain) for gain in (*owners_gains(result), *OVERALL)]
    return [as_compared(first, name) for name in (*gains, *_MAIN_TOTALS) if name in first.data_vars]


def _extremes(what: str, variables: list[xr.DataArray], in_range: xr.DataArray) -> list[Row]:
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


def of_measurements(result: xr.Dataset) -> Iterator[list[Row]]:
    """Over all the measurements, and of a calibration also the fitted numbers."""
    overall = result.sel({dim: "all" for dim in result.dims if str(dim).endswith("subset")}, drop=True)
    overall = overall.drop_dims(["point", "run"], errors="ignore")
    for dim in map(str, overall.dims):
        if dim != "node" and len(columns := list(columns_along(overall, (dim,)))) > 1:
            title = dim.removesuffix("_model").replace("_", " ")
            scored = [Prose(f"Scores of the {title}", is_bold=True)] if dim.endswith("_model") else []
            yield [*scored, *table_rows(overall, (dim,), columns)]
