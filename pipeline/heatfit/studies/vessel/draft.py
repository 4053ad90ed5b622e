"""The draft of a vessel study."""

import re

import numpy as np

from heatfit.ingest.steam import CONDENSATE_DIMENSIONS
from heatfit.ingest.table import Column
from heatfit.messages import InputError
from heatfit.studies.drafting import Roles, logs_line, text, to_fill
from heatfit.studies.study_file import FILL_IN
from heatfit.studies.survey import Survey
from heatfit.studies.vessel.overall import FLOW_DIMENSIONS
from heatfit.units import dimensions as dim
from heatfit.units import fits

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


def _condensate(roles: Roles) -> list[str]:
    found = roles.candidates(r"cond|kond|bucket|eimer|weigh|waage", *CONDENSATE_DIMENSIONS)
    found = (found or roles.candidates("", dim.MASS, unitless=False))[:1]
    if not found or any(fits(found[0].unit or "", dimension) for dimension in FLOW_DIMENSIONS):
        return roles.line("condensate", found)
    rising = np.mean(np.diff(found[0].values) >= 0) > 0.7
    hint = 'reading is "cumulative" or "interval"'
    return roles.line("condensate", found, hint, reading="cumulative" if rising else "interval")


def _flow(roles: Roles) -> list[str]:
    if found := roles.candidates("", *FLOW_DIMENSIONS, unitless=False)[:1]:
        return roles.line("coolant_flow", found)
    found = roles.candidates(r"flow|rota|scale|skal|durchfl|div", dim.FRACTION)[:1]
    tables = [
        t.path
        for t in roles.survey.calibrations
        if any(fits(c.unit or "", d) for c in t.channels for d in FLOW_DIMENSIONS)
    ]
    hint = "calibration is a table of reading and flow"
    return roles.line("coolant_flow", found, hint, calibration=tables[0] if len(tables) == 1 else FILL_IN)


def _channels(roles: Roles) -> list[str]:
    sides = [
        *roles.line("wall", roles.candidates(r"wall|wand|^t? ?w ?\d", *_THERMOMETER)),
        *roles.line("steam_pressure", roles.candidates("", dim.PRESSURE, unitless=False)[:1]),
        *_condensate(roles),
        *roles.line("steam_temperature", roles.candidates("steam|dampf|vapou?r", *_THERMOMETER)),
        *roles.line("coolant_in", roles.candidates(_INLET, *_THERMOMETER)),
        *roles.line("coolant_out", roles.candidates(_OUTLET, *_THERMOMETER)),
        *roles.line("jacket", roles.candidates("jacket|mantel|bath|service", *_THERMOMETER)),
        *_flow(roles),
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
        lines += ["\n[[runs]]", f"id = {text(name)}", logs_line(logs)]
        if speed := re.search(r"(?i)(\d+(?:\.\d+)?)[ _-]?[ru]pm", logs[0].path):
            lines.append(f'speed = "{speed[1]} rpm"  # guess, from the file\'s name')
        elif "speed" not in has:
            lines.append(to_fill("speed", 'as "60 rpm"'))
    return "\n".join(lines)
