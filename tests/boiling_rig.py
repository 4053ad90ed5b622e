"""Simulated water heaters that store heat, boil after an onset and burn out. They share no code with heatfit."""

import numpy as np
from scipy.integrate import solve_ivp

from oil_rig import csv_text

A, N = 3.0, 0.7
BOILS = 99.97  # °C at 1 atm
CRITICAL = 9e5
STEEL, COPPER = 7900 * 500, 8940 * 385  # J/(m³ K)
AREA = np.pi * 0.01 * 0.1
DEPTHS = np.array([0.003, 0.008, 0.013])
HEAD = 'format = 1\nkind = "boiling"\nsource = "simulated"\nseries.water.fluid = "water"\n'
TUBE = """channels = { power = "P", wall = "Tube", saturation = "Water" }
[heater]
type = "tube"
diameter = "10 mm"
length = "100 mm"
sensor_depth = "0 mm"
"""
ROD = """channels = { power = "P", wall = ["R0", "R1", "R2"], saturation = "Water" }
[heater]
type = "rod"
diameter = "10 mm"
conductivity = "390 W/(m K)"
depths = ["3 mm", "8 mm", "13 mm"]
"""


def superheat_at(flux):
    return flux ** (1 - N) / A


def flux_at(superheat, onset=0.0):
    """Natural convection up to the onset, nucleate boiling up to the critical flux, then transition and film."""
    superheat = max(superheat, 0.0)
    peak = superheat_at(CRITICAL)
    if superheat > peak:
        return max(CRITICAL * (peak / superheat) ** 3, 200 * superheat)
    nucleate = (A * superheat) ** (1 / (1 - N))
    return max(nucleate, 1500 * superheat**1.25) if onset else nucleate


def readings(time, columns, seed):
    random = np.random.default_rng(seed)
    noisy = {name: values + random.normal(0, 0.03, len(time)) for name, values in columns.items() if "°C" in name}
    noisy["P (W)"] = columns["P (W)"] * random.normal(1, 0.003, len(time))
    return csv_text({"t (s)": time, "Water (°C)": BOILS + random.normal(0, 0.02, len(time))} | noisy)


def trips(temperature):
    def event(_, state):
        return max(state) - temperature

    event.terminal = True
    return event


def history(slope, start, power, seconds, step):
    """Until the end, or until a trip at 120 K of superheat cuts the power; then for a minute more."""
    time = np.arange(0.0, seconds, step)
    options = {"method": "LSODA", "rtol": 1e-6, "max_step": 2 * step}
    on = solve_ivp(lambda t, y: slope(y, power(t)), (0, seconds), start, t_eval=time, events=trips(120), **options)
    if not on.t_events[0].size:
        return on.t, on.y, power(on.t)
    later = on.t[-1] + np.arange(step, 60, step)
    off = solve_ivp(
        lambda t, y: slope(y, 0.0), (on.t_events[0][0], later[-1]), on.y_events[0][0], t_eval=later, **options
    )
    return np.append(on.t, later), np.hstack([on.y, off.y]), np.append(power(on.t), 0 * later)


def tube_log(power, seconds, step=0.5, onset=False, seed=0):
    """A solid steel cylinder of one temperature. `power` gives W/m² at each time."""

    def slope(state, flux):
        return [(flux - flux_at(state[0], onset)) / (STEEL * 0.01 / 4)]

    time, (superheat,), flux = history(
        slope, [min(superheat_at(power(0.0)), 0.7 if onset else 99)], power, seconds, step
    )
    return readings(time, {"P (W)": flux * AREA, "Tube (°C)": BOILS + superheat}, seed)


def rod_log(power, seconds, step=1.0, seed=0):
    """20 mm of copper in 1 mm cells, heated at its far end."""
    capacity = COPPER * 1e-3 * np.array([0.5, *[1.0] * 19, 0.5])

    def slope(state, flux):
        towards_face = np.concatenate([[flux_at(state[0])], 390 * np.diff(state) / 1e-3, [flux]])
        return np.diff(towards_face) / capacity

    start = superheat_at(power(0.0)) + power(0.0) * np.arange(21) * 1e-3 / 390
    time, nodes, flux = history(slope, start, power, seconds, step)
    columns = {f"R{index} (°C)": BOILS + nodes[round(1000 * depth)] for index, depth in enumerate(DEPTHS)}
    return readings(time, columns | {"P (W)": flux * np.pi * 0.01**2 / 4}, seed)


def ramp(times, fluxes):
    return lambda time: np.interp(time, times, fluxes)


def stairs(fluxes, seconds):
    return lambda time: np.take(fluxes, np.minimum(np.asarray(time) // seconds, len(fluxes) - 1).astype(int))
