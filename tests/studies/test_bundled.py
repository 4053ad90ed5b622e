"""The bundled studies, as a user gets them."""

import json
import re
import shlex

import pytest

import heatfit

# What each paper has that heatfit regenerates.
LISTED = {
    "horvath-1977": ["Fig. 2", "Fig. 4", "Fig. 5"],
    "tuma-1971": [f"Fig. {number}" for number in range(1, 7)],
    "lienerth-1960": ["Fig. 2", "Fig. 3", "Fig. 4"],
    "vimmer-1973": ["Fig. 2", "Fig. 3", "Fig. 4", "Fig. 5", "Fig. 7", "Fig. 8", "Fig. 9", "Table I"],
    "danilova-1967": [*(f"Fig. {n}" for n in ("1a", "1b", 2, 3, "4a", "4b")), *(f"Table {n}" for n in (1, 2, 3, 4))],
}
SIMULATED = ["vimmer-1973", "danilova-1967", "double-pipe", "lab-reactor", "cooling-rod"]


@pytest.fixture(scope="module")
def results(tmp_path_factory, cli):
    folder = tmp_path_factory.mktemp("bundled")
    assert cli("example", folder / "studies").status == 0
    answer = cli("run", folder / "studies", "--out", folder / "out", "--jobs", 2)
    assert answer.status == 0
    return folder / "out"


@pytest.mark.slow
@pytest.mark.parametrize("paper", LISTED)
def test_every_listed_figure_and_table_is_there(results, paper):
    page = (results / paper / "report.html").read_text("utf-8")
    stems = dict(re.findall(r"(?s)<b>((?:Fig\.|Table) \w+) of the paper[^<]*</b>.*?<code>(.*?)</code>", page))
    assert sorted(stems) == sorted(LISTED[paper])
    for label, stem in stems.items():
        assert (results / paper / (f"figures/{stem}.png" if "Fig" in label else f"tables/{stem}.csv")).stat().st_size
    assert not re.search(r'src="(?!data:)', page)
    assert all((results / paper / path).is_file() for path in re.findall(r'href="([^#"]+)"', page))
    assert f"{paper}/report.html" in (results / "index.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("paper", SIMULATED)
def test_simulated_data_says_so_in_every_table(results, paper):
    for table in (results / paper / "tables").glob("*.csv"):
        assert all(line.endswith(",simulated") for line in table.read_text("utf-8").splitlines()[1:])


@pytest.mark.parametrize(
    "paper", [pytest.param(paper, marks=() if paper == "double-pipe" else pytest.mark.slow) for paper in SIMULATED]
)
def test_the_recorded_command_writes_the_bundled_logs(root, tmp_path, paper, cli):
    folder = root / "raw_data" / paper
    command = shlex.split(re.search("heatfit (simulate .*)", (folder / "study.toml").read_text("utf-8"))[1])
    assert cli("simulate", folder / command[1], "--out", tmp_path, *command[-2:]).status == 0
    assert (tmp_path / "study.toml").read_bytes() == (folder / "study.toml").read_bytes()
    for log in sorted((folder / "logs").iterdir())[::5]:
        again = heatfit.read_log(tmp_path / "logs" / log.name)
        for column in heatfit.read_log(log).channels:
            assert again.column(column.name).values == pytest.approx(column.values, abs=0.011)


@pytest.mark.slow
def test_vimmers_constants_are_recovered(results):
    data = json.loads((results / "vimmer-1973/results.json").read_text())
    for name, (coefficient, exponent) in {
        "impeller": (0.343, 2 / 3),
        "impeller-baffled": (0.39, 2 / 3),
        "anchor": (0.46, 0.62),
    }.items():
        fitted = data["correlations"][name]
        assert fitted["a"]["value"] == pytest.approx(exponent, abs=0.01)
        for reynolds in fitted["reynolds_range"]:
            curve = fitted["C"]["value"] * reynolds ** fitted["a"]["value"]
            assert curve == pytest.approx(coefficient * reynolds**exponent, rel=0.02)
    clearance = next(each for each in data["published"] if each["result"] == "series.anchor.clearance")
    assert {key: clearance[key] for key in ("printed", "computed", "deviation", "verdict")} == {
        "printed": "30.5 mm",
        "computed": "35.50 mm",
        "deviation": pytest.approx(5 / 30.5),
        "verdict": "differs",
    }


@pytest.mark.slow
def test_vimmers_findings_come_back_but_are_not_confirmed(results):
    data = json.loads((results / "vimmer-1973/results.json").read_text())
    fits = data["correlations"].values()
    assert [each["C_at_printed_a"]["value"] for each in fits] == pytest.approx([0.343, 0.39, 0.46], rel=0.01)
    for gaps in (each["heating_over_cooling"] for each in fits):
        assert gaps["e_without_gap"] == pytest.approx(0.24, abs=0.01)
        assert abs(gaps["gap"]) < 0.01 < 0.1 < gaps["gap_at_usual_e"]
    assert {each["verdict"] for each in data["conclusions"]} == {"recovered from simulation"}
    assert (results / "vimmer-1973/tables/literature-deviations.csv").read_text("utf-8").count("(derived)") == 3 * 3 * 2


@pytest.mark.slow
def test_danilovas_conclusions_against_the_printed_numbers(results):
    data = json.loads((results / "danilova-1967/results.json").read_text())
    tests = {each["item"]: each["tests"] for each in data["conclusions"]}
    # Table 3 as printed: 0.44/0.34 and 0.67/0.85 are the two that miss 20 %.
    assert [each["holds"] for each in tests["Conclusion 5"]] == [True, True, False, True, False, True]
    # Formula 9 gives 933 and 1006 on the smooth tube; Table 2 gives A·1000·0.9807^m at 1 ata and 10 kW/m².
    rough = [100 * (1 - alpha * (9.13 / 3.84) ** 0.2 / measured) for alpha, measured in ((933, 1488), (1006, 2373))]
    assert [each["computed"] for each in tests["Conclusion 7"]] == pytest.approx(rough, abs=1)
    assert not tests["Conclusion 7"][0]["holds"]
    assert tests["Conclusion 6"][0]["computed"] == pytest.approx(50 * (933 / 813 - 1006 / 1404), abs=1)


@pytest.mark.slow
@pytest.mark.parametrize("paper", LISTED)
def test_the_overview_has_a_verdict_on_every_item(results, paper):
    table = (results / paper / "tables/overview.csv").read_text("utf-8")
    assert "Conclusion 1" in table
    assert "no result" not in table


@pytest.mark.slow
def test_danilovas_constants_are_recovered(results):
    data = json.loads((results / "danilova-1967/results.json").read_text())
    printed = {
        "R21-smooth": (0.82, 0.41),
        "R21-rough": (1.5, 0.41),
        "RC318-smooth": (1.42, 0.58),
        "RC318-rough": (2.4, 0.58),
    }
    for name, constants in printed.items():
        assert [data["correlations"][name][letter]["value"] for letter in "Am"] == pytest.approx(constants, rel=0.02)
    unchecked = [entry["result"] for entry in data["published"] if entry["verdict"] == "not checkable"]
    assert len(unchecked) == 20 + 6 + 6  # Table 1, the measured rows of Table 3, and what Table 4 gave us as inputs
    assert all(re.search(r"^ratios|measured|aladiev|tolubinsky|\.fit$", result) for result in unchecked)


@pytest.mark.slow
def test_neither_examples_nor_simulations_replace_a_users_file(root, write, tmp_path, cli):
    mine = write("mine", "vimmer-1973/study.toml")
    assert cli("example", tmp_path).status == 1
    recipe = (
        (root / "raw_data/vimmer-1973/simulation.toml").read_text("utf-8").replace('"20 rpm", "40 rpm", "70 rpm", ', "")
    )
    assert cli("simulate", write(recipe, "recipe.toml"), "--out", mine.parent).status == 1
    assert [path.read_text() for path in mine.parent.iterdir()] == ["mine"]


@pytest.mark.slow
def test_latex_tables_hold_no_letter_that_pdflatex_lacks(results):
    text = "".join(path.read_text("utf-8") for path in results.glob("*/tables/*.tex"))
    assert {letter for letter in text if ord(letter) > 255} == set()


@pytest.mark.slow
def test_the_index_has_every_printed_number_with_a_verdict(results):
    page = (results / "index.html").read_text("utf-8")
    compared = [row for path in results.glob("*/results.json") for row in json.loads(path.read_bytes())["published"]]
    assert page.count('<td class="verdict">') == sum(bool(row["printed"]) for row in compared)
    assert {row["verdict"] for row in compared} == {
        "agrees",
        "differs",
        "recovered from simulation",
        "not checkable",
        "restates others",
    }
    assert [row["result"] for row in compared if row["verdict"] == "differs" and not row["note"] + row["reason"]] == []
