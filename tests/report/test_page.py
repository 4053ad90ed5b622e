"""The report as it is handed in: its first page, its captions and links, its units, and its look on paper."""

import html
import json
import math
import re
import shutil
import subprocess

import pytest

import heatfit
from heatfit.report.document import Snippets
from heatfit.report.notation import in_notation
from heatfit.report.page.captions import captions
from heatfit.report.page.grids import grids
from heatfit.report.page.html import report_page
from heatfit.report.tables.table import DataTable, Field
from heatfit.report.unit_systems import in_units
from heatfit.studies.common.references import WORKS

EXAMPLES = ["lab-reactor", "cooling-rod", "double-pipe"]
PAPERS = ["vimmer-1973", "danilova-1967", "lienerth-1960", "horvath-1977", "tuma-1971"]
# A paper's own numbers, and the prose that quotes them, stay in the paper's units.
AS_PRINTED = {"published": [], "overview": [], "description": "", "title": "A study"}
SI_UNIT = re.compile(
    r"°C|kcal|\bSI\b|m[²³]|\bk?[WJ]/|kg/|(?<=\d) (?:K|k?W|m|mm|kg|bar|L)\b(?!\.)|\((?:K|k?W|mm|kg|bar)\)"
)


@pytest.fixture(scope="module")
def reduced(root):
    done = {}

    def reduce(name):
        if name not in done:
            done[name] = heatfit.reduce_study(root / "raw_data" / name, changes=AS_PRINTED if name in PAPERS else {})
        return done[name]

    return reduce


def page_of(report, system="si", notation="k"):
    shown = in_notation(in_units(report, system), notation)
    return report_page(shown, [plot.name for plot in shown.content.plots()], ["png"]).decode()


def text_of(page):
    inline = re.sub(r"</?(?:span|sub|sup|b)\b[^>]*>", "", page[page.index("<main>") :])
    return html.unescape(re.sub(r"<[^>]+>", "\n", inline))


def each_study(names):
    return pytest.mark.parametrize(
        "name", [pytest.param(n, marks=[pytest.mark.slow] * (n in PAPERS[:2])) for n in names]
    )


@each_study(EXAMPLES)
def test_the_first_page_has_the_answer(reduced, name):
    first = page_of(reduced(name).report).split('id="warnings"')[0]
    for wanted in ("at the lowest Re", "at the highest", "What limits", "Figure 1", "± its standard uncertainty"):
        assert wanted in text_of(first)
    assert "Pr<sup>1/3</sup>" in first


def test_an_exchangers_first_page_states_its_tube_and_one_resistance(reduced):
    result = reduced("double-pipe")
    first = text_of(page_of(result.report).split('id="warnings"')[0])
    assert "14 ± 0.05 mm bore and 3000 mm length" in first
    (stated,) = re.findall(r"\bR = ([\d.]+)", first)
    assert float(stated) == pytest.approx(1000 * result.data["nusselt"]["resistance"].value, abs=1e-3)


def test_the_uncertainty_at_each_end_is_that_of_the_correlation(reduced):
    result = reduced("cooling-rod")
    correlation = result.correlation()
    found = correlation(Re=correlation.ranges["Re"][1], Pr=0.7)
    above = re.search(r"(\d+) % at the highest", result.report.content.headlines[0].detail)[1]
    assert float(above) == pytest.approx(100 * (found.high / found.value - 1), abs=1.5)


@each_study(EXAMPLES + PAPERS)
def test_figures_and_tables_are_numbered_and_each_panel_is_explained(reduced, name):
    report = in_notation(reduced(name).report)
    text = text_of(page_of(reduced(name).report))
    for word, blocks in (("Figure", report.content.plots()), ("Table", report.content.tables())):
        numbers = re.findall(rf"(?m)^\s*{word} (\d+)(?:\.| \()", text)
        assert numbers == [str(number) for number in range(1, len(blocks) + 1)]
    found = captions(report, [plot.name for plot in report.content.plots()], ["png"])
    for plot in (plot for plot in report.content.plots() if len(plot.lettered) > 1):
        named = set("".join(re.findall(r"\(([a-z](?:, [a-z])*)\)", found[plot.name].text)))
        assert set(plot.lettered) <= named or "panels are as in Figure" in found[plot.name].text, plot.name


@each_study(EXAMPLES)
def test_the_text_says_simulated_once(reduced, name):
    assert len(re.findall("(?i)simulated", text_of(page_of(reduced(name).report)))) == 1


@each_study(EXAMPLES + PAPERS)
def test_every_work_that_is_cited_is_listed(reduced, name):
    body, _, rest = text_of(page_of(reduced(name).report)).rpartition("\nReferences\n")
    listed = [work for work in WORKS.values() if work in rest]
    for author, year in re.findall(r"(\w+) \((\d{4})\)", body):
        assert any(author in work and year in work for work in listed), author


@each_study(EXAMPLES + PAPERS)
def test_no_si_unit_is_left_in_a_us_report(reduced, name):
    report = in_notation(in_units(reduced(name).report, "us"), "U")
    assumed = getattr(getattr(reduced(name).details, "study", None), "vessel", None)
    quoted = [*WORKS.values(), *(assumed.assumed.values() if assumed else ())]
    lines = [line for line in text_of(page_of(reduced(name).report, "us", "U")).split("\n") if line not in quoted]
    for plot in report.content.plots():
        for panel in plot.lettered.values():
            lines += [panel.title, panel.x.label, panel.y.label]
            # A power of the Celsius temperature is straight on no other scale.
            lines += [f"({axis.unit})" for axis in (panel.x, panel.y) if not (axis.log and axis.unit == "°C")]
            lines += [getattr(layer, "label", "") + getattr(layer, "text", "") for layer in panel.layers]
    lines = [line.replace("stated as 3.44 kcal/(m2 h K)", "") for line in lines]  # Lienerth's own constant
    assert [line for line in lines if SI_UNIT.search(line) or re.search(r"λ|\\lambda|\bGc?\b", line)] == []


def formulas(report):
    return dict(next(block for block in report.content.blocks() if isinstance(block, Snippets)).lines)


def test_the_formulas_to_copy_give_the_correlation(reduced):
    result = reduced("lab-reactor")
    inputs = {"Re": 2000.0, "Pr": 80.0, "viscosity_ratio": 1.4}
    expected, found = result.correlation()(**inputs).value, formulas(result.report)
    assert eval(found["Python"].removeprefix("Nu = "), inputs.copy()) == pytest.approx(expected, rel=1e-4)
    cells = dict(zip(("A2", "B2", "C2"), inputs.values(), strict=True))
    assert eval(found["Excel"].removeprefix("=").replace("^", "**"), cells) == pytest.approx(expected, rel=1e-4)
    assert r"Pr^{1/3}" in found["LaTeX"]


@pytest.mark.slow
def test_a_boiling_formula_to_copy_follows_the_units(reduced):
    result = reduced("danilova-1967")
    in_si = result.correlation("R21-smooth")(q=2e4, p=2.0).value
    python = formulas(in_units(result.report, "us"))["Python"].partition("=")[2]
    assert eval(python, {"q": 2e4 / 3.154591, "p": 2 / 0.06894757}) == pytest.approx(in_si / 5.678263, rel=1e-4)


def test_wilsons_fit_gives_the_same_conductance_in_us_units(root):
    result = heatfit.reduce_study(root / "raw_data/double-pipe", changes={"fit": {"exponents": {"hot": 0.8}}})
    text = text_of(page_of(result.report, "us"))
    equation = re.search(r"1/kF = (\S+) h °F/Btu \+ (\S+) h °F/Btu · \S+ \+ (\S+) h", text)
    reference = float(re.search(r"ṁ₀ = (\d+) lb/h", text)[1])
    point = result.data["points"][3]
    hot, cold = (point["streams"][name]["flow"] / 1.259979e-4 for name in ("hot", "cold"))
    fixed, first, second = map(float, equation.groups())
    resistance = fixed + first * (reference / hot) ** 0.8 + second * (reference / cold) ** 0.8
    assert 0.2930711 * 1.8 / resistance == pytest.approx(point["kF"].value, rel=0.02)


def test_a_wide_table_is_cut_into_grids_that_name_their_rows():
    fields = [Field("Run"), *(Field(f"T{number}", digits=9) for number in range(30))]
    parts = grids(DataTable("wide", "", fields, [[name, *[math.pi] * 30] for name in "AB"]))
    assert len(parts) > 2
    assert all(part[0].texts == ["A", "B"] for part in parts)
    assert [column.field for part in parts for column in part[1:]] == fields[1:]


BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
OFFLINE = ["--headless", "--no-sandbox", "--disable-gpu", "--no-first-run", "--disable-background-networking"]
OFFLINE += ["--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"]
MEASURE = """<script>
const all = (page, selector) => [...page.querySelectorAll(selector)];
// A number or a word is broken if its letters stand on two lines. A long word, such as a path, may be.
function broken(page) {
  const found = [], texts = page.createTreeWalker(page.body, NodeFilter.SHOW_TEXT), range = page.createRange();
  while (texts.nextNode()) {
    if (texts.currentNode.parentElement.closest(".long, dd")) continue;
    for (const word of texts.currentNode.data.matchAll(/\\d[\\d.]*\\d|[A-Za-z]{2,}/g)) {
      range.setStart(texts.currentNode, word.index);
      range.setEnd(texts.currentNode, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map(box => Math.round(box.top))).size > 1) found.push(word[0]);
    }
  }
  return found;
}
const measure = ({contentDocument: page, name}) => ({
  name,
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  blank: all(page, "img").filter(image => !image.naturalWidth).length,
  dead: all(page, "a[href^='#']").filter(link => !page.getElementById(link.getAttribute("href").slice(1))).length,
  broken: name.endsWith("print") ? broken(page).join(" ") : "",
});
onload = () => { document.body.textContent = JSON.stringify(all(document, "iframe").map(measure)) };
</script>"""


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
@pytest.mark.parametrize("flags", [(), ("--units", "us", "--notation", "U")], ids=["SI", "US"])
def test_the_pages_in_a_browser_on_a_phone_and_on_paper(root, tmp_path, cli, flags):
    """Each page in a frame as wide as a phone, and in one as wide as A4's text with the print styles on."""
    results = tmp_path / "out"
    assert (
        cli("run", root / "raw_data", "--out", results, "--jobs", 2, *(flags and (*flags, "--no-figures"))).status == 0
    )
    frames = []
    for page in [results / "index.html", *results.glob("*/report.html")]:
        text = page.read_text("utf-8")
        on_paper = text.replace("@media print", "@media all")
        for use, width, source in (("phone", 360, text), ("print", 680, on_paper)):
            frames.append(
                f'<iframe name="{page.parent.name} {use}" width="{width}" srcdoc="{html.escape(source)}"></iframe>'
            )
    (tmp_path / "all.html").write_text(f'<meta charset="utf-8">{"".join(frames)}{MEASURE}', "utf-8")
    command = [BROWSER, *OFFLINE, "--hide-scrollbars", f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    shown = subprocess.run([*command, (tmp_path / "all.html").as_uri()], capture_output=True, text=True, timeout=120)
    found = json.loads(re.search(r"<body>(.*)</body>", shown.stdout)[1])
    assert len(found) == len(frames)
    assert [each for each in found if any(each[key] for key in ("overflow", "blank", "dead", "broken"))] == []
