"""The heat transfer at the temperatures that the batch passes through."""

from heatfit.arrays import Array, floats
from heatfit.fit.propagate import Perturbation
from heatfit.messages import InputError
from heatfit.physics.fluids.water import latent_heat
from heatfit.physics.vessel.batch import approach_rate
from heatfit.physics.vessel.heating_time import Approximation, OfTemperature
from heatfit.sentences import say
from heatfit.studies.heating_time.model import BatchModel, SolvedBatch
from heatfit.studies.heating_time.results import TransferState

_ROUNDING = 1e-6  # K, as a change of units leaves it
_STEAM_RANGE = (60.0, 360.0)  # °C, from vacuum steam to near the critical point


def _effective(model: BatchModel, solution: SolvedBatch) -> OfTemperature:
    """The flux per kelvin between the batch and the service's inlet."""
    stream = model.capacity_rate(Perturbation()) / model.stated("area", Perturbation())
    return lambda temperature: approach_rate(solution.k(temperature), 1.0, stream)


def flux_at(model: BatchModel, solution: SolvedBatch, batch: Array) -> Array:
    return floats(_effective(model, solution)(batch) * (model.service.value - batch))


def pace_coefficient(model: BatchModel, solution: SolvedBatch) -> OfTemperature:
    """What stands for k in the time per kelvin, where cp changes or a coolant warms up."""
    effective = _effective(model, solution)
    return lambda temperature: effective(temperature) / model.heat_capacity(floats(temperature), Perturbation())


def _outer_film(model: BatchModel, solution: SolvedBatch, temperature: float) -> float | None:
    if not (solution.outer and model.case.outer_film):
        return None
    resistance = float(solution.outer(temperature)) - model.wall_resistance(Perturbation())
    return 1 / resistance if resistance else None


def _condensate(model: BatchModel, duty: float) -> float | None:
    """Return the flow of steam that the duty condenses, or None if the service cannot be steam."""
    if duty <= 0 or model.case.coolant_flow:
        return None
    coldest, hottest = _STEAM_RANGE
    if not coldest < model.service.value < hottest:
        return None
    return duty / float(latent_heat(model.service.value))


def state_at(
    model: BatchModel, solution: SolvedBatch, approximation: Approximation | None, temperature: float
) -> TransferState:
    low, high = sorted([model.case.start.value, model.case.end.value])
    if not low - _ROUNDING <= temperature <= high + _ROUNDING:
        message = say("The batch never has {temperature:g °C}. Remove it.", temperature=temperature)
        raise InputError("bad_value", "report_at", message)
    k = float(solution.k(temperature))
    duty = float(flux_at(model, solution, floats(temperature))) * model.stated("area", Perturbation())
    return TransferState(
        temperature=temperature,
        k=k,
        alpha=float(solution.alpha(temperature)) if solution.alpha else None,
        outer_film=_outer_film(model, solution, temperature),
        duty=duty,
        condensate=_condensate(model, duty),
        approximation_error=float(approximation.law(temperature)) / k - 1 if approximation else None,
    )
