import json
import os
import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import heatfit
from heatfit.campaign import passes
from heatfit.report.figures.plots import thinned
from heatfit.runner import cache, tasks
from oil_rig import edit, write_campaign


@pytest.fixture
def study(tmp_path):
    """Two short runs: the cache does not care how large a study is."""
    return write_campaign(tmp_path / "oil", speeds=[600])


def redone(study, **options):
    return not heatfit.run(study, study.parent / "out", **{"figures": False} | options).studies[0].unchanged


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and not path.name.startswith("."))
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def test_content_decides_and_not_the_date(study):
    first = heatfit.run(study, study.parent / "out", figures=False)
    log = study / "H1.csv"
    stamp = log.stat().st_mtime_ns
    log.touch()
    again = heatfit.run(study, study.parent / "out", figures=False).studies[0]
    assert (again.unchanged, again.headlines, again.warnings) == (
        True,
        first.studies[0].headlines,
        first.studies[0].warnings,
    )
    log.write_bytes(log.read_bytes().replace(b".1", b".2", 1))
    os.utime(log, ns=(stamp, stamp))
    assert [redone(study), redone(study), redone(study, force=True)] == [True, False, True]


def test_settings_code_and_results_decide_too(study, monkeypatch):
    assert [redone(study), redone(study, units="us"), redone(study)] == [True] * 3
    edit(study / "study.toml", "e = 0.14", "e = 0.15")
    assert redone(study)
    (study.parent / "out/oil/tables/points.csv").write_text("damaged")
    assert redone(study)
    monkeypatch.setattr(cache, "code_digest", lambda: "another release")
    assert [redone(study), redone(study)] == [True, False]


def test_a_missing_log_that_turns_up(study):
    (study / "H1.csv").rename(study / "away")
    assert [redone(study), redone(study)] == [True, False]
    assert not heatfit.run(study, study.parent / "out", figures=False).ok
    (study / "away").rename(study / "H1.csv")
    assert heatfit.run(study, study.parent / "out", figures=False).ok


def test_the_logs_of_another_study_count(study, write):
    case = 'id = "a"\nstart = "20 degC"\nend = "60 degC"\nservice = "120 degC"\ncorrelation = { study = "../oil" }\n'
    design = write(
        f'format = 1\nkind = "heating-time"\n[[cases]]\n{case}speed = "200 rpm"\n', "design/study.toml"
    ).parent
    assert [redone(design), redone(design)] == [True, False]
    assert heatfit.run(design, study.parent / "out", figures=False).ok
    (study / "C1.csv").write_bytes((study / "C1.csv").read_bytes() + b"\n")
    assert redone(design)


class Trap:
    def __reduce__(self):
        return pytest.fail, ("the cache was executed",)


@pytest.mark.parametrize(
    "harm", [b"", b"[]", b'{"body": {}}', b"[" * 10**5, pickle.dumps(Trap()), "edited"], ids=range(6)
)
def test_a_damaged_record_is_rebuilt(study, harm):
    redone(study)
    record, before = study.parent / "out/oil" / cache.MANIFEST, contents(study.parent / "out")
    record.write_bytes(record.read_bytes().replace(b"Re^", b"Pr^") if harm == "edited" else harm)
    assert [redone(study), redone(study)] == [True, False]
    assert contents(study.parent / "out") == before


def test_only_changed_figures_are_drawn_again(root, tmp_path, monkeypatch):
    study = shutil.copytree(root / "raw_data/double-pipe", tmp_path / "pipe")
    drawn = []
    monkeypatch.setattr(
        "heatfit.report.figures.drawing.draw", lambda plot, *_: drawn.append(plot.name) or {"png": b"image"}
    )
    redone(study, figures=True)
    drawn.clear()
    edit(study / "study.toml", 'length = "3 m"', 'length = "3.1 m"')
    assert (redone(study, figures=True), "nusselt" in drawn, "run-A" in drawn) == (True, True, False)


@pytest.mark.slow
def test_every_way_of_running_gives_the_same_bytes(root, tmp_path):
    distributed = pytest.importorskip("distributed")
    for name in ("a", "b"):
        study = shutil.copytree(root / "raw_data/double-pipe", tmp_path / "in" / name) / "study.toml"
        excluded = "".join(f'[[exclude]]\nrun = "{run}"\nreason = "time"\n' for run in {"a": "BC", "b": "AB"}[name])
        study.write_text(study.read_text("utf-8") + excluded, "utf-8")
        if name == "b":
            edit(study, "[fit]\n", "[fit]\nwilson = []\n")

    def made(name, source="", **options):
        assert heatfit.run(tmp_path / "in" / source, tmp_path / name, formats=["png", "svg", "pdf"], **options).ok
        return contents(tmp_path / name / source)

    alone = made("alone")
    assert made("workers", jobs=2) == alone
    assert made("helped", "a", jobs=2) == contents(tmp_path / "alone/a")
    cluster = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=tmp_path / "dask",
    )
    with cluster, distributed.Client(cluster) as client:
        assert made("cluster", executor=client.get_executor()) == alone


def test_a_fault_of_ours_leaves_no_old_results_and_is_tried_again(study, monkeypatch):
    redone(study)
    with monkeypatch.context() as patch, ThreadPoolExecutor(1) as threads:
        patch.setattr("heatfit.studies.vessel.study.fit_all_series", lambda *_: 1 / 0)
        assert redone(study, force=True, executor=threads)
    results = json.loads((study.parent / "out/oil/results.json").read_text("utf-8"))
    assert (results["left_out"][0]["code"], "correlations" in results) == ("internal_error", False)
    assert not (study.parent / "out/oil/tables/points.csv").exists()
    assert redone(study)


@pytest.mark.slow
def test_runs_that_are_read_twice_give_the_same_result(tmp_path, monkeypatch):
    study = write_campaign(tmp_path)
    held = heatfit.reduce_study(study).to_json()
    monkeypatch.setattr(passes, "HELD_READINGS", 0)
    assert heatfit.reduce_study(study).to_json() == held


def test_thinning_keeps_a_spike_and_changes_a_figures_fingerprint():
    time, values = np.arange(1e6), np.zeros(10**6)
    values[[123_457, 777_777]] = 9, -4
    x, y = thinned(time, values)
    assert (len(x) <= 2002, x[y != 0].tolist(), x[-1]) == (True, [123_457, 777_777], time[-1])
    assert tasks._fingerprint([values]) != tasks._fingerprint([0 * values])
