import numpy as np
import pytest

from heatfit import InputError
from heatfit.ingest.folder import Folder
from heatfit.ingest.properties import read_liquid
from heatfit.ingest.signals.channels import read_signal
from heatfit.ingest.signals.join import join_logs
from heatfit.ingest.signals.meters import corrected_flow
from heatfit.ingest.signals.specs import ChannelSpec, FileSpec
from heatfit.ingest.signals.steam import CONDENSATE_DIMENSIONS, read_condensate, steam_temperature
from heatfit.units import dimensions as dim
from heatfit.units import parse_quantity


def logger(*stamps):
    return "Time,T (°C)\n" + "".join(f"{stamp},20\n" for stamp in stamps)


@pytest.fixture
def signal(write, tmp_path):
    def read(texts, spec, *dimensions, **options):
        folder = Folder(tmp_path, stated_ambient=parse_quantity("1 bar", dim.PRESSURE, ambient_pressure=0.0))
        files = [FileSpec(path=write(text, f"{i}.csv").name, **options) for i, text in enumerate(texts)]
        logs = join_logs([folder.log(file) for file in files])
        return read_signal("x", ChannelSpec.model_validate(spec), logs, folder, *dimensions)

    return read


MORNING = logger("2026-03-16 09:04:00", "2026-03-16 09:14:00", "2026-03-16 09:24:00")


@pytest.mark.parametrize(
    ("first", "header", "times", "expected"),
    [
        (MORNING, "Time", ["09:05:00", "09:07:30"], [60, 210]),
        (MORNING, "Time", ["9:05", "9:07"], [60, 180]),
        (MORNING, "Time", ["0:01:00", "0:03:00"], [60, 180]),
        (MORNING, "Time", ["1:00", "3:30"], None),
        (MORNING, "Time (m:ss)", ["1:00", "3:30"], [60, 210]),
        (MORNING, "Time (min)", ["1", "3.5"], [60, 210]),
        (MORNING, "Time", ["16.03.2026 09:05", "16.03.2026 09:06"], [60, 120]),
        (MORNING, "Time", ["2026-03-17 09:05", "2026-03-17 09:06"], None),
        (MORNING, "Time", ["11:05:00", "11:07:00"], None),
        (logger("2026-03-04 09:00", "2026-03-04 10:00"), "Time", ["03/04/2026 09:01", "03/04/2026 09:02"], [60, 120]),
        (logger("03/04/2026 09:00", "03/04/2026 10:00"), "Time", ["2026-03-04 09:01", "2026-03-04 09:02"], [60, 120]),
        (logger("2026-03-16 14:00", "2026-03-16 15:00"), "Time", ["2:05", "2:10"], [300, 600]),
        (logger("2026-03-16 23:50", "2026-03-17 00:20"), "Time", ["23:55:00", "00:05:00"], [300, 900]),
        (logger("2026-03-16 23:50", "2026-03-17 00:20"), "Time", ["00:01:00", "00:05:00"], [660, 900]),
        ("t (s),T\n0,1\n600,2\n", "Time", ["09:05:00", "09:07:00"], None),
    ],
)
def test_a_sheet_joins_the_logger_by_time(signal, first, header, times, expected):
    texts = [first, f"{header},Bucket (kg)\n" + "".join(f"{time},1\n" for time in times)]
    if expected is None:
        with pytest.raises(InputError, match="do not meet"):
            signal(texts, "Bucket", dim.MASS)
    else:
        assert signal(texts, "Bucket", dim.MASS).time.tolist() == expected


def test_start_puts_elapsed_time_on_the_clock(signal):
    texts = ["t (s),T\n0,1\n600,2\n", "Time,Bucket (kg)\n09:05:00,1\n09:07:00,2\n"]
    assert signal(texts, "Bucket", dim.MASS, start="09:04:00", time_format="time-of-day").time.tolist() == [60, 180]


@pytest.mark.parametrize("name", ["T1", "t1", "T1 (°F)", "t1 [°f]"])
def test_a_name_matches_with_or_without_its_unit(signal, name):
    assert signal(["t (s),T1 (°F),T10 (°F)\n0,212,0\n1,32,0\n"], name, dim.TEMPERATURE).sensors[
        0
    ].values == pytest.approx([100, 0])


def test_sensors_in_different_units_are_averaged(signal):
    found = signal(["t (s),A (°C),B (K)\n0,20,295.15\n1,30,305.15\n"], ["A", "B"], dim.TEMPERATURE)
    assert found.on(found.time).mean() == pytest.approx([21, 31])


@pytest.mark.parametrize(
    ("header", "value", "spec"),
    [
        ("p (barg)", 1, {}),
        ("p bar (g)", 1, {}),
        ("p (bara)", 2, {}),
        ("p (kPa)", 100, {"reading": "gauge"}),
        ("p", 2, {"unit": "bara"}),
    ],
)
def test_steam_pressure_to_saturation_temperature(signal, header, value, spec):
    pressure = signal([f"t (s),{header}\n0,{value}\n1,{value}\n"], {"column": "p", **spec}, dim.PRESSURE)
    assert steam_temperature(pressure, "").sensors[0].values == pytest.approx(120.21, abs=0.01)
    assert not pressure.notices


def test_a_bare_bar_is_taken_as_absolute_and_says_so(signal):
    pressure = signal(["t (s),p (bar)\n0,0\n1,2\n"], "p", dim.PRESSURE)
    assert pressure.notices[0].code == "pressure_assumed_absolute"
    with pytest.raises(InputError, match='reading = "gauge"'):
        steam_temperature(pressure, "")


@pytest.mark.parametrize(
    ("unit", "values", "reading"),
    [
        ("kg", (0.5, 1.5, 2.5), "cumulative"),
        ("g", (0, 1000, 1000), "interval"),
        ("L", (0, 1.0018, 1.0018), "interval"),
        ("kg/h", (60, 60, 60), None),
    ],
)
def test_condensate_in_each_form(signal, unit, values, reading):
    text = f"t (min),m ({unit})\n" + "".join(f"{i},{value}\n" for i, value in enumerate(values))
    assert read_condensate(signal([text], "m", *CONDENSATE_DIMENSIONS), reading, "").mass == pytest.approx(
        [1, 1], rel=1e-4
    )


def test_a_weight_of_condensate_must_say_how_it_was_read(signal):
    with pytest.raises(InputError, match="cumulative"):
        read_condensate(signal(["t (s),m (kg)\n0,1\n1,2\n"], "m", dim.MASS), None, "")


@pytest.mark.parametrize("table", ["reading,flow (kg/h)\n10,360\n20,1080\n", "flow (kg/h),scale\n1080,20\n360,10\n"])
def test_rotameter_calibration(signal, write, table):
    write(table, "cal.csv")
    flow = signal(["t (s),Scale\n0,0\n1,15\n2,25\n"], {"column": "Scale", "calibration": "cal.csv"}, dim.MASS_FLOW)
    assert flow.sensors[0].values == pytest.approx([0, 0.2])
    assert "line 4" in flow.notices[0].where


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t (s),T (kg)\n0,1\n1,2\n", r'0.csv, column "T": "kg" is not a unit of temperature'),
        ("t (s),T\n0,1\n1,2\n", "states no unit"),
        ("time,T (K)\n0,1\n1,2\n", "time_unit"),
        ("t (s),T1 (K)\n0,1\n1,2\n", 'Did you mean "T1"'),
        ("t (s),T (K),T (K)\n0,1,1\n1,2,2\n", "T #2"),
        ("a,T (K)\n5,1\n1,2\n", "interval"),
    ],
)
def test_unusable_columns(signal, text, words):
    with pytest.raises(InputError, match=words):
        signal([text], "T", dim.TEMPERATURE)


def test_property_table_in_any_language_with_kinematic_viscosity(write, tmp_path):
    write("Temp (°C),Dichte (g/cm3),c (kcal/kgK),Zähigkeit (cSt),λ (W/mK)\n60,0.8,0.5,10,0.1\n20,0.8,0.5,40,0.1\n")
    oil = read_liquid(Folder(tmp_path).table(FileSpec(path="log.csv")))
    assert (oil.viscosity(np.array(40.0)), oil.cp(np.array(40.0))) == pytest.approx((0.016, 2093.4), rel=1e-4)


@pytest.mark.parametrize("cold_junction", ["25 degC", "CJ"])
def test_thermocouple_voltage(signal, cold_junction):
    spec = {"column": "U", "thermocouple": "k", "cold_junction": cold_junction}
    found = signal(["t (s),U (mV),CJ (°F)\n0,3.096,77\n1,0,77\n2,99,77\n"], spec, dim.TEMPERATURE)
    assert found.sensors[0].values == pytest.approx([100, 25], abs=0.02)  # 4.096 mV at 100 °C, 1.000 at 25
    assert found.notices[0].code == "outside_calibration"


@pytest.mark.parametrize("tables", [["a.csv", "b.csv"], {"A": "a.csv", "B": "b.csv"}])
def test_each_sensor_has_its_own_calibration(signal, write, tables):
    write("reading (°C);true (°C)\n0;0,5\n100;101,5\n", "a.csv")
    write("reading (°F),correction (K)\n32,-1\n212,-1\n", "b.csv")
    found = signal(
        ["t (s),A (°C),B (°C)\n0,50,50\n1,50,50\n"], {"columns": ["A", "B"], "calibration": tables}, dim.TEMPERATURE
    )
    assert [sensor.values[0] for sensor in found.sensors] == pytest.approx([51, 49])


@pytest.mark.parametrize(("full_scale", "expected"), [("3600 kg/h", 0.5 * 0.907115), ("3600 L/h", 0.5e-3 * 1.133893)])
def test_rotameter_in_percent_with_another_fluid(signal, full_scale, expected):
    """√(800·7200/(1000·7000)) by mass, and 1000/800 of that by volume."""
    spec = {"column": "R", "full_scale": full_scale, "calibration_density": "1 g/cm3", "float_density": "8 g/cm3"}
    flow = signal(["t (s),R (%)\n0,50\n1,50\n"], spec, dim.MASS_FLOW, dim.VOLUME_FLOW)
    assert corrected_flow(flow, ChannelSpec(**spec), 800).sensors[0].values == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("times", "totals"),
    [
        ([0, 60, 120, 180, 240, 300], [0, 6, 12, 4, 10, 16]),
        ([0, 60, 120, 120, 180, 240], [0, 6, 12, 0, 6, 12]),
        (range(0, 110, 10), [5, 6, 7, 8, -9, -9, -9, 0, 1, 2, 3]),
    ],
)
def test_a_bucket_that_is_emptied(signal, times, totals):
    text = "t (s),m (kg)\n" + "".join(f"{time},{total}\n" for time, total in zip(times, totals, strict=True))
    found = read_condensate(signal([text], {"column": "m", "reading": "cumulative"}, dim.MASS), "cumulative", "")
    known = np.isfinite(found.mass)
    assert known.sum() >= 4
    assert found.mass[known] == pytest.approx(0.1 * (found.stop - found.start)[known])
    assert found.notices[0].code == "bucket_emptied"
