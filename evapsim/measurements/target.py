"""What a calibration fits: which model, to which quantity, by which of its numbers."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from evapsim.case.fields import Quantity
from evapsim.case.models import CONSTANT, PUBLISHED_PARAMETERS, Calibration, Models
from evapsim.case.quantities import MULTIPLIER
from evapsim.correlations.calibrated import constant_names
from evapsim.correlations.flow import Parameters
from evapsim.correlations.registry import Model, models
from evapsim.correlations.two_phase import parent_of
from evapsim.errors import InputError, suggest
from evapsim.measurements.conditions import TUBE_LABELS, groups
from evapsim.measurements.fitting import Unknown
from evapsim.measurements.points import MEASURANDS, Measurand
from evapsim.measurements.rows import Rows
from evapsim.solver.physics import Physics

# With these the power law is its parent alone.
_STARTS = {"power_law_c": 1.0, "power_law_n": 0.0}


class Target(NamedTuple):
    measurand: Measurand
    tube: str
    model: Model

    def __str__(self) -> str:
        return f'"{self.model.name}" ({self.measurand.label} {TUBE_LABELS[self.tube]})'

    @property
    def key(self) -> str:
        """The key of [models] that chooses the model."""
        return self.measurand.key if self.tube == "tape" else f"{self.tube}_{self.measurand.key}"

    def numbers(self) -> list[str]:
        return [name for name in self.model.parameters if name in Models.model_fields and Models.quantity(name)]

    def constants(self, settings: Models) -> dict[str, float]:
        """The function's keyword arguments that are numbers, at their defaults unless a calibration gives them."""
        given = (settings.calibration or Calibration()).constants.get(self.model.name, {})
        arguments = inspect.signature(self.model.function).parameters
        values = {name: given.get(name, arguments[name].default) for name in constant_names(self.model.function)}
        return {
            name: float(value)
            for name, value in values.items()
            if isinstance(value, Real) and not isinstance(value, bool) and name not in ("multiplier", *self.numbers())
        }

    def with_starts(self, settings: Models) -> dict[str, float]:
        """Starting values for the numbers that have no default and are not given."""
        return {name: _STARTS[name] for name in self.numbers() if name in _STARTS and getattr(settings, name) is None}

    def unknowns(self, names: Sequence[str], settings: Models, fails_at_zero: Callable[[str], bool]) -> list[Unknown]:
        constants = self.constants(settings)
        allowed = ["multiplier", *self.numbers(), *constants]
        names = list(dict.fromkeys(names)) or [name for name in allowed if name in _STARTS] or ["multiplier"]
        for name in names:
            if name not in allowed:
                raise InputError(f"--fit: {self} has no number named {name!r}. {suggest(name, allowed)}")
            namesakes = (each for each in models() if each.name == self.model.name and each is not self.model)
            if name in constants and any(name in constant_names(each.function) for each in namesakes):
                raise InputError(f"--fit: two models named {self.model.name} have a constant {name!r}. Rename one.")
        starts = self.with_starts(settings)
        if lacking := [name for name in starts if name not in names]:
            raise InputError(f"--fit: {lacking[0]} has no value. Fit it too, or give --set models.{lacking[0]}=VALUE.")
        multiplier = getattr(settings.calibration, self.measurand.key, {}).get(self.model.name, 1.0)
        given = {**vars(settings), **starts, "multiplier": multiplier}
        return [
            _constant(name, constants[name], fails_at_zero(name))
            if name in constants
            else Unknown(name, given[name], MULTIPLIER if name == "multiplier" else Models.quantity(name))  # type: ignore[arg-type]
            for name in names
        ]

    def settings_with(self, settings: Models, values: Mapping[str, float]) -> Models:
        """The [models] table that chooses this model with these values, which are within their limits."""
        name, table = self.model.name, self.measurand.key
        changes: dict[str, Any] = {self.key: name, **{key: values[key] for key in self.numbers() if key in values}}
        if self.tube == "plain" and getattr(settings, table) in [each.name for each in self.measurand.models("plain")]:
            changes[table] = None
        if self.model.multiplies_plain:
            # The fit holds only on the plain-tube model that it was made on.
            changes[f"plain_{table}"] = parent_of(self.model, Parameters(settings)).name
        earlier = settings.calibration or Calibration()
        if "multiplier" in values:
            changes["calibration"] = earlier = _with_entry(earlier, table, name, values["multiplier"])
        if constants := {key: value for key, value in values.items() if key not in ("multiplier", *self.numbers())}:
            changes["calibration"] = _with_entry(
                earlier, "constants", name, earlier.constants.get(name, {}) | constants
            )
        return settings.model_copy(update=changes)

    def recording(self, settings: Models, spans: Mapping[str, Any], note: str) -> Models:
        """With the range of the data, and a note on the fit."""
        earlier, table = settings.calibration or Calibration(), self.measurand.key
        ranges = dict(earlier.model_dump()["ranges"].get(table, {}), **{self.model.name: dict(spans)})
        noted = earlier.model_copy(update={"note": f"{earlier.note} {note}".strip()})
        return settings.model_copy(update={"calibration": _with_entry(noted, "ranges", table, ranges)})


def _with_entry(calibration: Calibration, table: str, key: str, value: object) -> Calibration:
    return calibration.model_copy(update={table: getattr(calibration, table) | {key: value}})


def _constant(name: str, start: float, fails_at_zero: bool) -> Unknown:
    """A factor without which the model gives nothing stays positive. Any other constant may change its sign."""
    if start > 0 and fails_at_zero:
        return Unknown(name, start, Quantity("", 1 / CONSTANT.high, CONSTANT.high))
    is_of_order_one = start == 0 or 0.01 < abs(start) < 1
    return Unknown(name, start, Quantity("", -math.inf, math.inf), 1.0 if is_of_order_one else abs(start))


def choose_target(rows: Rows, settings: Models, name: str | None, quantity: str | None, fit: Sequence[str]) -> Target:
    """The named model, or the one that a case would get if it set the numbers to fit, if the table leaves no doubt."""
    if quantity is not None and quantity not in MEASURANDS:
        raise InputError(f"--quantity: unknown quantity {quantity!r}. {suggest(quantity, MEASURANDS)}")
    asked = [measurand for measurand in MEASURANDS.values() if quantity in (None, measurand.name)]
    measured = {
        (measurand.name, group.tube): group
        for measurand in asked
        for group in groups(rows)
        if rows.has(measurand.name)[group.places].any()
    }
    if not measured:
        raise InputError(f"--quantity: the table has no usable {quantity}. Drop the flag.")
    known = [Target(each, tube, model) for each in asked for tube in TUBE_LABELS for model in each.models(tube)]
    usable = [each for each in known if (each.measurand.name, each.tube) in measured]
    if name is None:
        published = {key: getattr(settings, key) for key in fit if key in PUBLISHED_PARAMETERS}
        # A case may choose the power law only with its constants, and those are yet to be fitted.
        settings = settings.model_copy(update=published | (_STARTS if settings.pressure_drop == "power_law" else {}))
        targets = [
            Target(MEASURANDS[each], tube, MEASURANDS[each].chosen(Physics.of(group.case(settings))))
            for (each, tube), group in measured.items()
        ]
        unchosen = [each for each in usable if getattr(settings, each.key) is None]
        owners = ([each for each in among if published.keys() <= set(each.numbers())] for among in (targets, unchosen))
        targets = next(filter(None, owners), targets)
    else:
        targets = [each for each in usable if each.model.name == name]
        if not targets:
            named = [str(each) for each in known if each.model.name == name]
            problem = f"the table has no measurement for {' or '.join(named)}" if named else f"unknown model {name!r}"
            raise InputError(f"--model: {problem}. {suggest(name, [each.model.name for each in usable])}")
    if len(targets) > 1:
        options = " or ".join(f"--model {each.model.name} --quantity {each.measurand.name}" for each in targets)
        raise InputError(f"--model: the table could calibrate more than one model. Choose, as with {options}.")
    return targets[0]
