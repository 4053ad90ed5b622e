"""Figures as a journal wants them."""

import io
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import heatfit
from heatfit.report.document import Chapter, Content
from heatfit.report.figures.plots import Axis, Contours, Look, Panel, Plot, Series
from heatfit.report.page.notebook import Figure
from notices import only
from oil_rig import write_campaign

NASTY = "_cost $x^$ & 5 %"


@pytest.fixture
def pipe(root, tmp_path):
    return shutil.copytree(root / "raw_data/double-pipe", tmp_path / "pipe")


@pytest.fixture(scope="module")
def vessel(tmp_path_factory):
    study = write_campaign(tmp_path_factory.mktemp("oil"))
    printed = [
        {"result": "correlations.turbine.C", "printed": "0.5"},
        {"result": "correlations.turbine.a", "printed": "2/3"},
    ]
    return heatfit.reduce_study(study, changes={"published": printed})


def texts(drawn):
    return [text.get_text().strip() for text in drawn.findobj(lambda each: hasattr(each, "get_text"))]


def picture(figure):
    return Image.open(io.BytesIO(figure._repr_png_()))


def test_a_result_has_300_dpi_its_equation_and_letters(vessel):
    figure = vessel.figure("correlation-turbine")
    assert picture(figure).width == 3.5 * 300
    found, fitted = texts(figure.to_matplotlib()), vessel.data["correlations"]["turbine"]
    assert {"(a)", "(b)"} <= set(found)
    equation = next(text for text in found if text.startswith("$Nu = "))
    assert float(equation.split("Re^{")[1].split("}")[0]) == pytest.approx(fitted["a"].value, abs=1e-3)


def test_the_printed_line_is_drawn(vessel):
    line = vessel.figure("correlation-turbine").to_frame().query("label == 'printed'")
    assert len(line) > 1
    assert line.y.to_numpy() == pytest.approx(0.5 * line.x.to_numpy() ** (2 / 3))


def test_the_plotted_numbers_are_those_drawn(vessel):
    figure = vessel.figure("correlation-turbine")
    drawn = next(line for line in figure.to_matplotlib().axes[0].lines if line.get_label() == "heating")
    rows = figure.to_frame().query("panel == 'a' and label == 'heating'")
    assert rows[["x", "y"]].to_numpy(float) == pytest.approx(drawn.get_xydata())


def test_readings_are_markers_and_models_lines(vessel):
    name = next(name for name in vessel.figures if name.startswith("run-"))
    lines = {line.get_label(): line for line in vessel.figure(name).to_matplotlib().axes[0].lines}
    assert (lines["batch"].get_linestyle(), lines["energy balance"].get_marker()) == ("None", "None")


def test_a_study_sets_width_font_resolution_and_style(pipe):
    (pipe / "own.mplstyle").write_text("axes.prop_cycle: cycler(color=['red'])\ntext.usetex: True\n")
    options = {"width": "127 mm", "font": "stixgeneral", "font_size": 11, "dpi": 100, "style": "own.mplstyle"}
    result = heatfit.reduce_study(pipe, changes={"figures": options})
    figure = result.figure("nusselt")
    axes = figure.to_matplotlib().axes[0]
    assert picture(figure).width == 500
    assert (axes.xaxis.label.get_fontname(), axes.xaxis.label.get_fontsize()) == ("STIXGeneral", 11)
    assert axes.lines[0].get_color() == "red"
    assert "own.mplstyle" in [each["path"] for each in result.data["inputs"]]


@pytest.mark.parametrize(("style", "said"), [("greyscale", "grayscale"), ("gone.mplstyle", "cannot be read")])
def test_an_unknown_font_or_style_costs_no_result(pipe, style, said):
    result = heatfit.reduce_study(pipe, changes={"figures": {"font": "Dejavu Sanz", "style": style}})
    assert "DejaVu Sans" in only(result.warnings, "unknown_font").message
    assert said in only(result.left_out, "bad_value").message
    assert result.data["nusselt"]


def test_the_command_writes_the_numbers(pipe, cli, tmp_path):
    assert cli("run", pipe, "--out", tmp_path / "out", "--formats", "csv", "--no-figures", "--jobs", 1).status == 0
    rows = pd.read_csv(tmp_path / "out/pipe/figures/nusselt.csv").query("panel == 'a' and label == 'points'")
    # The double pipe was simulated with Nu/Pr^(1/3) = 0.024·Re^0.8.
    assert rows.y.to_numpy() == pytest.approx(0.024 * rows.x.to_numpy() ** 0.8, rel=0.05)
    assert set(rows.source) == {"simulated"}


def test_users_text_stays_text_and_frames_stand_level():
    x = np.arange(3.0)
    many = [Series(x, x, f"{NASTY} {n}", group=n) for n in range(5)]
    panels = [Panel(Axis("x"), Axis("y"), layers, title=NASTY) for layers in (many, many[:1])]
    drawn = Figure(Plot("both", "", [[panel] for panel in panels]), False).to_matplotlib()
    left, right = (axes.get_position() for axes in drawn.axes)
    assert (left.y0, left.y1) == pytest.approx((right.y0, right.y1))
    assert f"{NASTY} 4" in texts(drawn)


def test_panels_that_share_their_shades_share_a_colour_bar():
    x = np.linspace(0, 1, 5)
    field = Contours(x, x, 80 * np.outer(x, x), (0, 100), "°C", "Temperature")
    drawn = Figure(Plot("fields", "", [[Panel(Axis("x"), Axis("y"), [field])]] * 2), False).to_matplotlib()
    assert len(drawn.axes) == 3
    assert (drawn.axes[2].get_ylabel(), drawn.axes[2].get_ylim()) == ("Temperature (°C)", (0, 100))


def test_labelled_figures_follow_their_labels():
    first, second, third = (Plot(name, "", []) for name in "abc")
    content = Content(evidence=[Chapter("One", [first]), Chapter("Two", [second, third])])
    assert content.in_order_of(["a", "c"]) is content
    assert [plot.name for plot in content.in_order_of(["c", "a"]).plots()] == ["c", "a", "b"]


@pytest.mark.parametrize("look", [Look(), Look(width=2.4), Look(font_size=12)], ids=["usual", "narrow", "large"])
def test_no_label_is_cut_off_at_the_edge(vessel, look):
    for name in ("correlation-turbine", "run-H1"):
        ink = np.asarray(picture(replace(vessel.figure(name), _look=look)).convert("L")) < 200
        assert ink.any()
        assert not (ink[0].any() or ink[:, 0].any() or ink[:, -1].any())
