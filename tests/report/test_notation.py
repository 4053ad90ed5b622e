"""The U notation, and the table of symbols."""

import ast
import csv
import html
import re
import zipfile

import numpy as np
import pytest

import heatfit
from heatfit.messages import Notice
from heatfit.report.document import Content, Equation, Report, Rewriter
from heatfit.report.figures.drawing import draw
from heatfit.report.figures.plots import Axis, Contours, Look, Math, Panel, Plot, Series
from heatfit.report.headlines import Headline
from heatfit.report.notation import Translator, in_notation
from heatfit.report.tables.table import DataTable, Field
from heatfit.report.unit_systems import in_units
from heatfit.sentences import say, symbols, with_symbols
from heatfit.studies import KINDS, load_kind
from heatfit.studies.common.references import WORKS

# A Greek letter, kF, or a lone k, F, t or T that is no unit, key, file name or end of a word.
BARE = re.compile(
    r"""[αεζηθϑλξρτφΘΦ]|μ(?![a-zA-Z])|(?<![\w°'’"/.\\-])(?<!\d )(?:kF|[kFtT])(?![\w"-]|\.\w)|(?<=/)kF?\b"""
)
OLD = re.compile(r"α|kF|\\alpha")
BUNDLED = [
    "cooling-rod",
    "danilova-1967",
    "double-pipe",
    "horvath-1977",
    "lab-reactor",
    "lienerth-1960",
    "tuma-1971",
    "vimmer-1973",
]


def in_u(kind, text):
    return Translator("U", load_kind(kind).symbols).text(text)


def report_of(*blocks, headlines=(), warnings=(), **more):
    known = load_kind("vessel").symbols
    return Report("A study", False, Content(headlines, blocks), (), warnings, {}, symbols=known, **more)


@pytest.mark.parametrize(
    ("kind", "ours", "english"),
    [
        ("vessel", "ln[(T − t)/(T − t₁)] = −kF/(Gc) · τ", "ln[(T_s − T)/(T_s − T₁)] = −UA/(Mc) · t"),
        ("vessel", "Gc · dt/dτ = F·(w − t)/(1/α_i + R_w/2)", "Mc · dT/dt = A·(w − T)/(1/h_i + R_w/2)"),
        ("vessel", "kF = Wc′ · ln[(t − T_in)/(t* − T_out)]", "UA = ṁc · ln[(T − T_in)/(T* − T_out)]"),
        ("vessel", "μ = μ₀ · (k_s·n/γ₀)^(m − 1)", "μ = μ₀ · (k_s·n/γ₀)^(m − 1)"),
        ("vessel", Math(r"Time $\tau$, $\ln\tau/(T - t_1)$"), r"Time $t$, $\ln t/(T_\mathrm{s} - T_\mathrm{1})$"),
        ("vessel", "Nu = α·D/λ", "Nu = h·D/k"),
        ("boiling", "θ = t_wall − t_sat, α = A · q^n", "ΔT_sat = T_wall − T_sat, h = A · q^n"),
        ("boiling", Math(r"$\alpha_p/\alpha_{p_0}$"), "$h_p/h_{p_0}$"),
        ("exchanger", "kF = Q/Δt_m, Δt", "UA = Q/ΔT_m, ΔT"),
        ("exchanger", Math(r"$\Delta t_m\,/\,\mathrm{t}$"), r"$\Delta T_\mathrm{m}\,/\,\mathrm{t}$"),
        ("exergy", "ϑ_m = T_W/(τ − 1), ϑ_a, φ·F", "LMTD = T_W/(τ − 1), ΔT_a, φ·A"),
        ("three-fluid", "dt_i/ds = Σ_j kF_ij · (t_j − t_i)", "dT_i/ds = Σ_j UA_ij · (T_j − T_i)"),
    ],
)
def test_symbols_are_swapped_at_once(kind, ours, english):
    found = in_u(kind, ours if isinstance(ours, Math) else symbols(ours))
    assert found == english
    assert isinstance(found, Math) == isinstance(ours, Math)


@pytest.mark.parametrize(
    "text",
    [
        'The column "t" is empty. Did you mean "k", "T"?',
        'Write k = "300 W/(m2 K)" or k = { value = 1 }.',
        "State k instead.",
        "Student's t at 70 °F, 2 t/h, a high α and `kF` in {k}.",
        "See cases.constant-k.k and k_line, in logs/F.csv and k-condensing.csv.",
    ],
)
def test_unmarked_text_stays(text):
    assert in_u("heating-time", text) == text
    assert in_u("heating-time", say("`k`: {text}", text=text)) == f"U: {text}"


def test_symbols_outlast_a_change_of_units():
    report = report_of(say("`k` is {k:.0f W/(m² K)}.", k=1163.0))
    assert in_notation(in_units(report, "technical"), "U").content.answer[0] == "U is 1000 kcal/(m² h K)."


@pytest.mark.parametrize("kind", KINDS)
def test_each_kinds_symbols_stay_distinct(kind):
    meanings = {}
    for each in load_kind(kind).symbols:
        assert meanings.setdefault(each.english or each.written, each.meaning) == each.meaning


def test_a_users_words_stay_even_if_they_are_symbols():
    x = np.arange(2.0)
    layers = [Series(x, x, "k"), Series(x, x, symbols("k")), Contours(x, x, x, (0, 1), label=symbols("kF"))]
    panel = Panel(Axis("F"), Axis(symbols("F")), layers, title="high α")
    report = report_of(
        DataTable("k", say("{run} gives `k`.", run="F"), [Field("t"), Field(symbols("t"))], [["t", symbols("α")]]),
        Plot("k-speed-F", say("{series}: `k` against the speed.", series="F"), [[panel]]),
        headlines=[Headline("high α", say("`k` = 3"), say("Its `α` is sound. ") + "Old k, new F.")],
        warnings=[Notice("excluded", "run t", "Its k is odd."), Notice("low_k", "series F", say("`k` reads low."))],
        description="My α and kF.",
        labels={"k": "Table of α"},
    )
    shown = in_notation(report, "U")
    table, plot = shown.content.answer
    assert (shown.description, shown.labels) == (report.description, report.labels)
    assert shown.content.headlines == [Headline("high α", "U = 3", "Its h is sound. Old k, new F.")]
    assert shown.warnings == [report.warnings[0], Notice("low_k", "series F", "U reads low.")]
    assert (table.name, table.caption, table.rows) == ("k", "F gives U.", [["t", "h"]])
    assert [field.name for field in table.fields] == ["t", "T"]
    assert (plot.name, plot.caption) == ("k-speed-F", "F: U against the speed.")
    ((panel,),) = plot.columns
    assert (panel.x.label, panel.y.label, panel.title) == ("F", "A", "high α")
    assert [layer.label for layer in panel.layers] == ["k", "U", "UA"]


@pytest.mark.parametrize(
    ("is_marked", "in_json", "shown"),
    [(True, "k {k} k, 5 ` each", "U {k} k, 5 ` each"), (False, "`k` {k} k, 5 ` each", "`k` {k} k, 5 ` each")],
)
def test_a_study_file_marks_symbols_only_if_it_says_so(root, is_marked, in_json, shown):
    text = "`k` {k} k, 5 ` each"
    printed = [{"basis": "quoted", "printed": "1", "row": "Area", "note": text}]
    changes = {"marked_symbols": is_marked, "description": text, "published": printed, "labels": {}}
    result = heatfit.reduce_study(root / "raw_data/tuma-1971", changes=changes)
    report = in_notation(result.report, "U")
    assert result.data["published"][0]["note"] == in_json
    assert report.description == shown
    assert next(table for table in report.content.tables() if table.name == "published").rows[0][-1] == shown


def test_the_table_has_just_the_symbols_that_occur():
    report = report_of(Equation(say("with a coolant: `Nu = α·D/λ`")), say("A pipe of 3 m has a `kF`."))
    plain, english = (in_notation(report, notation) for notation in "kU")
    assert plain.content.answer == report.content.answer
    ours, theirs = (each.content.tables()[-1].rows for each in (plain, english))
    assert [row[::2] for row in ours] == [["α", "h"], ["kF", "UA"], ["λ", "k"], ["Nu", ""], ["D", ""]]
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


# These read or write study files and logs, speak of their keys, or list letters for another purpose.
NOT_OUR_PROSE = re.compile(
    r"references\.py|/(ingest|units|authoring)/|draft|schema|symbols|notation|latex|code_pages|unit_table"
)
# Here the letter is a key of the study file or a value in results.json, so it stays as it is.
KEYS = re.compile(r"State k instead|kF in \[exchanger\]|^k only$")
MARKING = {"symbols", "Equation", "Math", "power_law", "Symbol"}
NOT_IN_A_REPORT = {"Option", "Prior", "Variance"}  # the help, and the titles in the docs' table of priors
TEMPLATES = {"say", "fitted_headline"}


def literals(node, calls=()):
    """Yield each string of the code that is no docstring, with the names of the calls around it."""
    if isinstance(node, ast.Call):
        calls = (*calls, getattr(node.func, "id", ""))
    if isinstance(node, ast.JoinedStr):
        calls = (*calls, "f-string")
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node, calls
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from literals(child, calls)


def is_unmarked(text, calls):
    if MARKING & set(calls) or NOT_IN_A_REPORT & set(calls[-1:]) or "$" in text:
        return False
    if re.fullmatch(r"[\w.]+", text, re.ASCII):  # a key, unless it heads a column or an axis
        return calls[-1:] in (("Field",), ("Axis",), ("Series",)) and bool(BARE.search(text))
    if calls[-1:] != ("f-string",) and (TEMPLATES & set(calls[-1:]) or re.search(r"\{\w", text)):
        text = re.sub(r"`[^`]*`|\{[^}]*\}", "", text)
    return bool(BARE.search(KEYS.sub("", text)))


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('say("`k` falls by {k:.1f K}")', False),
        ('say("k falls")', True),
        ('warn("`k` falls")', True),
        ('say(f"`kF` of {run}")', True),
        ('Field("k")', True),
        ('data["k"]', False),
    ],
)
def test_the_scan_knows_an_unmarked_symbol(code, expected):
    assert any(is_unmarked(node.value, calls) for node, calls in literals(ast.parse(code))) == expected


def test_no_string_in_the_source_has_an_unmarked_symbol(root):
    """Mark it as sentences.py says. This also covers the warnings that no bundled study draws."""
    files = [file.relative_to(root) for file in (root / "pipeline").rglob("*.py")]
    found = [
        f"{file}:{node.lineno}: {node.value}"
        for file in files
        if not NOT_OUR_PROSE.search(file.as_posix())
        for node, calls in literals(ast.parse((root / file).read_text("utf-8")))
        if is_unmarked(node.value, calls)
    ]
    assert not found, "\n".join(found)


class Strings(Rewriter):
    def __init__(self):
        self.seen = []

    def text(self, text):
        self.seen.append(text)
        return text


@pytest.mark.parametrize("name", BUNDLED)
def test_no_mark_is_lost_on_the_way_to_a_bundled_report(name, root):
    """An f-string or a `join` would leave a symbol as plain text."""
    strings = Strings()
    report = heatfit.reduce_study(root / "raw_data" / name).report
    strings.rewrite([report.description, report.content, report.warnings, report.left_out])
    plain = [
        re.sub(r"\$.*?\$", "", text) if isinstance(text, Math) else with_symbols(text, lambda formula: "…")
        for text in strings.seen
    ]
    assert {text for text in plain if BARE.search(text) or "`" in text} <= set(WORKS.values())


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
        strings.rewrite(plot.columns)
        strings.rewrite(plot.caption)
    texts["figures"] = "\n".join(strings.seen)
    assert {where: found for where, text in texts.items() if (found := OLD.findall(text))} == {}
    with next(tmp_path.rglob("symbols.csv")).open(encoding="utf-8-sig") as file:
        assert {"U", "h", "UA"} & {row["Symbol"] for row in csv.DictReader(file)}
    # One figure with every formula shows that they can still be typeset.
    x = np.arange(2.0)
    labels = dict.fromkeys(text for text in strings.seen if isinstance(text, Math))
    panel = Panel(Axis(Math(" ".join(labels))), Axis("y"), [Series(x, x)])
    assert draw(Plot("labels", "", [[panel]]), False, ["png"], Look())["png"]
