"""A solved three-fluid study, and its fields in results.json."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from heatfit.arrays import Array
from heatfit.physics.three_fluid.exchanger import Backflow, ThreeFluid
from heatfit.physics.three_fluid.layout import Directions
from heatfit.studies.three_fluid.schema import Case, ThreeFluidStudy


@dataclass(frozen=True)
class RankedFlow:
    direction: Directions
    outlet: float


@dataclass(frozen=True)
class NeededArea:
    stream: str
    target: float
    factor: float | None
    """On the area; None if no area reaches the target."""
    area: float | None
    closest_outlet: float


@dataclass(frozen=True)
class CaseCrossCheck:
    """One of the paper's methods beside the solver. The outlets and the difference are None if it did not converge."""

    method: str
    outlet: Array | None
    steps: int
    difference: float | None


@dataclass(frozen=True)
class CaseResult:
    case: Case
    exchanger: ThreeFluid
    backflow: Sequence[Backflow]
    ranking: Sequence[RankedFlow]
    sizing: NeededArea | None
    cross_checks: Sequence[CaseCrossCheck]

    @property
    def unit(self) -> str:
        """The unit of the case's temperatures, which is empty if they are dimensionless."""
        return "°C" if self.case.inlet else ""


@dataclass(frozen=True)
class ParameterRow:
    """The outlets are linear in the intermediate inlet, so its values 0 and 1 give all others."""

    a: float
    b1: float
    b2: float
    c: float
    outlet_at_0: Array
    outlet_at_1: Array
    vanishing_rate: bool


@dataclass(frozen=True)
class ThreeFluidResult:
    study: ThreeFluidStudy
    cases: Sequence[CaseResult]
    rows: Sequence[ParameterRow]


def _listed(values: Array | None) -> list[float] | None:
    return None if values is None else values.tolist()


def _case_data(result: CaseResult) -> dict[str, Any]:
    exchanger = result.exchanger
    return {
        "id": result.case.id,
        "inlet": _listed(exchanger.inlet),
        "outlet": _listed(exchanger.outlet),
        "effectiveness": _listed(exchanger.effectiveness),
        "duty": _listed(exchanger.duty),
        "direction": exchanger.direction,
        "error": exchanger.error,
        "balance": exchanger.balance,
        "vanishing_rate": exchanger.vanishing_rate,
        "backflow": [each._asdict() for each in result.backflow],
        "ranking": [asdict(rank) for rank in result.ranking],
        "by_direction": {"".join(rank.direction): rank.outlet for rank in result.ranking},
        "sizing": asdict(result.sizing) if result.sizing else None,
        "cross_checks": [asdict(check) for check in result.cross_checks],
    }


def three_fluid_data(result: ThreeFluidResult) -> dict[str, Any]:
    return {"cases": [_case_data(each) for each in result.cases], "table": [asdict(row) for row in result.rows]}
