"""From one run's readings to α and the dimensionless groups, whether the run was steady or a heating or a cooling.

steady       α_total = P/(F·Δt) − end loss
transient    α_total = the α at which the body's first mode has the fitted rate, less the end loss
both         α = α_total − ε·σ·(T_s² + T²)·(T_s + T)
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

import numpy as np

from heatfit.arrays import Array, Values, floats
from heatfit.campaign.steady.point import Reading
from heatfit.campaign.transient.offsets import USUAL_OFFSET
from heatfit.fit.estimate import SCATTER, Estimate
from heatfit.fit.propagate import Perturbation, Varied, vary
from heatfit.messages import InputError
from heatfit.physics import solids
from heatfit.sentences import say
from heatfit.studies.common.stated_inputs import undeclared_property_share
from heatfit.studies.convection.body import Body, Unstated
from heatfit.studies.convection.curve import OFFSET, SHAPE, SolidCurve
from heatfit.studies.convection.published import Flow
from heatfit.studies.convection.rig import FLOW_ROLES, ConvectionRig

# The relative standard uncertainty of a channel that states none
USUAL_SHARES = {"power": 0.01, "voltage": 0.005, "current": 0.005, "velocity": 0.03, "dynamic_pressure": 0.05}

_AT_REST = 0.01  # m/s; an anemometer may show this much in still fluid
_REACH = 1.96  # standard uncertainties, to the end of a 95 % interval
_LEAST_LEFT = 0.1  # of a value or of its reciprocal, at the end of its interval


@dataclass(frozen=True)
class ObservedRun:
    """A steady point, or a heating or a cooling at the moment for which its rate holds."""

    id: str
    where: str
    rig: ConvectionRig
    readings: Mapping[str, Reading]
    window: tuple[float, float] | None
    curve: SolidCurve | None = None
    has_own_velocity: bool = False
    """The run states its velocity itself, so a declared error in it is this run's alone."""
    drift: float = 0.0
    """The rate at which a steady body's temperature still changes, in K/s."""

    def read(self, role: str, perturb: Perturbation) -> float:
        """Return a channel's value, with its noise and its declared or else its usual uncertainty."""
        reading = self.readings[role]
        trace = reading.trace
        owner = self.id if self.has_own_velocity and role in FLOW_ROLES else ""
        value = float(trace.mean(partial(perturb, run=owner))[0])
        if not any(name in trace.effects for name in trace.names):
            usual = USUAL_SHARES[role] * abs(value) if role in USUAL_SHARES else USUAL_OFFSET
            value += perturb.undeclared(f"{role.replace('_', ' ')} reading", usual)
        return value + perturb(f"{SCATTER} of the {role.replace('_', ' ')}", reading.scatter, self.id)

    @cached_property
    def is_still(self) -> bool:
        """A velocity that is not known is not taken for zero."""
        role = next((role for role in FLOW_ROLES if role in self.readings), None)
        least = _AT_REST if role == "velocity" else 0.0
        return role is not None and abs(self.read(role, Perturbation())) <= max(least, 2 * self.readings[role].scatter)

    def velocity(self, stream: float, perturb: Perturbation) -> float | None:
        """Return the velocity at the body in m/s, if it is known."""
        role = next((role for role in FLOW_ROLES if role in self.readings), None)
        if role is None or self.is_still:
            return 0.0 if self.is_still else None
        value = self.read(role, perturb)
        if value < 0:
            raise InputError("bad_value", self.where, f"The {role} is negative. Check its sign and its zero.")
        if role == "dynamic_pressure":
            value = math.sqrt(2 * value / float(self.rig.fluid.density(stream)))
        return value * self.rig.velocity_factor(perturb)


@dataclass(frozen=True)
class PointValues:
    """All are in SI, with temperatures in °C."""

    surface: float
    stream: float
    velocity: float | None
    alpha: float
    alpha_total: float
    biot: float | None
    flow: Flow
    nusselt: float

    @property
    def x(self) -> float:
        """Ra in a fluid at rest, and else Re."""
        return float(self.flow.rayleigh if self.velocity == 0 else self.flow.reynolds)

    @property
    def y(self) -> float:
        """Nu in a fluid at rest, and else Nu/Pr^(1/3)."""
        return self.nusselt if self.velocity == 0 else self.nusselt / float(np.cbrt(self.flow.prandtl))


def _steady(run: ObservedRun, body: Body, excess: float, perturb: Perturbation) -> tuple[float, float]:
    """Return the coefficient of the whole heat flow, and the surface's excess over the stream."""
    if "power" in run.readings:
        power = run.read("power", perturb)
    else:
        power = run.read("voltage", perturb) * run.read("current", perturb)
    if run.drift and body.has("cp") and (body.has("mass") or body.has("density")):
        with suppress(InputError):  # the sizes may give no volume
            stored = abs(run.drift) * body.capacity_per_area(excess) * body.area()
            power += perturb("heat that is still stored", stored, run.id)
    sensors = run.readings["body"].trace.values[0]
    if len(sensors) > 1:  # they sample a surface that is not of one temperature
        excess += perturb("spread of the body's sensors", float(sensors.std(ddof=1)) / math.sqrt(len(sensors)))
    flux = power / body.area()
    if body.spec.sensor == "centre":  # of a body in which the heat is generated evenly
        excess -= flux * body.directions()[0][1] / (2 * body.value("conductivity", "a sensor at the centre"))
    if not (flux > 0 and excess > 0):
        message = say(
            "The body takes {power:.3g W} and is {excess:+.1f K} above the stream; both must be positive. Check the "
            "columns of body and stream, and the sign of the power.",
            power=power,
            excess=excess,
        )
        raise InputError("no_driving_force", run.where, message)
    return flux / excess, excess


def whole_coefficient(curve: SolidCurve, body: Body, temperature: float, run: str, where: str) -> float:
    """Return the coefficient of the whole heat flow that gives the body its fitted rate."""
    rate = curve.rate.value
    for part in curve.rate.budget:
        # An offset is common to all runs, and acts on a heating and on a cooling in opposite ways.
        sign = curve.readings.sign if part.source == OFFSET else 1
        rate += sign * body.perturb(part.source, part.u, "" if part.source in (OFFSET, SHAPE) else run)
    lumped = rate * body.capacity_per_area(temperature)
    coefficient = body.true_coefficient(lumped)
    if math.isinf(coefficient):
        message = say(
            "The body follows the stream as fast as its own conduction allows, or faster, so `α` cannot be found; it "
            "is well above {lumped:2s W/(m² K)}. Check the conductivity and the sizes, or use a smaller or better "
            "conducting body.",
            lumped=lumped,
        )
        raise InputError("large_biot", where, message)
    return coefficient


def _transient(run: ObservedRun, body: Body, excess: float, stream: float) -> tuple[float, float]:
    """Return the coefficient of the whole heat flow, and the surface's excess over the stream."""
    assert run.curve
    excess += run.curve.offset.value
    coefficient = whole_coefficient(run.curve, body, stream + excess, run.id, run.where)
    if body.spec.sensor != "surface" and body.has("conductivity"):
        shape, size = body.directions()[0]
        excess *= solids.first_mode(
            shape, solids.first_eigenvalue(shape, coefficient * size / body.value("conductivity"))
        )[0]
    return coefficient, excess


def point_values(run: ObservedRun, perturb: Perturbation) -> PointValues:
    rig, body = run.rig, Body(run.rig.body, perturb)
    stream = run.read("stream", perturb)
    excess = run.read("body", perturb) - stream
    whole, excess = _transient(run, body, excess, stream) if run.curve else _steady(run, body, excess, perturb)
    surface = stream + excess
    total = whole - body.end_loss(whole)
    alpha = total - (float(solids.radiative_coefficient(body.emissivity(), surface, stream)) if rig.is_gas else 0.0)
    if alpha <= 0:
        message = say(
            "Radiation and the end loss make up all of the measured {whole:3s W/(m² K)}, or more. Check the "
            "emissivity, the end loss, the sizes and their units.",
            whole=whole,
        )
        raise InputError("not_separated", run.where, message)
    velocity, length = run.velocity(stream, perturb), body.length(run.is_still)
    errors = {
        name: perturb.undeclared(f"fluid's {name}", undeclared_property_share(name, rig.fluid))
        for name in ("viscosity", "conductivity")
    }
    flow = Flow.around(rig.fluid, surface, stream, velocity or 0.0, length, errors["viscosity"])
    nusselt = alpha * length / (float(flow.conductivity) * (1 + errors["conductivity"]))
    return PointValues(surface, stream, velocity, alpha, total, body.biot(total), flow, nusselt)


def reaching_zero(effect: Values) -> Array:
    """Return the effect on a logarithm that reaches as far, at the end of the interval, as this relative one."""
    return np.log1p(np.maximum(_REACH * floats(effect), _LEAST_LEFT - 1)) / _REACH


def coefficient_estimate(varied: Varied[Any], extract: Callable[[Any], float], curve: SolidCurve | None) -> Estimate:
    """What the readings measure is a resistance, so the interval is nearly symmetric in 1/α and not in α."""
    value = extract(varied.nominal)
    scatters = curve.rate.budget if curve else ()
    parts = []
    for part, moved in zip(varied.contributions(extract, *scatters), varied.moved.values(), strict=True):
        side = int(np.sign(extract(moved) - value)) if isinstance(part.source, Unstated) else 0
        parts.append(replace(part, side=side))
    either_way = Estimate.combined(value, [part for part in parts if not part.side]).ci95[1] / value - 1
    low, high = (end / value - 1 for end in Estimate.combined(value, [part for part in parts if part.side]).ci95)
    below = min(math.hypot(low, either_way / (1 + either_way)), 1.0)
    above = math.hypot(high, 1 / max(1 - either_way, _LEAST_LEFT) - 1)
    return replace(Estimate.combined(value, parts), ci95=(value * (1 - below), value * (1 + above)))


@dataclass(frozen=True)
class ConvectionPoint:
    run: ObservedRun
    varied: Varied[PointValues]

    @classmethod
    def of(cls, run: ObservedRun) -> "ConvectionPoint":
        return cls(run, vary(partial(point_values, run), doubts_bare_values=True))

    @property
    def values(self) -> PointValues:
        return self.varied.nominal

    @cached_property
    def alpha(self) -> Estimate:
        return coefficient_estimate(self.varied, attrgetter("alpha"), self.run.curve)

    @cached_property
    def alpha_total(self) -> Estimate:
        return coefficient_estimate(self.varied, attrgetter("alpha_total"), self.run.curve)
