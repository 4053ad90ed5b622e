"""Quantities that keep their units through sentences, notices, budgets and a whole run."""

import json
import pickle

import pytest

import heatfit
from heatfit.fit.estimate import Contribution, Estimate
from heatfit.messages import InputError
from heatfit.report.document import Content, Report, fitted_headline
from heatfit.report.figures.plots import Axis, Panel, Plot, Span
from heatfit.report.json_text import json_text
from heatfit.report.tables.table import DataTable, Field, WithUnit, cell_text, flat, interval_text
from heatfit.report.unit_systems import in_units
from heatfit.sentences import converted, joined, say
from heatfit.studies.common.budgets import budget_table
from heatfit.units.systems import change_of

# By definition, a kelvin is 1.8 °F, 0 °C is 32 °F, and a kcal/h is 1.163 W.
TEN = Estimate(10.0, 1.0, (8.0, 12.0), budget=(Contribution("offset", 1.0),))


def in_us(text):
    return converted(text, lambda unit: change_of(unit, "us"))


def shown(block, system="us"):
    return in_units(Report("", False, Content(answer=[block]), (), (), {}), system).content.answer[0]


@pytest.mark.parametrize(
    ("template", "value", "si", "us"),
    [
        ("{x:.0f °C}", 100, "100 °C", "212 °F"),
        ("{x:.0f °C}", -17.9, "-18 °C", "0 °F"),
        ("{x:+.1f K}", 5, "+5.0 K", "+9.0 °F"),
        ("{x:.0f K}", 0.2, "0 K", "0.4 °F"),
        ("{x:.1g K}", 0.005, "0.005 K", "0.009 °F"),
        ("{x:.2g K}", 100, "1e+02 K", "180 °F"),
        ("{x:.0f mm}", 127, "127 mm", "5.0 in"),
        ("{x:g °C}", (0, 100), "0 to 100 °C", "32 to 212 °F"),
        ("{x:g (°C)}", 100, "100", "212 °F"),
        ("{x: °C}", TEN, "10.0 ± 1.0 °C", "50.0 ± 1.8 °F"),
        ("{x:.1f min}", 2, "2.0 min", "2.0 min"),
    ],
)
def test_formats(template, value, si, us):
    text = say(template, x=value)
    assert (text, in_us(text)) == (si, us)


def test_the_users_text_is_neither_a_template_nor_converted():
    text = "{a} " + joined(", ", [say("{name} at {t:g °C}", name="{t} 50 °C", t=50), "5 K"])
    assert in_us(text) == "{a} {t} 50 °C at 122 °F, 5 K"


def test_an_error_keeps_its_quantities_between_processes():
    error = InputError("code", say("at {t:g °C}", t=100), say("Off by {gap:g K}.", gap=5)).within("run 1")
    notice = pickle.loads(pickle.dumps(error)).notice
    assert in_us(say("See {notice}", notice=notice)) == "See run 1, at 212 °F: Off by 9 °F."
    assert json.loads(json_text(notice)) == {"code": "code", "where": "run 1, at 100 °C", "message": "Off by 5 K."}


def test_paragraphs_captions_and_labels():
    text = say("{gap:g K}", gap=5)
    plot = shown(Plot("", text, [[Panel(Axis(text), Axis(""), [Span(0, 1, text)], title=text)]]))
    panel = plot.columns[0][0]
    assert {shown(text), plot.caption, panel.title, panel.x.label, panel.layers[0].label} == {"9 °F"}


def test_a_budget_converts_each_row_and_keeps_its_numbers():
    table = shown(budget_table({"run": {Field("gap", "K"): TEN, Field("wall", "°C"): TEN, "C": TEN}}))
    assert [cell_text(row[2], Field("")) for row in table.rows] == ["18.0 ± 1.8 °F", "50.0 ± 1.8 °F", "10.0 ± 1.0"]
    heading, gap, _, plain = flat(table, False)
    assert heading[2:7] == ["Value", "Value u", "Value 95 % low", "Value 95 % high", "Value unit"]
    assert gap[2:6] == pytest.approx([18, 1.8, 14.4, 21.6])
    assert (gap[6], plain[6]) == ("°F", "")


def test_cells_with_their_own_unit():
    table = DataTable("", "", [Field("Value"), Field("Interval")], [[WithUnit(11.63, "W"), interval_text(TEN, "K")]])
    assert flat(shown(table, "technical"), False)[1] == [pytest.approx(10), "kcal/h", "8.0 to 12.0 K"]
    assert shown(table).rows[0][1] == "14.4 to 21.6 °F"


def test_a_fitted_constant_converts_with_its_interval():
    line = fitted_headline("", "d = {d: K}·x^{n}", {"d": TEN, "n": TEN}, "{All}.")
    assert in_us(line.result) == "d = 18.0 °F·x^10.0"
    assert in_us(line.detail) == "{All}. 95 % intervals: d 14.4 to 21.6 °F, n 8.0 to 12.0."


def test_a_run_converts_its_notices_but_not_its_json(write, tmp_path):
    case = (
        '[[cases]]\nid = "{}"\nmass = "100 kg"\ncp = "4 kJ/(kg K)"\narea = "1 m2"\nk = "500 W/(m2 K)"\n'
        'start = "20 degC"\nend = "80 degC"\nservice = "100 degC"\n'
    )
    cases = case.format("{to} 80 °C") + 'within = "1 s"\n' + case.format("b") + 'report_at = ["90 degC"]\n'
    study = write('format = 1\nkind = "heating-time"\n' + cases, "study/study.toml")
    for _ in ("reduced", "read from the record"):
        (summary,) = heatfit.run(study, tmp_path / "out", units="us", figures=False).studies
        assert summary.headlines[0].subject == "{to} 80 °C"
        assert "from 68 to 176 °F with a service at 212 °F" in summary.headlines[0].detail
        assert "between 176 °F and 680 °F" in summary.warnings[0].message
        assert "never has 194 °F" in summary.left_out[0].message
    assert "never has 194 °F" in summary.report.read_text("utf-8")
    results = summary.report.with_name("results.json").read_text("utf-8")
    assert results == heatfit.reduce_study(study).to_json()
    assert "between 80 and 360 °C" in json.loads(results)["warnings"][1]["message"]
