import ht
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heatfit.physics.vessel.batch import (
    approach_rate,
    conductance_from_rate,
    ln_driving_force,
    log_mean,
    shell_resistance,
)

TIME = np.arange(0.0, 1500, 5)


def test_log_mean():
    assert log_mean(20, 10) == pytest.approx(10 / np.log(2))
    assert log_mean(10, 10) == 10
    assert log_mean(10 + 1e-11, 10) == pytest.approx(10, abs=1e-10)


def test_ordinate_is_the_logarithm_for_a_constant_service():
    batch = 20 + np.sqrt(TIME)
    assert ln_driving_force(batch, np.full(len(TIME), 120.0)) == pytest.approx(np.log((120 - batch) / 100), abs=1e-12)


def test_ordinate_stays_straight_under_a_ramp():
    rate, ramp = 2e-3, 0.03
    jacket = 40 + ramp * TIME
    batch = jacket - ramp / rate - (20 - ramp / rate) * np.exp(-rate * TIME)
    assert ln_driving_force(batch, jacket) == pytest.approx(-rate * TIME, abs=1e-4)


def test_rate_with_a_warming_coolant_is_the_papers_eq_8():
    assert approach_rate(1000, 9e5, 2000) == pytest.approx((1 - np.exp(-0.5)) * 2000 / 9e5)
    assert approach_rate(1000, 9e5) == pytest.approx(1000 / 9e5)


@given(st.floats(10, 5000), st.floats(500, 1e6))
def test_rate_and_conductance_against_the_effectiveness_of_ht(conductance, capacity_rate):
    rate = ht.effectiveness_from_NTU(conductance / capacity_rate, 0, "boiler") * capacity_rate / 9e5
    assert approach_rate(conductance, 9e5, capacity_rate) == pytest.approx(rate, rel=1e-8)
    assert conductance_from_rate(rate, 9e5, rate * 9e5 / capacity_rate) == pytest.approx(conductance, rel=1e-8)


def test_no_conductance_gives_a_slope_beyond_the_coolants_capacity():
    assert np.isnan(conductance_from_rate(1e-3, 9e5, 1.0))


def test_half_wall_is_the_papers_eq_14():
    assert shell_resistance(0.776, 0.006, 52) == pytest.approx(0.012 / (2 * 52) * 0.776 / 0.782, rel=1e-4)
