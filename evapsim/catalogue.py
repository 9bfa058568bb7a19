"""The name, unit, label and digits of every variable in a result. A heating adds its own in `Heating.variables`."""

from typing import Any, NamedTuple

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
    "dryout_position": Variable("m", "start of dryout", "dryout at", comment="NaN when the wall stays wet"),
    "charge": Variable("kg", "refrigerant charge", "charge"),
    "total_entropy_generation": Variable("W/K", "entropy generated"),
    "entropy_per_duty": Variable("1/K", "entropy generated in the whole exchanger, per watt"),
    "compressor_power": Variable("W", "compressor power", shown_as=ELECTRIC_POWER),
    "cop": Variable("1", "coefficient of performance (COP)", "COP"),
    "condenser_duty": Variable("W", "heat delivered by the condenser", "heat out", added="0.3"),
    "heating_cop": Variable("1", "heating COP", added="0.3"),
    "suction_volume_flow": Variable("m^3/s", "volume flow that the compressor draws", added="0.3"),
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
_FACTORS = {
    "pf1": Variable("1", "heat-transfer gain PF1", "PF1", decimals=2, neutral=1, total="mean_htc"),
    "pf2": Variable("1", "friction penalty PF2", "PF2", decimals=2, neutral=1, total="friction_pressure_drop"),
    "pf3": Variable("1", "PF3 = PF1/PF2", "PF3", decimals=2, neutral=1),
    "pf3_cube_root": Variable("1", "cube-root PF3 = PF1/PF2^(1/3)", "cube-root PF3", decimals=2, neutral=1),
    "ns": Variable("1", "entropy number Ns", "Ns", decimals=2, neutral=1),
}
FACTORS = {name: each._replace(meaning=f"local {each.meaning}") for name, each in _FACTORS.items()}
"""Along the taped tube, against a plain one at the same state."""
GAINS = {
    **{f"overall_{name}": each._replace(meaning=f"overall {each.meaning}") for name, each in _FACTORS.items()},
    "duty_gain": Variable(
        SHARE, "duty gained, as a share of the plain tube's", "duty gained from the same inlet", 4, 1, 0, "duty"
    ),
    "suction_temperature_gain": Variable(
        KELVIN_DIFFERENCE, "suction temperature gained", "suction gained", 4, 2, 0, "outlet_saturation_temperature"
    ),
    "cop_gain": Variable(SHARE, "COP gained, as a share of the plain tube's", "COP gained", 4, 1, 0, "cop"),
    "condenser_duty_gain": Variable(
        SHARE, "heat delivered gained, as a share of the plain tube's", "heat gained", 4, 1, 0, "condenser_duty"
    )._replace(added="0.3"),
    "heating_cop_gain": Variable(
        SHARE, "heating COP gained, as a share of the plain tube's", "heating COP gained", 4, 1, 0, "heating_cop"
    )._replace(added="0.3"),
    "length_saved": Variable("m", "length saved", "length saved", digits=3, neutral=0, total="length"),
    "charge_saved": Variable("kg", "charge saved", "charge saved", digits=3, neutral=0, total="charge"),
}
"""Of each tube against the plain one; see `gain_of` for their names."""


class Footing(NamedTuple):
    """What the tubes share in a fair comparison."""

    meaning: str
    label: str
    gains: tuple[str, ...]
    """Each has a twin "<name>_at_equal_<footing>"."""
    added: str = ""


ON_EQUAL_FOOTING = {
    "outlet": Footing(
        "at equal outlet pressure",
        "at equal suction",
        ("duty_gain", "length_saved", "charge_saved", "condenser_duty_gain"),
    ),
    "compressor": Footing(
        "with the same compressor",
        "with the same compressor",
        ("duty_gain", "cop_gain", "suction_temperature_gain", "condenser_duty_gain", "heating_cop_gain"),
        added="0.3",
    ),
}
GAINS |= {
    f"{name}_at_equal_{shared}": GAINS[name]._replace(
        meaning=f"{GAINS[name].meaning}, {footing.meaning}",
        label=f"{'capacity gained' if name == 'duty_gain' else GAINS[name].label} {footing.label}",
        added=GAINS[name].added or footing.added,
    )
    for shared, footing in ON_EQUAL_FOOTING.items()
    for name in footing.gains
}
BAND = {"poor": -1.0, "good": 1.0}
BANDED = (
    *GAINS,
    *FACTORS,
    *("duty", "mass_flow", "pressure_drop", "outlet_saturation_temperature", "mean_htc", "cop", "length"),
    *("pressure", "wall_temperature", "htc", "friction_gradient"),
)
"""With a band, each has a twin "<name>_band" for the taped tube."""
PUBLISHED = (*GAINS, "pf1", "pf2")
"""Each has a twin "published_<name>" under the published models that are in range."""

_OTHERS = {
    "published_heat_transfer_model": Variable("1", "published heat-transfer model"),
    "published_pressure_drop_model": Variable("1", "published friction model"),
    "overall_in_range": Variable("1", "every model is within its fitted range all along every tube"),
    "plain_tube_starved": Variable("1", "the plain tube's model lets its stratified flow starve"),
    "best_plain_circuits": Variable("1", "count of circuits, or of a shell's passes, at which plain tubes do best"),
    "best_plain_gain": Variable(SHARE, "gain of those plain tubes over the case's own", decimals=1, neutral=0),
    "best_plain_pressure_drop": Variable("Pa", "pressure drop of those plain tubes"),
    "gain_over_best_plain": Variable(SHARE, "gain of the tape over those plain tubes", decimals=1, neutral=0),
    "findings": Variable("1", "what the checks found"),
    "outcome": Variable("1", "whether the tape pays", "the tape"),
    "winner": Variable("1", "the best tube, where one can be named", "winner"),
    "covered": Variable("1", "both tape models cover enough of the tube to count in the verdict", "counts"),
    "band": Variable("1", "end of the band"),
    "z": Variable("m", "distance from the inlet"),
    "z_fraction": Variable("1", "distance from the inlet over the length"),
    "row": Variable("1", "row, counted from where the {medium} enters", "row"),
    "tube": Variable("1", "tube"),
    "dryout_start": Variable("1", "quality at which dryout starts"),
    "dryout_end": Variable("1", "quality at which dryout ends"),
}


def gain_of(tube: str, gain: str) -> str:
    """What one of `GAINS` is called for this tube. The tape's have no prefix."""
    return gain if tube == "tape" else f"{tube}_{gain}"


def gain_in(name: str) -> str:
    """Which of `GAINS` a variable of any tube is; empty for another variable."""
    return origin(name)[0] if origin(name)[0] in GAINS else ""


def totals() -> dict[str, Variable]:
    """Those of every tube, and of every heating."""
    return TOTALS | {name: each for kind in HEATINGS for name, each in kind.variables.items()}


def rows() -> dict[str, Variable]:
    return {name: each for kind in HEATINGS for name, each in kind.row_variables.items()}


def origin(name: str) -> tuple[str, str]:
    """The variable of which this one is a twin, or else itself; and the pattern of its meaning."""
    if name.endswith("_band"):
        return name.removesuffix("_band"), "band of the taped tube's {}"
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
    tables = (PROFILE, GAINS, FACTORS, _OTHERS, totals(), rows())
    if (found := next((table[base] for table in tables if base in table), None)) is None:
        return None
    meaning, label = (text.format(medium=medium) for text in (found.meaning, found.label or found.meaning))
    return found._replace(meaning=pattern.format(meaning), label=label)


def own_dims(name: str, along: str = "z") -> tuple[str, ...]:
    """The dimensions that a variable has in a single run."""
    if name.endswith("_band"):
        return "band", *(dim for dim in own_dims(name.removesuffix("_band"), along) if dim != "tube")
    if name.startswith("published_"):
        return "published", *own_dims(name.removeprefix("published_"), along)
    if name in PROFILE:
        return "tube", along
    if name in rows():
        return "tube", "row"
    if name in totals():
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
