"""A simulated convection campaign: a body that cools in a stream, followed through layers of its own."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from heatfit import schema
from heatfit.arrays import Array, floats
from heatfit.fit.propagate import Perturbation
from heatfit.ingest.folder import Folder
from heatfit.ingest.study_file import StudyFile
from heatfit.messages import InputError
from heatfit.physics import solids
from heatfit.studies import FILE_NAME
from heatfit.studies.authoring.simulation import Instruments, Recipe, log_text, study_text
from heatfit.studies.convection.body import Body
from heatfit.studies.convection.published import Flow
from heatfit.studies.convection.rig import ONLY_SERIES, ConvectionRig
from heatfit.studies.convection.schema import BodySpec, StreamSpec
from heatfit.units import Quantity
from heatfit.units import dimensions as dim

_LAYERS = 20
_WAIT = 0.1  # time constants for which the body is logged before it meets the stream


class ConvectionRecipe(Recipe):
    body: BodySpec
    stream: StreamSpec
    C: float = Field(gt=0)
    a: schema.Number
    velocities: tuple[Annotated[Quantity, schema.quantity_of(dim.VELOCITY)], ...] = Field(min_length=1)
    start: schema.Temperature
    stream_temperature: schema.Temperature
    time_constants: float = Field(default=5, gt=0)
    """The length of each log."""


def centre_history(recipe: ConvectionRecipe, rig: ConvectionRig, velocity: float, factor: float) -> tuple[Array, Array]:
    """Return the logger's times and the centre's temperatures. `factor` is this run's own on α."""
    from scipy.integrate import solve_ivp

    body, stream = Body(rig.body, Perturbation()), recipe.stream_temperature.value
    (shape, radius), length = body.directions()[0], body.length(is_still=False)
    nodes = np.linspace(0, 1, _LAYERS + 1)
    faces = np.concatenate([[0.0], (nodes[1:] + nodes[:-1]) / 2, [1.0]])
    links = body.value("conductivity", "a simulation") * faces[1:-1] ** (shape - 1) * _LAYERS / radius

    def coefficient(surface: float) -> float:
        flow = Flow.around(rig.fluid, surface, stream, velocity * rig.velocity_factor(Perturbation()), length)
        alpha = factor * recipe.C * flow.reynolds**recipe.a * np.cbrt(flow.prandtl) * flow.conductivity / length
        total = float(alpha + solids.radiative_coefficient(body.emissivity() if rig.is_gas else 0.0, surface, stream))
        share = body.end_loss(1.0) - body.end_loss(0.0)
        return (total + body.end_loss(0.0)) / (1 - share)

    def slopes(time: float, layers: Array) -> Array:
        outwards = np.concatenate([[0.0], -links * np.diff(layers), [coefficient(layers[-1]) * (layers[-1] - stream)]])
        return -np.diff(outwards) / (body.capacity_per_area(layers.mean()) * np.diff(faces**shape))

    lumped = solids.lumped_coefficient(coefficient(recipe.start.value), body.value("conductivity"), body.directions())
    time_constant = body.capacity_per_area(stream) / lumped
    time = np.arange(0, (_WAIT + recipe.time_constants) * time_constant, recipe.interval.value)
    start = np.full(_LAYERS + 1, recipe.start.value)
    solved = solve_ivp(slopes, (0, time[-1]), start, method="LSODA", rtol=1e-7, atol=1e-7, dense_output=True)
    return time, floats(solved.sol(np.maximum(time - _WAIT * time_constant, 0.0))[0])


def simulate_campaign(file: StudyFile, seed: int) -> dict[str, str]:
    recipe = file.validate(ConvectionRecipe, file.data)
    fluid = recipe.stream.load_either(Folder(file.path.parent), file.place("stream"), recipe.stream.gas_pressure)
    rig = ConvectionRig(ONLY_SERIES, recipe.body, recipe.stream, fluid)
    tools = Instruments(recipe.noise, recipe.interval.value, np.random.default_rng(seed))
    files, runs = {}, list[dict[str, Any]]()
    for number, velocity in enumerate(recipe.velocities, 1):
        try:
            time, centre = centre_history(recipe, rig, velocity.value, tools.run_factor())
        except InputError as error:
            raise error.within(file.path.name) from None
        truths = {"Body": centre, "Stream": np.full(len(time), recipe.stream_temperature.value)}
        columns = {f"{name} (°C)": (tools.thermocouple(name, truth), ".2f") for name, truth in truths.items()}
        files[f"logs/V{number:02}.csv"] = log_text({"Time (s)": (time, ".6g"), **columns})
        runs.append({"id": f"V{number:02}", "velocity": velocity.text, "logs": f"logs/V{number:02}.csv"})
    channels = {"body": tools.channel("Body"), "stream": tools.channel("Stream")}
    sections = {"body": file.data["body"], "stream": file.data["stream"], "channels": channels, "runs": runs}
    return files | {FILE_NAME: study_text(recipe, sections)}
