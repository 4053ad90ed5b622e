import csv
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import gammainc

from heatfit import InputError, three_fluid, three_fluid_dimensionless
from heatfit.physics.three_fluid.layout import ARRANGEMENTS, SURFACES

INLET, RATES, KF = [150, 60, 20], [1000, 1600, 800], {"I_II": 2000, "I_III": 700, "II_III": 1500}

directions = st.tuples(*[st.sampled_from(["+x", "-x", "+y", "-y"])] * 3)
inlets = st.tuples(*[st.integers(-50, 300)] * 3)
rates = st.tuples(*[st.floats(100, 5000)] * 3)
conductances = st.fixed_dictionaries(dict.fromkeys(SURFACES, st.just(0.0) | st.floats(1, 10000)))


def test_check_cases(shared):
    rows = list(csv.DictReader((shared / "checks/three-fluid.csv").read_text().splitlines()))
    assert len(rows) == 50
    for row in rows:
        inlet, rate, direction, outlet = (
            [row[f"{key}_{s}"] for s in ("I", "II", "III")] for key in ("inlet", "rate", "direction", "outlet")
        )
        found = three_fluid(
            np.float64(inlet), np.float64(rate), direction, {name: float(row[f"kF_{name}"]) for name in SURFACES}
        )
        assert found.outlet == pytest.approx(np.float64(outlet), abs=1e-5)


def two_fluid_effectiveness(kind, units, ratio):
    if kind == "+y":
        return -np.expm1(-units * (1 + ratio)) / (1 + ratio)
    if kind == "-y":
        decay = np.exp(-units * (1 - ratio))
        return units / (1 + units) if ratio == 1 else (1 - decay) / (1 - ratio * decay)
    order = np.arange(1, 600)  # Mason's series for unmixed cross flow
    return (gammainc(order, units) * gammainc(order, ratio * units)).sum() / (ratio * units)


@pytest.mark.parametrize("kind", ["+y", "-y", "+x"])
@pytest.mark.parametrize("bystander", ["+y", "+x"])
def test_two_fluid_limits(kind, bystander):
    for units in (0.01, 1, 5, 100):
        for ratio in (0.1, 0.5, 1):
            found = three_fluid([1, 0, 0.5], [1, 1 / ratio, 1], ["+y", kind, bystander], {"I_II": units})
            assert -found.effectiveness[0] == pytest.approx(two_fluid_effectiveness(kind, units, ratio), abs=1e-8)
            assert max(found.error, found.balance) < 1e-9


@given(inlets, rates, directions, conductances)
def test_energy_and_bounds(inlet, rate, direction, conductance):
    found = three_fluid(inlet, rate, direction, conductance)
    assert np.dot(rate, found.outlet - inlet) == pytest.approx(0, abs=1e-4)
    assert found.duty == pytest.approx(rate * (found.outlet - inlet), abs=1e-4)
    assert min(inlet) - 1e-7 <= found.outlet.min() <= found.outlet.max() <= max(inlet) + 1e-7
    assert (found.effectiveness is None) == (len(set(inlet)) == 1)


@given(inlets, inlets, rates, directions, conductances)
def test_linear_in_the_inlets(first, second, rate, direction, conductance):
    one, other, mixed = (
        three_fluid(t, rate, direction, conductance).outlet for t in (first, second, 2 * np.array(first) - second)
    )
    assert mixed == pytest.approx(2 * one - other, abs=1e-7)


@given(inlets, rates, directions, conductances, st.sampled_from(list(permutations(range(3)))))
def test_names_of_the_streams_do_not_matter(inlet, rate, direction, conductance, order):
    by_pair = {frozenset(pair): conductance[name] for name, pair in SURFACES.items()}
    renamed = {name: by_pair[frozenset((order[i], order[j]))] for name, (i, j) in SURFACES.items()}
    found = three_fluid(*([values[i] for i in order] for values in (inlet, rate, direction)), renamed)
    assert found.outlet == pytest.approx(three_fluid(inlet, rate, direction, conductance).outlet[list(order)], abs=1e-7)


@pytest.mark.slow
@settings(max_examples=15)
@given(directions)
def test_fields_meet_the_inlets_the_outlets_and_the_equation(direction):
    found = three_fluid(INLET, RATES, direction, KF)
    fields = found.fields(201)
    for stream, (sign, axis) in enumerate(direction):
        along = [(field if axis == "y" else field.T)[:: int(sign + "1")] for field in fields]
        assert along[stream][0] == pytest.approx(INLET[stream], abs=1e-6)
        assert np.trapezoid(along[stream][-1], dx=0.005) == pytest.approx(found.outlet[stream], abs=2e-3)
        gain = sum(
            KF[name] * (along[sum(pair) - stream] - along[stream]) for name, pair in SURFACES.items() if stream in pair
        )
        assert np.gradient(along[stream], 0.005, axis=0, edge_order=2) == pytest.approx(gain / RATES[stream], abs=0.1)


def test_isothermal_streams():
    found = three_fluid([120, 20, 0], [np.inf, 500, np.inf], ["+y", "+x", "-y"], {"I_II": 1000, "I_III": 10})
    assert found.outlet == pytest.approx([120, 120 - 100 * np.exp(-2), 0], abs=1e-8)
    heated = 500 * 100 * -np.expm1(-2)
    assert found.duty == pytest.approx([-heated - 1200, heated, 1200])


@pytest.mark.parametrize("direction", ARRANGEMENTS)
@pytest.mark.parametrize("missing", [None, *SURFACES])
def test_the_papers_methods_agree(direction, missing):
    found = three_fluid(INLET, RATES, direction, {name: value for name, value in KF.items() if name != missing})
    checks = found.cross_checks()
    assert len(checks) == (2 if missing else 1)
    for check in checks:
        assert check.outlet == pytest.approx(found.outlet, abs=1e-6)


def test_the_papers_methods_say_when_they_do_not_converge():
    found = three_fluid(INLET, [1, 1, 1], ["+y", "-y", "+x"], {"I_II": 100})
    assert [check.outlet for check in found.cross_checks()] == [None, None]


def test_dimensionless_form_is_the_dimensional_one():
    parameters = {"a1": 2, "a2": 0.7, "b1": 1.25, "b2": 0.9375, "c1": 1.875, "c2": 0.875}
    found = three_fluid_dimensionless(parameters, ["-y", "+y", "+x"], 40 / 130)
    assert 20 + 130 * found.outlet == pytest.approx(three_fluid(INLET, RATES, ["-y", "+y", "+x"], KF).outlet)
    assert (found.duty, found.vanishing_rate) == (None, False)
    with pytest.raises(InputError, match="must equal"):
        three_fluid_dimensionless(parameters | {"c2": 1}, ["-y", "+y", "+x"], 0.5)


def test_sizing():
    counterflow = three_fluid([100, 0, 0], [1, 1, 1], ["+y", "-y", "+x"], {"I_II": 1})
    assert counterflow.sized("I", 20).factor == pytest.approx(4)
    parallel = three_fluid([100, 0, 0], [1, 1, 1], ["+y", "+y", "+x"], {"I_II": 1})
    assert parallel.sized("I", 20) == (None, pytest.approx(50))
    # II is warmed by I and then cooled by an isothermal III, so it passes 25 °C twice: the smaller area counts.
    humped = three_fluid([100, 0, 0], [1, 1, np.inf], ["+y"] * 3, {"I_II": 1, "II_III": 1})
    area = np.linspace(0, 2, 200001)
    outlet = 100 / np.sqrt(5) * (np.exp((np.sqrt(5) - 3) / 2 * area) - np.exp(-(np.sqrt(5) + 3) / 2 * area))
    assert humped.sized("II", 25).factor == pytest.approx(area[np.argmax(outlet > 25)], abs=1e-4)
    assert humped.sized("II", 30) == (None, pytest.approx(outlet.max(), abs=1e-6))


def test_heat_flows_backwards_where_i_has_fallen_below_ii():
    (found,) = three_fluid([100, 50, 0], [1, np.inf, np.inf], ["+y"] * 3, {"I_II": 1e-9, "I_III": 2}).backflow()
    assert (found.surface, found.y[0], found.y[1]) == ("I_II", pytest.approx(np.log(2) / 2, abs=0.01), 1)


@pytest.mark.parametrize(
    ("rate", "direction", "conductance", "words"),
    [
        ([1, 0, 1], ["+y"] * 3, KF, "above zero"),
        (RATES, ["+y"] * 3, {"I_II": -1}, "not negative"),
        (RATES, ["+y", "+z", "+y"], KF, "three directions"),
        (RATES, ["+y"] * 3, {"I_IV": 1}, "not a surface"),
    ],
)
def test_refusals(rate, direction, conductance, words):
    with pytest.raises(InputError, match=words):
        three_fluid(INLET, rate, direction, conductance)
