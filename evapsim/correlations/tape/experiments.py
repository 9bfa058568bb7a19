"""The ranges of the twisted-tape experiments, from the table of the review that gives the tape models."""

from evapsim.correlations.ranges import Fitted, celsius

KANIZAWA_BOILING = Fitted(
    ["R134a"],
    saturation_temperature=celsius(5, 15),
    mass_flux=(75, 200),
    quality=(0.05, 1),
    twist_ratio=(3, 14),
    diameter=(12.7e-3, 15.9e-3),
    heat_flux=(5e3, 10e3),
)
KANIZAWA_FRICTION = Fitted(
    ["R134a"],
    saturation_temperature=celsius(5, 15),
    mass_flux=(75, 250),
    quality=(0.05, 0.95),
    twist_ratio=(3, 14),
    diameter=15.9e-3,
    heat_flux=(0, 20e3),
)
SHISHKIN = Fitted(
    ["R134a"],
    saturation_temperature=celsius(5, 39),
    mass_flux=(400, 1000),
    quality=(0.01, 0.95),
    twist_ratio=(2.5, 14),
    diameter=(10e-3, 15.9e-3),
    heat_flux=(100e3, 250e3),
)
JENSEN = Fitted(
    ["R113"],
    mass_flux=(120, 1600),
    quality=(0, 0.78),
    twist_ratio=(3.94, 13.92),
    diameter=8.1e-3,
    heat_flux=(0, 50e3),
    unknown=["saturation_temperature"],
)
AGRAWAL_BOILING = Fitted(
    ["R12"],
    mass_flux=(194, 388),
    quality=(0.30, 0.75),
    twist_ratio=(3.76, 10.15),
    diameter=10e-3,
    heat_flux=(8e3, 13.6e3),
    unknown=["saturation_temperature"],
)
AGRAWAL_FRICTION = Fitted(
    ["R12"],
    mass_flux=(194, 388),
    quality=(0.20, 0.90),
    twist_ratio=(3.76, 10.15),
    diameter=10e-3,
    heat_flux=(8e3, 20e3),
    unknown=["saturation_temperature"],
)
AKHAVAN_BEHABADI = Fitted(
    ["R134a"],
    saturation_temperature=celsius(-19, -3),
    mass_flux=(54, 136),
    quality=(0.2, 1),
    twist_ratio=(6, 15),
    diameter=7.5e-3,
    heat_flux=(1.8e3, 5.3e3),
)
KEDZIERSKI = Fitted(
    ["R12", "R22", "R152a", "R134a", "R290", "R134a/R290", "R134a/R600a", "R152a/R32", "R134a/R32"],
    quality=(0.12, 1),
    twist_ratio=4.15,
    diameter=9.64e-3,
    unknown=["saturation_temperature", "mass_flux", "heat_flux"],
)
HE_BOILING = Fitted(
    ["R134a", "R12", "R113"],
    mass_flux=(75, 389),
    quality=(0, 1),
    twist_ratio=(3, 14),
    diameter=(10e-3, 15.9e-3),
    heat_flux=(5e3, 31.4e3),
    unknown=["saturation_temperature"],
)
HE_FRICTION = Fitted(
    ["R134a"],
    saturation_temperature=celsius(-19, 15),
    mass_flux=(54, 250),
    quality=(0.05, 1),
    twist_ratio=(3, 15),
    diameter=(7.5e-3, 15.9e-3),
    heat_flux=(0, 20e3),
)

# The envelopes of the rigs above. Jensen's 3.07 bar is 85 °C.
POOLED_BOILING = Fitted(
    [*(KEDZIERSKI.fluids or ()), "R113"],
    saturation_temperature=celsius(-19, 85),
    mass_flux=(54, 1600),
    quality=(0, 1),
    twist_ratio=(2.5, 15),
    diameter=(7.5e-3, 15.9e-3),
    heat_flux=(0, 250e3),
)
POOLED_FRICTION = Fitted(
    ["R134a", "R12", "R113"],
    saturation_temperature=celsius(-19, 85),
    mass_flux=(54, 1600),
    quality=(0, 1),
    twist_ratio=(3, 15),
    diameter=(7.5e-3, 15.9e-3),
    heat_flux=(0, 50e3),
)
