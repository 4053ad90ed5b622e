"""How the folder of an exchanger test is recognised, and the draft of its study."""

import re

from heatfit.campaign.steady.from_table import LABELS
from heatfit.ingest.table import Column
from heatfit.messages import quoted
from heatfit.studies.authoring import words
from heatfit.studies.authoring.finding import points_line, run_lines
from heatfit.studies.authoring.layout import Layout, any_layout, table_layout
from heatfit.studies.authoring.lines import guessed, text, to_fill
from heatfit.studies.authoring.roles import BY_NAME, Roles, give_condensate, give_flow
from heatfit.studies.authoring.survey import Survey
from heatfit.studies.authoring.words import says
from heatfit.studies.common.kind import Sign, Strength
from heatfit.studies.exchanger.authoring.meters import bucket_lines, bucket_times, orifice_lines, stopwatch_column
from heatfit.units import dimensions as dim

_ENDS = {"inlet": words.INLET, "outlet": words.OUTLET}
_NAMINGS = (
    (words.HOT, words.COLD),
    (words.AIR, words.WATER),
    (words.OIL, words.WATER),
    (words.OIL, words.AIR),
    (r"shell|mantel|annul|outer|carcasa|coraza|calandre", r"tube|rohr|tubo|inner"),
    (r"prim", r"se[ck]"),
    (r"\b1\b", r"\b2\b"),
)
"""The pairs of words by which two streams are told apart."""
_IF_STEAM = "\n# If the hot stream is condensing steam, give it only steam_temperature or steam_pressure."


def _end(roles: Roles, side: str, role: str) -> list[str]:
    return roles.thermometers(words.both(side, _ENDS[role]))


def _sides(roles: Roles) -> dict[str, str]:
    """The words for the hot and the cold stream. The warmer inlet is the hot one's."""
    for naming in _NAMINGS:
        if all(_end(roles, side, role) for side in naming for role in _ENDS):
            cold, hot = sorted(naming, key=lambda side: roles.behaviour.level(_end(roles, side, "inlet")[0]))
            return {"hot": hot, "cold": cold}
    return {"hot": words.HOT, "cold": words.COLD}


def _fluid_line(names: list[str]) -> str:
    if any(says(name, words.AIR) for name in names):
        return guessed("fluid", '"air"', "by the columns' names")
    if any(says(name, words.OIL) for name in names):
        return to_fill(
            "fluid", "a CoolProp name; or give properties, or cp and density, and for Nu viscosity and conductivity"
        )
    return guessed("fluid", '"water"', "the usual one; or give cp and density")


def _stream(name: str, side: str, roles: Roles, needs_flow: bool, stopwatch: Column | None) -> list[str]:
    for role in _ENDS:
        roles.give_alike(role, _end(roles, side, role), BY_NAME)
        if role not in roles.taken:
            roles.ask(role, "the thermometer's column")
    fluid = _fluid_line(roles.taken["inlet"])
    give_flow(roles, "flow", side)
    if "flow" not in roles.taken:
        meter = orifice_lines(roles, side) or (bucket_lines(roles, side, stopwatch) if stopwatch else [])
        if meter:
            return [f"\n[streams.{name}]", fluid, *roles.written(), *meter]
    if "flow" not in roles.taken and needs_flow:
        flows = roles.with_unit(*dim.FLOWS)
        column = quoted(flows) if flows else "a column"
        roles.ask("flow", f'{column}, or a value as "600 L/h"; one of two liquids may do without: delete its line')
    optional = [] if "flow" in roles.taken else ['# flow = "COLUMN"  # one stream may do without']
    return [f"\n[streams.{name}]", fluid, *roles.written(), *optional]


def _collected_side(roles: Roles, sides: dict[str, str], stopwatch: Column) -> str | None:
    """Of the streams without a meter, the one that the stopwatch or an amount is named after; or else the first."""
    unmetered = [name for name, side in sides.items() if not _has_meter(roles, side)]
    headers = [stopwatch.name, *roles.with_unit(dim.MASS, dim.VOLUME)]
    named = [name for name in unmetered if any(says(header, sides[name]) for header in headers)]
    return next(iter(named or unmetered), None)


def _has_meter(roles: Roles, side: str) -> bool:
    drops = roles.with_unit(dim.PRESSURE_DIFFERENCE, named=words.both(side, words.ORIFICE))
    return bool(drops or roles.with_unit(*dim.FLOWS, named=side) or roles.without_unit(words.both(side, words.FLOW)))


def _streams(roles: Roles) -> list[str]:
    stopwatch = stopwatch_column(roles)
    roles.give_one("steam_pressure", roles.with_unit(dim.PRESSURE, named=words.STEAM), BY_NAME)
    if not roles.taken:
        roles.give_alike("steam_temperature", roles.thermometers(words.STEAM, but=words.OUTLET), BY_NAME)
    is_lone_stream = all(len(roles.thermometers(end)) == 1 for end in _ENDS.values())
    if is_lone_stream and not roles.taken and not any(_end(roles, words.HOT, end) for end in _ENDS):
        inlet, outlet = (roles.behaviour.level(roles.thermometers(end)[0]) for end in _ENDS.values())
        if outlet > inlet:
            roles.ask("steam_temperature", 'one stream was read, and it warms; a column, or a value as "100 degC"')
    if roles.taken:
        give_condensate(roles)
        if walls := roles.thermometers(words.WALL):
            roles.give(
                "wall", walls, "by its name; it gives this side's film, and needs area, or tube with outer_diameter"
            )
        steam = ["\n[streams.steam]", *roles.written()]
        side = f"^(?!.*(?:{words.STEAM}|{words.CONDENSATE}))"
        return steam + _stream("cold", side, roles, needs_flow=True, stopwatch=stopwatch)
    sides = _sides(roles)
    collected = _collected_side(roles, sides, stopwatch) if stopwatch else None
    has_flow = bool(collected) or any(_has_meter(roles, side) for side in sides.values())
    lines = [] if _end(roles, sides["hot"], "inlet") else [_IF_STEAM]
    for name, side in sides.items():
        lines += _stream(name, side, roles, not has_flow, stopwatch if name == collected else None)
    return lines


def _arrangement_line(layout: Layout) -> str:
    for column in layout.points.columns if layout.points else ():
        cells = [cell for cell in column.cells if cell]
        if column.role == "text" and cells and all(says(cell, "counter|parallel|co ?current") for cell in cells):
            return guessed("arrangement", f"{{ column = {text(column.name)} }}", "its cells name arrangements")
    return to_fill("arrangement", "counterflow, parallel, shell-and-tube, crossflow or stirred-tank")


def draft(survey: Survey) -> str:
    layout = table_layout(survey, lambda table: bucket_times(table) is not None) or any_layout(survey)
    roles = Roles(layout)
    lines = []
    if layout.points:
        labels = [column for column in layout.points.columns if re.search(LABELS, column.name)]
        lines.append(points_line(layout.points, id_column=labels[0] if labels else None))
    lines += [
        "\n[exchanger]",
        _arrangement_line(layout),
        '# area = "0.2 m2"  # gives k beside kF',
        '# tube = { stream = "cold", diameter = "14 mm", length = "3 m", '
        "count = 1, passes = 1 }  # gives Nu against Re",
        *_streams(roles),
        *roles.unused(),
        "\n# A Wilson fit is made where the flows vary enough. To insist on one:",
        "# [fit]",
        '# exponent = 0.8  # of a turbulent flow; "1/3" of a laminar one; or "free"',
    ]
    used = [name for name in layout.columns if name not in roles.free]
    return "\n".join(lines + run_lines(layout.with_columns(used[:1])))


def _two_streams(roles: Roles) -> str | None:
    inlets, outlets = (roles.behaviour.alike(roles.thermometers(end)) for end in (words.INLET, words.OUTLET))
    if roles.thermometers(words.BATCH, but=f"{words.INLET}|{words.OUTLET}"):
        return None
    if len(inlets) > 1 and len(outlets) > 1:
        return "two streams each have an inlet and an outlet"
    has_steam = roles.with_unit(dim.PRESSURE, dim.TEMPERATURE, named=words.STEAM)
    known = [words.INLET, words.OUTLET, words.STEAM, words.CONDENSATE, words.ROOM, words.WALL]
    others = roles.thermometers(but="|".join(known))
    return "steam heats a stream, and there is no batch" if has_steam and inlets and outlets and not others else None


SIGNS = (Sign(Strength.CONCLUSIVE, _two_streams),)
