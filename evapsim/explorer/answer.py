"""One design as the page shows it. A first look and a slider's step have figures, but no verdict."""

from typing import Any

import numpy as np
import xarray as xr

from evapsim.catalogue import GAINS
from evapsim.everyday_units import Shown
from evapsim.explorer.numbers import drawn
from evapsim.gains import gain_of
from evapsim.judging.judge import reliability_of
from evapsim.output.display import band_cell, cells, heading, shown
from evapsim.output.plots.stretches import REGIME_COLOURS, Stretch, distance_label, stretches_by_tube
from evapsim.output.plots.style import tube_colour
from evapsim.output.reading import leading_gains, measure_of, rivals
from evapsim.output.summary import design, summary_tables
from evapsim.output.summary.lines import inlet_lines, models_caveat, note_lines
from evapsim.output.templates import templates_in
from evapsim.studies.common.provenance import document

_ENVIRONMENT = templates_in("evapsim.explorer", "page")

# The variables of each panel, with the dashes of their lines. The first names the panel.
_PANELS = (
    {"htc": "solid"},
    {"temperature": "solid", "wall_temperature": "dash", "heating_temperature": "dot"},
    {"pressure": "solid"},
    {"quality": "solid"},
)
_MOST_NODES = 200


def rendered(template: str, **values: Any) -> str:
    """Fill in a template of page/. Whatever it is given stays text."""
    return _ENVIRONMENT.get_template(template).render(values)


def answer(result: xr.Dataset, reach: float | None = None) -> dict[str, Any]:
    """Of a presented result. `reach` is the scale of the gains' bars, where several designs are to share one."""
    reach = reach or reach_of(result)
    gains = [_gain(result, tube, reach) for tube in rivals(result)]
    standing, totals = reliability_of(result["findings"].values), next(design.tables(result, brief=True))
    colours = {tube: tube_colour(tube) for tube in result["tube"].values.tolist()}
    is_feasible = not result["status"].any()
    shown_parts = {
        "figures": rendered(
            "figures.html", gains=gains if is_feasible else [], standing=standing, totals=totals, colours=colours
        ),
        "gain": gains[0]["label"] if gains else "",
        "glance": "{tube}: {number} {unit} {label}".format(**gains[0]) if gains and is_feasible else standing,
        "profiles": profiles(result),
    }
    return shown_parts | _judgement(result) if "outcome" in result.attrs else shown_parts


def _judgement(result: xr.Dataset) -> dict[str, str]:
    verdict, standing = result.attrs["verdict"], result.attrs["standing"]
    # Only to set the opening sentence, which is the decision, in larger type.
    decision, stop, reasons = verdict.partition(". ") if rivals(result) else ("", "", verdict)
    return {
        "verdict": rendered(
            "verdict.html",
            decision=decision + stop,
            reasons=reasons,
            outcome=result.attrs["outcome"],
            standing=standing,
        ),
        "checks": rendered(
            "checks.html",
            warnings=document(result, "warnings"),
            caveat=models_caveat(result),
            tables=summary_tables(result),
            notes=list(filter(None, [*inlet_lines(result), *note_lines(result, brief=False, with_sources=False)])),
        ),
    }


def reach_of(result: xr.Dataset) -> float:
    """The furthest that any tube, or an end of its band, is from breaking even."""
    leads = np.concatenate([[], *(_leads(result, tube) for tube in rivals(result))])
    return float(np.abs(leads[np.isfinite(leads)]).max(initial=0)) or 1.0


def _leads(result: xr.Dataset, tube: str) -> np.ndarray:
    """How far the tube is ahead of the plain one, and then the ends of any band."""
    name = gain_of(tube, measure_of(result).name)
    return measure_of(result).lead(np.append(result[name], result.get(f"{name}_band", [])))


def _gain(result: xr.Dataset, tube: str, reach: float) -> dict[str, Any]:
    gain = leading_gains(result)[0]
    name = gain_of(tube, gain)
    how = shown(result[name])
    # In per cent of the bar, whose middle is the plain tube.
    places = 50 + 46 * _leads(result, tube) / reach
    has_band = len(places) > 1 and np.isfinite(places).all()
    return {
        "tube": tube,
        "label": how.short,
        "number": cells(result[name])[0],
        "unit": how.unit,
        "even": how.words(GAINS[gain].neutral or 0, 2),
        "place": places[0] if np.isfinite(places[0]) else None,
        "band": band_cell(result, name) if has_band else "",
        "ends": (places.min(), places.max()),
    }


def profiles(result: xr.Dataset) -> dict[str, Any] | None:
    """None if no tube was marched, as in a rating that has no solution."""
    if not np.isfinite(result["pressure"].values).any():
        return None
    along, tubes = shown(result["z"]), stretches_by_tube(result)
    nodes = np.unique(np.linspace(0, result.sizes["z"] - 1, _MOST_NODES + 1).round().astype(int))
    return {
        "title": distance_label(result),
        "z": drawn(along, result["z"].values[nodes]),
        "panels": [_panel(result, dashes, nodes) for dashes in _PANELS],
        "regimes": [
            _stretch(along, tube.tube, name, stretch) | {"colour": REGIME_COLOURS[name]}
            for tube in tubes
            for name, stretch in tube.regimes
        ],
        "outside": [_stretch(along, tube.tube, "out of range", each) for tube in tubes for each in tube.out_of_range],
    }


def _panel(result: xr.Dataset, dashes: dict[str, str], nodes: np.ndarray) -> dict[str, Any]:
    first, lines = next(iter(dashes)), []
    how = shown(result[first])
    for name in (name for name in dashes if name in result):
        for tube, values in zip(result["tube"].values.tolist(), result[name].values, strict=True):
            look = {"tube": tube, "colour": tube_colour(tube), "dash": dashes[name]}
            lines.append(
                look | {"what": "" if name == first else shown(result[name]).short, "y": drawn(how, values[nodes])}
            )
    panel = {"title": heading(result[first]), "unit": how.unit, "digits": how.digits, "lines": lines}
    if f"{first}_band" in result:
        # The ends of a band need not enclose the model's own value.
        every = np.vstack([result[first].values[0], result[f"{first}_band"].values])[:, nodes]
        panel["band"] = drawn(how, [every.min(axis=0), every.max(axis=0)])
    return panel


def _stretch(along: Shown, tube: str, name: str, stretch: Stretch) -> dict[str, Any]:
    start, end = drawn(along, stretch)
    return {"tube": tube, "name": name, "start": start, "end": end, "words": f"{name}, {along.span(*stretch)}"}
