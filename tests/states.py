"""Local states for tests of the correlations."""

import numpy as np

from evapsim.case.schema import Microfin
from evapsim.correlations.calibrated import range_misses
from evapsim.correlations.flow import Flow, Parameters, Passage
from evapsim.correlations.microfin.geometry import Microfins
from evapsim.properties import load_fluid

# Those of the tube in NIST Technical Note 2224, whose root diameter is 8.92 mm.
NIST_FINS = Microfin(count=60, height=0.2e-3, apex_angle=np.radians(50), helix_angle=np.radians(18))


def range_excesses(model, flow):
    return [miss.phrase for miss in range_misses(model, flow)]


def flow_at(
    fluid="R134a",
    saturation_temperature=278.15,
    quality=0.5,
    heat_flux=1e4,
    diameter=0.0159,
    mass_flux=150.0,
    parameters=None,
    fins=None,
    **passage,
):
    tables = load_fluid(fluid)
    quality = np.asarray(quality, float)
    sat = tables.saturated(tables.saturation_pressure(np.asarray(saturation_temperature, float), quality), quality)
    geometry = {"diameter": diameter, "mass_flux": mass_flux, **passage}
    geometry = {name: np.asarray(value, float) for name, value in geometry.items()}
    section = Passage(**geometry, fins=fins and Microfins.of(fins, diameter))
    return Flow.of(tables, sat, section, np.asarray(heat_flux, float), Parameters(**(parameters or {})))
