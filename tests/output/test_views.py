"""Each kind of result has one view, and a sentence is stored once for readers in any units."""

import json
import pkgutil

import pytest
from hypothesis import given
from hypothesis import strategies as st
from shipped import as_shipped

from evapsim.everyday_units import SYSTEMS, for_any_reader, for_this_reader, in_degrees, in_words, using_units
from evapsim.output.reading import in_units_in_use
from evapsim.output.views import VIEWS


@pytest.mark.parametrize("kind", VIEWS)
def test_a_view_names_functions_that_exist(kind):
    for part in ("tables", "figures", "sheets", "overview", "document"):
        assert callable(pkgutil.resolve_name(f"evapsim.output.{getattr(VIEWS[kind], part)}"))


@given(st.floats(1e-6, 1e7), st.sampled_from(sorted(SYSTEMS["us"])), st.sampled_from(list(SYSTEMS)))
def test_a_stored_sentence_reads_as_if_written_in_the_readers_units(value, unit, system):
    def sentence():
        return f"It gives {in_words(value, unit, 3)} at {in_degrees(value)}, or {in_words(-value, unit)}."

    with for_any_reader():
        stored = sentence()
    with using_units(system):
        assert for_this_reader(stored) == sentence()


def test_a_result_holds_its_sentences_once_and_in_si():
    result = as_shipped("dx_chiller")
    assert "m³/h" in result.attrs["verdict"] and "cfm" not in json.dumps(result.attrs)
    with using_units("us"):
        assert "cfm" in in_units_in_use(result).attrs["verdict"]
        edited = result.assign_attrs(verdict="My own words.")
        assert in_units_in_use(edited).attrs["verdict"] == "My own words."
