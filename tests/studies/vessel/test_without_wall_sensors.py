import re
import shutil

import ht
import pytest

import heatfit
import oil_rig
from heatfit.physics.condensation import film_at_flux
from notices import only
from oil_rig import assert_recovers, codes, edit, write_campaign

WILSON = {"exponent_within": 0.02, "curve_within": 0.05}


def without_wall(folder):
    study = folder / "study.toml"
    study.write_text(re.sub(r"(?m)^wall = .*", "", study.read_text("utf-8")), "utf-8")
    return study


@pytest.mark.slow
def test_check_campaign(shared, tmp_path):
    folder = shutil.copytree(shared / "checks/vessel", tmp_path / "study", copy_function=shutil.copyfile)
    result = heatfit.reduce_study(without_wall(folder))
    assert not result.warnings + result.left_out
    assert_recovers(result.data["correlations"]["turbine"], 0.71, 0.655, ends=(5e3, 2.5e5), **WILSON)
    assert_recovers(result.data["correlations"]["paddle"], 0.41, 0.635, ends=(7e3, 4.3e5), **WILSON)
    assert [run["heat_balance"] for run in result.data["runs"]] == pytest.approx([1] * 16, abs=0.03)


def test_oil(tmp_path):
    study = without_wall(write_campaign(tmp_path / "oil"))
    fitted = heatfit.reduce_study(study).data["correlations"]["turbine"]
    assert fitted["method"] == "wilson"
    assert_recovers(fitted, **WILSON)
    outer = 2 * oil_rig.HALF_WALL + 1 / 7000
    assert fitted["outer_resistance"]["heating"].ci95[0] < outer < fitted["outer_resistance"]["heating"].ci95[1]
    tidy = heatfit.reduce_study(study, changes={"vessel": {"heat_loss": "0 W/K", "probe_lag": "0 s"}}).data
    assert tidy["correlations"]["turbine"]["outer_resistance"]["heating"].value == pytest.approx(outer, rel=0.06)


@pytest.mark.slow
def test_the_figures_include_the_wilson_plot(tmp_path, cli):
    study = without_wall(write_campaign(tmp_path / "oil"))
    assert cli("run", study, "--out", tmp_path / "out", "--jobs", 1).status == 0
    assert (tmp_path / "out/oil/figures/wilson-turbine.png").exists()


def test_a_coolant_flow_that_rises_with_the_speed(tmp_path):
    result = heatfit.reduce_study(without_wall(write_campaign(tmp_path, flows=(0.07, 0.12, 0.2, 0.3))))
    assert_recovers(result.data["correlations"]["turbine"], **WILSON)
    assert codes(result.warnings) == {"outer_film_varies"}


def test_two_speeds_give_c_with_the_usual_exponent(tmp_path):
    result = heatfit.reduce_study(without_wall(write_campaign(tmp_path, speeds=[100, 600])))
    fitted = result.data["correlations"]["turbine"]
    assert (codes(result.warnings + result.left_out), fitted["a"].value) == ({"a_assumed"}, 2 / 3)
    assert_recovers(fitted, **WILSON)
    assert fitted["a_range"][0] < oil_rig.A < fitted["a_range"][1]


def test_one_speed_gives_k_and_its_figures(tmp_path):
    result = heatfit.reduce_study(without_wall(write_campaign(tmp_path, speeds=[200])))
    assert (codes(result.warnings), result.left_out, result.data["correlations"]) == ({"narrow_range"}, (), {})
    assert {"k-speed-turbine", "wilson-turbine"} <= set(result.figures)


def test_cross_check(tmp_path):
    study = write_campaign(tmp_path) / "study.toml"
    edit(study, "[fit]", "[fit]\ncross_check = true")
    result = heatfit.reduce_study(study)
    assert_recovers(result.data["cross_checks"]["turbine"], **WILSON)
    assert not result.warnings
    edit(study, '"15 W/(m K)"', '"5 W/(m K)"')
    assert "times what the wall's constants give" in only(heatfit.reduce_study(study).warnings, "routes_differ").message
    exact = {"wall_conductivity": "5 +/- 0 W/(m K)", "wall_thickness": "2 +/- 0 mm", "wall_sensor_depth": "1 +/- 0 mm"}
    vouched = heatfit.reduce_study(study, changes={"vessel": exact})
    assert "The Wilson route gives" in only(vouched.warnings, "routes_differ").message


def test_nusselts_film_against_ht():
    film = float(film_at_flux(5e4, 0.7, 120.0))
    drop = 5e4 / film
    expected = ht.Nusselt_laminar(
        393.15, 393.15 - drop, rhog=0, rhol=945.7, kl=0.682, mul=2.39e-4, Hvap=2202.1e3, L=0.7
    )
    assert film == pytest.approx(expected, rel=0.005)


@pytest.fixture(scope="module")
def nusselt_campaign(root, tmp_path_factory):
    """Steam whose film follows the condensate load, as Nusselt's does on a wall 0.7 m high."""
    folder = tmp_path_factory.mktemp("nusselt")
    recipe = (root / "raw_data/vimmer-1973/simulation.toml").read_text("utf-8").split("[noise]")[0]
    recipe = re.sub(r"(?s)\[series.impeller\].*(?=\[series.anchor\])", "", recipe).replace(
        "seed =", "wall_sensors = false\nseed ="
    )
    film = f'film = "{1.031 * film_at_flux(4e4 / 1.031, 0.7, 119.6):.0f} W/m2K"\nfilm_at_flux = "40 kW/m2"'
    (folder / "recipe.toml").write_text(recipe.replace('film = "8000 W/(m2 K)"', film), "utf-8")
    return heatfit.simulate(folder / "recipe.toml", folder)


@pytest.mark.slow
def test_a_condensate_film_that_changes_with_the_load(nusselt_campaign):
    fitted = heatfit.reduce_study(nusselt_campaign).data["correlations"]["anchor"]
    assert_recovers(fitted, 0.46, 0.62, exponent_within=0.005, curve_within=0.02)


@pytest.mark.slow
def test_stated_resistances(nusselt_campaign):
    study = nusselt_campaign.with_name("stated.toml")
    text = nusselt_campaign.read_text("utf-8").replace("[fit]", '[fit]\nmethod = "stated"')
    study.write_text(text.replace("[vessel]", '[vessel]\njacket_height = "0.7 m"'), "utf-8")
    result = heatfit.reduce_study(study)
    assert_recovers(result.data["correlations"]["anchor"], 0.46, 0.62)
    assert all("coolant_film" in notice.message for notice in result.left_out)
    # The same wall, stated as a lining, and the cooling runs too.
    lumped = 'lining_resistance = "2.258e-4 m2 K/W"\ncoolant_film = "1500 W/m2K"'
    edit(study, 'wall_thickness = "12 mm"\nwall_conductivity = "45 kcal/(m h K)"', lumped)
    result = heatfit.reduce_study(study)
    assert not result.left_out
    assert_recovers(result.data["correlations"]["anchor"], 0.46, 0.62, **WILSON)
