"""Printed numbers beside computed ones: the paper's layout, and the index."""

import pytest

import heatfit
from heatfit.fit.estimate import Estimate
from heatfit.messages import InputError
from heatfit.report.document import Content, Report
from heatfit.report.page.html import index_page
from heatfit.report.unit_systems import in_units
from heatfit.runner.summary import StudySummary
from heatfit.studies.common.published import Published, compare
from heatfit.studies.common.published_tables import comparison_blocks

DATA = {"time": 3000.0, "limit": 160.0, "share": 0.075}


def compared(*entries):
    published = [Published(**entry) for entry in entries]
    return published, [compare(each, DATA, simulated=False) for each in published]


def summary(*entries):
    return StudySummary("Study", False, (), (), (), tuple(compared(*entries)[1]))


@pytest.mark.parametrize(
    ("result", "printed", "size"),
    [
        ("time", "40 min", "+25 %"),
        ("time", "50.3 min", "−0.6 %"),
        ("limit", "106 degC", "+54 K"),
        ("limit", "300 degF", "+20 °F"),
        ("share", "10 %", "−2.5 points"),
    ],
)
def test_the_size_of_a_difference(result, printed, size):
    assert compare(Published(result=result, printed=printed), DATA, simulated=False).size == size


def test_a_group_takes_the_papers_rows_and_columns():
    grid, assumed, reason, listed = comparison_blocks(
        *compared(
            {"row": "Oil", "column": "Grade", "printed": "heavy", "basis": "quoted", "heading": "Liquid"},
            {"row": "Oil", "column": "Time", "result": "time", "printed": "40 min", "reason": "A slip."},
            {"row": "Water", "column": "Time", "result": "time", "printed": "50 min", "assumed": "the area"},
            {"row": "Water", "column": "Limit", "result": "limit", "unit": "°C"},
        )
    )
    assert [field.name for field in grid.fields] == ["Liquid", "Grade", "Time, printed", "Time, computed", "Limit"]
    assert grid.rows == [
        ("Oil", "heavy", "40 min", "50.00 min (+25 %)", None),
        ("Water", None, "50 min", "50.00 min *", "160.0 °C"),
    ]
    assert (assumed, reason) == ("* Assumed: the area.", "A slip.")
    assert (grid.name, listed.name, listed.folded) == ("published", "published-list", True)


def test_a_table_follows_the_reports_units_only_if_nothing_in_it_is_printed():
    def in_us_units(*entries):
        content = Content(answer=comparison_blocks(*compared(*entries)))
        return in_units(Report("Study", False, content, (), (), {}), "us").content.answer[0].rows[0][1]

    limit = {"row": "Oil", "column": "Limit", "result": "limit", "unit": "°C"}
    assert in_us_units(limit) == "320.0 °F"
    assert in_us_units(limit, {"row": "Oil", "column": "Time", "result": "time", "printed": "50 min"}) == "160.0 °C"


def test_a_number_without_a_cell_of_its_own_stays_in_view():
    cell = {"row": "Oil", "column": "Time", "result": "time", "printed": "50 min"}
    for other in (cell, {"result": "limit", "printed": "160 °C"}):
        listed = comparison_blocks(*compared(cell, other))[-1]
        assert (len(listed.rows), listed.folded) == (2, False)


def test_an_untested_number_is_not_recovered_by_chance():
    data = {"C": Estimate(0.5, 0.1, (0.3, 0.7))}
    verdicts = [
        compare(Published(result="C", printed="0.6", basis=basis), data, simulated=True).verdict
        for basis in ("computed", "untested")
    ]
    assert verdicts == ["recovered from simulation", "not checkable"]


@pytest.mark.parametrize(
    "entry",
    [
        {"printed": "1"},
        {"result": "time"},
        {"printed": "1", "basis": "quoted"},
        {"result": "time", "printed": "1", "column": "Time"},
        {"result": "time", "printed": "1", "unit": "min"},
    ],
)
def test_an_incomplete_entry_is_refused(entry):
    with pytest.raises((InputError, ValueError)):
        Published(**entry)


def test_the_index_leads_with_the_differences_that_matter():
    study = summary(
        {"row": "small", "result": "time", "printed": "50.3 min"},
        {"row": "large", "result": "time", "printed": "40 min", "reason": "A slip."},
        {"row": "its consequence", "result": "time", "printed": "42 min", "reason": "A slip."},
        {"row": "dismissed", "result": "time", "printed": "10 min", "matters": False},
        {"row": "<b>chosen</b>", "result": "time", "printed": "49 min", "matters": True},
    )
    assert [each.name for each in study.leading] == ["large", "<b>chosen</b>"]
    page = index_page([study])
    assert page.index("+25 %") < page.index("−0.6 %")
    assert "<b>chosen" not in page


def test_an_older_manifest_still_makes_an_index():
    row = {"result": "time", "printed": "40 min", "computed": "50 min", "deviation": 0.25, "verdict": "differs"}
    lists = {"headlines": [], "warnings": [], "left_out": [], "published": [row | {"note": "", "group": ""}]}
    assert "+25 %" in index_page([StudySummary.from_json({"title": "Old", "simulated": False, **lists})])


def test_lienerth_leads_with_the_limit_and_the_time(root):
    published = heatfit.reduce_study(root / "raw_data/lienerth-1960").published
    assert [each.printed for each in published if each.leads] == ["42 min", "106 °C"]
    assert all(each.row for each in published)
