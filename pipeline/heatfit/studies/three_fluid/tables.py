"""The tables of a three-fluid study."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from heatfit.physics.three_fluid.layout import STREAMS, is_vanishing_limit, transfer_units_of
from heatfit.physics.three_fluid.solver import solve
from heatfit.report.tables import Cell, DataTable, Field
from heatfit.studies.three_fluid.figures import signs
from heatfit.studies.three_fluid.schema import ParameterTable

_NAMES = ("a", "b1", "b2", "c")


def parameter_rows(spec: ParameterTable) -> list[dict[str, Any]]:
    """The outlets are linear in the intermediate inlet, so its values 0 and 1 give all others."""
    rows = []
    for values in product(spec.values, repeat=4):
        parameters = dict(zip(_NAMES, values, strict=True))
        units = transfer_units_of(parameters)
        outlets = solve(units, spec.direction)[0].outlets
        at = {"outlet_at_0": outlets[:, 0].round(12) + 0.0, "outlet_at_1": outlets[:, :2].sum(axis=1).round(12) + 0.0}
        rows.append(parameters | at | {"vanishing_rate": is_vanishing_limit(units)})
    return rows


def parameter_table(spec: ParameterTable, rows: Sequence[Mapping[str, Any]]) -> DataTable:
    fields = [
        *(Field(name, digits=2) for name in _NAMES),
        *(Field(f"{s} at {at}", digits=5) for at in "01" for s in STREAMS),
        Field("Limit"),
    ]
    cells: list[list[Cell]] = [
        [
            *(row[name] for name in _NAMES),
            *row["outlet_at_0"].tolist(),
            *row["outlet_at_1"].tolist(),
            "a capacity rate vanishes" * row["vanishing_rate"],
        ]
        for row in rows
    ]
    caption = (
        "Dimensionless mean outlets for two surfaces and the directions "
        f"{signs(spec.direction)}, with II entering at 0 and at 1."
    )
    return DataTable("parameters", caption, fields, cells, folded=True)


def _unit(case: Mapping[str, Any]) -> str:
    return "" if case["duty"] is None else "°C"


def outlet_tables(cases: Sequence[Mapping[str, Any]]) -> list[DataTable]:
    tables = []
    for unit in dict.fromkeys(map(_unit, cases)):
        fields = [Field("Case"), Field("Fluid"), Field("Inlet", unit, 5), Field("Mean outlet", unit, 5), Field("Φ")]
        fields += [Field("Duty", "W", 5)] * bool(unit)
        rows: list[list[Cell]] = []
        for case in (case for case in cases if _unit(case) == unit):
            columns = [case[key] or [None] * 3 for key in ("inlet", "outlet", "effectiveness", "duty")]
            rows += [[case["id"], *cells][: len(fields)] for cells in zip(STREAMS, *columns, strict=True)]
        caption = (
            "Outlets, effectiveness and the duty into each fluid." if unit else "Outlets of the dimensionless cases."
        )
        tables.append(DataTable("outlets" if unit else "dimensionless-outlets", caption, fields, rows))
    return tables


def ranking_table(case: Mapping[str, Any], aim: str) -> DataTable:
    rows: list[list[Cell]] = [
        [rank, f"({signs(each['direction'])})", each["outlet"]] for rank, each in enumerate(case["ranking"], 1)
    ]
    fields = [Field("Rank"), Field("Directions of I, II, III"), Field(f"Outlet of {aim.split()[1]}", _unit(case), 5)]
    return DataTable(
        f"ranking-{case['id']}",
        f"Case {case['id']}: the arrangements, the {aim.split()[0]} outlet first.",
        fields,
        rows,
    )


def accuracy_table(cases: Sequence[Mapping[str, Any]]) -> DataTable:
    def told(check: Mapping[str, Any]) -> str:
        return f"{check['method']}: " + (
            "did not converge"
            if check["outlet"] is None
            else f"within {check['difference']:.0e} in {check['steps']} steps"
        )

    rows = [[case["id"], case["error"], case["balance"], "; ".join(map(told, case["cross_checks"]))] for case in cases]
    fields = [
        Field("Case"),
        Field("Error estimate", digits=1),
        Field("Balance residual", digits=1),
        Field("The paper's methods"),
    ]
    return DataTable("accuracy", "Numerical accuracy, in kelvin or on the dimensionless scale.", fields, rows)
