import hashlib
import json
import shutil

import pytest

from oil_rig import edit, write_campaign


def test_a_broken_study_does_not_stop_the_others(cli, tmp_path, write):
    study = write_campaign(tmp_path / "in/b/oil", speeds=[100, 600])
    write("format = ", "in/a/study.toml")
    answer = cli("run", tmp_path / "in", "--out", tmp_path / "out", "--no-figures")
    results = json.loads((tmp_path / "out/b/oil/results.json").read_text())
    assert answer.status == 1
    assert "Nu = 0.5" in answer.out
    assert str(tmp_path / "out/index.html") in answer.out
    assert "b/oil: " in answer.err
    assert {"path": "H1.csv", "sha256": hashlib.sha256((study / "H1.csv").read_bytes()).hexdigest()} in results[
        "inputs"
    ]
    assert set(results["correlations"]["turbine"]["C"]) == {"value", "u", "ci95"}


def test_old_results_go_and_a_users_files_stay(cli, tmp_path, write):
    study = write_campaign(tmp_path / "oil", speeds=[100, 600]) / "study.toml"
    arguments = ("run", study.parent, "--out", tmp_path / "out", "--no-figures")
    assert cli(*arguments).status == 0
    mine = write("mine", "out/oil/tables/mine.csv")
    edit(study, "[fit]", "[fit")
    assert cli(*arguments).status == 1
    assert not (tmp_path / "out/oil/tables/runs.csv").exists()
    assert "correlations" not in json.loads((tmp_path / "out/oil/results.json").read_text())
    assert mine.read_text() == "mine"


def test_results_never_land_on_inputs_or_on_a_users_page(cli, tmp_path, write):
    folder = write_campaign(tmp_path / "oil", speeds=[100])
    before = sorted(folder.iterdir())
    assert "another --out" in cli("run", folder, "--out", tmp_path).err
    assert sorted(folder.iterdir()) == before
    page = write("mine", "site/index.html")
    assert cli("run", folder, "--out", page.parent, "--no-figures").status == 1
    assert page.read_text() == "mine"


@pytest.mark.slow
def test_a_users_text_stays_text(cli, tmp_path):
    study = write_campaign(tmp_path / "oil", speeds=[600]) / "study.toml"
    edit(study, 'source = "', 'title = "<script>x</script>"\nsource = "')
    edit(study, 'id = "H1"', 'id = "=../../$x^$"')
    assert cli("run", study.parent, "--out", tmp_path / "out", "--jobs", 1).status == 0
    for page in ("index.html", "oil/report.html"):
        assert "<script>" not in (tmp_path / "out" / page).read_text("utf-8")
    assert "\n'=../../$x^$," in (tmp_path / "out/oil/tables/runs.csv").read_text("utf-8")
    assert "\nturbine,C1,cooling," in (points := (tmp_path / "out/oil/tables/points.csv").read_text("utf-8"))
    assert "'-" not in points
    assert (tmp_path / "out/oil/figures/run--x.png").exists()


def test_several_studies_end_with_a_short_table_and_the_index(root, tmp_path, cli):
    for name in ("tuma-1971", "lienerth-1960"):
        shutil.copytree(root / "raw_data" / name, tmp_path / "studies" / name)
    lines = cli("run", tmp_path / "studies", "--out", tmp_path / "out", "--no-figures", "--jobs", 1).out.split("\n")
    assert [line.split()[0] for line in lines if line] == ["Study", "lienerth-1960", "tuma-1971", "Index:"]
    assert "51.6 min" in lines[2]  # by the closed form of Lienerth's Eq. 20
