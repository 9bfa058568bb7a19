"""Tables of what evapsim knows: its models, and a fluid's properties."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from evapsim.case.quantities import TEMPERATURE
from evapsim.correlations.registry import KINDS, Model
from evapsim.correlations.sources import cited
from evapsim.errors import InputError
from evapsim.everyday_units import ZERO_CELSIUS, Shown, celsius_hint
from evapsim.output.display import Table
from evapsim.properties import Fluid

SATURATED_PROPERTIES = {
    "pressure": Shown("pressure", "kPa", 1e3),
    "bubble_temperature": Shown("bubble temperature", "°C", offset=ZERO_CELSIUS),
    "dew_temperature": Shown("dew temperature", "°C", offset=ZERO_CELSIUS),
    "latent_heat": Shown("latent heat", "kJ/kg", 1e3),
    "surface_tension": Shown("surface tension", "mN/m", 1e-3),
    **{
        f"{phase}_{name}": Shown(f"{phase} {name.replace('_', ' ')}", unit, scale)
        for name, unit, scale in (
            ("density", "kg/m³", 1.0),
            ("heat_capacity", "J/(kg K)", 1.0),
            ("viscosity", "µPa s", 1e-6),
            ("conductivity", "mW/(m K)", 1e-3),
        )
        for phase in ("liquid", "vapour")
    },
}


def described(model: Model) -> dict[str, Any]:
    return model.describe() | {"default": KINDS[model.kind].default == model.name}


def model_facts(model: dict[str, Any]) -> list[tuple[str, str]]:
    """What a user must know of a described model, as (label, text)."""
    labels = {"formula": "formula", "source": "source", "parent": "built on", "range": "range"}
    facts = [(label, model[key]) for key, label in labels.items() if model[key]]
    facts += [("note", reading) for reading in model["readings"]]
    return facts + ([("parameters", ", ".join(model["parameters"]))] if model["parameters"] else [])


def references(models: Iterable[dict[str, Any]]) -> list[str]:
    """The works that some described models rest on."""
    return cited(model["source"] for model in models)


def by_kind(models: Iterable[Model]) -> dict[str, list[dict[str, Any]]]:
    """Described models under the title of their kind."""
    listed = [described(model) for model in models]
    groups = {
        f"{facts.title} ({facts.key})" if facts.key else facts.title: [each for each in listed if each["kind"] == kind]
        for kind, facts in KINDS.items()
    }
    return {title: group for title, group in groups.items() if group}


def saturated_properties(fluid: Fluid, temperature: float | str) -> dict[str, dict[str, Any]]:
    """In SI, at the pressure whose dew temperature is given."""
    kelvin = TEMPERATURE.read_for("temperature", temperature)
    if limit := fluid.limit_message(temperature=kelvin):
        raise InputError(f"temperature: {limit}{celsius_hint(kelvin)}")
    pressure = fluid.saturation_pressure(np.array(kelvin), 1.0)
    liquid, vapour = (fluid.saturated(pressure, np.array(quality)) for quality in (0.0, 1.0))
    equation_of_state = fluid.sources["equation_of_state"]
    return {
        name: {
            "value": float(getattr(vapour if name.startswith("vapour") else liquid, name)),
            "source": fluid.sources.get(name, equation_of_state),
        }
        for name in SATURATED_PROPERTIES
    }


def saturation_table(title: str, properties: dict[str, dict[str, Any]]) -> Table:
    rows = [
        [how.label, how.number(properties[name]["value"]), how.unit, properties[name]["source"]]
        for name, how in SATURATED_PROPERTIES.items()
    ]
    return Table(title, ["", "value", "unit", "source"], rows)
