"""The name, unit, label and digits of every variable in a result. A heating adds its own in `Heating.variables`."""

from typing import Any

import numpy as np

from evapsim.case.keys import quantity_of
from evapsim.case.units import symbol_of
from evapsim.correlations.plain.pattern_map import FlowPattern
from evapsim.everyday_units import (
    ABSOLUTE_PRESSURE,
    ELECTRIC_POWER,
    KELVIN_DIFFERENCE,
    LIQUID_VOLUME_FLOW,
    SHARE,
    Variable,
)
from evapsim.gains import FACTORS, MEASURES
from evapsim.heating import HEATINGS
from evapsim.inserts import INSERTS
from evapsim.solver.status import NOT_REACHED, Regime, Status

COEFFICIENT = "W/(m^2 K)"
_BEYOND_A_FAILURE = f"{NOT_REACHED} beyond a failure"

PROFILE = {
    "pressure": Variable("Pa", "pressure", shown_as=ABSOLUTE_PRESSURE),
    "enthalpy": Variable("J/kg", "specific enthalpy"),
    "quality": Variable("1", "equilibrium mass quality", "quality"),
    "temperature": Variable("K", "refrigerant temperature", "temperature"),
    "wall_temperature": Variable("K", "inner wall temperature"),
    "heating_temperature": Variable("K", "temperature of the {medium}"),
    "heat_flux": Variable("W/m^2", "heat flux on the inner wall", "heat flux"),
    "htc": Variable(COEFFICIENT, "heat-transfer coefficient", "heat-transfer coefficient h"),
    "friction_gradient": Variable("Pa/m", "frictional pressure gradient"),
    "void_fraction": Variable("1", "void fraction"),
    "entropy_generation": Variable("W/(m K)", "entropy generated per metre"),
    "regime": Variable("1", "flow regime", codes=Regime, comment=_BEYOND_A_FAILURE),
    "flow_pattern": Variable(
        "1", "flow pattern of the plain tube at this state", codes=FlowPattern, comment=_BEYOND_A_FAILURE
    ),
    "in_range": Variable("1", "the models are within their fitted ranges", "in range"),
    "has_tape": Variable("1", "the tape is present"),
}
TOTALS = {
    "length": Variable("m", "tube length that meets the target", "length"),
    "duty": Variable("W", "duty"),
    "mass_flow": Variable("kg/s", "refrigerant mass flow", "mass flow"),
    "mass_flux": Variable("kg/(m^2 s)", "mass flux"),
    "inlet_pressure": Variable("Pa", "inlet pressure", shown_as=ABSOLUTE_PRESSURE),
    "inlet_quality": Variable("1", "inlet quality"),
    "inlet_enthalpy": Variable("J/kg", "inlet enthalpy"),
    "pressure_drop": Variable("Pa", "pressure drop", "Δp"),
    "friction_pressure_drop": Variable("Pa", "pressure drop by friction"),
    "acceleration_pressure_drop": Variable("Pa", "pressure drop by acceleration"),
    "gravity_pressure_drop": Variable("Pa", "pressure drop by gravity"),
    "bend_pressure_drop": Variable("Pa", "pressure drop in return bends"),
    "outlet_loss": Variable("Pa", "pressure drop in header and suction line", added="0.3"),
    "saturation_temperature_drop": Variable(KELVIN_DIFFERENCE, "drop in saturation temperature"),
    "outlet_quality": Variable("1", "outlet quality", "quality out"),
    "outlet_pressure": Variable("Pa", "outlet pressure", shown_as=ABSOLUTE_PRESSURE),
    "outlet_temperature": Variable("K", "outlet temperature", decimals=2),
    "outlet_saturation_temperature": Variable(
        "K", "suction temperature (dew point at the outlet)", "suction", decimals=2
    ),
    "outlet_superheat": Variable(KELVIN_DIFFERENCE, "outlet superheat", "superheat", decimals=1),
    "mean_htc": Variable(COEFFICIENT, "mean heat-transfer coefficient", "mean h"),
    "max_wall_temperature": Variable("K", "highest inner wall temperature", "wall peak", decimals=1),
    "min_outer_wall_temperature": Variable("K", "lowest outer wall temperature", decimals=2),
    "wall_peak_position": Variable("m", "where the wall is hottest", added="0.4"),
    "dryout_position": Variable("m", "start of dryout", "dryout at", comment="NaN when the wall stays wet"),
    "charge": Variable("kg", "refrigerant charge", "charge"),
    "highest_charge": Variable("kg", "refrigerant charge by Baroczy's void fraction", "charge at most", added="0.4"),
    "total_entropy_generation": Variable("W/K", "entropy generated"),
    "entropy_per_duty": Variable("1/K", "entropy generated in the whole exchanger, per watt"),
    "compressor_power": Variable("W", "compressor power", shown_as=ELECTRIC_POWER),
    "cop": Variable("1", "coefficient of performance (COP)", "COP"),
    "condenser_duty": Variable("W", "heat delivered by the condenser", "heat out", added="0.3"),
    "heating_cop": Variable("1", "heating COP", added="0.3"),
    "suction_volume_flow": Variable("m^3/s", "volume flow that the compressor draws", added="0.3"),
    "compressor_speed": Variable("1/s", "speed of the compressor", "speed", added="0.4"),
    "in_range_fraction": Variable(SHARE, "share of the two-phase length in range"),
    "heat_transfer_coverage": Variable(
        SHARE, "share of the tube's own two-phase length in the heat-transfer model's range", "h covered", decimals=0
    ),
    "friction_coverage": Variable(
        SHARE, "share of the tube's own two-phase length in the friction model's range", "Δp covered", decimals=0
    ),
    "status": Variable("1", "how the design ended", "outcome", codes=Status),
    "failure_position": Variable(
        "m", "where the design failed", "at", comment="NaN when the design did not fail, or not at one place"
    ),
}
GAINS = {name: each.variable for name, each in MEASURES.items()}
"""Of each tube against the plain one; see `gain_of` for their names."""
BAND = {"poor": -1.0, "good": 1.0}
BANDED = (
    *GAINS,
    *FACTORS,
    *("duty", "mass_flow", "pressure_drop", "outlet_saturation_temperature", "mean_htc", "cop", "length"),
    *("pressure", "wall_temperature", "htc", "friction_gradient"),
)
"""With a band, each has a twin "<name>_band" for the taped tube."""
_COMPARED = (
    *("length", "duty", "mass_flow", "mass_flux", "pressure_drop", "mean_htc", "charge", "cop", "heating_cop"),
    *("highest_charge", "condenser_duty", "outlet_quality", "outlet_superheat", "outlet_saturation_temperature"),
)
PUBLISHED = (*GAINS, "pf1", "pf2")
"""Each has a twin "published_<name>" under the published models that are in range."""

IN_THE_MEASURE = ("best_circuits_gain", "best_plain_gain", "gain_over_best_plain")
"""Gains whose unit is that of the measure which decides."""

_BY_TUBE = {
    "best_circuits": Variable(
        "1", "count of circuits, or of a shell's passes, at which the tube does best", "best count"
    ),
    "best_circuits_gain": Variable(
        SHARE, "gain in that count over the case's own plain tubes", "gain there", decimals=1, neutral=0
    ),
}
_OTHERS = {
    "published_heat_transfer_model": Variable("1", "published heat-transfer model"),
    "published_pressure_drop_model": Variable("1", "published friction model"),
    "overall_in_range": Variable("1", "every model is within its fitted range all along every tube"),
    "plain_tube_starved": Variable("1", "the plain tube's model lets its stratified flow starve"),
    "best_plain_circuits": Variable("1", "count of circuits, or of a shell's passes, at which plain tubes do best"),
    "best_plain_gain": Variable(SHARE, "gain of those plain tubes over the case's own", decimals=1, neutral=0),
    "best_plain_pressure_drop": Variable("Pa", "pressure drop of those plain tubes"),
    "gain_over_best_plain": Variable(SHARE, "gain of the tape over those plain tubes", decimals=1, neutral=0),
    "findings": Variable("1", "what the checks found", added="0.3"),
    "outcome": Variable("1", "whether the tape pays", "the tape", added="0.3"),
    "winner": Variable("1", "the best tube, where one can be named", "winner", added="0.3"),
    "covered": Variable("1", "both tape models cover enough of the tube to count in the verdict", "counts"),
    "band": Variable("1", "end of the band"),
    "z": Variable("m", "distance from the inlet"),
    "z_fraction": Variable("1", "distance from the inlet over the length"),
    "row": Variable("1", "row, counted from where the {medium} enters", "row"),
    "tube": Variable("1", "tube"),
    "dryout_start": Variable("1", "quality at which dryout starts"),
    "dryout_end": Variable("1", "quality at which dryout ends"),
}


def gain_in(name: str) -> str:
    """Which of `GAINS` a variable of any tube is; empty for another variable."""
    return origin(name)[0] if origin(name)[0] in GAINS else ""


def totals() -> dict[str, Variable]:
    """Those of every tube, and of every heating."""
    return TOTALS | {name: each for kind in HEATINGS for name, each in kind.variables.items()}


def compared_totals() -> list[str]:
    """Where the tubes are restated to share a suction or a compressor, each has a twin "compared_<name>"."""
    own = [name for name, each in totals().items() if each.label and name not in TOTALS]
    return [name for name in totals() if name in (*_COMPARED, *own)]


def rows() -> dict[str, Variable]:
    return {name: each for kind in HEATINGS for name, each in kind.row_variables.items()}


def origin(name: str) -> tuple[str, str]:
    """The variable of which this one is a twin, or else itself; and the pattern of its meaning."""
    if name == "charge_band":
        return "charge", "{} by the void fractions of Steiner, and then of Baroczy"
    if name.endswith("_band"):
        tube = next((kind.name for kind in INSERTS if name.startswith(f"{kind.name}_")), "taped")
        return name.removesuffix("_band").removeprefix(f"{tube}_"), f"band of the {tube} tube's {{}}"
    if name.startswith("compared_"):
        return name.removeprefix("compared_"), "{}, as the verdict compares it"
    if name.startswith("pareto_"):
        return name.removeprefix("pareto_"), "{}"
    if name.removeprefix("published_") in PUBLISHED and name not in PUBLISHED:
        return name.removeprefix("published_"), "{}, by published models"
    for kind in INSERTS:
        if name != (gain := name.removeprefix(f"{kind.name}_")) and gain in GAINS:
            return gain, f"{kind.name} tube: {{}}"
    return name, "{} by the tape" if name in GAINS and not GAINS[name].neutral else "{}"


def entry(name: str, medium: str = "heating medium") -> Variable | None:
    """None for what is no variable of a design."""
    base, pattern = origin(name)
    tables = (PROFILE, GAINS, FACTORS, _BY_TUBE, _OTHERS, totals(), rows())
    if (found := next((table[base] for table in tables if base in table), None)) is None:
        return None
    meaning, label = (text.format(medium=medium) for text in (found.meaning, found.label or found.meaning))
    return found._replace(meaning=pattern.format(meaning), label=label)


def own_dims(name: str, along: str = "z") -> tuple[str, ...]:
    """The dimensions that a variable has in a single run."""
    if name == "charge_band":
        return "band", "tube"
    if name.endswith("_band"):
        return "band", *(dim for dim in own_dims(name.removesuffix("_band"), along) if dim != "tube")
    if name.startswith("published_"):
        return "published", *own_dims(name.removeprefix("published_"), along)
    if name in PROFILE:
        return "tube", along
    if name in rows():
        return "tube", "row"
    if name.removeprefix("compared_") in totals() or name in _BY_TUBE:
        return ("tube",)
    return (along,) if name in FACTORS else ()


def key_entry(key: str) -> Variable:
    """Of a case key, such as an axis of a sweep."""
    quantity, name = quantity_of(key), key.rpartition(".")[2].replace("_", " ")
    unit = (quantity and quantity.unit) or "1"
    shown_as = ABSOLUTE_PRESSURE if unit == "Pa" else LIQUID_VOLUME_FLOW if name == "volume flow" else ""
    return Variable(unit, key.replace("_", " ").replace(".", " "), name, shown_as=shown_as)


def cf_attributes(variable: Variable) -> dict[str, Any]:
    described: dict[str, Any] = {"units": "1" if variable.unit == SHARE else symbol_of(variable.unit)}
    described["long_name"] = variable.meaning
    if variable.codes:
        described |= flag_attributes({code.name.lower(): int(code) for code in variable.codes})
    if variable.comment:
        described["comment"] = variable.comment
    if variable.unit == KELVIN_DIFFERENCE:
        described["units_metadata"] = "temperature: difference"
    return described


def flag_attributes(codes: dict[str, int]) -> dict[str, Any]:
    return {"flag_values": np.array(list(codes.values()), np.int8), "flag_meanings": " ".join(codes)}


def attributes(name: str, medium: str = "heating medium") -> dict[str, Any]:
    found = entry(name, medium)
    assert found, f"{name} is not in the catalogue"
    return cf_attributes(found)


def variable(name: str, dims: tuple[str, ...], values: Any) -> tuple[tuple[str, ...], Any, dict[str, Any]]:
    """As xarray takes it."""
    return dims, values, attributes(name)


def key_variable(key: str, dims: tuple[str, ...], values: Any) -> tuple[tuple[str, ...], Any, dict[str, Any]]:
    return dims, values, cf_attributes(key_entry(key)) | {"key": key}
