import pytest

from heatfit import InputError
from heatfit.units import dimensions as dim
from heatfit.units import is_unit, parse_quantity

# Conversion factors from NIST Special Publication 811.
CASES = [
    ("45 kcal/(m h K)", dim.CONDUCTIVITY, 52.335),
    ("45 kcal/m h °C", dim.CONDUCTIVITY, 52.335),
    ("15 W/mK", dim.CONDUCTIVITY, 15),
    ("1 Btu/(h ft °F)", dim.CONDUCTIVITY, 1.730735),
    *((f"7 {unit}", dim.COEFFICIENT, 7) for unit in ("W/m2K", "W/m²/K", "W m-2 K-1", "W/(m^2·°C)", "W/(m2*degC)")),
    ("1 Btu/hr-ft2-F", dim.COEFFICIENT, 5.678263),
    ("1 kcal/m2hK", dim.COEFFICIENT, 1.163),
    ("4.18 kJ/kgK", dim.SPECIFIC_HEAT, 4180),
    ("1 BTU/lb/degF", dim.SPECIFIC_HEAT, 4186.8),
    ("2 ata", dim.PRESSURE, 196133),
    ("2 kg/cm2", dim.PRESSURE, 196133),
    ("1 atü", dim.PRESSURE, 198066.5),
    ("1 barg", dim.PRESSURE, 200000),
    ("1 bar(g)", dim.PRESSURE, 200000),
    ("10 PSIG", dim.PRESSURE, 168947.57),
    ("10 psia", dim.PRESSURE, 68947.57),
    ("3 kPa", dim.PRESSURE, 3000),
    ("22 cP", dim.VISCOSITY, 0.022),
    ("22 mPas", dim.VISCOSITY, 0.022),
    ("22 mPa.s", dim.VISCOSITY, 0.022),
    ("60 rpm", dim.SPEED, 1),
    ("60 1/min", dim.SPEED, 1),
    ("60 U/min", dim.SPEED, 1),
    ("6.283185 rad/s", dim.SPEED, 1),
    ("1 gpm", dim.VOLUME_FLOW, 6.309020e-5),
    ("60 lpm", dim.VOLUME_FLOW, 1e-3),
    ("3.6 m³/h", dim.VOLUME_FLOW, 1e-3),
    ("3.6 t/h", dim.MASS_FLOW, 1),
    ("1 lbs", dim.MASS, 0.45359237),
    ("1,87 m2", dim.AREA, 1.87),
    ("1 sq ft", dim.AREA, 0.09290304),
    ("12 in", dim.LENGTH, 0.3048),
    *((text, dim.TEMPERATURE, 25) for text in ("25 degC", "25°C", "25 ℃", "25 Deg C", "77 F", "77degF", "298.15 K")),
    ("−40 °F", dim.TEMPERATURE, -40),
    ("9 °F", dim.TEMPERATURE_DIFFERENCE, 5),
    ("5 degC", dim.TEMPERATURE_DIFFERENCE, 5),
]


@pytest.mark.parametrize(("text", "dimension", "expected"), CASES)
def test_units_as_engineers_spell_them(text, dimension, expected):
    assert parse_quantity(text, dimension, ambient_pressure=1e5).value == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "dimension", "value", "u"),
    [
        ("290 +/- 1.5 kg", dim.MASS, 290, 1.5),
        ("290 kg ± 500 g", dim.MASS, 290, 0.5),
        ("200 kg +/- 0.5 %", dim.MASS, 200, 1),
        ("77 +/- 0.9 degF", dim.TEMPERATURE, 25, 0.5),
    ],
)
def test_uncertainty_is_a_difference(text, dimension, value, u):
    quantity = parse_quantity(text, dimension)
    assert (quantity.value, quantity.u) == pytest.approx((value, u))


@pytest.mark.parametrize(
    ("text", "dimension", "code"),
    [
        ("290 m", dim.MASS, "wrong_dimension"),
        ("290 stones", dim.MASS, "unknown_unit"),
        ("290", dim.MASS, "bad_quantity"),
        ("1,660 kg", dim.MASS, "bad_quantity"),
        ("1e999 kg", dim.MASS, "bad_quantity"),
        ("2 mpa", dim.PRESSURE, "unknown_unit"),
        ("1 barg", dim.PRESSURE, "wrong_dimension"),
        ("-5 K", dim.TEMPERATURE, "bad_quantity"),
    ],
)
def test_refusals(text, dimension, code):
    with pytest.raises(InputError) as caught:
        parse_quantity(text, dimension)
    assert caught.value.code == code


@pytest.mark.parametrize("text", ["ambiente", "42", "units", "", "m/("])
def test_words_are_not_units(text):
    assert not is_unit(text)


def test_the_table_of_units_has_every_spelling_and_agrees_with_pint():
    import pint

    from heatfit.unit_table import UNITS
    from heatfit.units.spelling import SPELLINGS

    registry = pint.UnitRegistry()
    own = {
        "degree_Celsius": "delta_degC",
        "degree_Fahrenheit": "delta_degF",
        "water_column": "cmH2O / cm",
        "radian_of_turn": "radian / turn",
    }
    for name in SPELLINGS:
        size, powers = UNITS[name]
        base = " * ".join(f"{unit} ** {power}" for unit, power in zip(["kg", "m", "s", "K", "A"], powers, strict=True))
        assert registry.Quantity(1.0, own.get(name, name)).m_as(base) == pytest.approx(size, rel=1e-13), name
