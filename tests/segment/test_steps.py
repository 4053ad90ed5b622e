"""Steps and settled stretches of simulated signals, whose true settings and means are known."""

import numpy as np
import pytest
from scipy.signal import lfilter

from heatfit.segment.stationary import Monitored, period_of
from heatfit.segment.steps import find_steps

TIME = np.arange(600.0)


def wander(random, count, size, memory=15):
    keep = np.exp(-1 / memory)
    return size * lfilter([np.sqrt(1 - keep**2)], [1, -keep], random.normal(size=count + 200))[200:]


def lagging(values, lag, start):
    keep = np.exp(-1 / lag)
    return start + lfilter([1 - keep], [1, -keep], values - start)


def exchanger(random, flow, inlet=20.0, unlogged=False, outlet_error=0.0, inlet_error=0.0):
    """Water that steam at 100 °C heats."""
    count = len(flow)
    outlet = lagging(100 - (100 - inlet) * np.exp(-0.4 / flow**0.5), 15, 40) + outlet_error
    read_inlet = inlet + inlet_error + wander(random, count, 0.05)
    responses = [Monitored(values, 0, 0.24) for values in (read_inlet, outlet + wander(random, count, 0.08))]
    settings = [Monitored(read_inlet, 0, 3.2)]
    if not unlogged:
        settings.append(Monitored(flow * random.normal(1, 0.004, count), 0.03, 0.002, is_set=True))
    return find_steps(settings, responses, unlogged)


def hunting(random, count, size=0.04, square=False):
    wave = np.sin(2 * np.pi * np.arange(count) / random.uniform(12, 60) + random.uniform(0, 6))
    return 1 + size * (np.tanh(4 * wave) if square else wave)


def rod(random, fluxes, seconds=240, noise=0.04):
    """No power is logged, so the flux from the thermometers must serve as the setting."""
    truth = lagging(np.repeat(fluxes, seconds), 22, fluxes[0] / 2)
    flux = truth + wander(random, len(truth), noise * min(fluxes), 6)
    superheat = truth**0.3 + wander(random, len(truth), 0.003, 6)
    return find_steps([Monitored(flux, 0.02)], [Monitored(superheat, 0.02), Monitored(flux, 0.01)])


def between(start, stop):
    return (start <= TIME) & (stop > TIME)


STAIRS = np.repeat([0.5, 0.7, 1.0, 1.4, 1.0, 0.7], 400)
CASES = {
    "still": (1, lambda r: exchanger(r, np.ones(600))),
    "hunting": (1, lambda r: exchanger(r, hunting(r, 600))),
    "sticking valve": (1, lambda r: exchanger(r, hunting(r, 600, 0.08, square=True))),
    "a meter that flickers": (1, lambda r: exchanger(r, np.repeat([1.0, 1.08] * 20, r.integers(3, 7, 40)))),
    "hunting, not logged": (1, lambda r: exchanger(r, hunting(r, 600), unlogged=True)),
    "wandering flow": (1, lambda r: exchanger(r, 1 + wander(r, 600, 0.025, 10))),
    "sagging flow": (1, lambda r: exchanger(r, (1 - 0.15 * -np.expm1(-TIME / 120)) * hunting(r, 600, 0.01))),
    "overshoot": (1, lambda r: exchanger(r, 1 - 0.6 * np.exp(-TIME / 45) * np.cos(TIME / 22))),
    "inlet overshoots": (1, lambda r: exchanger(r, np.ones(600), 50 - 30 * np.exp(-TIME / 40) * np.cos(TIME / 25))),
    "inlet probe lifted": (1, lambda r: exchanger(r, np.ones(600), 50, inlet_error=-25.0 * between(200, 350))),
    "outlet probe lifted": (1, lambda r: exchanger(r, np.ones(600), outlet_error=-20.0 * between(330, 380))),
    "lifted, flow not logged": (
        1,
        lambda r: exchanger(r, np.ones(600), unlogged=True, outlet_error=-20.0 * between(250, 330)),
    ),
    "stairs": (6, lambda r: exchanger(r, STAIRS)),
    "hunting stairs": (6, lambda r: exchanger(r, STAIRS * hunting(r, len(STAIRS)))),
    "stairs, not logged": (6, lambda r: exchanger(r, STAIRS, unlogged=True)),
    "small stairs": (4, lambda r: exchanger(r, np.repeat([1, 1.06, 1.12, 1.19], 300))),
    "a grid of flows": (12, lambda r: exchanger(r, np.repeat([0.6, 0.8, 1.0] * 4, 200))),
    "one step of a rod": (1, lambda r: rod(r, [10.0])),
    "a rod's stairs": (5, lambda r: rod(r, [10.0, 20, 40, 80, 160])),
}


@pytest.mark.parametrize("case", CASES)
def test_each_setting_gives_one_settled_step(case):
    count, steps_of = CASES[case]
    for seed in range(5):
        assert [step.is_steady for step in steps_of(np.random.default_rng(seed))] == [True] * count


@pytest.mark.parametrize(("start", "stop"), [(330, 380), (500, 520), (570, 600)])
def test_a_lifted_probe_is_not_in_the_mean(start, stop):
    (step,) = exchanger(np.random.default_rng(0), np.ones(600), outlet_error=-20.0 * between(start, stop))
    assert step.is_steady
    assert not between(start, stop)[step.settled].any()


def test_a_hunting_flow_is_averaged_over_whole_cycles_of_nearly_all_the_log():
    flow = 1 + 0.05 * np.sin(2 * np.pi * TIME / 47.3)
    (step,) = find_steps([Monitored(flow, 0.03, is_set=True)], [Monitored(60 - 20 * flow, 0, 0.2)])
    assert period_of(flow) == pytest.approx(47.3, rel=0.005)
    assert step.settled.stop - step.settled.start > 550
    assert flow[step.settled].mean() == pytest.approx(1, abs=2e-4)


def test_a_drift_is_not_steady_although_the_flow_hunts():
    random = np.random.default_rng(0)
    (step,) = exchanger(random, hunting(random, 600), outlet_error=0.005 * TIME)
    assert not step.is_steady


def test_a_ramp_has_no_steady_step():
    flux = np.geomspace(1, 40, 600) * np.random.default_rng(0).normal(1, 0.003, 600)
    steps = find_steps([Monitored(flux, 0.02, is_set=True)], [Monitored(flux**0.3, 0.02), Monitored(flux, 0.01)])
    assert not any(step.is_steady for step in steps)
