"""The examples of the README and the docs run, print what the page shows, and draw no warning that it passes over."""

import doctest
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

import heatfit

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
DOCSTRINGS = ROOT / "docs/reference/python.md"  # test_docstrings.py runs its examples
QUICK = {"logs.md"}  # the others draw figures


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def results(study):
    return json.loads(Path("results", study, "results.json").read_bytes())


def draft_lines():
    lines = Path("trials/study.toml").read_text("utf-8").splitlines()
    return [on_one_line(line) for line in lines if line.startswith(("kind", "diameter", "stream"))]


def vessel_numbers():
    found = results("reactor")
    loss, lag = found["disturbances"]["heat_loss"], found["disturbances"]["probe_lag"]
    heating, cooling = (next(run for run in found["runs"] if run["id"] == name) for name in ("H01", "C01"))
    return [
        f"{loss['value']:.2f} ± {loss['u']:.2f} W/K and {lag['value']:.1f} ± {lag['u']:.1f} s",
        f"{heating['k_line']['value']:.0f} W/(m² K) in heating and {cooling['k_line']['value']:.0f} in cooling",
        f"the two are {heating['k']['value']:.0f} and {cooling['k']['value']:.0f}",
    ]


def convection_numbers():
    slowest = results("rod")["runs"][0]
    return [f"is {slowest['alpha_total']['value']:.1f} W/(m² K), and {slowest['alpha']['value']:.1f} of that"]


def boiling_numbers():
    points = results("tube")["points"]
    return [f"{sum(bool(point['left_out']) for point in points)} of the {len(points)} points"]


def refitting_numbers():
    fits = [heatfit.fit_table("results/lab-reactor", "Y", "Re", run=run).fits[0] for run in ("Run", None)]
    return ["from {:.4f} to {:.4f}".format(*(fit.exponents["Re"].u for fit in fits))]


IN_THE_PROSE = {
    "start.md": draft_lines,
    "vessel.md": vessel_numbers,
    "convection.md": convection_numbers,
    "boiling.md": boiling_numbers,
    "refitting.md": refitting_numbers,
}


def on_one_line(text):
    return " ".join(text.split())


def run_commands(block, cli):
    """Return the codes of the warnings."""
    drawn = set()
    for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, *shown = step.splitlines()
        program, *arguments = shlex.split(command)
        if (program, arguments[0]) == ("cp", "-r"):
            shutil.copytree(*arguments[1:])
            continue
        assert program == "heatfit"
        answer = cli(*arguments)
        assert answer.status == 0, answer.err
        for line in shown:
            pattern = ".*".join(re.escape(on_one_line(part)) for part in line.split("…"))
            assert re.search(pattern, on_one_line(answer.out)), f"{line}\nis not in\n{answer.out}"
        drawn |= set(re.findall(r"\[([a-z_]+)\]", answer.err + answer.out))
    return drawn


def run_python(language, block):
    """Return the codes of the warnings of every result that the code leaves behind."""
    names = {}
    if language == "python":
        exec(block, names)
    else:
        example, report = doctest.DocTestParser().get_doctest(block, {}, "example", None, None), []
        doctest.DocTestRunner(verbose=False).run(example, out=report.append, clear_globs=False)
        assert not report, "".join(report)
        names = example.globs
    return {notice.code for value in names.values() for notice in getattr(value, "warnings", ())}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.relative_to(ROOT).as_posix(), marks=() if page.name in QUICK else pytest.mark.slow)
        for page in PAGES
        if page != DOCSTRINGS and {"console", "python", "pycon"} & dict(blocks(page)).keys()
    ],
)
def test_a_pages_examples(page, cli, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    drawn = set()
    for language, block in blocks(page):
        if language == "console":
            drawn |= run_commands(block, cli)
        elif language in ("python", "pycon"):
            drawn |= run_python(language, block)
        elif named := re.match(r"# (\S+\.(?:toml|csv))\n", block):
            write(block, named[1])
    text = on_one_line(page.read_text("utf-8"))
    assert [code for code in drawn if f"`{code}`" not in text] == []
    assert [claim for claim in IN_THE_PROSE.get(page.name, list)() if claim not in text] == []
