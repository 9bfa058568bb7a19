"""The numbers and the files of every release still hold."""

import json
from functools import cache

import numpy as np
import pytest
import xarray as xr
from promises import RELEASES, layout_of, of_each_release, totals_of

import evapsim

STORED = of_each_release(lambda release: release.recorded("layouts"))
# Release 0.3 tried no more than twice the case's own passes, and so missed the best count.
CORRECTED = {
    "shell_chiller": ("best_plain_circuits", "best_plain_gain", "best_plain_pressure_drop", "gain_over_best_plain")
}
# What a release assumed, where the default has since been corrected.
ASSUMED = {"shell_chiller": {"heating.shell.hole_clearance": "0.4 mm"}}


def path_of(version, name):
    return RELEASES[version].stored / f"{name}.h5"


@cache
def loaded(version, name):
    return evapsim.load_result(path_of(version, name))


@pytest.mark.parametrize(("version", "name"), of_each_release(lambda release: release.cases))
def test_a_case_that_names_its_models_keeps_its_totals(version, name):
    release = RELEASES[version]
    now = totals_of(release.cases[name], ASSUMED.get(name))
    for total, then in release.recorded("totals")[name].items():
        if total in CORRECTED.get(name, ()) or total == "findings":
            continue
        # With a compressor, releases up to 0.3 took the liquid as saturated. Their wavy fins had no floor, either.
        slack = 1 if "cop" not in now else 5 if total in ("duty", "mass_flow", "cop") else 15
        # A gain is a ratio less one, or a difference, and may be all but zero.
        floor = 3e-4 if "_gain" in total else 1e-9
        np.testing.assert_allclose(
            now[total], np.array(then, float), rtol=slack * 1e-3, atol=slack * floor, err_msg=total
        )


@pytest.mark.parametrize(("version", "name"), STORED)
def test_a_stored_result_opens_whole(version, name):
    result = loaded(version, name)
    assert set(RELEASES[version].recorded("layouts")[name]) <= layout_of(result)
    for variable, stored in xr.load_dataset(path_of(version, name), engine="h5netcdf").variables.items():
        np.testing.assert_array_equal(result[variable].values, stored.values)


@pytest.mark.parametrize(("version", "name"), STORED)
def test_a_stored_result_is_summarised_and_drawn_in_a_report(command, tmp_path, version, name):
    ran = command("report", path_of(version, name), "-o", "page.html", "--json")
    assert ran.code == 0, ran.err
    assert json.loads(ran.out)["verdict"] == loaded(version, name).attrs["verdict"]
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "<table" in page and "data:image/" in page


@pytest.mark.parametrize("version", RELEASES)
def test_a_stored_result_is_plotted(command, tmp_path, version):
    assert command("plot", path_of(version, "size"), "-o", "size.png").code == 0
    assert (tmp_path / "size.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("version", "name"), [("0.3.0", "run_rated"), ("0.3.0", "size"), ("0.2.0", "run_rated")])
def test_a_stored_result_is_shown_in_us_units(command, version, name):
    ran = command("plot", path_of(version, name), "--units", "us", "-o", "figure.png")
    second_copy = json.loads(loaded(version, name).attrs.get("us_wording", "{}"))
    assert " ".join(second_copy.get("verdict", loaded(version, name).attrs["verdict"]).split()) in " ".join(
        ran.out.split()
    )
