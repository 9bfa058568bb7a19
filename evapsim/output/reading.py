"""Read what a result was asked and what it was judged to be. Files of earlier releases hold less, and give that."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from evapsim.case.fields import Circuitry
from evapsim.case.heating import Heating
from evapsim.case.outlet import CONDITIONS
from evapsim.case.reading import read_section
from evapsim.catalogue import GAINS, gain_of
from evapsim.checks import Severity
from evapsim.everyday_units import units_in_use
from evapsim.heating import HEATINGS
from evapsim.judging.ranking import deciding_gain
from evapsim.judging.statements import Statement
from evapsim.judging.verdict import ALSO_TOLD
from evapsim.studies.common.provenance import document

if TYPE_CHECKING:
    import xarray as xr

# What stands beside a deciding gain.
_COMPANIONS = {
    **ALSO_TOLD,
    "cop_gain": "suction_temperature_gain",
    "heating_cop_gain": "suction_temperature_gain",
    "length_saved": "charge_saved",
    "length_saved_at_equal_outlet": "charge_saved_at_equal_outlet",
}


def in_units_in_use(result: "xr.Dataset") -> "xr.Dataset":
    """With its sentences in those units. Its numbers stay SI."""
    if units_in_use() == "si":
        return result
    in_si_only = {"notes": [*document(result, "notes"), "The sentences of this result are stored in SI only."]}
    wording = document(result, "us_wording", in_si_only)
    texts = {name: each if isinstance(each, str) else json.dumps(each) for name, each in wording.items()}
    return result.assign_attrs(texts, us_wording="{}")


def fixed_keys(result: "xr.Dataset") -> dict[str, str]:
    """By kind of condition, the key with which the case fixes it."""
    case = document(result, "case", {})
    given = {f"{table}.{key}" for table in ("inlet", "outlet", "compressor") for key in case.get(table, ())}
    given |= set(document(result, "axes"))
    return {kind: key for kind, keys in CONDITIONS.items() for key in keys if key in given}


def has_one_inlet_pressure(result: "xr.Dataset") -> bool:
    return fixed_keys(result).get("pressure", "").startswith("inlet.")


def takes_a_compressor(result: "xr.Dataset") -> bool:
    """Whether the totals are at equal suction, but the verdict is with the compressor that the plain tube needs."""
    return "compressor" not in fixed_keys(result) and any(gain in ALSO_TOLD for gain in leading_gains(result))


def medium_of(result: "xr.Dataset") -> str:
    heating = document(result, "case", {}).get("heating", {})
    return next((kind.medium for kind in HEATINGS if not heating.keys().isdisjoint(kind.keys)), "heating medium")


def heating_table(result: "xr.Dataset") -> Any:
    """The case's table of what flows outside the tube; None under a flux or a wall temperature."""
    return read_section(Heating, document(result, "case")["heating"]).medium


def circuitry_of(result: "xr.Dataset") -> Circuitry | None:
    table = heating_table(result)
    return table and table.circuitry


def rivals(result: "xr.Dataset") -> list[str]:
    return [tube for tube in result["tube"].values.tolist() if tube != "plain"]


def leading_gains(result: "xr.Dataset") -> list[str]:
    """The gain that the tubes were ranked by, and one that belongs beside it; none for a plain tube alone."""
    if not rivals(result):
        return []
    gain = deciding_gain(fixed_keys(result), rivals(result)[0], result.data_vars)
    return [gain, _COMPANIONS[gain]] if gain in _COMPANIONS else [gain]


def owners_gains(result: "xr.Dataset") -> list[str]:
    """What a tube does for its owner, as against the factors of the literature."""
    leading = leading_gains(result)
    if takes_a_compressor(result):
        return [*leading, "duty_gain_at_equal_outlet"]
    if not leading or not GAINS[leading[0]].neutral:
        return leading
    has_duty = gain_of(rivals(result)[0], "duty_gain") in result and "duty" not in fixed_keys(result)
    return ["duty_gain"] if has_duty else []


def statements_of(result: "xr.Dataset") -> list[Statement]:
    return [Statement.read(stored) for stored in document(result, "finding_records")]


def designs_with(result: "xr.Dataset", codes: list[str]) -> "xr.DataArray":
    """Where any of these checks found something."""
    findings = result["findings"]
    masks = dict(zip(findings.attrs["flag_meanings"].split(), np.ravel(findings.attrs["flag_masks"]), strict=True))
    return (findings & sum(int(masks.get(code, 0)) for code in set(codes))) != 0


def is_extrapolated(result: "xr.Dataset") -> "xr.DataArray":
    """Of each design that ran."""
    ran = (result["status"] == 0).all("tube")
    if "findings" not in result:
        return ran & ~result["overall_in_range"]
    codes = [each.code for each in statements_of(result) if each.severity == Severity.EXTRAPOLATED]
    return ran & designs_with(result, codes)
