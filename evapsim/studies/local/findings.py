"""What a result of local states says in words."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from evapsim.case.schema import Case
from evapsim.catalogue import key_entry
from evapsim.correlations.flow import LOWEST_HEAT_FLUX
from evapsim.correlations.plain.pattern_map import FlowPattern
from evapsim.correlations.sources import WHOSE
from evapsim.correlations.tape.swirl import HIGHEST_MEASURED_GAIN
from evapsim.everyday_units import Shown
from evapsim.judging.fairness import is_absurd
from evapsim.judging.gain_words import called
from evapsim.solver.status import Regime
from evapsim.studies.local.states import FRICTION, HEAT, SIDES


def tubes_of(result: xr.Dataset) -> list[str]:
    """The one to be judged comes first."""
    return list(dict.fromkeys(result["htc_tube"].values.tolist()))


def as_run(result: xr.Dataset, tube: str) -> xr.Dataset:
    """One tube's values at each state under the models that a run would use, with `in_range` for both together."""
    chosen = result.drop_dims([side.dim for side in SIDES])
    for side in SIDES:
        own = result[[name for name, values in result.items() if side.dim in values.dims]]
        own = own.drop_vars([f"{side.quantity}_out_of_range", f"{side.quantity}_remarks"])
        is_used = own[f"{side.quantity}_default"] & (own[f"{side.quantity}_tube"] == tube)
        # A state without values has no default, and is blank under any model.
        chosen.update(own.isel({side.dim: is_used.argmax(side.dim)}).reset_coords(side.dim))
    chosen["in_range"] = chosen["htc_in_range"] & chosen["friction_gradient_in_range"]
    return chosen


def models_of(chosen: xr.Dataset, name: str) -> str:
    """The names that a variable of `as_run` holds."""
    return " or ".join(dict.fromkeys(chosen[name].values[chosen["status"].values == 0].tolist()))


def axis_name(axis: xr.DataArray) -> str:
    """A local state has no inlet, and a twist ratio is the tape's."""
    key = axis.attrs["key"]
    is_plain = key.startswith(("inlet.", "heating.", "tube.", "models.", "tape.twist"))
    return key_entry(key).label if is_plain else key_entry(key).meaning


def span(values: xr.DataArray) -> str:
    finite = values.values[np.isfinite(values.values)]
    how = values.attrs.get("shown", Shown(""))
    ends = (how.number(float(end), 3) for end in ((finite.min(), finite.max()) if finite.size else ()))
    return " to ".join(dict.fromkeys(ends)) or "–"


def point_reliability(result: xr.Dataset) -> str:
    return "in range" if as_run(result, tubes_of(result)[0])["in_range"].any() else "extrapolated"


def point_verdict(result: xr.Dataset) -> str:
    status, first = result["status"], as_run(result, tubes_of(result)[0])
    if status.dims:
        covered, whose = int(first["in_range"].sum()), called(tubes_of(result)[0])
        verdict = f"Of {status.size:,} states, {covered:,} are within the ranges of {whose}'s models"
        verdict += f", and {np.count_nonzero(status):,} have no values." if status.any() else "."
    else:
        x, start, end = (result[name].item() for name in ("quality", "dryout_start", "dryout_end"))
        regime, pattern = Regime(result["regime"].item()), FlowPattern(result["flow_pattern"].item())
        verdict = f"At x = {abs(x):.3f} the regime is {regime.name.lower()}; dryout runs from {start:.3f} to {end:.3f}."
        if pattern < FlowPattern.DRYOUT:
            verdict += f" The plain tube's flow is {pattern.label}."
    for tube in (tube for tube in tubes_of(result) if tube != "plain"):
        chosen = as_run(result, tube)
        is_extrapolated, is_partly = not chosen["in_range"].any(), not chosen["in_range"].all()
        names = [models_of(chosen, side.dim) for side in SIDES]
        chosen = chosen if is_extrapolated else chosen[["pf1", "pf2"]].where(chosen["in_range"])
        has_band = not status.dims and tube == "tape"
        pf1, pf2 = (
            f"{span(chosen[side.factor])} times"
            + (f" (band {span(result[f'{side.factor}_band'])})" if has_band and name == "swirl" else "")
            for side, name in zip(SIDES, names, strict=True)
        )
        opening = "As an extrapolation, by" if is_extrapolated else "In those in range, by" if is_partly else "By"
        verdict += (
            f" {opening} {_whose(names)}, {called(tube)} gives {pf1} "
            f"the plain tube's heat-transfer coefficient, for {pf2} its friction."
        )
    return verdict


def _whose(names: list[str]) -> str:
    owners = list(dict.fromkeys(WHOSE.get(name, name) for name in names))
    return f"{' and '.join(owners)} {'model' if len(owners) == 1 else 'models'}"


def point_warnings(result: xr.Dataset) -> Iterator[str]:
    built = result["status"] == 0
    for side in SIDES:
        for place, name in enumerate(result[side.dim].values.tolist()):
            own = result.isel({side.dim: place})
            ratio, outside = own[side.factor], ~own[f"{side.quantity}_in_range"]
            if failed := int((built & own[side.quantity].isnull()).sum()):
                what = own[side.quantity].attrs["long_name"]
                where = f" at {failed:,} of the states" if built.dims else ""
                yield f'The model "{name}" gives no finite, positive {what}{where}.'
            if (absurd := outside & is_absurd(side.factor, ratio.values)).any():
                yield (
                    f'The model "{name}" gives {span(ratio.where(absurd))} times the plain tube: '
                    "an absurd extrapolation, not a prediction."
                )
    if "htc_band" in result:
        gain = result["pf1"].sel({HEAT.dim: "swirl"}).where(result["regime"] == Regime.BOILING)
        if (gain > HIGHEST_MEASURED_GAIN).any():
            yield f"swirl's gain reaches {gain.max():.2f}, above the highest measured one, {HIGHEST_MEASURED_GAIN}."
    for dim in built.dims:
        telling = ("htc", "friction_gradient", "pf1", "pf2", "pf3")
        if built.sizes[dim] > 1 and built.all([dim]).any() and not any(abs(result[n].diff(dim)).max() for n in telling):
            yield f"{result[dim].attrs['key']} changes nothing: no model of a local state depends on it."


def point_notes(result: xr.Dataset, case: Case) -> Iterator[str]:
    if rivals := [tube for tube in tubes_of(result) if tube != "plain"]:
        frictions = " and ".join(f"{models_of(as_run(result, tube), FRICTION.dim)} ({tube})" for tube in rivals)
        yield (
            "Each model is set against the plain-tube model named beside it, at the same state. "
            f"PF3 and Ns take the friction of {frictions}."
        )
    if "htc_band" in result:
        yield "The band is swirl's, from a poor tape to a good one: a plausible span, not a confidence interval."
    if case.conditions()["pressure"][0].startswith("outlet."):
        yield "The inlet has no pressure of its own, so the states are at the outlet's."
    if case.inlet.mass_flow is not None:
        yield "inlet.mass_flow is taken as the flow through one tube."
    fluxes = result["heating_heat_flux"].values if "heating_heat_flux" in result.dims else case.heating.heat_flux
    if np.min(fluxes) < LOWEST_HEAT_FLUX:  # type: ignore[arg-type]
        yield f"A heat flux below {LOWEST_HEAT_FLUX:g} W/m² is taken as that, since some models have no value at zero."
