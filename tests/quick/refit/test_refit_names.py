"""A refit uses the very columns and the whole formula that were asked for. All the tables are simulated."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import heatfit
from notices import only, refusal

X = np.linspace(1, 4, 12)


def constants(result):
    return {name: each.value for name, each in result.fits[0].parameters.items()}


def cooling(write):
    rows = "".join(f"{t},{20 + 60 * np.exp(-t / 600):.6f}\n" for t in range(0, 1200, 100))
    return write(f"t (s),T (°C)\n{rows}")


@pytest.mark.parametrize("time", ["t", "`t`", "`t (s)`"])
def test_the_time_t_is_not_the_temperature(write, time):
    result = heatfit.fit_table(cooling(write), "T", model=f"c + A*exp(-{time}/tau)")
    assert constants(result) == pytest.approx({"c": 20, "A": 60, "tau": 600}, rel=1e-5)


def test_a_pooled_table_does_not_lend_one_for_the_other(write):
    other = write("Run,T (°C)\na,20\nb,25\nc,27\n", "other.csv")
    assert refusal(heatfit.fit_table, [cooling(write), other], "T", model="a + b*t").code == "missing_column"


def test_a_clock_is_no_input(write):
    log = write("t,T\n" + "".join(f"10:0{minute}:00,{20 + minute}\n" for minute in range(8)))
    assert "elapsed time" in refusal(heatfit.fit_table, log, "T", model="a + b*t").message


def test_the_unit_tells_two_columns_of_one_name_apart():
    table = pd.DataFrame({"T (°C)": X, "T (°F)": 32 + 1.8 * X})
    assert constants(heatfit.fit_table(table, "T (°F)", model="a + b*`T (°C)`")) == pytest.approx({"a": 32, "b": 1.8})


@pytest.mark.parametrize("name", ["pi", "lambda", "Tₛ"])
def test_a_column_wins_over_any_other_meaning_of_its_name(name, tmp_path):
    table = pd.DataFrame({name: X, "Ts": X**2, "y": 5 * X + 2 * X**2})
    result = heatfit.fit_table(table, "y", model=f"a*{name} + b*Ts")
    assert constants(result) == pytest.approx({"a": 5, "b": 2})
    result.correlation().save(tmp_path / "saved.json")
    assert heatfit.Correlation.load(tmp_path / "saved.json")({name: 2, "Ts": 1}).value == pytest.approx(12)


def test_pi_is_the_number_where_no_column_has_its_name():
    result = heatfit.fit_table(pd.DataFrame({"d": X, "y": 3 * np.pi * X}), "y", model="a*pi*d")
    assert constants(result) == pytest.approx({"a": 3})


@pytest.mark.parametrize("model", ["a*x + T #1 * b", "a*x + b`T #1`", "a*x + `T #1`2"])
def test_a_formula_is_used_whole_or_refused(model):
    table = pd.DataFrame({"x": X, "T #1": X**2, "y": 5 * X + 2 * X**2})
    assert refusal(heatfit.fit_table, table, "y", model=model).code == "bad_formula"
    assert constants(heatfit.fit_table(table, "y", model="a*x + `T #1`*b")) == pytest.approx({"a": 5, "b": 2})


def test_a_column_that_reads_as_arithmetic_is_pointed_out():
    table = pd.DataFrame({"x": X, "dT-1": X**2, "y": 5 * X + X**2})
    assert "`dT-1`" in only(heatfit.fit_table(table, "y", model="a*x + dT-1").warnings, "like_labels").message


@pytest.mark.parametrize("bounds", [(0, 1e-14), (1e-15, 9e-15), (0, None)])
def test_a_tiny_constant_within_tiny_bounds(bounds):
    table = pd.DataFrame({"x": 1000 * X, "y": 3 + 5e-15 * (1000 * X) ** 4})
    result = heatfit.fit_table(table, "y", model="c + s*x**4", bounds={"s": bounds})
    assert constants(result) == pytest.approx({"c": 3, "s": 5e-15}, rel=1e-6, abs=0)


@pytest.mark.parametrize("highest", [1e-160, 1e-300])
def test_bounds_beyond_what_a_float_can_square_are_refused(highest):
    table = pd.DataFrame({"x": np.geomspace(1e3, 8e4, 12), "y": 10 * X**2})
    refusal(heatfit.fit_table, table, "y", model="C*x**a", bounds={"C": (0, highest)}, space="linear")


def test_an_empty_column_is_named(write):
    table = write("x,z,y\n1,,2\n2,,4\n3,,7\n4,,8\n")
    assert refusal(heatfit.fit_table, table, "y", ["x", "z"]).where.endswith('column "z"')


def test_bounds_that_leave_no_room_are_refused():
    table = pd.DataFrame({"x": X, "y": X**0.8})
    assert "fix a" in refusal(heatfit.fit_table, table, "y", model="C*x**a", bounds={"a": (0.8, 0.8 + 1e-14)}).message


@pytest.mark.parametrize(("y", "x", "coefficient"), [("share", "n", 10), ("n", "share", 0.1)])
def test_percent_cells_are_said_to_be_in_percent(tmp_path, y, x, coefficient):
    book = openpyxl.Workbook()
    book.active.append(["n", "share"])
    for n in range(2, 9):
        book.active.append([n, n / 10])
        book.active.cell(n, 2).number_format = "0%"
    book.save(tmp_path / "shares.xlsx")
    result = heatfit.fit_table(tmp_path / "shares.xlsx", y, x)
    assert result.fits[0].coefficient.value == pytest.approx(coefficient)
    assert only(result.warnings, "percent_assumed").where.endswith('column "share"')


@pytest.mark.parametrize("reasons", ["Left out because", "Left out of the fit"])
def test_what_a_study_left_out_stays_out(write, tmp_path, reasons):
    write(f"x,y,{reasons}\n1,2,\n2,4,\n3,6,\n4,30,not settled\n", "rig/tables/points.csv")
    result = heatfit.fit_table(tmp_path / "rig", "y", "x")
    assert result.fits[0].exponents["x"].value == pytest.approx(1)
    assert "line 5" in only(result.warnings, "points_left_out").where


def test_a_solid_bodys_runs_are_its_points(cli, root, tmp_path):
    study = root / "raw_data/cooling-rod"
    cli("run", study, "--out", tmp_path, "--no-figures")
    for source in (study, tmp_path / study.name):
        (fit,) = heatfit.fit_table(source, "Nu", "Re", fix={"Pr": 1 / 3}).fits
        assert fit.exponents["Re"].value == pytest.approx(0.618, abs=0.01)  # Hilpert's, with which it was simulated
