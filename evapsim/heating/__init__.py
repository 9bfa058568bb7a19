"""The ways of heating a tube. Each is one module here, and one entry in `HEATINGS`."""

from evapsim.case.schema import Case
from evapsim.heating.bank import BankHeating
from evapsim.heating.coil import CoilHeating
from evapsim.heating.direct import AmbientHeating, GivenFlux, WallTemperature
from evapsim.heating.shell import ShellHeating
from evapsim.heating.stream import StreamHeating
from evapsim.solver.heating import Heating

HEATINGS: tuple[type[Heating], ...] = (
    GivenFlux,
    WallTemperature,
    StreamHeating,
    BankHeating,
    CoilHeating,
    ShellHeating,
    AmbientHeating,
)


def heating_kind(case: Case) -> type[Heating]:
    return next(kind for kind in HEATINGS if any(getattr(case.heating, key) is not None for key in kind.keys))
