"""How the folder of a convection test is recognised, and the draft of its study."""

import re
from pathlib import PurePosixPath

from heatfit.messages import quoted
from heatfit.physics.solids import MATERIALS
from heatfit.studies.authoring import words
from heatfit.studies.authoring.finding import points_line, run_lines
from heatfit.studies.authoring.following import find_batch, stands_still
from heatfit.studies.authoring.layout import Layout, any_layout
from heatfit.studies.authoring.lines import comment, guessed, text, to_fill
from heatfit.studies.authoring.roles import BY_NAME, BY_UNIT, Roles
from heatfit.studies.authoring.splits import side_by_side
from heatfit.studies.authoring.survey import Survey
from heatfit.studies.authoring.words import says
from heatfit.studies.common.kind import Sign, Strength
from heatfit.studies.convection.rig import velocities_in
from heatfit.units import dimensions as dim

_SHAPES = {
    "cylinder": r"[cz][yi]lind|\brod\b|\bstab\b|\bpin\b",
    "sphere": r"sphere|kugel|esfera|\bball\b",
    "plate": r"\bplate\b|platte|placa|plaque",
}
_SOLID = "|".join([*_SHAPES.values(), r"\bbody|specimen|koe?rper"])
_STREAM = "|".join([words.AIR, words.ROOM, words.BATH, words.WATER, r"stream|fluid|\bt ?inf|∞"])
_VELOCITY = r"veloc|speed|geschw|vitesse|anemo"
_NAMED_VELOCITY = re.compile(r"(?i)(?<![a-z])(?:v|w|u|vel|velocity)\s*=\s*\d")
_HEAD = r"pitot|manomet|dynami|stau|\bd ?p\b|δ ?p|\bhead"


def _names(layout: Layout) -> list[str]:
    """List the names of the folder's files and sheets, and of its runs side by side."""
    return [
        name for log in layout.runs.values() for name in (log.tables[0].path, *log.sheets, *side_by_side(log.tables[0]))
    ]


def _has_stream(roles: Roles) -> str | None:
    if found := roles.with_unit(dim.VELOCITY):
        return f'"{found[0]}" is a velocity'
    if named := next(
        (name for name in _names(roles.layout) if velocities_in(name) or _NAMED_VELOCITY.search(name)), None
    ):
        return f'"{named}" names a velocity'
    if roles.thermometers("|".join([words.JACKET, words.BATCH, words.STEAM, words.SATURATION])):
        return None
    named = next((name for name in [*roles.thermometers(), *_names(roles.layout)] if says(name, _SOLID)), None)
    if named:
        return f'"{named}" names a solid body'
    if roles.with_unit(dim.POWER, dim.CURRENT) and roles.thermometers(words.SURFACE) and roles.thermometers(words.AIR):
        return "a heated surface and the air are logged"
    return None


SIGNS = (Sign(Strength.MODERATE, _has_stream),)


def _give_thermometers(roles: Roles) -> bool:
    """Give out the body and the stream, and say whether the body heats or cools towards the stream."""
    behaviour = roles.behaviour
    roles.give_alike("stream", roles.thermometers(_STREAM, but=_SOLID), BY_NAME)
    streams = roles.taken.get("stream", [])
    named = roles.in_most_runs(roles.thermometers(f"{_SOLID}|{words.SURFACE}"))
    rest = named or roles.in_most_runs(roles.thermometers())
    guess = find_batch(rest, streams, behaviour)
    is_curve = bool(guess.names) and (behaviour.goes_one_way(guess.names[0]) or "heads for" in guess.why)
    if is_curve and roles.with_unit(dim.POWER, dim.CURRENT):  # a heater may take the body away from its stream
        others = streams or [name for name in rest if name not in guess.names]
        is_curve = any(
            behaviour.follows(guess.names[0], name) or _ends_nearer(roles, guess.names[0], name) for name in others
        )
    if is_curve and not named:
        roles.give("body", guess.names, guess.why)
    elif rest:
        roles.give(
            "body", rest, BY_NAME if named else "these are all the thermometers that are left; they are averaged"
        )
    else:
        roles.ask("body", 'a column, or a list to average, as ["T1", "T2"]')
    if "stream" not in roles.taken and is_curve:
        level = [name for name in roles.thermometers() if stands_still(name, guess.names[0], behaviour)]
        roles.give_alike("stream", level, "it stands still while the body moves")
    if "stream" not in roles.taken:
        roles.ask("stream", 'the temperature of the air or the bath: a column, or a value as "21.5 degC"')
    return is_curve


def _ends_nearer(roles: Roles, body: str, stream: str) -> bool:
    gaps = [
        abs(sample[body].values[-1] - sample[stream].values[-1])
        < abs(sample[body].values[0] - sample[stream].values[0]) / 2
        for sample in roles.behaviour.samples
        if body in sample and stream in sample
    ]
    return bool(gaps) and all(gaps)


def _give_power(roles: Roles) -> None:
    currents, voltages = roles.with_unit(dim.CURRENT), roles.with_unit(dim.VOLTAGE)
    if currents and voltages:
        roles.give_one("voltage", voltages, BY_UNIT)
        roles.give_one("current", currents, BY_UNIT)
    else:
        roles.give_one("power", roles.with_unit(dim.POWER), BY_UNIT)
    if not {"power", "current"} & set(roles.taken):
        roles.ask("power", 'the heater\'s: a column, or a value as "20 W"; for a heating or a cooling, delete the line')


def _give_velocity(roles: Roles) -> None:
    roles.give_one("velocity", roles.with_unit(dim.VELOCITY) or roles.without_unit(_VELOCITY), BY_UNIT)
    if "velocity" not in roles.taken:
        heads = roles.with_unit(dim.PRESSURE, named=_HEAD)
        roles.give_one("dynamic_pressure", heads, f"{BY_NAME}; it must be the stream's dynamic pressure")


def _body_lines(roles: Roles, is_curve: bool) -> list[str]:
    texts = [*roles.layout.columns, *_names(roles.layout)]
    shapes = [shape for shape, pattern in _SHAPES.items() if any(says(each, pattern) for each in texts)]
    lines = ["\n[body]  # where the bodies differ, a series or a run may have its own keys, as in body.diameter"]
    if len(shapes) == 1:
        lines.append(guessed("shape", text(shapes[0]), "by the name of a file or a column"))
    else:
        lines.append(to_fill("shape", '"cylinder", "sphere", "plate", or "other" with area and length'))
    if shapes != ["plate"]:
        lines.append(to_fill("diameter", 'as "12 mm"; a plate has width and thickness instead'))
    else:
        lines += [to_fill("width", 'across the stream, as "50 mm"'), to_fill("thickness", 'as "3 mm"')]
    if shapes != ["sphere"]:
        lines.append(to_fill("length", 'as "100 mm"; of a plate, along the stream; for a sphere, delete the line'))
    if is_curve:
        lines.append(to_fill("material", f"one of {quoted(MATERIALS)}; or write density, cp and conductivity"))
        lines.append('# mass = "40 g"  # if weighed; a stated mass, area or cp outranks the sizes and the material')
    return [
        *lines,
        to_fill("emissivity", "from 0 to 1; if unsure, or in a liquid, delete the line"),
        '# end_loss = "0.02 W/K"  # or "5 %"; left out, it moves no value and widens the intervals',
    ]


def _series_lines(layout: Layout) -> list[str]:
    """Workbooks with a sheet for each run are taken to hold one series each."""
    books = [PurePosixPath(log.tables[0].path).stem for log in layout.runs.values() if log.split.sheets]
    why = comment("guess: each workbook is a series; delete these lines for one correlation of all")
    return [f"\n[series.{text(name)}]  {why}" for name in books] if len(books) > 1 else []


def _velocity_settings(roles: Roles) -> list[str]:
    if {"velocity", "dynamic_pressure"} & set(roles.taken) or any(map(velocities_in, _names(roles.layout))):
        return []
    if any(map(_NAMED_VELOCITY.search, _names(roles.layout))):
        return [guessed("velocity", '{ from = "name", unit = "m/s" }', "by the names of the files; check the unit")]
    return [
        '# velocity = { from = "name", unit = "m/s" }  # the number in each run\'s name; "0 m/s" is a fluid at rest;',
        '# or above the first section, for each run: runs = [{ id = "NAME", velocity = "8 m/s" }]',
    ]


def draft(survey: Survey) -> str:
    layout = any_layout(survey)
    roles = Roles(layout)
    is_curve = _give_thermometers(roles)
    if not is_curve:
        _give_power(roles)
    _give_velocity(roles)
    settings = _velocity_settings(roles)
    if layout.points and settings:
        roles.ask("velocity", 'a column, or a value as "8 m/s"; "0 m/s" is a fluid at rest')
    is_air = any(says(name, words.AIR) for name in roles.taken["stream"])
    lines = [
        *([points_line(layout.points)] if layout.points else []),
        *_body_lines(roles, is_curve),
        "\n[stream]",
        guessed("fluid", '"air"', "by the name of its column") if is_air else to_fill("fluid", 'as "air" or "water"'),
        '# duct_area = "150 cm2"  # for the blockage; or velocity_factor = 1.2',
        *_series_lines(layout),
        "\n[channels]",
    ]
    runs = run_lines(layout.with_columns(roles.taken["body"][:1]), settings)
    return "\n".join([*lines, *roles.written(), *roles.unused(), *runs])
