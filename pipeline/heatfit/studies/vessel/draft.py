"""The draft of a vessel study."""

import numpy as np

from heatfit.fit.cycles import turning_rows
from heatfit.fit.window import FEWEST_READINGS
from heatfit.ingest.study_file import FILL_IN
from heatfit.messages import quoted
from heatfit.studies.authoring import words
from heatfit.studies.authoring.behaviour import Sample
from heatfit.studies.authoring.finding import finds_speeds, points_line, run_lines
from heatfit.studies.authoring.following import Guess, find_batch, find_service, stands_still
from heatfit.studies.authoring.layout import Layout, log_layout, table_layout
from heatfit.studies.authoring.lines import comment, guessed, paragraph, text, to_fill
from heatfit.studies.authoring.roles import BY_NAME, BY_UNIT, Roles, give_condensate, give_flow
from heatfit.studies.authoring.survey import Survey
from heatfit.studies.authoring.words import says
from heatfit.units import dimensions as dim

_OTHER_SPEED = 1.2  # times; a stirrer that is held wanders by less
_STEAM = ("steam_temperature", "steam_pressure")
_SERVICES = ("jacket", "coolant_in", *_STEAM)
_NAME_THE_SERVICE = 'a column, or a value as "80 degC"; for steam write steam_pressure = "2 barg" instead'


def _columns(roles: Roles, *wanted: str) -> list[str]:
    return [name for role in wanted for name in roles.taken.get(role, [])]


def _has_service(roles: Roles) -> bool:
    return any(role in roles.taken for role in _SERVICES)


def _is_steady(roles: Roles) -> bool:
    """A table of points, or a bath that is held while a stream takes its heat."""
    is_held = any(not roles.behaviour.moves(name) for name in _columns(roles, "batch"))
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
    services = _columns(roles, "jacket", "coolant_in", "steam_temperature", "wall")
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
    batch, steam = _columns(roles, "batch"), _columns(roles, "steam_temperature")
    if not (batch and steam) or "coolant_in" in roles.taken:  # the steam may be off in half the runs
        return
    if behaviour.level(steam[0]) < behaviour.level(batch[0]) or behaviour.agree(steam[0], batch[0]):
        roles.take_back("steam_temperature")
        roles.pass_over(steam)


def _give_unnamed_service(roles: Roles) -> None:
    """The service where no name tells it: by the curves, or else the only pressure."""
    behaviour, batch = roles.behaviour, _columns(roles, "batch")[:1]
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
    batch, behaviour = _columns(roles, "batch"), roles.behaviour
    for role in ("jacket", "coolant_in"):
        service = _columns(roles, role)
        if not (batch and service) or _columns(roles, "heater", "feed_flow"):
            continue
        is_reversed = behaviour.follows(service[0], batch[0]) and not behaviour.follows(batch[0], service[0])
        if is_reversed and not stands_still(service[0], batch[0], behaviour):
            roles.ask("batch", f'by its name "{batch[0]}", but "{service[0]}" heads for that, as a batch would')
            roles.ask(role, f"the other of {quoted([batch[0], service[0]])}")
            return


def _give_lettered_wall(roles: Roles) -> None:
    """Tw and W1 may be the water too. A wall rises and falls with the batch, ahead of it."""
    behaviour, batch = roles.behaviour, _columns(roles, "batch")
    if "wall" in roles.taken or not batch or not _columns(roles, *_SERVICES):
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
        needs_flow = _is_steady(roles) or "coolant_out" not in roles.taken
        if needs_flow and "coolant_flow" not in roles.taken:
            roles.ask("coolant_flow", 'a column, or a value as "600 L/h"')
    if "coil_out" in roles.taken and "coil_flow" not in roles.taken:
        roles.ask("coil_flow", 'a column, or a value as "600 L/h"')
    if _columns(roles, *_STEAM):
        give_condensate(roles)
    if "condensate" not in roles.taken:
        roles.take_back("condensate_temperature")


def _roles(layout: Layout) -> Roles:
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


def _fitting(layout: Layout, roles: Roles) -> list[str]:
    """The logs that have the batch's column, and a service's if one is logged."""
    batch = _columns(roles, "batch")[:1]
    services = [name for role in _SERVICES for name in _columns(roles, role)[:1]]
    return [
        name
        for name in layout.runs
        if layout.has(name, *batch) and (not services or any(layout.has(name, service) for service in services))
    ]


def _own_channels(layout: Layout, shared: Roles) -> list[str] | None:
    """The channels of a log with another header, if they can all be guessed."""
    roles = _roles(layout)
    own = [line for role, line in roles.lines.items() if line != shared.lines.get(role)]
    is_vessel = _columns(roles, *_SERVICES) or any(says(name, words.BATCH) for name in _columns(roles, "batch"))
    return own if is_vessel and _columns(roles, "batch") and not any(FILL_IN in line for line in own) else None


def _for_correlation(key: str, example: str, has_speeds: bool) -> str:
    """What only the correlation needs is asked for only if the speeds are known."""
    if has_speeds:
        return to_fill(key, f'as "{example}"; for the correlation, else delete the line')
    return comment(f'{key} = "{example}"  # with the speeds, for the correlation')


def _rig_lines(roles: Roles, has_speeds: bool) -> list[str]:
    is_coil = any(says(name, words.COIL) for name in _columns(roles, "coolant_in", "coolant_out", "jacket"))
    area = to_fill("area", 'wetted, that the heat crosses, as "1.87 m2"; for k, else delete the line')
    lines = ["\n[vessel]", _for_correlation("diameter", "776 mm", has_speeds)]
    if not is_coil:
        lines += [area, '# bottom = "torispherical"  # with the diameter, in place of area']
    if "wall" in roles.taken:
        lines.append(to_fill("wall_thickness", 'as "12 mm"; the wall channel needs it'))
        lines.append(to_fill("wall_conductivity", 'as "15 W/(m K)"; likewise'))
    if not _is_steady(roles):
        lines.append('# wall_heat_capacity = "86 kJ/K"  # fitted unless you know it, as are heat_loss and probe_lag')
    if is_coil:
        lines += [
            "\n[coil]  # guess: by the columns' names",
            area,
            _for_correlation("tube_diameter", "12 mm", has_speeds),
        ]
    elif "coolant_in" in roles.taken:
        lines += ["\n# If the coolant runs through a coil:", "# [coil]", '# tube_diameter = "12 mm"']
    return lines


def _series_lines(has_speeds: bool) -> list[str]:
    lines = ['\n# One series for each agitator. With several, give the runs series = "NAME".', "[series.agitator]"]
    lines.append(_for_correlation("impeller_diameter", "300 mm", has_speeds))
    if has_speeds:
        lines += ['\n[fit]  # the usual exponents of Pr and μ/μ_wall; or "free"', 'b = "1/3"', "e = 0.14"]
    return lines


def _batch_lines(survey: Survey, roles: Roles) -> list[str]:
    lines = ["\n[batch]"]
    if not _is_steady(roles):
        lines.append(to_fill("mass", 'as "290 kg"; or write volume = "300 L" instead'))
    tables = [table.path for table in survey.properties]
    if len(tables) == 1:
        return [*lines, guessed("properties", text(tables[0]), "it is a table of a liquid's properties")]
    if tables:
        return [*lines, to_fill("properties", f"one of {quoted(tables)}")]
    return [*lines, to_fill("fluid", '"water", "glycerol" with mass_fraction = 0.7, or a CoolProp name')]


def _missing_heat(roles: Roles) -> list[str]:
    batch, services = _columns(roles, "batch"), _columns(roles, "jacket", "coolant_in")
    if not (batch and services) or _is_steady(roles) or _columns(roles, "heater", "feed_flow", "coil_in", *_STEAM):
        return []
    if roles.behaviour.follows(batch[0], services[0]):
        return []
    return paragraph(
        f'"{batch[0]}" does not simply head for "{services[0]}". Check both; and if a heater, a feed or a coil worked '
        "too, add heater, feed_temperature and feed_flow, or coil_in."
    )


def _has_cycles(sample: Sample, roles: Roles) -> bool:
    batches = [sample[name] for name in _columns(roles, "batch") if name in sample]
    speeds = [sample[name].values for name in _columns(roles, "speed") if name in sample]
    if not batches or batches[0].values.size < FEWEST_READINGS:
        return False
    stirred = [np.percentile(values[values > 0], [20, 80]) for values in speeds if (values > 0).any()]
    return bool(turning_rows(batches[0].values)) or any(high > _OTHER_SPEED * low for low, high in stirred)


def _run_settings(roles: Roles, has_speeds: bool) -> list[str]:
    lines = []
    is_metered = _is_steady(roles) or _columns(roles, "heater", "feed_flow", "coil_in")  # then the whole log counts
    if not is_metered and any(_has_cycles(sample, roles) for sample in roles.behaviour.samples):
        lines.append(guessed("cycles", "true", "within one log the batch turns round, or the speed changes"))
    elif not _columns(roles, "batch"):
        lines.append("# cycles = true  # if a log holds several heatings or coolings")
    if not has_speeds:
        lines += [
            '# speed = "60 rpm"  # for all runs; or { from = "name", unit = "rpm" }, the number in each run\'s name;',
            '# or above the first section, for each run: runs = [{ id = "NAME", speed = "60 rpm" }]',
        ]
    return lines


def _layout(survey: Survey) -> Layout:
    """A table without a time holds steady points if a stream or a heater can meter the heat; else it is a log."""
    if steady := table_layout(survey):
        taken = _roles(steady).taken
        if {"coolant_in", "coolant_out"} <= set(taken) or "heater" in taken or "feed_flow" in taken:
            return steady
    logs = log_layout(survey)
    # A shorter log was aborted.
    long_enough = [name for name, log in logs.runs.items() if len(log.tables[0].lines) >= FEWEST_READINGS]
    return logs.only(long_enough or logs.runs)


def draft(survey: Survey) -> str:
    layout = _layout(survey)
    fitting = _fitting(layout, _roles(layout)) or list(layout.runs)
    roles = _roles(layout.only(fitting))
    others = {name: _own_channels(layout.only([name]), roles) for name in layout.runs if name not in fitting}
    own_channels = {name: lines for name, lines in others.items() if lines}
    used = layout.only([*fitting, *own_channels])
    has_speeds = "speed" in roles.taken or finds_speeds(used)
    settings = _run_settings(roles, has_speeds)
    lines = [
        *([points_line(layout.points)] if layout.points else []),
        "\n# [batch] and [channels] give UA; with the area, k; with the diameters and the speeds, the correlation.",
        *_rig_lines(roles, has_speeds),
        *_batch_lines(survey, roles),
        *_series_lines(has_speeds),
        "\n[channels]",
        *_missing_heat(roles),
        *roles.written(),
        *roles.unused(),
        *run_lines(used, settings, own_channels, with_speeds="speed" not in roles.taken),
    ]
    return "\n".join(lines)
