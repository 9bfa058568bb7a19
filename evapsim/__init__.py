"""Simulate refrigerant evaporator tubes with twisted-tape inserts.

The names in `__all__` are the public interface; the modules behind them are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from evapsim.errors import EvapsimError as EvapsimError
from evapsim.errors import InfeasibleError as InfeasibleError
from evapsim.errors import InputError as InputError
from evapsim.version import __version__ as __version__

if TYPE_CHECKING:
    from evapsim.case.reading import example as example
    from evapsim.case.schema import Case as Case
    from evapsim.correlations.flow import Flow as Flow
    from evapsim.correlations.ranges import Fitted as Fitted
    from evapsim.correlations.registry import register as register
    from evapsim.measurements.calibration import calibrate as calibrate
    from evapsim.measurements.validate import validate as validate
    from evapsim.output.hdf5 import load_result as load_result
    from evapsim.output.hdf5 import save_result as save_result
    from evapsim.output.plots import plot as plot
    from evapsim.output.report import report as report
    from evapsim.studies.bank import rate_bank as rate_bank
    from evapsim.studies.common.batch import load_case as load_case
    from evapsim.studies.compare import compare as compare
    from evapsim.studies.optimize import optimize as optimize
    from evapsim.studies.point import point as point
    from evapsim.studies.run import simulate as simulate
    from evapsim.studies.size import size as size
    from evapsim.studies.sweep import sweep as sweep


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
__all__ = sorted([*_HOMES, "EvapsimError", "InfeasibleError", "InputError"])


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'evapsim' has no attribute {name!r}")
    return getattr(import_module(f"evapsim.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
