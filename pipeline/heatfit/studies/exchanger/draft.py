"""The draft of an exchanger study."""

import re

from heatfit.campaign.rows import LABELS
from heatfit.studies.authoring.drafting import Roles, condensate_line, flow_line, points_table, run_lines, text, to_fill
from heatfit.studies.authoring.survey import Survey
from heatfit.units import dimensions as dim

_SIDES = {"hot": r"hot|warm|heiss|\b(t ?)?h(i|o|\b)", "cold": r"cold|cool|kalt|\b(t ?)?c(i|o|\b)"}
_ENDS = {"inlet": r"\bin(let)?\b|\bein|[hc]in?\b|supply", "outlet": r"out|\baus|[hc]o\b|return"}


def _stream(name: str, roles: Roles, has_steam: bool) -> list[str]:
    side = "" if has_steam else _SIDES[name]
    lines = [f"\n[streams.{name}]", 'fluid = "water"  # guess; or cp and density']
    for role, words in _ENDS.items():
        found = roles.candidates(f"^(?!.*(flow|rate))(?=.*({side}))(?=.*({words}))", dim.TEMPERATURE)
        lines += roles.line(role, found) or [to_fill(role, "the thermometer's column")]
    return lines + (flow_line(roles, "flow", side) or ['# flow = "COLUMN"  # one stream may do without'])


def draft(survey: Survey) -> str:
    table = points_table(survey)
    roles = Roles(Survey({"": [table]}) if table else survey)
    lines = []
    if table:
        labels = [f", id_column = {text(c.name)}" for c in table.columns if re.search(LABELS, c.name)]
        lines.append(f"points = {{ path = {text(table.path)}{''.join(labels[:1])} }}  # guess")
    lines += [
        "\n[exchanger]",
        to_fill("arrangement", "counterflow, parallel, shell-and-tube, crossflow or stirred-tank"),
        '# area = "0.2 m2"',
        '# tube = { stream = "cold", diameter = "14 mm", length = "3 m", '
        "count = 1, passes = 1 }  # gives Nu against Re",
    ]
    if steam := roles.candidates("steam|dampf", dim.PRESSURE, unitless=False)[:1]:
        lines += ["\n[streams.steam]", *roles.line("steam_pressure", steam)]
        lines += condensate_line(roles)
    for name in ["cold"] if steam else _SIDES:
        lines += _stream(name, roles, bool(steam))
    lines += [*roles.unused(), '\n[fit]\nexponent = 0.8  # of the flow, in the Wilson fit; or "free"']
    for name, logs in survey.runs.items():
        lines += run_lines(name, logs)
    return "\n".join(lines)
