"""Read what a result was asked and what it was judged to be. Files of earlier releases hold less, and give that."""

import json
from typing import Any

import numpy as np
import xarray as xr

from evapsim.case.fields import Circuitry
from evapsim.case.heating import HeatingKeys
from evapsim.case.outlet import CONDITIONS
from evapsim.case.reading import read_section
from evapsim.checks import Severity
from evapsim.everyday_units import reworded, units_in_use
from evapsim.gains import CRITERIA, MEASURES, SAME_COMPRESSOR, SAME_SUCTION, Held, Measure, gain_of
from evapsim.heating import HEATINGS
from evapsim.judging.statements import Statement
from evapsim.studies.common.provenance import document

# Files before release 0.4 do not name their measure. It is the first of these that they hold and leave open.
_EARLIER_MEASURES = (
    *("length_saved_at_equal_outlet", "length_saved"),
    *("condenser_duty_gain_at_equal_compressor", "duty_gain_at_equal_compressor"),
    *("heating_cop_gain", "cop_gain", "suction_temperature_gain"),
    *("condenser_duty_gain_at_equal_outlet", "duty_gain_at_equal_outlet"),
)


def in_units_in_use(result: xr.Dataset) -> xr.Dataset:
    """With its sentences in those units. Its numbers stay SI."""
    if units_in_use() == "si":
        return result
    if "quantities" in result.attrs:
        texts = {name: reworded(result.attrs[name], each) for name, each in document(result, "quantities").items()}
    else:
        # Release 0.3 stored the sentences a second time, and earlier ones not at all.
        in_si_only = {"notes": [*document(result, "notes"), "The sentences of this result are stored in SI only."]}
        wording = document(result, "us_wording", in_si_only)
        texts = {name: each if isinstance(each, str) else json.dumps(each) for name, each in wording.items()}
    return result.assign_attrs(texts, quantities="{}")


def fixed_keys(result: xr.Dataset) -> dict[str, str]:
    """By kind of condition, the key with which the case fixes it."""
    case = document(result, "case", {})
    given = {f"{table}.{key}" for table in ("inlet", "outlet", "compressor") for key in case.get(table, ())}
    given |= set(document(result, "axes"))
    return {kind: key for kind, keys in CONDITIONS.items() for key in keys if key in given}


def has_one_inlet_pressure(result: xr.Dataset) -> bool:
    return fixed_keys(result).get("pressure", "").startswith("inlet.")


def restated(result: xr.Dataset) -> Held | None:
    """What the tubes share in the verdict, if the case's own conditions do not hold that."""
    if not rivals(result):
        return None
    held, fixed = measure_of(result).held, fixed_keys(result)
    if held == SAME_COMPRESSOR:
        return None if "compressor" in fixed else held
    is_heated_by_a_temperature = "entropy_per_duty" in result
    return SAME_SUCTION if has_one_inlet_pressure(result) and is_heated_by_a_temperature else None


def medium_of(result: xr.Dataset) -> str:
    heating = document(result, "case", {}).get("heating", {})
    return next((kind.medium for kind in HEATINGS if not heating.keys().isdisjoint(kind.keys)), "heating medium")


def heating_table(result: xr.Dataset) -> Any:
    """The case's table of what flows outside the tube; None under a flux or a wall temperature."""
    return read_section(HeatingKeys, document(result, "case")["heating"]).medium


def circuitry_of(result: xr.Dataset) -> Circuitry | None:
    table = heating_table(result)
    return table and table.circuitry


def tubes_in_a_circuit(result: xr.Dataset) -> float:
    """So many times `tube.length` is the length of a circuit."""
    if circuitry := circuitry_of(result):
        return circuitry.rows * circuitry.tubes_per_row / circuitry.circuits
    return float(getattr(heating_table(result), "passes", 1))


def rivals(result: xr.Dataset) -> list[str]:
    return [tube for tube in result["tube"].values.tolist() if tube != "plain"]


def measure_of(result: xr.Dataset) -> Measure:
    """The one that the tubes were ranked by."""
    if "measure" in result.attrs:
        return MEASURES[result.attrs["measure"]]
    fixed = fixed_keys(result)
    is_closed = {"suction": "pressure" in fixed, "duty": "duty" in fixed}
    held = (MEASURES[name] for name in _EARLIER_MEASURES if gain_of(rivals(result)[0], name) in result)
    return next((each for each in held if not is_closed.get(each.decides)), MEASURES[f"overall_{CRITERIA[0]}"])


def leading_gains(result: xr.Dataset) -> list[str]:
    """The gain that the tubes were ranked by, and one that belongs beside it; none for a plain tube alone."""
    return [name for name in (measure_of(result).name, measure_of(result).beside) if name] if rivals(result) else []


def owners_gains(result: xr.Dataset) -> list[str]:
    """What a tube does for its owner, as against the factors of the literature."""
    leading = leading_gains(result)
    if restated(result) == SAME_COMPRESSOR:
        return [*leading, "duty_gain_at_equal_outlet"]
    if not leading or not measure_of(result).is_factor:
        return leading
    has_duty = gain_of(rivals(result)[0], "duty_gain") in result and "duty" not in fixed_keys(result)
    return ["duty_gain"] if has_duty else []


def as_compared(result: xr.Dataset, total: str) -> xr.DataArray:
    """A total of each tube, as the verdict compares it. Files before release 0.4 hold it only as the case states it."""
    return result.get(f"compared_{total}", result[total])


def better_counts(result: xr.Dataset) -> dict[str, str]:
    """By tube, the circuits or passes in which it does better than in the case's own, as in "4 passes"."""
    codes = ("other_circuits_do_better", "insert_better_in_other_circuits")
    found = (each for each in statements_of(result) if each.code in codes)
    return {each.subject or "plain": "{count} {noun}".format(**each.figures) for each in found}


def statements_of(result: xr.Dataset) -> list[Statement]:
    return [Statement.read(stored) for stored in document(result, "finding_records")]


def designs_with(result: xr.Dataset, codes: list[str]) -> xr.DataArray:
    """Where any of these checks found something."""
    findings = result["findings"]
    masks = dict(zip(findings.attrs["flag_meanings"].split(), np.ravel(findings.attrs["flag_masks"]), strict=True))
    return (findings & sum(int(masks.get(code, 0)) for code in set(codes))) != 0


def is_extrapolated(result: xr.Dataset) -> xr.DataArray:
    """Of each design that ran."""
    ran = (result["status"] == 0).all("tube")
    if "findings" not in result:
        return ran & ~result["overall_in_range"]
    codes = [each.code for each in statements_of(result) if each.severity == Severity.EXTRAPOLATED]
    return ran & designs_with(result, codes)


def is_in_range(result: xr.Dataset) -> xr.DataArray:
    return ((result["status"] == 0).all("tube") & ~is_extrapolated(result)).drop_attrs(deep=False)
