"""Simulated water rigs, written here without the package's simulator, and the reference data in ../shared."""

import shutil

import numpy as np
import pytest
from scipy.integrate import quad

import heatfit
from oil_rig import codes, csv_text, edit

A, N, M = 3.0, 0.68, 0.2
BOILS_AT = {0.5: 81.32, 1.0: 99.61, 2.0: 120.21, 5.0: 151.83}  # bar and °C, from steam tables
FLUXES = [4e5, 2.5e5, 1.5e5, 8e4, 4e4]
AREA = np.pi * 0.01 * 0.1
# K per W/m², by Fourier's law: through each radius flows the heat that the wall has generated inside it.
WALL_DROP = quad(lambda r: (r**2 - 0.0045**2) / (0.005**2 - 0.0045**2) * 0.005 / (16 * r), 0.0045, 0.005)[0]
TUBE = """
[heater]
type = "tube"
diameter = "10 mm"
length = "100 mm"
wall_thickness = "0.5 mm"
conductivity = "16 W/(m K)"
[channels]
power = "P"
wall = "Tube"
saturation = "Vapour"
pressure = "p"
"""
ROD = """
[heater]
type = "rod"
conductivity = "390 W/(m K)"
depths = ["5 mm", "15 mm", "25 mm"]
[channels]
wall = ["R5", "R15", "R25"]
pressure = "p"
"""


def boiling(flux, bar):
    return flux / (A * flux**N * bar**M)


def log(bar, fluxes, superheats, seconds=200, lag=15, vapour_error=0.0):
    random, time = np.random.default_rng(1), np.arange(0.0, seconds * len(fluxes), 2)
    flux, target = (np.asarray(values)[(time // seconds).astype(int)] for values in (fluxes, superheats))
    lagging = np.zeros((len(time), 2))
    for row in range(1, len(time)):
        lagging[row] = lagging[row - 1] - np.expm1(-2 / lag) * ([flux[row], target[row]] - lagging[row - 1])
    surface = BOILS_AT[bar] + lagging[:, 1]
    temperatures = {"Tube": surface + lagging[:, 0] * WALL_DROP, "Vapour": BOILS_AT[bar] + vapour_error + 0 * time}
    temperatures |= {f"R{depth}": surface + lagging[:, 0] * depth / 390e3 for depth in (5, 15, 25)}
    columns = {"t (s)": time, "P (W)": flux * AREA * random.normal(1, 1e-3, len(time)), "p (bar)": bar + 0 * time}
    return csv_text(columns | {f"{name} (°C)": random.normal(truth, 0.03) for name, truth in temperatures.items()})


@pytest.fixture
def campaign(write, tmp_path):
    def make(logs, rig=TUBE, extra=""):
        runs = "".join(
            f'[[runs]]\nid = "{i}"\nlogs = "{write(text, f"{i}.csv").name}"\n' for i, text in enumerate(logs)
        )
        head = 'format = 1\nkind = "boiling"\nsource = "simulated"\n'
        return write(f'{head}{rig}\n{extra}\n[series.water]\nfluid = "water"\n{runs}', "study.toml")

    return make


def sweeps(fluxes=FLUXES):
    return [log(bar, fluxes, [boiling(flux, bar) for flux in fluxes]) for bar in BOILS_AT]


def assert_constants(fitted, coefficient=A, n=N, m=M):
    assert (fitted["n"].value, fitted["m"].value) == pytest.approx((n, m), abs=0.005)
    assert fitted["A"].value == pytest.approx(coefficient, rel=0.04)


def test_check_campaign(shared):
    result = heatfit.reduce_study(shared / "checks/boiling")
    assert not result.warnings + result.left_out
    for name, constants in {"plain": (1.9, 0.70, 0.45), "blasted": (3.6, 0.68, 0.42)}.items():
        assert_constants(result.data["correlations"][name], *constants)
        assert result.data["correlations"][name]["points"] == 32


@pytest.mark.parametrize("rig", [TUBE, ROD], ids=["tube", "rod"])
@pytest.mark.parametrize("files", ["one per pressure", "one per step"])
def test_water(campaign, rig, files):
    steps = [log(bar, [flux], [boiling(flux, bar)]) for bar in BOILS_AT for flux in FLUXES]
    result = heatfit.reduce_study(campaign(sweeps() if files == "one per pressure" else steps, rig))
    fitted = result.data["correlations"]["water"]
    assert_constants(fitted)
    assert fitted["points"] == 20
    assert {point["direction"] for point in result.data["points"]} == {"falling"}
    assert codes(result.warnings) == ({"pressure_assumed_absolute"} if rig == ROD else set())
    assert [level["n"].value for level in fitted["n_by_pressure"]] == pytest.approx([N] * 4, abs=0.005)
    assert fitted["A_reduced"].value == pytest.approx(A * 220.64**M, rel=0.04)


def test_convection_overshoot_and_hysteresis(campaign):
    rising = [0, 1e3, 3e3, 8e3, 2e4, 4e4, 1e5, 3e5]
    fluxes = rising + rising[-2:2:-1]
    convection = [(flux / 600) ** 0.8 for flux in fluxes]
    superheats = convection[:5] + [
        min(boiling(q, 1.0), still) for q, still in zip(fluxes[5:], convection[5:], strict=True)
    ]
    result = heatfit.reduce_study(campaign([log(1.0, fluxes, superheats)]))
    assert [p["left_out"] for p in result.data["points"]] == ["no flux", *["natural convection"] * 4, *[None] * 7]
    assert result.data["correlations"]["water"]["n"].value == pytest.approx(N, abs=0.005)
    assert result.data["correlations"]["water"]["m"] is None
    assert codes(result.warnings) == {"points_left_out", "hysteresis", "exponent_not_fitted"}
    assert result.data["hysteresis"]["water"][0]["excess"] == pytest.approx(convection[4] - boiling(2e4, 1), abs=0.05)


def test_steps_that_never_settle_and_sensors_that_disagree(campaign):
    slow = log(1.0, FLUXES, [boiling(flux, 1) for flux in FLUXES], seconds=100, lag=100)
    odd = log(2.0, FLUXES, [boiling(flux, 2) for flux in FLUXES], vapour_error=9.5)
    result = heatfit.reduce_study(campaign([*sweeps(), slow, odd]))
    assert {"not settled", "no positive superheat"} <= {point["left_out"] for point in result.data["points"]}
    assert [notice.where for notice in result.warnings if notice.code == "saturation_mismatch"] == ["run 5"]


def test_flux_tied_to_pressure_gives_no_exponents(campaign):
    logs = [log(bar, [5e4 * bar], [boiling(5e4 * bar, bar)]) for bar in BOILS_AT]
    result = heatfit.reduce_study(campaign(logs))
    assert (result.data["correlations"], codes(result.left_out)) == ({}, {"exponents_tied"})


def test_a_superheat_that_does_not_rise_gives_no_correlation(campaign):
    result = heatfit.reduce_study(campaign([log(1.0, [*FLUXES, 2e6], [5] * 6)]))
    assert (result.data["correlations"], codes(result.warnings)) == ({}, {"superheat_flat", "above_critical_flux"})


@pytest.mark.parametrize("power", ["", 'voltage = "V"\ncurrent = "I"\n'], ids=["alone", "with a controller's power"])
def test_real_rod_logs(shared, tmp_path, power):
    shutil.copytree(shared / "public/measured/boiling-rod", tmp_path / "logs")
    runs = "".join(
        f'[[runs]]\nid = "{log.stem}"\nlogs = "logs/{log.name}"\n' for log in sorted(tmp_path.glob("logs/*"))
    )
    (tmp_path / "study.toml").write_text(
        'format = 1\nkind = "boiling"\nseries.water.fluid = '
        '"water"\n[heater]\ntype = "rod"\nconductivity = "392 W/(m K)"\n'
        'depths = ["4.1 in", "3.625 in", "3.15 in", "2.675 in", "0.95 in"]\n[channels]\n'
        f'wall = ["T1cal", "T2cal", "T3cal", "T4cal", "T5cal"]\nsaturation = ["Tw1cal", "Tw2cal", "Tw3cal"]\n'
        f"{power}{runs}"
    )
    result = heatfit.reduce_study(tmp_path)
    assert [point["flux"] for point in result.data["points"]] == pytest.approx([115e3, 154e3, 195e3], rel=0.01)
    assert [point["surface"] for point in result.data["points"]] == pytest.approx([101.3, 101.3, 101.2], abs=0.2)
    assert {"superheat_flat", "rod_side_loss"} <= codes(result.warnings)
    assert [point["left_out"] for point in result.data["points"]] == [None] * 3
    assert not result.data["correlations"]


TABLE = """format = 1
kind = "boiling"
points = { path = "points.csv", series_column = "fluid" }
[channels]
flux = "q"
alpha = "alpha"
pressure = { column = "p", reading = "absolute" }
"""


def test_real_table_of_points(shared, write):
    write((shared / "public/measured/boiling-points.csv").read_bytes(), "points.csv")
    names = ["water", "ethanol", "glycerol 60%", "R113", "R134a"]
    result = heatfit.reduce_study(
        write(TABLE + "".join(f'[series."{n}"]\nfluid = "{n}"\n' for n in names), "study.toml")
    )
    fitted = result.data["correlations"]
    assert [fitted[name]["n"].value for name in names] == pytest.approx(
        [0.7878, 0.8092, 0.7923, 0.7641, 0.6826], abs=5e-5
    )
    assert (fitted["R134a"]["A"].value, fitted["R134a"]["m"].value) == pytest.approx((2.635, 0.2377), abs=5e-4)
    assert all("Not evaluated" in rank["note"] for rank in result.data["ranking"]["glycerol 60%"])


@pytest.fixture
def own_fluid(write):
    """Two series of a fluid from a table, at once and twice Cooper's α."""

    def cooper(q, bar):
        return 55 * (bar / 40) ** 0.12 * (-np.log10(bar / 40)) ** -0.55 * 100**-0.5 * q**0.67

    rows = [f"{s},{q},{f * cooper(q, p)},{p}" for s, f in (("a", 1), ("b", 2)) for p in (2, 4) for q in (1e4, 2e4, 5e4)]
    write("\n".join(["fluid,q (W/m2),alpha (W/m2K),p (bar)", *rows, ""]), "points.csv")
    write("t (°C),p (bara),liquid (kg/m3),vapour (kg/m3)\n-20,1,1300,6\n40,10,1150,50\n", "own.csv")
    series = 'fluid = "own"\nproperties = "own.csv"\ncritical_pressure = "40 bar"\nmolar_mass = 100\n'
    return write(f'{TABLE}[fit]\nn = "shared"\n[series.a]\n{series}[series.b]\n{series}', "study.toml")


def test_shared_exponent_ratios_ranking_and_a_users_fluid(own_fluid):
    data = heatfit.reduce_study(own_fluid).data
    assert data["correlations"]["a"]["n"] == data["correlations"]["b"]["n"]
    assert data["ratios"][0]["ratio"].value == pytest.approx(2)
    best = data["ranking"]["a"][0]
    assert (best["id"], best["bias"], best["within_30"]) == ("cooper", pytest.approx(0, abs=1e-9), 1)
    assert next(rank for rank in data["ranking"]["b"] if rank["id"] == "cooper")["bias"] == pytest.approx(-0.5)
    assert "is not known" in next(rank for rank in data["ranking"]["a"] if rank["id"] == "kruzhilin")["note"]


@pytest.mark.slow
def test_the_figures_of_a_users_fluid(own_fluid, cli, tmp_path):
    assert cli("run", own_fluid, "--out", tmp_path / "out", "--jobs", 1).status == 0


def test_init(campaign, cli):
    study = campaign(sweeps())
    study.unlink()
    assert cli("init", study.parent, "--kind", "boiling").status == 0
    for value in ("10 mm", "100 mm", "0.5 mm", "16 W/(m K)", "absolute", "water"):
        edit(study, '"FILL IN"', f'"{value}"')
    assert_constants(heatfit.reduce_study(study).data["correlations"]["surface"])
