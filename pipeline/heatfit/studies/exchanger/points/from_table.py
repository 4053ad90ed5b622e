"""Operating points from the rows of a table."""

from collections.abc import Sequence

import numpy as np

from heatfit.campaign.context import StudyContext
from heatfit.campaign.steady.from_table import TablePoints, table_points
from heatfit.campaign.steady.point import Reading, SteadyPoint
from heatfit.ingest.table import matching
from heatfit.messages import InputError
from heatfit.studies.exchanger.inputs.channels import Setting, quantity_of, stream_channels
from heatfit.studies.exchanger.inputs.schema import ArrangementColumn, ExchangerStudy, arrangement_named, arrangement_of


def _arrangements(study: ExchangerStudy, found: TablePoints, context: StudyContext) -> Sequence[str | None]:
    stated = study.exchanger.arrangement
    if isinstance(stated, ArrangementColumn):
        return found.labels(stated.column, context)
    if stated and not arrangement_named(stated) and matching(found.table.columns, stated):
        return found.labels(stated, context)
    return [stated and arrangement_of(stated, context.file.place("exchanger", "arrangement"))] * len(found.points)


def _complete_readings(point: SteadyPoint, context: StudyContext) -> dict[str, Reading]:
    """Only the condensate and the wall may be missing."""
    readings = {}
    for role, reading in point.readings.items():
        if not np.isnan(reading.trace.values).any():
            readings[role] = reading
        elif quantity_of(role) == "condensate":
            context.warn("no_heat_balance", point.where, "The condensate has no reading.")
        elif quantity_of(role) == "wall":
            message = f"A sensor of the {role} has no reading, so this point gives no film coefficient on that side."
            context.warn("missing_readings", point.where, message)
        else:
            raise InputError("no_readings", point.where, f"The {role} has no reading. Fill it in, or exclude the row.")
    return readings


def table_settings(study: ExchangerStudy, context: StudyContext) -> list[Setting]:
    assert study.points
    found = table_points(study.points, stream_channels(study.streams, is_table=True), context)
    settings = []
    context.warnings += found.notices
    for point, label in zip(found.points, _arrangements(study, found, context), strict=True):
        with context.attempt(f"point {point.id}"):
            arrangement = label and arrangement_of(label, point.where)
            readings = _complete_readings(point, context)
            settings.append(Setting(point.id, point.where, readings, arrangement=arrangement, streams=study.streams))
    return settings
