"""The manual says what the product does."""

import json
import re
import shlex
import subprocess
from pathlib import Path

import pytest

import heatfit

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SLOW_PAGES = {"README.md", "guide.md", "python.md"}  # they draw figures or reduce the largest bundled study


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=pytest.mark.slow if page.name in SLOW_PAGES else ())
        for page in PAGES
        if blocks(page, "console") or blocks(page, "python")
    ],
)
def test_commands_and_code_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for language, code in re.findall(r"```(\w+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if language == "python":
            exec(code, {})
        elif named := re.match(r"# (\S+\.toml)\n", code):
            Path(named[1]).write_text(code, "utf-8")
        for command in re.findall(r"^\$ (.*)", code, re.MULTILINE):
            if command.startswith("heatfit "):
                answer = cli(*shlex.split(command)[1:])
                assert answer.status == 0, answer.err
            else:
                subprocess.run(command, shell=True, check=True)
    if page.name == "guide.md":
        found = json.loads(Path("results/trials/results.json").read_bytes())["correlations"]["impeller"]
        assert found["a"]["value"] == pytest.approx(2 / 3, abs=0.02)


@pytest.mark.parametrize(
    ("page", "study", "exponent", "expected"),
    [("vessel", "vimmer-1973", "a", 2 / 3), ("boiling", "danilova-1967", "n", 0.75)],
)
def test_a_pages_study_file_works_on_the_bundled_logs(tmp_path, page, study, exponent, expected):
    heatfit.copy_examples(tmp_path)
    (tmp_path / study / "study.toml").write_text(blocks(ROOT / f"docs/{page}.md", "toml")[0], "utf-8")
    result = heatfit.reduce_study(tmp_path / study)
    (correlation,) = result.data["correlations"].values()
    assert not result.left_out
    assert correlation[exponent].value == pytest.approx(expected, abs=0.02)


def test_the_exchanger_pages_study_file(tmp_path):
    heatfit.copy_examples(tmp_path)
    (tmp_path / "double-pipe/study.toml").write_text(blocks(ROOT / "docs/exchanger.md", "toml")[0], "utf-8")
    assert heatfit.reduce_study(tmp_path / "double-pipe").data["nusselt"]["C"].value == pytest.approx(0.024, rel=0.03)


@pytest.mark.parametrize("page", [pytest.param("heating-time", marks=pytest.mark.slow), "three-fluid", "exergy"])
def test_a_pages_cases_are_solved(tmp_path, write, page):
    heatfit.copy_examples(tmp_path)
    result = heatfit.reduce_study(write(blocks(ROOT / f"docs/{page}.md", "toml")[0], "mine/study.toml"))
    assert result.data["cases"]
    assert not result.left_out


def explained_codes():
    rows = re.findall(r"^\| (`.*?) \|", (ROOT / "docs/warnings.md").read_text("utf-8"), re.MULTILINE)
    return set(re.findall(r"`(\w+)`", "".join(rows)))


def test_every_code_is_explained():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "pipeline").rglob("*.py"))
    raised = set(re.findall(r'(?:Notice|InputError|warn)\(\s*"([a-z_]+)"', source))
    explained = explained_codes()
    assert raised - explained == set()
    assert [code for code in explained if f'"{code}"' not in source] == []


def test_every_code_is_named_by_a_test():
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert explained_codes()
    assert sorted(code for code in explained_codes() if f'"{code}"' not in tests) == []


def test_the_public_api_is_listed():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert sorted(set(re.findall(r"^\| `(\w+)[(`]", page, re.MULTILINE))) == sorted(heatfit.__all__)
    assert all(getattr(heatfit, name).__doc__ for name in heatfit.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
