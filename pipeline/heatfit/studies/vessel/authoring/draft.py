"""The draft of a vessel study."""

import numpy as np

from heatfit.ingest.study_file import FILL_IN
from heatfit.messages import quoted
from heatfit.segment.cycles import turning_rows
from heatfit.segment.window import FEWEST_READINGS
from heatfit.studies.authoring import words
from heatfit.studies.authoring.behaviour import Sample
from heatfit.studies.authoring.finding import finds_speeds, points_line, run_lines
from heatfit.studies.authoring.layout import Layout, log_layout, table_layout
from heatfit.studies.authoring.lines import comment, guessed, paragraph, text, to_fill
from heatfit.studies.authoring.roles import Roles
from heatfit.studies.authoring.survey import Survey
from heatfit.studies.authoring.words import says
from heatfit.studies.vessel.authoring.draft_roles import SERVICE_ROLES, STEAM_ROLES, columns_of, is_steady, vessel_roles
from heatfit.studies.vessel.energy_balance import priors
from heatfit.units import dimensions as dim

_OTHER_SPEED = 1.2  # times; a stirrer that is held wanders by less


def _fitting(layout: Layout, roles: Roles) -> list[str]:
    """The logs that have the batch's column, and a service's if one is logged."""
    batch = columns_of(roles, "batch")[:1]
    services = [name for role in SERVICE_ROLES for name in columns_of(roles, role)[:1]]
    return [
        name
        for name in layout.runs
        if layout.has(name, *batch) and (not services or any(layout.has(name, service) for service in services))
    ]


def _own_channels(layout: Layout, shared: Roles) -> list[str] | None:
    """The channels of a log with another header, if they can all be guessed."""
    roles = vessel_roles(layout)
    own = [line for role, line in roles.lines.items() if line != shared.lines.get(role)]
    is_vessel = columns_of(roles, *SERVICE_ROLES) or any(says(name, words.BATCH) for name in columns_of(roles, "batch"))
    return own if is_vessel and columns_of(roles, "batch") and not any(FILL_IN in line for line in own) else None


def _for_correlation(key: str, example: str, has_speeds: bool) -> str:
    """Ask for a key that only the correlation needs, if the speeds are known; otherwise offer it as a comment."""
    if has_speeds:
        return to_fill(key, f'as "{example}"; for the correlation, else delete the line')
    return comment(f'{key} = "{example}"  # with the speeds, for the correlation')


def _rig_lines(roles: Roles, has_speeds: bool) -> list[str]:
    is_coil = any(says(name, words.COIL) for name in columns_of(roles, "coolant_in", "coolant_out", "jacket"))
    area = to_fill("area", 'wetted, that the heat crosses, as "1.87 m2"; for k, else delete the line')
    lines = ["\n[vessel]", _for_correlation("diameter", "776 mm", has_speeds)]
    if not is_coil:
        lines += [area, '# bottom = "torispherical"  # with the diameter, in place of area']
    if "wall" in roles.taken:
        lines.append(to_fill("wall_thickness", 'as "12 mm"; the wall channel needs it'))
        lines.append(to_fill("wall_conductivity", 'as "15 W/(m K)"; likewise'))
    if not is_steady(roles):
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
        lines.append(to_fill("baffled", "true or false, since a vortex wets more wall; if unsure, delete the line"))
        lines.append('\n[fit]  # the usual exponents of Pr and μ/μ_wall; without "+/-" they are exact; or "free"')
        lines += [f'b = "1/3 +/- {priors.ASSUMED_B.spread}"', f'e = "0.14 +/- {priors.ASSUMED_E.spread}"']
    return lines


def _amount_line(roles: Roles) -> str | None:
    """Draft the line for a column that states each run's mass or volume, if there is one."""
    for key, dimension in (("mass", dim.MASS), ("volume", dim.VOLUME)):
        for name in roles.with_unit(dimension):
            curves = [sample[name].values for sample in roles.behaviour.samples if name in sample]
            is_setting = (
                roles.layout.columns[name].values.size > len(np.unique(np.concatenate(curves))) * FEWEST_READINGS
            )
            if is_setting and not says(name, words.CONDENSATE):
                roles.free.pop(name)
                return guessed(f"batch.{key}", f'{{ from = "column", name = {text(name)} }}', "it stays at one value")
    return None


def _batch_lines(survey: Survey, roles: Roles, has_amount: bool) -> list[str]:
    lines = ["\n[batch]"]
    if not (is_steady(roles) or has_amount):
        lines.append(to_fill("mass", 'as "290 kg"; or write volume = "300 L" instead'))
    tables = [table.path for table in survey.properties]
    if len(tables) == 1:
        return [*lines, guessed("properties", text(tables[0]), "it is a table of a liquid's properties")]
    if tables:
        return [*lines, to_fill("properties", f"one of {quoted(tables)}")]
    return [*lines, to_fill("fluid", '"water", "glycerol" with mass_fraction = 0.7, or a CoolProp name')]


def _missing_heat(roles: Roles) -> list[str]:
    batch, services = columns_of(roles, "batch"), columns_of(roles, "jacket", "coolant_in")
    if (
        not (batch and services)
        or is_steady(roles)
        or columns_of(roles, "heater", "feed_flow", "coil_in", *STEAM_ROLES)
    ):
        return []
    if roles.behaviour.follows(batch[0], services[0]):
        return []
    return paragraph(
        f'"{batch[0]}" does not simply head for "{services[0]}". Check both; and if a heater, a feed or a coil worked '
        "too, add heater, feed_temperature and feed_flow, or coil_in."
    )


def _has_cycles(sample: Sample, roles: Roles) -> bool:
    batches = [sample[name] for name in columns_of(roles, "batch") if name in sample]
    speeds = [sample[name].values for name in columns_of(roles, "speed") if name in sample]
    if not batches or batches[0].values.size < FEWEST_READINGS:
        return False
    stirred = [np.percentile(values[values > 0], [20, 80]) for values in speeds if (values > 0).any()]
    return bool(turning_rows(batches[0].values)) or any(high > _OTHER_SPEED * low for low, high in stirred)


def _run_settings(roles: Roles, has_speeds: bool) -> list[str]:
    lines = []
    is_metered = is_steady(roles) or columns_of(roles, "heater", "feed_flow", "coil_in")  # then the whole log counts
    if not is_metered and any(_has_cycles(sample, roles) for sample in roles.behaviour.samples):
        lines.append(guessed("cycles", "true", "within one log the batch turns round, or the speed changes"))
    elif not columns_of(roles, "batch"):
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
        taken = vessel_roles(steady).taken
        if {"coolant_in", "coolant_out"} <= set(taken) or "heater" in taken or "feed_flow" in taken:
            return steady
    logs = log_layout(survey)
    # A shorter log was aborted.
    long_enough = [name for name, log in logs.runs.items() if len(log.tables[0].lines) >= FEWEST_READINGS]
    return logs.only(long_enough or logs.runs)


def draft(survey: Survey) -> str:
    layout = _layout(survey)
    fitting = _fitting(layout, vessel_roles(layout)) or list(layout.runs)
    roles = vessel_roles(layout.only(fitting))
    others = {name: _own_channels(layout.only([name]), roles) for name in layout.runs if name not in fitting}
    own_channels = {name: lines for name, lines in others.items() if lines}
    used = layout.only([*fitting, *own_channels])
    has_speeds = "speed" in roles.taken or finds_speeds(used)
    settings = _run_settings(roles, has_speeds)
    if amount := None if layout.points else _amount_line(roles):
        settings.append(amount)
    lines = [
        *([points_line(layout.points)] if layout.points else []),
        "\n# [batch] and [channels] give UA; with the area, k; with the diameters and the speeds, the correlation.",
        *_rig_lines(roles, has_speeds),
        *_batch_lines(survey, roles, bool(amount)),
        *_series_lines(has_speeds),
        "\n[channels]",
        *_missing_heat(roles),
        *roles.written(),
        *roles.unused(),
        *run_lines(used, settings, own_channels, with_speeds="speed" not in roles.taken),
    ]
    return "\n".join(lines)
