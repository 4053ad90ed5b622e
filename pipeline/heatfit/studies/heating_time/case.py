"""One case, from its keys to the time and all that goes with it."""

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.campaign.context import StudyContext
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Perturbation, vary
from heatfit.messages import InputError
from heatfit.physics.fluids.water import saturation_temperature
from heatfit.physics.vessel import heating_time
from heatfit.physics.vessel.agitated import NAMED_LAWS
from heatfit.studies.heating_time.checks import check_ranges
from heatfit.studies.heating_time.model import BatchModel, SolvedBatch
from heatfit.studies.heating_time.results import ECONOMIC_MULTIPLE, PRACTICAL_MULTIPLE, CaseResult, Limits, TimeAtSpeed
from heatfit.studies.heating_time.schema import Case
from heatfit.studies.heating_time.states import pace_coefficient, state_at
from heatfit.studies.heating_time.vessel_correlation import (
    VesselStudies,
    check_coolant,
    completed,
    fit_contributions,
    is_same_rig,
    mode_of,
)
from heatfit.studies.heating_time.wanted_time import needed_for_time
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.units import Quantity, parse_quantity, pressure_reference
from heatfit.units import dimensions as dim
from heatfit.units.quantity import split_quantity

SPEED_FACTORS = (0.5, 0.7, 1.0, 1.4, 2.0)


def _service(case: Case, context: StudyContext) -> Quantity:
    stated = parse_quantity(
        case.service, dim.TEMPERATURE, dim.PRESSURE, ambient_pressure=context.folder.ambient_pressure
    )
    if stated.dimension == dim.TEMPERATURE:
        return stated
    if not pressure_reference((split_quantity(case.service) or (0, ""))[1]):
        context.warn(
            "pressure_assumed_absolute",
            f"case {case.id}",
            f'"{case.service}" was taken as absolute. Write bara or barg.',
        )
    steam, higher = saturation_temperature(floats([stated.value, stated.value + stated.u]))
    if np.isnan(higher - steam):
        raise InputError("bad_pressure", "service", f'No steam condenses at "{case.service}". Check it.')
    return Quantity(float(steam), float(higher - steam), dim.TEMPERATURE, stated.text)


def _model(case: Case, fitted: VesselCorrelation | None, context: StudyContext) -> BatchModel:
    liquid = case.load(context.folder, "") if case.fluid or case.properties else None
    stated = case.k or case.alpha
    table = stated.load(context.folder, [case.start.value, case.end.value]) if stated else None
    service = _service(case, context)
    if fitted is None:
        law = NAMED_LAWS.get(case.correlation.name or "") if case.correlation else None
        return BatchModel(case, service, liquid, table, law)
    mode = mode_of(case)
    outer = fitted.outer[mode].value if mode in fitted.outer else None
    side_heat = None if case.diameter else fitted.side_heat  # another vessel has other losses
    return BatchModel(
        completed(case, fitted), service, liquid or fitted.rig.liquid, table, fitted.law, outer, side_heat
    )


def _stays_above_zero(case: Case) -> bool:
    """A power of the Celsius temperature has a meaning only above 0 °C."""
    return min(case.start.value, case.end.value) > 0


def _viscosity_exponent(model: BatchModel) -> float | None:
    if model.liquid is None or not _stays_above_zero(model.case):
        return None
    batch = np.linspace(model.case.start.value, model.case.end.value, 50)
    return heating_time.viscosity_exponent(batch, model.liquid.viscosity(batch))


def _film_exponent(model: BatchModel, of_viscosity: float | None) -> float | None:
    """Return the exponent of the temperature in α. By a correlation, α goes with about μ^(−1/3)."""
    if model.law and of_viscosity is not None:
        return of_viscosity / 3
    if model.case.alpha and model.case.alpha.exponent:
        return model.case.alpha.exponent
    return None


def _approximation(
    model: BatchModel, solution: SolvedBatch, exponent: float | None
) -> heating_time.Approximation | None:
    case = model.case
    start, end = case.start.value, case.end.value
    if case.approximation and case.approximation.coefficient:
        law = heating_time.PowerOfTemperature(case.approximation.coefficient.value, case.approximation.exponent)
        return heating_time.Approximation(law, heating_time.largest_error(law, solution.k, start, end))
    if isinstance(solution.k, heating_time.PowerOfTemperature) or not _stays_above_zero(case):
        return None
    return heating_time.approximate_k(solution.k, start, end, exponent)


def _curve(model: BatchModel, solution: SolvedBatch) -> tuple[Array, Array]:
    pace = pace_coefficient(model, solution)
    area = model.stated("area", Perturbation())
    times = np.linspace(solution.delay, solution.time, 61)
    return times, heating_time.batch_temperature(
        times, model.case.start.value, lambda now: model.service.value, lambda temperature: area * pace(temperature)
    )


def _limits(model: BatchModel, solution: SolvedBatch) -> Limits:
    case = model.case
    pace = pace_coefficient(model, solution)
    until = case.linear_until.value if case.linear_until else None

    def limit(multiple: float) -> float | None:
        return heating_time.temperature_limit(pace, case.start.value, model.service.value, multiple, until)

    return Limits(limit(ECONOMIC_MULTIPLE), limit(PRACTICAL_MULTIPLE))


def _by_speed(model: BatchModel) -> tuple[TimeAtSpeed, ...]:
    if not model.case.speed:
        return ()
    speeds = [factor * model.case.speed.value for factor in SPEED_FACTORS]
    return tuple(TimeAtSpeed(speed, model.at(speed=speed).solve(Perturbation()).time) for speed in speeds)


def solve_case(case: Case, studies: VesselStudies, context: StudyContext) -> CaseResult:
    fitted = studies.correlation(case.correlation) if case.correlation and case.correlation.study else None
    model = _model(case, fitted, context)
    if fitted:
        check_coolant(model, fitted, context)
    varied = vary(model.solve)
    solution = varied.nominal
    check_ranges(model, solution, context)
    parts = varied.contributions(lambda each: float(np.log(each.time)))
    if fitted:
        parts += fit_contributions(model, fitted, solution.time, is_same_rig(case))
    of_viscosity = _viscosity_exponent(model)
    approximation = _approximation(model, solution, _film_exponent(model, of_viscosity))
    reported = case.report_at or (case.start, case.end)
    return CaseResult(
        model=model,
        solution=solution,
        time=Estimate.combined(np.log(solution.time), parts).exp(),
        curve=_curve(model, solution),
        limits=_limits(model, solution),
        viscosity_exponent=of_viscosity,
        approximation=approximation,
        states=tuple(state_at(model, solution, approximation, each.value) for each in reported),
        by_speed=_by_speed(model),
        needed=needed_for_time(model, context),
    )
