"""A solved exergy case, and its fields in results.json."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from heatfit.fit.estimate import Estimate
from heatfit.studies.exergy.heater import ExistingDesign, HeaterModel, Optimum
from heatfit.studies.exergy.schema import Case
from heatfit.studies.exergy.trends import AtRatio, AtTemperature


@dataclass(frozen=True)
class Payoff:
    pays: bool | None
    """None if the case does not tell."""
    text: str


@dataclass(frozen=True)
class Choice:
    """The cheapest design, whether it pays, the mean differences that cost little more, and its trends."""

    optimum: Optimum[Estimate, Estimate | None]
    verdict: Payoff
    flat_range: tuple[float | None, float | None]
    by_temperature: Sequence[AtTemperature]
    by_capacity_ratio: Sequence[AtRatio]


@dataclass(frozen=True)
class CaseResult:
    heater: HeaterModel
    existing: ExistingDesign[Estimate | None]
    choice: Choice | None
    """None for a case without costs, which asks only for its exergy loss."""

    @property
    def case(self) -> Case:
        return self.heater.case


def _case_data(result: CaseResult) -> dict[str, Any]:
    estimates: dict[str, Estimate | None] = {f"existing_{name}": each for name, each in vars(result.existing).items()}
    if result.choice:
        estimates |= vars(result.choice.optimum)
    data: dict[str, Any] = {
        "id": result.case.id,
        "parity_factor": None,
        "mean_difference": None,
        "terminal_difference": None,
    }
    data |= {name: each.value if each else None for name, each in estimates.items()}
    data["estimates"] = {name: each for name, each in estimates.items() if each and each.u}
    if result.choice:
        data["pays"] = result.choice.verdict.pays
        data["verdict"] = result.choice.verdict.text
        data["flat_range"] = list(result.choice.flat_range)
        data["by_temperature"] = [
            {"id": f"{each.temperature:g} °C", **asdict(each)} for each in result.choice.by_temperature
        ]
        data["by_capacity_ratio"] = [asdict(each) for each in result.choice.by_capacity_ratio]
    return data


def exergy_data(results: Sequence[CaseResult]) -> dict[str, Any]:
    return {"cases": [_case_data(result) for result in results]}
