"""The form holds every key, and a case comes back from it unchanged."""

import pickle

import pytest
import tomli_w
from shipped import ACHP_MAP

import evapsim
from evapsim.case.examples import example_file, example_files, example_tables
from evapsim.case.reading import read_case
from evapsim.case.schema import Case
from evapsim.errors import InputError
from evapsim.explorer import studies
from evapsim.explorer.axes import Span, sliders
from evapsim.explorer.design import Alternatives, FormTable, case_of, opened, parts, problems_of, tables_of


def design_of(path):
    """What the page sends: the controls, less the choices and whatever is in a table that is off."""
    controls, tables = opened(path)["controls"], evapsim.load_case(path).to_mapping()
    off = [f"{key}." for key, part in parts().items() if isinstance(part, FormTable) and not has(tables, key)]
    return {key: text for key, text in controls.items() if not f"{key}.".startswith(("choice:", *off))}


def has(tables, key):
    name, _, rest = key.partition(".")
    return name in tables and (not rest or has(tables[name], rest))


def test_every_key_of_the_schema_is_in_the_form():
    assert {key for key, part in parts().items() if not isinstance(part, Alternatives)} == {
        key for key in Case.dotted_keys() if not key.startswith("fluid.")
    }
    assert [each.key for each in parts()["choice:inlet.mass_flux"].alternatives] == [
        "inlet.mass_flux",
        "inlet.mass_flow",
    ]
    arrangement = parts()["heating.stream.arrangement"]
    assert (arrangement.default, arrangement.options) == ("counterflow", ["counterflow", "parallel"])
    assert "jensen" in parts()["models.heat_transfer"].options


@pytest.mark.parametrize("name", example_files())
def test_an_example_comes_back_from_the_form_and_gets_two_sliders(name):
    design = design_of(example_file(name))
    assert case_of(design) == evapsim.example(name)
    for slider in sliders(design, [Span(), Span()])["sliders"]:
        assert slider["numbers"][0] <= slider["number"] <= slider["numbers"][-1]
        assert 10 < len(slider["texts"]) <= 42


def test_tables_lists_other_spellings_and_a_title_of_digits_come_back(tmp_path):
    tables = example_tables("water_chiller") | {"title": "2024"}
    tables["heating"] = {"stream": tables["heating"]["stream"] | {"fluid": "H2O", "arrangement": "Parallel flow"}}
    tables["properties"] = {"surface_tension": {"temperature": ["0 degC", "20 degC"], "value": [0.011, 0.009]}}
    tables["models"] = {"mixture_correction": False, "calibration": {"heat_transfer": {"swirl": 0.9}}}
    (path := tmp_path / "case.toml").write_text(tomli_w.dumps(tables), encoding="utf-8")
    design = design_of(path)
    assert design["heating.stream.arrangement"] == "parallel"
    assert case_of(design) == evapsim.load_case(tables)
    mixed = tables_of(design | {"fluid": '{ components = { R32 = 0.5, R125 = 0.5 }, basis = "mass" }'})
    assert read_case(mixed).fluid.components == {"R32": 0.5, "R125": 0.5}


def test_a_compressor_s_map_comes_back_and_its_mistakes_find_their_field(tmp_path):
    tables = example_tables("dx_chiller") | {"outlet": {"superheat": "5 K", "loss_coefficient": 20}}
    tables["compressor"] = tables["compressor"] | {"map": ACHP_MAP | {"suction_range": ["-10 degC", "15 degC"]}}
    (path := tmp_path / "case.toml").write_text(tomli_w.dumps(tables), encoding="utf-8")
    assert opened(path)["controls"]["choice:compressor.displacement"] == "compressor.map"
    assert case_of(design_of(path)) == evapsim.load_case(tables)
    with pytest.raises(InputError) as refused:
        case_of(design_of(path) | {"compressor.map.power": "[1, 2, 3]"})
    assert [each["key"] for each in problems_of(refused.value)] == ["compressor.map.power"]


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({"tube.length": "long", "tape.thickness": ""}, ["tube.length", "tape.thickness"]),
        ({"tape.thickness": "20 mm"}, ["tape.thickness"]),
        ({"heating.heat_flux": ""}, ["heating"]),
        ({"outlet.superheat": "5 K"}, [""]),
    ],
)
def test_a_problem_names_the_part_of_the_form_that_it_belongs_beside(changes, keys):
    with pytest.raises(InputError) as refused:
        case_of(design_of(example_file("starter")) | changes)
    assert [each["key"] for each in problems_of(refused.value)] == keys
    assert "\n".join(each["text"] for each in problems_of(refused.value)) == str(refused.value)
    assert str(pickle.loads(pickle.dumps(refused.value))) == str(refused.value)


def test_a_slider_s_steps_each_have_their_own_length_and_may_be_impossible():
    design = design_of(example_file("starter"))
    lengths = studies.steps(design, [Span(key="tube.length", start="1 m", stop="1.04 m")])["steps"]
    assert [step["profiles"]["z"][-1] for step in (lengths[0], lengths[-1])] == [1, 1.04]
    thin, *_, too_thick = studies.steps(design, [Span(key="tape.thickness", stop="20 mm")])["steps"]
    assert thin["profiles"] and "verdict" not in thin
    assert (too_thick["profiles"], too_thick["glance"]) == (None, "infeasible")
    with pytest.raises(InputError, match="must stop above its start"):
        sliders(design, [Span(key="tube.length", start="5 m", stop="2 m")])
