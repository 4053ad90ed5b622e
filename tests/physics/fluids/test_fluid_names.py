"""Trade names, slips of the pen, and a liquid of which only cp is needed."""

import re

import numpy as np
import pytest

import heatfit
from heatfit.physics.fluids import names as fluids
from heatfit.physics.fluids.coolprop import fluid_name, spelling_hint
from heatfit.physics.fluids.trade_names import TRADE_NAMES
from notices import refusal


@pytest.fixture
def k_with(write):
    rows = "".join(f"{time},{50 - 30 * np.exp(-time / 1000):.4f}\n" for time in range(0, 2000, 10))
    log = write("t (s),T (°C)\n" + rows)
    return lambda fluid: heatfit.transient(log, "T", "50 degC", mass="100 kg", area="1 m2", fluid=fluid).k_line.value


def test_each_trade_name_means_a_liquid_that_coolprop_has():
    assert all(fluid_name(name) == fluid_name(code) for name, code in TRADE_NAMES.items())
    assert fluid_name("therminol VP-1") == "INCOMP::TVP1"


@pytest.mark.parametrize("name", TRADE_NAMES)
def test_each_trade_name_can_be_used_as_its_first_message_says(name):
    try:
        found = fluids.liquid(name)
    except heatfit.InputError as error:
        assert "Add mass_fraction" in error.message
        found = fluids.liquid(name, 0.5)
    assert 500 < found.density((found.density.low + found.density.high) / 2) < 1400


@pytest.mark.parametrize("name", ["Paratherm NF", "PNF", "INCOMP::PNF2"])
def test_a_products_viscosity_is_said_to_be_approximate(name):
    """The table to which CoolProp fitted it has 210 mPa s at 0 °C, and the fit gives 167."""
    with pytest.warns(UserWarning, match="viscosity of Paratherm NF.*20 %"):
        found = heatfit.liquid(name)
    assert [notice.code for notice in found.range_notices("batch", 40.0)] == ["approximate_property"]
    assert not fluids.liquid(name, transport=False).doubts


@pytest.mark.parametrize("mass_fraction", [0.2, 0.3, 0.5])
@pytest.mark.parametrize(("name", "glycol_density"), [("AEG", 1113), ("APG", 1036)])
def test_a_mass_fraction_is_converted_for_a_solution_stated_by_volume(name, glycol_density, mass_fraction):
    glycol, water = mass_fraction / glycol_density, (1 - mass_fraction) / 998.2
    with pytest.warns(UserWarning, match="% by volume"):
        taken = float(heatfit.liquid(name, mass_fraction).name.partition("[")[2].rstrip("]"))
    assert 0 < glycol / (glycol + water) - taken < 0.02


def test_the_range_of_a_solution_stated_by_volume_is_given_by_mass():
    low, high = re.findall(r"0\.\d+", refusal(heatfit.liquid, "Antifrogen N", 0.9).message)
    assert [float(low), float(high)] == pytest.approx([0.11, 0.626], abs=0.015)  # 10 and 60 % of 1113 kg/m³ by volume
    assert fluids.liquid("Antifrogen N", float(low)).name == "INCOMP::AN[0.1]"
    assert fluids.liquid("Antifrogen N", float(high)).name == "INCOMP::AN[0.6]"


@pytest.mark.parametrize("name", ["isopropanol", "propanol", "methanal", "hexene", "butanol", "Therminol 55", "R132"])
def test_no_other_chemical_is_suggested(name):
    assert not spelling_hint(name)


@pytest.mark.parametrize(("slip", "meant"), [("etanol", "Ethanol"), ("tolueen", "Toluene"), ("amonia", "Ammonia")])
def test_a_slip_of_the_pen(slip, meant):
    assert spelling_hint(slip) == f' Or did you mean "{meant}"?'


def test_a_transient_needs_no_viscosity(k_with):
    assert k_with("acetone") == pytest.approx(218, rel=0.02)  # its cp is 2.18 kJ/(kg K) near 35 °C
    assert "viscosity" in refusal(heatfit.liquid, "acetone").message


@pytest.mark.parametrize("fluid", ["isopropanol", "glycerol", "MEG"])
def test_a_transient_names_its_own_remedy(k_with, fluid):
    message = refusal(k_with, fluid).message
    assert "cp=" in message
    assert "properties" not in message
    assert "mass_fraction" not in message
