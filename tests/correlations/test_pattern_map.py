"""The plain tube's flow pattern, and the lines of its map."""

import numpy as np
import pytest
from states import flow_at

from evapsim.correlations.plain.flow_pattern import dry_angle
from evapsim.correlations.plain.pattern_map import FlowPattern, flow_pattern, pattern_curves

# The state for which Wojtan, Ursenbacher and Thome draw their map.
R22 = {"fluid": "R22", "diameter": 13.84e-3, "heat_flux": 7.5e3}


@pytest.mark.parametrize(
    ("mass_flux", "quality", "label"),
    [
        (20, 0.5, "stratified"),
        (100, 0.6, "stratified-wavy"),
        (100, 0.2, "slug/stratified-wavy"),
        (300, 0.05, "slug"),
        (300, 0.3, "intermittent"),
        (300, 0.6, "annular"),
        (300, 0.95, "dryout"),
        (600, 0.99, "mist"),
    ],
)
def test_each_zone_has_its_pattern_with_or_without_a_tape(mass_flux, quality, label):
    for tape in ({}, {"twist_ratio": 3, "tape_thickness": 1e-3}):
        assert FlowPattern(flow_pattern(flow_at(mass_flux=mass_flux, quality=quality, **R22, **tape))).label == label


def test_a_steep_tube_is_not_mapped_but_dries_out():
    flow = flow_at(mass_flux=600, quality=[0.5, 0.99], inclination=np.pi / 2, **R22)
    assert flow_pattern(flow).tolist() == [FlowPattern.STEEP, FlowPattern.MIST]


def test_the_top_is_dry_in_the_stratified_patterns_alone():
    random = np.random.default_rng(0)
    flow = flow_at(mass_flux=random.uniform(10, 400, 500), quality=random.uniform(0.01, 0.85, 500), **R22)
    assert np.array_equal(dry_angle(flow) > 0, flow_pattern(flow) <= FlowPattern.SLUG_STRATIFIED_WAVY)


@pytest.mark.parametrize("shape", [(), (1,)])
def test_a_tubes_path_changes_pattern_where_it_crosses_a_line(shape):
    curves = pattern_curves(flow_at(mass_flux=300, quality=np.full(shape, 0.5), **R22), 700)
    x = np.linspace(0.001, 0.999, 999)
    changes = x[1:][np.diff(flow_pattern(flow_at(mass_flux=300, quality=x, **R22))) != 0]
    crossings = [
        quality[:-1][(mass_flux[:-1] - 300) * (mass_flux[1:] - 300) <= 0] for quality, mass_flux in curves.values()
    ]
    assert np.sort(np.concatenate(crossings)) == pytest.approx(changes, abs=0.01)
