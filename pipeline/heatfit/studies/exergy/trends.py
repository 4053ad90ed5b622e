"""How the cheapest design of a heater changes with the temperature and with the capacity ratio."""

import math
from dataclasses import dataclass

import numpy as np

from heatfit.physics.exergy import terminal_difference
from heatfit.studies.exergy.heater import FACTORS, HeaterModel

_STEP = 50  # K between the temperatures, which are round ones


@dataclass(frozen=True)
class AtTemperature:
    """A terminal difference is None where the case does not determine it."""

    temperature: float
    mean_difference: float
    terminal_difference: float | None
    terminal_at_constant_k: float | None
    """With the k of the case's own temperature."""


@dataclass(frozen=True)
class AtRatio:
    capacity_ratio: float
    terminal_difference: float


def _terminal(heater: HeaterModel, mean: float) -> float | None:
    terminal = heater.terminal(mean)
    return terminal if math.isfinite(terminal) else None


def by_temperature(heater: HeaterModel) -> list[AtTemperature]:
    low, high = heater.temperature_range
    own_parity = heater.parity(heater.known)
    rows = []
    for temperature in _STEP * np.arange(math.ceil(low / _STEP), high // _STEP + 1):
        if heater.parity(temperature) > 1:  # otherwise no area pays
            mean = float(heater.optimum(temperature))
            at_constant_k = _terminal(heater, float(heater.optimum_for(own_parity, temperature)))
            rows.append(AtTemperature(float(temperature), mean, _terminal(heater, mean), at_constant_k))
    return rows


def by_capacity_ratio(heater: HeaterModel, mean: float) -> list[AtRatio]:
    if not heater.case.capacity_ratio:
        return []
    ratios = [factor * heater["capacity_ratio"] for factor in FACTORS]
    return [
        AtRatio(ratio, float(terminal_difference(mean, end_gap=heater["hot_drop"] * (1 - 1 / ratio))))
        for ratio in ratios
    ]
