"""Telling a batch from its service by how their curves behave: the batch heads for the service's temperature."""

from collections.abc import Sequence
from dataclasses import dataclass

from heatfit.messages import quoted
from heatfit.studies.authoring.behaviour import Behaviour

_SIZEABLE = 0.25  # of the largest range; a room that warms a little towards the rig is no batch
_STILL = 0.1  # of the batch's range
_CLOSE_FIT = 0.02  # a misfit that the room's temperature does not reach in place of a coolant's
_CLEARLY_BETTER = 5.0  # times, in the misfit
_ONE_POOL = 3.0  # K, by which the thermometers in a boiling liquid differ and wander
_ROOM_TEMPERATURES = (15.0, 32.0)  # °C


@dataclass(frozen=True)
class Guess:
    """Columns and the reason for them; or none, and what keeps it open."""

    names: Sequence[str]
    why: str


def could_be_the_room(name: str, behaviour: Behaviour) -> bool:
    return _ROOM_TEMPERATURES[0] < behaviour.level(name) < _ROOM_TEMPERATURES[1]


def stands_still(name: str, batch: str, behaviour: Behaviour) -> bool:
    return behaviour.range(name) < _STILL * behaviour.range(batch)


def find_batch(candidates: Sequence[str], others: Sequence[str], behaviour: Behaviour) -> Guess:
    """The last in the chain of followers: a wall follows the service too, but the batch follows the wall."""
    groups = behaviour.alike(candidates)
    moving = [group for group in groups if behaviour.moves(group[0])]
    largest = max((behaviour.range(group[0]) for group in moving), default=0.0)
    sizeable = [group for group in moving if behaviour.range(group[0]) > _SIZEABLE * largest]
    found = []
    for group in sizeable:
        rest = [*others, *(other[0] for other in groups if other is not group)]
        leaders = [name for name in rest if behaviour.follows(group[0], name)]
        is_followed = any(behaviour.follows(other[0], group[0]) for other in sizeable if other is not group)
        if leaders and not is_followed:
            leader = min(leaders, key=lambda name: behaviour.misfit(group[0], name))
            found.append(Guess(group, f'it heads for "{leader}", the faster the further it is from it'))
    if len(found) == 1:
        return found[0]
    if len(sizeable) == 1:
        batch = sizeable[0]
        if all(stands_still(group[0], batch[0], behaviour) for group in groups if group is not batch):
            return Guess(batch, "no other thermometer moves like it")
    return Guess([], f"the curves do not tell which of {quoted(candidates)} it is" if candidates else "")


def find_service(batch: str, candidates: Sequence[str], behaviour: Behaviour) -> Guess:
    leaders = [group for group in behaviour.alike(candidates) if behaviour.follows(batch, group[0])]
    if not leaders:
        return Guess([], "")
    best, *others = sorted(leaders, key=lambda group: behaviour.misfit(batch, group[0]))
    misfit = behaviour.misfit(batch, best[0])
    for other in others:
        # One that moves may be a wall or an outlet, and then the service is not one temperature all over.
        is_worse = behaviour.misfit(batch, other[0]) > _CLEARLY_BETTER * misfit
        if not (is_worse and stands_still(other[0], batch, behaviour)):
            names = quoted(group[0] for group in leaders)
            return Guess([], f"the batch heads for each of {names}: the others may be wall or coolant_out")
    if not (stands_still(best[0], batch, behaviour) and could_be_the_room(best[0], behaviour)):
        return Guess(best, "the batch heads for it")
    if misfit < _CLOSE_FIT:
        return Guess(best, "the batch heads for it; but if this is the room and a coolant ran, give the coolant's")
    return Guess([], f'the batch heads roughly for "{best[0]}", which may be only the room')


def find_pool(candidates: Sequence[str], behaviour: Behaviour) -> Guess:
    """A boiling liquid is colder than every part of its heater, and its temperature holds."""
    if not candidates:
        return Guess([], "")
    coldest = min(map(behaviour.level, candidates))
    pool = [name for name in candidates if behaviour.level(name) < coldest + _ONE_POOL]
    if len(pool) == len(candidates) or any(behaviour.range(name) > _ONE_POOL for name in pool):
        return Guess([], "")
    return Guess(pool, f"it holds at {coldest:.0f}°, below the other thermometers")
