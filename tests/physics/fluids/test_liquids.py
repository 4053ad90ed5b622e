import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from heatfit import InputError, liquid
from heatfit.physics.fluids import glycerol
from heatfit.physics.fluids.water import latent_heat, saturation_temperature


def test_steam_against_printed_tables():
    assert saturation_temperature(np.array([1e4, 101325, 1e6])) == pytest.approx([45.81, 99.97, 179.88], abs=0.01)
    assert latent_heat(100) == pytest.approx(2256.4e3, rel=1e-4)
    assert np.isnan(saturation_temperature(-100.0))


@pytest.mark.parametrize(("name", "output"), [("density", "D"), ("cp", "C"), ("viscosity", "V"), ("conductivity", "L")])
def test_water_table_between_its_rows(name, output):
    t = np.arange(1.3, 300, 7.1)
    assert getattr(liquid("water"), name)(t) == pytest.approx(
        PropsSI(output, "T", t + 273.15, "Q", 0, "Water"), rel=2e-4
    )


def test_water_at_100_degrees_is_a_liquid():
    assert liquid("Water").density(100) == pytest.approx(958.35, abs=0.05)


def test_glycerol_has_the_papers_viscosity_range():
    assert 1000 * liquid("glycerol", 0.7).viscosity(np.array([100.0, 20.0])) == pytest.approx([2, 22], rel=0.06)


def test_glycerol_viscosity_against_segur_and_oberstar(shared):
    percent, t, measured = np.loadtxt(shared / "public/reference/glycerol-viscosity.csv", delimiter=",", skiprows=1).T
    error = np.abs(1000 * glycerol.viscosity(t, percent / 100) / measured - 1)
    assert (error.mean(), error.max()) == pytest.approx((0.013, 0.035), abs=0.001)


@pytest.mark.parametrize(
    ("name", "output", "within"), [("density", "D", 0.001), ("cp", "C", 0.045), ("conductivity", "L", 0.03)]
)
@pytest.mark.filterwarnings("ignore:The density")
@pytest.mark.parametrize("fraction", [0.2, 0.4, 0.6])
def test_glycerol_mixing_rules_hold_their_documented_accuracy(name, output, within, fraction):
    t = np.array([0.0, 20, 40])
    reference = PropsSI(output, "T", t + 273.15, "P", 1e5, f"INCOMP::MGL[{fraction}]")
    assert getattr(liquid("glycerol", fraction), name)(t) == pytest.approx(reference, rel=within)


def test_coolprop_liquids():
    assert liquid("ethanol").density(20) == pytest.approx(789.3, abs=0.5)
    assert liquid("ethanol").density(100) > 700  # still a liquid above its normal boiling point
    assert liquid("MEG", 0.3).cp(30) == pytest.approx(PropsSI("C", "T", 303.15, "P", 1e5, "INCOMP::MEG[0.3]"), rel=1e-5)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(("ethanoll",), "Ethanol"), (("glycerol",), "mass_fraction"), (("MEG", 0.9), "0.6"), (("R21",), "property table")],
)
def test_unusable_liquids(arguments, words):
    with pytest.raises(InputError, match=words):
        liquid(*arguments)


def test_use_outside_a_range_is_reported():
    mixture = liquid("glycerol", 0.7)
    assert not mixture.range_notices("", np.array([20.0, 30.0]))
    (notice,) = mixture.range_notices("", np.array([20.0, 30.0]), np.array([115.0]))
    assert "viscosity stated for 0 to 100 °C" in notice.message
