"""A simulated double-pipe test: water against water in counterflow, taken through a list of flows."""

from typing import Annotated

import numpy as np
from pydantic import Field

from heatfit.arrays import Array, floats
from heatfit.ingest.study_file import StudyFile
from heatfit.physics.fluids.water import water
from heatfit.schema import Duration, Length, MassFlow, Section, Temperature
from heatfit.studies import FILE_NAME
from heatfit.studies.authoring.simulation import Instruments, Recipe, log_text, study_text

_FLOW_NOISE = 3e-3
Positive = Annotated[float, Field(gt=0)]


class Truth(Section):
    """Nu = C·Re^a·Pr^(1/3) in the tube; outside it, `resistance` + `coefficient`·ṁ^−0.8 in K/W and kg/s."""

    C: Positive
    a: Positive
    resistance: Positive
    coefficient: Positive


class ExchangerRecipe(Recipe):
    diameter: Length
    length: Length
    truth: Truth
    hot_inlet: Temperature
    cold_inlet: Temperature
    hot_flows: tuple[MassFlow, ...] = Field(min_length=1)
    cold_flows: tuple[MassFlow, ...] = Field(min_length=1)
    step: Duration
    time_constant: Duration


def _outlets(recipe: ExchangerRecipe, flows: Array, factor: float) -> Array:
    truth, fluid = recipe.truth, water()
    inlets = outlets = floats([recipe.hot_inlet.value, recipe.cold_inlet.value])
    for _ in range(12):  # the properties depend on the outlets
        means = (inlets + outlets) / 2
        reynolds = 4 * flows[0] / (np.pi * recipe.diameter.value * fluid.viscosity(means[0]))
        nusselt = truth.C * reynolds**truth.a * fluid.prandtl(means[0]) ** (1 / 3)
        inner = 1 / (np.pi * recipe.length.value * fluid.conductivity(means[0]) * nusselt)
        conductance = factor / (inner + truth.resistance + truth.coefficient * flows[1] ** -0.8)
        rates = flows * fluid.cp(means)
        mismatch = conductance * (1 / rates[0] - 1 / rates[1]) or 1e-12
        duty = (inlets[0] - inlets[1]) / (mismatch / np.expm1(mismatch) / conductance + 1 / rates[0])
        outlets = inlets + floats([-duty, duty]) / rates
    return outlets


def _log(recipe: ExchangerRecipe, cold_flow: float, tools: Instruments) -> str:
    flows = floats([[hot.value, cold_flow] for hot in recipe.hot_flows])
    settled = floats([_outlets(recipe, pair, tools.run_factor()) for pair in flows])
    time = np.arange(0, len(flows) * recipe.step.value, recipe.interval.value)
    step, since = (time // recipe.step.value).astype(int), time % recipe.step.value
    before = np.vstack([np.full(2, recipe.cold_inlet.value), settled])[step]
    outlets = settled[step] + (before - settled[step]) * np.exp(-since / recipe.time_constant.value)[:, None]
    columns = {"Time (s)": (time, "g")}
    for index, (name, inlet) in enumerate({"Hot": recipe.hot_inlet, "Cold": recipe.cold_inlet}.items()):
        flow = tools.meter(3600 * flows[step, index], _FLOW_NOISE)
        columns[f"{name} in (°C)"] = tools.thermocouple(f"{name} in", np.full(len(time), inlet.value)), ".2f"
        columns[f"{name} out (°C)"] = tools.thermocouple(f"{name} out", outlets[:, index]), ".2f"
        columns[f"{name} flow (kg/h)"] = flow, ".1f"
    return log_text(columns)


def simulate_campaign(file: StudyFile, seed: int) -> dict[str, str]:
    recipe = file.validate(ExchangerRecipe, file.data)
    tools = Instruments(recipe.noise, recipe.interval.value, np.random.default_rng(seed))
    files = {
        f"logs/{chr(65 + n % 26) * (1 + n // 26)}.csv": _log(recipe, flow.value, tools)
        for n, flow in enumerate(recipe.cold_flows)
    }
    streams = {
        name.lower(): {
            "fluid": "water",
            "inlet": tools.channel(f"{name} in"),
            "outlet": tools.channel(f"{name} out"),
            "flow": f"{name} flow",
        }
        for name in ("Hot", "Cold")
    }
    tube = {"stream": "hot", "diameter": recipe.diameter.text, "length": recipe.length.text}
    runs = [{"id": path[5:-4], "logs": [path]} for path in files]
    sections = {"exchanger": {"arrangement": "counterflow", "tube": tube}, "streams": streams, "runs": runs}
    return files | {FILE_NAME: study_text(recipe, sections)}
