"""A kind of tube and a check that the package has never heard of."""

import numpy as np
import pytest
from matplotlib.text import Text
from shipped import case, found

import evapsim
from evapsim.case.fields import Section
from evapsim.case.schema import Case
from evapsim.checks import CHECKS, Finding, Severity, check
from evapsim.correlations.registry import find
from evapsim.inserts import INSERTS, Insert, add_insert
from evapsim.inserts.plain import PlainTube


@pytest.fixture
def wired(own_models, monkeypatch):
    """A wire coil with twice the plain tube's coefficient and friction, which rattles above 250 kg/(m² s)."""
    anywhere = evapsim.Fitted(["R134a"], mass_flux=(1, 1e3))

    @evapsim.register("tape_heat_transfer", source="Invented", parent="shah", fitted=anywhere)
    def wire(flow):
        """Twice Shah's."""
        return 2 * find("plain_heat_transfer", "shah").function(flow)

    @evapsim.register("tape_friction", source="Invented", parent="friedel", fitted=anywhere)
    def wire_friction(flow):
        """2."""
        return 2.0

    class WireTable(Section):
        colour: str = "grey"

    class Wire(Insert):
        name, role_prefix, single_phase_name = "wire", "wire_", PlainTube.single_phase_name

        @classmethod
        def of(cls, case):
            return (
                cls(find("tape_heat_transfer", "wire"), find("tape_friction", "wire_friction")) if case.wire else None
            )

    @check(Severity.SERIOUS, "The wire rattles at {flux:kg/(m^2 s)}. Slow the flow.", bit=52, of="wire")
    def rattles(tube):
        yield Finding(tube["mass_flux"] > 250, {"flux": tube["mass_flux"]})

    monkeypatch.setattr(Case, "added_tables", {})
    add_insert(Wire, WireTable)
    plain = {"plain_heat_transfer": "shah", "plain_pressure_drop": "friedel"}
    yield case(cells=4, tube__length=1, inlet__mass_flux=300, wire={"colour": "red"}, models=plain)
    INSERTS.remove(Wire)
    del CHECKS["rattles"]


def test_run_plot_and_report_use_them(wired, tmp_path):
    result = evapsim.simulate(wired)
    assert result["tube"].values.tolist() == ["tape", "plain", "wire"]
    assert result["wire_overall_pf3_cube_root"].item() == pytest.approx(2 ** (2 / 3), rel=0.01)
    assert result.attrs["winner"] == "wire" and result.attrs["verdict"].startswith("The wire tube wins")
    assert found(result)["rattles"]["text"] == "The wire rattles at 300 kg/(m² s). Slow the flow."
    assert "wire tube wins" in [text.get_text() for text in evapsim.plot(result).findobj(Text)]
    evapsim.report(result, tmp_path / "wire.html")
    page = (tmp_path / "wire.html").read_text(encoding="utf-8")
    assert "The wire rattles" in page and "red" in page
    assert evapsim.simulate(result.attrs["case"]).identical(result)


def test_sweep_and_optimize_use_them(wired):
    swept = evapsim.sweep(wired, {"inlet.mass_flux": [200, 300]}, workers=1)
    np.testing.assert_array_equal(swept["findings"] >> 52, [0, 1])
    assert "In 1 of 2 designs: The wire rattles" in swept.attrs["warnings"]
    assert evapsim.plot(swept).axes
    untaped = evapsim.load_case(wired, {"tape": None})
    best = evapsim.optimize(untaped, {"inlet.mass_flux": (200, 300)}, objective="ns", extrapolate=True)
    assert best["objective"].item() == pytest.approx(best["wire_overall_ns"].item(), rel=1e-3)
    assert ("rattles" in found(best)) == (best["optimum_inlet_mass_flux"] > 250)


def test_a_bit_that_is_taken_is_refused():
    with pytest.raises(ValueError, match="bit 2 is not free"):
        check(Severity.CAUTION, "", bit=2)(lambda solved: iter(()))
