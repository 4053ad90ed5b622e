"""The generated pages follow the code, and the pages hang together."""

import re
import tomllib
from pathlib import Path

import pytest

import heatfit
import make_reference
from heatfit.notice_codes import codes
from release import record

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "raw_data/README.md", *sorted(DOCS.rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def text_of(folder, pattern):
    return "".join(path.read_text("utf-8") for path in folder.rglob(pattern))


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("name", make_reference.PAGES)
def test_a_generated_page_is_up_to_date(name):
    written = (make_reference.FOLDER / name).read_text("utf-8")
    assert written == make_reference.NOTE + make_reference.PAGES[name](), "Run python tools/make_reference.py."


def test_the_reference_names_every_key_flag_and_function():
    keys = {key for table in record.keys().values() for key in table if not key.startswith("= ")}
    recipes = {key for name, table in record.keys().items() if "Recipe" in name for key in table}
    page = (DOCS / "reference/keys.md").read_text("utf-8")
    assert sorted(key for key in keys - recipes - {"settings"} if f"| `{key}` |" not in page) == []
    page = (DOCS / "reference/commands.md").read_text("utf-8")
    assert [flag for flag in re.findall(r"--[\w-]+", " ".join(record.flags())) if flag not in page] == []
    page = (DOCS / "reference/python.md").read_text("utf-8")
    assert [name for name in heatfit.__all__ if f"## {name}\n" not in page] == []
    assert all(getattr(heatfit, name).__doc__ for name in heatfit.__all__)


def test_every_code_is_explained():
    source = text_of(ROOT / "pipeline", "*.py")
    raised = set(re.findall(r'(?:Notice|InputError|warn)\(\s*"([a-z_]+)"', source))
    assert raised - codes().keys() == set()
    assert [code for code in codes() if f'"{code}"' not in source] == []
    assert {code.rank for code in codes().values()} == {"serious", "assumed", "note"}


def test_every_code_is_named_by_a_test():
    tests = text_of(ROOT / "tests", "test_*.py")
    assert [code for code in codes() if f'"{code}"' not in tests] == []


@each_page
def test_links_lead_somewhere(page):
    text = prose_of(page)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose_of(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    assert all((page.parent / picture).exists() for picture in re.findall(r'<img src="([^"]+)"', text))


def test_the_fragments_of_study_files_are_toml():
    fragments = re.findall(r"^```toml\n(.*?)^```", text_of(DOCS, "*.md"), re.DOTALL | re.MULTILINE)
    assert fragments
    assert all(tomllib.loads(fragment) for fragment in fragments)
