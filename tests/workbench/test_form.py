"""From what is typed or pasted to the study's values, and from messages and formulas to what the page shows."""

import math
import re
import tomllib

import numpy as np
import pytest

from heatfit.fit.estimate import Estimate
from heatfit.messages import Notice
from heatfit.studies.common.page.guide import value_at
from heatfit.studies.common.page.overview import Constant, Law, further_point
from heatfit.units import fits
from heatfit.workbench.form.entries import Typed, read, shown
from heatfit.workbench.form.fields import Form
from heatfit.workbench.form.findings import Harm, findings
from heatfit.workbench.form.pasting import PastedCell, pasted_cells
from heatfit.workbench.form.study_form import StudyForm
from heatfit.workbench.form.units import UNITS
from heatfit.workbench.parts.scales import Scale
from heatfit.workbench.parts.typesetting import copies, formula_html
from heatfit.workbench.study.listing import PlottedColumn
from notices import refusal

VESSEL = StudyForm({"kind": "vessel", "channels": {"batch": "T1", "steam_pressure": "p"}})
RUNS, COLUMNS = ["A", "B", "C"], {"speed": "speed", "series": "series"}


def test_every_offered_unit_measures_its_quantity():
    assert [unit for dimension, units in UNITS.items() for unit in units if not fits(unit, dimension)] == []


@pytest.mark.parametrize("text", ["0.7", "0,7", ",7", "70", "70 %", "70%", "0,700"])
def test_a_fraction_is_typed_in_any_usual_way(text):
    assert read(VESSEL.fields["batch", "mass_fraction"], Typed(text)) == 0.7


@pytest.mark.parametrize(
    ("typed", "stated"),
    [
        (Typed("2,2", "kg"), "2.2 kg"),
        (Typed("290", "kg", "1,5"), "290 +/- 1.5 kg"),
        (Typed("290", "kg", "0.5 %"), "290 kg +/- 0.5 %"),
        (Typed("500 g", "kg"), "500 g"),
        (Typed("5 ± 0.1 lb", "kg"), "5 +/- 0.1 lb"),
        (Typed(" ", "kg", "1"), None),
    ],
)
def test_a_quantity_is_made_of_its_boxes(typed, stated):
    assert read(VESSEL.fields["batch", "mass"], typed) == stated


@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [
        ("mass", "1,250", "two ways"),
        ("mass", "3 m", "not a unit of mass"),
        ("mass", "-3", "positive"),
        ("mass", "lots", "not a number"),
        ("mass_fraction", "170", "between 0 and 100 %"),
        ("properties", "../oil.csv", "only the study's folder"),
        ("properties", "/oil.csv", "only the study's folder"),
    ],
)
def test_what_cannot_be_meant_is_refused(key, text, reason):
    assert reason in refusal(read, VESSEL.fields["batch", key], Typed(text, "kg")).message


@pytest.mark.parametrize("study", ["double-pipe", "lab-reactor", "vimmer-1973", "danilova-1967", "cooling-rod"])
def test_every_stated_value_comes_back_from_its_field_and_none_shows_toml(root, study):
    form = StudyForm(tomllib.loads((root / "raw_data" / study / "study.toml").read_text("utf-8")))
    assert [each.label for each in form.fields.values() if "_" in each.label] == []
    stated = [each for each in form.fields.values() if value_at(form.data, each.key) is not None]
    typed_in = [each for each in stated if each.form not in (Form.CHANNEL, Form.FILE, Form.TEXT)]
    assert len(typed_in) > 5
    for field in typed_in:
        typed = shown(field, value_at(form.data, field.key))
        assert not re.search(r'[\[{="]', str(typed))
        assert shown(field, read(field, typed)) == typed


def test_a_pasted_column_ends_with_its_last_row_and_may_have_a_heading():
    assert pasted_cells("60\r\n\r\n", RUNS, COLUMNS, ("B", "speed")) == [
        PastedCell("B", "speed", "60"),
        PastedCell("C", "speed", ""),
    ]
    assert pasted_cells("n (1/s)\r\n2\r\n", RUNS, COLUMNS, ("A", "speed")) == [PastedCell("A", "speed", "2", "1/s")]
    assert "do not fit" in refusal(pasted_cells, "1\r\n2\r\n3\r\n", RUNS, COLUMNS, ("B", "speed")).message


def test_a_pasted_run_sheet_goes_by_its_names():
    sheet = "Speed (rpm)\tRun\tOperator\r\n90\tC\tx\r\n30\tA\ty\r\n"
    expected = [PastedCell("C", "speed", "90", "rpm"), PastedCell("A", "speed", "30", "rpm")]
    assert pasted_cells(sheet, RUNS, COLUMNS, None) == expected
    assert '"Z"' in refusal(pasted_cells, sheet.replace("C", "Z"), RUNS, COLUMNS, None).message


def test_warnings_are_ranked_by_harm_and_name_no_keys():
    warnings = [
        Notice("sensor_spikes", 'run A, batch sensor "heat_loss"', 'Left out 2 readings of "heat_loss".'),
        Notice("time_unit_assumed", "a.csv", 'If they are minutes, set time_unit = "min" under [read].'),
        Notice("large_loss", "study", "State heat_loss."),
    ]
    error = Notice("bad_value", "study.toml, line 7, vessel.wall_sensor_depth", "This is more than wall_thickness.")
    found = findings([error], warnings, VESSEL)
    assert [each.harm for each in found] == [Harm.LEFT_OUT, Harm.MAY_BE_WRONG, Harm.ASSUMED, Harm.NOTE]
    assert [each.message for each in found] == [
        "This is more than “Wall thickness”.",
        "State “Heat loss to the room”.",
        "If they are minutes, set “Unit of the time: min”.",
        'Left out 2 readings of "heat_loss".',
    ]
    assert found[0].where == "Depth of the wall sensors"
    assert [field.key for field in found[1].fields] == [("vessel", "heat_loss")]
    assert (found[3].runs, found[3].sensor) == (["A"], "heat_loss")


def test_a_formula_keeps_its_meaning_in_every_language():
    values = {"c": -2.0, "n": -0.5, "b": 1 / 3}
    constants = [Constant(name, "", Estimate.exact(value), is_free=False) for name, value in values.items()]
    law = Law("", "y", "1 - c / (x * `<z>`)**n * x**b + ln(x) - (x - 1)", constants, "")
    forms = {name: text for name, (text, _) in copies(law).items()}
    assert forms["Excel formula"] == "=1-(-2)/(A2*B2)^(-0.5)*A2^(1/3)+LN(A2)-(A2-1)"
    names = {"np": np, "x": 8.0, "_z_": 2.0}
    exec(forms["Python"], names)
    assert names["y"] == pytest.approx(1 + 2 * 4 * 2 + math.log(8) - 7)
    assert "<z>" not in formula_html(law)


def test_the_next_point_lies_at_the_thinner_end():
    assert further_point("A flow", [1, 8, 9, 10], "kg/h").headline == "A flow of 1.0 kg/h or less"
    assert further_point("A flow", [1, 1.1, 1.2, 10], "kg/h").headline == "A flow of 10 kg/h or more"


def test_ticks_are_round_numbers_inside_the_axis():
    assert Scale(0, 3500).ticks(8) == [0, 500, 1000, 1500, 2000, 2500, 3000, 3500]
    assert Scale(180, 11000, is_log=True).ticks(6) == [200, 500, 1000, 2000, 5000, 10000]
    assert Scale(10, 1000, is_log=True).percent(100) == pytest.approx(50)


def test_zooming_keeps_a_spike_and_then_gives_every_reading():
    time, values = np.arange(1e6), np.zeros(1_000_000)
    values[654_321] = 9.0
    curve = PlottedColumn(None, time, values)
    shown = curve.within(0, 1e6)[1]
    assert (len(shown) < 2100, shown.max()) == (True, 9.0)
    assert curve.within(654_000, 654_500)[0].tolist() == list(range(653_999, 654_501))
