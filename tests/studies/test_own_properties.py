"""Headers and property tables as handbooks print them, from the file to the result."""

import pytest

import heatfit
from heatfit.ingest.properties import read_liquid
from heatfit.ingest.saturation_table import read_saturated
from heatfit.ingest.signals.calibration import read_calibration
from heatfit.physics.fluids.saturation import saturated
from notices import only, refusal

FLUXES = (2e4, 4e4, 8e4, 16e4)


@pytest.fixture
def table(write):
    def table(header, row):
        return heatfit.read_log(write(f"t (°C),{header}\n90,{row}\n110,{row}\n", "own.csv"))

    return table


@pytest.fixture
def boil(write):
    """A boiling study with α = 3·q^0.7, whose fluxes are written in thousands."""

    def boil(header="q (kW/m2)", flux='"q"', series='fluid = "water"', pressure="1 bara"):
        rows = "".join(f"{q / 1000},{q**0.3 / 3}\n" for q in FLUXES)
        write(f"{header},dT (K)\n{rows}", "points.csv")
        study = (
            f'format = 1\nkind = "boiling"\npoints = "points.csv"\n[fit]\nn = 0.7\n'
            f'[channels]\nflux = {flux}\nsuperheat = "dT"\npressure = "{pressure}"\n[series.a]\n{series}\n'
        )
        return heatfit.reduce_study(write(study, "study.toml"))

    return boil


def fluxes(result):
    return result.to_frame("points")["Flux (W/m²)"].tolist()


@pytest.mark.parametrize("header", ["q (10^3 W/m2)", "q [10³ W/m²]", "q / 1e3 W/m2"])
def test_a_factor_that_opens_a_channels_unit(boil, header):
    assert fluxes(boil(header)) == pytest.approx(FLUXES)


def test_an_unclear_factor_in_a_channel_is_settled_by_its_unit(boil):
    header = "q x 10^-3 (W/m2)"
    error = refusal(boil, header, '"q x 10^-3"')
    assert error.code == "ambiguous_unit"
    assert 'factor "x 10^-3"' in error.message
    settled = boil(header, '{ column = "q x 10^-3", unit = "10^3 W/m2" }')
    assert fluxes(settled) == pytest.approx(FLUXES)
    unsettled = boil(header, '{ column = "q x 10^-3", unit = "W/m2" }')
    assert "not applied" in only(unsettled.warnings, "ambiguous_unit").message


def test_a_position_among_its_like_is_no_factor(write):
    rows = "".join(f"{t},{80 - 60 * 0.99**t:.3f},20\n" for t in range(200))
    log = write(f"time (s),T_x10 (°C),T_x20 (°C)\n{rows}")
    assert heatfit.transient(log, "T_x10", "80 degC").rate.value == pytest.approx(0.01005, rel=1e-3)


def test_a_stated_pressure_may_end_in_a_bracket(boil):
    points = boil(pressure="50 kPa(g)").to_frame("points")
    # The steam tables have 111.6 °C at 1.513 bar.
    assert points["Saturation (°C)"][0] == pytest.approx(111.6, abs=0.05)


@pytest.mark.parametrize(
    ("header", "cell"), [("mu (10^-3 Pa s)", 3), ("mu (kg/ms)", 0.003), ("nu (10⁻⁶ m²/s),a (m2/s)", "3.75,1e-7")]
)
def test_a_liquids_viscosity(table, header, cell):
    own = read_liquid(table(f"d (kg/m3),c (KJ/KgK),k (W/mk),{header}", f"800,2,0.2,{cell}"))
    assert own.prandtl(100) == pytest.approx(30)


@pytest.mark.parametrize("header", ["mu x 10^3 (Pa s)", "μ·10³ (Pa s)", "mu (x10^3 Pa s)", "mu [Pa s x 1000]"])
def test_an_unclear_factor_in_a_property_table(table, header):
    own = table(f"d (kg/m3),c (J/kgK),k (W/mK),{header}", "800,2000,0.2,3")
    for error in (refusal(read_liquid, own), refusal(read_saturated, own, saturated("water"))):
        assert error.code == "ambiguous_unit"
        assert "own.csv, column" in error.where


def test_factors_in_a_calibration_table(write):
    def calibration(header):
        return read_calibration(heatfit.read_log(write(f"reading (%),{header}\n10,1\n90,9\n")))

    assert calibration("flow (10^-3 kg/s)").unit == "10^-3 kg/s"
    assert refusal(calibration, "flow x 1000 (kg/s)").code == "ambiguous_unit"


@pytest.mark.parametrize(
    ("header", "row", "name", "expected"),
    [
        ("cp (KJ/KgK)", "2", "cp", 2000),
        ("k (W/mk)", "0.2", "conductivity", 0.2),
        ("rho (kg/m3),nu (cSt),Pr", "800,5,9", "viscosity", 0.004),
        ("v' (m3/kg),v'' (m3/kg)", "0.001,0.5", "vapour_density", 2),
        ("k vapour (mW/mK)", "15", "vapour_conductivity", 0.015),
    ],
)
def test_a_saturation_tables_column_outranks_the_built_in_values(table, header, row, name, expected):
    fluid = read_saturated(table(header, row), saturated("water"))
    assert fluid.at_temperature(100)[name] == pytest.approx(expected)
    assert not fluid.doubts


@pytest.mark.parametrize("header", ["viscosity", "viscosity (SSU)", "conductivity (W/m2K)", "cp (kJ/kg)"])
def test_a_property_that_cannot_be_read_is_not_replaced(table, header):
    error = refusal(read_saturated, table(f"rho (kg/m3),{header}", "800,2"), saturated("water"))
    assert error.code == "bad_table"
    assert header in error.where


def test_other_columns_are_named_and_not_taken_for_a_property_of_their_unit(table):
    own = table("rho (kg/m3),h' (kJ/kg),s' (kJ/kgK),Zähigkeit", "958,419,1.3,0.3")
    fluid = read_saturated(own, saturated("water"))
    message = only(fluid.doubts, "property_not_used").message
    assert all(column in message for column in ("h'", "s'", "Zähigkeit"))
    assert fluid.at_temperature(100)["latent_heat"] == pytest.approx(2256.4e3, rel=1e-4)


def test_a_boiling_study_reports_its_fluids_doubts(boil, table):
    assert only(boil(series='fluid = "R407C"').warnings, "blend_as_pure").where == "series a"
    assert "FC-40" in only(boil(series='fluid = "FC-40"').warnings, "unknown_fluid").message
    table("sigma (N/m)", "58.9")
    result = boil(series='fluid = "water"\nproperties = "own.csv"')
    assert "surface tension of 59 N/m" in only(result.warnings, "implausible_property").message


def test_the_reference_fluid_has_its_series_table(boil, table):
    def ratio(conductivity):
        table("k (W/mK)", conductivity)
        compare = 'reference_fluid = "water"\nfluids = ["ethanol"]\ntemperatures = ["100 degC"]'
        series = f'fluid = "water"\nproperties = "own.csv"\n[compare]\n{compare}\ncorrelation = "labuntsov"'
        return boil(series=series).data["predicted_ratios"][0]["ratio"]

    # Labuntsov has α ∝ λ^(2/3).
    assert ratio(0.3) / ratio(0.6) == pytest.approx(2 ** (2 / 3), rel=0.01)


def test_a_heating_time_reports_an_impossible_liquid(write):
    study = (
        'format = 1\nkind = "heating-time"\n[[cases]]\nid = "1"\nmass = "20 kg"\narea = "0.5 m2"\nstart = "15 degC"\n'
        'end = "30 degC"\nservice = "45 degC"\nfluid = "HFE"\nk = "300 W/m2K"\n'
    )
    result = heatfit.reduce_study(write(study, "study.toml"))
    assert only(result.warnings, "implausible_property").where == "case 1"


def test_a_gas_streams_table_is_not_passed_over(write, table):
    table("d (kg/m3),c (J/kgK),m (cP),k (W/mK)", "1,1000,0.02,0.03")
    write("a (°C),b (°C),c (°C),d (°C),m (kg/h)\n110,90,20,30,100\n", "points.csv")
    study = (
        'format = 1\nkind = "exchanger"\npoints = "points.csv"\n'
        '[streams.hot]\nfluid = "air"\nproperties = "own.csv"\ninlet = "a"\noutlet = "b"\nflow = "m"\n'
        '[streams.cold]\nfluid = "water"\ninlet = "c"\noutlet = "d"\n'
    )
    assert "either fluid" in refusal(heatfit.reduce_study, write(study, "study.toml")).message
