"""The draft of an exchanger study."""

from heatfit.messages import InputError
from heatfit.studies.drafting import Roles, logs_line, text, to_fill
from heatfit.studies.survey import Survey
from heatfit.units import dimensions as dim

_SIDES = {"hot": r"hot|warm|heiss|\b(t ?)?h(i|o|\b)", "cold": r"cold|cool|kalt|\b(t ?)?c(i|o|\b)"}
_ENDS = {"inlet": r"\bin(let)?\b|\bein|[hc]in?\b|supply", "outlet": r"out|\baus|[hc]o\b|return"}


def _stream(name: str, roles: Roles, has_steam: bool) -> list[str]:
    side = "" if has_steam else _SIDES[name]
    lines = [f"\n[streams.{name}]", 'fluid = "water"  # guess; or cp and density']
    for role, words in _ENDS.items():
        found = roles.candidates(f"^(?!.*(flow|rate))(?=.*({side}))(?=.*({words}))", dim.TEMPERATURE)
        lines += roles.line(role, found) or [to_fill(role, "the thermometer's column")]
    found = roles.candidates(side, dim.MASS_FLOW, dim.VOLUME_FLOW, unitless=False)[:1]
    return lines + (roles.line("flow", found) or ['# flow = "COLUMN"  # one stream may do without'])


def draft(survey: Survey) -> str:
    table = None if survey.runs else next(iter(survey.other_tables + survey.calibrations), None)
    if not (survey.runs or table):
        raise InputError("missing_file", "", "No log and no table was found. `heatfit inspect FILE` says why.")
    roles = Roles(Survey({"": [table]}) if table else survey)
    lines = [f"points = {text(table.path)}  # guess"] if table else []
    lines += [
        "\n[exchanger]",
        to_fill("arrangement", "counterflow, parallel, shell-and-tube or crossflow"),
        '# area = "0.2 m2"',
    ]
    if steam := roles.candidates("steam|dampf", dim.PRESSURE, unitless=False)[:1]:
        lines += ["\n[streams.steam]", *roles.line("steam_pressure", steam)]
        lines += roles.line("condensate", roles.candidates("cond|kond", dim.MASS_FLOW, dim.VOLUME_FLOW)[:1])
    for name in ["cold"] if steam else _SIDES:
        lines += _stream(name, roles, bool(steam))
    lines += [*roles.unused(), '\n[fit]\nexponent = 0.8  # of the flow, in the Wilson fit; or "free"']
    for name, logs in survey.runs.items():
        lines += ["\n[[runs]]", f"id = {text(name)}", logs_line(logs)]
    return "\n".join(lines)
