"""R, the resistance beyond the batch's own film: wall, fouling and the service's film."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from heatfit.arrays import Array, Indices
from heatfit.messages import InputError
from heatfit.physics.agitated import apparent_resistance
from heatfit.physics.condensation import film_at_flux
from heatfit.physics.liquid import Liquid
from heatfit.studies.vessel.course import STEAM
from heatfit.studies.vessel.points import Points
from heatfit.studies.vessel.run import RunResult


def stored_share(points: Points, alpha: Array, run_of_point: Indices) -> Array:
    return points.stored_share(points.batch + points.flux * (1 / alpha + points.half_wall), run_of_point)


def _beyond_middle(points: Points) -> Array:
    return (points.service - points.batch) / points.flux - points.resistance - points.half_wall


def total_resistance(points: Points, alpha: Array, outer: Array, stored: Array) -> Array:
    return apparent_resistance(alpha, outer, stored, _beyond_middle(points))


def implied_outer(points: Points, run_of_point: Indices) -> Array:
    """R at each point whose α is known."""
    stored = stored_share(points, points.alpha, run_of_point)
    return (points.resistance - 1 / points.alpha - stored * _beyond_middle(points)) / (1 + stored)


def with_alpha(points: Points, alpha: Array, liquids: Sequence[Liquid], run_of_point: Indices) -> Points:
    """`liquids` has one entry per run."""
    ratio = np.ones(len(points))
    for liquid in {id(liquid): liquid for liquid in liquids}.values():
        rows = np.array([each is liquid for each in liquids])[run_of_point]
        surface = points.batch[rows] + points.flux[rows] / alpha[rows]
        ratio[rows] = liquid.viscosity(points.batch[rows]) / liquid.viscosity(surface)
    return replace(points, alpha=alpha, viscosity_ratio=ratio)


def by_stated_resistances(run: RunResult) -> RunResult:
    """The paper's Eq. 12: α is what 1/k leaves after the wall and the service's film."""
    vessel, steam = run.input.rig.vessel, run.course.service_role == STEAM
    height, film = vessel.jacket_height, vessel.coolant_film
    if not (height if steam else film):
        key = "jacket_height, for the condensate film" if steam else "coolant_film, the coefficient in the jacket"
        raise InputError("missing_key", "[vessel]", f'With method = "stated", this run needs {key}. Add it.')
    wall_area = 1 + 2 * vessel.wall_thickness.value / vessel.diameter.value if vessel.wall_thickness else 1.0

    def solved(points: Points, film_factor: float = 1.0) -> Points:
        alpha, one_run = 1 / points.resistance, np.zeros(len(points), int)
        stored: Array = np.zeros(len(points))
        for _ in range(4):
            if steam and height:
                outer_film = film_at_flux(points.flux * (1 + stored) / wall_area, height.value, points.service)
            else:
                outer_film = np.full(len(points), film.value if film else np.nan)
            outer = points.whole_wall + 1 / (outer_film * film_factor * wall_area)
            alpha = 1 / (points.resistance - total_resistance(points, np.full(len(points), np.inf), outer, stored))
            stored = stored_share(points, alpha, one_run)
        return points.with_alpha(alpha, run.input.rig.liquid)

    with np.errstate(all="ignore"):
        varied = run.points.map(solved)
        if film and film.u and not steam:
            varied = varied.also(
                "coolant film", lambda step: solved(run.points.nominal, 1 + step * film.u / film.value)
            )
    if not (varied.nominal.alpha > 0).all():
        raise InputError("no_points", "[vessel]", "The stated resistances exceed the measured 1/k. Check them.")
    return replace(run, points=varied)
