"""The tables of a three-fluid study."""

from collections.abc import Sequence

from heatfit.physics.three_fluid.layout import STREAMS
from heatfit.report.tables.table import Cell, DataTable, Field, WithUnit
from heatfit.sentences import say, symbols
from heatfit.studies.three_fluid.figures import signs
from heatfit.studies.three_fluid.results import CaseCrossCheck, CaseResult, ParameterRow
from heatfit.studies.three_fluid.schema import ParameterTable


def _parameter_cells(row: ParameterRow) -> list[Cell]:
    limit = "a capacity rate vanishes" if row.vanishing_rate else ""
    return [row.a, row.b1, row.b2, row.c, *row.outlet_at_0.tolist(), *row.outlet_at_1.tolist(), limit]


def parameter_table(spec: ParameterTable, rows: Sequence[ParameterRow]) -> DataTable:
    fields = [
        *(Field(symbols(name), digits=2) for name in ("a", "b1", "b2", "c")),
        *(Field(f"{stream} at {inlet}", digits=4) for inlet in (0, 1) for stream in STREAMS),
        Field("Limit"),
    ]
    caption = (
        "Dimensionless mean outlets for two surfaces and the directions "
        f"{signs(spec.direction)}, with II entering at 0 and at 1."
    )
    return DataTable("parameters", caption, fields, [_parameter_cells(row) for row in rows], folded=True)


def _outlet_row(result: CaseResult, stream: int) -> list[Cell]:
    exchanger = result.exchanger
    inlet, outlet = float(exchanger.inlet[stream]), float(exchanger.outlet[stream])
    row: list[Cell] = [result.case.name, STREAMS[stream], inlet, outlet]
    row.append(None if exchanger.effectiveness is None else float(exchanger.effectiveness[stream]))
    if exchanger.duty is not None:
        row.append(float(exchanger.duty[stream]))
    return row


def _outlet_table(results: Sequence[CaseResult], unit: str) -> DataTable:
    rows = [_outlet_row(result, stream) for result in results for stream in range(len(STREAMS))]
    fields = [
        Field("Case"),
        Field("Fluid"),
        Field("Inlet", unit),
        Field("Mean outlet", unit),
        Field(symbols("Φ"), digits=3),
    ]
    if not unit:
        return DataTable(
            "dimensionless-outlets", say("Outlets and effectiveness `Φ` of the dimensionless cases."), fields, rows
        )
    fields.append(Field("Duty", "W"))
    return DataTable("outlets", say("Outlets, effectiveness `Φ` and the duty into each fluid."), fields, rows)


def outlet_tables(results: Sequence[CaseResult]) -> list[DataTable]:
    units = dict.fromkeys(result.unit for result in results)
    return [_outlet_table([result for result in results if result.unit == unit], unit) for unit in units]


def ranking_table(result: CaseResult, aim: str) -> DataTable:
    extreme, stream = aim.split()
    rows: list[list[Cell]] = [
        [place, f"({signs(rank.direction)})", rank.outlet] for place, rank in enumerate(result.ranking, 1)
    ]
    fields = [Field("Rank"), Field("Directions of I, II, III"), Field(f"Outlet of {stream}", result.unit)]
    caption = result.case.name + f": the arrangements, the {extreme} outlet first."
    return DataTable(f"ranking-{result.case.id}", caption, fields, rows)


def _check_text(check: CaseCrossCheck) -> str:
    if check.difference is None:
        return f"{check.method}: did not converge"
    return f"{check.method}: within {check.difference:.0e} in {check.steps} steps"


def accuracy_table(results: Sequence[CaseResult]) -> DataTable:
    rows: list[list[Cell]] = []
    for each in results:
        errors = [WithUnit(error, "K" if each.unit else "") for error in (each.exchanger.error, each.exchanger.balance)]
        rows.append([each.case.name, *errors, "; ".join(map(_check_text, each.cross_checks))])
    fields = [
        Field("Case"),
        Field("Error estimate", digits=1),
        Field("Balance residual", digits=1),
        Field("The paper's methods"),
    ]
    return DataTable("accuracy", "The numerical accuracy of the outlets.", fields, rows)
