"""A simulated 45 kg oil batch in a thin stainless vessel.

It shares no code with heatfit, so that it catches a mistake which the package's simulator and reduction have in common.
"""

from functools import cache

import numpy as np
from scipy.integrate import solve_ivp

C, A, B, E = 0.54, 0.67, 1 / 3, 0.14
MASS, AREA, DIAMETER, IMPELLER = 45.0, 0.55, 0.40, 0.2
HALF_WALL, WALL_CAPACITY = 0.001 / 15, 4400.0
OPEN, STEP = 60.0, 4.0
STEAM, STEAM_BARA, LATENT_HEAT = 133.52, 3.0, 2163.5e3  # steam tables
WATER, FLOW = 15.0, 0.12
OUTER_FILM = {"H": 7000.0, "C": 1800.0}
SPEEDS = (100, 200, 350, 600)


def density(t):
    return 890 - 0.62 * t


def cp(t):
    return 1800 + 4.1 * t


def viscosity(t):
    return 6e-5 * np.exp(900 / (t + 95))


def conductivity(t):
    return 0.135 - 7e-5 * t


def inner_film(t, surface, rpm):
    reynolds = IMPELLER**2 * rpm / 60 * density(t) / viscosity(t)
    prandtl = viscosity(t) * cp(t) / conductivity(t)
    return C * reynolds**A * prandtl**B * (viscosity(t) / viscosity(surface)) ** E * conductivity(t) / DIAMETER


def outer_conductance(mode, flow=FLOW):
    """W/K from the middle of the wall, which has one temperature all over, to the service's inlet."""
    outer = AREA / (HALF_WALL + 1 / (OUTER_FILM[mode] * (flow / FLOW) ** 0.8))
    return outer if mode == "H" else flow * 4184 * -np.expm1(-outer / (flow * 4184))


@cache
def history(mode, rpm, flow=FLOW):
    """Time, batch, mid-wall, the heat supplied so far, its rate, and the time at which the valve closes."""
    service, start, end = (STEAM, 25.0, 115.0) if mode == "H" else (WATER, 115.0, 35.0)
    outer = outer_conductance(mode, flow)

    def slopes(time, state, is_open):
        batch, wall, _ = state
        surface = wall
        for _ in range(4):
            flux = (wall - batch) / (HALF_WALL + 1 / inner_film(batch, surface, rpm))
            surface = wall - flux * HALF_WALL
        supplied = is_open * outer * (service - wall)
        return [flux * AREA / (MASS * cp(batch)), (supplied - flux * AREA) / WALL_CAPACITY, supplied]

    def done(time, state, is_open):
        return state[0] - end

    done.terminal = True
    how = {"method": "LSODA", "rtol": 1e-8, "atol": 1e-6, "dense_output": True}
    on = solve_ivp(slopes, (OPEN, 1e5), [start, start, 0], events=done, args=(1,), **how)
    closed = on.t[-1]
    off = solve_ivp(slopes, (closed, closed + 200), on.y[:, -1], args=(0,), **how)
    time = np.arange(0, closed + 200, STEP)
    batch, wall, heat = np.where(time < closed, on.sol(np.clip(time, OPEN, closed)), off.sol(np.maximum(time, closed)))
    return time, batch, wall, heat, ((time > OPEN) & (time < closed)) * outer * (service - wall), closed


def csv_text(columns):
    rows = zip(*columns.values(), strict=True)
    return ",".join(columns) + "\n" + "".join(",".join(f"{value:.4f}" for value in row) + "\n" for row in rows)


STUDY = """\
format = 1
kind = "vessel"
source = "simulated"

[vessel]
diameter = "400 mm"
area = "0.55 m2"
wall_thickness = "2 mm"
wall_conductivity = "15 W/(m K)"
wall_heat_capacity = "4.4 kJ/K"

[batch]
mass = "45 kg"
properties = "oil.csv"

[channels]
batch = ["T1", "T2"]
wall = ["W1", "W2", "W3", "W4"]
steam_pressure = "Steam"
condensate = { column = "Bucket", reading = "cumulative" }
coolant_in = "In"
coolant_out = "Out"
coolant_flow = "Flow"

[fit]
b = "1/3"
e = 0.14

[series.turbine]
impeller_diameter = "200 mm"
"""


def write_campaign(folder, speeds=SPEEDS, noise=0.05, flows=(FLOW,), tamper=None):
    """`tamper(run_id, columns)` may change a log's columns before they are written."""
    random = np.random.default_rng(7)
    folder.mkdir(parents=True, exist_ok=True)
    t = np.arange(0.0, 151, 10)
    properties = {"T (°C)": t, "rho (kg/m3)": density(t), "c (kJ/kgK)": cp(t) / 1000}
    properties |= {"mu (cP)": 1000 * viscosity(t), "k (W/mK)": conductivity(t)}
    (folder / "oil.csv").write_text(csv_text(properties), "utf-8")
    study = STUDY
    for index, rpm in enumerate(speeds):
        for mode in "HC":
            flow = flows[index % len(flows)] if mode == "C" else FLOW
            time, batch, wall, heat, power, _ = history(mode, rpm, flow)
            truths = {"T1": batch, "T2": batch}
            truths |= {f"W{i}": batch + f * (wall - batch) for i, f in enumerate((0.94, 0.98, 1.02, 1.06), 1)}
            if mode == "C":
                truths |= {"In": np.full(len(time), WATER), "Out": WATER - power / (flow * 4184)}
            columns = {"Time (s)": time}
            columns |= {f"{name} (°C)": truth + random.normal(0, noise, len(time)) for name, truth in truths.items()}
            if mode == "H":
                columns |= {"Steam (bara)": np.where(power > 0, STEAM_BARA, 1.013), "Bucket (kg)": heat / LATENT_HEAT}
            else:
                columns["Flow (kg/h)"] = np.where(power < 0, 3600 * flow, 0)
            name = f"{mode}{index + 1}"
            if tamper:
                tamper(name, columns)
            (folder / f"{name}.csv").write_text(csv_text(columns), "utf-8")
            study += f'\n[[runs]]\nid = "{name}"\nspeed = "{rpm} rpm"\nlogs = ["{name}.csv"]\n'
    (folder / "study.toml").write_text(study, "utf-8")
    return folder


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


def assert_recovers(correlation, coefficient=C, exponent=A, exponent_within=0.01, curve_within=0.02, ends=None):
    assert abs(correlation["a"].value - exponent) < exponent_within
    for reynolds in ends or correlation["reynolds_range"]:
        fitted = correlation["C"].value * reynolds ** correlation["a"].value
        assert abs(fitted / (coefficient * reynolds**exponent) - 1) < curve_within


def codes(notices):
    return {notice.code for notice in notices}
