"""A simulated 3 kg vessel with a heater, a feed or a coil. It shares no code with heatfit.

It loses heat, its wall stores heat, its probe lags, and its jacket's thermometer reads high.
"""

import numpy as np
from scipy.integrate import solve_ivp

from oil_rig import csv_text
from real_rig import LAB, conductivity, cp, density, inner_film, viscosity

WALL = 500.0  # J/K
OUTER = 0.003 / 1.2 + 1 / 900  # m² K/W
LOSS, ROOM, LAG, OFFSET = 0.4, 20.0, 8.0, 0.3
COIL_AREA, COIL_OUTER = 0.03, 4e-4
WATER_CP = 4190.0


def film(t, wall, rpm):
    """Stirred, or else by free convection on a wall 0.15 m high (Churchill and Chu)."""
    if rpm:
        return inner_film(LAB, t, wall, rpm)
    rayleigh = 9.81 * 4.5e-4 * abs(wall - t) * 0.15**3 * density(t) ** 2 * cp(t) / viscosity(t) / conductivity(t)
    return (0.825 + 0.37 * rayleigh ** (1 / 6)) ** 2 * conductivity(t) / 0.15


def conductances(t, wall, rpm):
    """Of the jacket and of the coil, W/K."""
    surface = t
    for _ in range(4):
        alpha = film(t, surface if rpm else (surface + 1e-3), rpm)
        surface = t + (wall - t) / (1 + alpha * OUTER / 2)
    return LAB.area / (1 / alpha + OUTER), COIL_AREA / (1 / (1.5 * alpha) + COIL_OUTER)


def simulate(duration, start, rpm, jacket=None, heater=lambda time: 0.0, feed=0.0, coil_flow=0.0, interval=5.0):
    """Without a `jacket`, a controller moves it to hold the batch at `start`. Feed and coil enter at 12 °C."""
    speed = rpm if callable(rpm) else lambda time: rpm

    def state(time, y):
        t, wall, probe, integral = y
        service = start + 6 * (start - probe) + integral if jacket is None else jacket
        whole, coil = conductances(t, wall, speed(time))
        half = LAB.area / (OUTER / 2)
        inwards = (wall - t) / (1 / whole - 1 / half)
        rise = (t - 12) * -np.expm1(-coil / (coil_flow * WATER_CP)) if coil_flow else 0.0
        heat = inwards + heater(time) - LOSS * (t - ROOM) + feed * cp((t + 12) / 2) * (12 - t)
        heat -= coil_flow * WATER_CP * rise
        slopes = [heat / (LAB.mass * cp(t)), (half * (service - wall) - inwards) / WALL, (t - probe) / LAG]
        return [*slopes, (start - probe) / 40], (t, probe, service, whole / LAB.area, coil, 12 + rise)

    time = np.arange(0.0, duration, interval)
    first = [start, start, start, 0.0]
    found = solve_ivp(lambda *now: state(*now)[0], (0, duration), first, "LSODA", time, rtol=1e-7, max_step=10)
    columns = np.array([state(moment, y)[1] for moment, y in zip(time, found.y.T, strict=True)]).T
    return dict(zip(("time", "t", "probe", "jacket", "k", "coil", "coil out"), [time, *columns], strict=True))


def write_log(path, true, seed=0, noise=0.01, **more):
    random = np.random.default_rng(seed)

    def read(values):
        return np.round(values + random.normal(0, noise, len(values)), 3)

    columns = {"Time (s)": true["time"], "Batch (°C)": read(true["probe"])}
    columns |= {"Jacket (°C)": read(true["jacket"] + OFFSET), "Coil out (°C)": read(true["coil out"])}
    path.write_text(csv_text(columns | more), "utf-8")


def write_study(folder, channels="", runs="", more=""):
    t = np.arange(0.0, 121, 10)
    table = {"T (°C)": t, "rho (kg/m3)": density(t), "c (J/kgK)": cp(t)}
    table |= {"mu (cP)": 1000 * viscosity(t), "k (W/mK)": conductivity(t)}
    (folder / "brine.csv").write_text(csv_text(table), "utf-8")
    (folder / "study.toml").write_text(
        f"""format = 1
kind = "vessel"
source = "simulated"

[vessel]
diameter = "{LAB.diameter} m"
area = "{LAB.area} m2"
wall_thickness = "3 mm"
wall_conductivity = "1.2 W/(m K)"

[batch]
mass = "{LAB.mass} kg"
properties = "brine.csv"

[channels]
batch = "Batch"
jacket = "Jacket"
{channels}

[fit]
b = "1/3"
e = 0.14

[series.s]
impeller_diameter = "{LAB.impeller} m"
{more}
{runs}""",
        "utf-8",
    )
    return folder


def true_value(true, key, run):
    """At the temperature that a run's result names, or as the mean over its window if the batch is held."""
    inside = (true["time"] >= run["window_s"][0]) & (true["time"] <= run["window_s"][1])
    t, values = true["t"][inside], true[key][inside]
    if np.ptp(t) < 5:
        return values.mean()
    return np.interp(run["temperature"], np.sort(t), values[np.argsort(t)])
