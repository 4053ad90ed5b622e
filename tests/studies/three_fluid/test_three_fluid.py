import json

import numpy as np
import pytest

import heatfit


def test_horvaths_table_and_reversal(root):
    data = heatfit.reduce_study(root / "raw_data/horvath-1977").data
    assert (len(data["table"]), sum(row["vanishing_rate"] for row in data["table"])) == (256, 72)
    row = next(row for row in data["table"] if [row[key] for key in ("a", "b1", "b2", "c")] == [4, 4, 0, 0])
    assert np.array([row["outlet_at_0"], row["outlet_at_1"]]) == pytest.approx(np.array([[0.2, 0.8, 0], [1, 1, 0]]))
    small_ii, small_iii = ([each["direction"] for each in case["ranking"]] for case in data["cases"][2:])
    a2, a3 = ("+y", "+y", "-y"), ("+y", "-y", "+y")
    assert small_ii.index(a2) < small_ii.index(a3)
    assert small_iii.index(a3) < small_iii.index(a2)


@pytest.mark.slow
def test_cases_on_the_command_line(cli, write, tmp_path):
    def case(name, inlet=(100, 20, 20), rates=("500 W/K", "isothermal", "1 kW/K"), kf="1000 W/K", extra=""):
        inlets = json.dumps([f"{each} degC" for each in inlet])
        keys = (
            f'inlet = {inlets}\ncapacity_rate = {json.dumps(rates)}\ndirection = ["-y", "+y", "+x"]\nkF.I_II = "{kf}"'
        )
        return f'[[cases]]\nid = "{name}"\n{keys}\n{extra}\n'

    cases = [
        case("sized", extra='area = "2 m2"\ntarget = { stream = "I", outlet = "40 degC" }'),
        case("equal", inlet=(20, 20, 20), extra='aim = "hottest II"\nvary_inlet = "I"\ncross_check = true'),
        case("negative", kf="-1 W/K"),
        case("zero", rates=["0 W/K"] * 3),
    ]
    study = write('format = 1\nkind = "three-fluid"\n' + "".join(cases), "in/study.toml")
    answer = cli("run", study.parent, "--out", tmp_path / "out", "--jobs", 1)
    sized, equal = json.loads((tmp_path / "out/in/results.json").read_text())["cases"]
    assert (answer.status, answer.err.count("error: ")) == (1, 2)
    assert sized["sizing"]["area"] == pytest.approx(np.log(4))
    assert sized["duty"][0] == pytest.approx(500 * 80 * np.expm1(-2))
    assert (equal["outlet"], equal["effectiveness"], equal["duty"]) == ([20] * 3, None, [0] * 3)


def test_horvaths_figures_come_in_order_and_state_their_parameters(root):
    result = heatfit.reduce_study(root / "raw_data/horvath-1977")
    plots = {plot.name: plot for plot in result.report.content.plots()}
    paper = ["arrangements-small-II", "fields-two-surfaces", "fields-three-surfaces"]
    assert [name for name in plots if name in paper] == paper
    assert "a = 1, b1 = 1, b2 = 1, c = 1; I enters at 1, II at 0.3" in plots["fields-two-surfaces"].caption
    assert plots["fields-three-surfaces"].columns[0][0].layers[0].label == "Temperature, dimensionless"
    a, b = (case["by_direction"] for case in result.data["cases"][2:])
    assert a["+y+y-y"] < a["+y-y+y"]
    assert b["+y+y-y"] > b["+y-y+y"]


def test_the_sketches_mark_only_the_surfaces_that_exist_and_a_common_winner_is_named(root):
    def case(name, inlet, rates, **surfaces):
        keys = {"id": name, "inlet": [f"{t} degC" for t in inlet], "capacity_rate": [f"{w} W/K" for w in rates]}
        conductances = dict.fromkeys(("I_II", "I_III", "II_III"), "1000 W/K") | surfaces
        return keys | {"direction": ["+y"] * 3, "kF": conductances, "aim": "coldest I"}

    def content(*cases):
        changes = {"cases": cases, "overview": [], "published": [], "labels": {}}
        return heatfit.reduce_study(root / "raw_data/horvath-1977", changes=changes).report.content

    def winners(found):
        return [block for block in found.answer if isinstance(block, str)]

    # Where II and III both enter cold, counterflow to both is best.
    same = content(case("two", (150, 20, 20), (1000,) * 3, I_III="0 W/K"), case("three", (150, 20, 20), (1000,) * 3))
    plots = {plot.name: plot.columns[0][0].layers for plot in same.plots()}
    for name, counts in (("two", [10, 0, 10]), ("three", [10, 10, 10])):
        texts = [getattr(layer, "text", "") for layer in plots[f"arrangements-{name}"]]
        assert [texts.count(surface) for surface in ("I–II", "I–III", "II–III")] == counts
    assert "(+y, −y, −y)" in winners(same)[0]
    # Where II enters nearly as hot as I, the capacity rates choose the winner.
    assert not winners(
        content(case("a", (150, 145, 20), (1000, 1000, 200)), case("b", (150, 145, 20), (1000, 1000, 5000)))
    )
