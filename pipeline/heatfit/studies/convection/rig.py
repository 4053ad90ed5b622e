"""A run's body, its fluid and its velocity, and the channels that the study asks of its logs."""

import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from heatfit.arrays import Limits, floats
from heatfit.campaign.channels import Channel, Channels, Needs
from heatfit.campaign.context import StudyContext
from heatfit.campaign.finding.settings import implied_series
from heatfit.campaign.plan import Cycle, Plan, RunSignals
from heatfit.campaign.runs import overridden, series_of
from heatfit.campaign.screening import Screening
from heatfit.campaign.transient.cycles import find_cycles
from heatfit.campaign.transient.readings import CurveReadings, CurveRules, Signals
from heatfit.fit.noise import without_spikes
from heatfit.fit.propagate import Perturbation
from heatfit.ingest.signals.calibration import read_calibration
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import InputError
from heatfit.physics.fluids.liquid import Liquid
from heatfit.segment.window import FEWEST_READINGS
from heatfit.studies.convection.body import Body
from heatfit.studies.convection.schema import BodySpec, ConvectionRun, ConvectionSeries, ConvectionStudy, StreamSpec
from heatfit.units import dimensions as dim
from heatfit.units import to_si
from heatfit.units.quantity import split_quantity

ONLY_SERIES = "all"
POWER_ROLES = ("power", "voltage", "current")
FLOW_ROLES = ("dynamic_pressure", "velocity")

DIMENSIONS = {
    "excess": dim.TEMPERATURE_DIFFERENCE,
    "power": dim.POWER,
    "voltage": dim.VOLTAGE,
    "current": dim.CURRENT,
    "velocity": dim.VELOCITY,
    "dynamic_pressure": dim.PRESSURE_DIFFERENCE,
}
_DENSEST_GAS = 100.0  # kg/m³; radiation passes through a gas, and not through a liquid
_MOST_BLOCKAGE = 0.8  # of the duct's section
_VELOCITY = re.compile(r"(?i)(?<![\d.,])(\d+(?:[.,]\d+)?)[\s_-]?(m[/_]s|mps|mph|km/?h|kph|fpm|ft/s)(?![a-z])")
_START_UP = 0.1  # of the driving force


class _SolidCurves(CurveRules):
    def while_driven(self, readings: CurveReadings, signals: Signals, limits: Limits) -> CurveReadings:
        """The heat must reach the sensor before one exponential holds, so a found window begins a little later."""
        force = without_spikes(np.abs(readings.force))
        later = readings[int(np.argmax(force <= (1 - _START_UP) * force[0])) :]
        return later if limits[0] is None and len(later.time) >= 2 * FEWEST_READINGS else readings


CURVES = _SolidCurves("body", ("stream",), "stream")


@dataclass(frozen=True)
class ConvectionRig:
    series: str
    body: BodySpec
    stream: StreamSpec
    fluid: Liquid

    @property
    def is_gas(self) -> bool:
        return bool(self.fluid.density(np.clip(20.0, self.fluid.density.low, self.fluid.density.high)) < _DENSEST_GAS)

    def velocity_factor(self, perturb: Perturbation) -> float:
        """Return the velocity at the body over the one that is measured in the empty duct."""
        body, stream = Body(self.body, perturb), self.stream
        factor = perturb.of("velocity factor", stream.velocity_factor) if stream.velocity_factor else 1.0
        blocked = 0.0
        if stream.duct_area:
            blocked = body.frontal_area() / perturb.of("duct's area", stream.duct_area)
        if stream.duct_width:
            across = body.value("thickness" if self.body.shape == "plate" else "diameter", "the duct's blockage")
            blocked = across / perturb.of("duct's width", stream.duct_width)
        if blocked > _MOST_BLOCKAGE:
            message = f"The body would block {100 * blocked:.0f} % of the duct. Check both sizes and their units."
            raise InputError("implausible_input", "[stream]", message)
        return factor / (1 - blocked)


def rig_of(study: ConvectionStudy, series: str | None, body: BodySpec | None, context: StudyContext) -> ConvectionRig:
    """Without [series], a run may name any series. A series and a run may each change keys of the body."""
    name = series_of(series, list(study.series), context) if study.series else series or ONLY_SERIES
    own = study.series.get(name, ConvectionSeries())
    stream = overridden(study.stream, own.stream)
    fluid = stream.load_either(context.folder, context.file.place("stream"), stream.gas_pressure)
    return ConvectionRig(name, overridden(overridden(study.body, own.body), body), stream, fluid)


def velocities_in(text: str) -> set[str]:
    return {f"{number} {unit.lower().replace('_', '/')}" for number, unit in _VELOCITY.findall(text)}


def run_channels(study: ConvectionStudy, run: ConvectionRun) -> Channels:
    """A run's own velocity, dynamic pressure or fan setting takes the place of the study's channel."""
    specs = {role: (spec, ("channels", role)) for role, spec in overridden(study.channels, run.channels) if spec}
    own = {role: (spec, ("runs", role)) for role in FLOW_ROLES if (spec := getattr(run, role))}
    if own or run.fan:
        specs = {role: each for role, each in specs.items() if role not in FLOW_ROLES} | own
    return {role: Channel(spec, (DIMENSIONS.get(role, dim.TEMPERATURE),), key) for role, (spec, key) in specs.items()}


def needs(channels: Channels) -> Needs:
    """A voltage and a current go together."""
    electric = (
        [("voltage",), ("current",)] if {"voltage", "current"} & set(channels) and "power" not in channels else []
    )
    return [("excess" if "excess" in channels else "body",), ("stream",), *electric]


def _with_body(signals: dict[str, Signal], where: str) -> dict[str, Signal]:
    """A differential thermocouple's reading and the stream's temperature add up to the body's."""
    if "excess" not in signals or "stream" not in signals:
        return signals
    stream, excess = signals["stream"], signals["excess"]
    sensors = tuple(replace(each, values=each.values + stream.held(each.time).mean()) for each in excess.sensors)
    others = {role: signal for role, signal in signals.items() if role != "excess"}
    return others | {"body": Signal(dim.TEMPERATURE, sensors, excess.notices)}


def fan_velocity(setting: str, stream: StreamSpec, context: StudyContext) -> float:
    if stream.fan_calibration is None:
        message = "A fan setting needs fan_calibration, a table of setting and velocity. Add it."
        raise InputError("missing_key", "[stream]", message)
    table = read_calibration(context.folder.table(stream.fan_calibration))
    number = (split_quantity(setting) or (np.nan, ""))[0]
    velocity = float(table(floats(number)))
    if np.isnan(velocity) and number != 0:
        covered = f"{table.readings[0]:g} to {table.readings[-1]:g}"
        message = f'The fan setting "{setting}" is not within {covered}. Correct it, or extend the table.'
        raise InputError("outside_calibration", table.path, message)
    return 0.0 if np.isnan(velocity) else to_si(velocity, table.unit, dim.VELOCITY)


def _cycles(run: RunSignals[ConvectionRun], context: StudyContext) -> list[Cycle]:
    stepped = next((role for role in FLOW_ROLES if role in run.signals and run.signals[role].is_logged), None)
    return find_cycles(CURVES, run, FLOW_ROLES, stepped, context)


def convection_plan(study: ConvectionStudy) -> Plan[ConvectionRun]:
    has_flow = study.channels.velocity or study.channels.dynamic_pressure
    return Plan(
        ConvectionRun,
        partial(run_channels, study),
        needs,
        Screening({"body": None, "stream": None}),
        exclusive=("body",),
        derive=_with_body,
        implied=implied_series(study.series) | ({} if has_flow else {"velocity": velocities_in}),
        cycles=_cycles,
        settings=FLOW_ROLES,
    )
