"""Each term of the energy balance against a closed form, on a rig whose other terms are switched off.

The rig has Gc = 100 kJ/K, F = 2 m², α = 1000 W/(m² K) and R = 1 m² K/kW, so kF = 1000 W/K and the time constant is
100 s. The batch starts at 20 °C under a service at 80 °C.
"""

from dataclasses import fields

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.linalg import expm
from scipy.optimize import brentq

import heatfit
from heatfit.studies.vessel.energy_balance import equations
from heatfit.studies.vessel.energy_balance.conditions import Conditions

TIME = np.linspace(0, 3000, 301)
CONSTANTS = {
    "ln_coefficient": np.log(1000),
    "outer": 1e-3,
    "typical_k": 500,
    "room": 20,
    **dict.fromkeys(["film_resistance", "typical_load", "typical_free_load", "typical_speed"], 1),
}
CONDITIONS = {
    "time": TIME,
    "is_first": TIME == 0,
    "driver": 80,
    "batch": 50,
    "reading": 20,
    "heat_capacity": 1e5,
    "area": 2,
    **dict.fromkeys(["capacity_rate", "coil_rate"], np.inf),
    **dict.fromkeys(["film_scale", "outer_factor", "film_load", "free_load", "unheld"], 1),
}


def filled(kind, values):
    return kind(**{each.name: np.zeros(len(TIME)) + values.get(each.name, 0) for each in fields(kind)})


def follow(**changes):
    assert set(changes) <= {each.name for kind in (equations.Constants, Conditions) for each in fields(kind)}
    return equations.follow(filled(equations.Constants, CONSTANTS | changes), filled(Conditions, CONDITIONS | changes))


def exponential(end=80, time_constant=100):
    return end - (end - 20) * np.exp(-TIME / time_constant)


DENSITY, VISCOSITY, SPEED, IMPELLER = 1200, 2.0, 3.0, 0.5
STIRRED = {
    "turbulent_power": DENSITY * SPEED**3 * IMPELLER**5,
    "ln_reynolds": np.log(DENSITY * SPEED * IMPELLER**2 / VISCOSITY),
}


@pytest.mark.parametrize(
    ("changes", "end", "time_constant"),
    [
        pytest.param({}, 80, 100, id="the papers' model"),
        pytest.param({"offset": 2}, 78, 100, id="a service that reads high"),
        pytest.param({"sag": 4, "demand": 0.5}, 78, 100, id="steam that sags"),
        pytest.param({"supply_loss": 0.05}, 80 - 0.05 * 60, 100, id="hoses that lose heat"),
        pytest.param({"loss": 250}, (1000 * 80 + 250 * 20) / 1250, 80, id="a loss to the room"),
        pytest.param({"source": 3000}, 83, 100, id="a source"),
        pytest.param({"stated_power": 500}, 80.5, 100, id="a stated stirrer"),
        pytest.param(
            STIRRED | {"power_number": 5}, 80 + 5 * DENSITY * SPEED**3 * IMPELLER**5 / 1000, 100, id="turbulent power"
        ),
        pytest.param(
            STIRRED | {"laminar_power": 300}, 80 + 300 * VISCOSITY * SPEED**2 * IMPELLER**3 / 1000, 100, id="laminar"
        ),
        pytest.param({"unheld": 0, "source": 3000, "loss": 250, "stated_power": 500}, 80, 100, id="a held bath"),
        pytest.param({"metered_power": 2500, "meter_error": 500}, 82, 100, id="a heater whose meter reads high"),
        pytest.param({"metered_power": 1000 * 10, "metered_conductance": 1000}, 45, 50, id="a feed at 10 °C"),
        pytest.param({"coil": 1000, "coil_inlet": 10}, 45, 50, id="a coil at 10 °C"),
        pytest.param(
            {"coil": 2000 * np.log(2), "coil_rate": 2000, "coil_inlet": 10}, 45, 50, id="a coil whose stream warms"
        ),
        pytest.param(
            {"coil": 1500, "coil_film_share": 0.5, "coil_centre": np.log(2), "coil_inlet": 10},
            45,
            50,
            id="a coil with half the usual film",
        ),
        pytest.param({"vortex": 2, "vortex_area": 0.25}, 80, 80, id="a vortex"),
        pytest.param({"insert_capacity": 1e4}, 80, 110, id="inserts"),
        pytest.param({"supply_share": 0.1}, 80, 110, id="a logged bath"),
        pytest.param({"capacity_rate": 2000}, 80, 1e5 / (2000 * -np.expm1(-0.5)), id="a stream that warms"),
    ],
)
def test_terms_that_keep_the_curve_exponential(changes, end, time_constant):
    assert follow(**changes).probe == pytest.approx(exponential(end, time_constant), abs=1e-3)


def test_behind_an_even_wall_the_stream_warms_as_at_the_typical_k():
    state = follow(capacity_rate=2000, even_wall=1, typical_k=2000)
    assert state.total == pytest.approx(2e-3 + 2 / 2000 / -np.expm1(-2) - 1 / 2000)


@pytest.mark.parametrize(
    ("changes", "lost"),
    [
        ({"loss_bend": 200}, lambda t: 200 * (np.hypot(t - 20, 5) / 30) ** (1 / 3) * (t - 20)),
        ({"evaporation": 3e4}, lambda t: -3e4 * np.log(1 - PropsSI("P", "T", t + 273.15, "Q", 0, "Water") / 101325)),
    ],
)
def test_losses_that_are_not_linear_set_the_state_of_rest(changes, lost):
    rest = brentq(lambda t: 1000 * (80 - t) - lost(t), 20, 80)
    assert follow(batch=rest, **changes).batch[-1] == pytest.approx(rest, abs=0.005)


def test_the_film_follows_its_correlation_and_its_trend():
    groups = {"ln_reynolds": np.log(1e4), "ln_prandtl": np.log(8), "film_scale": 0.6, "a": 0.75, "b": 1 / 3}
    state = follow(ln_coefficient=np.log(0.5), film_centre=35, film_trend=0.2, film_bend=0.4, **groups)
    assert state.alpha == pytest.approx(0.6 * 0.5 * 1000 * 2 * np.exp(0.2 / 2 + 0.4 / 4))
    thinner_at_the_wall = follow(e=0.14, viscosity_term=np.log(3) * 1000 * 2 / 1e5)
    assert thinner_at_the_wall.alpha == pytest.approx(1000 * 3**0.14)


@pytest.mark.parametrize(
    ("changes", "factor"),
    [
        ({"load_share": 0.25, "film_load": 3}, 0.75 + 0.25 * 3),
        ({"free_share": 0.5, "free_load": 16**-0.25}, 16 ** (-0.5 / 4)),
        ({"outer_centre": 35, "outer_trend": 0.2, "outer_bend": 0.4}, np.exp(0.2 / 2 + 0.4 / 4)),
        ({"service_centre": 50, "service_trend": -0.3}, np.exp(-0.3)),
        ({"ln_outer_factor": np.log(1.5), "outer_factor": 2}, 3),
    ],
)
def test_the_outer_resistance_follows_its_load_and_its_trends(changes, factor):
    assert follow(**changes).outer == pytest.approx(1e-3 * factor, rel=1e-5)


@pytest.mark.parametrize(("stated", "inside"), [(4e-4, 4e-4), (5e-3, 0.9e-3)])
def test_a_wall_that_stores_heat_lies_within_the_outer_resistance(stated, inside):
    inner, outer = 2 / (1e-3 + inside), 2 / (1e-3 - inside)
    rates = np.array([[-inner / 1e5, inner / 1e5], [inner / 3e4, -(inner + outer) / 3e4]])
    expected = 80 + np.array([expm(rates * time) @ [-60, -60] for time in TIME])
    state = follow(wall_capacity=3e4, inside=stated, wall_unsettled=1)
    assert np.column_stack([state.batch, state.wall]) == pytest.approx(expected, abs=1e-3)


def test_a_settled_wall_and_probe_start_on_their_course():
    state = follow(wall_capacity=3e4, lag=5, first_batch=1)
    assert (state.batch[0], state.wall[0], state.probe[0]) == pytest.approx((21, 21 + 59 / 2, 21 - 5 * 59 / 100))


@pytest.mark.parametrize("changes", [{"lag": 40}, {"lag": 80, "speed": 4, "lag_exponent": 0.5}])
def test_the_probe_lags_less_at_a_higher_speed(changes):
    expected = 80 - 60 * (100 * np.exp(-TIME / 100) - 40 * np.exp(-TIME / 40)) / (100 - 40)
    assert follow(probe_unsettled=1, **changes).probe == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("changes", [{"lead": 1}, {"lead_slope": 0.5, "speed": np.e**2}])
def test_readings_that_lead_are_those_of_a_later_time(changes):
    state = follow(read_warming=0.6 * np.exp(-TIME / 100), **changes)
    assert state.probe == pytest.approx(80 - 60 * np.exp(-(TIME + 1) / 100), abs=0.005)


def test_a_fit_lets_stated_steam_only_sag_and_most_under_the_largest_load(write):
    rows = "".join(f"{time},{120 - 100 * np.exp(-time / 800):.3f}\n" for time in range(0, 1500, 10))
    write("Time (s),T (°C)\n" + rows, "log.csv")
    study = write(
        'format = 1\nkind = "vessel"\nruns = [{ id = "A", logs = "log.csv" }]\n[batch]\nfluid = "water"\n'
        'mass = "100 kg"\n[channels]\nbatch = "T"\nsteam_temperature = "120 degC"\n',
        "study.toml",
    )
    fit = heatfit.reduce_study(study).details.fit
    problem, values = fit.solution.problem, fit.solution.values
    without, sagging = (fit.model.state(problem.settings({**values, "steam_sag": sag}, [])) for sag in (0, 0.05))
    force = fit.model.curves[0].grid.force
    assert without.service - sagging.service == pytest.approx(0.05 * force**2 / force.max())
