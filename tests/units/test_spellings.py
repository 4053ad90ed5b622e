"""Spellings from handbooks and plant logs. The factors are those of NIST Special Publication 811."""

import pytest

from heatfit.units import dimensions as dim
from heatfit.units import fits, is_unit, parse_quantity, to_si
from heatfit.units.scale import unclear_factor
from notices import refusal

SIZES = [
    (dim.SPECIFIC_HEAT, 1000, ["KJ/KgK", "kj/kgk", "KJ/KGK", "KJ/Kg°C", "J/gk", "10^3 J/(kg K)", "10³ J/kgK"]),
    (dim.SPECIFIC_HEAT, 4186.8, ["Kcal/KgC", "kCal/kgK", "cal/gK", "Btu/lbF", "Btu/lbmF"]),
    (dim.CONDUCTIVITY, 1, ["W/mk", "w/mk", "W/MK", "W/(mK)", "W/mC"]),
    (dim.CONDUCTIVITY, 1e-3, ["mW/mK", "10^-3 W/mK", "10⁻³ W/(m K)"]),
    (dim.VISCOSITY, 1, ["kg/ms", "Kg/ms", "kg/(ms)", "kg/msec", "Ns/m2", "N.s/m²"]),
    (dim.VISCOSITY, 1e-3, ["mNs/m2", "mpa.s", "mpas", "10^-3 Pa s", "10^(-3) Pa·s", "1e-3 Pa s", "10-3 Pa s"]),
    (dim.PRESSURE, 9.80665, ["mmH2O", "mm H₂O", "MMH2O", "mmWS", "mm w.c.", "mmAq"]),
    (dim.PRESSURE, 249.0889, ["inH2O", "in. H2O", "inWC"]),
    (dim.PRESSURE, 98066.5, ["ATA", "Ata"]),
    (dim.PRESSURE, 1e6, ["Mpa", "MPA", "Mpa(a)", "N/mm2", "10⁶ Pa"]),
    (dim.PRESSURE, 1000, ["kN/m2", "KN/m²", "kN/m2 abs"]),
    (dim.PRESSURE, 6894.757, ["p.s.i.", "p.s.i.a."]),
    (dim.POWER, 293.0711, ["kBtu/h", "KBTU/hr"]),
    (dim.SPEED, 1 / 60, ["r.p.m", "r.p.m.", "R.P.M."]),
]


@pytest.mark.parametrize(
    ("unit", "dimension", "size"), [(unit, dimension, size) for dimension, size, units in SIZES for unit in units]
)
def test_size(unit, dimension, size):
    assert parse_quantity(f"2 {unit}", dimension).value == pytest.approx(2 * size, rel=1e-6)


@pytest.mark.parametrize(
    ("unit", "pascals"), [("mmH2O(g)", 9.80665), ("ATÜ", 98066.5), ("kN/m2 g", 1e3), ("10^5 Pa(g)", 1e5)]
)
def test_gauge_pressures(unit, pascals):
    assert to_si(1.0, unit, dim.PRESSURE, ambient_pressure=1e5) == pytest.approx(1e5 + pascals)


@pytest.mark.parametrize(("number", "unit"), [(250, "10^-1 °C"), (770, "10^-1 °F"), (29815, "10^-2 K")])
def test_a_factor_applies_before_a_temperature_scales_offset(number, unit):
    assert to_si(number, unit, dim.TEMPERATURE) == pytest.approx(25)


@pytest.mark.parametrize(
    ("text", "dimension"),
    [("1 Cal/(kg K)", dim.SPECIFIC_HEAT), ("5 Cal/h", dim.POWER), ("1 Mpa.s", dim.VISCOSITY)],
)
def test_two_meanings_of_one_dimension_are_asked_about(text, dimension):
    assert refusal(parse_quantity, text, dimension).code == "ambiguous_unit"


def test_a_long_word_is_given_up_quickly():
    assert not is_unit("J/" + "kg" * 28 + "x")


def test_a_metre_below_the_slash_is_no_prefix():
    assert not fits("W/mk", dim.CONDUCTANCE)
    assert not fits("kg/ms", dim.MASS_FLOW)
    assert fits("ms", dim.TIME)


@pytest.mark.parametrize("text", ["100 mm", "10-20 mm", "10^3", "x10^3 Pa s", "Nm3/h", "mw/m2", "AT", "a.m.", "MBtu/h"])
def test_not_units(text):
    assert not is_unit(text)


@pytest.mark.parametrize(
    ("header", "unit", "factor"),
    [
        ("viscosity x 10^3 (Pa s)", "Pa s", "x 10^3"),
        ("μ·10³ (Pa s)", "Pa s", "·10³"),
        ("10⁶ν (m2/s)", "m2/s", "10⁶"),
        ("mu*1E3 (Pa s)", "Pa s", "*1E3"),
        ("mu x 103 (Pa s)", "Pa s", "x 103"),
        ("q x 10^-3 W/m2", "10^-3 W/m2", "x 10^-3"),
        ("mu (×10⁻³ Pa s)", None, "×10⁻³"),
        ("mu", "Pa s x 1000", "x 1000"),
        ("T1 x10 (°C)", "°C", "x10"),
        ("Temp/10 (°C)", "°C", "/10"),
        ("1000 x mu (Pa s)", "Pa s", "1000 x"),
        ("Steam, thousands (lb/h)", "lb/h", "thousands"),
        ("mu (10^-3 Pa s)", "10^-3 Pa s", None),
        ("mu / 10⁻³ Pa s", "10⁻³ Pa s", None),
        ("mu", "10^-3 Pa s", None),
        *(
            (f"{name} (°C)", "°C", None)
            for name in (
                *("Pt100", "TC 10-3", "Plate 10 x 10", "Run 3/10", "Box 10", "T x=10", "TI-1E3", "Mux101", "Aux10"),
                *("Flux100", "X101", "TE/101", "Max10", "Dev1/10", "X10", "T/100mm", "T x100mm", "HX-100", "HX100"),
            )
        ),
    ],
)
def test_factors_whose_direction_is_unclear(header, unit, factor):
    assert unclear_factor(header, unit) == factor
