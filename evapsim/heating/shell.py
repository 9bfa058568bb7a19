"""Heating by water or brine in the shell of a direct-expansion shell-and-tube evaporator.

The shell's fluid is mixed over each cross-section. Every circuit runs the shell's length once in each pass, and the
last pass ends where the fluid enters. The shell is cut into a few equal slices, whatever the count of passes; the heat
that the fluid has given by the end of each is assumed. Arrays are (slice, design), from the fluid's inlet.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from evapsim.arrays import Array, Index, Record, clip, number
from evapsim.case.schema import Case
from evapsim.case.shell import CLEARANCES, GEOMETRY_KEYS, MAX_PASSES
from evapsim.checks import Finding, Severity, check
from evapsim.correlations.fault_list import COUNT, FaultList
from evapsim.correlations.registry import Model, find
from evapsim.correlations.shell import Bundle, ShellFluid, ShellSide, bell_delaware, bundle_faults
from evapsim.everyday_units import Variable, in_words, listed
from evapsim.heating.flowing import FlowingHeating
from evapsim.properties import Fluid
from evapsim.solver.designs import Designs, Layout
from evapsim.solver.heating import USUAL_HTC, Circuitings
from evapsim.solver.inlet import temperature_at
from evapsim.solver.sources import Drive, Supply, part_after
from evapsim.solver.status import Fault, Status

if TYPE_CHECKING:
    from evapsim.judging.evidence import Tube

_SLICES = np.array([4, 8, 16])
_TRANSFER_UNITS_PER_SLICE = 0.8
# The solver gets the assumed duties times this. They swing as the dry point moves from pass to pass, and at full weight
# their mismatch would make it turn back from steps that bring it nearer to the outlet's conditions.
_WEIGHT = 0.1
# In outer diameters: a bend between neighbours at the usual pitch.
_TURN_RADIUS = 0.625
_LEAST_FILL = 0.6
_USUAL_PASSES = (1, 2, 3, *range(4, MAX_PASSES + 1, 2))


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
    passes: int
    stretches: int = 1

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


def runs_against(pass_index: Index, passes: int) -> Array:
    """Whether a pass, counted from 0, runs against the shell's fluid, as the last one does."""
    return (passes - pass_index) % 2 == 1


def slice_of(stretch: Index, slices: int, passes: int) -> Index:
    pass_index, place = np.divmod(stretch, slices)
    return np.where(runs_against(pass_index, passes), slices - 1 - place, place)


class ShellHeating(FlowingHeating):
    keys = ("shell",)
    variables = FlowingHeating.variables | {
        "heating_pressure_drop": Variable("Pa", "pressure drop in the shell, without its nozzles", "shell Δp", 3),
        "shell_htc": Variable("W/(m^2 K)", "shell-side coefficient"),
    }
    shaping_keys = ("heating.shell.passes", "heating.shell.layout")
    table_keys = ("heating.shell.pressure", "heating.shell.concentration")

    def __init__(self, case: Case, fluid: Fluid) -> None:
        super().__init__(case, fluid)
        assert case.heating.shell
        shell = self.shell = case.heating.shell
        self.passes = shell.passes
        self.bundle = None if shell.diameter is None else Bundle.of(case.tube, shell)

    def circuitings(self) -> Circuitings | None:
        own, most = self.passes, min(2 * self.passes, self.shell.tubes)
        others = [count for count in _USUAL_PASSES if own / 3 <= count <= most and count != own]
        return Circuitings("heating.shell.passes", ("pass", "passes"), own, others, [count / own for count in others])

    def layout(self) -> Layout:
        tube = self.case.tube
        circuits, turns = number(self.shell.tubes) / self.passes, number(self.passes - 1)
        return Layout(self.passes * number(tube.length), circuits, turns, _TURN_RADIUS * number(tube.outer_diameter))

    def faults(self, designs: Designs) -> Iterator[Fault]:
        faults, tubes = FaultList("heating.shell"), number(self.shell.tubes)
        problem = "there are more passes than tubes"
        faults.check(self.passes > tubes, "passes", problem, "Make it at most heating.shell.tubes", tubes, COUNT)
        if self.bundle:
            faults += bundle_faults(self.bundle)
        yield from (Fault(bad, Status.INVALID_GEOMETRY, message) for bad, message in faults)
        yield from super().faults(designs)

    def entering_htc(self) -> Array:
        return self._htc(number(0))

    def assumed_count(self, designs: Designs, care: float) -> Index | int:
        needed = self.transfer_units(designs, USUAL_HTC) / _TRANSFER_UNITS_PER_SLICE
        return _SLICES[np.searchsorted(_SLICES[:-1], needed * care)]

    def first_guess(self, designs: Designs, count: int, duty: Array) -> Array:
        """As if the fluid met a constant temperature."""
        refrigerant = temperature_at(self.fluid, designs.inlet_pressure, designs.inlet_enthalpy)
        effectiveness = duty / (self.capacity(designs) * (self.temperature - refrigerant))
        transfer_units = np.fmin(-np.log1p(-clip(effectiveness, 1e-3, 0.999)), self.transfer_units(designs, USUAL_HTC))
        passed = np.arange(1, count + 1)[:, None] / count
        return _WEIGHT * duty * np.expm1(-transfer_units * passed) / np.expm1(-transfer_units)

    def supply(self, designs: Designs, assumed: Array) -> Supply:
        given = np.vstack([np.zeros(designs.size), assumed / _WEIGHT])
        # Within a slice the flux is taken to change exponentially, at the rate that its neighbours show.
        duties = np.hypot(np.diff(given, axis=0), 1e-3 * given[-1] + 1e-12)
        decays = clip(-np.gradient(np.log(duties), axis=0), -10.0, 10.0)
        return Passes(
            temperatures=self.outside.temperature_after(given),
            decays=np.where(np.abs(decays) < 1e-9, 1e-9, decays),
            resistance=self.outside.resistance(self._htc(given[-1])),
            wall=self.outside.wall,
            pass_length=number(self.case.tube.length),
            passes=self.passes,
            stretches=self.passes * len(assumed),
        )

    def mix(self, record: Record) -> Record:
        """Vapour that a later pass carries into colder fluid gives heat back, and that is no failure."""
        if "cross_position" not in record:
            return record
        position = record["cross_position"]
        return record | {"cross_position": np.where(position * self.passes <= record["z"], position, np.inf)}

    def mismatch(self, designs: Designs, assumed: Array, ends: Record) -> Array:
        by_slice = np.zeros_like(assumed)
        slices = slice_of(np.arange(self.passes * len(assumed)), len(assumed), self.passes)
        np.add.at(by_slice, slices, ends["stretch_flux"])
        return assumed - _WEIGHT * designs.circuits * designs.perimeter * by_slice.cumsum(axis=0)

    def report(self, designs: Designs, assumed: Array, record: Record) -> Record:
        totals = super().report(designs, assumed, record)
        if not self.bundle:
            return totals
        side = self.side(designs.duty(record["enthalpy"]))
        in_range = shell_model().fitted.covers(side)
        return totals | {"heating_pressure_drop": side.pressure_drop, "shell_htc": side.htc, "gas_in_range": in_range}

    def side(self, duty: Array) -> ShellSide:
        """By the shell's geometry, where its fluid gives up this duty."""
        assert self.bundle
        medium, bundle = self.outside.medium, self.bundle
        mean = (self.temperature + self.outside.temperature_after(duty)) / 2
        viscosity = medium.viscosity(mean)
        properties = medium.density(mean), viscosity, medium.conductivity(mean), medium.heat_capacity(mean)
        bulk = ShellFluid(self.outside.mass_flow, *properties, wall_viscosity=viscosity)
        heat_flux = duty / (bundle.tubes * np.pi * bundle.tube_diameter * bundle.length)
        wall = mean - heat_flux / bell_delaware(bundle, bulk).htc
        return bell_delaware(bundle, bulk._replace(wall_viscosity=medium.viscosity(wall)))

    def models(self) -> Iterator[tuple[str, Model]]:
        if self.bundle:
            yield "shell", shell_model()
        if self.passes > 1:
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
        assumed = [key for key in CLEARANCES if getattr(self.shell, key) is None]
        if self.bundle and assumed:
            values = [f"{key} {in_words(float(getattr(self.bundle, key)), 'm', 3)}" for key in assumed]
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
def shell_side_out_of_range(tube: "Tube") -> Iterator[Finding]:
    def phrases(design: "Tube") -> dict[str, str]:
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
def shell_part_empty(tube: "Tube") -> Iterator[Finding]:
    assert isinstance(tube.heating, ShellHeating)
    if bundle := tube.heating.bundle:
        fill = bundle.tubes / bundle.room
        yield Finding(fill < _LEAST_FILL, {"room": bundle.room, "count": bundle.tubes}, -fill)


@check(
    Severity.CAUTION,
    "Along a part of {tubes} the refrigerant is warmer than the shell's fluid, and gives heat back. Raise either "
    "flow, or take fewer passes.",
    bit=39,
    of="shell",
)
def heat_given_back(tube: "Tube") -> Iterator[Finding]:
    yield Finding(tube["min_heat_flux"] < -1e-3 * tube.mean_heat_flux)


@check(
    Severity.SERIOUS,
    "The air loses {drop:Pa} in the shell, over a tenth of its pressure, but is taken not to expand. Check "
    "heating.shell.pressure and the flow.",
    bit=40,
    of="shell",
)
def shell_gas_expands(tube: "Tube") -> Iterator[Finding]:
    assert isinstance(tube.heating, ShellHeating)
    if tube.heating.bundle and tube.heating.outside.medium.is_gas:
        drop = tube["heating_pressure_drop"]
        yield Finding(drop > 0.1 * tube.heating.shell.pressure, {"drop": drop}, drop)
