import numpy as np
import pytest
from scipy.integrate import solve_ivp

from heatfit.physics.vessel.heated_batch import HeatPath, batch_and_wall, lagging_reading


@pytest.mark.parametrize("wall_capacity", [1.0, 2e4, 1e6])
def test_against_a_general_integrator(wall_capacity):
    """Two curves in one array, with uneven steps that are long beside the wall's time constant."""
    time = np.array([0, 30, 100, 400, 450, 1500.0])
    service, power = np.array([20, 60, 90, 85, 40, 40.0]), np.array([0, 100, -300, 50, 0, 0.0])

    def slopes(now, state):
        inward = 300 * (state[1] - state[0])
        supplied = 800 * (np.interp(now, time, service) - state[1])
        return [(inward + np.interp(now, time, power)) / 2e5, (supplied - inward) / wall_capacity]

    starts = [(25.0, 30.0), (70.0, 10.0)]
    exact = [solve_ivp(slopes, (0, 1500), start, "Radau", time, rtol=1e-10, atol=1e-10).y for start in starts]
    every, twice = np.ones(12), np.tile(time, 2)
    path = HeatPath(
        twice,
        twice == 0,
        np.tile(service, 2),
        800 * every,
        300 * every,
        wall_capacity * every,
        2e5 * every,
        np.tile(power, 2),
    )
    assert np.array(batch_and_wall(path, *np.transpose(starts))) == pytest.approx(np.hstack(exact), abs=1e-5)


@pytest.mark.parametrize("lag", [0.0, 5.0, 80.0])
def test_a_probe_on_a_ramp(lag):
    time = np.array([0, 3, 10, 50, 300.0])
    behind = 0.1 * lag * -np.expm1(-time / lag) if lag else 0.0
    found = lagging_reading(time, time == 0, 20 + 0.1 * time, np.full(5, lag), np.array([20.0]))
    assert found == pytest.approx(20 + 0.1 * time - behind, abs=1e-8)
