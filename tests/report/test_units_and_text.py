"""Other units, and the user's text in every kind of file."""

import csv
import json
import re
import shutil
import subprocess

import openpyxl
import pytest

import heatfit
from heatfit.fit.estimate import Estimate
from heatfit.report.document import Content, Report
from heatfit.report.figures.equations import constant_text
from heatfit.report.headlines import Headline
from heatfit.report.unit_systems import in_units
from heatfit.sentences import say
from heatfit.units.systems import CONVERTED_UNITS, change_of
from oil_rig import edit, write_campaign

# NIST Special Publication 811 (2008), appendix B: the SI size of each unit.
US = {"K": 1 / 1.8, "W/(m² K)": 5.678263, "m² K/kW": 176.1102, "W/m²": 3.154591, "kW/m²": 3.154591e-3, "W": 0.2930711}
US |= {"W/K": 0.2930711 * 1.8, "K/kW": 1895.634, "bar": 0.06894757, "kg/s": 1.259979e-4, "kg/h": 0.4535924}
US |= {"L/h": 227.1247, "mPa s": 1, "mm": 25.4, "m²": 0.09290304, "°C": 1 / 1.8, "m/s": 0.3048}
TECHNICAL = {"W/(m² K)": 1.163, "m² K/kW": 1000 / 1.163, "W/m²": 1.163, "kW/m²": 1.163e-3, "W": 1.163, "W/K": 1.163}
TECHNICAL |= {"K/kW": 1000 / 1.163, "bar": 0.980665, "kg/s": 1 / 3600}
US |= {"J/K": 1899.101, "kJ/K": 1.899101, "K/W": 1.895634, "J/(m² K)": 1899.101 / 0.09290304}
US |= {"L": 3.785412, "kg": 0.4535924, "kg/m³": 16.01846, "mm²/s": 25.8064, "W/(m K)": 1.730735, "J/(kg K)": 4186.8}
TECHNICAL |= {"W/(m K)": 1.163, "J/(kg K)": 4186.8}
TECHNICAL |= {"J/K": 4186.8, "kJ/K": 4.1868, "K/W": 1 / 1.163, "J/(m² K)": 4186.8}
NASTY = "=A1 <b>&%$x_$#~^\\{ ../50 °C"


@pytest.mark.parametrize("unit", CONVERTED_UNITS)
def test_each_factor(unit):
    assert 1 / change_of(unit, "us").factor == pytest.approx(US[unit], rel=1e-6)
    assert 1 / change_of(unit, "technical").factor == pytest.approx(TECHNICAL.get(unit, 1), rel=1e-6)
    assert change_of(unit, "us").offset == (32 if unit == "°C" else 0)


def test_quantities_in_sentences():
    text = say(
        "{run}: k = {k: W/(m² K)}, from {span:.1f °C}, within {gap:.1f K}, {flux:3s W/m²}; Re^0.8 W/mK.",
        run="Run 80 °C",
        k=Estimate(567.8, 5.7, (556, 579)),
        span=(-40, 100),
        gap=5,
        flux=53000,
    )
    report = Report("", False, Content([Headline("", text)]), (), (), {})
    expected = (
        "Run 80 °C: k = 100.0 ± 1.0 Btu/(h ft² °F), from -40.0 to 212.0 °F, "
        "within 9.0 °F, 16800 Btu/(h ft²); Re^0.8 W/mK."
    )
    assert in_units(report, "us").content.headlines[0].result == expected


def test_a_boiling_formula_and_its_figure_agree_in_us_units(write):
    rows = [
        f"{q},{p},{2 * q**0.7 * p**0.4 * (1 + 1e-4 * (-1) ** i)}\n"
        for p in (1, 2, 4)
        for i, q in enumerate((2e4, 5e4, 1e5, 2e5))
    ]
    write("q (W/m2),p (bara),a (W/m2K)\n" + "".join(rows))
    study = 'format = 1\nkind = "boiling"\npoints = "log.csv"\nchannels = { flux = "q", pressure = "p", alpha = "a" }\n'
    content = in_units(
        heatfit.reduce_study(write(study + 'series.s.fluid = "water"', "study.toml")).report, "us"
    ).content
    coefficient = float(re.match(r"α = ([\d.]+)", content.headlines[0].result)[1])
    assert coefficient == pytest.approx(2 * US["W/m²"] ** 0.7 * US["bar"] ** 0.4 / US["W/(m² K)"], rel=2e-3)
    panel = content.plots()[0].columns[0][0]
    points = next(layer for layer in panel.layers if getattr(layer, "style", "") == "points")
    assert (panel.x.unit, points.label[:11]) == ("Btu/(h ft²)", "14.5 psia, ")
    assert points.y == pytest.approx(coefficient * points.x**0.7 * 14.504**0.4, rel=3e-3)


@pytest.fixture(scope="module")
def nasty(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nasty")
    study = write_campaign(folder / "oil", speeds=[100, 200, 400]) / "study.toml"
    text = re.sub(r"(?m)^title = .*\n", "", study.read_text("utf-8")).replace('"turbine"', f"'{NASTY}'")
    study.write_text(f"title = '{NASTY}'\n" + text.replace("series.turbine", f"series.'{NASTY}'"), "utf-8")
    edit(study, 'id = "H1"', f"id = '{NASTY}'")
    assert heatfit.run(study, folder / "out", formats=["svg", "pdf"], units="us").ok
    return folder / "out/oil"


def test_file_names_and_formats(nasty):
    names = [path.name for path in nasty.parent.rglob("*") if not path.name.startswith(".")]
    assert all(re.fullmatch(r"[\w-]+(\.\w+)?", name) for name in names)
    assert {path.suffix for path in (nasty / "figures").iterdir()} == {".svg", ".pdf"}


def test_html_stays_text(nasty):
    for page in (nasty / "report.html", nasty.parent / "index.html"):
        text = page.read_text("utf-8")
        assert ("=A1 &lt;b&gt;&amp;%$x_$#~^\\{ ../50 °C" in text, "A1 <b>" in text, "122 °F" in text) == (
            True,
            False,
            False,
        )


def test_csv_and_workbook_hold_text_and_numbers(nasty):
    rows = list(csv.DictReader((nasty / "tables/points.csv").read_text("utf-8-sig").splitlines()))
    assert (rows[0]["Series"], min(float(row["Flux (Btu/(h ft²))"]) for row in rows) < 0) == ("'" + NASTY, True)
    book = openpyxl.load_workbook(nasty / "tables.xlsx")
    assert len(book.sheetnames) == 1 + len(list(nasty.glob("tables/*.csv")))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    first = dict(zip(*list(book["runs"].values)[:2], strict=True))
    k = json.loads((nasty / "results.json").read_text("utf-8"))["runs"][0]["k"]["value"]
    assert (first["Run"], first["k (Btu/(h ft² °F))"]) == (NASTY, pytest.approx(k / 5.678263))


def test_latex_stays_text(nasty):
    escaped = r"=A1 \textless{}b\textgreater{}\&\%\$x\_\$\#\textasciitilde{}\textasciicircum{}\textbackslash{}\{ ../50"
    assert escaped in (nasty / "tables/runs.tex").read_text("utf-8")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(nasty, tmp_path):
    body = "".join(path.read_text("utf-8") for path in nasty.glob("tables/*.tex"))
    head = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{head}\n{body}\\end{{document}}", "utf-8")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL
    )
    assert done.returncode == 0, done.stdout[-600:]


@pytest.mark.slow
def test_a_label_is_drawn_letter_for_letter(write, tmp_path):
    fit = heatfit.fit_table(write("$\\bad$,y,g\n1,3,_a\n2,12,_a\n3,28,_a\n"), "y", ["$\\bad$"], by="g")
    fit.figure().save(tmp_path / "fit.svg")
    drawn = re.findall(r"<!-- (.*?) -->", (tmp_path / "fit.svg").read_text("utf-8"))
    assert ("$\\bad$" in drawn, any("_a" in text for text in drawn)) == (True, True)


def test_a_vague_coefficient_keeps_the_digits_that_its_curve_needs():
    assert constant_text(Estimate(1349.0, 30_000.0, (20.0, 89_800.0))) == "1300"
