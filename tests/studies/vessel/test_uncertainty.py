import numpy as np
import pytest

import campaigns
import heatfit
from heatfit.fit.ln_time import fit_line
from heatfit.fit.regression import ordinary_fit
from oil_rig import A, edit, write_campaign


def straight_line(x, y):
    return ordinary_fit(np.column_stack([np.ones(len(x)), x]), y)


def test_gum_h3(shared):
    reading, correction = (
        column.values for column in heatfit.read_log(shared / "public/reference/gum-h3.csv").channels
    )
    line = straight_line(reading - 20, correction)
    assert (str(line.parameter(0)), str(line.parameter(1))) == ("-0.1712 ± 0.0029", "0.00218 ± 0.00067")
    assert line.covariance[0, 1] / line.parameter(0).u / line.parameter(1).u == pytest.approx(-0.930, abs=5e-4)
    assert str(line.estimate(np.array([1.0, 10.0]))) == "-0.1494 ± 0.0041"  # the correction at 30 °C


def test_norris(shared):
    table = heatfit.read_log(shared / "public/reference/Norris.dat")
    line = straight_line(table.column("x").values, table.column("y").values)
    found = [number for index in (0, 1) for number in (line.parameter(index).value, line.parameter(index).u)]
    assert found == pytest.approx(
        [-0.262323073774029, 0.232818234301152, 1.00211681802045, 0.429796848199937e-3], rel=1e-9
    )


@pytest.mark.slow
@pytest.mark.parametrize("route", campaigns.ROUTES)
def test_intervals_hold_the_truth(route):
    """A small version of the benchmark. At a true 92 %, fewer than 24 of 30 would happen once in 120 times."""
    outcomes = [campaigns.ROUTES[route](seed, levels=5) for seed in range(30)]
    for held, plainly_held, half_width in campaigns.summary(outcomes).values():
        assert held >= 0.8
        assert held > plainly_held
        assert half_width < 2.7
    assert [alarms for _, _, alarms in outcomes if alarms] == []


def test_autocorrelated_noise_alone():
    tools, time = campaigns.Instruments(campaigns.NOISE, 5.0, np.random.default_rng(0)), np.arange(0.0, 1500, 5)
    truth = 90 - 70 * np.exp(-1.5e-3 * time)
    lines = [fit_line(time, truth + tools.jitter(0.1, 300), 90 + tools.jitter(0.1, 300)) for _ in range(300)]
    rates = [heatfit.Estimate.combined(line.rate, [line.scatter]) for line in lines]
    assert np.mean([rate.ci95[0] < 1.5e-3 < rate.ci95[1] for rate in rates]) >= 0.92


def test_budget_and_covariance(tmp_path, cli, oil):
    study = write_campaign(tmp_path / "oil") / "study.toml"
    assert not oil.data["correlations"]["turbine"]["scatter_only"]
    edit(study, "[fit]", "[fit]\ncorrections = false")
    assert heatfit.reduce_study(study).data["correlations"]["turbine"]["scatter_only"]
    cli("run", study, "--out", tmp_path / "out", "--no-figures")
    assert "cover scatter only" in (tmp_path / "out/oil/report.html").read_text("utf-8")
    edit(study, "corrections = false", "")
    edit(study, '"200 mm"', '"200 +/- 4 mm"')
    edit(study, '"45 kg"', '"45 kg +/- 1 %"\nuncertainty = { conductivity = "3 %" }')
    data = heatfit.reduce_study(study).data
    fitted = data["correlations"]["turbine"]
    shares = {part["source"]: part["u"] / fitted["centre"]["Y"].value for part in fitted["budget"]["Y"]}
    # Y at a given Re goes with d^(−2a), with λ^(b − 1), and with the mass, a little amplified by the wall's drop.
    assert next(iter(shares)) == "impeller diameter"
    assert (shares["impeller diameter"], shares["conductivity"]) == pytest.approx((0.04 * A, 0.02), rel=0.01)
    assert 0.01 < shares["batch mass"] < 0.0107
    assert data["runs"][0]["budget"][0]["u"] > 0.0099 * data["runs"][0]["k"].value
    gradient = np.array([1 / fitted["C"].value, np.log(fitted["centre"]["reynolds"])])
    relative = np.sqrt(gradient @ fitted["covariance"]["matrix"] @ gradient)
    assert relative == pytest.approx(fitted["centre"]["Y"].u / fitted["centre"]["Y"].value)
