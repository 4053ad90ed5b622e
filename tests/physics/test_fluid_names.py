"""Trade names, slips of the pen, and a liquid of which only cp is needed."""

import numpy as np
import pytest

import heatfit
from heatfit.physics.coolprop import fluid_name, spelling_hint
from heatfit.physics.trade_names import TRADE_NAMES
from notices import refusal


@pytest.fixture
def k_with(write):
    rows = "".join(f"{time},{50 - 30 * np.exp(-time / 1000):.4f}\n" for time in range(0, 2000, 10))
    log = write("t (s),T (°C)\n" + rows)
    return lambda fluid: heatfit.transient(log, "T", "50 degC", mass="100 kg", area="1 m2", fluid=fluid).k_line.value


def test_each_trade_name_means_a_liquid_that_coolprop_has():
    assert all(fluid_name(name) == fluid_name(code) for name, code in TRADE_NAMES.items())
    assert heatfit.liquid("therminol VP-1").name == "INCOMP::TVP1"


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
