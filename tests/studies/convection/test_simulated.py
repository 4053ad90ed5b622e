"""Solids that are simulated without the package, so that their α is known."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import heatfit
from solid_rig import FAMILIES, Solid, holds, material_lines, random_rig, scores

QUIET = Solid(noise=0.003, digit=0.001, readings=100)
GLASS = {"density": 2500, "cp": 750, "conductivity": 1.4}


def reduced(rig, folder, velocities=(4,), edits=(), **options):
    rig.write(folder, velocities, **options)
    text = (folder / "study.toml").read_text("utf-8")
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    (folder / "study.toml").write_text(text, "utf-8")
    return heatfit.reduce_study(folder)


def error_of(rig, result):
    (run,) = result.data["runs"]
    return run["alpha"].value / rig.truth[run["id"]](run["surface_temperature"]) - 1


def codes(result):
    return [notice.code for notice in (*result.left_out, *result.warnings)]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"start": 2.0},
        {"emissivity": 0.9, "start": 250.0},
        {"end_loss": 0.05},
        {"offset": 1.5},
        {"shape": "sphere", **GLASS, "size": 0.03},
        {"shape": "cylinder", **GLASS, "size": 0.03, "depth": 0.5},
        {"shape": "plate", **GLASS, "size": 0.03},
    ],
    ids=str,
)
def test_each_disturbance_is_taken_off(tmp_path, changes):
    rig = replace(QUIET, **changes)
    assert abs(error_of(rig, reduced(rig, tmp_path))) < 0.01


def test_a_steady_run_gives_its_coefficient(tmp_path):
    rig = replace(QUIET, emissivity=0.8, end_loss=0.02)
    result = reduced(rig, tmp_path, powers=[12])
    assert abs(error_of(rig, result)) < 0.003
    assert result.data["runs"][0]["mode"] == "steady"


def test_the_correlation_is_recovered_and_can_be_called(tmp_path):
    result = reduced(QUIET, tmp_path, (2, 4, 8, 16))
    assert result.data["correlations"]["all"]["a"].value == pytest.approx(0.6, abs=0.003)
    assert result.correlation()(Re=4000, Pr=0.705).value == pytest.approx(0.25 * 4000**0.6 * 0.705 ** (1 / 3), rel=0.01)
    assert codes(result) == []


def test_steady_runs_at_rest_give_a_law_of_the_rayleigh_number(tmp_path):
    rig = replace(QUIET, C=0.5, a=0.25)
    found = reduced(rig, tmp_path, (0, 0, 0, 0), powers=[0.1, 0.3, 0.8, 2]).data["correlations"]["all"]
    assert found["a"].value == pytest.approx(0.25, abs=0.003)
    assert found["centre"]["Y"].value == pytest.approx(0.5 * found["centre"]["rayleigh"] ** 0.25, rel=0.005)


def test_what_is_not_stated_moves_no_value_and_widens_the_interval_downwards(tmp_path):
    rig = replace(QUIET, emissivity=0.8, end_loss=0.01)
    body = material_lines(rig.density, rig.cp, rig.conductivity)
    (run,) = reduced(rig, tmp_path, body=body).data["runs"]
    assert run["alpha"].value == pytest.approx(rig.whole(4, run["surface_temperature"], 1), rel=0.01)
    assert holds(run["alpha"], rig.alpha(4, run["surface_temperature"]))
    low, high = run["alpha"].ci95
    assert run["alpha"].value - low > 2 * (high - run["alpha"].value)


def test_a_body_that_holds_most_of_the_resistance_is_said_to(tmp_path):
    rig = replace(QUIET, shape="sphere", size=0.04, density=1200, cp=1400, conductivity=0.08)
    result = reduced(rig, tmp_path)
    (run,) = result.data["runs"]
    assert "large_biot" in codes(result)
    assert run["alpha"].ci95[1] > 1.5 * run["alpha"].value
    assert holds(run["alpha"], rig.alpha(4, run["surface_temperature"]))


def test_a_body_that_cools_faster_than_it_can_conduct_is_refused(tmp_path):
    result = reduced(QUIET, tmp_path, body=material_lines(QUIET.density, QUIET.cp, 0.02))
    assert result.data["runs"] == []
    assert "large_biot" in codes(result)


def test_an_unknown_conductivity_is_named_and_widens_the_interval(tmp_path):
    rig = replace(QUIET, **GLASS, size=0.03)
    result = reduced(rig, tmp_path, body='density = "2500 kg/m3"\ncp = "750 J/(kg K)"\nemissivity = 0\n')
    (run,) = result.data["runs"]
    assert "biot_unknown" in codes(result)
    assert holds(run["alpha"], rig.alpha(4, run["surface_temperature"]))


def test_a_slow_stream_is_mixed_convection(tmp_path):
    assert "mixed_convection" in codes(reduced(QUIET, tmp_path, (0.1,), powers=[2]))


DUCT = 'fluid = "air"\n'


@pytest.mark.parametrize(
    "edits",
    [
        [('"4 m/s"', '"14.4 km/h"')],
        [('velocity = "4 m/s"', 'dynamic_pressure = "0.976 mmH2O"')],  # ρ·w²/2, with 1.196 kg/m³ at 22 °C
        [('"4 m/s"', '"3.2 m/s"'), (DUCT, DUCT + "velocity_factor = 1.25\n")],
        [('"4 m/s"', '"3 m/s"'), (DUCT, DUCT + 'duct_area = "48 cm2"\n')],
        [('"4 m/s"', '"3 m/s"'), (DUCT, DUCT + 'duct_width = "48 mm"\n')],
        [('velocity = "4 m/s"', "fan = 30"), (DUCT, DUCT + 'fan_calibration = "fan.csv"\n')],
    ],
    ids=["unit", "manometer", "factor", "duct area", "duct width", "fan"],
)
def test_each_way_to_state_the_velocity(tmp_path, edits):
    (tmp_path / "fan.csv").write_text("Setting (Hz),Velocity (m/s)\n10,1\n20,2.5\n40,5.5\n", "utf-8")
    (run,) = reduced(QUIET, tmp_path, edits=edits, powers=[10]).data["runs"]
    assert run["velocity"] == pytest.approx(4, rel=0.002)


def test_any_shape_takes_its_area_mass_and_length(tmp_path):
    mass = QUIET.density * np.pi * 0.006**2 * 0.1
    sizes = f'shape = "other"\narea = "{QUIET.area} m2"\nmass = "{mass} kg"\nlength = "12 mm"\n'
    result = reduced(QUIET, tmp_path, edits=[('shape = "cylinder"\n' + QUIET.sizes(), sizes)])
    assert abs(error_of(QUIET, result)) < 0.01


def test_one_log_with_several_coolings_gives_a_run_for_each(tmp_path):
    rows, now = ["Time (s),Body (°C),Fluid (°C),Velocity (m/s)"], 0.0
    for velocity in (3, 6, 12):
        time, body = QUIET.history(velocity, 1.0)
        step = time[1]
        body = np.concatenate([np.linspace(23, 80, 12), body])
        rows += [f"{now + row * step:.2f},{value:.3f},22,{velocity}" for row, value in enumerate(body)]
        now += len(body) * step
    QUIET.write(tmp_path, ())
    (tmp_path / "day.csv").write_text("\n".join(rows), "utf-8")
    with (tmp_path / "study.toml").open("a") as study:
        study.write('velocity = "Velocity"\n[find_runs]\nlogs = "day.csv"\ncycles = true\n')
    runs = [run for run in heatfit.reduce_study(tmp_path).data["runs"] if run["mode"] == "cooling"]
    expected = [QUIET.alpha(velocity, 45) for velocity in (3, 6, 12)]
    assert [run["alpha"].value for run in runs] == pytest.approx(expected, rel=0.02)


def test_the_cooling_after_a_heater_is_switched_off(tmp_path):
    time, body = QUIET.history(4, 1.0)
    rows = [
        f"{at:.2f},{value:.3f},22,{10 * (row < 10)}" for row, (at, value) in enumerate(zip(time, body, strict=True))
    ]
    QUIET.write(tmp_path, (4,), powers=[10])
    (tmp_path / "R0.csv").write_text("\n".join(["Time (s),Body (°C),Fluid (°C),Power (W)", *rows]), "utf-8")
    with (tmp_path / "study.toml").open("a") as study:
        study.write("steady = false\n")
    (run,) = heatfit.reduce_study(tmp_path).data["runs"]
    assert run["alpha"].value == pytest.approx(QUIET.alpha(4, run["surface_temperature"]), rel=0.01)


def test_every_declared_uncertainty_is_used(tmp_path):
    body = 'material = "copper"\nemissivity = "0.3 +/- 0.2"\nend_loss = "0.01 +/- 0.004 W/K"\n'
    edits = [('"4 m/s"', '"4 +/- 0.2 m/s"'), ('"0.012 m"', '"12 +/- 0.1 mm"')]
    edits.append((DUCT, DUCT + 'velocity_factor = "1.1 +/- 0.05"\n'))
    result = reduced(QUIET, tmp_path, (2, 4, 8), edits, body=body)
    assert "uncertainty_ignored" not in codes(result)
    sources = {part["source"] for part in result.data["runs"][0]["budget"]}
    assert {"emissivity", "body's end loss", "body's diameter"} <= sources


def test_transient_fits_a_solid_without_a_wall_or_a_stirrer(tmp_path, cli):
    rig = replace(QUIET, shape="sphere", **GLASS, size=0.03, offset=1.0)
    log = rig.write(tmp_path, (4,)) / "R0.csv"
    solid = {"shape": "sphere", "diameter": "30 mm", "material": "glass"}
    found = heatfit.transient(log, "Body", "Fluid", solid=solid)
    assert found.k.value == pytest.approx(rig.alpha(4, 40), rel=0.01)
    assert found.biot == pytest.approx(rig.alpha(4, 40) * 0.015 / 1.4, rel=0.01)
    flags = ["--batch", "Body", "--service", "Fluid", "--solid", "sphere", "--material", "glass"]
    assert "diameter is needed" in cli("transient", log, *flags).err
    shown = cli("transient", log, *flags, "--diameter", "30 mm", "--notation", "U", "--plot", tmp_path / "curve.png")
    assert "Biot number" in shown.out
    assert (tmp_path / "curve.png").exists()


@pytest.mark.slow
def test_the_intervals_hold_on_untidy_rigs(tmp_path):
    """A campaign's runs share their errors and so miss together, which is why all families are counted as one."""
    held = []
    for family, seed in product(FAMILIES, range(100, 104)):
        rig, folder = random_rig(family, seed, tmp_path / f"{family} {seed}")
        held += [each[2] for own in scores(rig, heatfit.reduce_study(folder).data).values() for each in own]
    assert np.mean(held) >= 0.9


@pytest.mark.parametrize("is_table", [False, True], ids=["cooling", "steady points"])
def test_a_differential_thermocouple_gives_the_excess(tmp_path, is_table):
    time, body = QUIET.history(4, 1.0)
    text = "Time (s),dT (K)\n" + "".join(f"{at:.2f},{value - 22:.3f}\n" for at, value in zip(time, body, strict=True))
    source, power = 'runs = [{ id = "A", logs = "A.csv" }]', ""
    if is_table:
        text = f"Power (W),dT (K)\n{30 * QUIET.alpha(4, 52) * QUIET.area:.4f},30.00\n"
        source, power = 'points = "A.csv"', 'power = "Power"'
    (tmp_path / "A.csv").write_text(text, "utf-8")
    (tmp_path / "study.toml").write_text(
        f'format = 1\nkind = "convection"\n{source}\nstream.fluid = "air"\n[body]\nshape = "cylinder"\n{QUIET.sizes()}'
        + material_lines(QUIET.density, QUIET.cp, QUIET.conductivity)
        + f'[channels]\nexcess = "dT"\nstream = "22 degC"\nvelocity = "4 m/s"\n{power}',
        "utf-8",
    )
    (run,) = heatfit.reduce_study(tmp_path).data["runs"]
    assert run["alpha"].value == pytest.approx(QUIET.alpha(4, run["surface_temperature"]), rel=0.01)
