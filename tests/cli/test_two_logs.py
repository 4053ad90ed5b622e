"""`transient` with the batch and the service in files of their own."""

import numpy as np
import pytest

import heatfit

RATE = 1e-3


def clock(seconds):
    return f"{10 + seconds // 3600}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"


@pytest.fixture
def logs(tmp_path):
    """The jacket steps up at 10:05, and its logger starts five minutes before the batch's."""
    batch = [f"{clock(300 + t)},{80 - 60 * np.exp(-RATE * t):.3f}" for t in range(0, 2400, 10)]
    jacket = [f"{clock(t)},{80 if t > 280 else 20},21" for t in range(0, 2800, 7)]
    (tmp_path / "tank.csv").write_text("\n".join(["Time,Temp (degC)", *batch]))
    (tmp_path / "bath.csv").write_text("\n".join(["Time,Temp (degC),Room (degC)", *jacket]))
    return [tmp_path / "tank.csv", tmp_path / "bath.csv"]


@pytest.mark.parametrize("batch", ["tank.csv", "tank", "tank.csv:temp"])
def test_a_column_is_named_by_its_file(logs, batch):
    found = heatfit.transient(logs, batch, "bath.csv:Temp", corrections=False)
    assert found.rate.value == pytest.approx(RATE, rel=0.002)


@pytest.mark.parametrize(("batch", "service"), [("Temp", "Temp"), ("tank.csv", "bath.csv")])
def test_a_name_that_fits_several_columns_is_refused_with_the_choices(logs, batch, service):
    with pytest.raises(heatfit.InputError, match=r"bath\.csv:Temp") as refusal:
        heatfit.transient(logs, batch, service)
    assert refusal.value.code == "ambiguous_column"


def test_the_command_takes_both_files_and_overwrites_neither(cli, logs):
    logs[0].write_text(logs[0].read_text().replace("Temp", "Tr"))
    flags = ["--batch", "Tr", "--service", "Temp", "--no-corrections"]
    assert "0.001" in cli("transient", *logs, *flags).out
    assert cli("transient", *logs, *flags, "--plot", logs[1]).status == 1


def test_a_volume_of_a_known_liquid_gives_ua(logs):
    found = heatfit.transient(logs, "tank", "bath:Temp", volume="40 L", fluid="water", corrections=False)
    assert found.UA.value == pytest.approx(RATE * 40 * 0.9982 * 4184, rel=0.003)
    with pytest.raises(heatfit.InputError, match="fluid="):
        heatfit.transient(logs, "tank", "bath:Temp", volume="40 L", cp="4 kJ/(kg K)")
