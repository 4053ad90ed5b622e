"""Labels in scripts that the usual font lacks."""

from dataclasses import replace

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import heatfit
from heatfit.report.figures import fonts
from real_rig import BUCKET, write_campaign

NAME = "釜内温度"
LOG = f"time (s),{NAME} (°C)\n" + "".join(f"{10 * n},{20 + n}\n" for n in range(9))


@pytest.fixture
def only_the_usual_font(monkeypatch):
    usual = [replace(each) for each in font_manager.fontManager.ttflist if each.name == fonts.USUAL_FONT]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", usual)
    fonts._fallback.cache_clear()
    yield
    fonts._fallback.cache_clear()


def install_triangles(path):
    """A font in which each letter of the name is a triangle."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((500, 900))
    pen.lineTo((1000, 0))
    pen.closePath()
    font = FontBuilder(1000, isTTF=True)
    font.setupGlyphOrder([".notdef", "triangle"])
    font.setupCharacterMap(dict.fromkeys(map(ord, NAME), "triangle"))
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "triangle": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (500, 0), "triangle": (1000, 0)})
    font.setupHorizontalHeader(ascent=900, descent=-100)
    font.setupNameTable({"familyName": "Triangles", "styleName": "Regular", "psName": "Triangles"})
    font.setupOS2()
    font.setupPost()
    font.save(path)
    font_manager.fontManager.addfont(path)


def test_an_installed_font_is_used(only_the_usual_font, write, tmp_path, cli):
    install_triangles(tmp_path / "triangles.ttf")
    answer = cli("inspect", write(LOG), "--plot", tmp_path / "log.svg")
    assert (answer.status, answer.err) == (0, "")
    assert "Triangles" in (tmp_path / "log.svg").read_text("utf-8")


def test_without_one_the_command_warns(only_the_usual_font, write, tmp_path, cli):
    answer = cli("inspect", write(LOG), "--plot", tmp_path / "log.png")
    assert answer.status == 0
    assert "empty boxes" in " ".join(answer.err.split())


def test_without_one_a_study_warns(only_the_usual_font, tmp_path):
    result = heatfit.reduce_study(write_campaign(tmp_path, BUCKET), changes={"series": {"s": {"title": NAME}}})
    assert [notice.code for notice in result.warnings] == ["unknown_font"]
