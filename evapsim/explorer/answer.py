"""One design as the page shows it. A first look and a slider's step have figures, but no verdict."""

from typing import Any

import numpy as np
import xarray as xr

from evapsim.catalogue import GAINS, gain_of
from evapsim.explorer.profiles import profiles
from evapsim.explorer.templates import rendered
from evapsim.judging.judge import standing_of
from evapsim.judging.ranking import lead
from evapsim.output.display import band_cell, cells, shown
from evapsim.output.plots.style import tube_colour
from evapsim.output.reading import leading_gains, rivals
from evapsim.output.summary import design, summary_tables
from evapsim.output.summary.lines import inlet_lines, models_caveat, note_lines
from evapsim.studies.common.provenance import document


def answer(result: xr.Dataset, reach: float | None = None) -> dict[str, Any]:
    """Of a presented result. `reach` is the scale of the gains' bars, where several designs are to share one."""
    reach = reach or reach_of(result)
    gains = [_gain(result, tube, reach) for tube in rivals(result)]
    standing, totals = standing_of(result["findings"].values), next(design.tables(result, brief=True))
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
    gain = leading_gains(result)[0]
    name = gain_of(tube, gain)
    return lead(gain, np.append(result[name], result.get(f"{name}_band", [])))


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
