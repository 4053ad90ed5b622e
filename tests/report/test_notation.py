"""The U notation, and the table of symbols."""

import csv
import html
import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import heatfit
from heatfit.messages import Notice
from heatfit.report.authorship import strings_of
from heatfit.report.document import Content, Formula, Report
from heatfit.report.figures.drawing import draw
from heatfit.report.figures.look import Look
from heatfit.report.figures.plots import Axis, Contours, Math, Panel, Plot, Series
from heatfit.report.headlines import Comparison, Headline
from heatfit.report.notation import Translator, comparisons_in_notation, in_notation
from heatfit.report.rewriting import Rewriter
from heatfit.report.symbols import Verbatim
from heatfit.report.tables.table import DataTable, Field
from heatfit.studies import KINDS, load_kind

OLD = re.compile(r"α|kF|\\alpha")
BUNDLED = ["danilova-1967", "double-pipe", "horvath-1977", "lab-reactor", "lienerth-1960", "tuma-1971", "vimmer-1973"]


def in_u(kind, text, given=()):
    return Translator(load_kind(kind).symbols, given).text(text)


def report_of(*blocks, headlines=(), warnings=(), **more):
    symbols = load_kind("vessel").symbols
    return Report("A study", False, Content(headlines, blocks), (), warnings, {}, symbols=symbols, **more)


@pytest.mark.parametrize(
    ("kind", "ours", "english"),
    [
        ("vessel", "ln[(T − t)/(T − t₁)] = −kF/(Gc) · τ", "ln[(T_s − T)/(T_s − T₁)] = −UA/(Gc) · t"),
        ("vessel", "Gc · dt/dτ = F·(w − t)/(1/α_i + R_w/2)", "Gc · dT/dt = A·(w − T)/(1/h_i + R_w/2)"),
        ("vessel", "kF = Wc′ · ln[(t − T_in)/(t* − T_out)]", "UA = Wc′ · ln[(T − T_in)/(T* − T_out)]"),
        (
            "vessel",
            "A run at 70 °F, 2 t/h and 3 kW gives k's trend.",
            "A run at 70 °F, 2 t/h and 3 kW gives U's trend.",
        ),
        ("vessel", "μ = μ₀ · (k_s·n/γ₀)^(m − 1)", "μ = μ₀ · (k_s·n/γ₀)^(m − 1)"),
        ("vessel", Math(r"Time $\tau$, $\ln\tau/(T - t_1)$"), r"Time $t$, $\ln t/(T_\mathrm{s} - T_\mathrm{1})$"),
        ("boiling", "θ = t_wall − t_sat, α = A · q^n", "ΔT_sat = T_wall − T_sat, h = A · q^n"),
        ("boiling", Math(r"$\alpha_p/\alpha_{p_0}$"), "$h_p/h_{p_0}$"),
        ("exchanger", "kF = Q/Δt_m, Δt", "UA = Q/ΔT_m, ΔT"),
        ("exchanger", Math(r"$\Delta t_m\,/\,\mathrm{t}$"), r"$\Delta T_\mathrm{m}\,/\,\mathrm{t}$"),
        ("exergy", "ϑ_m = T_W/(τ − 1), ϑa, φ·F", "LMTD = T_W/(τ − 1), ΔT_a, φ·A"),
        ("three-fluid", "dt_i/ds = Σ_j kF_ij · (t_j − t_i)", "dT_i/ds = Σ_j UA_ij · (T_j − T_i)"),
    ],
)
def test_symbols_are_swapped_at_once(kind, ours, english):
    found = in_u(kind, ours)
    assert found == english
    assert type(found) is type(ours)


@pytest.mark.parametrize(
    "text",
    [
        'The column "t" is empty. Did you mean "k", "T"?',
        'Write k = "300 W/(m2 K)" or k = { value = 1 }.',
        "State k instead.",
        "See cases.constant-k.k and k_line, in logs/F.csv and k-condensing.csv.",
    ],
)
def test_what_must_be_typed_stays(text):
    assert in_u("heating-time", text) == text


@pytest.mark.parametrize("kind", KINDS)
def test_each_kinds_symbols_stay_distinct_and_its_kept_phrases_exist(kind, root):
    symbols = load_kind(kind).symbols
    folder = root / "pipeline/heatfit/studies" / kind.replace("-", "_")
    files = [file for file in folder.rglob("*.py") if file.name != "symbols.py"]
    source = "".join(file.read_text("utf-8") for file in files)
    meanings = {}
    for each in symbols:
        if isinstance(each, Verbatim):
            assert each.written in source
        else:
            assert meanings.setdefault(each.english or each.written, each.meaning) == each.meaning


def test_a_users_words_stay():
    x = np.arange(2.0)
    layers = [Series(x, x, "F"), Series(x, x, "coolant, from k"), Contours(x, x, x, (0, 1), label="kF")]
    report = report_of(
        DataTable("k", "Runs F and t give k.", [Field("Run"), Field("k"), Field("Series")], [["t", 1.0, "F"]]),
        Plot("k-speed-F", "F: k against the speed.", [[Panel(Axis("F"), Axis("k"), layers, title="high α")]]),
        headlines=[Headline("high α", "k = 3", "Its α is sound. Old k, new F.")],
        warnings=[Notice("excluded", "run t", "Its k is odd."), Notice("low_k", "series F", "k reads low.")],
        description="My α and kF.",
        labels={"k": "Table of α"},
        given=list(strings_of({"notation": "k", "series": {"F": {"title": "high α", "note": "Old k, new F."}}})),
    )
    shown = in_notation(report, "U")
    table, plot = shown.content.answer
    assert (shown.description, shown.labels) == (report.description, report.labels)
    assert shown.content.headlines == [Headline("high α", "U = 3", "Its h is sound. Old k, new F.")]
    assert shown.warnings == (report.warnings[0], Notice("low_k", "series F", "U reads low."))
    assert (table.name, table.caption, table.rows) == ("k", "Runs F and t give U.", [["t", 1.0, "F"]])
    assert [field.name for field in table.fields] == ["Run", "U", "Series"]
    assert (plot.name, plot.caption) == ("k-speed-F", "F: U against the speed.")
    ((panel,),) = plot.columns
    assert (panel.x.label, panel.y.label, panel.title) == ("A", "U", "high α")
    assert [layer.label for layer in panel.layers] == ["F", "coolant, from U", "UA"]


def test_only_the_bundled_notes_follow_the_notation(root):
    tuma = heatfit.reduce_study(root / "raw_data/tuma-1971")
    mine = Comparison("cases.a.k", "1", "1", 0.0, "agrees", "I read k off a chart.", "")
    *ours, kept = comparisons_in_notation([*tuma.published, mine], replace(tuma.report, given=[mine.note]), "U")
    assert kept == mine
    assert [each.note for each in ours] == [re.sub(r"\bk\b", "U", each.note) for each in tuma.published]


def test_the_table_has_just_the_symbols_that_occur():
    report = report_of(Formula("with a coolant: Nu = α·D/λ"), "A pipe of 3 m has a kF.")
    plain, english = (in_notation(report, notation) for notation in "kU")
    assert plain.content.answer == report.content.answer
    ours, theirs = (each.content.tables()[-1].rows for each in (plain, english))
    assert [row[::2] for row in ours] == [["α", "h"], ["kF", "UA"], ["λ", ""], ["Nu", ""], ["D", ""]]
    assert theirs[0] == ["h", "film heat-transfer coefficient", "alpha"]


def test_the_flag_overrides_the_study_file_and_leaves_results_json_alone(tmp_path, cli):
    study = tmp_path / "pipe"
    heatfit.copy_examples(tmp_path / "all")
    (tmp_path / "all/double-pipe").rename(study)
    (study / "study.toml").write_text('notation = "U"\n' + (study / "study.toml").read_text("utf-8"), "utf-8")
    english = cli("run", study, "--out", tmp_path / "U", "--no-figures", "--jobs", 1, "--units", "us")
    plain = cli("run", study, "--out", tmp_path / "k", "--no-figures", "--jobs", 1, "--notation", "k")
    assert re.search(r"UA = .* Btu", english.out)
    assert "kF = " in plain.out
    first, second = (next((tmp_path / each).rglob("results.json")).read_bytes() for each in "kU")
    assert first == second


def test_a_note_in_the_study_file_stays(tmp_path):
    heatfit.copy_examples(tmp_path)
    file = tmp_path / "tuma-1971/study.toml"
    file.write_text(re.sub(r"(?m)^note = .*", 'note = "My k is a guess."', file.read_text("utf-8")), "utf-8")
    summary = heatfit.run(file.parent, tmp_path / "out", figures=False, notation="U")
    page = summary.studies[0].report.read_text("utf-8")
    assert "My k is a guess." in page
    assert "My U" not in page + summary.index.read_text("utf-8")


def test_one_log(write, cli, tmp_path):
    log = write("Time (s),t (degC)\n" + "".join(f"{s},{90 - 70 * np.exp(-s / 1000):.3f}\n" for s in range(0, 2000, 10)))
    command = ["transient", log, "--batch", "t", "--service", "90 degC", "--mass", "100 kg", "--cp", "4 kJ/(kg K)"]
    command += ["--area", "0.8 m2", "--no-corrections"]
    answer = cli(*command, "--notation", "U", "--plot", tmp_path / "run.png")
    assert re.search(r"^U +(500|499)", answer.out, re.MULTILINE)
    assert not re.search(r"\bk\b", answer.out)
    assert cli(*command, "--notation", "U", "--json").json == cli(*command, "--json").json
    assert cli(*command, "--notation", "h").status == 2


class Strings(Rewriter):
    def __init__(self):
        self.seen = []

    def text(self, text):
        self.seen.append(text)
        return text


@pytest.mark.slow
@pytest.mark.parametrize("name", BUNDLED)
def test_no_bundled_report_in_the_u_notation_has_alpha_or_kf(name, root, tmp_path, cli, monkeypatch):
    reports = []

    def recording(*arguments):
        reports.append(in_notation(*arguments))
        return reports[-1]

    monkeypatch.setattr("heatfit.report.notation.in_notation", recording)
    answer = cli("run", root / "raw_data" / name, "--out", tmp_path, "--notation", "U", "--no-figures", "--jobs", 1)
    assert answer.status == 0
    texts = {"terminal": answer.out + answer.err}
    for pattern in ("*.html", "*.csv", "*.tex"):
        texts |= {str(file): html.unescape(file.read_text("utf-8")) for file in tmp_path.rglob(pattern)}
    with zipfile.ZipFile(next(tmp_path.rglob("tables.xlsx"))) as book:
        texts["workbook"] = book.read("xl/sharedStrings.xml").decode()
    strings, plots = Strings(), reports[0].content.plots()
    for plot in plots:
        strings.plot(plot)
    texts["figures"] = "\n".join(strings.seen)
    assert {where: found for where, text in texts.items() if (found := OLD.findall(text))} == {}
    with next(tmp_path.rglob("symbols.csv")).open(encoding="utf-8-sig") as file:
        assert {"U", "h", "UA"} & {row["Symbol"] for row in csv.DictReader(file)}
    # One figure with every formula shows that they can still be typeset.
    x = np.arange(2.0)
    labels = dict.fromkeys(text for text in strings.seen if isinstance(text, Math))
    panel = Panel(Axis(Math(" ".join(labels))), Axis("y"), [Series(x, x)])
    assert draw(Plot("labels", "", [[panel]]), False, ["png"], Look())["png"]
