"""Heating by water or brine in the shell of a direct-expansion shell-and-tube evaporator.

The shell's fluid is mixed over each cross-section. Every circuit runs the shell's length once in each pass, and the
last pass ends where the fluid enters. The shell is cut into a few equal slices, whatever the count of passes; the heat
that the fluid has given by the end of each is assumed. Arrays are (slice, design), from the fluid's inlet.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from evapsim.arrays import Array, Index, Mask, Record, clip, number
from evapsim.case.schema import Case
from evapsim.case.shell import CLEARANCES, GEOMETRY_KEYS
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.fault_list import COUNT, FaultList
from evapsim.correlations.registry import Model, find
from evapsim.correlations.shell import Bundle, ShellFluid, ShellSide, bell_delaware, bundle_faults
from evapsim.everyday_units import Variable, in_words, listed
from evapsim.heating.flowing import FlowingHeating
from evapsim.properties import Fluid
from evapsim.solver.designs import CircuitLayout, Designs
from evapsim.solver.heating import USUAL_HTC, Circuiting
from evapsim.solver.inlet import temperature_at
from evapsim.solver.solved import SolvedTube
from evapsim.solver.sources import Drive, Supply, part_after
from evapsim.solver.status import Fault, Status

_SLICES = np.array([4, 8, 16])
_TRANSFER_UNITS_PER_SLICE = 0.8
# The solver gets the trial duties times this. They swing as the dry point moves from pass to pass, and at full weight
# their mismatch would make it turn back from steps that bring it nearer to the outlet's conditions.
_WEIGHT = 0.1
# In outer diameters: a bend between neighbours at the usual pitch.
_TURN_RADIUS = 0.625
_LEAST_FILL = 0.6
_NOTABLE_RISE = 1.05
_USUAL_PASSES = (1, 2, 3, 4, 6, 8)


@dataclass(frozen=True)
class Passes(Supply):
    """Each stretch is one slice in one pass."""

    temperatures: Array
    """Before each slice, and after the last."""
    decays: Array
    """Over each slice, the fall of the heat flux's logarithm."""
    resistance: Array
    wall: Array
    pass_length: Array
    passes: Index
    stretches: Index | int = 1

    @property
    def must_heat_until(self) -> Array:
        """Vapour that a later pass carries into colder fluid gives heat back, and that is no failure."""
        return self.pass_length

    def gathered(self, by_stretch: Array) -> Array:
        """By slice."""
        by_slice = np.zeros_like(self.decays)
        slices = slice_of(np.arange(len(by_stretch))[:, None], len(by_slice), self.passes)
        np.add.at(by_slice, (slices, np.arange(by_slice.shape[1])), by_stretch)
        return by_slice

    def is_smooth_before(self, stretch: Index) -> Mask:
        return stretch % len(self.decays) > 0

    def heading(self, last_stop: Array) -> Array:
        return 1 - 2 * (part_after(last_stop, self.pass_length, self.passes) % 2)

    def at(self, z: Array, last_stop: Array, stretch: Index, absorbed: Array) -> Drive:
        slices, design = len(self.decays), np.arange(len(stretch))
        own = slice_of(stretch, slices, self.passes)
        along = z / self.pass_length * slices - stretch
        along = np.where(runs_against(stretch // slices, self.passes), 1 - along, along)
        before, after = self.temperatures[own, design], self.temperatures[own + 1, design]
        decay = self.decays[own, design]
        temperature = before + (after - before) * np.expm1(-decay * along) / np.expm1(-decay)
        return Drive(temperature, self.resistance, self.wall, least_difference=-np.inf)


def runs_against(pass_index: Index, passes: Index | int) -> Array:
    """Whether a pass, counted from 0, runs against the shell's fluid, as the last one does."""
    return (passes - pass_index) % 2 == 1


def slice_of(stretch: Index, slices: int, passes: Index) -> Index:
    pass_index, place = np.divmod(stretch, slices)
    return np.where(runs_against(pass_index, passes), slices - 1 - place, place)


class ShellHeating(FlowingHeating):
    keys = ("shell",)
    variables = FlowingHeating.variables | {
        "heating_pressure_drop": Variable("Pa", "pressure drop in the shell, without its nozzles", "shell Δp", 3),
        "shell_htc": Variable("W/(m^2 K)", "shell-side coefficient"),
    }
    shaping_keys = ("heating.shell.layout",)
    table_keys = ("heating.shell.pressure", "heating.shell.concentration")

    def __init__(self, case: Case, fluid: Fluid) -> None:
        super().__init__(case, fluid)
        assert case.heating.shell
        shell = self.shell = case.heating.shell
        self.passes = np.asarray(shell.passes, np.intp)[()]
        self.bundle = None if shell.diameter is None else Bundle.of(case.tube, shell)

    def circuiting(self) -> Circuiting | None:
        counts = {count: np.less_equal(count, self.shell.tubes) for count in _USUAL_PASSES}
        return Circuiting("heating.shell.passes", ("pass", "passes"), number(self.passes), counts, 1)

    def layout(self) -> CircuitLayout:
        tube = self.case.tube
        circuits, turns = number(self.shell.tubes) / self.passes, number(self.passes - 1)
        return CircuitLayout(
            self.passes * number(tube.length), circuits, turns, _TURN_RADIUS * number(tube.outer_diameter)
        )

    def faults(self, designs: Designs) -> Iterator[Fault]:
        faults, tubes = FaultList("heating.shell"), number(self.shell.tubes)
        problem = "there are more passes than tubes"
        faults.check(self.passes > tubes, "passes", problem, "Make it at most heating.shell.tubes", tubes, COUNT)
        if self.bundle:
            faults += bundle_faults(self.bundle, self.shell.baffle_spacing)
        yield from (Fault(bad, Status.INVALID_GEOMETRY, message) for bad, message in faults)
        yield from super().faults(designs)

    def entering_htc(self) -> Array:
        return self._htc(number(0))

    def trial_duty_count(self, designs: Designs, fineness: float) -> Index | int:
        needed = self.transfer_units(designs, USUAL_HTC) / _TRANSFER_UNITS_PER_SLICE
        return _SLICES[np.searchsorted(_SLICES[:-1], needed * fineness)]

    def first_guess(self, designs: Designs, count: int, duty: Array) -> Array:
        """As if the fluid met a constant temperature."""
        refrigerant = temperature_at(self.fluid, designs.inlet_pressure, designs.inlet_enthalpy)
        effectiveness = duty / (self.capacity(designs) * (self.entering(duty) - refrigerant))
        transfer_units = np.fmin(-np.log1p(-clip(effectiveness, 1e-3, 0.999)), self.transfer_units(designs, USUAL_HTC))
        passed = np.arange(1, count + 1)[:, None] / count
        return _WEIGHT * duty * np.expm1(-transfer_units * passed) / np.expm1(-transfer_units)

    def supply(self, designs: Designs, trial_duties: Array) -> Supply:
        given = np.vstack([np.zeros(designs.size), trial_duties / _WEIGHT])
        # Within a slice the flux is taken to change exponentially, at the rate that its neighbours show.
        duties = np.hypot(np.diff(given, axis=0), 1e-3 * given[-1] + 1e-12)
        decays = clip(-np.gradient(np.log(duties), axis=0), -10.0, 10.0)
        return Passes(
            temperatures=self.giving(given[-1]).temperature_after(given),
            decays=np.where(np.abs(decays) < 1e-9, 1e-9, decays),
            resistance=self.outside.resistance(self._htc(given[-1])),
            wall=self.outside.wall,
            pass_length=number(self.case.tube.length),
            passes=self.passes,
            stretches=self.passes * len(trial_duties),
        )

    def mismatch(self, designs: Designs, trial_duties: Array, ends: Record) -> Array:
        return trial_duties - _WEIGHT * designs.circuits * designs.perimeter * ends["stretch_flux"].cumsum(axis=0)

    def report(self, designs: Designs, trial_duties: Array, record: Record) -> Record:
        totals = super().report(designs, trial_duties, record)
        if not self.bundle:
            return totals
        side = self.side(designs.duty(record["enthalpy"]))
        in_range = shell_model().fitted.covers(side)
        return totals | {"heating_pressure_drop": side.pressure_drop, "shell_htc": side.htc, "gas_in_range": in_range}

    def side(self, duty: Array) -> ShellSide:
        """By the shell's geometry, where its fluid gives up this duty."""
        assert self.bundle
        medium, bundle = self.outside.medium, self.bundle
        mean = (self.entering(duty) + self.giving(duty).temperature_after(duty)) / 2
        viscosity = medium.viscosity(mean)
        properties = medium.density(mean), viscosity, medium.conductivity(mean), medium.heat_capacity(mean)
        bulk = ShellFluid(self.outside.mass_flow, *properties, wall_viscosity=viscosity)
        heat_flux = duty / (bundle.tubes * np.pi * bundle.tube_diameter * bundle.length)
        wall = mean - heat_flux / bell_delaware(bundle, bulk).htc
        return bell_delaware(bundle, bulk._replace(wall_viscosity=medium.viscosity(wall)))

    def models(self) -> Iterator[tuple[str, Model]]:
        if self.bundle:
            yield "shell", shell_model()
        if np.any(self.passes > 1):
            yield "supporting", find("supporting", "paliwoda")

    def notes(self) -> Iterator[str]:
        circuits = self.shell.tubes / self.passes
        note = (
            f"Each of the {circuits:.4g} circuits carries the same flow, and ends where the shell's fluid enters. The "
            "profile is that of one circuit; the totals are the whole exchanger's."
        )
        if self.passes > 1:
            note += " Each turn loses what a return bend does, spread evenly along the circuit."
        if circuits % 1:
            note += f" {self.shell.tubes} tubes do not divide into {self.passes} equal passes, so this is their mean."
        yield note
        if self.bundle and self.shell.baffle_spacing is not None:
            yield "The count of baffles follows from baffle_spacing and the tubes' length, and is not rounded."
        left_out = [key for key in CLEARANCES if getattr(self.shell, key) is None]
        if self.bundle and left_out:
            values = [f"{key} {in_words(float(getattr(self.bundle, key)), 'm', 3)}" for key in left_out]
            yield (
                f"Assumed in heating.shell, on the diameter: {listed(values)}. Take them from the drawing if you can: "
                "twice the leaks can cost a quarter of the shell side's coefficient."
            )

    def idle_keys(self) -> Iterator[tuple[str, str]]:
        if not self.bundle:
            yield from ((f"heating.shell.{key}", "heating.shell.outer_htc is given") for key in GEOMETRY_KEYS)

    def _htc(self, duty: Array) -> Array:
        return self.side(duty).htc if self.bundle else number(self.shell.outer_htc)


def shell_model() -> Model:
    return find("shell", "bell_delaware")


@check(
    Severity.EXTRAPOLATED,
    "{model} is out of range: {first}. Check it against the maker's data.",
    bit=37,
    of="shell",
    detail="{others}",
    doubt="{model}, which is out of range",
)
def shell_side_out_of_range(tube: SolvedTube) -> Iterator[Finding]:
    def phrases(design: SolvedTube) -> dict[str, str]:
        assert isinstance(design.heating, ShellHeating)
        first, *others = shell_model().fitted.excesses(design.heating.side(design["duty"]))
        return {"first": first, "others": f"In the shell also: {'; '.join(others)}." if others else ""}

    if "gas_in_range" in tube:
        yield Finding(tube["gas_in_range"] == 0, {"model": shell_model()}, explain=phrases)


@check(
    Severity.SERIOUS,
    "The shell has room for about {room:.0f} tubes and holds {count:.0f}, but its h and pressure drop are those of a "
    "full one. Lower heating.shell.diameter, or give bundle_clearance.",
    bit=38,
    of="shell",
)
def shell_part_empty(tube: SolvedTube) -> Iterator[Finding]:
    assert isinstance(tube.heating, ShellHeating)
    if bundle := tube.heating.bundle:
        fill = bundle.tubes / bundle.room
        yield Finding(fill < _LEAST_FILL, {"room": bundle.room, "count": bundle.tubes}, -fill)


@check(
    Severity.SERIOUS,
    "Sized for {worst_tube}, the shell's pressure drop is {drop:Pa}, against {before:Pa} before. {advice}",
    of="shell",
)
def shell_drop_rises(tube: SolvedTube) -> Iterator[Finding]:
    as_stated, advice = tube.solved.as_stated[0], "Check that the pump can give that."
    assert isinstance(as_stated, ShellHeating)
    if tube.solved.target and as_stated.bundle:
        drop, before = tube["heating_pressure_drop"], as_stated.side(tube["duty"]).pressure_drop
        if as_stated.shell.baffles:
            advice = "It keeps all its baffles: give heating.shell.baffle_spacing in their place to keep their spacing."
        yield Finding(drop > _NOTABLE_RISE * before, {"drop": drop, "before": before, "advice": advice}, drop)


@check(
    Severity.CAUTION,
    "Along a part of {tubes} the refrigerant is warmer than the shell's fluid, and gives heat back. Raise either "
    "flow, or take fewer passes.",
    bit=39,
    of="shell",
)
def heat_given_back(tube: SolvedTube) -> Iterator[Finding]:
    yield Finding(tube["min_heat_flux"] < -1e-3 * tube.mean_heat_flux)


@check(
    Severity.SERIOUS,
    "The air loses {drop:Pa} in the shell, over a tenth of its pressure, but is taken not to expand. Check "
    "heating.shell.pressure and the flow.",
    bit=40,
    of="shell",
)
def shell_gas_expands(tube: SolvedTube) -> Iterator[Finding]:
    assert isinstance(tube.heating, ShellHeating)
    if tube.heating.bundle and tube.heating.outside.medium.is_gas:
        drop = tube["heating_pressure_drop"]
        yield Finding(drop > 0.1 * tube.heating.shell.pressure, {"drop": drop}, drop)
