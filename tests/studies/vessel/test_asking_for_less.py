"""A vessel study states only what its question needs."""

import numpy as np
import pytest

import heatfit
import real_rig
from oil_rig import csv_text
from real_rig import assert_correlation_holds, holds

HEAD = 'format = 1\nkind = "vessel"\nsource = "simulated"\n'
WATER_CP = 4181.0  # near 45 °C
WATER_AT_20, WATER_AT_45 = 998.2, 990.2


def reduce_one(write, sections, run=""):
    """10 kg of water behind 80 W/K, from 20 to 70 °C."""
    time = np.arange(0.0, 1010, 10)
    batch = 78.5 - 58.5 * np.exp(-80 / (10 * WATER_CP) * time)
    write(csv_text({"Time (s)": time, "T (°C)": batch.round(2)}))
    text = f'{HEAD}{sections}\n[channels]\nbatch = "T"\njacket = "78.5 °C"\n[[runs]]\nid = 1\nlogs = "log.csv"\n{run}'
    return heatfit.reduce_study(write(text, "study.toml"))


def batch(amount='mass = "10 kg"'):
    return f'[batch]\nfluid = "water"\n{amount}\n'


def test_a_mass_and_a_liquid_give_ua_and_no_k(write):
    result = reduce_one(write, batch())
    (run,) = result.data["runs"]
    assert run["UA"].value == pytest.approx(80, rel=0.04)
    assert holds(run["UA"], 80)
    assert [run[key] for key in ("k", "k_line", "area", "speed")] == [None] * 4
    assert not (result.warnings or result.left_out)
    assert "W/(m² K)" not in result._repr_html_()


def test_an_area_gives_k_and_a_volume_stands_for_the_mass(write):
    result = reduce_one(write, '[vessel]\narea = "0.2 m2"\n' + batch(f'volume = "{1e4 / WATER_AT_20:.3f} L"'))
    assert result.data["runs"][0]["k_line"].value == pytest.approx(400, rel=0.002)
    assert not (result.warnings or result.left_out)


def test_a_volumes_uncertainty_reaches_k_and_a_runs_own_mass_replaces_it(write):
    sections = '[vessel]\narea = "0.2 m2"\n' + batch('volume = "20 L +/- 10 %"\nvolume_temperature = "45 °C"')
    k = reduce_one(write, sections).data["runs"][0]["k_line"]
    assert (k.value, k.u) == pytest.approx((40 * 20 * WATER_AT_45 / 1000, 4 * 20 * WATER_AT_45 / 1000), rel=0.005)
    own = reduce_one(write, sections, 'batch.mass = "10 kg"').data["runs"][0]["k_line"]
    assert own.value == pytest.approx(400, rel=0.002)


def test_the_area_follows_from_the_filling(write):
    (run,) = reduce_one(write, '[vessel]\ndiameter = "0.22 m"\nbottom = "flat"\n' + batch()).data["runs"]
    area = np.pi * 0.22**2 / 4 + 4 * 10 / WATER_AT_45 / 0.22
    assert run["area"] == pytest.approx(area, rel=0.002)
    assert run["k_line"].value == pytest.approx(80 / area, rel=0.003)
    assert run["k_line"].u == pytest.approx(0.02 * 80 / area, rel=0.05)


def test_who_states_an_impeller_is_told_what_the_correlation_lacks(write):
    result = reduce_one(write, batch() + '[series.s]\nimpeller_diameter = "7 cm"')
    (warning,) = result.warnings
    assert warning.code == "outside_correlation"
    assert "area and diameter and speed" in warning.message


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        (batch('mass = "10 kg"\nvolume = "10 L"'), "not both"),
        (batch('mass = "10 kg"\nflow_index = 0.5'), "go together"),
        ('[vessel]\nbottom = "flat"\n' + batch(), "needs the diameter"),
        ('[vessel]\ndiameter = "1 m"\nbottom = "conical"\n' + batch(), "cone_angle"),
        ('[vessel]\narea = "1 m2"\n[coil]\narea = "0.1 m2"\n' + batch(), "only surface"),
        ('[coil]\nlength = "2 m"\n' + batch(), "tube_diameter"),
        ('[fit]\nnusselt_length = "tube"\n' + batch(), "tube_diameter"),
    ],
)
def test_keys_that_contradict_each_other_are_refused(write, sections, words):
    with pytest.raises(heatfit.InputError, match=words):
        reduce_one(write, sections)


def test_a_run_without_a_mass_is_refused(write):
    assert "Give the mass" in reduce_one(write, batch("")).left_out[0].message


def test_a_shear_thinning_liquid_gives_the_correlation_at_its_apparent_viscosity(tmp_path, monkeypatch):
    """The rig is told that its viscosity is that at 11 1/s, which is 60 rpm."""

    def thinning_film(rig, t, surface, rpm):
        factor = (rpm / 60) ** -0.4
        return newtonian_film(rig, t, surface, rpm) * factor ** (1 / 3 - real_rig.A)

    newtonian_film = real_rig.inner_film
    monkeypatch.setattr(real_rig, "inner_film", thinning_film)
    study = real_rig.write_campaign(tmp_path, speeds=(20, 50, 110, 260), interval=30.0, outer_film=3000.0)
    study.write_text(study.read_text().replace("[batch]", '[batch]\nflow_index = 0.6\nshear_rate = "11 1/s"'))
    result = heatfit.reduce_study(study)
    assert_correlation_holds(result.data["correlations"]["s"], widest=0.3)
    assert [each.code for each in result.warnings] == ["shear_factor_assumed"]
    lowest = 0.05**2 * 20 / 60 * real_rig.density(25) / real_rig.viscosity(25) * (20 / 60) ** 0.4
    assert result.data["correlations"]["s"]["reynolds_range"][0] == pytest.approx(lowest, rel=0.15)


def test_a_boiling_test_at_one_flux_is_complete(write):
    write("q (kW/m2),dT (K),p (bara)\n50,10,1\n50,10.1,1\n", "points.csv")
    channels = 'flux = "q"\nsuperheat = "dT"\npressure = "p"'
    text = f'format = 1\nkind = "boiling"\npoints = "points.csv"\n[channels]\n{channels}\n[series.s]\nfluid = "water"'
    result = heatfit.reduce_study(write(text, "study.toml"))
    assert not result.left_out
    assert "narrow_range" in [each.code for each in result.warnings]
