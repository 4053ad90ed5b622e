"""Which column has which role in the draft of a vessel study."""

from heatfit.messages import quoted
from heatfit.studies.authoring import words
from heatfit.studies.authoring.finding import finds_speeds
from heatfit.studies.authoring.following import Guess, find_batch, find_service, stands_still
from heatfit.studies.authoring.layout import Layout
from heatfit.studies.authoring.roles import BY_NAME, BY_UNIT, Roles, give_condensate, give_flow
from heatfit.studies.authoring.words import says
from heatfit.studies.common.kind import Sign, Strength
from heatfit.units import dimensions as dim

STEAM_ROLES = ("steam_temperature", "steam_pressure")
SERVICE_ROLES = ("jacket", "coolant_in", *STEAM_ROLES)
_NAME_THE_SERVICE = 'a column, or a value as "80 degC"; for steam write steam_pressure = "2 barg" instead'


def columns_of(roles: Roles, *wanted: str) -> list[str]:
    return [name for role in wanted for name in roles.taken.get(role, [])]


def _has_service(roles: Roles) -> bool:
    return any(role in roles.taken for role in SERVICE_ROLES)


def is_steady(roles: Roles) -> bool:
    """A table of points, or a bath that is held while a stream takes its heat."""
    is_held = any(not roles.behaviour.moves(name) for name in columns_of(roles, "batch"))
    return bool(roles.layout.points) or (is_held and {"coolant_in", "coolant_out"} <= set(roles.taken))


def _give_side_heat(roles: Roles) -> None:
    heaters = roles.with_unit(dim.POWER, named=words.HEATER)
    elsewhere = "|".join([words.JACKET, words.BATH, words.STIRRER])
    why = f"{BY_NAME}; delete the line unless this heater is in the batch"
    roles.give_one("heater", [name for name in heaters if not says(name, elsewhere)], why)
    roles.give_alike("feed_temperature", roles.thermometers(words.FEED), BY_NAME)
    give_flow(roles, "feed_flow", words.FEED)
    if "feed_flow" in roles.taken and "feed_temperature" not in roles.taken:
        roles.ask("feed_temperature", 'a column, or a value as "20 degC"')
    if "feed_temperature" in roles.taken and "feed_flow" not in roles.taken:
        roles.ask("feed_flow", 'a column, or a value as "6 kg/min"; without a feed, delete both lines')


def _give_named_services(roles: Roles) -> None:
    roles.pass_over(roles.thermometers(words.CONDENSER))
    if roles.thermometers(words.JACKET):
        roles.pass_over(roles.with_unit(dim.PRESSURE, dim.TEMPERATURE, named=words.both(words.STEAM, words.MAINS)))
    why = f"{BY_NAME}; it must be the pressure in the jacket, not before the valve"
    roles.give_one("steam_pressure", roles.with_unit(dim.PRESSURE, named=words.STEAM), why)
    roles.give_alike("condensate_temperature", roles.with_unit(dim.TEMPERATURE, named=r"[ck]onden[sz]a[td]"), BY_NAME)
    roles.give_alike("steam_temperature", roles.thermometers(words.STEAM, but=words.OUTLET), BY_NAME)
    roles.give("wall", roles.in_most_runs(roles.thermometers(words.WALL)), BY_NAME)
    if _has_service(roles) or roles.thermometers(words.JACKET, but=words.COIL):
        roles.give_alike("coil_out", roles.thermometers(words.both(words.COIL, words.OUTLET)), BY_NAME)
        roles.give_alike("coil_in", roles.thermometers(words.COIL), BY_NAME)
        if "coil_in" in roles.taken:
            give_flow(roles, "coil_flow", words.COIL)
    roles.give_alike("coolant_out", roles.thermometers(words.OUTLET), BY_NAME)
    roles.give_alike("coolant_in", roles.thermometers(words.INLET, but=rf"\bin (?:the )?(?:{words.BATCH})"), BY_NAME)
    if "coolant_in" in roles.taken:
        return
    supplies = roles.thermometers(words.JACKET) or roles.thermometers(f"{words.COIL}|{words.COOLANT}")
    if "coolant_out" in roles.taken:
        roles.give_alike("coolant_in", supplies, f"{BY_NAME}, and as the inlet because an outlet is logged")
    else:
        roles.give_alike("jacket", supplies, BY_NAME)


def _give_batch(roles: Roles) -> None:
    behaviour = roles.behaviour
    named = roles.in_most_runs(roles.thermometers(words.BATCH))
    if len(behaviour.alike(named)) == 1:
        roles.give("batch", named, BY_NAME)
        return
    services = columns_of(roles, "jacket", "coolant_in", "steam_temperature", "wall")
    rest = roles.in_most_runs(roles.thermometers())
    guess = find_batch(named or rest, services, behaviour)
    if guess.names:
        roles.give("batch", guess.names, guess.why)
    elif services and len(behaviour.alike(rest)) == 1:
        roles.give("batch", rest, "no other thermometer is left")
    else:
        roles.ask("batch", "; ".join(filter(None, ['a column, or a list to average, as ["T1", "T2"]', guess.why])))


def _drop_own_vapour(roles: Roles) -> None:
    """The vapour above the batch is no steam: it is never the hotter of the two."""
    behaviour = roles.behaviour
    batch, steam = columns_of(roles, "batch"), columns_of(roles, "steam_temperature")
    if not (batch and steam) or "coolant_in" in roles.taken:  # the steam may be off in half the runs
        return
    if behaviour.level(steam[0]) < behaviour.level(batch[0]) or behaviour.agree(steam[0], batch[0]):
        roles.take_back("steam_temperature")
        roles.pass_over(steam)


def _give_unnamed_service(roles: Roles) -> None:
    """The service where no name tells it: by the curves, or else the only pressure."""
    behaviour, batch = roles.behaviour, columns_of(roles, "batch")[:1]
    role = "coolant_in" if "coolant_out" in roles.taken else "jacket"
    guess = find_service(batch[0], roles.thermometers(), behaviour) if batch else Guess([], "")
    pressures = [name for name in roles.with_unit(dim.PRESSURE) if not says(name, f"{words.BATCH}|{words.ROOM}|baro")]
    if guess.names:
        name = guess.names[0]
        if says(name, words.WALL_OR_WATER) and not stands_still(name, batch[0], behaviour):
            roles.ask(role, f'"{name}" if that is the water and not the wall; else {_NAME_THE_SERVICE}')
        else:
            roles.give(role, guess.names, guess.why)
    elif batch and (baths := roles.thermometers(words.BATH)):
        roles.give_alike(role, baths, BY_NAME)
    elif len(pressures) == 1 and role == "jacket" and not guess.why:
        roles.give("steam_pressure", pressures, "the only pressure, and no thermometer shows a service")
    else:
        roles.ask(role, "; ".join(filter(None, [guess.why, _NAME_THE_SERVICE])))


def _check_names_against_curves(roles: Roles) -> None:
    """With a heater or a feed, the batch may lead."""
    batch, behaviour = columns_of(roles, "batch"), roles.behaviour
    for role in ("jacket", "coolant_in"):
        service = columns_of(roles, role)
        if not (batch and service) or columns_of(roles, "heater", "feed_flow"):
            continue
        is_reversed = behaviour.follows(service[0], batch[0]) and not behaviour.follows(batch[0], service[0])
        if is_reversed and not stands_still(service[0], batch[0], behaviour):
            roles.ask("batch", f'by its name "{batch[0]}", but "{service[0]}" heads for that, as a batch would')
            roles.ask(role, f"the other of {quoted([batch[0], service[0]])}")
            return


def _give_lettered_wall(roles: Roles) -> None:
    """Tw and W1 may be the water too. A wall rises and falls with the batch, ahead of it."""
    behaviour, batch = roles.behaviour, columns_of(roles, "batch")
    if "wall" in roles.taken or not batch or not columns_of(roles, *SERVICE_ROLES):
        return
    walls = [
        name
        for name in roles.in_most_runs(roles.thermometers(words.WALL_OR_WATER))
        if behaviour.follows(batch[0], name) and not stands_still(name, batch[0], behaviour)
    ]
    roles.give("wall", walls, f"{BY_NAME}, and it moves ahead of the batch; if it is the outlet, write coolant_out")


def _complete_streams(roles: Roles) -> None:
    if "coolant_in" in roles.taken:
        give_flow(roles, "coolant_flow")
        needs_flow = is_steady(roles) or "coolant_out" not in roles.taken
        if needs_flow and "coolant_flow" not in roles.taken:
            roles.ask("coolant_flow", 'a column, or a value as "600 L/h"')
    if "coil_out" in roles.taken and "coil_flow" not in roles.taken:
        roles.ask("coil_flow", 'a column, or a value as "600 L/h"')
    if columns_of(roles, *STEAM_ROLES):
        give_condensate(roles)
    if "condensate" not in roles.taken:
        roles.take_back("condensate_temperature")


def vessel_roles(layout: Layout) -> Roles:
    roles = Roles(layout)
    speeds = roles.with_unit(dim.SPEED) or roles.without_unit(words.SPEED)
    speeds = [name for name in speeds if not says(name, words.PUMP)]
    roles.give_one("speed", [name for name in speeds if says(name, words.STIRRER)] or speeds, BY_UNIT)
    _give_side_heat(roles)
    _give_named_services(roles)
    _give_batch(roles)
    _drop_own_vapour(roles)
    if not _has_service(roles) or ("coolant_out" in roles.taken and "coolant_in" not in roles.taken):
        _give_unnamed_service(roles)
    _check_names_against_curves(roles)
    _give_lettered_wall(roles)
    _complete_streams(roles)
    roles.lines = {"batch": roles.lines["batch"]} | roles.lines
    return roles


def _stirred(roles: Roles) -> str | None:
    speeds = [name for name in roles.with_unit(dim.SPEED) if not says(name, words.PUMP)]
    if (speeds or finds_speeds(roles.layout)) and roles.thermometers():
        return "a stirrer's speed is given"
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


# The second is weak because any wall or solid, too, follows its heater as a batch would.
SIGNS = (Sign(Strength.STRONG, _stirred), Sign(Strength.WEAK, _batch))
