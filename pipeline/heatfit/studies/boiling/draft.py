"""The draft of a boiling study."""

from heatfit.studies.authoring.drafting import Roles, points_table, run_lines, text, to_fill
from heatfit.studies.authoring.survey import Survey
from heatfit.units import dimensions as dim

_TUBE = [
    "\n[heater]",
    'type = "tube"  # guess; a "rod" takes only conductivity and depths = ["5 mm", "15 mm"], one for each wall column',
    to_fill("diameter", 'outer, as "8 mm"'),
    to_fill("length", 'heated, as "120 mm"'),
    to_fill("wall_thickness", "if its own current heats the tube; otherwise give sensor_depth"),
    to_fill("conductivity", 'as "15 W/(m K)"'),
]


def _channels(roles: Roles) -> list[str]:
    lines = []
    for role, dimension in (("flux", dim.HEAT_FLUX), ("alpha", dim.COEFFICIENT), ("pressure", dim.PRESSURE)):
        lines += roles.line(role, roles.candidates("", dimension, unitless=False)[:1])
    if current := roles.candidates("", dim.CURRENT, unitless=False)[:1]:
        lines += roles.line("voltage", roles.candidates("", dim.VOLTAGE, unitless=False)[:1]) + roles.line(
            "current", current
        )
    else:
        lines += roles.line("power", roles.candidates("", dim.POWER, unitless=False)[:1])
    lines += roles.line("superheat", roles.candidates("superheat|delta|Δ|^dt$", dim.TEMPERATURE)[:1])
    lines += roles.line("saturation", roles.candidates("sat|vap|dampf|pool|liquid|bulk|water", dim.TEMPERATURE))
    lines += roles.line("wall", roles.candidates(r"wall|wand|tube|rohr|surf|heater|rod|^t ?w", dim.TEMPERATURE))
    has = {line.split(" ")[0] for line in lines}
    if not has & {"wall", "superheat", "alpha"}:
        lines.append(to_fill("wall", 'the heater\'s thermocouples: a column, or a list as ["T1", "T2"]'))
    if not has & {"saturation", "pressure"}:
        lines.append(to_fill("saturation", "the vapour's thermocouple; or give pressure"))
    return [*lines, *roles.unused()]


def draft(survey: Survey) -> str:
    table = points_table(survey)
    channels = _channels(Roles(Survey({"": [table]}) if table else survey))
    lines = [f"points = {text(table.path)}  # guess"] if table else []
    lines += _TUBE if any(line.startswith("wall") for line in channels) else []
    lines += [
        "\n[channels]",
        *channels,
        '\n[fit]  # each exponent is a number, "free" or "shared"\nn = "free"\nm = "free"',
    ]
    lines += [
        '\n# One series for each fluid and surface. With several, add series = "NAME" to each run.\n[series.surface]'
    ]
    lines += [to_fill("fluid", 'as "water" or "R134a"'), '# roughness_rz = "2 um"']
    for name, logs in survey.runs.items():
        lines += run_lines(name, logs)
    return "\n".join(lines)
