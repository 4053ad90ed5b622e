"""Drawing reuses frames and labels. The figures must be those that matplotlib draws afresh."""

import io

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from heatfit.report.figures import canvas, drawing, sheets
from heatfit.report.figures.drawing import draw
from heatfit.report.figures.plots import Arrow, Axis, Band, Level, Look, Math, Note, Panel, Plot, Series, Span

X = np.array([1.0, 20.0, 300.0])
LINEAR, LOG = Axis("x"), Axis(Math("$x^2$"), log=True)


def stacked(top, bottom):
    return Plot("run-1", "", [[top, bottom]])


CROWDED = stacked(
    Panel(LOG, LOG, [Series(X, X, "a", "points", interval=(X / 2, 2 * X)), Band(X, X / 9, X), Span(2, 9)], title="top"),
    Panel(LOG, Axis("y", limits=(5, -5)), [Level(), Note(3, 1, "n"), Arrow((2, 0), (9, 1), "t")], 0.4, "low"),
)
OTHERS = {
    "linear": stacked(Panel(LINEAR, LINEAR, [Series(X, X)]), Panel(LINEAR, LINEAR, [Series(X, -X)])),
    "log": stacked(Panel(LOG, LOG, [Series(9 * X, 9 * X)]), Panel(LOG, LINEAR, [Level()])),
    "empty": stacked(Panel(LINEAR, LINEAR, []), Panel(LINEAR, LINEAR, [Level()])),
    "bare": stacked(*[Panel(Axis("", ticks=False), Axis("", ticks=False), [Series(X, X)])] * 2),
}


IS_QUICK = matplotlib.__version_info__[:2] in drawing.QUICK_VERSIONS


@pytest.fixture(params=["quick", "stock"])
def either_path(request, monkeypatch):
    if request.param == "stock":
        monkeypatch.setattr(drawing, "QUICK_VERSIONS", ())
    elif not IS_QUICK:
        pytest.skip("this matplotlib draws by the stock path")


def afresh(plot, formats, look):
    sheets._kept.clear()
    canvas._labels_in.cache_clear()
    return draw(plot, False, formats, look)


@pytest.mark.parametrize("name", OTHERS)
def test_a_figure_does_not_depend_on_those_before_it(name, either_path):
    formats, look = ["png", "svg"], Look(dpi=72)
    alone = afresh(OTHERS[name], formats, look)
    crowded = draw(CROWDED, False, formats, look)
    assert draw(OTHERS[name], False, formats, look) == alone
    assert afresh(CROWDED, formats, look) == crowded


def test_a_figure_does_not_depend_on_the_style_before_it(either_path):
    serif = Look(dpi=72, font="DejaVu Serif")
    alone = afresh(CROWDED, ["png"], serif)
    assert afresh(CROWDED, ["png"], Look(dpi=72)) != alone
    assert draw(CROWDED, False, ["png"], serif) == alone


@pytest.mark.skipif(not IS_QUICK, reason="this matplotlib draws by the stock path")
@pytest.mark.parametrize("angle", [0, 90, 30])
@pytest.mark.parametrize("text", ["Åjf (°C)", r"$\frac{\mu_w}{\sqrt{q}}$"])
def test_a_label_at_a_whole_pixel_is_the_one_that_matplotlib_draws(text, angle):
    def ink(make_canvas):
        figure = Figure((2, 2), 200)
        own = make_canvas(figure)
        figure.text(
            0.5, 0.5, text, rotation=angle, rotation_mode="anchor", style="italic", color="navy", alpha=0.7, size=14
        )
        own.draw()
        return np.asarray(own.buffer_rgba()).astype(int)

    expected = ink(FigureCanvasAgg)
    assert expected.min() < 100
    assert np.abs(ink(lambda figure: canvas.Canvas(figure, "")) - expected).max() <= 2  # of 255: it is blended twice


def test_a_png_has_the_size_and_resolution_that_were_asked_for(either_path):
    image = Image.open(io.BytesIO(draw(CROWDED, True, ["png"], Look(width=3, dpi=100))["png"]))
    assert image.width == 300
    assert image.info["dpi"] == pytest.approx((100, 100), abs=0.02)
    ink = np.asarray(image.convert("L")) < 128
    assert ink.any()
    assert not ink[:, [0, -1]].any()  # nothing is cut off at the sides


def test_an_untested_matplotlib_draws_without_its_internals(monkeypatch):
    monkeypatch.setattr(matplotlib, "__version_info__", (99, 0, 0), raising=False)
    for name in ("borrowed_sheet", "lay_out"):
        monkeypatch.delattr(drawing, name)
    monkeypatch.delattr(sheets, "Canvas")
    images = draw(CROWDED, False, ["png", "svg", "pdf"], Look(dpi=72))
    assert [image[:4] for image in images.values()] == [b"\x89PNG", b"<?xm", b"%PDF"]
