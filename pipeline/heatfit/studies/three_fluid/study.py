"""A three-fluid study: its cases, and what the report says of them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from heatfit.campaign.work import Work
from heatfit.messages import InputError
from heatfit.physics.three_fluid.exchanger import ThreeFluid, three_fluid, three_fluid_dimensionless
from heatfit.physics.three_fluid.layout import STREAMS
from heatfit.report.document import Block, Chapter, Content, Formula
from heatfit.report.headlines import Headline
from heatfit.schema import read_quantity
from heatfit.studies.authoring.drafting import to_fill
from heatfit.studies.authoring.survey import Survey
from heatfit.studies.common.cases import solve_cases
from heatfit.studies.common.kind import Kind
from heatfit.studies.three_fluid import figures, tables
from heatfit.studies.three_fluid.schema import Case, ThreeFluidStudy
from heatfit.units import dimensions as dim

_METHOD: list[Block] = [
    "After Horváth (1977). Each fluid has the capacity rate W, runs along its "
    "own path s from 0 to 1, and is unmixed across it.",
    Formula("W_i · dt_i/ds = Σ_j kF_ij · (t_j − t_i),   Φ_i = (mean outlet − inlet)/(hottest − coldest inlet)"),
    "The solver takes a Legendre series along one axis and a matrix exponential along the other, and adds terms until "
    "the outlets settle. Φ and the duty are positive for a fluid that is heated, as "
    "the paper's Eq. 31 has it; its text says the reverse.",
]


@dataclass(frozen=True)
class CaseResult:
    case: Case
    exchanger: ThreeFluid
    data: dict[str, Any]


def _exchanger(case: Case, work: Work) -> ThreeFluid:
    if case.inlet and case.capacity_rate is not None and case.kF:
        conductances = {name: quantity for name, quantity in case.kF if quantity}
        values = {name: quantity.value for name, quantity in conductances.items()}
        return three_fluid([each.value for each in case.inlet], case.capacity_rate, case.direction, values)
    return three_fluid_dimensionless(case.parameters or {}, case.direction, case.intermediate_inlet or 0.0)


def _sizing(case: Case, exchanger: ThreeFluid, work: Work) -> dict[str, Any] | None:
    if case.target is None:
        return None
    stated = case.target.outlet
    if case.inlet is None and isinstance(stated, str):
        raise InputError(
            "bad_value", "target", "The outlet of a dimensionless case is a plain number. Remove the quotes."
        )
    target = read_quantity(stated, (dim.TEMPERATURE,), "any").value if case.inlet else float(stated)
    factor, closest = exchanger.sized(case.target.stream, target)
    if factor is None:
        message = (
            f"No area brings fluid {case.target.stream} to {stated}; the closest "
            f"is {closest:.5g}. Try another arrangement."
        )
        work.warn("unreachable", f"case {case.id}", message)
    area = factor * case.area.value if case.area and factor is not None else None
    return {"stream": case.target.stream, "target": target, "factor": factor, "area": area, "closest_outlet": closest}


def _cross_checks(case: Case, exchanger: ThreeFluid, work: Work) -> list[dict[str, Any]]:
    checks = []
    for check in exchanger.cross_checks() if case.cross_check else ():
        if check.outlet is None:
            message = (
                f"The paper's {check.method} did not converge, so it checks nothing here. The solver's result stands."
            )
            work.warn("not_converged", f"case {case.id}", message)
        difference = None if check.outlet is None else float(np.abs(check.outlet - exchanger.outlet).max())
        checks.append(check._asdict() | {"difference": difference})
    return checks


def _solve(case: Case, work: Work) -> CaseResult:
    exchanger, where = _exchanger(case, work), f"case {case.id}"
    if exchanger.error > 1e-7 * np.ptp(exchanger.inlet):
        work.warn(
            "not_converged",
            where,
            f"The outlets are only good to about {exchanger.error:.1g}, because kF/W is so large.",
        )
    if exchanger.vanishing_rate:
        work.warn(
            "vanishing_rate", where, "These parameters are a limit in which one capacity rate vanishes beside another."
        )
    backflow = exchanger.backflow()
    for each in backflow:
        message = (
            f"Heat flows backwards, to the fluid that entered hotter, on {100 * each.share:.0f} % of the surface "
            f"{each.surface.replace('_', '–')}: within ξ = {each.x[0]:.2f} to "
            f"{each.x[1]:.2f} and η = {each.y[0]:.2f} to {each.y[1]:.2f}."
        )
        work.warn("heat_flows_backwards", where, message)
    ranking = exchanger.ranking(case.aim.split()[1], case.aim.startswith("hottest")) if case.aim else []
    lists = {key: getattr(exchanger, key) for key in ("inlet", "outlet", "effectiveness", "duty")}
    data = {
        "id": case.id,
        **{key: None if values is None else values.tolist() for key, values in lists.items()},
        **{key: getattr(exchanger, key) for key in ("direction", "error", "balance", "vanishing_rate")},
        "backflow": [each._asdict() for each in backflow],
        "ranking": [{"direction": direction, "outlet": outlet} for direction, outlet in ranking],
        "sizing": _sizing(case, exchanger, work),
        "cross_checks": _cross_checks(case, exchanger, work),
    }
    return CaseResult(case, exchanger, data)


def _headline(result: CaseResult) -> Headline:
    case, data, unit = result.case, result.data, " °C" if result.case.inlet else ""
    outlets = ", ".join(f"{stream} {outlet:.4g}{unit}" for stream, outlet in zip(STREAMS, data["outlet"], strict=True))
    details = [f"Directions {figures.signs(case.direction)}.", case.note]
    if case.aim:
        details.append(f"Best for the {case.aim}: {figures.signs(data['ranking'][0]['direction'])}.")
    if (sizing := data["sizing"]) and sizing["factor"] is not None:
        area = f", {sizing['area']:.4g} m²" if sizing["area"] else ""
        details.append(
            f"An outlet of {sizing['target']:.4g}{unit} for {sizing['stream']} needs "
            f"{sizing['factor']:.4g} times the area{area}."
        )
    return Headline(case.id, f"Outlets: {outlets}", " ".join(filter(None, details)))


@dataclass(frozen=True)
class ThreeFluidResult:
    study: ThreeFluidStudy
    cases: list[CaseResult]
    rows: list[dict[str, Any]]


def reduce(study: ThreeFluidStudy, work: Work) -> ThreeFluidResult:
    results = solve_cases(study, Case, lambda case: _solve(case, work), work)
    return ThreeFluidResult(study, results, tables.parameter_rows(study.table) if study.table else [])


def three_fluid_data(found: ThreeFluidResult) -> dict[str, Any]:
    return {"cases": [result.data for result in found.cases], "table": found.rows}


def three_fluid_content(found: ThreeFluidResult) -> Content:
    study, results, rows = found.study, found.cases, found.rows
    cases = [result.data for result in results]
    fields, ranks = list[Block](), list[Block]()
    for result in results:
        case = result.case
        fields.append(figures.field_figure(case.id, result.exchanger, case.note))
        fields += [figures.linearity_figure(case.id, case.vary_inlet, result.exchanger)] if case.vary_inlet else []
        if case.aim:
            ranking = [(each["direction"], each["outlet"]) for each in result.data["ranking"]]
            ranks += [
                figures.arrangements_figure(case.id, case.aim, ranking),
                tables.ranking_table(result.data, case.aim),
            ]
    chapters = [
        Chapter("Temperature fields", fields),
        Chapter("Arrangements", ranks),
        Chapter("Table of parameters", [tables.parameter_table(study.table, rows)] if study.table else []),
        Chapter("Method", [*_METHOD, tables.accuracy_table(cases)]),
    ]
    return Content(
        [_headline(result) for result in results], tables.outlet_tables(cases), [c for c in chapters if c.blocks]
    )


def draft(survey: Survey) -> str:
    def three(key: str, hint: str) -> str:
        return to_fill(key, hint).replace('"FILL IN"', '["FILL IN", "FILL IN", "FILL IN"]')

    lines = ['\n[[cases]]  # lists are in the order I, II, III\nid = "first"', three("inlet", 'as "150 degC"')]
    lines += [three("capacity_rate", 'as "1000 W/K", or "isothermal"'), three("direction", '"+x", "-x", "+y" or "-y"')]
    return "\n".join([*lines, *(to_fill(f"kF.{name}", 'as "2000 W/K"') for name in ("I_II", "I_III", "II_III"))])


KIND = Kind(ThreeFluidStudy, reduce, three_fluid_data, three_fluid_content, draft)
