"""Simulate refrigerant evaporator tubes with twisted-tape inserts.

The names in `__all__` are the public interface; the modules behind them are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from evapsim.errors import EvapsimError, InfeasibleError, InputError

if TYPE_CHECKING:
    from evapsim.case.reading import example
    from evapsim.case.schema import Case
    from evapsim.correlations.flow import Flow
    from evapsim.correlations.ranges import Fitted
    from evapsim.correlations.registry import register
    from evapsim.measurements.calibration import calibrate
    from evapsim.measurements.validate import validate
    from evapsim.output.hdf5 import load_result, save_result
    from evapsim.output.plots import plot
    from evapsim.output.report import report
    from evapsim.studies.bank import rate_bank
    from evapsim.studies.common.batch import load_case
    from evapsim.studies.compare import compare
    from evapsim.studies.optimize import optimize
    from evapsim.studies.point import point
    from evapsim.studies.run import simulate
    from evapsim.studies.size import size
    from evapsim.studies.sweep import sweep

__version__ = "0.3.0"
__all__ = [
    "Case",
    "EvapsimError",
    "Fitted",
    "Flow",
    "InfeasibleError",
    "InputError",
    "calibrate",
    "compare",
    "example",
    "load_case",
    "load_result",
    "optimize",
    "plot",
    "point",
    "rate_bank",
    "register",
    "report",
    "save_result",
    "simulate",
    "size",
    "sweep",
    "validate",
]

# Imported on first use, so that `evapsim --help` and a sweep's workers start quickly.
_HOMES = {
    "Case": "case.schema",
    "Fitted": "correlations.ranges",
    "Flow": "correlations.flow",
    "calibrate": "measurements.calibration",
    "compare": "studies.compare",
    "example": "case.reading",
    "load_case": "studies.common.batch",
    "load_result": "output.hdf5",
    "optimize": "studies.optimize",
    "plot": "output.plots",
    "point": "studies.point",
    "rate_bank": "studies.bank",
    "register": "correlations.registry",
    "report": "output.report",
    "save_result": "output.hdf5",
    "simulate": "studies.run",
    "size": "studies.size",
    "sweep": "studies.sweep",
    "validate": "measurements.validate",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'evapsim' has no attribute {name!r}")
    return getattr(import_module(f"evapsim.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
