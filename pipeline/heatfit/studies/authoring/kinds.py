"""Guessing the kind of study from what a folder holds."""

from heatfit.messages import InputError, argument, quoted
from heatfit.studies.authoring import words
from heatfit.studies.authoring.finding import finds_speeds
from heatfit.studies.authoring.following import find_batch, find_pool
from heatfit.studies.authoring.layout import any_layout
from heatfit.studies.authoring.roles import Roles
from heatfit.studies.authoring.survey import Survey
from heatfit.studies.authoring.words import says
from heatfit.units import dimensions as dim

_BOILING_WATER = (90.0, 102.0)  # °C, in an open pool from the sea up to 3000 m


def _stirred(roles: Roles) -> str | None:
    speeds = [name for name in roles.with_unit(dim.SPEED) if not says(name, words.PUMP)]
    if (speeds or finds_speeds(roles.layout)) and roles.thermometers():
        return "a stirrer's speed is given"
    return None


def _two_streams(roles: Roles) -> str | None:
    inlets, outlets = (roles.behaviour.alike(roles.thermometers(end)) for end in (words.INLET, words.OUTLET))
    if roles.thermometers(words.BATCH, but=f"{words.INLET}|{words.OUTLET}"):
        return None
    if len(inlets) > 1 and len(outlets) > 1:
        return "two streams each have an inlet and an outlet"
    has_steam = roles.with_unit(dim.PRESSURE, dim.TEMPERATURE, named=words.STEAM)
    others = roles.thermometers(but="|".join([words.INLET, words.OUTLET, words.STEAM, words.CONDENSATE, words.ROOM]))
    return "steam heats a stream, and there is no batch" if has_steam and inlets and outlets and not others else None


def _boils(roles: Roles) -> str | None:
    if roles.with_unit(dim.HEAT_FLUX) or roles.with_unit(dim.TEMPERATURE, named=words.SUPERHEAT):
        return "a heat flux or a superheat is given"
    if roles.thermometers("|".join([words.JACKET, words.INLET, words.COIL])):
        return None
    behaviour, thermometers = roles.behaviour, roles.thermometers()
    pool = find_pool(thermometers, behaviour).names
    has_power = roles.with_unit(dim.POWER, dim.CURRENT)
    if has_power and roles.thermometers(words.SATURATION) and len(thermometers) > 1:
        return "an electric heater, and a saturation temperature"
    if pool and _BOILING_WATER[0] < behaviour.level(pool[0]) < _BOILING_WATER[1]:
        return f'"{pool[0]}" stays at the boiling point of water, and the other thermometers are hotter'
    return None


def _batch(roles: Roles) -> str | None:
    behaviour, thermometers = roles.behaviour, roles.thermometers()
    named = roles.thermometers(f"{words.BATCH}|{words.BATH}")
    if named and roles.thermometers("|".join([words.JACKET, words.INLET, words.COIL])):
        return "the columns name a batch and its jacket or coolant"
    if roles.thermometers(words.JACKET, but=f"{words.INLET}|{words.OUTLET}"):
        return "a column names a jacket"
    guess = find_batch(thermometers, [], behaviour)
    if moving := [name for name in named if behaviour.moves(name)]:
        return f'"{moving[0]}" names a batch, and its temperature changes'
    for name in guess.names:
        if behaviour.goes_one_way(name) or any(behaviour.follows(name, other) for other in thermometers):
            return f'"{name}" heats up or cools down as a batch does'
    return None


def guess_kind(survey: Survey) -> tuple[str, str]:
    """The kind and the reason. The surest signs come first: a wall, too, follows its heater as a batch would."""
    roles = Roles(any_layout(survey))
    for kind, sign in (("exchanger", _two_streams), ("vessel", _stirred), ("boiling", _boils), ("vessel", _batch)):
        if why := sign(roles):
            return kind, why
    message = (
        f"The kind of study cannot be told from the columns {quoted(roles.layout.columns)}. "
        f"Name it with {argument('kind')} and one of vessel, exchanger or boiling."
    )
    raise InputError("missing_key", "", message)
