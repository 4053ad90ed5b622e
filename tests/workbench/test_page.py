"""The page without a browser: its controls are worked by their names, and the study is looked at."""

import html
import io
import math
import re
import shutil

import openpyxl
import pytest

import heatfit
from heatfit.ingest import folder as folders
from heatfit.report.json_text import json_text
from heatfit.workbench import exports
from heatfit.workbench.page import Page
from heatfit.workbench.view import Step, element_id


class Driver:
    def __init__(self, folder):
        self.folder = folder
        self.page = Page(folder)
        self.session = self.page.session
        self.session.wait()

    def html(self, step):
        self.page.view.go(step)
        shown = self.page.render()["html"]
        assert "heatfit itself failed" not in shown
        return shown

    def text(self, step):
        return html.unescape(re.sub(r"<[^>]*>", " ", self.html(step)))

    def work(self, step, name, value=None):
        assert element_id(name) in self.html(step), name
        self.page.act(element_id(name), value)
        self.session.wait()
        assert not self.page.view.refusals
        assert not (self.page.view.message and self.page.view.is_message_an_error), self.page.view.message

    def answer(self, *key, text, step=Step.RIG):
        self.work(step, repr((None, *key)), text)

    def give_role(self, column, *key):
        self.work(Step.DATA, f"role {column}", repr((None, *key)) if key else "")

    def add(self, name, text):
        self.page.receive_file(name, text.encode())
        self.page.act("files", [])
        self.session.wait()

    @property
    def study(self):
        return self.session.study.data

    @property
    def results(self):
        return self.session.outcome.result.data


@pytest.fixture
def at(root, tmp_path):
    drivers = []

    def opened(example=None):
        folder = tmp_path / (example or "rig")
        if example and not folder.exists():
            shutil.copytree(root / "raw_data" / example, folder)
        folder.mkdir(exist_ok=True)
        drivers.append(Driver(folder))
        return drivers[-1]

    yield opened
    for each in drivers:
        each.page.close()


def heating(header="Time (s),Batch (°C),Jacket (°C)", rate=0.002, prefix=""):
    """A simulated batch, whose UA is rate · 2 kg · 4182 J/(kg K)."""
    rows = [f"{prefix}{time},{70 - 45 * math.exp(-rate * time):.2f},70" for time in range(0, 1200, 20)]
    return "".join(f"{row}\n" for row in filter(None, [header, *rows]))


def with_water(driver):
    driver.answer("batch", "fluid", text="water")
    driver.answer("batch", "mass", text="2")
    return {run["id"]: run["rate"].value for run in driver.results["runs"]}


def test_an_edit_reads_no_log_again_and_gives_the_numbers_of_the_saved_file(at, monkeypatch):
    pipe = at("double-pipe")
    with monkeypatch.context() as patched:
        patched.setattr(folders, "read_named", None)
        pipe.work(Step.RUNS, "use A.2", False)
        pipe.work(Step.RUNS, "confirm the dialog", {"reason": "A bubble"})
        pipe.work(Step.RUNS, "cell to B", "25 min")
    assert "A.2" not in [point["id"] for point in pipe.results["points"]]
    pipe.work(Step.RUNS, "save")
    again = dict(heatfit.reduce_study(pipe.folder).data)
    assert json_text(pipe.results | {"inputs": []}) == json_text(again | {"inputs": []})
    assert "# Simulated by heatfit" in (pipe.folder / "study.toml").read_text("utf-8")


@pytest.mark.slow
def test_a_vessels_first_look_is_marked_and_gives_way_to_the_command_lines_fit(at):
    reactor, seen = at("lab-reactor"), []
    reactor.session._on_change = lambda: seen.append(reactor.session.outcome)
    reactor.answer("batch", "mass", text="2.3")
    reactor.work(Step.RIG, "save")
    exact = heatfit.reduce_study(reactor.folder).data
    assert json_text(reactor.results["correlations"]) == json_text(exact["correlations"])
    assert not reactor.session.outcome.is_first_look
    first = next(each for each in seen if each.is_first_look)
    a, early = (data["correlations"]["turbine"]["a"] for data in (exact, first.result.data))
    assert early.value == pytest.approx(a.value, abs=0.3 * a.u)


def test_a_log_that_has_changed_is_read_again(at):
    pipe = at("double-pipe")
    log = pipe.folder / "logs/A.csv"
    lines = log.read_text("utf-8").splitlines(keepends=True)
    log.write_text("".join(lines[: len(lines) // 2]), "utf-8")
    pipe.session.follow_folder()
    pipe.session.wait()
    assert "A.6" not in [point["id"] for point in pipe.results["points"]]


def test_a_broken_study_file_is_named_with_its_line_and_the_logs_still_show(at, root, tmp_path):
    folder = shutil.copytree(root / "raw_data/double-pipe", tmp_path / "double-pipe")
    (folder / "study.toml").write_text("kind = exchanger")
    text = at("double-pipe").text(Step.DATA)
    assert "study.toml, line 1" in text
    assert "logs/C.csv" in text


def test_a_later_file_joins_and_one_with_other_names_gets_its_own_roles(at):
    rig = at()
    rig.add("a.csv", heating())
    with_water(rig)
    rig.add("b.csv", heating(rate=0.003))
    rig.add("c.csv", heating("Time (s),Inside (°C),Outside (°C)", rate=0.004))
    assert "Not used" in rig.text(Step.DATA)
    rig.work(Step.DATA, "use")
    rig.give_role(1, "channels", "batch")
    rig.give_role(2, "channels", "jacket")
    assert rig.study["channels"] == {"batch": "Batch", "jacket": "Jacket"}
    assert with_water(rig) == pytest.approx({"a": 0.002, "b": 0.003, "c": 0.004}, rel=0.01)


def test_a_column_takes_another_role_and_unit(at):
    rig = at()
    rig.add("a.csv", heating("Time (s),Batch,Jacket"))
    assert "Units of the columns" in rig.text(Step.DATA)
    rig.work(Step.DATA, "unit 1", "°F")
    assert rig.study["channels"]["jacket"] == {"column": "Jacket", "unit": "°F"}
    rig.give_role(2, "channels", "batch")
    assert rig.study["channels"] == {"batch": {"columns": ["Batch", "Jacket"], "unit": "°F"}}
    rig.give_role(2)
    rig.answer("channels", "jacket", text="70 °F")
    assert with_water(rig) == pytest.approx({"a": 0.002}, rel=0.01)


def test_a_reading_option_changes_the_preview_and_the_draft(at):
    rig = at()
    rig.add("a.csv", heating())
    rig.work(Step.DATA, "reading")
    rig.answer("read", "last_line", text="41", step=Step.DATA)
    assert "40 rows" in rig.text(Step.DATA)
    rig.work(Step.DATA, "undo")
    assert "60 rows" in rig.text(Step.DATA)


def test_runs_below_each_other_are_parted_with_one_click(at):
    rig = at()
    rig.add("a.csv", heating("Test,Time (s),Batch (°C),Jacket (°C)", prefix="x,") + heating("", 0.004, "y,"))
    rig.work(Step.DATA, "Runs are <Layout.FILES: 'Files'>")
    assert list(rig.session.listing.runs) == ["a"]
    rig.work(Step.DATA, "Runs are <Layout.STACKED: 'Stacked'>")
    assert with_water(rig) == pytest.approx({"x": 0.002, "y": 0.004}, rel=0.01)


@pytest.mark.parametrize(
    "label", ["Run {run} - {speed} rpm", "{speed} rpm (test {run})", "Versuch {run}: {speed} U/min"]
)
def test_runs_side_by_side_under_a_number_and_a_speed_are_found(at, label):
    speeds = (100, 200, 300, 400)
    labels = [label.format(run=run, speed=speed) for run, speed in enumerate(speeds, 1)]
    rows = [",".join(["Time (s)", "Jacket (°C)", *(f"{each} [°C]" for each in labels)])]
    for time in range(0, 900, 20):
        rows.append(",".join([str(time), "70", *(f"{70 - 45 * math.exp(-each * time / 1e5):.2f}" for each in speeds)]))
    rig = at()
    rig.add("sheet.csv", "\n".join(rows))
    assert list(with_water(rig).values()) == pytest.approx([speed / 1e5 for speed in speeds], rel=0.01)
    assert [60 * run["speed"] for run in rig.results["runs"]] == pytest.approx(speeds)


def test_a_run_sheet_is_edited_in_the_study_and_stays_as_it_was(at):
    rig, sheet = at(), "id,speed (rpm),logs\nslow,60,a.csv\nfast,120,b.csv\n"
    rig.add("a.csv", heating())
    rig.add("b.csv", heating(rate=0.003))
    with_water(rig)
    rig.add("runs.csv", sheet)
    rig.work(Step.DATA, "use")
    assert rig.study["runs"] == "runs.csv"
    rig.work(Step.RUNS, "cell speed fast", "130")
    assert {run["id"]: 60 * run["speed"] for run in rig.results["runs"]} == pytest.approx({"slow": 60, "fast": 130})
    assert "run sheet" in rig.page.view.message
    assert (rig.folder / "runs.csv").read_text() == sheet


def test_a_series_is_renamed_with_its_impeller_or_is_split(at):
    rig = at()
    rig.add("a.csv", heating())
    rig.add("b.csv", heating(rate=0.003))
    rig.answer("series", "agitator", "impeller_diameter", text="55")
    rig.work(Step.RUNS, "paste cell series a", "glycerol 60%\r\nglycerol 60%\r\n")
    assert rig.study["series"] == {"glycerol 60%": {"impeller_diameter": "55 mm"}}
    rig.work(Step.RUNS, "cell series b", "anchor")
    assert rig.study["series"] == {"glycerol 60%": {"impeller_diameter": "55 mm"}, "anchor": {}}
    assert "Impeller, anchor" in rig.text(Step.RIG)
    assert list(with_water(rig)) == ["a", "b"]


def test_a_formula_is_fixed_replaced_and_loses_a_row(at):
    rig = at()
    rows = [f"{x},{3 + 2 * x**0.5 + (-1) ** x * 0.001:.4f}" for x in range(1, 11)]
    rig.add("table.csv", "\n".join(["Re,Nu", *rows, "11,99.0000\n"]))
    rig.work(Step.DATA, "kind formula")
    rig.answer("y", text="Nu")
    rig.work(Step.RIG, "(None, 'x') Re", True)
    rig.work(Step.RUNS, "use 12", False)
    rig.work(Step.RUNS, "confirm the dialog", {"reason": "Mistyped"})
    rig.work(Step.RESULT, "Exponent of Re, a False")
    rig.work(Step.RESULT, "fixed a", "1/3")
    (fit,) = rig.results["fits"]
    assert (fit["points"], fit["exponents"]["Re"].value) == (10, pytest.approx(1 / 3))
    rig.answer("model", text="N0 + C * Re^n")
    found = {name: each.value for name, each in rig.results["fits"][0]["parameters"].items()}
    assert found == pytest.approx({"N0": 3, "C": 2, "n": 0.5}, abs=0.02)
    assert "Mistyped" in rig.text(Step.RESULT)


def test_the_workbook_follows_the_units_and_the_notation(at):
    rod = at("cooling-rod")
    rod.work(Step.RESULT, "Units 'us'")
    sheet = openpyxl.load_workbook(io.BytesIO(exports.download(rod.page, "xlsx").result()[1]))["runs"]
    first = dict(zip(*sheet.iter_rows(max_row=2, values_only=True), strict=True))
    assert first["h (Btu/(h ft² °F))"] == pytest.approx(rod.results["runs"][0]["alpha"].value / 5.678263)
    assert f"{first['h (Btu/(h ft² °F))']:.2f}" in rod.text(Step.RUNS)


@pytest.mark.slow
@pytest.mark.parametrize("example", ["lab-reactor", "vimmer-1973", "danilova-1967", "double-pipe", "cooling-rod"])
def test_every_step_of_an_example_shows_and_names_no_key(at, example):
    driver = at(example)
    driver.page.view.tabs["all settings"] = "yes"
    names = {field.name for field in driver.session.form.fields.values() if "_" in field.name}
    for step in Step:
        text = driver.text(step)
        assert "Simulated data" in text
        assert [name for name in names if name in text] == []


def side_by_side(labels, rates, start, end):
    """Simulated runs with one clock and one column each, under nothing but their labels."""
    rows = [["Time (s)", *labels]]
    rows += [
        [time, *(f"{end + (start - end) * math.exp(-rate * time):.2f}" for rate in rates)] for time in range(0, 250, 10)
    ]
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("form", ["{} m/s", "{}m/s", "T at {} m/s"])
def test_coolings_side_by_side_under_their_velocities(at, form):
    rod, coefficients = at(), [62, 88, 125]
    rates = [each * 4 / (0.012 * 8933 * 385) for each in coefficients]
    rod.add("rod.tsv", side_by_side([form.format(each) for each in (4, 8, 16)], rates, 80, 22))
    rod.work(Step.DATA, "unit 1", "°C")
    for key, text in {"diameter": "12", "length": "100", "material": "copper"}.items():
        rod.answer("body", key, text=text)
    rod.answer("stream", "fluid", text="air")
    rod.answer("channels", "stream", text="22")
    assert [run["velocity"] for run in rod.results["runs"]] == [4, 8, 16]
    assert [run["alpha"].value for run in rod.results["runs"]] == pytest.approx(coefficients, rel=0.02)
    assert "wD" in rod.session.outcome.shown(rod.session.style).plots["correlation-all"].columns[0][0].x.label


def test_heatings_side_by_side_under_their_speeds(at):
    vessel, rates = at(), [0.004, 0.006, 0.008]
    vessel.add("runs.tsv", side_by_side(["100 rpm", "200 rpm", "400 rpm"], rates, 25, 70))
    vessel.work(Step.DATA, "unit 1", "°C")
    vessel.answer("channels", "jacket", text="70")
    assert with_water(vessel) == pytest.approx(
        dict(zip(["100 rpm", "200 rpm", "400 rpm"], rates, strict=True)), rel=0.02
    )


@pytest.mark.parametrize(
    ("labels", "unit"),
    [(["Fan 1 rpm", "Fan 2 rpm"], "rpm"), (["Air 101 m/s", "Air 103 m/s"], "m/s"), (["1 m/s", "2 m/s"], None)],
)
def test_numbered_sensors_keep_their_unit(at, labels, unit):
    rig = at()
    rig.add("log.tsv", side_by_side(labels, [0.004, 0.006], 25, 70))
    assert [column.unit for column in rig.session.files[0].table.channels] == [unit, unit]


def test_the_roles_stay_at_hand_while_no_run_side_by_side_has_one(at):
    vessel = at()
    vessel.add("runs.tsv", side_by_side(["100 rpm (°C)", "200 rpm (°C)"], [0.004, 0.006], 25, 70))
    vessel.give_role(1)
    assert "Give the columns of one run their roles." in vessel.text(Step.DATA)
    vessel.give_role(2, "channels", "batch")
    assert list(vessel.session.listing.runs) == ["100 rpm", "200 rpm"]


def test_a_unit_of_another_quantity_does_not_pass_the_checks(at):
    vessel = at()
    vessel.add("run.csv", heating("Time (s),Batch (°C),Jacket (kg)"))
    vessel.give_role(2, "channels", "jacket")
    assert "Jacket temperature is not measured in kg." in vessel.text(Step.DATA)
    vessel.work(Step.DATA, "unit 2", "°C")
    assert "is not measured in" not in vessel.text(Step.DATA)


def test_the_last_answer_does_not_show_the_error_of_its_question(at):
    vessel = at()
    vessel.add("run.csv", heating())
    vessel.answer("batch", "fluid", text="water")
    before = vessel.session.outcome
    vessel.answer("batch", "mass", text="2")
    vessel.session.outcome = before
    assert "1 error" not in vessel.text(Step.RIG)
