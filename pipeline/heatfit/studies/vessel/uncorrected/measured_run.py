"""One run with its uncorrected result, by whichever of the three methods suits it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from heatfit.campaign.steady.point import SteadyPoint
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import InputError, Notice
from heatfit.studies.common.curve_figure import outlined, outlines
from heatfit.studies.vessel.energy_balance.grid import FitRun, Route
from heatfit.studies.vessel.inputs.channels import STEAM
from heatfit.studies.vessel.inputs.condensate import DRAIN_ROLES
from heatfit.studies.vessel.inputs.run_input import RunInput
from heatfit.studies.vessel.inputs.side_streams import working_roles
from heatfit.studies.vessel.uncorrected.estimate import UncorrectedEstimate
from heatfit.studies.vessel.uncorrected.ln_time_line import LineEstimate, reduce_line
from heatfit.studies.vessel.uncorrected.metered_heat import reduce_metered
from heatfit.studies.vessel.uncorrected.steady_point import SteadyEstimate, reduce_steady


@dataclass(frozen=True)
class MeasuredRun:
    input: RunInput
    uncorrected: UncorrectedEstimate
    notices: tuple[Notice, ...]

    @property
    def id(self) -> str:
        return self.input.id

    @property
    def readings(self) -> CurveReadings:
        return self.uncorrected.readings

    @property
    def speed(self) -> float | None:
        return self.input.rig.speed_in(self.readings)

    @property
    def has_area(self) -> bool:
        return not self.input.rig.sizes.area.is_nominal

    @property
    def is_steady(self) -> bool:
        return isinstance(self.uncorrected, SteadyEstimate)

    @property
    def used_roles(self) -> list[str]:
        roles = ["batch", self.readings.service_role, *self.readings.others]
        if isinstance(self.uncorrected, SteadyEstimate):
            return [*roles, *working_roles(self.input.signals)] if self.uncorrected.heat_balance else roles
        return [*roles, *DRAIN_ROLES] if self.readings.service_role == STEAM else roles

    def for_fit(self, route: Route) -> FitRun:
        """Free convection follows another law, so unstirred runs are a series of their own to the fit."""
        series = f"{self.input.series}, unstirred" if self.speed == 0 else self.input.series
        return FitRun(self.id, series, self.uncorrected, self.input.rig.batch_constants, self.input.rig, route)

    def abridged(self) -> "MeasuredRun":
        """Thin out what is only kept to be drawn, so that a campaign of long logs fits in memory."""
        uncorrected = self.uncorrected
        if isinstance(uncorrected, LineEstimate):
            uncorrected = replace(uncorrected, line=outlined(uncorrected.line))
        return replace(self, input=replace(self.input, signals=outlines(self.input.signals)), uncorrected=uncorrected)


def _uncorrected(run: RunInput, point: SteadyPoint | None, at_rest: Mapping[str, Signal] | None) -> UncorrectedEstimate:
    if point:
        return reduce_steady(run.signals, point, run.rig, run.where, at_rest)
    if working_roles(run.signals):
        return reduce_metered(run.signals, run.spec.mode, run.limits, run.rig, run.where)
    return reduce_line(run.signals, run.spec.mode, run.limits, run.rig.batch_constants, run.where)


def measure_run(
    run: RunInput, point: SteadyPoint | None = None, at_rest: Mapping[str, Signal] | None = None
) -> MeasuredRun:
    """Reduce one run without corrections. If a `point` is given, the run's signals are that steady point's."""
    measured = MeasuredRun(run, _uncorrected(run, point, at_rest), ())
    readings = measured.readings
    run.rig.liquid.require_near_range(readings.body.mean(), run.where)
    if measured.speed and not run.rig.speed and not (readings.others["speed"].mean() > 0).all():
        raise InputError("bad_value", run.where, "The logged speed is not positive in the window. Check its column.")
    notices = [notice for role in measured.used_roles if role in run.signals for notice in run.signals[role].notices]
    own = list(measured.uncorrected.notices)
    if run.drain and readings.service_role == STEAM:
        own += run.drain.condensate.notices
    return replace(measured, notices=(*notices, *(notice.within(f"run {run.id}") for notice in own)))
