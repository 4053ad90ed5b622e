"""The baseline: what a careful user would write for the check campaign, with one figure per run and per series.

Usage: python plain_script.py CAMPAIGN OUT
"""

import sys
import tomllib
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import statsmodels.api as sm

matplotlib.use("Agg")
import matplotlib.pyplot as plt

campaign, out = map(Path, sys.argv[1:])
out.mkdir(parents=True, exist_ok=True)
study = tomllib.loads((campaign / "study.toml").read_text("utf-8"))
liquid = pd.read_csv(campaign / "liquid.csv", comment="#").to_numpy()
MASS, AREA, DIAMETER, HALF_WALL = 290, 1.87, 0.776, 0.006 / 52


def number(text):
    return float(text.split()[0])


def properties(temperature):
    return [np.exp(np.interp(temperature, liquid[:, 0], np.log(column))) for column in liquid.T[1:]]


points = []
for run in study["runs"]:
    log = pd.read_csv(campaign / run["logs"][0], comment="#").rename(columns=lambda name: name.split(" (")[0])
    log["time"] = (pd.to_datetime(log.iloc[:, 0]) - pd.to_datetime(log.iloc[0, 0])).dt.total_seconds()
    log["batch"], log["wall"] = log[["T1", "T2"]].mean(axis=1), log[["W1", "W2", "W3", "W4"]].mean(axis=1)
    log["service"] = 100 * (log["Steam"] + 1.013) ** 0.26 if "Steam" in log else log["CW in"]
    used = log.iloc[len(log) // 4 : -len(log) // 4]
    ordinate = np.log((used.service - used.batch).abs())
    line = sm.OLS(ordinate, sm.add_constant(used.time)).fit()
    figure, (left, right) = plt.subplots(1, 2, figsize=(7, 3), layout="constrained")
    left.plot(log.time, log[["batch", "wall", "service"]], label=["batch", "wall", "service"])
    left.set(xlabel="Time (s)", ylabel="Temperature (°C)")
    left.legend()
    right.plot(used.time, ordinate, ".", used.time, line.fittedvalues)
    right.set(xlabel="Time (s)", ylabel="ln |T - t|")
    figure.savefig(out / f"run-{run['id']}.png", dpi=200)
    plt.close(figure)
    impeller = number(study["series"][run["series"]]["impeller_diameter"]) / 1000
    for _, part in used.groupby(np.arange(len(used)) * 8 // len(used)):
        density, cp, viscosity, conductivity = properties(part.batch.mean())
        viscosity, flux = viscosity / 1000, MASS * cp * np.polyfit(part.time, part.batch, 1)[0] / AREA
        surface = part.wall.mean() - flux * HALF_WALL
        nusselt = flux / (surface - part.batch.mean()) * DIAMETER / conductivity
        reduced = (
            nusselt / (viscosity * cp / conductivity) ** (1 / 3) / (1000 * viscosity / properties(surface)[2]) ** 0.24
        )
        points.append((run["series"], impeller**2 * number(run["speed"]) / 60 * density / viscosity, reduced))

table = pd.DataFrame(points, columns=["series", "Re", "Y"])
table.to_csv(out / "points.csv")
for name, own in table.groupby("series"):
    fit = sm.OLS(np.log(own.Y), sm.add_constant(np.log(own.Re))).fit()
    figure, axes = plt.subplots(figsize=(3.5, 3.5), layout="constrained")
    axes.loglog(own.Re, own.Y, "o", own.Re, np.exp(fit.fittedvalues))
    axes.set(xlabel="Re", ylabel="Y")
    figure.savefig(out / f"correlation-{name}.png", dpi=200)
    print(name, np.exp(fit.params.iloc[0]), fit.params.iloc[1])
