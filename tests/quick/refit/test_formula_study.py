"""A formula through a table, as a study."""

import json

import pytest

STUDY = """format = 1
kind = "formula"
points = "points.csv"
y = "Nu"
x = ["Re", "Pr"]
fix = { Pr = "1/3" }

[[exclude]]
run = "2"
reason = "Mistyped"
"""


@pytest.fixture
def table(write):
    """Simulated points on Nu = 0.023·Re^0.8·Pr^(1/3), after one that is wrong."""
    inputs = [(1e4, 2), (2e4, 7), (5e4, 3), (1e5, 5), (2e5, 4)]
    rows = [f"{re:g},{pr},{0.023 * re**0.8 * pr ** (1 / 3):.3f}\n" for re, pr in inputs]
    return write("".join(["Re,Pr,Nu\n", "30000,4,9.000\n", *rows]), "rig/points.csv")


def test_it_is_run_with_a_report(table, write, cli, tmp_path):
    write(STUDY, "rig/study.toml")
    assert cli("run", table.parent, "--out", tmp_path / "out", "--no-figures").status == 0
    results = json.loads((tmp_path / "out/rig/results.json").read_text("utf-8"))
    (fit,) = results["fits"]
    found = (fit["points"], fit["coefficient"]["value"], fit["exponents"]["Re"]["value"])
    assert found == pytest.approx((5, 0.023, 0.8), rel=1e-3)
    assert [each["path"] for each in results["inputs"]] == ["points.csv", "study.toml"]
    assert "Mistyped" in (tmp_path / "out/rig/report.html").read_text("utf-8")


def test_init_names_the_table_and_asks_for_the_columns(table, cli):
    assert cli("init", table.parent, "--kind", "formula").status == 0
    text = (table.parent / "study.toml").read_text("utf-8")
    assert 'points = "points.csv"' in text
    assert 'y = "FILL IN"' in text
