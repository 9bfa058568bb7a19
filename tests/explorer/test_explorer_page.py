"""The page in Chromium. Every test fails on a message in the console, and on a request to any other address."""

import json
import tomllib

import pytest
from exploring import CHROMIUM, PATIENCE, chromium, edit, field, open_example, reach, settle
from playwright.sync_api import expect

import evapsim
from evapsim.case.examples import example_file
from evapsim.explorer.server import MAX_UPLOAD_BYTES
from evapsim.output.summary import summary_tables

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="no chromium on PATH")

MARKUP = "<b>x</b><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def visit(address):
    """One page for all tests, as plotly takes long to load; with what it complained of and what it asked for."""
    with chromium() as browser:
        page, complaints, requests = browser.new_page(viewport={"width": 1280, "height": 900}), [], []
        page.set_default_timeout(PATIENCE)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("dialog", lambda dialog: complaints.append(dialog.message))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        yield page, complaints, requests


@pytest.fixture
def page(visit, address):
    page, complaints, requests = visit
    if page.is_visible("#unpin"):
        page.click("#unpin")
    open_example(page, "starter")
    yield page
    faults = complaints + [url for url in requests if not url.startswith((address, "data:", "blob:"))]
    complaints.clear()
    requests.clear()
    assert faults == []


def totals(page, within="#figures"):
    return [tuple(row.split()) for row in page.locator(f"{within} .totals tbody tr").all_inner_texts()]


def verdict(page):
    return page.locator("#verdict").text_content().strip()


def starter(**changes):
    return evapsim.simulate(evapsim.load_case(evapsim.example(), changes), published=True)


def assert_shows(page, result):
    assert verdict(page) == result.attrs["verdict"]
    assert totals(page) == summary_tables(result, brief=True)[0].rows


def upload(page, name, content):
    with page.expect_response("**/upload?*"):
        page.set_input_files("#upload", {"name": name, "mimeType": "text/plain", "buffer": content})


def download(page, button, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=button, exact=True).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_each_kind_of_example_loads_and_fits_both_widths(page):
    for name in ("dx_chiller", "shell_chiller", "residential_coil", "air_bank", "refrigerator", "five_regimes"):
        open_example(page, name)
        case = evapsim.example(name)
        assert page.inner_text("h1") == case.title
        assert {row[0] for row in totals(page)} == {"tape", "plain", *(["microfin"] if case.microfin else [])}
        assert len(verdict(page).split()) > 5
        for width in (400, 1280):
            page.set_viewport_size({"width": width, "height": 900})
            expect(page.locator("html")).to_have_js_property("scrollWidth", width)
            expect(page.locator("#profiles .scatterlayer path.js-line").nth(2)).to_be_attached()


def test_an_edit_a_mistake_and_its_mending(page):
    edit(page, "tube.inner_diameter", "5/8 in")
    reach(page, "judged")
    assert_shows(page, good := starter(**{"tube.inner_diameter": "5/8 in"}))

    # One is refused by the schema, and the other by a later check.
    for key, wrong, told in [("tube.length", "9 kg", "wrong kind of unit"), ("fluid", "R134x", "R134a")]:
        right = field(page, key).input_value()
        edit(page, key, wrong)
        reach(page, "wrong")
        assert told in page.inner_text(f'[id="problem:{key}"]')
        assert field(page, key).get_attribute("aria-invalid") == "true"
        assert page.inner_text("#status") == "Old answer"
        assert_shows(page, good)
        edit(page, key, right)
        reach(page, "judged")
        assert page.locator(".problem:visible, [aria-invalid]").count() == 0


def test_alternatives_tables_and_rare_keys_are_chosen_by_keyboard(page):
    field(page, "choice:inlet.mass_flux").press("ArrowDown")
    page.keyboard.press("Tab")
    page.keyboard.type("30 g/s\n")
    field(page, "microfin").press("Space")
    expect(field(page, "tape.start")).to_be_hidden()
    page.get_by_label("More keys of tape").press("Enter")
    edit(page, "tape.start", "2 m")
    reach(page, "judged")
    fins = {f"microfin.{name}": field(page, f"microfin.{name}").input_value() for name in ("count", "height")}
    fins |= {key: field(page, key).input_value() for key in ("microfin.apex_angle", "microfin.helix_angle")}
    assert_shows(page, starter(**fins, **{"inlet.mass_flow": "30 g/s", "tape.start": "2 m"}))


def test_a_slider_steps_without_the_server_and_then_runs_in_full(page, visit):
    settle(page)
    assert page.locator("#map .contourlevel").count() == 2, "the break-even line, and the edge of the range"
    box, requests = page.get_by_label("The first slider", exact=True).bounding_box(), visit[2]
    asked_before = len(requests)
    page.mouse.move(box["x"] + 0.21 * box["width"], middle := box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.7 * box["width"], middle, steps=4)
    reach(page, "step")
    twist_ratio = float(field(page, "tape.twist_ratio").input_value())
    result = starter(**{"tape.twist_ratio": twist_ratio})
    assert 8 < twist_ratio < 10
    assert totals(page) == summary_tables(result, brief=True)[0].rows
    assert [url for url in requests[asked_before:] if url.startswith("http")] == []
    page.mouse.up()
    reach(page, "judged")
    assert_shows(page, result)

    page.keyboard.press("ArrowRight")
    reach(page, "judged")
    assert_shows(page, starter(**{"tape.twist_ratio": twist_ratio + 0.25}))


def test_a_click_on_the_map_of_two_chosen_keys_takes_that_design(page):
    page.get_by_label("Key of the second slider").select_option("tube.length")
    settle(page)
    assert page.locator("#map .ytitle").text_content() == "tube length, m"
    box = page.locator("#map .nsewdrag").bounding_box()
    page.mouse.move(x := box["x"] + 0.6 * box["width"], y := box["y"] + box["height"] * 7.5 / 9)
    expect(page.locator("#map .hovertext")).to_contain_text("8; 6 m")
    hovered = page.locator("#map .hovertext").text_content()
    page.mouse.click(x, y)
    expect(field(page, "tube.length")).to_have_value("6 m")
    reach(page, "judged")
    assert_shows(page, result := starter(**{"tape.twist_ratio": 8, "tube.length": 6}))
    assert hovered.startswith(f"{result['overall_pf3_cube_root'].item():.2f}, in range")


def test_a_late_answer_does_not_replace_a_newer_one(page):
    held = []
    page.route("**/run", lambda route: held.append((route, route.fetch(timeout=PATIENCE))), times=1)
    with page.expect_request("**/run"):
        edit(page, "tape.twist_ratio", "3")
    reach(page, "look")
    assert totals(page) == summary_tables(starter(**{"tape.twist_ratio": 3}), brief=True)[0].rows
    edit(page, "tape.twist_ratio", "9")
    reach(page, "judged")
    ((route, late),) = held
    route.fulfill(response=late)
    settle(page)
    assert_shows(page, starter(**{"tape.twist_ratio": 9}))


def test_the_downloads_reproduce_the_digits_shown_and_open_again(page, command, tmp_path):
    edit(page, "tube.length", "25 ft")
    reach(page, "judged")
    case, stored, report = (download(page, button, tmp_path) for button in ("Case", "Result", "Report"))
    assert tomllib.loads(case.read_text(encoding="utf-8"))["tube"]["length"] == "25 ft"
    printed = " ".join(command("run", case).out.split())
    assert verdict(page) in printed
    assert [row for row in totals(page) if " ".join(row) not in printed] == []
    assert_shows(page, result := evapsim.load_result(stored))
    assert verdict(page) in report.read_text(encoding="utf-8")

    edit(page, "tube.length", "2 m")
    upload(page, stored.name, stored.read_bytes())
    expect(field(page, "tube.length")).to_have_value("7.62 m")
    reach(page, "judged")
    assert_shows(page, result)


def test_a_reload_keeps_the_form_the_pin_and_an_old_answer(page):
    first = totals(page)
    page.click("#pin")
    edit(page, "tape.twist_ratio", "7")
    reach(page, "judged")
    second = totals(page)
    page.get_by_label("End of the first slider").fill("20")
    edit(page, "inlet.quality", "wet")
    reach(page, "wrong")
    page.reload()
    reach(page, "wrong")
    assert field(page, "inlet.quality").input_value() == "wet"
    assert page.get_by_label("End of the first slider").input_value() == "20"
    assert totals(page, "#pinned") == first != second == totals(page)
    assert "tape twist ratio: 4 → 7" in page.inner_text("#changes")


def test_an_infeasible_design_says_so_and_shows_no_gain(page):
    edit(page, "inlet.mass_flux", "3000")
    reach(page, "judged")
    assert verdict(page).startswith("Infeasible.")
    assert page.locator("#figures .gain").count() == 0


def test_titles_and_file_names_stay_text(page):
    untitled = example_file("starter").read_text(encoding="utf-8").replace("title =", "# title =")
    upload(page, f"{MARKUP}.toml", untitled.encode())
    expect(page.locator("h1")).to_have_text(MARKUP)
    page.get_by_label("More keys of case").click()
    edit(page, "title", title := f"{MARKUP}</script>")
    reach(page, "judged")
    page.click("#pin")
    page.locator("#profiles .nsewdrag").nth(1).hover(force=True)
    expect(page.locator("#profiles .hoverlayer")).to_contain_text(MARKUP)
    assert (page.inner_text("h1"), page.inner_text("#pinned-title")) == (title, f"Pinned: {title}")

    upload(page, MARKUP, f"fluid = {json.dumps(MARKUP)}]".encode())
    expect(page.locator("#notice")).to_contain_text(f"{MARKUP}: not valid TOML")
    assert page.locator("img").count() == 0


def test_a_file_past_the_limit_is_not_sent(page, tmp_path):
    (path := tmp_path / "large.h5").write_bytes(bytes(MAX_UPLOAD_BYTES + 1))
    page.set_input_files("#upload", path)
    expect(page.locator("#notice")).to_have_text("large.h5: too large. Give a file of at most 20 MB.")
