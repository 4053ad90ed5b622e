"""What a convection study warns about in its points and its correlations."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress

import numpy as np

from heatfit.arrays import floats
from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Perturbation
from heatfit.fit.regression import least_squares
from heatfit.messages import InputError, Notice, quoted
from heatfit.physics.fluids.water import saturation_temperature, water
from heatfit.sentences import say
from heatfit.studies.common.nusselt.checks import Advice, check_line, clear_term
from heatfit.studies.convection.body import CONDUCTION, Body
from heatfit.studies.convection.correlation import ConvectionCorrelation, deviations_from
from heatfit.studies.convection.point import ConvectionPoint
from heatfit.studies.convection.published import laws_for

MIXED = 0.1  # Gr/Re², from which buoyancy adds to forced convection

_LARGE_BIOT = 1.0  # from here on, the body holds a good part of the resistance
_HARDLY_DETERMINED = 0.1  # the relative standard uncertainty of α
_CONDUCTION_MATTERS = 0.02  # the relative standard uncertainty that an unknown conductivity gives α
_MASS_DIFFERS = 0.15  # from that of the solid shape
_FAR_FROM_PUBLISHED = 0.3  # the correlations themselves are good to about 20 %
_OTHER_HEATING = math.log(2)  # the spread of ln Δt at one velocity, from which its effect is looked for
_HEATING_MATTERS = 0.08  # in ln Y
_USUAL_A = {False: (0.35, 0.85), True: (0.1, 0.4)}  # in a stream, and at rest
_COEFFICIENTS = {True: (1.0, 2e3), False: (10.0, 1e5)}  # W/(m² K), in a gas and in a liquid


def check_conduction(alpha: Estimate, biot: float | None, where: str) -> list[Notice]:
    if biot and biot > _LARGE_BIOT and alpha.u > _HARDLY_DETERMINED * alpha.value:
        message = say(
            "At Bi = {biot:.2g}, the body's own conduction sets much of its rate, and `α` is hardly determined: it "
            "lies between {low:2s (W/(m² K))} and {high:2s W/(m² K)}. State the body's properties with their "
            "uncertainties, or use a smaller or better conducting body.",
            biot=biot,
            low=alpha.ci95[0],
            high=alpha.ci95[1],
        )
        return [Notice("large_biot", where, message)]
    if any(part.source == CONDUCTION and part.u > _CONDUCTION_MATTERS * alpha.value for part in alpha.budget):
        message = say(
            "The body was taken to be of one temperature, which is right only if it conducts well; otherwise `α` "
            "reads low. State its material or its conductivity."
        )
        return [Notice("biot_unknown", "body", message)]
    return []


def _check_mass(point: ConvectionPoint) -> list[Notice]:
    body = Body(point.run.rig.body, Perturbation())
    if not (body.has("mass") and body.has("density")):
        return []
    with suppress(InputError):  # the sizes may give no volume
        ratio = body.value("mass") / body.value("density") / body.volume()
        if abs(ratio - 1) > _MASS_DIFFERS:
            message = (
                f"The stated mass, which was used, is {ratio:.2g} times that of a solid {body.spec.shape} of this size "
                "and material. Unless the body is hollow, check them and their units."
            )
            return [Notice("implausible_input", "[body]", message)]
    return []


def check_point(point: ConvectionPoint, ambient_pressure: float) -> list[Notice]:
    values, rig, where = point.values, point.run.rig, f"run {point.run.id}"
    notices = [*check_conduction(point.alpha_total, values.biot, where), *_check_mass(point)] if point.run.curve else []
    richardson = float(values.flow.rayleigh / values.flow.prandtl / values.flow.reynolds**2) if values.velocity else 0.0
    if richardson > MIXED:
        message = (
            f"Gr/Re² is {richardson:.2g}, so buoyancy moves the fluid too, and this point need not follow a law of "
            "forced convection. It was kept. Use a higher velocity or a smaller temperature difference."
        )
        notices.append(Notice("mixed_convection", where, message))
    low, high = _COEFFICIENTS[rig.is_gas]
    if not low < values.alpha < high:
        message = say(
            "No body in {fluid} has an `α` of {alpha:2s W/(m² K)}. Check the units of the sizes, the mass, the power "
            "and the time.",
            fluid=rig.fluid.name,
            alpha=values.alpha,
        )
        notices.append(Notice("implausible_coefficient", where, message))
    if rig.fluid is water() and values.surface > saturation_temperature(ambient_pressure):
        message = say(
            "The surface is at {surface:.0f °C}, where the water may boil, so `α` is not that of convection alone.",
            surface=values.surface,
        )
        notices.append(Notice("implausible_coefficient", where, message))
    return notices


def _check_heating(points: Sequence[ConvectionPoint]) -> list[Notice]:
    """At one Re, Y should not depend on how strongly the body is heated."""
    ln_excess = np.log([abs(point.values.surface - point.values.stream) for point in points])
    design = np.column_stack([np.ones(len(points)), np.log([point.values.x for point in points])])
    spread = float(np.ptp(ln_excess - design @ least_squares(design, ln_excess)))
    if spread < _OTHER_HEATING:
        return []
    change = spread * clear_term(design, ln_excess, np.log([point.values.y for point in points]))
    if abs(change) < _HEATING_MATTERS:
        return []
    message = (
        f"At the same Re, the points with the largest temperature difference lie {100 * np.expm1(change):+.0f} % from "
        "those with the smallest, which is far more than their scatter. They disagree, so no one correlation holds "
        "for both. Check the emissivity, the end loss, the power and the thermometers' offsets."
    )
    names = " and ".join(dict.fromkeys(point.run.rig.series for point in points))
    return [Notice("heating_matters", f"series {names}", message)]


def _check_published(points: Sequence[ConvectionPoint]) -> list[Notice]:
    laws = laws_for(points[0].run.rig.body, points[0].run.is_still)
    if not laws or abs(bias := float(deviations_from(laws[0], points).mean())) < _FAR_FROM_PUBLISHED:
        return []
    advice = "Check the sizes and the velocity. An end loss, radiation, blockage or a turbulent stream would do that."
    if points[0].run.is_still:
        advice = "Check the sizes. An end loss, radiation, a draught or a short body would do that."
    if bias < 0:
        advice = "Check the sizes, the velocity and their units, and whether the body is sheltered."
    message = f"On average, Nu lies {100 * bias:+.0f} % from {laws[0].title}. {advice}"
    where = f"series {points[0].run.rig.series}" + (", at rest" if points[0].run.is_still else "")
    return [Notice("far_from_literature", where, message)]


def check_correlation(correlation: ConvectionCorrelation) -> list[Notice]:
    advice = Advice(
        modes_differ="Check the thermometers' offsets and the emissivity, and look for dew or frost on the cold body.",
        bend="The flow around the body may change in this range. Split the series, or use the published correlation.",
        outlier="Check its velocity and its readings.",
        scatter="Check the velocities and the thermometers' contact.",
        exponent="Check the velocities. Radiation or an end loss that is not taken off lowers it.",
    )
    notices = check_line(correlation.line, correlation.symbol, _USUAL_A[correlation.is_still], advice)
    if correlation.why_assumed:
        message = (
            f"{correlation.why_assumed} C is given for a = {correlation.exponent.value:.2f}, which is usual there. Add "
            f"runs at other {'temperatures or sizes' if correlation.is_still else 'velocities'} to fit it."
        )
        notices.insert(0, Notice("a_assumed", f"series {correlation.name}", message))
    return notices


def _grouped(
    points: Sequence[ConvectionPoint], key: Callable[[ConvectionPoint], Hashable]
) -> list[list[ConvectionPoint]]:
    groups = defaultdict(list)
    for point in points:
        groups[key(point)].append(point)
    return list(groups.values())


def check_campaign(points: Sequence[ConvectionPoint]) -> list[Notice]:
    """Check the points of each series against the literature, and those of each body against each other."""
    notices = []
    known = [point for point in points if point.values.velocity is not None]
    if known and len(known) < len(points):
        ids = quoted(point.run.id for point in points if point.values.velocity is None)
        message = f'Without a velocity, {ids} cannot enter a correlation. State it, or "0 m/s" for a fluid at rest.'
        notices.append(Notice("outside_correlation", "study", message))
    for own in _grouped(known, lambda point: (point.run.rig.series, point.run.is_still)):
        notices += _check_published(own)
        if len({point.run.rig.body.shape for point in own}) > 1:
            message = "It holds bodies of different shapes, which follow different laws. Give each shape a series."
            notices.append(Notice("bad_value", f"series {own[0].run.rig.series}", message))
    for own in _grouped(
        [point for point in known if point.values.velocity], lambda point: (point.run.rig.body, point.run.rig.stream)
    ):
        notices += _check_heating(own)
    for own in _grouped(points, lambda point: point.run.rig.fluid.name):
        film = floats([(point.values.surface + point.values.stream) / 2 for point in own])
        notices += own[0].run.rig.fluid.range_notices("stream", film)
    return notices
