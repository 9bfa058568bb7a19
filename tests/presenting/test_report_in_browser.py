import base64
import json
import shutil
import tomllib
from pathlib import Path

import pytest
from presenting_cases import CASES, CHOKING, HOSTILE, case, run, svg_texts

import evapsim
from evapsim.output.report import save_report

_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
_FEW_CELLS = ["--set", "solver.cells=5"]
_SMALLER = {"water_chiller": ["--set", "tube.length=2"], "air_bank": ["--set", "heating.finned_bank.rows=2"]}
_PHONE = {"width": 360, "height": 700}


@pytest.fixture(scope="module")
def phone():
    """One page for every report, with what it complained of and what it asked for."""
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("no chromium on PATH, so reports cannot be opened in a browser")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=_OFFLINE)
        page, complaints, requests = browser.new_page(viewport=_PHONE, offline=True), [], []
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: requests.append(request.url))
        yield page, complaints, requests


@pytest.fixture
def visit(phone):
    """Open a report on a phone, and check that it is whole by itself."""
    page, complaints, requests = phone
    complaints.clear()

    def open_report(path):
        address = Path(path).resolve().as_uri()
        requests.clear()
        page.goto(address)
        assert complaints == []
        assert [url for url in requests if not url.startswith("data:")] == [address]
        assert page.locator("script, a[href], link:not([href^='data:']), [src]:not([src^='data:'])").count() == 0
        assert page.evaluate("document.images.length && [...document.images].every(image => image.naturalWidth)")
        assert page.evaluate("document.documentElement.scrollWidth") <= _PHONE["width"]
        assert page.locator("main section").first.get_attribute("id") == "verdict"
        return page

    return open_report


@pytest.fixture
def report_on(visit, tmp_path):
    def open_result(result, source=""):
        save_report(result, tmp_path / "report.html", source)
        return visit(tmp_path / "report.html")

    return open_result


def inputs(page):
    return dict(zip(*(page.locator(f"#inputs {cell}").all_inner_texts() for cell in ("th", "td")), strict=True))


def share_of_tube(page, selector):
    """Where a part of the first tube's drawing starts and ends, over the length of its wall."""
    tube = page.locator(".tube").first
    wall = tube.locator(".wall").first.bounding_box()
    left, width = tube.locator(selector).first.evaluate("part => [part.x.baseVal.value, part.width.baseVal.value]")
    return left / wall["width"], (left + width) / wall["width"]


@pytest.mark.parametrize("name", ["five_regimes", "r407c_glide", "water_chiller", "air_bank", "twist_and_flux_sweep"])
def test_each_kind_of_case_gives_a_report_that_stands_alone(command, visit, name):
    path = CASES / f"{name}.toml"
    code, output, _ = command("report", path, "--json", *_FEW_CELLS, *_SMALLER.get(name, ()))
    told, tables = json.loads(output), tomllib.loads(path.read_text(encoding="utf-8"))
    assert (code, told["files"]) == (0, {"report": str(Path("results", f"{path.stem}.html"))})
    page = visit(told["files"]["report"])
    assert page.title() == tables["title"]
    assert page.inner_text("#verdict p") == told["verdict"]
    assert page.locator("#warnings li").all_inner_texts() == told["warnings"]
    assert page.locator(".tube").count() == (0 if "sweep" in tables else 1 + ("tape" in tables))


def test_the_drawing_is_to_scale_and_the_inputs_have_units(report_on):
    page = report_on(run("outlet_tape", {"models.heat_transfer": "kanizawa"}))
    assert share_of_tube(page, ".tape") == pytest.approx((6 / 9, 1), abs=1e-3)
    assert share_of_tube(page, ".boiling") == pytest.approx((0, 1), abs=1e-3)
    # 3 m of tape, and 4 × 15.9 mm to a half turn.
    assert "47 half turns" in page.inner_text("figcaption")
    expected = {"inner diameter": "15.9 mm", "start": "6 m", "saturation temperature": "10 °C", "heat flux": "10 kW/m²"}
    assert expected.items() <= inputs(page).items()
    assert "power law on" not in inputs(page)
    assert "Kanizawa et al." in page.inner_text("#models")
    assert "note" in page.locator("#models dt").all_inner_texts()
    assert "CoolProp" in page.inner_text("#properties")


def test_tables_mixtures_and_targets_are_listed_with_their_units(report_on):
    changes = {
        "heating.heat_flux": {"z": [0, 20], "value": ["5 kW/m^2", "9 kW/m^2"]},
        "models.calibration": {"heat_transfer": {"kanizawa": 1.25}},
        "inlet.subcooling": "3 K",
    }
    listed = inputs(report_on(evapsim.size(case("r134a_tape", changes), duty="2 kW")))
    assert listed["heat flux"] == "5 at 0 m; 9 at 20 m kW/m²"
    assert [listed[key] for key in ("length", "duty", "subcooling")] == ["sized", "2 kW", "3 K"]
    assert listed["heat transfer"] == "kanizawa 1.25"


def test_an_infeasible_case_gets_a_red_report_and_exit_3(command, visit):
    settings = [word for key, value in CHOKING.items() for word in ("--set", f"{key}={value}")]
    assert command("report", CASES / "r134a_tape.toml", "-o", "choked.html", *settings, *_FEW_CELLS)[0] == 3
    page = visit("choked.html")
    assert page.inner_text("#verdict h2").startswith("Infeasible")
    assert page.evaluate("getComputedStyle(verdict).borderTopColor") == "rgb(164, 22, 26)"
    position = run("r134a_tape", CHOKING | {"solver.cells": 5})["failure_position"].values[0]
    assert share_of_tube(page, ".not-reached") == pytest.approx((position / 8, 1), abs=1e-3)


def test_an_absurd_result_does_not_look_like_a_normal_one(report_on):
    page = report_on(run("shishkin_high_flux", {"models.heat_transfer": "agrawal"}))
    assert page.inner_text("#verdict h2").startswith("Not credible")
    assert page.evaluate("getComputedStyle(verdict).borderTopColor") == "rgb(164, 22, 26)"
    assert share_of_tube(page, ".out-of-range") == pytest.approx((0, 1), abs=1e-3)


def test_a_case_with_only_a_bank_is_rated(command, visit):
    assert command("report", CASES / "air_bank.toml", "--set", "inlet=", "--set", "fluid=")[0] == 0
    page = visit("results/air_bank.html")
    assert "Gas side under each model" in page.inner_text("#results")
    assert inputs(page)["fin pitch"] == "2.8 mm"


def test_users_text_stays_text(report_on):
    result = run("r134a_tape", {"title": HOSTILE, "tape": None}).assign_attrs(warnings=json.dumps([HOSTILE]))
    page = report_on(result, "<b>bold.h5")
    assert page.title() == page.inner_text("h1") == page.inner_text("#warnings li") == HOSTILE
    assert "<b>bold.h5" in page.inner_text("header p")
    # The page has the title, so its figure does not.
    assert HOSTILE not in svg_texts(base64.b64decode(page.get_attribute("img", "src").partition(",")[2]))


def test_measurements_are_reported_though_they_have_no_case(report_on, tmp_path):
    table = tmp_path / "synthetic.csv"
    rows = [f"R134a,10,5,200,10,{tenths / 10},{2000 + 150 * tenths}" for tenths in range(1, 9)]
    table.write_text("\n".join(["fluid,D [mm],Tsat [C],G [kg/m2s],q [kW/m2],x,h [W/m2K]", *rows * 2]))
    page = report_on(evapsim.validate(table))
    assert "How synthetic.csv was read" in page.inner_text("#results")
    assert page.locator("#inputs, #tube").count() == 0
    calibration = evapsim.calibrate(table)
    assert report_on(calibration).text_content("#snippet pre") == calibration.attrs["snippet"]


def test_a_coil_shows_three_circuits_the_band_and_its_sources(visit, tmp_path):
    changes = {"outlet": None, "inlet.saturation_temperature": "11 degC", "inlet.mass_flux": 300, "solver.cells": 6}
    result = run("residential_coil", changes)
    evapsim.report(result, tmp_path / "coil.html")
    page = visit(tmp_path / "coil.html")
    # 3 rows of 24 tubes in 6 circuits, each entering at the last row.
    circuits = page.locator(".circuit svg").all()
    assert [circuit.locator("circle").count() for circuit in circuits] == [12] * 3
    places = [float(end.get_attribute("cx")) for end in circuits[0].locator("circle").all()]
    assert places == sorted(places, reverse=True)
    assert all(words in page.inner_text("#against-plain") for words in ("its band", "microfin"))
    assert all(words in page.inner_text("#results") for words in ("compressor power", "condensate", "air in"))
    assert "Wang, Lee, Chang and Lin (1999)" in page.inner_text("#references")
    text = page.inner_text("body")
    assert [text.count(each) for each in (result.attrs["verdict"], page.title(), "No other original was")] == [1] * 3


def test_report_refuses_what_is_no_result_and_a_name_that_is_no_page(tmp_path):
    with pytest.raises(evapsim.InputError, match="not a result"):
        evapsim.report(CASES / "co2.toml", tmp_path / "page.html")
    with pytest.raises(evapsim.InputError, match=r"End the name in \.html"):
        evapsim.report(run("r134a_tape"), tmp_path / "result.h5")
    assert not list(tmp_path.iterdir())
