"""One case, from its keys to the time and all that goes with it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.campaign.work import Work
from heatfit.fit.estimate import Contribution, Estimate
from heatfit.fit.propagate import Shift, vary
from heatfit.messages import InputError
from heatfit.physics.agitated import NAMED_LAWS
from heatfit.physics.batch import approach_rate, impeller_reynolds
from heatfit.physics.heating_time import (
    Approximation,
    OfTemperature,
    PowerOfTemperature,
    approximate_k,
    batch_temperature,
    largest_error,
    temperature_limit,
    viscosity_exponent,
)
from heatfit.physics.water import latent_heat, saturation_temperature
from heatfit.report.tables import range_text
from heatfit.studies.heating_time.fitted import VesselStudies, check_coolant, completed, fit_contributions, mode_of
from heatfit.studies.heating_time.model import Model, Solution
from heatfit.studies.heating_time.schema import Case
from heatfit.studies.vessel.correlation import Correlation
from heatfit.units import Quantity, parse_quantity, pressure_reference
from heatfit.units import dimensions as dim
from heatfit.units.quantity import split_quantity

LIMITS = {"economic": 1.5, "practical": 3.0}
SPEED_FACTORS = (0.5, 0.7, 1.0, 1.4, 2.0)

_NEVER = 1e6  # times the wanted time


@dataclass(frozen=True)
class CaseResult:
    model: Model
    solution: Solution
    time: Estimate
    curve: tuple[Array, Array]
    approximation: Approximation | None
    data: dict[str, Any]

    @property
    def case(self) -> Case:
        return self.model.case


def _service(case: Case, work: Work) -> Quantity:
    stated = parse_quantity(case.service, dim.TEMPERATURE, dim.PRESSURE, ambient_pressure=work.folder.ambient_pressure)
    if stated.dimension == dim.TEMPERATURE:
        return stated
    if not pressure_reference((split_quantity(case.service) or (0, ""))[1]):
        work.warn(
            "pressure_assumed_absolute",
            f"case {case.id}",
            f'"{case.service}" was taken as absolute. Write bara or barg.',
        )
    steam, higher = saturation_temperature(floats([stated.value, stated.value + stated.u]))
    if np.isnan(higher - steam):
        raise InputError("bad_pressure", "service", f'No steam condenses at "{case.service}". Check it.')
    return Quantity(float(steam), float(higher - steam), dim.TEMPERATURE, stated.text)


def _model(case: Case, fitted: Correlation | None, work: Work) -> Model:
    liquid = case.load(work.folder, "") if case.fluid or case.properties else None
    law, table, outer = NAMED_LAWS.get(case.correlation.name or "") if case.correlation else None, None, None
    if stated := case.k or case.alpha:
        table = stated.load(work.folder, [case.start.value, case.end.value])
    side_heat = None
    if fitted:
        side_heat = None if case.diameter else fitted.side_heat  # another vessel has other losses
        case, law, liquid = completed(case, fitted), fitted.law, liquid or fitted.rig.liquid
        outer = fitted.outer[mode_of(case)].value if mode_of(case) in fitted.outer else None
    return Model(case, _service(case, work), liquid, table, law, outer, side_heat)


def _check_ranges(model: Model, solution: Solution, work: Work) -> None:
    case, liquid, where = model.case, model.liquid, f"case {model.case.id}"
    if liquid is None:
        return
    batch = np.linspace(case.start.value, case.end.value, 20)
    liquid.require_near_range(batch, "")
    surface = None
    if model.law and solution.alpha and case.impeller_diameter and case.speed:
        reynolds = impeller_reynolds(
            case.impeller_diameter.value, case.speed.value, liquid.density(batch), liquid.viscosity(batch)
        )
        for name, values, (low, high) in (
            ("Re", reynolds, model.law.reynolds_range),
            ("Pr", liquid.prandtl(batch), model.law.prandtl_range),
        ):
            if values.min() < low / 1.25 or values.max() > high * 1.25:  # a point is the middle of a stretch
                message = (
                    f"{name} runs from {range_text(values)}, but the correlation holds for "
                    f"{range_text([low, high])}. The time is an extrapolation."
                )
                work.warn("outside_fitted_range", where, message)
        if model.law.constants[3]:
            surface = batch + _flux(model, solution, batch) / solution.alpha(batch)
    work.warnings += liquid.range_notices(where, batch, surface)


def _effective(model: Model, solution: Solution) -> OfTemperature:
    """The flux per kelvin between the batch and the service's inlet."""
    stream = model.capacity_rate(Shift()) / model.stated("area", Shift())
    return lambda temperature: approach_rate(solution.k(temperature), 1.0, stream)


def _flux(model: Model, solution: Solution, batch: Array) -> Array:
    return floats(_effective(model, solution)(batch) * (model.service.value - batch))


def pace_coefficient(model: Model, solution: Solution) -> OfTemperature:
    """What stands for k in the time per kelvin, where cp changes or a coolant warms up."""
    effective = _effective(model, solution)
    return lambda temperature: effective(temperature) / model.heat_capacity(floats(temperature), Shift())


def _approximation(model: Model, solution: Solution, exponent: float | None) -> Approximation | None:
    case = model.case
    start, end = case.start.value, case.end.value
    if case.approximation and case.approximation.coefficient:
        law = PowerOfTemperature(case.approximation.coefficient.value, case.approximation.exponent)
        return Approximation(law, largest_error(law, solution.k, start, end))
    wanted = min(start, end) > 0 and not isinstance(solution.k, PowerOfTemperature)
    return approximate_k(solution.k, start, end, exponent) if wanted else None


def _state(model: Model, solution: Solution, approximation: Approximation | None, temperature: float) -> dict[str, Any]:
    case, service = model.case, model.service.value
    if not min(case.start.value, case.end.value) - 1e-6 <= temperature <= max(case.start.value, case.end.value) + 1e-6:
        raise InputError("bad_value", "report_at", f"The batch never has {temperature:g} °C. Remove it.")
    k, duty = (
        float(solution.k(temperature)),
        float(_flux(model, solution, floats(temperature))) * model.stated("area", Shift()),
    )
    is_steam = duty > 0 and not case.coolant_flow and 60 < service < 360
    film = (
        float(solution.outer(temperature)) - model.wall_resistance(Shift())
        if solution.outer and case.outer_film
        else None
    )
    return {
        "id": f"{temperature:g} °C",
        "temperature": temperature,
        "k": k,
        "alpha": float(solution.alpha(temperature)) if solution.alpha else None,
        "outer_film": 1 / film if film else None,
        "duty": duty,
        "condensate": duty / float(latent_heat(service)) if is_steam else None,
        "approximation_error": float(approximation.law(temperature)) / k - 1 if approximation else None,
    }


def _root(time_at: Callable[[float], float], wanted: float, gentle: float, strong: float) -> float | None:
    from scipy.optimize import brentq

    if not time_at(strong) <= wanted <= time_at(gentle):
        return None
    return float(brentq(lambda value: np.log(time_at(value) / wanted), gentle, strong, xtol=1e-9))


def _needed(model: Model, work: Work) -> dict[str, float | None] | None:
    """The speed, or else the service temperature, that meets the stated time."""
    case = model.case
    if not case.within:
        return None
    wanted, end, way = case.within.value, case.end.value, np.sign(case.end.value - case.start.value)
    furthest = max(360.0, end + 50) if way > 0 else min(-100.0, end - 50)

    def time_of(changed: Model) -> float:
        try:
            return changed.solve(Shift()).time
        except InputError as error:  # against a loss, a gentle service or speed never gets there
            if error.code != "unreachable":
                raise
            return _NEVER * wanted

    service = _root(lambda value: time_of(model.at(service=value)), wanted, end + way * 1e-3, furthest)
    missed = [] if service is not None else [f"No service between {end:g} and {furthest:g} °C"]
    speed = None
    if case.speed:
        speed = _root(
            lambda value: time_of(model.at(speed=value)),
            wanted,
            case.speed.value / 100,
            100 * case.speed.value,
        )
        missed += [] if speed else ["No speed within a factor of 100"]
    for subject in missed:
        message = f"{subject} gives a time of {case.within.text}. Change the area, the batch or the other resistances."
        work.warn("unreachable", f"case {case.id}", message)
    if speed and model.law:
        changed = model.at(speed=speed)
        _check_ranges(changed, changed.solve(Shift()), work)
    return {"time": wanted, "speed": speed, "service": service}


def solve_case(case: Case, studies: VesselStudies, work: Work) -> CaseResult:
    fitted = studies.correlation(case.correlation) if case.correlation and case.correlation.study else None
    model = _model(case, fitted, work)
    if fitted:
        check_coolant(model, fitted, work)
    varied = vary(model.solve)
    solution, (start, end), service = varied.nominal, (case.start.value, case.end.value), model.service.value
    _check_ranges(model, solution, work)
    parts: list[Contribution] = varied.contributions(lambda each: float(np.log(each.time)))
    parts += fit_contributions(model, fitted, solution.time) if fitted else []
    time = Estimate.combined(np.log(solution.time), parts).exp()
    batch = np.linspace(start, end, 50)
    m = viscosity_exponent(batch, model.liquid.viscosity(batch)) if model.liquid and min(start, end) > 0 else None
    exponent = (
        m / 3 if m is not None and model.law else case.alpha.exponent if case.alpha and case.alpha.exponent else None
    )
    approximation, pace = _approximation(model, solution, exponent), pace_coefficient(model, solution)
    area, times = model.stated("area", Shift()), np.linspace(solution.delay, solution.time, 61)
    curve = batch_temperature(times, start, lambda now: service, lambda temperature: area * pace(temperature))
    until, speed = case.linear_until.value if case.linear_until else None, case.speed.value if case.speed else None
    data = {
        "id": case.id,
        "time": solution.time,
        "time_estimate": time,
        "mode": mode_of(case),
        "service": service,
        "limits": {name: temperature_limit(pace, start, service, multiple, until) for name, multiple in LIMITS.items()},
        "viscosity_exponent": m,
        "approximation": approximation and vars(approximation.law) | {"largest_error": approximation.largest_error},
        "at": [
            _state(model, solution, approximation, t) for t in [each.value for each in case.report_at] or [start, end]
        ],
        "by_speed": [{"speed": f * speed, "time": model.at(speed=f * speed).solve(Shift()).time} for f in SPEED_FACTORS]
        if speed
        else [],
        "needed": _needed(model, work),
    }
    return CaseResult(model, solution, time, (times, curve), approximation, data)
