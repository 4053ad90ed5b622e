"""Measured solids in air and water, against the separate reductions in ../shared/public/README.md."""

import shutil

import pytest

import heatfit
from convection_sets import write_study


@pytest.fixture
def reduced(shared, tmp_path):
    return lambda name: heatfit.reduce_study(write_study(name, shared, tmp_path))


def values(result, field, series=None):
    return [run[field].value for run in result.data["runs"] if series in (None, run["series"])]


def codes(result):
    return {notice.code for notice in result.warnings}


def test_the_heated_cylinders(reduced):
    result = reduced("heated")
    assert values(result, "alpha_total", "Brass") == pytest.approx([84.7, 101.2, 116.4, 129.4], rel=0.005)
    assert values(result, "alpha_total", "Al") == pytest.approx([95.1, 122.9, 142.2, 157.9], rel=0.005)
    for series, (constant, exponent) in {"Brass": (0.697, 0.487), "Al": (0.344, 0.579)}.items():
        found = result.data["correlations"][series]
        assert found["a"].value == pytest.approx(exponent, abs=0.005)
        assert found["centre"]["Y"].value == pytest.approx(constant * found["centre"]["reynolds"] ** exponent, rel=0.01)
    over = [run["over_literature"]["churchill_bernstein"] for run in result.data["runs"] if run["series"] == "Al"]
    assert (min(over), max(over)) == pytest.approx((1.17, 1.22), abs=0.01)


def test_the_heated_cylinders_need_only_the_rigs_facts_after_init(shared, tmp_path, cli):
    folder = shutil.copytree(
        shared / "public/convection/heated-cylinder", tmp_path / "rig", copy_function=shutil.copyfile
    )
    folder.chmod(0o755)
    assert cli("init", folder).status == 0
    text = (folder / "study.toml").read_text("utf-8")
    facts = {"shape": '"cylinder"', "diameter": '"0.75 in"', "length": '"4.5 in"', "emissivity": "0.71"}
    for key, fact in (facts | {"fluid": '"air"', "stream": '"21.3 degC"'}).items():
        text = text.replace(f'{key} = "FILL IN"', f"{key} = {fact}")
    (folder / "study.toml").write_text(text, "utf-8")
    found = heatfit.reduce_study(folder).data["correlations"]
    assert [each["a"].value for each in found.values()] == pytest.approx([0.579, 0.487], abs=0.005)


def test_the_small_cylinder_at_each_voltage(reduced):
    result = reduced("by voltage")
    expected = [40.0, 69.4, 90.7, 107.9, 122.1, 62.6, 80.4, 102.2, 120.3, 137.6]
    assert sorted(values(result, "alpha")) == pytest.approx(sorted(expected), rel=0.005)
    assert [each["a"].value for each in result.data["correlations"].values()] == pytest.approx(
        [0.594, 0.428], abs=0.005
    )
    assert "heating_matters" in codes(result)


def test_the_two_voltages_are_said_to_disagree_in_one_series_too(reduced):
    assert "heating_matters" in codes(reduced("forced"))


def test_the_small_cylinder_in_still_air_gives_no_exponent(reduced):
    result = reduced("still")
    assert values(result, "alpha") == pytest.approx([15.8, 19.4, 22.9, 24.9], rel=0.005)
    assert {"a_assumed", "far_from_literature"} <= codes(result)
    assert all(1.55 < run["over_literature"]["churchill_chu"] < 1.85 for run in result.data["runs"])


def test_bodies_in_a_bath_allow_for_their_own_conduction(reduced):
    runs = {run["id"]: run for run in reduced("bath").data["runs"]}
    known = {"brass_sphere": 3215, "brass_cylinder": 3198, "steel_sphere": 2087, "steel_cylinder": 2965}
    for name, alpha in known.items():
        assert runs[name]["alpha"].value == pytest.approx(alpha, rel=0.15)
        assert runs[name]["alpha"].ci95[0] < alpha < runs[name]["alpha"].ci95[1]
    assert runs["steel_sphere"]["biot"] == pytest.approx(1.9, rel=0.15)


def test_the_glass_probe_allows_for_its_offset(reduced):
    result = reduced("glass")
    moving = [run for run in result.data["runs"] if run["velocity"]]
    totals = [run["alpha_total"].value for run in moving]
    assert (min(totals), max(totals)) == pytest.approx((44, 86), rel=0.1)
    assert all(-5 < run["offset"].value < -1.5 for run in moving)
    low, high = result.data["correlations"]["all"]["a"].ci95
    assert low < 0.3 < high
    assert high - low > 0.2


def test_a_run_without_a_velocity_still_gets_its_coefficient(reduced):
    result = reduced("sphere")
    (run,) = result.data["runs"]
    assert run["alpha_total"].value == pytest.approx(46, rel=0.1)
    assert run["reynolds"] is None
    assert result.data["correlations"] == {}


def test_one_log_of_the_steel_sphere(shared, cli):
    sphere = ["--solid", "sphere", "--diameter", "45 mm", "--conductivity", "25 W/(m K)"]
    sphere += ["--density", "8333 kg/m3", "--cp", "500 J/(kg K)"]
    log = shared / "public/convection/bath/steel_sphere.xlsx"
    found = cli("transient", log, "--batch", "T3", "--service", "T1", *sphere, "--json").json
    assert found["k"]["value"] == pytest.approx(2087, rel=0.15)
    assert found["biot"] == pytest.approx(1.9, rel=0.15)
    assert found["k_line"]["value"] < 1500
