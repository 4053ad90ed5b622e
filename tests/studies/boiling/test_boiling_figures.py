"""The figures of Danilova and Kuprijanova (1967), against what their text says of them."""

import numpy as np
import pytest

import heatfit
from heatfit.report.figures.plots import Note, Series


@pytest.fixture(scope="module")
def result(root):
    return heatfit.reduce_study(root / "raw_data/danilova-1967")


@pytest.fixture(scope="module")
def plots(result):
    return {plot.name: plot for plot in result.report.content.plots()}


def labelled(plot):
    return {each.label: each for each in plot.columns[0][0].layers if isinstance(each, Series) and each.label}


def test_the_figures_are_in_the_papers_order(plots):
    paper = ["alpha-RC318-smooth", "alpha-R21-smooth", "pressure", "fluids"]
    paper += ["pressure-effect-RC318", "pressure-effect-R21"]
    assert [name for name in plots if name in paper] == paper


def test_three_fluids_rank_as_the_text_says(plots):
    lines = labelled(plots["fluids"])
    ranked = sorted(lines, key=lambda label: -np.interp(1e4, lines[label].x, lines[label].y))
    assert ranked == ["RC318, smooth tube", "R22, predicted by Danilova", "R21, smooth tube"]


@pytest.mark.parametrize("fluid", ["R21", "RC318"])
def test_every_numbered_formula_rises_with_pressure(plots, fluid):
    plot = plots[f"pressure-effect-{fluid}"]
    curves = {label[0]: each for label, each in labelled(plot).items() if each.style == "line"}
    numbers = sorted(each.text for each in plot.columns[0][0].layers if isinstance(each, Note))
    assert list(curves) == numbers == list("12346789")
    assert all(each.y[-1] > 1 for each in curves.values())
    assert "No. 5, Tolubinsky, is not drawn" in plot.caption


def test_all_series_lie_on_table_2_at_one_ata(plots):
    printed = [(0.82, 0.41), (1.5, 0.41), (1.42, 0.58), (2.4, 0.58)]
    for points, (coefficient, m) in zip(labelled(plots["all-series"]).values(), printed, strict=True):
        assert np.median(points.y / points.x**0.75) == pytest.approx(coefficient * 0.980665**m, rel=0.02)
    assert plots["alpha-R21-smooth"].columns[0][0].title.startswith(r"$\alpha = 0.82")


def test_table_1_is_not_said_to_be_recovered(result):
    assert {each["verdict"] for each in result.data["published"] if each["group"] == "roughness"} == {"not checkable"}


def test_an_unknown_series_to_compare_is_refused(root, write):
    study = (root / "raw_data/danilova-1967/study.toml").read_text("utf-8")
    with pytest.raises(heatfit.InputError, match="R21-smoth"):
        heatfit.reduce_study(write(study.replace('    "R21-smooth",', '    "R21-smoth",'), "study.toml"))
