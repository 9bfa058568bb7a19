"""Phase equilibrium of a blend on CoolProp's equation of state, followed in small steps from a known state.

CoolProp's own flash starts afresh at each state. It fails in bands of pressure (R410A near 2.6 MPa) and can return
two equal phases near the critical point, so it only gives the first state here.
"""

from typing import NamedTuple

import numpy as np
from CoolProp import CoolProp
from scipy.optimize import root

from evapsim.arrays import Array
from evapsim.properties.builders.substance import UnsoundStateError, phase_state
from evapsim.properties.names import Recipe

# A state is a vector: these five entries, then ln(y/x) of each component.
VAPOUR_SHARE, LN_PRESSURE, LN_TEMPERATURE, LN_LIQUID_DENSITY, LN_DENSITY_RATIO = range(5)
_LN_RATIOS = slice(5, None)

_TOLERANCE = 1e-9
_MOST_HALVINGS = 6


class FlashedPhase(NamedTuple):
    mole_fractions: Array
    molar_mass: float
    density: float
    enthalpy: float
    heat_capacity: float


class Flash:
    """Solves for equal fugacities and pressures. Densities and the vapour share are molar."""

    def __init__(self, recipe: Recipe) -> None:
        self._overall = np.array(recipe.mole_fractions)
        self._liquid, self._vapour = phase_state(recipe, vapour=False), phase_state(recipe, vapour=True)
        self.start = self._first_state(recipe)

    def move(self, state: Array, entry: int, target: float, held: int, halvings: int = 0) -> Array:
        """The state where `entry` has moved to `target` while the entry `held` keeps its value."""
        guess = state.copy()
        guess[entry] = target
        solved = self._solve(guess, entry, held)
        # A ratio that collapses marks the trivial solution, with both phases the same.
        if solved is not None and solved[LN_DENSITY_RATIO] > 0.5 * state[LN_DENSITY_RATIO]:
            return solved
        if halvings == _MOST_HALVINGS:
            pressure, temperature = np.exp(state[[LN_PRESSURE, LN_TEMPERATURE]])
            raise UnsoundStateError(f"no phase equilibrium beyond {pressure / 1e3:.4g} kPa and {temperature:.4g} K")
        halfway = self.move(state, entry, (state[entry] + target) / 2, held, halvings + 1)
        return self.move(halfway, entry, target, held, halvings + 1)

    def walk(self, state: Array, entry: int, target: float, held: int, step: float) -> Array:
        """`move`, in steps no longer than `step`."""
        for value in np.linspace(state[entry], target, int(abs(target - state[entry]) / step) + 2)[1:]:
            state = self.move(state, entry, value, held)
        return state

    def critical_point(self) -> tuple[float, float]:
        """Pressure and temperature where the phases merge.

        At half vapour both are even functions of the ratio's logarithm, so two near states extrapolate to zero.
        """
        state = self.walk(self.start, LN_DENSITY_RATIO, 1.0, VAPOUR_SHARE, step=0.25)
        far = self.walk(state, LN_DENSITY_RATIO, 0.3, VAPOUR_SHARE, step=0.1)
        near = self.walk(far, LN_DENSITY_RATIO, 0.15, VAPOUR_SHARE, step=0.05)
        pressure, temperature = np.exp(((4 * near - far) / 3)[[LN_PRESSURE, LN_TEMPERATURE]])
        return pressure, temperature

    def phases(self, state: Array) -> list[FlashedPhase]:
        """The liquid and the vapour, by mass."""
        self._update(state)
        return [
            FlashedPhase(np.array(eos.get_mole_fractions()), eos.molar_mass(), eos.rhomass(), eos.hmass(), eos.cpmass())
            for eos in (self._liquid, self._vapour)
        ]

    def _first_state(self, recipe: Recipe) -> Array:
        flash = phase_state(recipe, vapour=False)
        flash.unspecify_phase()
        for pressure in (3e5, 1e5, 8e5):
            try:
                flash.update(CoolProp.PQ_INPUTS, pressure, 0.5)
            except ValueError:
                continue
            liquid = flash.saturated_liquid_keyed_output(CoolProp.iDmolar)
            vapour = flash.saturated_vapor_keyed_output(CoolProp.iDmolar)
            ratios = np.divide(flash.mole_fractions_vapor(), flash.mole_fractions_liquid())
            values = np.array([pressure, flash.T(), liquid, liquid / vapour, *ratios])
            if liquid > 3 * vapour and (values > 0).all():
                state = self._solve(np.array([0.5, *np.log(values)]), LN_PRESSURE, VAPOUR_SHARE)
                if state is not None:
                    return state
        raise UnsoundStateError("no phase equilibrium from 1 to 8 bar")

    def _solve(self, guess: Array, *fixed: int) -> Array | None:
        free = np.delete(np.arange(len(guess)), fixed)

        def state_at(shifted: Array) -> Array:
            # The solver scales its steps by the unknowns, so they start at one rather than at or near zero.
            state = guess.copy()
            state[free] += shifted - 1.0
            return state

        try:
            with np.errstate(all="raise"):
                options = {"xtol": 1e-12, "factor": 0.1, "maxfev": 12 * len(free)}
                found = root(lambda shifted: self._residuals(state_at(shifted)), np.ones(len(free)), options=options)
        except (ValueError, RuntimeError, ArithmeticError):
            return None
        return state_at(found.x) if np.abs(found.fun).max() < _TOLERANCE else None

    def _update(self, state: Array) -> float:
        """Set both phases, and return by how much their mole fractions fail to sum alike."""
        ratios = np.exp(state[_LN_RATIOS])
        liquid = self._overall / (1 + state[VAPOUR_SHARE] * (ratios - 1))
        vapour = liquid * ratios
        temperature = np.exp(state[LN_TEMPERATURE])
        for eos, amounts, thinning in ((self._liquid, liquid, 0.0), (self._vapour, vapour, state[LN_DENSITY_RATIO])):
            eos.set_mole_fractions((amounts / amounts.sum()).tolist())
            eos.update(CoolProp.DmolarT_INPUTS, np.exp(state[LN_LIQUID_DENSITY] - thinning), temperature)
        return np.log(vapour.sum() / liquid.sum())

    def _residuals(self, state: Array) -> Array:
        imbalance = self._update(state)
        liquid, vapour, pressure = self._liquid, self._vapour, np.exp(state[LN_PRESSURE])
        fugacity_ratios = [liquid.fugacity(index) / vapour.fugacity(index) for index in range(len(self._overall))]
        pressure_errors = [
            (eos.p() - pressure) / (eos.rhomolar() * eos.gas_constant() * eos.T()) for eos in (liquid, vapour)
        ]
        return np.array([imbalance, *pressure_errors, *np.log(fugacity_ratios)])
