"""The tables of one design: its tubes' totals, each tube against the plain one, and its rows."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import xarray as xr

from evapsim.catalogue import TOTALS, origin, rows, totals
from evapsim.everyday_units import TON, Shown, units_in_use
from evapsim.gains import FACTORS, SAME_COMPRESSOR, SAME_SUCTION, gain_of
from evapsim.output.display import Table, band_cell, by_label, cells, columns_table, heading, quantities_table, shown
from evapsim.output.reading import (
    as_compared,
    better_counts,
    fixed_keys,
    measure_of,
    medium_of,
    owners_gains,
    restated,
    rivals,
)
from evapsim.studies.common.provenance import document

AGAINST_PLAIN = "Whole tube over plain"
OVERALL = [f"overall_{name}" for name in FACTORS]

_FAILURE = ("status", "failure_position")
_BRIEF = (
    "length",
    "duty",
    "mass_flow",
    "mass_flux",
    "outlet_saturation_temperature",
    "pressure_drop",
    "cop",
    "compressor_speed",
)
_BRIEF_UNDER_A_FLUX = ("max_wall_temperature", "dryout_position")
_FIRST_TO_GO = ("mass_flow", "mean_htc", "gas_outlet_wet_bulb", "mass_flux")
_SCREEN_WIDTH = 100
_UNLISTED = (*_FAILURE, "heat_transfer_coverage", "friction_coverage")
_OF_WHAT = {"overall_pf1": "PF1 (mean h)", "overall_pf2": "PF2 (friction)"}
_BEST_PLAIN = ("best_plain_circuits", "best_plain_gain", "best_plain_pressure_drop", "gain_over_best_plain")
_IN_TONS = Shown("duty", "tons", TON, digits=3, short="duty")
_PER_CENT = Shown("", scale=0.01, decimals=1, is_signed=True)


class _Headings(NamedTuple):
    """For the totals, where the verdict compares others than those that the case states."""

    compared: str
    stated: str
    stated_in_full: str


_HEADINGS = {
    SAME_SUCTION: _Headings("Same\nsuction", "Same inlet\npressure", "Tubes, from one inlet pressure"),
    SAME_COMPRESSOR: _Headings("Same\ncompressor", "Same\nsuction", "Tubes, at equal suction"),
}


def tables(result: xr.Dataset, brief: bool) -> Iterator[Table]:
    has_failed, held = bool(result["status"].any()), restated(result)
    names = _brief_totals(result) if brief else [name for name in totals() if name not in _UNLISTED]
    stated = _found(result, [*_FAILURE, *names] if has_failed else names)
    compared = [] if has_failed else _found(result, [f"compared_{name}" for name in names])
    tubes = cells(result["tube"])
    if brief:
        corner = (_HEADINGS[held].compared if compared else _HEADINGS[held].stated) if held else "Tube"
        charge = _charge_column(result, is_compared=bool(compared))
        yield _within_a_screen({corner: tubes}, compared or stated, charge)
    else:
        if held and compared:
            yield quantities_table(f"Tubes {held.words}, as the verdict compares them", tubes, compared)
        yield quantities_table(_HEADINGS[held].stated_in_full if held else "Tubes", tubes, stated)
    if not has_failed:
        yield against_plain(result, brief)
    if not brief and "best_circuits" in result and rivals(result):
        yield _each_at_its_best(result)
    if not brief and (of_plain := [result[name] for name in _BEST_PLAIN if name in result]):
        yield quantities_table("The best plain circuiting", ["value"], of_plain)
    if "row" in result.dims and not brief:
        yield from _rows(result)


def _within_a_screen(first: dict[str, list[str]], found: list[xr.DataArray], last: dict[str, list[str]]) -> Table:
    """The totals that matter least make room, until the table fits."""
    for count in range(len(_FIRST_TO_GO) + 1):
        kept = (each for each in found if origin(str(each.name))[0] not in _FIRST_TO_GO[:count])
        columns = first | {f"{shown(each).short}\n{shown(each).unit}": cells(each) for each in kept} | last
        widths = [max(map(len, [*title.split("\n"), *column])) for title, column in columns.items()]
        if sum(widths) + 2 * (len(widths) - 1) <= _SCREEN_WIDTH:
            break
    return Table.of_columns("", columns)


def _charge_column(result: xr.Dataset, is_compared: bool) -> dict[str, list[str]]:
    """From the charge by the case's own void fraction to that by Baroczy's."""
    if "highest_charge" not in result:
        return {}
    ends = [as_compared(result, name) if is_compared else result[name] for name in ("charge", "highest_charge")]
    how = shown(ends[1])._replace(digits=3)
    spans = ["–".join(dict.fromkeys(map(how.number, sorted(each)))) for each in np.transpose(ends)]
    return {f"charge\n{how.unit}": spans}


def _found(result: xr.Dataset, names: list[str]) -> list[xr.DataArray]:
    """Those that have a value. In US units the duty is given in tons too."""
    found = []
    for name in names:
        if name in result and np.isfinite(result[name]).any():
            found.append(result[name])
            if origin(name)[0] == "duty" and units_in_use() == "us":
                found.append(result[name].assign_attrs(shown=_IN_TONS))
    return found


def _brief_totals(result: xr.Dataset) -> list[str]:
    """A heating's own totals are among them if it gives them a label. Others then make room."""
    own = [name for name, each in totals().items() if each.label and name not in TOTALS and name in result]
    names, is_crowded = [*_BRIEF, *own], len(own) > 1
    if document(result, "case").get("compressor", {}).get("service") == "heating":
        names = [*(name for name in names if name not in ("cop", "mass_flow")), "condenser_duty", "heating_cop"]
    if (as_compared(result, "outlet_quality") < 1).any():
        names.append("outlet_quality")
    is_given = fixed_keys(result).get("outlet state") == "outlet.superheat"
    if (as_compared(result, "outlet_superheat") > 0).any() and not (
        is_given and (is_crowded or units_in_use() == "us")
    ):
        names.append("outlet_superheat")
    if not is_crowded:
        names.append("mean_htc")
    if "heating_temperature" not in result:
        names += _BRIEF_UNDER_A_FLUX
    return [name for name in totals() if name in names]


def against_plain(result: xr.Dataset, brief: bool) -> Table:
    """A row for each rival and for its band; in full, also for each published model in range."""
    gains, lines = OVERALL if brief else [*owners_gains(result), *OVERALL], []
    has_entropy = "entropy_per_duty" in result and not brief
    header = [""]
    for tube in rivals(result):
        own = [gain_of(tube, gain) for gain in gains]
        header = ["", *(_OF_WHAT.get(gain) or heading(result[name]) for gain, name in zip(gains, own, strict=True))]
        lines.append([tube, *(cells(result[name])[0] for name in own)])
        if has_entropy:
            entropy = result["entropy_per_duty"]
            lines[-1].append(_PER_CENT.number(float(entropy.sel(tube=tube) / entropy.sel(tube="plain") - 1)))
        if f"{own[0]}_band" in result:
            lines.append(["  its band", *(band_cell(result, name) for name in own)])
        if f"published_{own[0]}" in result and not brief:
            lines += _published(result, own)
    if has_entropy:
        header.append("entropy per watt, %")
    return Table(AGAINST_PLAIN, header, [[*line, ""][: len(header)] for line in lines])


def _each_at_its_best(result: xr.Dataset) -> Table:
    how = shown(result[gain_of(rivals(result)[0], measure_of(result).name)])
    gains, lines = result["best_circuits_gain"].assign_attrs(shown=how), []
    for tube in result["tube"].values.tolist():
        span = np.append(result.get(gain_of(tube, "best_circuits_gain_band"), np.nan), gains.sel(tube=tube))
        band = f"{how.number(span.min())} to {how.number(span.max())}" if np.isfinite(span).all() else "–"
        lines.append([tube, better_counts(result).get(tube, "as stated"), *cells(gains.sel(tube=tube)), band])
    return Table("Each tube at its best, over the case's own plain tubes", ["", "in", heading(gains), "band"], lines)


def published_pairs(result: xr.Dataset) -> list[str]:
    """The names of the published models whose answers stand beside the result's own."""
    models = (result[f"published_{key}_model"].values.tolist() for key in ("heat_transfer", "pressure_drop"))
    return [" + ".join(pair) for pair in zip(*models, strict=True)] if "published" in result.dims else []


def _published(result: xr.Dataset, names: list[str]) -> list[list[str]]:
    labels = [f"  by {pair}" for pair in published_pairs(result)]
    return [list(line) for line in zip(labels, *(cells(result[f"published_{name}"]) for name in names), strict=True)]


def _rows(result: xr.Dataset) -> Iterator[Table]:
    names = ["row", *(name for name, each in rows().items() if each.label and name in result)]
    for tube in result["tube"].values:
        if not (own := result.sel(tube=tube))["status"]:
            title = f"Rows with the {tube} tube, from the {medium_of(result)} inlet"
            yield columns_table(title, by_label(*(own[name] for name in names)))
