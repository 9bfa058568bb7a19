"""The local quantities at the nodes of a finished march."""

from dataclasses import replace

import numpy as np

from evapsim.arrays import Array, Record
from evapsim.correlations.plain.pattern_map import FlowPattern, flow_pattern
from evapsim.solver.coverage import uncovered
from evapsim.solver.designs import Designs
from evapsim.solver.local import Site, evaluate, phase_of
from evapsim.solver.physics import Physics
from evapsim.solver.sources import Flux, Supply, part_after
from evapsim.solver.status import blank_value

_FROM_LOCAL = ("quality", "temperature", "wall_temperature", "heat_flux", "htc", "friction_gradient", "void_fraction")


def node_profile(physics: Physics, designs: Designs, supply: Supply, record: Record, end: Array) -> Record:
    """Arrays of (node, design), blank beyond `end`. Those named "plain_…" are a plain tube's at the same p, x, G, q."""
    nodes, size = record["node_pressure"].shape
    node, design = np.divmod(np.arange(nodes * size), size)
    each, supply = designs.take(design), supply.take(design)
    z = each.length * (node / (nodes - 1))
    reached = np.isfinite(record["node_pressure"].ravel()) & ~(z > end[design])
    pressure = np.where(reached, record["node_pressure"].ravel(), each.inlet_pressure)
    enthalpy = np.where(reached, record["node_enthalpy"].ravel(), each.inlet_enthalpy)

    # A node on a stop shows what follows it, except the outlet and the last node of an insert.
    beyond = np.minimum(z + 1e-9 * each.length, each.length * (1 - 1e-9))
    has_insert = each.has_insert_after(beyond) | each.has_insert_after(np.maximum(z - 1e-9 * each.length, 0))
    phase = phase_of(physics.fluid.two_phase(pressure, enthalpy).quality)
    stretch = part_after(beyond, each.length / supply.stretches, supply.stretches)
    source = supply.at(z, beyond, stretch, each.mass_flow * (enthalpy - each.inlet_enthalpy))
    site = Site(each, pressure, enthalpy, phase, has_insert, source, record["node_htc"].ravel())
    local = evaluate(physics, site)
    site = replace(site, source=Flux(local.heat_flux))
    profile = {name: getattr(local, name) for name in _FROM_LOCAL} | {
        "pressure": pressure,
        "enthalpy": enthalpy,
        "entropy_generation": local.entropy_generation(each.passage),
        "regime": local.regime(phase).astype(np.int8),
        "flow_pattern": _patterns(physics, site),
        "in_range": ~uncovered(physics, site).any(axis=0),
    }
    if not isinstance(source, Flux):
        profile["heating_temperature"] = local.source_temperature
    is_taped = each.kinds.is_named("tape")
    if is_taped.any():
        # Without a tape the two are one and the same, whatever the flux solver's tolerance.
        plain = evaluate(physics, replace(site, has_insert=np.zeros_like(has_insert))).where(has_insert, local)
        profile |= {
            "plain_htc": plain.htc,
            "plain_friction_gradient": plain.friction_gradient,
            "plain_entropy_generation": plain.entropy_generation(each.passage),
        }
    profile = {
        name: np.where(reached, values, blank_value(name, np.result_type(values))) for name, values in profile.items()
    }
    profile["has_tape"] = has_insert & is_taped
    return {name: values.reshape(nodes, size) for name, values in profile.items()}


def _patterns(physics: Physics, site: Site) -> Array:
    two_phase = flow_pattern(site.insert_and_flow(physics)[1])
    return np.choose(site.phase, [FlowPattern.LIQUID, two_phase, FlowPattern.VAPOUR]).astype(np.int8)
