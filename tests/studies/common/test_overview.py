"""The table that opens a paper's report, and the verdicts on its conclusions."""

import re

import pytest

import heatfit
from oil_rig import codes

# 100 kg of water's heat capacity over kF is 1000 s, so these take 1000·ln 2 = 693.1 s and 1000·ln 4 = 1386.3 s.
CASE = """[[cases]]
id = "{name}"
mass = "100 kg"
cp = "4 kJ/(kg K)"
area = "1 m2"
k = "400 W/(m2 K)"
start = "20 degC"
end = "{end} degC"
service = "100 degC"
"""
STUDY = 'format = 1\nkind = "heating-time"\n' + CASE.format(name="half", end=60) + CASE.format(name="most", end=80)
TRUE = {"row": "Time", "result": "cases.half.time", "below": "cases.most.time", "unit": "min"}
FALSE = {"row": "Time", "result": "cases.half.time", "above": 700}


@pytest.fixture
def reduce(write):
    return lambda *items, **more: heatfit.reduce_study(write(STUDY, "study.toml"), changes={"overview": items, **more})


def verdicts(result):
    return list(result.to_frame("overview")["Verdict"])


@pytest.mark.parametrize(
    ("tests", "verdict"),
    [
        ([TRUE], "holds"),
        ([FALSE], "does not hold"),
        ([TRUE, FALSE], "holds in part"),
        ([TRUE | {"above": 700}], "does not hold"),
        ([{"row": "Ratio", "result": "`cases.most.time` / `cases.half.time`", "about": 2.2}], "holds"),
        ([{"row": "Ratio", "result": "`cases.most.time` / `cases.half.time`", "about": 1.8}], "does not hold"),
    ],
)
def test_a_verdict_follows_from_the_results(reduce, tests, verdict):
    result = reduce({"item": "Claim", "tests": tests})
    assert verdicts(result) == [result.data["conclusions"][0]["verdict"]] == [verdict]


def test_the_numbers_behind_a_verdict_are_shown(reduce):
    (row,) = reduce({"item": "Claim", "tests": [TRUE]}).to_frame("conclusions").to_dict("records")
    assert row["Computed"] == pytest.approx(693.15 / 60, rel=1e-4)
    assert (row["Should be"], row["Holds"]) == ("below 23.1 min", "yes")


def test_what_went_into_the_inputs_is_not_confirmed(reduce):
    claim = {"item": "Claim", "tests": [TRUE]}
    items = [claim, claim | {"independent": True}, claim | {"independent": False}]
    assert verdicts(reduce(*items)) == ["holds", "holds", "follows from our assumptions"]
    simulated = reduce(*items, source="simulated")
    assert verdicts(simulated) == ["recovered from simulation", "holds", "recovered from simulation"]
    assert "confirms nothing" in simulated.report.content.tables()[0].caption


def test_figures_tables_and_what_is_left_out(reduce):
    printed = [{"result": "cases.half.time", "printed": text} for text in ("693 s", "700 s", "800 s", "900 s")]
    printed.append({"result": "cases.half.time", "printed": "15 min", "basis": "derived"})
    items = [{"item": "Fig. 1"}, {"item": "Fig. 2", "ours": "temperature"}, {"item": "Table", "ours": "published"}]
    expected = ["left out", "regenerated", "2 differ, 1 agrees, 1 within 2 %"]
    assert verdicts(reduce(*items, published=printed)) == expected


@pytest.mark.parametrize(
    ("result", "code"),
    [
        ("cases.half.tme", "unknown_result"),
        ("`cases.half.time` / 0", "bad_value"),
        ("`cases.half.time` +", "bad_formula"),
    ],
)
def test_a_test_that_cannot_be_made_gives_no_verdict(reduce, result, code):
    found = reduce({"item": "Claim", "tests": [TRUE, TRUE | {"result": result}]})
    assert codes(found.left_out) == {code}
    assert "overview" in found.left_out[0].where
    assert verdicts(found) == ["no result; see the warnings"]


def test_an_unknown_figure_is_not_called_regenerated(reduce):
    result = reduce({"item": "Fig. 1", "ours": "temperatur"})
    assert codes(result.warnings) == {"unknown_label"}
    assert verdicts(result) == ["no result; see the warnings"]


def test_a_test_needs_a_bound(reduce):
    with pytest.raises(heatfit.InputError, match="above, below or about"):
        reduce({"item": "Claim", "tests": [{"row": "Time", "result": "cases.half.time"}]})


def test_the_page_opens_with_it_and_its_links_lead_somewhere(write, tmp_path):
    study = write(STUDY + '[[overview]]\nitem = "<b>Fig. 1"\nours = ["temperature", "cases"]\n', "in/study.toml")
    page = heatfit.run(study.parent, tmp_path / "out", figures=False).studies[0].report.read_text("utf-8")
    assert page.index("&lt;b&gt;Fig. 1") < page.index('class="headline"')
    targets = set(re.findall(r'href="#([^"]*)"', page))
    assert "cases" in targets
    assert targets <= set(re.findall(r'id="([^"]*)"', page))
