"""The overall coefficient K from the gas film and the wall, and the gas film from a measured K."""

from dataclasses import dataclass, replace

import numpy as np

from evapsim.arrays import Array, Mask
from evapsim.correlations.bank.ash import Fouling
from evapsim.correlations.bank.film import GasSide
from evapsim.errors import InputError
from evapsim.roots import find_root


def wall_resistance(inner_diameter: Array | float, wall_thickness: Array | float, conductivity: Array | float) -> Array:
    """ln(do/di) / (2π k): the resistance of one metre of tube, in K m/W."""
    return np.log1p(2 * wall_thickness / inner_diameter) / (2 * np.pi * np.asarray(conductivity))


@dataclass(frozen=True)
class Rating:
    """One gas film in series with the deposit and the tube. Each K is on the film's own outer area."""

    side: GasSide
    deposit: Fouling
    tube_resistance: Array
    """Of the wall and the inner film, in K m/W."""

    @property
    def clean_k(self) -> Array:
        return 1 / (self.side.outer_area * (self.side.resistance + self.tube_resistance))

    @property
    def resistance(self) -> Array:
        """Of all in series, in K m/W, before the deposit's effectiveness."""
        return self.side.resistance + self.deposit.resistance / self.side.outer_area + self.tube_resistance

    @property
    def fouled_k(self) -> Array:
        return self.conductance / self.side.outer_area

    @property
    def conductance(self) -> Array:
        return self.deposit.effectiveness / self.resistance

    @property
    def pressure_drop(self) -> Array:
        return self.side.row_pressure_drop * self.side.flow.bank.rows


def reduce_measured_k(measured_k: float, rating: Rating) -> Rating:
    """The rating of one design whose film gives this K on the area without cut edges.

    It takes iteration, since the fin efficiency depends on the coefficient that is sought.
    """
    deposit, bank = rating.deposit, rating.deposit.flow.bank
    others = bank.outer_area * rating.tube_resistance + deposit.resistance
    film_resistance = (deposit.effectiveness / measured_k - others) / bank.outer_area
    too_high = f"measured_k: {measured_k:.4g} W/(m² K) is too high"
    fix = f"K must be on the whole outer area, {bank.outer_area:.4g} m² per metre of tube; check inner_htc too."
    if film_resistance <= 0:
        raise InputError(
            f"{too_high}: the wall, the inner film and the fouling alone allow at most "
            f"{deposit.effectiveness / others:.4g} W/(m² K). {fix}"
        )

    def film(log_nusselt: Array) -> GasSide:
        return replace(rating.side, flow=deposit.flow, fin_area=bank.fin_area, nusselt=np.exp(log_nusselt))

    def residual(log_nusselt: Array, _: Mask) -> Array:
        return np.log(film_resistance / film(log_nusselt).resistance)

    tolerance = 1e-10
    root = find_root(residual, np.log(rating.side.nusselt), tolerance=tolerance)
    if not abs(root.residual) <= tolerance:
        raise InputError(f"{too_high}: no fin-side coefficient gives it. {fix}")
    return replace(rating, side=film(root.value))
