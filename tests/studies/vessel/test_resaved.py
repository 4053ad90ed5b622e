"""The same campaign, saved another way, gives the same correlations."""

import datetime
import re
import shutil

import pytest

import heatfit
from oil_rig import assert_recovers, edit, write_campaign

US_COLUMNS = {
    "°C": ("°F", lambda t: 1.8 * t + 32),
    "barg": ("psig", lambda p: p * 14.503774),
    "bara": ("psia", lambda p: p * 14.503774),
    "kg": ("lb", lambda m: m / 0.45359237),
    "kg/h": ("lb/h", lambda m: m / 0.45359237),
}
US_QUANTITIES = {"mm": ("in", 1 / 25.4), "m2": ("in2", 1 / 0.0254**2), "kg": ("lb", 1 / 0.45359237)}


def german(folder):
    for path in folder.rglob("*.csv"):
        path.write_bytes(
            path.read_text("utf-8").replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("cp1252")
        )
    text = (folder / "study.toml").read_text("utf-8").replace("logs/", "logs\\\\")
    (folder / "study.toml").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))


def american(folder):
    for path in folder.rglob("*.csv"):
        header, *rows = (line.split(",") for line in path.read_text("utf-8").splitlines())
        for column, name in enumerate(header):
            unit = name.partition(" (")[2][:-1]
            for row in rows:
                if unit in US_COLUMNS:
                    row[column] = f"{US_COLUMNS[unit][1](float(row[column])):.6f}"
                elif ":" in row[column]:
                    dated = " " in row[column]
                    moment = datetime.datetime.fromisoformat(row[column] if dated else f"2000-01-01 {row[column]}")
                    row[column] = moment.strftime("%m/%d/%Y " * dated + "%I:%M:%S %p")
            header[column] = name.replace(f"({unit})", f"({US_COLUMNS.get(unit, [unit])[0]})")
        path.write_text("".join(",".join(row) + "\n" for row in [header, *rows]), "utf-8")

    def restated(match):
        unit, factor = US_QUANTITIES[match[2]]
        return f'"{float(match[1]) * factor:.9g} {unit}"'

    study = folder / "study.toml"
    study.write_text(re.sub(r'"([\d.]+) (mm|m2|kg)"', restated, study.read_text("utf-8")), "utf-8-sig")


@pytest.fixture(params=["oil", pytest.param("check", marks=pytest.mark.slow)])
def campaign(request, tmp_path):
    if request.param == "oil":
        return write_campaign(tmp_path / "study")
    return shutil.copytree(
        request.getfixturevalue("shared") / "checks/vessel", tmp_path / "study", copy_function=shutil.copyfile
    )


@pytest.mark.parametrize("resave", [pytest.param(german, marks=pytest.mark.slow), american])
def test_same_correlations(campaign, resave):
    before = heatfit.reduce_study(campaign).data["correlations"]
    resave(campaign)
    after = heatfit.reduce_study(campaign)
    assert not after.left_out
    assert not after.warnings
    for name, correlation in before.items():
        for constant in "Ca":
            assert after.data["correlations"][name][constant].value == pytest.approx(
                correlation[constant].value, rel=1e-4
            )


def test_init_drafts_a_study_that_works_once_it_is_filled_in(cli, tmp_path):
    study = write_campaign(tmp_path) / "study.toml"
    assert cli("init", tmp_path, "--kind", "vessel").status == 1
    study.unlink()
    for index, rpm in enumerate((100, 200, 350, 600), 1):
        for mode in "HC":
            (tmp_path / f"{mode}{index}.csv").rename(tmp_path / f"{mode} {rpm}rpm.csv")
    assert cli("init", tmp_path, "--kind", "vessel").status == 0
    with pytest.raises(heatfit.InputError, match="FILL IN"):
        heatfit.reduce_study(study)
    for value in ("400 mm", "0.55 m2", "2 mm", "15 W/(m K)", "45 kg", "200 mm", "true"):
        edit(study, '"FILL IN"', f'"{value}"')
    result = heatfit.reduce_study(study)
    assert not result.left_out
    assert_recovers(result.data["correlations"]["agitator"])
    assert all(run["heat_balance"] for run in result.data["runs"])
