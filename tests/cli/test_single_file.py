import numpy as np
import pytest

from oil_rig import csv_text

TIME = np.arange(0.0, 1800, 10)
K_FLAGS = ("--mass", "100 kg", "--cp", "4 kJ/(kg K)", "--area", "0.8 m2")


def test_heat_then_cool_log(cli, shared):
    arguments = ("transient", shared / "public/loggers/picolog-picolog6-heat-then-cool.csv", "--json")
    arguments += ("--batch", "Channel 3 Ave.", "--service", "21.7 degC")
    assert cli(*arguments, "--from", 2600, "--to", "0:58:20").json["rate"]["value"] == pytest.approx(
        1.0203e-3, abs=5e-8
    )
    assert 2448 < cli(*arguments).json["window_s"][0] < 2600


def test_mug(cli, shared):
    arguments = ("transient", shared / "public/measured/cooling-mug.csv", "--batch", "temp", "--service", 25, "--json")
    assert {"unit_assumed", "time_unit_assumed"} <= {warning["code"] for warning in cli(*arguments).json["warnings"]}
    answer = cli(*arguments, "--time-unit", "min", "--from", "20 min", "--to", 120).json
    assert answer["rate"]["value"] == pytest.approx(2.5948e-4, abs=5e-9)
    assert (answer["window_s"], answer["k"]) == ([1200, 7200], None)


@pytest.mark.parametrize("service", ["120.21 degC", "248.378 degF", "2 bara", "p"])
def test_k_against_steam(cli, write, service, tmp_path):
    log = write(csv_text({"t (s)": TIME, "T (°C)": 120.21 - 100 * np.exp(-1e-3 * TIME), "p (bara)": 2 + 0 * TIME}))
    answer = cli(
        "transient", log, "--batch", "T", "--service", service, *K_FLAGS, "--json", "--plot", tmp_path / "a.svg"
    )
    assert answer.json["k"]["value"] == pytest.approx(500, rel=1e-4)
    assert b"<svg" in (tmp_path / "a.svg").read_bytes()


def test_k_against_a_coolant_that_warms_up(cli, write):
    capacity_rate = 0.1 * 4184.4  # water at 20 °C
    rate = -np.expm1(-400 / capacity_rate) * capacity_rate / 4e5
    log = write(csv_text({"t (s)": TIME, "T (°F)": 68 + 100 * np.exp(-rate * TIME)}))
    arguments = ("transient", log, "--batch", "T", "--service", 68, *K_FLAGS, "--json", "--flow")
    for flow in ("360 kg/h", "6.011 L/min"):
        found = cli(*arguments, flow).json
        assert found["k_line"]["value"] == pytest.approx(500, rel=1e-4)
        assert abs(found["k"]["value"] - 500) < 0.05 * found["k"]["u"]
    refused = cli(*arguments, "100 kg/h")
    assert (refused.status, refused.json["error"]["code"]) == (1, "impossible_slope")


def test_a_log_with_both_modes_says_which_was_used(cli, write):
    jacket = np.where(TIME < 1000, 90.0, 10.0)
    batch = np.where(TIME < 1000, 90 - 70 * np.exp(-2e-3 * TIME), 10 + 70.526 * np.exp(-1e-3 * (TIME - 1000)))
    log = write(csv_text({"t (s)": TIME, "T (°C)": batch, "J (°C)": jacket}))
    first = cli("transient", log, "--batch", "T", "--service", "J", "--json").json
    second = cli("transient", log, "--batch", "T", "--service", "J", "--json", "--from", 1000).json
    assert (first["rate"]["value"], first["warnings"][0]["code"]) == (pytest.approx(2e-3, rel=1e-3), "both_modes")
    assert (second["rate"]["value"], second["mode"]) == (pytest.approx(1e-3, rel=1e-3), "cooling")


def test_boiling_points(cli, shared):
    table = shared / "public/measured/boiling-points.csv"
    answer = cli("fit", table, "--y", "alpha", "--x", "q", "--x", "p", "--by", "fluid", "--json")
    fits = answer.json["fits"]
    assert answer.status == 0
    exponents = [fit["exponents"]["q"]["value"] for fit in fits]
    assert exponents == pytest.approx([0.7878, 0.8092, 0.7923, 0.7641, 0.6826], abs=5e-5)
    assert [fit["exponents"]["p"] for fit in fits[:4]] == [None] * 4
    assert fits[4]["exponents"]["p"]["value"] == pytest.approx(0.2377, abs=5e-5)
    assert fits[4]["coefficient"]["value"] == pytest.approx(2.635, abs=5e-4)


def test_danwood_certified_values(cli, shared):
    table = shared / "public/reference/DanWood.dat"
    (fit,) = cli("fit", table, "--y", "y", "--x", "x", "--space", "linear", "--json").json["fits"]
    found = [estimate[part] for estimate in (fit["coefficient"], fit["exponents"]["x"]) for part in ("value", "u")]
    assert found == pytest.approx([7.6886226176e-01, 1.8281973860e-02, 3.8604055871e00, 5.1726610913e-02], rel=1e-7)


def test_fit_with_a_fixed_exponent_a_bad_row_and_a_group_too_small(cli, write, tmp_path):
    rows = [f"a,{re},{pr},{0.5 * re**0.6 * pr ** (1 / 3)}" for re, pr in [(1e3, 5), (1e4, 50), (1e5, 8)]]
    table = write("\n".join(["set,Re,Pr,Nu", *rows, "a,1e3,5,0", "$b$,1e3,5,9"]))
    flags = ("--y", "nu", "--x", "re", "--fix", "pr=1/3", "--by", "set", "--plot", tmp_path / "fit.pdf")
    answer = cli("fit", table, *flags, "--json")
    (fit,) = answer.json["fits"]
    assert (fit["coefficient"]["value"], fit["exponents"]["Re"]["value"]) == pytest.approx((0.5, 0.6))
    assert [warning["code"] for warning in answer.json["warnings"]] == ["too_few_points", "points_left_out"]
    assert answer.status == 1
    assert "exponent of Re" in cli("fit", table, *flags).out


def test_exit_status(cli, tmp_path):
    assert cli("fit", tmp_path / "none.csv", "--y", "y", "--x", "x").status == 1
    assert cli("fit", tmp_path / "none.csv", "--y", "y").status == 2
    assert cli("fit", tmp_path / "none.csv", "--y", "y", "--x", "x", "--decimal", "x").status == 2
    assert cli("run", tmp_path).status == 1
