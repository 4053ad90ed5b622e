"""The errors of writing results, and the warnings of design cases."""

import os
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import heatfit
from notices import only, refusal
from oil_rig import codes, edit, write_campaign

HEATING = """format = 1
kind = "heating-time"
[[cases]]
id = "a"
mass = "1000 kg"
cp = "4 kJ/(kg K)"
area = "5 m2"
start = "20 degC"
end = "80 degC"
service = "120 degC"
k = "500 W/m2K"
"""
HEATING_TIME = 1600 * np.log(2.5)


def test_a_published_number_that_names_no_result(write):
    result = heatfit.reduce_study(
        write(HEATING + '[[published]]\nresult = "cases.a.tme"\nprinted = "24.4 min"\n', "study.toml")
    )
    notice = only(result.warnings + result.left_out, "unknown_result")
    assert "study.toml, line" in notice.where
    assert '"time"' in notice.message
    assert result.data["cases"][0]["time"] == pytest.approx(HEATING_TIME)


def test_a_label_that_names_no_table(write):
    result = heatfit.reduce_study(write(HEATING + '[labels]\ninput = "Table I"\n', "study.toml"))
    notice = only(result.warnings, "unknown_label")
    assert "study.toml, line 13" in notice.where
    assert '"inputs"' in notice.message


def test_results_that_would_land_on_the_study(write, tmp_path):
    study = write(HEATING, "mine/study.toml")
    error = refusal(heatfit.run, study, tmp_path, figures=False)
    assert (error.code, error.where) == ("would_overwrite", str(tmp_path))
    assert list(study.parent.iterdir()) == [study]


def test_an_example_that_would_replace_a_file(write, tmp_path):
    mine = write("mine", "tuma-1971/study.toml")
    error = refusal(heatfit.copy_examples, tmp_path)
    assert (error.code, error.where, mine.read_text()) == ("would_overwrite", str(mine), "mine")


def test_a_plot_whose_folder_is_a_file(write, cli):
    table, obstacle = write("x,y\n1,3\n2,12\n3,27\n4,48\n"), write("mine", "plots")
    answer = cli("fit", table, "--y", "y", "--x", "x", "--json", "--plot", obstacle / "fit.svg")
    assert (answer.status, answer.json["error"]["code"], obstacle.read_text()) == (1, "cannot_write", "mine")
    assert str(obstacle) in answer.json["error"]["where"]


@pytest.mark.slow
def test_a_worker_that_dies(write, tmp_path, monkeypatch):
    for name in "ab":
        write(HEATING, f"in/{name}/study.toml")
    submit = ProcessPoolExecutor.submit
    monkeypatch.setattr(ProcessPoolExecutor, "submit", lambda pool, *_: submit(pool, os._exit, 9))
    error = refusal(heatfit.run, tmp_path / "in", tmp_path / "out", jobs=2, figures=False)
    assert error.code == "worker_died"
    assert "jobs=1" in error.message
    assert heatfit.run(tmp_path / "in", tmp_path / "out", jobs=1, figures=False).ok


def test_a_case_inherits_the_doubts_of_its_vessel_study(write, tmp_path):
    vessel = write_campaign(tmp_path / "oil", speeds=[100, 600]) / "study.toml"
    study = write(
        'format = 1\nkind = "heating-time"\n[[cases]]\nid = "a"\ncorrelation.study = "../oil"\nspeed = "200 rpm"\n'
        'start = "40 degC"\nend = "80 degC"\nservice = "130 degC"\n',
        "time/study.toml",
    )
    assert "inherited_warnings" not in codes(heatfit.reduce_study(study).warnings)
    edit(vessel, "e = 0.14", "")
    assert "../oil" in only(heatfit.reduce_study(study).warnings, "inherited_warnings").where


def test_area_too_dear_for_an_optimum(write):
    """τ = √(1 · 1 · 300 · 1 / φ) passes 1 at φ = 300."""
    case = 'ambient = "300 K"\nexergy_efficiency = 1\ncost_per_kw = 1\nk = "1 kW/(m2 K)"\ncold_mean = "120 degC"\n'
    cases = "".join(f'[[cases]]\nid = "at-{cost}"\n{case}cost_per_m2 = {cost}\n' for cost in (290, 310))
    result = heatfit.reduce_study(write(f'format = 1\nkind = "exergy"\n{cases}', "study.toml"))
    assert "at-310" in only(result.left_out, "no_optimum").where
    assert [case["id"] for case in result.data["cases"]] == ["at-290"]


@pytest.fixture
def three_fluids(write):
    """Fluid I, of 1000 W/K, enters at 100 °C; II and III stay at 50 and 0 °C unless they are given a capacity rate."""

    def solve(conductances, others='"isothermal"', direction='"+y"', more=""):
        text = (
            'format = 1\nkind = "three-fluid"\n[[cases]]\nid = "a"\ninlet = ["100 degC", "50 degC", "0 degC"]\n'
            f'capacity_rate = ["1000 W/K", {others}, {others}]\ndirection = ["+y", {direction}, "+y"]\n'
            f"kF = {{ {conductances} }}\n{more}\n"
        )
        return heatfit.reduce_study(write(text, "study.toml"))

    return solve


def test_heat_that_flows_back_to_the_hottest_fluid(three_fluids):
    """III cools I as 100·exp(−2y), so I is colder than II from y = ln(2)/2 on."""
    result = three_fluids('I_II = "1e-6 W/K", I_III = "2000 W/K"')
    assert only(result.warnings, "heat_flows_backwards").where == "case a"
    (backflow,) = result.data["cases"][0]["backflow"]
    assert (backflow["surface"], backflow["share"]) == ("I_II", pytest.approx(1 - np.log(2) / 2, abs=0.01))


def test_a_declared_uncertainty_that_is_not_carried(three_fluids):
    result = three_fluids('I_II = "500 +/- 50 W/K"')
    assert "kF.I_II" in only(result.warnings, "uncertainty_ignored").where
    assert result.data["cases"][0]["outlet"][0] == pytest.approx(50 + 50 * np.exp(-0.5))


def test_the_papers_methods_fail_on_a_large_surface(three_fluids):
    result = three_fluids('I_II = "100 kW/K", II_III = "100 kW/K"', '"1000 W/K"', '"-y"', "cross_check = true")
    (case,) = result.data["cases"]
    failed = [check["method"] for check in case["cross_checks"] if check["difference"] is None]
    notices = [notice for notice in result.warnings if notice.code == "not_converged"]
    assert failed
    assert [notice.where for notice in notices] == ["case a"] * len(failed)
    assert all(method in notice.message for method, notice in zip(failed, notices, strict=True))
    assert sum(case["outlet"]) == pytest.approx(150)  # equal capacity rates, and no heat is lost
