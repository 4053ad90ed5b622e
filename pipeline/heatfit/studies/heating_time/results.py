"""A solved heating-time case, and its fields in results.json."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from heatfit.arrays import Array
from heatfit.fit.estimate import Estimate
from heatfit.physics.vessel.heating_time import Approximation
from heatfit.studies.heating_time.model import BatchModel, SolvedBatch
from heatfit.studies.heating_time.schema import Case
from heatfit.studies.heating_time.vessel_correlation import mode_of

# After Lienerth (1960): how many times as long one more kelvin takes at each limit as on the early stretch.
ECONOMIC_MULTIPLE = 1.5
PRACTICAL_MULTIPLE = 3.0


@dataclass(frozen=True)
class Limits:
    economic: float | None
    practical: float | None


@dataclass(frozen=True)
class TransferState:
    """The transfer at one temperature of the batch."""

    temperature: float
    k: float
    alpha: float | None
    outer_film: float | None
    duty: float
    condensate: float | None
    approximation_error: float | None


@dataclass(frozen=True)
class TimeAtSpeed:
    speed: float
    time: float


@dataclass(frozen=True)
class Needed:
    """The speed, or else the service temperature, that meets a wanted time. None where there is no such value."""

    time: float
    speed: float | None
    service: float | None


@dataclass(frozen=True)
class CaseResult:
    model: BatchModel
    solution: SolvedBatch
    time: Estimate
    curve: tuple[Array, Array]
    """Times, and the batch's temperatures at them."""
    limits: Limits
    viscosity_exponent: float | None
    approximation: Approximation | None
    states: tuple[TransferState, ...]
    by_speed: tuple[TimeAtSpeed, ...]
    needed: Needed | None

    @property
    def case(self) -> Case:
        return self.model.case


def _approximation_data(approximation: Approximation) -> dict[str, float]:
    return asdict(approximation.law) | {"largest_error": approximation.largest_error}


def _case_data(result: CaseResult) -> dict[str, Any]:
    return {
        "id": result.case.id,
        "time": result.solution.time,
        "time_estimate": result.time,
        "mode": mode_of(result.case),
        "service": result.model.service.value,
        "limits": asdict(result.limits),
        "viscosity_exponent": result.viscosity_exponent,
        "approximation": _approximation_data(result.approximation) if result.approximation else None,
        "at": [{"id": f"{state.temperature:g} °C", **asdict(state)} for state in result.states],
        "by_speed": [asdict(each) for each in result.by_speed],
        "needed": asdict(result.needed) if result.needed else None,
    }


def heating_time_data(results: Sequence[CaseResult]) -> dict[str, Any]:
    return {"cases": [_case_data(result) for result in results]}
