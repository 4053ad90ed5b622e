import numpy as np
import pytest
from scipy.integrate import solve_ivp

from heatfit.fit.ln_time import fit_line
from heatfit.fit.noise import noise_level
from heatfit.segment.window import find_window

RATE = 2e-3


def log(step=2.0, noise=0.05, opens=200, closes=1200, lag=20, length=1600, service=lambda t: 120 + 0 * t):
    def slope(t, y):
        share = -np.expm1(-(min(t, closes) - opens) / lag) * np.exp(-max(t - closes, 0) / lag) if t > opens else 0
        return RATE * share * (service(t) - y)

    time = np.arange(0, length, step)
    batch = solve_ivp(slope, (0, length), [20.0], t_eval=time, max_step=5, rtol=1e-9).y[0]
    return time, batch + np.random.default_rng(1).normal(0, noise, len(time)), service(time)


@pytest.mark.parametrize("step", [0.1, 2, 20])
@pytest.mark.parametrize("noise", [0, 0.05, 0.3])
def test_wait_warm_up_and_closed_valve_are_left_out(step, noise):
    time, batch, service = log(step, noise)
    rows = find_window(time, batch, service, heating=True)
    assert 200 + 2.5 * 20 < time[rows][0] < 450
    assert 900 < time[rows][-1] < 1210
    assert fit_line(time[rows], batch[rows], service[rows]).rate == pytest.approx(RATE, rel=0.01)


def test_the_tail_in_the_noise_is_left_out():
    time, batch, service = log(closes=1e9, length=20000)
    rows = find_window(time, batch, service, heating=True)
    assert (service - batch)[rows].min() > 2
    assert fit_line(time[rows], batch[rows], service[rows]).rate == pytest.approx(RATE, rel=0.005)


@pytest.mark.parametrize(
    "service", [lambda t: 30 + 0.05 * t, lambda t: 120 - 0.01 * t, lambda t: 100 + 5 * np.sin(t / 90)]
)
def test_a_service_that_ramps_or_drifts_gives_the_right_rate(service):
    time, batch, service = log(service=service)
    rows = find_window(time, batch, service, heating=True)
    assert fit_line(time[rows], batch[rows], service[rows]).rate == pytest.approx(RATE, rel=0.005)


def test_whole_degrees_are_enough():
    time, batch, service = log()
    rows = find_window(time, np.round(batch), service, heating=True)
    assert fit_line(time[rows], np.round(batch)[rows], service[rows]).rate == pytest.approx(RATE, rel=0.015)


def test_a_clean_exponential_is_used_whole():
    time = np.arange(0.0, 600, 30)
    assert find_window(time, 20 + 60 * np.exp(-RATE * time), np.full(20, 20.0), heating=False) == slice(0, 20)


@pytest.mark.parametrize("noise", [0, 0.05, 1])
def test_nothing_happening_has_no_window(noise):
    time, batch, service = log(noise=noise, opens=1e9)
    assert find_window(time, batch, service, heating=True) is None


def test_the_wrong_direction_has_no_window():
    assert find_window(*log(), heating=False) is None


def test_noise_level():
    _, batch, _ = log(step=0.2, noise=0.3)
    assert noise_level(batch) == pytest.approx(0.3, rel=0.05)


def test_a_long_idle_time_before_the_run():
    time = np.arange(0.0, 42000)
    service = np.where(time < 40000, 20.0, 90.0)
    batch = np.where(time < 40000, 20, 90 - 70 * np.exp(-RATE * np.abs(time - 40000)))
    batch, service = np.random.default_rng(0).normal([batch, service], 0.05)
    rows = find_window(time, batch, service, heating=True)
    assert fit_line(time[rows], batch[rows], service[rows]).rate == pytest.approx(RATE, rel=0.002)


def test_a_noisy_service_costs_little_and_is_counted():
    time, random = np.arange(0.0, 1200), np.random.default_rng(0)
    truth = [90 - 70 * np.exp(-RATE * time), np.full(len(time), 90.0)]
    lines = [fit_line(time, *random.normal(truth, 0.3)) for _ in range(100)]
    spread = np.std([line.rate for line in lines])
    assert spread < 0.002 * RATE
    assert np.mean([line.scatter.u for line in lines]) == pytest.approx(spread, rel=0.25)
