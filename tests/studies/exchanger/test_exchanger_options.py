"""Keys and warnings of an exchanger study, on tables of points that the ht library rates."""

import ht
import numpy as np
import pytest

import heatfit
from notices import only, refusal
from oil_rig import codes

FLOWS = np.array([0.03, 0.05, 0.08, 0.12, 0.2, 0.3])
CONSTANT = 'cp = "4.18 kJ/(kg K)"\ndensity = "1 kg/L"\n'
METERED = f'{CONSTANT}flow = "m"'
WATER = 'fluid = "water"\nflow = "m"'


@pytest.fixture
def reduce(write):
    """Rows hold the hot inlet and outlet, the cold inlet and outlet, and the hot flow in kg/s."""

    def reduce(rows, hot=METERED, cold=f'{CONSTANT}flow = "0.4 kg/s"', more=""):
        lines = "".join(",".join(map(str, row)) + "\n" for row in rows)
        write(f"hi (°C),ho (°C),ci (°C),co (°C),m (kg/s)\n{lines}", "table.csv")
        text = (
            f'format = 1\nkind = "exchanger"\npoints = "table.csv"\nexchanger.arrangement = "counterflow"\n{more}\n'
            f'[streams.hot]\ninlet = "hi"\noutlet = "ho"\n{hot}\n[streams.cold]\ninlet = "ci"\noutlet = "co"\n{cold}\n'
        )
        return heatfit.reduce_study(write(text, "study.toml"))

    return reduce


def rated(resistances, flows=FLOWS, inlets=80):
    """The rows of a counterflow exchanger with these values of 1/kF, against 0.4 kg/s at 20 °C."""
    rows = []
    for resistance, flow, inlet in np.broadcast(resistances, flows, inlets):
        found = ht.effectiveness_NTU_method(flow, 0.4, 4180, 4180, "counterflow", Thi=inlet, Tci=20, UA=1 / resistance)
        rows.append([inlet, found["Tho"], 20, found["Tco"], flow])
    return rows


@pytest.mark.parametrize(
    ("key", "density"),
    [("", 971.79), ('metered_at = "inlet"', 971.79), ('metered_at = "outlet"', 992.22)],  # at 80 and 40 °C, by IAPWS
    ids=["default", "inlet", "outlet"],
)
def test_a_volume_flow_has_the_density_at_its_meter(reduce, key, density):
    result = reduce([[80, 40, 20, 30, 0]], f'fluid = "water"\nflow = "0.1 L/s"\n{key}', CONSTANT)
    assert result.data["points"][0]["streams"]["hot"]["flow"] == pytest.approx(1e-4 * density, rel=1e-4)


@pytest.mark.parametrize(
    ("fluid", "bar", "molar_mass", "cp"),
    [("air", 3, 28.965, 1009), ("argon", 2, 39.948, 521.5), ("propane", 0.1, 44.096, 1755)],  # cp at 45 °C
)
@pytest.mark.parametrize(("meter", "kelvin"), [("inlet", 333.15), ("outlet", 303.15)])
def test_a_gas_at_its_stated_pressure_is_nearly_ideal(reduce, fluid, bar, molar_mass, cp, meter, kelvin):
    gas = f'fluid = "{fluid}"\nflow = "0.01 m3/s"\ngas_pressure = "{bar} bara"\nmetered_at = "{meter}"'
    result = reduce([[60, 30, 10, 12, 0]], gas, CONSTANT)
    (point,) = result.data["points"]
    flow = 0.01 * bar * 1e5 * molar_mass / (8314.46 * kelvin)
    assert point["streams"]["hot"]["flow"] == pytest.approx(flow, rel=3e-3)
    assert point["duty"].value == pytest.approx(flow * cp * 30, rel=0.01)
    assert "pressure_assumed_ambient" not in codes(result.warnings)


def test_a_gas_pressure_must_be_absolute(reduce):
    error = refusal(reduce, [[60, 30, 10, 12, 0]], 'fluid = "air"\nflow = "0.01 m3/s"\ngas_pressure = "1 barg"')
    assert "streams.hot.gas_pressure" in error.where
    assert "absolute" in error.message


def test_a_sound_series_has_no_warning(reduce):
    assert reduce(rated(1e-3 + 2e-4 * FLOWS**-0.8)).warnings == ()


def test_changes_of_temperature_near_the_last_digit(reduce):
    result = reduce([[80, 79, 20, 21, 0.4], [85, 65, 15, 35, 0.4]])
    assert only(result.warnings, "poorly_determined").where == "point 1"
    assert result.data["points"][0]["kF"].value == pytest.approx(0.4 * 4180 / 59)


def test_a_wilson_line_that_meets_the_axis_below_zero(reduce):
    result = reduce(rated(-2e-4 + 4e-4 * FLOWS**-0.8))
    assert only(result.warnings, "negative_resistance").where == "Wilson fit"
    assert result.data["wilson"]["resistance"].value == pytest.approx(-2e-4)


def test_points_that_scatter_about_the_wilson_line(reduce):
    resistances = (1e-3 + 2e-4 * FLOWS**-0.8) * np.tile([0.8, 1.2], 3)
    result = reduce(rated(resistances))
    assert only(result.warnings, "large_scatter").where == "Wilson fit"
    assert result.data["wilson"]["resistance"].value == pytest.approx(np.polyfit(FLOWS**-0.8, resistances, 1)[1])


def test_an_exponent_that_no_tube_gives(reduce):
    result = reduce(rated(1e-3 + 2e-5 * FLOWS**-1.4), more='fit.exponent = "free"')
    assert only(result.warnings, "unusual_exponent").where == "Wilson fit, stream hot"
    assert result.data["wilson"]["streams"]["hot"]["exponent"].value == pytest.approx(1.4)


def test_a_wilson_fit_on_a_flow_from_the_heat_balance(reduce):
    result = reduce(rated(1e-3 + 2e-4 * FLOWS**-0.8), hot=CONSTANT, more='fit.wilson = ["hot"]')
    assert only(result.warnings, "flow_inferred").where == "Wilson fit, stream hot"
    assert [point["streams"]["hot"]["flow"] for point in result.data["points"]] == pytest.approx(FLOWS)


def test_water_that_is_hotter_at_the_higher_flows(reduce):
    result = reduce(rated(1e-3 + 2e-4 * FLOWS**-0.8, inlets=np.linspace(40, 90, 6)), hot=WATER)
    notice = only(result.warnings, "properties_vary")
    assert notice.where == "Wilson fit, stream hot"
    assert "viscosity" in notice.message


@pytest.mark.parametrize(("millimetres", "is_turbulent"), [(14, True), (30, False)])
def test_a_tube_too_wide_for_turbulence(reduce, millimetres, is_turbulent):
    tube = f'exchanger.tube = {{ stream = "hot", diameter = "{millimetres} mm", length = "3 m" }}'
    rows = rated(1e-3 + 2e-4 * FLOWS**-0.8)
    rows[0] = [80, 40, 20, 23, 0.03]  # a mean of 60 °C, where water has 0.466 mPa s
    result = reduce(rows, hot=WATER, more=tube)
    lowest = 4 * 0.03 / (np.pi * millimetres / 1000 * 0.466e-3)
    assert result.data["nusselt"]["Re_range"][0] == pytest.approx(lowest, rel=2e-3)
    places = [notice.where for notice in result.warnings if notice.code == "not_turbulent"]
    assert places == ([] if is_turbulent else ["stream hot"])
