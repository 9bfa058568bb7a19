"""The loss in header and suction line."""

import pytest
from CoolProp.CoolProp import PropsSI
from shipped import run

PARTS = ("friction_pressure_drop", "acceleration_pressure_drop", "gravity_pressure_drop", "outlet_loss")


@pytest.mark.parametrize("length", [2, 15])
def test_it_is_k_velocity_heads_of_the_homogeneous_flow_at_the_end(length):
    bare, lossy = (run(cells=4, tape=None, tube__length=length, outlet__loss_coefficient=k) for k in (0, 20))
    pressure, enthalpy = (bare[name].values[0, -1] for name in ("pressure", "enthalpy"))
    loss = 20 * 195**2 / (2 * PropsSI("D", "P", pressure, "H", enthalpy, "R134a"))
    assert lossy["outlet_loss"].item() == pytest.approx(loss, rel=2e-3)
    assert lossy["pressure_drop"] - bare["pressure_drop"] == pytest.approx(loss, rel=2e-3)
    assert sum(lossy[name] for name in PARTS) == pytest.approx(lossy["pressure_drop"].item())
    for unchanged in ("duty", "pressure", "acceleration_pressure_drop", "overall_in_range"):
        assert lossy[unchanged].values == pytest.approx(bare[unchanged].values)


def test_the_outlets_conditions_hold_after_it():
    bare, lossy = (run("dx_chiller", 4, tape=None, outlet__loss_coefficient=k) for k in (None, 20))
    assert lossy["outlet_saturation_temperature"].item() == pytest.approx(275.15, abs=1e-3)
    assert lossy["outlet_superheat"].item() == pytest.approx(5, abs=0.01)
    assert lossy["pressure"].values[0, -1] - lossy["outlet_loss"] == pytest.approx(lossy["outlet_pressure"].item())
    assert lossy["duty"] < 0.98 * bare["duty"] and "outlet_loss" not in bare


def test_a_loss_of_the_whole_pressure_is_a_collapse():
    result = run(cells=4, tape=None, outlet__loss_coefficient=2000)
    assert result.attrs["verdict"].startswith("Infeasible") and "collapses" in result.attrs["verdict"]
