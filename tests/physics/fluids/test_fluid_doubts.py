"""A fluid's name, and what the property functions say when they are in doubt."""

import numpy as np
import pytest

import heatfit
from heatfit.physics.fluids.coolprop import coolprop_gas
from heatfit.physics.fluids.plausible import implausible
from notices import refusal

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize("look_up", [heatfit.liquid, heatfit.saturated, lambda name: coolprop_gas(name, 1e5)])
@pytest.mark.parametrize(
    "name", ["FC-40", "FC-43", "FC-72", "FC-770", "FC-3283", "HFE-7100", "1", "trans-1", "2-Propanediol"]
)
def test_a_name_is_not_guessed(look_up, name):
    error = refusal(look_up, name)
    assert error.code == "unknown_fluid"
    assert "did you mean" not in error.message


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("HFC-134a", "R134a"),
        ("Freon R-12", "R12"),
        ("FC-12", "R12"),
        ("FC-32", "R32"),
        ("FC-123", "R123"),
        ("FC-125", "R125"),
        ("FC-152a", "R152A"),
        ("FC-227ea", "R227EA"),
        ("FC-245fa", "R245fa"),
        ("FC-C318", "RC318"),
        ("c-318", "RC318"),
        ("R-40", "R40"),
        ("1,2-dichloroethane", "Dichloroethane"),
    ],
)
def test_listed_aliases(name, meant):
    assert heatfit.saturated(name).name == meant


def test_a_name_that_commonly_means_another_liquid():
    with pytest.warns(UserWarning, match="not monoethanolamine"):
        found = heatfit.liquid("MEA", 0.3)
    assert [notice.code for notice in found.range_notices("batch", 20.0)] == ["ambiguous_fluid"]
    heatfit.liquid("INCOMP::MEA", 0.3)


def test_a_hydrofluoroether_that_conducts_better_than_water():
    with pytest.warns(UserWarning, match="conductivity of 0.9"):
        heatfit.liquid("HFE")
    heatfit.liquid("HFE2")


@pytest.mark.parametrize(
    ("temperature", "properties", "faults"),
    [
        (20, (998, 4180, 1e-3, 0.6), 0),  # water
        (20, (13546, 139, 1.55e-3, 8.5), 0),  # mercury
        (700, (1940, 2390, 5.6e-3, 1.0), 0),  # FLiBe
        (20, (0.084, 14300, 8.8e-6, 0.18), 0),  # hydrogen
        (20, (0.998, 4180, 1e-3, 0.6), 1),
        (20, (998, 4.18, 1e-3, 0.6), 1),
        (20, (998, 4180, 1e-6, 0.6), 1),
        (20, (998, 4180e3, 1e-3, 598), 2),
    ],
)
def test_real_extremes_pass_and_lost_factors_do_not(temperature, properties, faults):
    values = dict(zip(("density", "cp", "viscosity", "conductivity"), np.array(properties)[:, None], strict=True))
    assert len(implausible("it", np.array([temperature]), values)) == faults


def test_a_blend_is_named_with_its_glide():
    # R407C boils from −43.6 to −36.6 °C at 1 atm.
    with pytest.warns(UserWarning, match="over 7.0 K"):
        heatfit.saturated("R407C")
    with pytest.warns(UserWarning, match="blend"):
        heatfit.boiling_coefficient("cooper", "R407C", 2e4, 5e5)


def test_nothing_boils_above_its_critical_point():
    water = heatfit.saturated("water")
    with pytest.warns(UserWarning, match="220.6 bar"):
        state = water.at_pressure([10e5, 300e5])
    assert state.temperature == pytest.approx([179.88, np.nan], abs=0.01, nan_ok=True)
    assert state["density"] == pytest.approx([887.1, np.nan], abs=0.1, nan_ok=True)
    with pytest.warns(UserWarning, match="373.9 °C"):
        assert np.isnan(water.at_temperature(400).pressure)


def test_extrapolation_is_flagged_at_the_callers_line():
    with pytest.warns(UserWarning, match="extrapolated") as caught:
        supercooled = heatfit.saturated("water").at_pressure(500).temperature
        heatfit.liquid("water").prandtl(400)
    assert supercooled == pytest.approx(-2.7, abs=0.1)
    assert {warning.filename for warning in caught} == {__file__}
    assert not heatfit.boiling_coefficient("mostinski", "water", 1e3, 100).in_range


def test_use_within_the_range_is_silent():
    assert heatfit.liquid("water").density([0, 100]) == pytest.approx([999.8, 958.35], abs=0.05)
    assert heatfit.saturated("water").at_temperature(100)["latent_heat"] == pytest.approx(2256.4e3, rel=1e-4)
