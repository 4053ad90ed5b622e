"""The draft of a vessel study."""

import re

import numpy as np

from heatfit.ingest.table import Column
from heatfit.messages import InputError
from heatfit.studies.authoring.drafting import Roles, condensate_line, flow_line, run_lines, text, to_fill
from heatfit.studies.authoring.survey import Survey
from heatfit.units import dimensions as dim

_THERMOMETER = (dim.TEMPERATURE, dim.VOLTAGE)
_INLET, _OUTLET = (
    r"\b(?:in|inlet|ein|supply|vorlauf|zulauf)\b|^t ?in$",
    r"\b(?:out|outlet|aus|return|rücklauf|ablauf)\b|^t ?out$",
)


def _batch(roles: Roles) -> list[Column]:
    """By name; failing that, the thermometers that are left, if they change and agree with each other."""
    if named := roles.candidates(
        r"batch|bulk|liquid|product|produkt|reactor|content|oil|öl|innen|charge", *_THERMOMETER
    ):
        return named
    rest = [
        c for c in roles.candidates(r"^(?!.*(?:amb|room|raum|air|cj))", *_THERMOMETER) if np.isfinite(c.values).any()
    ]
    if not rest or len({len(column.values) for column in rest}) > 1:
        return []
    values = np.ma.masked_invalid([column.values for column in rest])
    return rest if np.ma.median(values.ptp(axis=0)) < 0.03 * values.ptp() else []


def _channels(roles: Roles) -> list[str]:
    sides = [
        *roles.line("wall", roles.candidates(r"wall|wand|^t? ?w ?\d", *_THERMOMETER)),
        *roles.line("steam_pressure", roles.candidates("", dim.PRESSURE, unitless=False)[:1]),
        *condensate_line(roles),
        *roles.line("steam_temperature", roles.candidates("steam|dampf|vapou?r", *_THERMOMETER)),
        *roles.line("coolant_in", roles.candidates(_INLET, *_THERMOMETER)),
        *roles.line("coolant_out", roles.candidates(_OUTLET, *_THERMOMETER)),
        *roles.line("jacket", roles.candidates("jacket|mantel|bath|service", *_THERMOMETER)),
        *flow_line(roles, "coolant_flow"),
        *roles.line(
            "speed", (roles.candidates("", dim.SPEED, unitless=False) or roles.candidates("speed|rpm|drehzahl"))[:1]
        ),
    ]
    if not any(re.match("steam_|coolant_in|jacket", line) for line in sides):
        sides.append(to_fill("jacket", 'a column or a value, as "80 degC"; or use steam_pressure or coolant_in'))
    batch = roles.line("batch", _batch(roles)) or [to_fill("batch", 'a column, or a list of them: ["T1", "T2"]')]
    return [*batch, *sides, *roles.unused()]


def draft(survey: Survey) -> str:
    if not survey.runs:
        raise InputError("missing_file", "", "No log with a time column was found. `heatfit inspect FILE` says why.")
    channels = _channels(Roles(survey))
    has = {line.split(" ")[0] for line in channels}
    wall = [to_fill("wall_thickness", 'as "12 mm"'), to_fill("wall_conductivity", 'as "15 W/(m K)"')]
    liquid = [to_fill("fluid", '"water", "glycerol" with mass_fraction = 0.7, or a CoolProp name')]
    lines = [
        "\n[vessel]",
        to_fill("diameter", 'inner, as "776 mm"'),
        to_fill("area", 'wetted and jacketed, as "1.87 m2"'),
        *(wall if "wall" in has else ()),
        '# wall_heat_capacity = "86 kJ/K"  # the heated wall\'s mass times its cp',
        '# heat_loss = "5 +/- 2 W/K"  # to the room; fitted unless you know it',
        '# probe_lag = "8 +/- 2 s"  # likewise',
        "\n[batch]",
        to_fill("mass", 'as "290 kg"'),
        *([f"properties = {text(table.path)}  # guess" for table in survey.properties[:1]] or liquid),
        "\n[channels]",
        *channels,
        '\n[fit]  # each exponent is a number or "free"\na = "free"\nb = "1/3"\ne = 0.14  # guess: the usual value',
        '\n# One series for each agitator. With several, add series = "NAME" to each run.\n[series.agitator]',
        to_fill("impeller_diameter", 'as "300 mm"'),
    ]
    for name, logs in survey.runs.items():
        lines += run_lines(name, logs)
        if speed := re.search(r"(?i)(\d+(?:\.\d+)?)[ _-]?[ru]pm", logs[0].path):
            lines.append(f'speed = "{speed[1]} rpm"  # guess, from the file\'s name')
        elif "speed" not in has:
            lines.append(to_fill("speed", 'as "60 rpm"'))
    return "\n".join(lines)
