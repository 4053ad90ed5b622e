"""How the folder of a boiling test is recognised, and the draft of its study."""

from heatfit.ingest.study_file import FILL_IN
from heatfit.ingest.table import Column
from heatfit.messages import quoted
from heatfit.studies.authoring import words
from heatfit.studies.authoring.finding import points_line, run_lines
from heatfit.studies.authoring.following import could_be_the_room, find_pool
from heatfit.studies.authoring.layout import Layout, any_layout
from heatfit.studies.authoring.lines import comment, guessed, text, to_fill
from heatfit.studies.authoring.roles import BY_NAME, BY_UNIT, Roles
from heatfit.studies.authoring.survey import Survey
from heatfit.studies.authoring.words import says
from heatfit.studies.common.kind import Sign, Strength
from heatfit.units import dimensions as dim

_GRADIENT = 2.0  # K from one thermocouple to the next; around a tube they differ by less
_FLUX_ROLES = {"flux", "power", "current"}
_LOG_HOLDS = 'To say what each log holds, write log_holds = "one point", "steps" or "ramp" here.'


def _give_heat(roles: Roles) -> None:
    for role, dimension in (("flux", dim.HEAT_FLUX), ("alpha", dim.COEFFICIENT), ("pressure", dim.PRESSURE)):
        roles.give_one(role, roles.with_unit(dimension), BY_UNIT)
    currents = roles.with_unit(dim.CURRENT)
    voltages = [name for name in roles.with_unit(dim.VOLTAGE) if name not in roles.thermometers(r"^t")]
    if currents and voltages:
        why = BY_UNIT if len(voltages) == 1 else "the largest voltage"
        roles.give("voltage", [max(voltages, key=roles.behaviour.level)], why)
        roles.give_one("current", currents, BY_UNIT)
    else:
        roles.give_one("power", roles.with_unit(dim.POWER), BY_UNIT)


def _give_thermometers(roles: Roles) -> None:
    """Tw is the wall in one laboratory and the water in the next, so the temperatures decide."""
    behaviour = roles.behaviour
    superheats = roles.with_unit(dim.TEMPERATURE, named=words.SUPERHEAT + r"|δ|delta|^d ?t$")
    roles.give_one("superheat", superheats or roles.without_unit(words.SUPERHEAT), BY_NAME)
    pool = roles.thermometers(words.SATURATION) or roles.thermometers(words.POOL, but=f"{words.INLET}|{words.OUTLET}")
    roles.give("saturation", pool, BY_NAME)
    if not pool:
        guess = find_pool(roles.thermometers(), behaviour)
        unnamed = [
            name for name in guess.names if not (says(name, words.SURFACE) or could_be_the_room(name, behaviour))
        ]
        pool = [name for name in guess.names if says(name, words.WALL_OR_WATER)] or unnamed
        roles.give("saturation", pool, guess.why)
    hotter = [name for name in roles.thermometers() if pool and behaviour.level(name) > behaviour.level(pool[0])]
    lettered = roles.thermometers(words.WALL_OR_WATER)
    if named := roles.thermometers(words.WALL) or roles.thermometers(words.SURFACE):
        roles.give("wall", named, BY_NAME)
    elif lettered and (set(lettered) <= set(hotter) or not (pool or set(roles.thermometers()) - set(lettered))):
        roles.give("wall", lettered, f"{BY_NAME}, and no other thermometer suits better")
    elif "superheat" not in roles.taken and "alpha" not in roles.taken:
        roles.give("wall", hotter, "hotter than the liquid; delete any that is not on the way to the surface")
    if not {"wall", "superheat", "alpha"} & set(roles.taken):
        roles.ask("wall", 'the heater\'s thermocouples: a column, or a list as ["T1", "T2"]')
    if not {"saturation", "pressure"} & set(roles.taken):
        roles.ask("saturation", "the vapour's thermocouple; or give pressure")


def _is_rod(roles: Roles) -> bool:
    levels = sorted(map(roles.behaviour.level, roles.taken.get("wall", [])))
    has_gradient = len(levels) > 1 and levels[-1] - levels[0] > _GRADIENT * (len(levels) - 1)
    return has_gradient and (len(levels) > 2 or not _FLUX_ROLES & set(roles.taken))


def _heater_lines(roles: Roles) -> list[str]:
    conductivity = to_fill("conductivity", 'as "15 W/(m K)"')
    if _is_rod(roles):
        walls = roles.taken["wall"]
        depths = f"depths = {text([FILL_IN] * len(walls))}  "
        return [
            "\n[heater]",
            guessed("type", '"rod"', "its thermocouples show a gradient"),
            depths + comment(f'below the surface, as "5 mm", of {quoted(walls)}'),
            conductivity,
        ]
    if not _FLUX_ROLES & set(roles.taken):
        roles.ask("power", 'the heater\'s: a column, or a value as "200 W"; or give flux')
    if "wall" not in roles.taken and "flux" in roles.taken:
        return []
    if "flux" in roles.taken and all(says(name, "surface") for name in roles.taken["wall"]):
        return ["", comment("The wall is taken to be the surface itself. If its sensor lies deeper, add a [heater].")]
    return [
        "\n[heater]",
        guessed("type", '"tube"', 'a "rod" takes only conductivity and depths = ["5 mm", "15 mm"], one for each wall'),
        to_fill("diameter", 'outer, as "8 mm"'),
        to_fill("length", 'heated, as "120 mm"'),
        to_fill("wall_thickness", "if its own current heats the tube; otherwise give sensor_depth"),
        conductivity,
    ]


def _fluid_column(layout: Layout) -> Column | None:
    columns = layout.points.columns if layout.points else ()
    return next((column for column in columns if column.role == "text" and says(column.name, words.POOL)), None)


def _series_lines(fluids: Column | None) -> list[str]:
    if fluids is None:
        return [
            '\n# One series for each fluid and surface. With several, give the runs series = "NAME".',
            "[series.surface]",
            to_fill("fluid", 'as "water" or "R134a"'),
            '# roughness_rz = "2 um"',
        ]
    lines = []
    for name in dict.fromkeys(filter(None, fluids.cells)):
        lines += [f"\n[series.{text(name)}]", guessed("fluid", text(name), f'from the column "{fluids.name}"')]
    return lines


def draft(survey: Survey) -> str:
    layout = any_layout(survey)
    roles = Roles(layout)
    _give_heat(roles)
    _give_thermometers(roles)
    fluids = _fluid_column(layout)
    heater = _heater_lines(roles)
    runs = run_lines(layout.with_columns(roles.taken.get("wall", [])[:1]))
    lines = [
        points_line(layout.points, series_column=fluids) if layout.points else comment(_LOG_HOLDS),
        *heater,
        "\n[channels]",
        *roles.written(),
        *roles.unused(),
        *_series_lines(fluids),
        *runs,
    ]
    return "\n".join(lines)


_BOILING_WATER = (90.0, 102.0)  # °C, in an open pool from the sea up to 3000 m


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


SIGNS = (Sign(Strength.MODERATE, _boils),)
