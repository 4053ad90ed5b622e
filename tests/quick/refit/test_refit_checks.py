"""What a refit says of doubtful tables and arguments. All the tables are simulated."""

import numpy as np
import pandas as pd
import pytest

import heatfit
from notices import only, refusal


def boiling(seed=0, count=24, noise=0.03):
    q = np.geomspace(10, 300, count)
    h = 500 * q**0.7 * np.exp(np.random.default_rng(seed).normal(0, noise, count))
    return pd.DataFrame({"q (kW/m2)": q, "h (W/m2K)": h})


def line(table):
    """The exponent and the coefficient, by numpy."""
    slope, level = np.polyfit(np.log(table.iloc[:, 0]), np.log(table.iloc[:, 1]), 1)
    return slope, np.exp(level)


def codes(result):
    return [each.code for each in result.warnings]


def test_series_are_not_paired_across_their_indexes():
    table = pd.DataFrame({"a": [1.0, 2, 3], "b": [4.0, 5, 7], "y": [4.0, 10, 21]})
    product = heatfit.fit_table(table, "y", model="a*b").correlation()
    assert product(a=table.a, b=table.b[::-1].to_numpy()).value == pytest.approx([7, 10, 12])
    assert "different indexes" in refusal(product, a=table.a, b=table.b[::-1]).message
    assert "different indexes" in refusal(product, table, b=table.b[::-1]).message
    assert "shapes" in refusal(product, a=[1, 2], b=[1, 2, 3]).message


@pytest.mark.parametrize(
    ("header", "relative", "absolute"),
    [("u_rel (-)", 0.05, 0), ("u [-]", 0.05, 0), ("u_pct", 5, 0), ("u (%)", 5, 0), ("u (kW/m2K)", 0, 5e-5)],
)
def test_five_percent_in_any_spelling_gives_the_textbook_uncertainty(header, relative, absolute):
    table = boiling()
    table[header] = relative + absolute * table["h (W/m2K)"]
    result, ln_q = heatfit.fit_table(table, "h", "q", uncertainty={"h": header}), np.log(table["q (kW/m2)"])
    assert result.fits[0].exponents["q"].u == pytest.approx(0.05 / np.linalg.norm(ln_q - ln_q.mean()))
    assert codes(result) == (["uncertainty_relative"] if relative else [])


@pytest.mark.parametrize("header", ["u (K)", "u (-)"])
def test_uncertainties_that_cannot_be_those_of_y_are_refused(header):
    table = boiling().assign(**{header: 5.0})
    assert refusal(heatfit.fit_table, table, "h", "q", uncertainty={"h": "u"}).code == "unit_conflict"


@pytest.mark.parametrize("u", [0.05, 50000.0])
def test_scatter_far_from_the_stated_uncertainties_is_pointed_out(u):
    result = heatfit.fit_table(boiling().assign(u=u), "h", "q", uncertainty={"h": "u"})
    assert {"unit_assumed", "uncertainty_mismatch"} <= set(codes(result))


def test_pooled_tables_may_be_runs():
    tables = [boiling(seed) for seed in range(3)]
    assert '"table"' in only(heatfit.fit_table(tables, "h", "q").warnings, "rows_independent").message
    assert not codes(heatfit.fit_table(tables, "h", "q", by="table"))
    result = heatfit.fit_table(tables, "h", "q", run="table")
    assert (result.fits[0].runs, codes(result)) == (3, [])


def test_a_table_counts_once_and_repeated_rows_are_named():
    table = boiling()
    result = heatfit.fit_table([table, table.copy()], "h", "q")
    assert (result.fits[0].points, codes(result)) == (24, ["same_readings"])
    for overlapping in ([table, table[:5]], pd.concat([table, table[:5]], ignore_index=True)):
        assert "5 rows" in only(heatfit.fit_table(overlapping, "h", "q").warnings, "same_readings").message


@pytest.mark.parametrize("typos", [[22], [3, 22]])
def test_typos_are_named_with_the_constants_without_them(cli, tmp_path, typos):
    table = boiling()
    table.iloc[typos, 1] *= 10
    table.iloc[0, 1] = -1  # left out, which must not shift the lines
    table.to_csv(tmp_path / "t.csv", index=False)
    result = heatfit.fit_table(tmp_path / "t.csv", "h", "q")
    found = [each for each in result.warnings if each.code == "outlying_run"]
    assert [each.where.rpartition("line ")[2] for each in found] == [str(row + 2) for row in typos]
    assert f"exponent of q is {line(table.drop([0, *typos]))[0]:.4f}" in found[0].message
    assert result.fits[0].exponents["q"].value == pytest.approx(line(table[1:])[0])
    assert "e+0" not in cli("fit", tmp_path / "t.csv", "--y", "h", "--x", "q").out


@pytest.mark.parametrize("space", ["log", "linear"])
def test_clean_tables_seldom_have_an_outlier(space):
    """At a few in a thousand, two alarms in forty tables would be a rare chance."""
    results = [heatfit.fit_table(boiling(seed, 5 + seed, 0.08), "h", "q", space=space) for seed in range(40)]
    assert sum("outlying_run" in codes(each) for each in results) <= 1


def test_a_point_is_no_outlier_within_its_uncertainty_or_with_its_run():
    table = boiling(noise=0.005).assign(u_pct=5, Run=np.arange(24) // 2)
    table.iloc[10:12, 1] *= 1.1
    assert "outlying_run" in codes(heatfit.fit_table(table, "h", "q"))
    assert "outlying_run" not in codes(heatfit.fit_table(table, "h", "q", uncertainty={"h": "u_pct"}))
    table["Run"] = np.repeat([0, 1, 2], [10, 2, 12])
    assert "outlying_run" not in codes(heatfit.fit_table(table, "h", "q", run="Run"))


def test_a_curve_through_the_origin_has_a_scatter():
    table = pd.DataFrame({"x": [0, 1, 2.0], "y": [0, 1.1, 1.8]})
    assert heatfit.fit_table(table, "y", model="x", space="linear").fits[0].scatter == pytest.approx(0.1)


@pytest.mark.parametrize(
    "wrong", [{"uncertainty": {"h": 0.05}}, {"uncertainty": "u"}, {"run": 1}, {"fix": ["q"]}, {"compare": [0.7]}]
)
def test_an_argument_of_the_wrong_kind_is_named(wrong):
    assert refusal(heatfit.fit_table, boiling(), "h", "q", **wrong).where == next(iter(wrong))


@pytest.mark.parametrize(("flags", "start"), [([], ""), (["--by", "rig"], "A: ")])
def test_the_figure_carries_its_equation_in_plain_text(cli, tmp_path, flags, start):
    x = np.array([1.0, 4, 16, 64])
    pd.DataFrame({"$x$ in": x, "y": 3 / x**0.5, "rig": "A"}).to_csv(tmp_path / "t.csv", index=False)
    cli("fit", tmp_path / "t.csv", "--y", "y", "--x", "$x$ in", "--plot", tmp_path / "f.svg", *flags)
    assert f"{start}y = 3·($x$ in)^(-0.5)" in (tmp_path / "f.svg").read_text("utf-8")
