import pytest
from scipy.optimize import fixed_point

import heatfit
import oil_rig
from notices import refusal
from oil_rig import HALF_WALL, SPEEDS, A, C, assert_recovers, edit, write_campaign


def near_the_face(name, columns):
    """Moves the sensors from the middle of the 2 mm wall to 0.1 mm below its inner face, along Fourier's line."""
    rpm = SPEEDS[int(name[1]) - 1]
    _, batch, middle, *_ = oil_rig.history(name[0], rpm)

    def face(guess):
        return batch + (middle - batch) / (1 + HALF_WALL * oil_rig.inner_film(batch, guess, rpm))

    drop = middle - fixed_point(face, middle, method="iteration")
    for sensor in ("W1", "W2", "W3", "W4"):
        columns[f"{sensor} (°C)"] -= 0.9 * drop


def test_sensors_near_the_inner_face(tmp_path):
    study = write_campaign(tmp_path, tamper=near_the_face) / "study.toml"
    stated = heatfit.reduce_study(study, changes={"vessel": {"wall_sensor_depth": "0.1 mm"}})
    assert not stated.warnings + stated.left_out
    assert_recovers(stated.data["correlations"]["turbine"], curve_within=0.01)
    unstated = heatfit.reduce_study(study).data["correlations"]["turbine"]
    reynolds = unstated["reynolds_range"][1]
    # Taken for the middle of the wall, the sensors would put Y over 5 % high. The speeds show the true depth.
    assert unstated["C"].value * reynolds ** unstated["a"].value == pytest.approx(C * reynolds**A, rel=0.02)


def test_sensors_deeper_than_the_wall_is_thick(tmp_path):
    study = write_campaign(tmp_path, speeds=[600]) / "study.toml"
    edit(study, "[vessel]", '[vessel]\nwall_sensor_depth = "3 mm"')
    error = refusal(heatfit.reduce_study, study)
    assert error.code == "bad_value"
    assert "wall_sensor_depth" in error.where
    assert "wall_thickness" in error.message
