"""A validation or a calibration as tables for people, and as one JSON document."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from evapsim.measurements.band import NARROWEST
from evapsim.measurements.conditions import TUBE_LABELS
from evapsim.measurements.labels import BANDS
from evapsim.measurements.points import MEASURANDS
from evapsim.measurements.rows import spans
from evapsim.output.display import Table, columns_table
from evapsim.studies.common.provenance import document

QUANTITY_LABELS = {name: each.label for name, each in MEASURANDS.items()} | {"wall_temperature": "wall temperature"}
_STATISTICS = {
    "points": "points",
    "mean_absolute_error": "mean abs. error",
    "bias": "bias",
    "within_20": "within 20 %",
    "within_30": "within 30 %",
    "within_uncertainty": "within uncertainty",
    "weighted_error": "weighted error",
    "end_error": "error of x_de",
}
_BAND_PARTS = {
    "scatter": "cross-validated scatter",
    "fit": "intervals of the fit",
    "measurement": "stated uncertainty",
    "plain_tube": "plain-tube model's mean error",
    "share": f"together, and at least {100 * NARROWEST:g} %",
}
_PLAIN_ATTRIBUTES = ("standing", "kind", "verdict", "snippet")
_OF_A_RUN = ("run", "run_dryout_position", "dryout_quality", "predicted_dryout_position", "predicted_dryout_quality")
_RANGES = ("in_range", "out_of_range")
_MOST_REASONS = 40
_MOST_RUNS = 20
_DIGITS = {"m": 2, "": 3}


def model_scores(result: xr.Dataset, quantity: str) -> list[dict[str, Any]]:
    """A record for each model, by tube and rank."""
    if (dim := f"{quantity}_model") not in result.dims:
        return []
    records = []
    for place, name in enumerate(result[dim].values.tolist()):
        own = {key: result[f"{quantity}_{key}"].values[place] for key in ("tube", "default", "rank")}
        subsets = _statistics_along(result, quantity, str(result[f"{quantity}_points"].dims[1]), {dim: place})
        records.append(
            {"quantity": quantity, "model": name}
            | {"tube": str(own["tube"]), "default": bool(own["default"]), "rank": int(own["rank"])}
            | subsets.pop("all")
            | {"subsets": {subset: scores for subset, scores in subsets.items() if scores["points"]}}
        )
    return sorted(records, key=lambda record: (record["tube"] != "tape", record["tube"], record["rank"]))


def model_label(record: Mapping[str, Any]) -> str:
    return f"{record['model']} (default)" if record["default"] else record["model"]


def validation_document(result: xr.Dataset) -> dict[str, Any]:
    """Errors are fractions of the measured value, but absolute for wall temperatures and for dryout."""
    summary = _shared_document(result)
    summary["scores"] = [record for quantity in MEASURANDS for record in model_scores(result, quantity)]
    if "run" in result.dims:
        summary["wall_temperature_scores"] = model_scores(result, "wall_temperature")
        summary["dryout_position_scores"] = _statistics_along(result, "dryout_position", "limit")
        summary["dryout_quality_scores"] = model_scores(result, "dryout_quality")
        columns = {name.removeprefix("run_"): result[name].values.tolist() for name in _OF_A_RUN if name in result}
        limits = result["limit"].values.tolist()
        summary["runs"] = [
            {
                name: dict(zip(limits, value, strict=True)) if isinstance(value, list) else value
                for name, value in zip(columns, run, strict=True)
            }
            for run in zip(*columns.values(), strict=True)
        ]
    return summary


def calibration_document(result: xr.Dataset) -> dict[str, Any]:
    options = document(result, "options")
    keys = {"name": "parameter", "unit": "parameter_unit", "start": "start_value", "value": "fitted_value"}
    keys |= {"low": "interval_low", "high": "interval_high"}
    columns = (result[name].values.tolist() for name in keys.values())
    return _shared_document(result) | {
        "model": options["model"],
        "quantity": options["quantity"],
        "parameters": [dict(zip(keys, values, strict=True)) for values in zip(*columns, strict=True)],
        "scores": _statistics_along(result, options["quantity"], "stage"),
    }


def validation_tables(result: xr.Dataset) -> Iterator[Table]:
    yield from _account(result)
    if "run" in result.dims:
        yield from _dryout(result)
    if records := model_scores(result, "dryout_quality"):
        yield from _ranking("Quality at dryout, against x_di", records, "")
    for quantity, label in QUANTITY_LABELS.items():
        unit = "K" if quantity == "wall_temperature" else "%"
        for tube, where in TUBE_LABELS.items():
            if records := [record for record in model_scores(result, quantity) if record["tube"] == tube]:
                yield from _ranking(f"{label.capitalize()} {where}", records, unit)


def calibration_tables(result: xr.Dataset) -> Iterator[Table]:
    yield from _account(result)
    summary = calibration_document(result)
    rows = []
    for each in summary["parameters"]:
        numbers = [f"{each[key]:.4g}" for key in ("start", "value", "low", "high")]
        rows.append([each["name"], *numbers, "" if each["unit"] == "1" else each["unit"]])
    yield Table("Fitted numbers", ["", "before", "fitted", "95 % interval from", "to", "unit"], rows)
    if band := summary.get("band"):
        yield Table(
            f"Band of {summary['model']} inside the range of these points",
            ["from", "±"],
            [[label, _number(band[part], "%")] for part, label in _BAND_PARTS.items()],
        )
    stages = summary["scores"]
    yield Table(
        f"Error of {summary['model']}",
        ["", *_headings(stages["before"], "%")],
        [[stage.replace("_", "-"), *_cells(scores, "%")] for stage, scores in stages.items()],
    )


def _shared_document(result: xr.Dataset) -> dict[str, Any]:
    return {"points": result.sizes.get("point", result.sizes.get("run"))} | {
        name: value if name in _PLAIN_ATTRIBUTES or name.endswith("_version") else json.loads(value)
        for name, value in result.attrs.items()
        if name != "quantities"
    }


def _statistics_along(
    result: xr.Dataset, quantity: str, dim: str, at: Mapping[str, int] | None = None
) -> dict[str, dict[str, Any]]:
    names = [name for name in _STATISTICS if f"{quantity}_{name}" in result]
    columns = (result[f"{quantity}_{name}"].isel(at).values.tolist() for name in names)
    return {
        label: dict(zip(names, values, strict=True))
        for label, *values in zip(result[dim].values.tolist(), *columns, strict=True)
        if names
    }


def _account(result: xr.Dataset) -> Iterator[Table]:
    for name in dict.fromkeys(table["file"] for table in document(result, "tables")):
        yield Table(
            f"How {name} was read",
            ["column", "header", "read as", "unit", "remark"],
            [
                [str(each["column"]), each["header"], each["quantity"] or "ignored", each["unit"], each["remark"]]
                for each in document(result, "columns")
                if each["file"] == name
            ],
        )
        by_reason: dict[str, list[int]] = {}
        for each in document(result, "skipped"):
            if each["file"] == name:
                by_reason.setdefault(each["reason"], []).append(each["row"])
        rows = [[spans(numbers), reason] for reason, numbers in list(by_reason.items())[:_MOST_REASONS]]
        if rest := sum(map(len, list(by_reason.values())[_MOST_REASONS:])):
            rows.append([f"{rest} more", "other reasons; --json and the result file list every row"])
        yield Table(f"Skipped in {name}", ["rows", "reason"], rows)


def _ranking(title: str, records: list[dict[str, Any]], unit: str) -> Iterator[Table]:
    if "weighted_error" in records[0]:
        # These take the place of the fixed bands, or the table would be too wide for a terminal.
        records = [{key: value for key, value in each.items() if key not in BANDS} for each in records]
    yield Table(
        title,
        ["rank", "model", *_headings(records[0], unit), "points in range"],
        [
            [str(each["rank"]), model_label(each), *_cells(each, unit), str(_points_in(each, "in_range"))]
            for each in records
        ],
    )
    present = list({subset: None for record in records for subset in record["subsets"]})
    measured = [subset for subset in present if subset.startswith("measured")]
    regimes = [subset for subset in present if subset not in (*measured, *_RANGES)]
    # With the measured stretches, one table would be too wide for a terminal.
    parts = {"regime": regimes, "range and measured dryout": [*_RANGES, *measured]}
    together = {"regime and range" if regimes else "range": [*regimes, *_RANGES]}
    for what, subsets in (parts if measured else together).items():
        yield Table(
            f"{title}: mean absolute error{' in K' if unit == 'K' else ''} (and points) by {what}",
            ["model", *(subset.replace("_", " ") for subset in subsets)],
            [[each["model"], *(_error_in(each, subset, unit) for subset in subsets)] for each in records],
        )


def _points_in(record: Mapping[str, Any], subset: str) -> int:
    return record["subsets"].get(subset, {}).get("points", 0)


def _error_in(record: Mapping[str, Any], subset: str, unit: str) -> str:
    points = _points_in(record, subset)
    return f"{_number(record['subsets'][subset]['mean_absolute_error'], unit)} ({points})" if points else "–"


def _dryout(result: xr.Dataset) -> Iterator[Table]:
    runs, limits = result.isel(run=slice(_MOST_RUNS)), result["limit"].values.tolist()
    is_marched, dries = "predicted_dryout_position" in result, not np.isnan(result["run_dryout_position"]).all()
    columns = {"run": runs["run"]} | ({"measured": runs["run_dryout_position"]} if is_marched and dries else {})
    if is_marched:
        columns |= {f"{limit} reached at": runs["predicted_dryout_position"].sel(limit=limit) for limit in limits}
    if dries:
        columns["quality at the measured dryout"] = runs["dryout_quality"]
        columns |= {f"{limit} there": runs["predicted_dryout_quality"].sel(limit=limit) for limit in limits}
    more = f": the first {_MOST_RUNS} runs; --csv and --json list all" if result.sizes["run"] > _MOST_RUNS else ""
    yield columns_table(f"Dryout{more}", columns)
    if is_marched and dries:
        scores = _statistics_along(result, "dryout_position", "limit")
        yield Table(
            "Error in the dryout position",
            ["limit", "runs", *_headings(scores[limits[0]], "m")[1:]],
            [[limit, *_cells(each, "m")] for limit, each in scores.items()],
        )


def _headings(scores: Mapping[str, Any], unit: str) -> list[str]:
    units = {name: _unit_of(name, unit) for name in _STATISTICS if name in scores}
    return [_STATISTICS[name] + ("" if own in ("", "%") else f", {own}") for name, own in units.items()]


def _cells(scores: Mapping[str, Any], unit: str) -> list[str]:
    names = (name for name in _STATISTICS if name in scores)
    return [str(scores[name]) if name == "points" else _number(scores[name], _unit_of(name, unit)) for name in names]


def _unit_of(statistic: str, errors: str) -> str:
    return "" if statistic == "points" else "%" if statistic.startswith("within") else errors


def _number(value: float, unit: str) -> str:
    if math.isnan(value):
        return "–"
    shown = 100 * value if unit == "%" else value
    text = f"{shown:.3g}" if abs(shown) >= 1e5 else f"{shown:z.{_DIGITS.get(unit, 1)}f}"
    return f"{text} %" if unit == "%" else text
