"""Keys and warnings of a boiling study, on tables of points."""

import ht
import numpy as np
import pytest

import heatfit
from notices import only
from oil_rig import codes

FLUXES = np.array([2e4, 4e4, 8e4, 1.6e5])
ALPHAS = 'flux = "q"\nalpha = "alpha"\npressure = { column = "p", reading = "absolute" }'
WATER = 'series.a.fluid = "water"'


@pytest.fixture
def reduce(write):
    def reduce(columns, channels=ALPHAS, keys=WATER):
        rows = zip(*np.broadcast_arrays(*columns.values()), strict=True)
        write("".join(",".join(map(str, row)) + "\n" for row in [columns, *rows]), "points.csv")
        points = '{ path = "points.csv", series_column = "set" }' if "set" in columns else '"points.csv"'
        text = f'format = 1\nkind = "boiling"\npoints = {points}\n{keys}\n[channels]\n{channels}\n'
        return heatfit.reduce_study(write(text, "study.toml"))

    return reduce


def power_law(n, fluxes=FLUXES):
    return {"q (W/m2)": fluxes, "alpha (W/m2K)": 4000 * (fluxes / 4e4) ** n, "p (bar)": 1.0}


@pytest.mark.parametrize("depth", [0, 1, 4])
def test_a_tube_that_is_heated_from_inside(reduce, depth):
    power, superheat = FLUXES * np.pi * 0.02 * 0.1, FLUXES**0.3 / 3
    resistance = ht.R_cylinder(Di=0.02 - 2e-3 * depth, Do=0.02, k=16, L=0.1) if depth else 0
    result = reduce(
        {"P (W)": power, "Tube (°C)": 100 + superheat + power * resistance, "Vapour (°C)": 100.0},
        'power = "P"\nwall = "Tube"\nsaturation = "Vapour"',
        f'{WATER}\n[heater]\ntype = "tube"\ndiameter = "20 mm"\nlength = "100 mm"\n'
        f'sensor_depth = "{depth} mm"\nconductivity = "16 W/(m K)"',
    )
    assert [point["flux"] for point in result.data["points"]] == pytest.approx(FLUXES)
    assert [point["surface"] for point in result.data["points"]] == pytest.approx(100 + superheat)
    fitted = result.data["correlations"]["a"]
    assert (fitted["A"].value, fitted["n"].value) == pytest.approx((3, 0.7))


def test_lowest_flux_leaves_out_what_lies_below_it(reduce):
    columns = power_law(0.7, np.array([5e3, 1e4, *FLUXES]))
    columns["alpha (W/m2K)"][:2] *= 0.7
    result = reduce(columns, keys=f'{WATER}\nfit.lowest_flux = "20 kW/m2"')
    assert [point["left_out"] for point in result.data["points"]] == ["below lowest_flux"] * 2 + [None] * 4
    assert result.data["correlations"]["a"]["n"].value == pytest.approx(0.7)


def test_lowest_flux_replaces_the_search_for_natural_convection(reduce):
    columns = power_law(0.7, np.array([2e3, 4e3, 8e3, *FLUXES]))
    columns["alpha (W/m2K)"][:3] = 1100 * (columns["q (W/m2)"][:3] / 8e3) ** 0.2
    assert [point["left_out"] for point in reduce(columns).data["points"]] == ["natural convection"] * 3 + [None] * 4
    result = reduce(columns, keys=f'{WATER}\nfit.lowest_flux = "1 kW/m2"')
    slope = np.polyfit(np.log(columns["q (W/m2)"]), np.log(columns["alpha (W/m2K)"]), 1)[0]
    assert [point["left_out"] for point in result.data["points"]] == [None] * 7
    assert result.data["correlations"]["a"]["n"].value == pytest.approx(slope)


def test_exponents_per_fluid(reduce):
    """Series at the same fluxes and pressures weigh alike, so a fluid's exponent is the mean of its series' own."""
    series = {"a": ("water", 0.66, 0.1), "b": ("Water", 0.70, 0.2), "c": ("ethanol", 0.8, 0.4)}
    rows = [(name, q, 2 * q**n * p**m, p) for name, (_, n, m) in series.items() for p in (1, 2, 4) for q in FLUXES]
    columns = dict(zip(["set", "q (W/m2)", "alpha (W/m2K)", "p (bar)"], zip(*rows, strict=True), strict=True))
    keys = "".join(f'series.{name}.fluid = "{fluid}"\n' for name, (fluid, _, _) in series.items())

    def exponents(fit):
        fitted = reduce(columns, keys=keys + fit).data["correlations"]
        return [fitted[name][letter].value for letter in "nm" for name in series]

    assert exponents('fit.n = "per-fluid"') == pytest.approx([0.68, 0.68, 0.8, 0.1, 0.2, 0.4])
    assert exponents('fit.m = "per-fluid"') == pytest.approx([0.66, 0.70, 0.8, 0.15, 0.15, 0.4])


def test_no_point_is_left(reduce):
    result = reduce(power_law(0.7), keys=f'{WATER}\nfit.lowest_flux = "1 MW/m2"')
    assert "series a" in only(result.left_out, "no_points").where
    assert result.data["correlations"] == {}


def test_an_exponent_below_that_of_nucleate_boiling(reduce):
    result = reduce(power_law(0.3), keys=f'{WATER}\nfit.lowest_flux = "1 kW/m2"')
    assert only(result.warnings, "unusual_exponent").where == "series a"
    assert result.data["correlations"]["a"]["n"].value == pytest.approx(0.3)


@pytest.mark.parametrize("offset", [0, 3])
def test_a_rod_whose_middle_sensor_is_off(reduce, offset):
    """An offset in the middle of three leaves the slope, and lifts the line by a third of itself."""
    surface = 100 + FLUXES**0.3 / 3
    columns = {f"R{depth} (°C)": surface + FLUXES * depth / 390e3 + offset * (depth == 15) for depth in (5, 15, 25)}
    result = reduce(
        columns | {"Vapour (°C)": 100.0},
        'wall = ["R5", "R15", "R25"]\nsaturation = "Vapour"',
        f'{WATER}\n[heater]\ntype = "rod"\nconductivity = "390 W/(m K)"\ndepths = ["5 mm", "15 mm", "25 mm"]',
    )
    assert [point["flux"] for point in result.data["points"]] == pytest.approx(FLUXES)
    assert [point["surface"] for point in result.data["points"]] == pytest.approx(surface + offset / 3)
    if offset:
        assert only(result.warnings, "rod_not_linear").where == "series a"
    else:
        assert "rod_not_linear" not in codes(result.warnings)


def test_a_fluid_of_ones_own_without_its_vapour_pressure(reduce, write):
    write("t (°C),liquid (kg/m3),vapour (kg/m3)\n-20,1300,6\n40,1150,50\n", "own.csv")
    result = reduce(
        {"q (W/m2)": FLUXES, "alpha (W/m2K)": 3 * FLUXES**0.7, "Vapour (°C)": 10.0},
        'flux = "q"\nalpha = "alpha"\nsaturation = "Vapour"',
        'series.a = { fluid = "own", properties = "own.csv" }',
    )
    error = only(result.left_out, "missing_property")
    assert "series a" in error.where
    assert "pressure" in error.message


def test_a_row_whose_flux_is_lost_in_its_uncertainty_is_left_out(reduce):
    depths, fluxes = np.array([0.02, 0.04, 0.06, 0.08, 0.1]), np.array([110, 1.2e5, 1.6e5, 2.4e5, 3.2e5])
    bend = np.array([2, -1, -2, -1, 2]) * 0.4 + np.array([1, -4, 6, -4, 1]) * 0.1  # leaves the straight line as it is
    walls = 100 + fluxes[:, None] ** 0.3 / 3 + np.outer(fluxes, depths) / 390 + bend
    result = reduce(
        {f"T{number} (°C)": wall for number, wall in enumerate(walls.T, 1)} | {"Water (°C)": 100.0},
        'wall = ["T1", "T2", "T3", "T4", "T5"]\nsaturation = "Water"',
        f'{WATER}\nfit.lowest_flux = "1 W/m2"\n[heater]\ntype = "rod"\nconductivity = "390 W/(m K)"\n'
        'depths = ["20 mm", "40 mm", "60 mm", "80 mm", "100 mm"]',
    )
    assert [point["left_out"] for point in result.data["points"]] == ["no flux"] + [None] * 4
    assert [point["flux"] for point in result.data["points"]] == pytest.approx(fluxes)
    assert result.data["correlations"]["a"]["n"].value == pytest.approx(0.7)
    assert result.report.content.headlines
