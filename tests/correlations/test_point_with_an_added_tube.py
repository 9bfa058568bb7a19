"""`point` sets the package's models side by side, and must say so where a case has a tube from outside it."""

import evapsim
from evapsim.case.fields import Section
from evapsim.case.schema import Case
from evapsim.correlations.registry import find
from evapsim.inserts import INSERTS, Insert, add_insert


class Spring(Insert):
    name, role_prefix, single_phase_name = "spring", "spring_", "gnielinski"

    @classmethod
    def of(cls, case):
        return cls(find("plain_heat_transfer", "shah"), find("plain_friction", "friedel"))


def test_the_added_tube_is_left_out_with_a_warning(monkeypatch):
    monkeypatch.setattr(Case, "added_tables", {})
    add_insert(Spring, Section)
    try:
        result = evapsim.point(evapsim.example("r134a_tape"))
    finally:
        INSERTS.remove(Spring)
    assert set(result["htc_tube"].values) == {"tape", "plain"}
    assert "The spring tube is left out" in result.attrs["warnings"]
