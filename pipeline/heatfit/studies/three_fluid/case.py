"""Solving one case and the questions that it asks, and the outlets over a grid of Horváth's four parameters."""

from itertools import product

import numpy as np

from heatfit.arrays import Array
from heatfit.campaign.context import StudyContext
from heatfit.messages import InputError
from heatfit.physics.three_fluid.exchanger import Backflow, ThreeFluid, three_fluid, three_fluid_dimensionless
from heatfit.physics.three_fluid.layout import is_vanishing_limit, transfer_units_of
from heatfit.physics.three_fluid.solver import solve
from heatfit.schema import read_quantity
from heatfit.sentences import say
from heatfit.studies.three_fluid.results import CaseCrossCheck, CaseResult, NeededArea, ParameterRow, RankedFlow
from heatfit.studies.three_fluid.schema import Case, ParameterTable, Target
from heatfit.units import dimensions as dim

_LARGEST_ERROR = 1e-7  # of the inlets' span; the tables show fewer digits


def _exchanger(case: Case) -> ThreeFluid:
    if case.inlet and case.capacity_rate is not None and case.kF:
        conductances = {name: quantity for name, quantity in case.kF if quantity}
        values = {name: quantity.value for name, quantity in conductances.items()}
        return three_fluid([each.value for each in case.inlet], case.capacity_rate, case.direction, values)
    return three_fluid_dimensionless(case.parameters or {}, case.direction, case.intermediate_inlet or 0.0)


def _target_outlet(case: Case, target: Target) -> float:
    if case.inlet:
        return read_quantity(target.outlet, (dim.TEMPERATURE,), "any").value
    if isinstance(target.outlet, str):
        raise InputError(
            "bad_value", "target", "The outlet of a dimensionless case is a plain number. Remove the quotes."
        )
    return float(target.outlet)


def _sizing(case: Case, target: Target, exchanger: ThreeFluid, context: StudyContext) -> NeededArea:
    outlet = _target_outlet(case, target)
    factor, closest = exchanger.sized(target.stream, outlet)
    if factor is None:
        message = say(
            "No area brings fluid {stream} to {stated}; the closest is {closest}. Try another arrangement.",
            stream=target.stream,
            stated=target.outlet,
            closest=say("{outlet:.5g (°C)}", outlet=closest) if case.inlet else f"{closest:.5g}",
        )
        context.warn("unreachable", f"case {case.id}", message)
        return NeededArea(target.stream, outlet, None, None, closest)
    area = factor * case.area.value if case.area else None
    return NeededArea(target.stream, outlet, factor, area, closest)


def _cross_checks(case: Case, exchanger: ThreeFluid, context: StudyContext) -> list[CaseCrossCheck]:
    checks = []
    for method, outlet, steps in exchanger.cross_checks():
        if outlet is None:
            message = f"The paper's {method} did not converge, so it checks nothing here. The solver's result stands."
            context.warn("not_converged", f"case {case.id}", message)
            difference = None
        else:
            difference = float(np.abs(outlet - exchanger.outlet).max())
        checks.append(CaseCrossCheck(method, outlet, steps, difference))
    return checks


def _ranking(aim: str, exchanger: ThreeFluid) -> list[RankedFlow]:
    extreme, stream = aim.split()
    return [RankedFlow(direction, outlet) for direction, outlet in exchanger.ranking(stream, extreme == "hottest")]


def _check_solution(case: Case, exchanger: ThreeFluid, context: StudyContext) -> None:
    where = f"case {case.id}"
    if exchanger.error > _LARGEST_ERROR * np.ptp(exchanger.inlet):
        error = say("{error:.1g (K)}", error=exchanger.error) if case.inlet else f"{exchanger.error:.1g}"
        message = say("The outlets are only good to about {error}, because `kF/W` is so large.", error=error)
        context.warn("not_converged", where, message)
    if exchanger.vanishing_rate:
        message = "These parameters are a limit in which one capacity rate vanishes beside another."
        context.warn("vanishing_rate", where, message)


def _backflow_message(backflow: Backflow) -> str:
    return say(
        "Heat flows backwards, to the fluid that entered hotter, on {percent:.0f} % of the surface {surface}: within "
        "`ξ` = {x} and `η` = {y}.",
        percent=100 * backflow.share,
        surface=backflow.surface.replace("_", "–"),
        x="{:.2g} to {:.2g}".format(*backflow.x),
        y="{:.2g} to {:.2g}".format(*backflow.y),
    )


def solve_case(case: Case, context: StudyContext) -> CaseResult:
    exchanger = _exchanger(case)
    _check_solution(case, exchanger, context)
    backflow = exchanger.backflow()
    for each in backflow:
        context.warn("heat_flows_backwards", f"case {case.id}", _backflow_message(each))
    ranking = _ranking(case.aim, exchanger) if case.aim else []
    sizing = _sizing(case, case.target, exchanger, context) if case.target else None
    cross_checks = _cross_checks(case, exchanger, context) if case.cross_check else []
    return CaseResult(case, exchanger, backflow, ranking, sizing, cross_checks)


def _rounded(outlets: Array) -> Array:
    """Drop the solver's last digits, and the sign of a negative zero."""
    return outlets.round(12) + 0.0


def parameter_rows(spec: ParameterTable) -> list[ParameterRow]:
    rows = []
    for a, b1, b2, c in product(spec.values, repeat=4):
        units = transfer_units_of({"a": a, "b1": b1, "b2": b2, "c": c})
        outlets = solve(units, spec.direction)[0].outlets
        at_0 = _rounded(outlets[:, 0])
        at_1 = _rounded(outlets[:, :2].sum(axis=1))
        rows.append(ParameterRow(a, b1, b2, c, at_0, at_1, is_vanishing_limit(units)))
    return rows
