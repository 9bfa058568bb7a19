"""The manual's examples run and print what it says, and it lists all that it claims to."""

import json
import re
import shlex
import shutil
import sys
import tomllib
from pathlib import Path

import pytest
from shipped import NAMES, ROOT, as_shipped

import evapsim
from evapsim.case.axes import read_axes
from evapsim.case.schema import Case
from evapsim.catalogue import PROFILE, TOTALS
from evapsim.gains import FACTORS
from evapsim.solver.status import Status

sys.path.insert(0, str(ROOT / "scripts"))
import findings_page
import model_table

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOTEBOOK = ROOT / "docs" / "tutorial-measurements.ipynb"
NUMBER = r"[-+]?\d+(?:\.\d+)?"
STARTER = (ROOT / "cases" / "starter.toml").read_text(encoding="utf-8")


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def is_printed(quoted, printed):
    """Whether a line starts with these words and numbers: whole ones within 3 %, others also within 2 last digits."""

    def agrees(word, found):
        if not (re.fullmatch(NUMBER, word) and re.fullmatch(NUMBER, found)):
            return word == found
        decimals = len(word.partition(".")[2])
        return float(found) == pytest.approx(float(word), rel=0.03, abs=2.01 * 10**-decimals if decimals else 0)

    words = quoted.split()
    return any(
        len(line) >= len(words) and all(map(agrees, words, line)) for line in map(str.split, printed.splitlines())
    )


@pytest.mark.usefixtures("own_models")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_run(page, command, capsys):
    # The README and the tutorials get an empty folder, as with an installed package.
    if not page.name.startswith(("README", "tutorial")):
        shutil.copytree(ROOT / "cases", "cases")
        shutil.copytree(ROOT / "validation" / "data", "validation/data")
    printed = ""
    for language, body in blocks(page):
        if language == "python":
            exec(body, {"__name__": "example"})
            printed = capsys.readouterr().out
        elif language == "sh":
            runs = [
                command(*shlex.split(line, comments=True)[1:])
                for line in body.splitlines()
                if line.startswith("evapsim ")
            ]
            assert [each.code for each in runs] == [0] * len(runs), runs
            printed = "".join(each.out + each.err for each in runs)
        elif language == "text":
            assert [line for line in body.splitlines() if not is_printed(line, printed)] == [], printed
        elif language == "csv":
            Path("example.csv").write_text(body, encoding="utf-8")
            assert evapsim.validate("example.csv")["run" if "CHF" in body else "row"].size == body.count("\n") - 1
        elif language == "toml":
            case = evapsim.load_case(tomllib.loads(STARTER) | tomllib.loads(body))
            assert not case.sweep or read_axes(case.sweep)
        else:
            assert language == "py", "only an excerpt of the source, marked py, is not run"


def test_the_readme_quotes_the_demo():
    quoted = re.findall(r"^\| .*(?:PF\d|Ns) \|.*\| ([\d.]+) \|$", PAGES[0].read_text(encoding="utf-8"), re.MULTILINE)
    demo = as_shipped("r134a_tape")
    assert list(map(float, quoted)) == pytest.approx([demo[f"overall_{name}"].item() for name in FACTORS], rel=0.03)
    assert demo["overall_pf3_cube_root_band"].values == pytest.approx([0.63, 1.26], rel=0.03)


def test_the_notebook_recovers_what_its_data_were_made_with(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            assert not cell["outputs"], "store the notebook without outputs"
            exec("".join(cell["source"]), names)
    assert names["scores"].attrs["skipped"] == "[]"
    assert names["fitted"]["fitted_value"].to_dict() == pytest.approx({"multiplier": 0.9, "swirl_gain": 0.6}, rel=0.15)
    assert names["after"].attrs["standing"] == "in range"
    assert 1 < names["after"]["overall_pf1"] < names["before"]["overall_pf1"]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8").partition("## Manual")[2]
    assert [page.name for page in [*PAGES[1:], NOTEBOOK] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("page", [*PAGES, NOTEBOOK], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_list_of_models_is_current():
    assert text_of("models.md") == model_table.page(), "run: make docs"
    assert text_of("references.md") == model_table.references(), "run: make docs"


def test_the_page_of_findings_is_current():
    assert text_of("findings.md") == findings_page.page(), "run: make docs"


def test_every_key_case_variable_and_public_name_is_documented():
    keys = {key.rpartition(".")[2] for key in Case.dotted_keys()}
    assert [key for key in [*keys, *NAMES] if not re.search(rf"[`\[.]{key}[`\]]", text_of("case-file.md"))] == []
    variables = [name for name in (*PROFILE, *TOTALS) if not name.endswith("_share")]
    assert [name for name in variables if f"`{name}`" not in text_of("results.md")] == []
    assert all(f"{status.value} `{status.name.lower()}`" in text_of("results.md") for status in Status)
    assert [
        name for name in evapsim.__all__ if f"`{name}" not in text_of("commands.md") or not getattr(evapsim, name)
    ] == []
