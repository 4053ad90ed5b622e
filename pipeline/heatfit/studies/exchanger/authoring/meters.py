"""The lines of a draft for a flow that is read from a bucket and a stopwatch, or from an orifice."""

import numpy as np

from heatfit.ingest.study_file import FILL_IN
from heatfit.ingest.table import Column, Table
from heatfit.studies.authoring import words
from heatfit.studies.authoring.lines import comment, guessed, text, to_fill
from heatfit.studies.authoring.roles import BY_NAME, Roles
from heatfit.studies.authoring.words import says
from heatfit.units import dimensions as dim
from heatfit.units import fits

_MOST_BUCKETS = 30  # rows
_LONGEST_FILLING = 600.0  # s; a log that is typed at odd times lasts longer
_UNEVEN = 1.5  # the factor between the longest and the shortest step, which a clock's rounding does not reach


def bucket_times(table: Table) -> Column | None:
    """The column that was taken for a clock, if it more likely holds the times in which a bucket filled."""
    if len(table.axes) != 1 or len(table.axes[0].columns) != 1:
        return None
    (axis,) = table.axes
    column = table.columns[axis.columns[0]]
    seconds = axis.seconds[np.isfinite(axis.seconds)]
    if axis.readings[0].kind == "dated" or not 1 < len(seconds) <= _MOST_BUCKETS or seconds.min() <= 0:
        return None
    steps = np.diff(seconds)
    is_uneven = steps.max() > _UNEVEN * steps.min() and seconds.max() <= _LONGEST_FILLING
    return column if is_uneven or says(column.name, words.COLLECTING) else None


def stopwatch_column(roles: Roles) -> Column | None:
    """The one column of a table of points that says how long something was collected."""
    table = roles.layout.points
    if table is None:
        return None
    if rising := bucket_times(table):
        return rising
    found = [column for column in roles.free.values() if fits(column.unit or "", dim.TIME)]
    return found[0] if len(found) == 1 else None


def bucket_lines(roles: Roles, side: str, stopwatch: Column) -> list[str]:
    amounts = roles.with_unit(dim.MASS, dim.VOLUME, named=side) or roles.with_unit(dim.MASS, dim.VOLUME)
    roles.free.pop(stopwatch.name, None)
    roles.give_one("flow", amounts, "the amount that was collected")
    lines = [] if "flow" in roles.taken else [to_fill("flow", 'the amount that was collected, as "1 L"')]
    why = "the time in which it was collected; if that was the other stream, move flow and duration there"
    return [*lines, guessed("duration", text(stopwatch.name), why)]


def orifice_lines(roles: Roles, side: str) -> list[str]:
    """There are none unless a column of pressures is named after such a meter."""
    drops = roles.with_unit(dim.PRESSURE_DIFFERENCE, named=words.both(side, words.ORIFICE))
    if len(drops) != 1:
        return []
    del roles.free[drops[0]]
    hint = comment('the bore, as "16 mm", and the discharge coefficient, as "0.62"')
    return [
        guessed("flow", text(drops[0]), BY_NAME),
        f'orifice = {{ bore = "{FILL_IN}", coefficient = "{FILL_IN}" }}  {hint}',
    ]
