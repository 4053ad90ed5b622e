"""Warnings about the pool's thermometer, each given once for all the runs of a series."""

from collections.abc import Sequence

import numpy as np

from heatfit.messages import Notice
from heatfit.sentences import extent, say
from heatfit.studies.boiling.points.source import PointSource, place_of


def _subcooled(sources: Sequence[PointSource]) -> list[Notice]:
    cold = [(s, s.pool.below[s.pool.from_pressure & s.pool.is_off]) for s in sources if s.pool]
    cold = [(source, below[below > 0]) for source, below in cold if (below > 0).any()]
    if not cold:
        return []
    below = np.concatenate([each for _, each in cold])
    message = say(
        "The liquid is subcooled by {span:.1f K} at {count} of the {total} points, so the saturation temperature is "
        "taken from the pressure. If it is the pressure that is wrong, remove that channel.",
        span=extent(below),
        count=len(below),
        total=sum(len(source.read) for source, _ in cold),
    )
    return [Notice("subcooled", place_of([source for source, _ in cold]), message)]


def _mismatch(sources: Sequence[PointSource]) -> list[Notice]:
    """A thermometer that is off, and that subcooling does not explain."""
    odd = []
    for source in sources:
        if (pool := source.pool) and (rows := pool.is_off & ~(pool.from_pressure & (pool.below > 0))).any():
            odd.append((source, pool.below[rows], pool.from_pressure[rows]))
    if not odd:
        return []
    worst = float(max(np.concatenate([below for _, below, _ in odd]), key=abs))
    is_used = not all(from_pressure.all() for _, _, from_pressure in odd)
    message = say(
        "The thermocouple reads up to {worst:.1f K} {side} the boiling point of {fluid} at the measured "
        "pressure, {used}. Look for {cause}, or an offset of either sensor.",
        worst=abs(worst),
        side="below" if worst > 0 else "above",
        fluid=sources[0].fluid.name,
        used="and was used" if is_used else "from which the superheat is counted",
        cause="air in the vessel, an absolute pressure taken as gauge"
        if worst > 0
        else "a gauge pressure taken as absolute",
    )
    return [Notice("saturation_mismatch", place_of([source for source, _, _ in odd]), message)]


def pool_notices(sources: Sequence[PointSource]) -> list[Notice]:
    return [*_subcooled(sources), *_mismatch(sources)]
