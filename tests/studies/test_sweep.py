import json

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from shipped import KANIZAWA, case, run

import evapsim
from evapsim.solver.status import Status

AXES = {"tape.twist_ratio": [3, 6, 14], "inlet.mass_flux": [120, 150, 195, 260]}


def assert_same(swept, single):
    """A run holds its outcome and winner as attributes, and makes more checks."""
    for name, values in swept.items():
        if name in ("findings", "outcome", "winner") and single.attrs["kind"] == "run":
            continue
        np.testing.assert_allclose(values, single[name], rtol=1e-6, atol=1e-9, err_msg=name)


@pytest.fixture(scope="module")
def reference():
    return evapsim.sweep(case(), AXES, workers=1)


def test_dimensions_are_named_for_their_keys(reference):
    assert reference["duty"].dims == ("tape_twist_ratio", "inlet_mass_flux", "tube")
    assert reference["overall_pf3"].dims == ("tape_twist_ratio", "inlet_mass_flux")
    assert "z" not in reference.dims
    assert evapsim.sweep(json.loads(reference.attrs["case"])).identical(reference)


@pytest.mark.parametrize(
    ("name", "axes"),
    [
        ("five_regimes", {"inlet.subcooling": [0, 10], "tape.start": [0, 4]}),
        ("r407c_glide", {"inlet.saturation_temperature": [270, 280], "tube.inner_diameter": [0.012, 0.014]}),
        ("r134a_tape", {"heating.wall_temperature": [285, 289], "models.fin_factor": [1, 1.2]}),
        ("r134a_tape", {"models.heat_transfer": ["he", "jensen"], "inlet.mass_flow": [0.03, 0.04]}),
        ("water_chiller", {"heating.stream.mass_flow": [0.1, 0.4], "tape.twist_ratio": [3, 9]}),
        ("air_bank", {"heating.finned_bank.fin_pitch": [2.5e-3, 3e-3], "heating.finned_bank.face_velocity": [2, 3]}),
    ],
)
def test_a_sweep_point_equals_its_single_run(name, axes):
    swept = evapsim.sweep(case(name, cells=12), axes, profiles=True)
    for index in ((0, 1), (1, 0)):
        values = {key: each[place] for (key, each), place in zip(axes.items(), index, strict=True)}
        point = swept.isel({key.replace(".", "_"): place for key, place in zip(axes, index, strict=True)})
        assert_same(point, evapsim.simulate(evapsim.load_case(case(name, cells=12), values)))


@settings(max_examples=4)
@given(st.integers(2, 12))
def test_chunking_changes_nothing(reference, chunk_size):
    assert_same(evapsim.sweep(case(), AXES, workers=1, chunk_size=chunk_size), reference)


@pytest.mark.usefixtures("own_models")
def test_processes_change_nothing_and_know_a_users_model(reference):
    assert_same(evapsim.sweep(case(), AXES, workers=2, chunk_size=5), reference)

    @evapsim.register("tape_friction", source="My rig", parent="friedel")
    def tripled(flow):
        return 3.0

    swept = evapsim.sweep(case(models__pressure_drop="tripled", tube__length=0.1), AXES, workers=2, chunk_size=5)
    np.testing.assert_allclose(swept["overall_pf2"], 3, rtol=0.01)


def test_a_dask_cluster_changes_nothing(reference):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=2, threads_per_worker=1, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **options
    ) as cluster:
        assert_same(evapsim.sweep(case(), AXES, scheduler=cluster.scheduler_address, chunk_size=5), reference)


def test_a_failed_design_keeps_its_reason_and_spares_its_neighbours():
    swept = evapsim.sweep(case(), {"tube.inner_diameter": ["1.5 mm", "3 mm", "15.9 mm"]})
    assert swept["status"][:, 0].values.tolist()[::2] == [Status.INVALID_GEOMETRY, Status.OK]
    assert swept["status"][1, 0] != 0
    assert swept["duty"][:2, 0].isnull().all()
    assert "tape.thickness" in json.loads(swept.attrs["failure_reasons"])["invalid_geometry"]
    assert_same(swept.isel(tube_inner_diameter=2), run())


def test_a_model_with_no_stable_solution_is_marked():
    swept = evapsim.sweep(
        case(cells=4, heating__wall_temperature="12 degC"), {"models.heat_transfer": ["agrawal", "he"]}
    )
    assert swept["status"][:, 0].values.tolist() == [Status.NO_STABLE_FLUX, Status.OK]


def test_profiles_of_different_lengths_share_a_fractional_axis():
    swept = evapsim.sweep(case(cells=4), {"tube.length": [2, 4]}, profiles=True)
    np.testing.assert_allclose(swept["enthalpy"][0, :, -1], swept["enthalpy"][1].sel(z_fraction=0.5))


def test_an_interrupted_sweep_resumes_and_survives_a_damaged_chunk(tmp_path, reference, monkeypatch):
    def interrupt(done, total):
        if done >= 9:
            raise KeyboardInterrupt

    options = {"workers": 1, "chunk_size": 3, "checkpoint": tmp_path / "partial"}
    with pytest.raises(KeyboardInterrupt):
        evapsim.sweep(case(), AXES, progress=interrupt, **options)
    kept = sorted(tmp_path.rglob("*.npz"))
    assert len(kept) == 3
    kept[0].write_bytes(kept[0].read_bytes()[:500])

    from evapsim.studies.execution import executors

    computed, decide = [], executors.decide
    monkeypatch.setattr(executors, "decide", lambda solved: computed.append(1) or decide(solved))
    other = evapsim.sweep(case(tube__length=3), AXES, **options)
    assert len(computed) == 4
    assert (other["duty"] < reference["duty"]).all()
    assert evapsim.sweep(case(), AXES, **options).identical(reference)
    assert len(computed) == 6
    assert not list(tmp_path.iterdir())


def test_a_sweep_too_large_for_memory_is_the_same(reference, monkeypatch):
    monkeypatch.setattr("evapsim.studies.sweep._LARGEST_IN_MEMORY", 0)
    xr.testing.assert_identical(evapsim.sweep(case(), AXES), reference)


def test_only_a_published_models_sweep_has_a_contour_on_the_froude_step():
    assert "step" not in evapsim.sweep(case("twist_and_flux_sweep"), workers=1).attrs["warnings"]
    swept = evapsim.sweep(case("twist_and_flux_sweep", **KANIZAWA), workers=1)
    assert dict(swept["overall_ns"].sizes) == {"tape_twist_ratio": 55, "inlet_mass_flux": 81}
    # Fr = G²/(ρl² g d) = 0.05 at G = 1261 √(0.05 × 9.807 × 0.0159) = 111.3.
    assert any(
        "between inlet.mass_flux = 110 and 112.5 lies on a step" in text for text in json.loads(swept.attrs["warnings"])
    )
    assert swept["overall_in_range"].sel(tape_twist_ratio=[3, 14], inlet_mass_flux=[75, 200]).all()
    assert not swept["overall_in_range"].sel(inlet_mass_flux=[255, 260]).any()


@pytest.mark.parametrize(
    ("axes", "words"),
    [
        ({"tape.twist": [3]}, "tape.twist_ratio"),
        ({"tape.twist_ratio": []}, "empty"),
        ({"tape.twist_ratio": "14:3:5"}, "empty"),
        ({"tape.twist_ratio": [3, 3]}, "twice"),
        ({"tape.twist_ratio": [3, -1]}, "outside"),
        ({"tape.twist_ratio": 3}, "list"),
        ({"tape.twist_ratio": "3:14:100000", "inlet.mass_flux": "75:200:100000"}, "limit of 20,000,000"),
        ({"tape.twist_ratio": {"start": 3, "stop": 4, "step": 1e-300}}, "limit"),
        ({"inlet.mass_flux": [100], "inlet.mass_flow": [0.1]}, "together"),
        ({"models.heat_transfer": ["kanizava"]}, "kanizawa"),
        ({"tape.thickness": ["9 mm", "10 mm"]}, "none of the designs"),
        ({}, "nothing to sweep"),
    ],
)
def test_a_bad_sweep_is_refused(axes, words):
    with pytest.raises(evapsim.InputError, match=words):
        evapsim.sweep(case(), axes)


@pytest.mark.usefixtures("own_models")
def test_chunks_of_a_users_model_are_not_reused_once_it_has_changed(tmp_path):
    multiplier = [2.0]

    @evapsim.register("tape_friction", source="My rig", parent="friedel")
    def adjustable(flow):
        return multiplier[0]

    def interrupt(done, total):
        raise KeyboardInterrupt

    design = case(cells=1, models__pressure_drop="adjustable", tube__length=0.1)
    options = {"workers": 1, "chunk_size": 6, "checkpoint": tmp_path}
    with pytest.raises(KeyboardInterrupt):
        evapsim.sweep(design, AXES, progress=interrupt, **options)
    multiplier[0] = 3.0
    np.testing.assert_allclose(evapsim.sweep(design, AXES, **options)["overall_pf2"], 3, rtol=0.01)


def test_a_multiplier_can_be_swept_and_an_idle_key_is_named():
    axes = {"models.calibration.heat_transfer.kanizawa": [1, 1.5], "models.kanizawa2011_exponent": [0.5, 1.5]}
    swept = evapsim.sweep(case(cells=2, tube__length=2), axes)
    np.testing.assert_allclose(swept["overall_pf1"][1] / swept["overall_pf1"][0], 1.5)
    (warning,) = json.loads(swept.attrs["warnings"])
    assert warning.startswith("models.kanizawa2011_exponent changes nothing")


def test_water_can_be_swept_beside_a_brine():
    brine = case(
        "water_chiller",
        cells=2,
        tape=None,
        tube__length=1,
        heating__stream__fluid="ethylene_glycol",
        heating__stream__concentration=0.4,
    )
    duty = evapsim.sweep(brine, {"heating.stream.fluid": ["water", "ethylene_glycol"]})["duty"]
    assert duty[0] > duty[1]


def test_a_value_typed_with_a_unit_can_be_selected_in_si():
    assert (
        evapsim.sweep(case(cells=1, tube__length=1), {"tube.inner_diameter": ["9.52 mm"]})["tube_inner_diameter"]
        == 0.00952
    )
