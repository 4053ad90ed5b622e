"""A stated uncertainty is known by its place, so that one which is carried does not vouch for its twin."""

import pickle

import numpy as np
import pytest

import heatfit
from heatfit.fit.propagate import Perturbation
from heatfit.ledger import keeping_ledger, with_places
from heatfit.studies.vessel.inputs.schema import Batch
from oil_rig import csv_text

TIME = np.arange(0.0, 1200, 5)
BATCH = 90 - 70 * np.exp(-1.5e-3 * TIME)
LOG = {"t (s)": TIME, "T (°C)": BATCH, "W (°C)": (90 + BATCH) / 2, "area (rpm)": 100 + 0 * TIME}
RIG = """format = 1
kind = "vessel"
batch = { mass = "100 kg", fluid = "water" }
vessel = { diameter = "0.5 m", area = "0.8 m2" }
series.a.impeller_diameter = "0.2 m"
channels = { batch = "T", jacket = "90 degC" }
"""
RUN = {"id": "1", "speed": "100 rpm", "logs": "log.csv"}
HEATING = {"start": "20 degC", "end": "60 degC", "service": "100 degC", "mass": "100 kg", "cp": "4 kJ/(kg K)"}
HEATING |= {"area": "1 m2", "k": "500 W/(m2 K)"}


def ignored(result):
    """The places of the warning, without the lines of the study file."""
    assert not result.left_out
    places = [notice.where for notice in result.warnings if notice.code == "uncertainty_ignored"]
    return [place.rpartition(", ")[2] if place.startswith("study.toml") else place for place in places]


@pytest.fixture
def vessel(write):
    write(csv_text(LOG))
    return lambda **changes: heatfit.reduce_study(write(RIG, "study.toml"), changes=changes)


@pytest.fixture
def heating(write):
    path = write('format = 1\nkind = "heating-time"\n', "study.toml")
    return lambda *cases: heatfit.reduce_study(
        path, changes={"cases": tuple(HEATING | case | {"id": number} for number, case in enumerate(cases))}
    )


def test_of_two_keys_that_read_alike_the_unused_one_is_named(vessel):
    result = vessel(runs=[RUN], vessel={"diameter": "0.5 +/- 0.01 m", "jacket_height": "0.5 +/- 0.01 m"})
    assert ignored(result) == ["vessel.jacket_height"]


@pytest.mark.parametrize(
    ("section", "stated", "key"),
    [
        ("batch", {"mass": "100 +/- 1 kg"}, "batch.mass"),
        ("batch", {"uncertainty": {"cp": "2 %"}}, "batch.uncertainty.cp"),
        ("channels", {"jacket": "90 +/- 0.2 degC"}, "channels.jacket"),
        ("channels", {"jacket": {"value": "90 degC", "uncertainty": "0.2 K"}}, "channels.jacket.uncertainty"),
        ("channels", {"batch": {"column": "T", "uncertainty": "0.2 K"}}, "channels.batch.uncertainty"),
    ],
)
def test_the_studys_statement_counts_only_if_a_run_inherits_it(vessel, section, stated, key):
    own = RUN | {section: stated}
    assert ignored(vessel(runs=[own], **{section: stated})) == [key]
    assert ignored(vessel(runs=[own, RUN | {"id": "2"}], **{section: stated})) == []


def test_each_runs_own_statement_about_a_shared_sensor_is_carried(vessel):
    """Only the energy balance uses a wall sensor, and it has one offset for all runs."""
    channels = {"wall": {"column": "W", "uncertainty": "0.2 K"}}
    assert ignored(vessel(runs=[RUN | {"id": name, "channels": channels} for name in "12"])) == []


def test_a_channel_is_not_carried_by_another_source_of_its_name(vessel):
    """The run's stated speed takes the place of the logged one, whose column is named like the area's source."""
    speed = {"column": "area", "uncertainty": "1 rpm"}
    result = vessel(runs=[RUN], vessel={"area": "0.8 +/- 0.01 m2"}, channels={"speed": speed})
    assert ignored(result) == ["channels.speed.uncertainty"]


def test_the_cells_of_a_run_sheet_are_told_apart(vessel, write):
    """The first run's stated speed takes the place of its channel."""
    rows = ["id,logs,speed,channels.speed", "1,log.csv,100 +/- 2 rpm,100 +/- 2 rpm", "2,log.csv,,100 +/- 2 rpm"]
    write("\n".join(rows), "runs.csv")
    assert ignored(vessel(runs="runs.csv")) == ["runs.csv, line 2, channels.speed"]


def test_a_setting_of_found_runs_counts_only_if_a_run_keeps_it(vessel):
    find = {"logs": "log.csv", "speed": "100 +/- 2 rpm"}
    assert ignored(vessel(find_runs=find)) == []
    assert ignored(vessel(find_runs=find, runs=[{"id": "log", "speed": "100 +/- 2 rpm"}])) == ["find_runs.speed"]


def test_a_cases_statements_are_its_own(heating):
    law = {"coefficient": "500 +/- 5 W/(m2 K)", "uncertainty": "10 %"}
    assert ignored(heating({"k": law, "service": "100 +/- 1 degC"}, {"service": "2 +/- 0.1 bara"})) == []
    assert ignored(heating({"end": "60 +/- 1 degC", "report_at": ["60 +/- 1 degC"]})) == ["cases.report_at"]


def test_a_property_that_varies_by_a_default_amount_carries_no_statement():
    share = Batch.model_validate(with_places({"uncertainty": {"cp": "2 %"}})).uncertainty["cp"]
    with keeping_ledger() as carried:
        Perturbation()("cp", 0.02)
        assert not carried
        Perturbation()("cp", pickle.loads(pickle.dumps(share)).value)
    assert carried == {("uncertainty", "cp")}
