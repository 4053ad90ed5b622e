"""A simulated boiling campaign: a tube heated by its own current, taken through a list of fluxes."""

from typing import Any

import numpy as np
from pydantic import Field

from heatfit.arrays import Array, floats
from heatfit.ingest.study_file import StudyFile
from heatfit.messages import InputError
from heatfit.physics.boiling.heaters import generating_wall_drop, natural_convection
from heatfit.physics.boiling.soviet import BAR
from heatfit.physics.fluids.saturation import saturated
from heatfit.schema import Duration, HeatFlux, Temperature
from heatfit.studies import FILE_NAME
from heatfit.studies.authoring.simulation import Instruments, Recipe, log_text, study_text
from heatfit.studies.boiling.inputs.schema import BoilingSeries, Heater

_RESISTIVITY = 7.2e-7  # Ω m, stainless steel; it only splits the power into a voltage and a current
_ELECTRICAL_NOISE = 5e-4


class SimulatedSurface(BoilingSeries):
    A: float = Field(gt=0)
    n: float = Field(gt=0, lt=1)
    m: float
    temperatures: tuple[Temperature, ...] = Field(min_length=1)


class BoilingRecipe(Recipe):
    heater: Heater
    series: dict[str, SimulatedSurface] = Field(min_length=1)
    fluxes: tuple[HeatFlux, ...] = Field(min_length=1)
    step: Duration
    time_constant: Duration
    natural_convection: bool = True


def logger_columns(
    recipe: BoilingRecipe, series: SimulatedSurface, temperature: float, tools: Instruments
) -> dict[str, Array]:
    """What the logger records in one run, by header."""
    heater = recipe.heater
    if not (heater.diameter and heater.length and heater.wall_thickness and heater.conductivity):
        raise InputError(
            "missing_key", "heater", "A simulation needs a tube with length, wall_thickness and conductivity."
        )
    diameter, thickness = heater.diameter.value, heater.wall_thickness.value
    state = saturated(series.fluid).at_temperature(temperature)
    flux = floats([each.value for each in recipe.fluxes])
    superheat = flux / (series.A * tools.run_factor() * flux**series.n * (state.pressure / BAR) ** series.m)
    if recipe.natural_convection:  # whichever carries the flux with less superheat
        convective = superheat
        for _ in range(30):
            convective = flux / natural_convection(convective, state, diameter)
        superheat = np.minimum(superheat, convective)
    settled = superheat + generating_wall_drop(flux, diameter, thickness, heater.conductivity.value)
    time = np.arange(0, len(flux) * recipe.step.value, recipe.interval.value)
    step, since = np.divmod(time, recipe.step.value)
    step = step.astype(int)
    before = np.concatenate([[0.0], settled])[step]
    excess = settled[step] + (before - settled[step]) * np.exp(-since / recipe.time_constant.value)
    resistance = _RESISTIVITY * heater.length.value / (np.pi * (diameter - thickness) * thickness)
    current = np.sqrt(flux[step] * np.pi * diameter * heater.length.value / resistance)

    def noisy(values: Array) -> Array:
        return tools.meter(values, _ELECTRICAL_NOISE)

    return {
        "Time (s)": time,
        "U (V)": noisy(current * resistance),
        "I (A)": noisy(current),
        "Tube (°C)": tools.thermocouple("Tube", temperature + excess),
        "Vapour (°C)": tools.thermocouple("Vapour", np.full(len(time), temperature)),
        "p (bara)": noisy(np.full(len(time), state.pressure / BAR)),
    }


def simulate_campaign(file: StudyFile, seed: int) -> dict[str, str]:
    recipe = file.validate(BoilingRecipe, file.data)
    tools = Instruments(recipe.noise, recipe.interval.value, np.random.default_rng(seed))
    files, runs = {}, list[dict[str, Any]]()
    for name, series in recipe.series.items():
        for temperature in series.temperatures:
            run = f"B{len(runs) + 1:02}"
            columns = logger_columns(recipe, series, temperature.value, tools)
            files[f"logs/{run}.csv"] = log_text({k: (v, ".2f" if "°" in k else ".5g") for k, v in columns.items()})
            runs.append({"id": run, "series": name, "logs": [f"logs/{run}.csv"]})
    channels = {"voltage": "U", "current": "I", "pressure": "p"}
    sections = {
        "heater": file.data["heater"],
        "channels": channels | {"wall": tools.channel("Tube"), "saturation": tools.channel("Vapour")},
        "series": {
            name: {key: value for key, value in series.items() if key not in ("A", "n", "m", "temperatures")}
            for name, series in file.data["series"].items()
        },
        "runs": runs,
    }
    return files | {FILE_NAME: study_text(recipe, sections)}
