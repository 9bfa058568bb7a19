"""What a case's [models.calibration] changes in a model: its size, its constants and its range."""

import inspect
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from evapsim.arrays import Array, Mask
from evapsim.correlations.flow import Flow, Parameters
from evapsim.correlations.ranges import Fitted, Miss
from evapsim.correlations.registry import KINDS, Kind, Model, models
from evapsim.errors import InputError, suggest
from evapsim.properties import Fluid

# By kind of model, its table in a calibration.
_TABLES: dict[Kind, str] = {
    kind: "heat_transfer" if facts.noun == "boiling" else "pressure_drop"
    for kind, facts in KINDS.items()
    if facts.noun in ("boiling", "friction")
}
_KINDS_WITH_CONSTANTS: tuple[Kind, ...] = (*_TABLES, "dryout", "mist")


def evaluate(model: Model, flow: Flow) -> Any:
    """The model's function, with the constants that the case gives it."""
    calibration = flow.parameters.calibration
    if calibration is None or model.name not in calibration.constants:
        return model.function(flow)
    given, own = calibration.constants[model.name], constant_names(model.function)
    if not given.keys() <= set(own):
        # They may be meant for a model of the same name and another kind.
        _check_constants(model.name, given)
    return model.function(flow, **{name: value for name, value in given.items() if name in own})


def scaled(model: Model, parameters: Parameters, values: Array) -> Array:
    """`values` times the model's fitted multiplier."""
    if parameters.calibration is None:
        return values
    multiplier = getattr(parameters.calibration, _TABLES[model.kind]).get(model.name)
    return values if multiplier is None else multiplier * values


def range_of(model: Model, parameters: Parameters) -> Fitted:
    """The range of the data that the model was calibrated on, or else its own."""
    calibration, table = parameters.calibration, _TABLES.get(model.kind)
    given = calibration and calibration.ranges.get(table, {}).get(model.name)
    return _fitted(f"{table}.{model.name}", tuple(given.items())) if given else model.fitted


def in_range(model: Model, flow: Flow) -> Mask:
    """Where the flow is inside the model's range or near it."""
    fitted = range_of(model, flow.parameters)
    return fitted.covers(flow, _range_name(flow.fluid, fitted))


def range_misses(model: Model, state: Any, far: bool = True) -> list[Miss]:
    """The limits that a flow is far beyond; with `far=False`, those that it passes only just."""
    fitted = range_of(model, state.parameters) if isinstance(state, Flow) else model.fitted
    fluid = _range_name(state.fluid, fitted) if isinstance(state, Flow) else None
    return list(fitted.misses(state, fluid) if far else fitted.near_misses(state, fluid))


def _range_name(fluid: Fluid, fitted: Fitted) -> str:
    """The name under which a fluid is looked for in a range: a blend may be there by its components."""
    by_components = "/".join(sorted(fluid.components))
    return by_components if by_components in (fitted.fluids or ()) else fluid.name


def is_calibrated(name: str, table: str, parameters: Parameters) -> bool:
    """Whether the case gives this model a multiplier or a range; `table` is "heat_transfer" or "pressure_drop"."""
    calibration = parameters.calibration
    return calibration is not None and (
        name in getattr(calibration, table) or name in calibration.ranges.get(table, ())
    )


def check_calibration(parameters: Parameters) -> None:
    """Refuse multipliers, ranges and constants that name no model, or nothing in it."""
    if parameters.calibration is None:
        return
    for name, given in parameters.calibration.constants.items():
        _check_constants(name, given)
    for table in ("heat_transfer", "pressure_drop"):
        multipliers, ranges = getattr(parameters.calibration, table), parameters.calibration.ranges.get(table, ())
        known = {model.name: model for model in models(*_TABLES) if _TABLES[model.kind] == table}
        for name in [*multipliers, *ranges]:
            if name not in known:
                field = table if name in multipliers else f"ranges.{table}"
                raise InputError(f"models.calibration.{field}: no such model is named {name!r}. {suggest(name, known)}")
            range_of(known[name], parameters)


@lru_cache(maxsize=256)
def constant_names(function: Callable[..., Any]) -> tuple[str, ...]:
    """The keyword arguments of a model's function, after the flow."""
    _, *others = inspect.signature(function).parameters.values()
    return tuple(each.name for each in others if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY))


def _check_constants(name: str, given: dict[str, float]) -> None:
    field, known = f"models.calibration.constants.{name}", models(*_KINDS_WITH_CONSTANTS)
    if not (named := [model for model in known if model.name == name]):
        fix = suggest(name, list(dict.fromkeys(model.name for model in known)))
        raise InputError(f"{field}: no heat-transfer, friction, dryout or mist model has this name. {fix}")
    keywords = [keyword for model in named for keyword in constant_names(model.function)]
    for keyword in given:
        if keyword not in keywords:
            fix = suggest(keyword, keywords) if keywords else "It has none: remove this table."
            raise InputError(f"{field}: the model's function has no keyword argument {keyword!r}. {fix}")


@lru_cache(maxsize=256)
def _fitted(field: str, items: tuple[tuple[str, Any], ...]) -> Fitted:
    try:
        return Fitted(**dict(items))
    except InputError as error:
        raise InputError(f"models.calibration.ranges.{field}: {error}") from None
