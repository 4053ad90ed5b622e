"""DataFrames in `transient` and in studies, and how messages name what can be set."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import heatfit
from heatfit.cli import app

TIME = np.arange(0.0, 2000, 10)
STUDY = """format = 1
kind = "vessel"
[vessel]
area = "0.8 m2"
[batch]
fluid = "water"
mass = "100 kg"
[channels]
batch = "Batch"
jacket = "Jacket"
"""
ONE_RUN = {"runs": [{"id": "A", "logs": ["logs/A.csv"]}]}


def heating(time_constant: float = 1000) -> pd.DataFrame:
    batch = 90 - 70 * np.exp(-TIME / time_constant) + np.random.default_rng(1).normal(0, 0.01, len(TIME))
    return pd.DataFrame({"time (s)": TIME, "Batch (°C)": batch, "Jacket (°C)": 90.0})


@pytest.fixture
def study(tmp_path: Path) -> Path:
    (tmp_path / "study.toml").write_text(STUDY)
    (tmp_path / "logs").mkdir()
    heating().to_csv(tmp_path / "logs/A.csv", index=False)
    return tmp_path


def rates(result: object) -> dict[str, float]:
    return {run["id"]: run["rate"].value for run in result.data["runs"]}


def test_transient_joins_frames_and_files_across_zones(tmp_path: Path) -> None:
    stamps = pd.Timestamp("2026-03-16 12:00", tz="UTC") + pd.to_timedelta(TIME, unit="s")
    frame = heating().drop(columns="time (s)").set_index(stamps)
    batch, jacket = frame[["Batch (°C)"]], frame[["Jacket (°C)"]].tz_convert("Asia/Tokyo")
    jacket.to_csv(tmp_path / "jacket.csv")
    from_table = heatfit.read_log(tmp_path / "jacket.csv").to_frame()
    for log in (frame, [batch, jacket], [batch, tmp_path / "jacket.csv"], [batch, from_table]):
        found = heatfit.transient(log, "Batch", "Jacket", corrections=False)
        assert found.rate.value == pytest.approx(1e-3, rel=1e-3)


def test_two_frames_with_one_name_are_told_apart() -> None:
    logs = [heating().iloc[:, [0, place]].set_axis(["time (s)", "T (°C)"], axis=1) for place in (1, 2)]
    found = heatfit.transient(logs, "the DataFrame #1:T", "the DataFrame #2:T", corrections=False)
    assert found.rate.value == pytest.approx(1e-3, rel=1e-3)


def test_a_frame_stands_in_for_a_log(study: Path) -> None:
    result = heatfit.reduce_study(study, changes=ONE_RUN, tables={"./logs/A.csv": heating(500)})
    assert rates(result) == pytest.approx({"A": 2e-3}, rel=2e-3)
    log, study_file = result.data["inputs"]
    assert (log["path"], log["given_as"], "given_as" in study_file) == ("logs/A.csv", "DataFrame", False)
    other = heatfit.reduce_study(study, changes=ONE_RUN, tables={"logs/A.csv": heating(600)})
    assert other.data["inputs"][0]["sha256"] != log["sha256"]
    assert "given as a DataFrame" in result.to_frame("inputs").to_csv()


def test_a_pattern_finds_a_frame_that_has_no_file(study: Path) -> None:
    changes = {"find_runs": {"logs": "logs/*.csv"}}
    result = heatfit.reduce_study(study, changes=changes, tables={"logs/B.csv": heating(500)})
    assert rates(result) == pytest.approx({"A": 1e-3, "B": 2e-3}, rel=2e-3)


def test_a_run_sheet_and_a_calibration_can_be_frames(study: Path) -> None:
    tables = {
        "runs.csv": pd.DataFrame({"id": [7], "logs": ["logs/A.csv"]}),
        "probe.csv": pd.DataFrame({"reading (°C)": [0, 100], "true (°C)": [-5, 95]}),
    }
    probe = {"column": "Batch", "calibration": "probe.csv"}
    changes = {"runs": "runs.csv", "channels": {"batch": probe, "jacket": "85 degC"}}
    assert rates(heatfit.reduce_study(study, changes=changes, tables=tables)) == pytest.approx({"7": 1e-3}, rel=2e-3)


def test_an_unused_frame_is_refused(study: Path) -> None:
    with pytest.raises(heatfit.InputError, match=r'Did you mean "logs/A\.csv"'):
        heatfit.reduce_study(study, changes=ONE_RUN, tables={"A.csv": heating()})


def test_one_frame_is_not_two_sheets(study: Path) -> None:
    runs = [{"id": name, "logs": [{"path": "book.xlsx", "sheet": name}]} for name in "AB"]
    with pytest.raises(heatfit.InputError, match="several sheets"):
        heatfit.reduce_study(study, changes={"runs": runs}, tables={"book.xlsx": heating()})


def test_each_reader_is_told_their_own_name_for_an_option(study: Path) -> None:
    log = study / "logs/A.csv"
    heating().rename(columns={"time (s)": "time"}).to_csv(log, index=False)
    assert "--time-unit" in CliRunner().invoke(app, ["inspect", str(log)]).stderr
    assert 'time_unit = "s" under [read].' in heatfit.reduce_study(study, changes=ONE_RUN).left_out[0].message
    assert "ReadOptions(time_unit=...)" in heatfit.read_log(log).warnings[0].message


def test_each_reader_is_told_their_own_name_for_an_argument(study: Path) -> None:
    log = study / "logs/A.csv"
    command = ["transient", str(log), "--batch", "Batch", "--service", "Jacket", "--area", "1 m2"]
    assert "--mass, --cp: UA needs --mass" in CliRunner().invoke(app, command).stderr
    with pytest.raises(heatfit.InputError, match="mass=, cp=: UA needs mass="):
        heatfit.transient(log, "Batch", "Jacket", area="1 m2")
