"""One run: first as its own readings give it, then as the fit of all runs corrects it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array
from heatfit.fit.estimate import Contribution, Estimate
from heatfit.fit.propagate import Shift
from heatfit.messages import InputError, Notice
from heatfit.report.plots import outline
from heatfit.studies.vessel.drain import DRAIN_ROLES
from heatfit.studies.vessel.energy import findings
from heatfit.studies.vessel.energy.corrections import Corrections, corrections
from heatfit.studies.vessel.energy.curves import FitRun, Route
from heatfit.studies.vessel.energy.fitting import EnergyFit
from heatfit.studies.vessel.line import RunLine, reduce_line
from heatfit.studies.vessel.offsets import offset_spread
from heatfit.studies.vessel.reading import RunInput
from heatfit.studies.vessel.run_readings import STEAM, RunReadings

_UNCORRECTED = 0.1  # what wall, loss and lag usually amount to, as a share of k
_LEAST_FORCE = 0.1  # of the one that was read
_NO_MODEL = 0.5  # the wander of the heat flow from which the energy balance explains nothing
_UNDETERMINED = 0.5  # the relative standard uncertainty from which a corrected k says less than the plain one


@dataclass(frozen=True)
class MeasuredRun:
    input: RunInput
    line: RunLine
    notices: tuple[Notice, ...]

    @property
    def id(self) -> str:
        return self.input.id

    @property
    def readings(self) -> RunReadings:
        return self.line.readings

    @property
    def speed(self) -> float:
        stated = self.input.rig.speed
        return stated.quantity.value if stated else float(self.readings.others["speed"].mean().mean())

    @property
    def used_roles(self) -> list[str]:
        return _used_roles(self.readings)

    def for_fit(self, route: Route) -> FitRun:
        return FitRun(self.id, self.input.series, self.line, self.input.rig.batch_constants, self.input.rig, route)

    def abridged(self) -> "MeasuredRun":
        """With only the outline of what is merely drawn, so that a campaign of long logs fits in memory."""
        line = self.line.line
        drawn = outline(line.ordinate - line.fitted)
        line = replace(line, time=line.time[drawn], ordinate=line.ordinate[drawn])
        signals = {
            role: replace(signal, sensors=tuple(sensor[outline(sensor.values)] for sensor in signal.sensors))
            for role, signal in self.input.signals.items()
        }
        return replace(self, input=replace(self.input, signals=signals), line=replace(self.line, line=line))


@dataclass(frozen=True)
class FittedCurve:
    time: Array
    probe: Array
    """What the batch's thermometer should read."""
    bin_times: Array
    misses: Array
    """The readings less the model, bin by bin."""


@dataclass(frozen=True)
class Corrected:
    """The best estimates for one run. They hold at `temperature`."""

    k: Estimate
    conductance: Estimate
    rate: Estimate
    temperature: float
    corrections: Corrections | None = None
    """None where the results are those of the plain line."""
    curves: tuple[FittedCurve, ...] = ()


@dataclass(frozen=True)
class RunResult(MeasuredRun):
    corrected: Corrected
    heat_balance: Estimate | None


def _used_roles(readings: RunReadings) -> list[str]:
    roles = ["batch", readings.service_role, *readings.others]
    return [*roles, *DRAIN_ROLES] if readings.service_role == STEAM else roles


def measure_run(run: RunInput) -> MeasuredRun:
    line = reduce_line(run.signals, run.spec.mode, run.limits, run.rig.batch_constants, run.where)
    readings = line.readings
    run.rig.liquid.require_near_range(readings.batch.mean(), run.where)
    if "speed" in readings.others and not run.rig.speed and not (readings.others["speed"].mean() > 0).all():
        raise InputError("bad_value", run.where, "The logged speed is not positive in the window. Check its column.")
    notices = [notice for role in _used_roles(readings) if role in run.signals for notice in run.signals[role].notices]
    own = list(line.notices)
    if run.drain and readings.service_role == STEAM:
        own += run.drain.condensate.notices
    return MeasuredRun(run, line, (*notices, *(notice.within(f"run {run.id}") for notice in own)))


def uncorrected(run: FitRun, fit_failed: bool) -> Corrected:
    """The plain line's results. If corrections were wanted, their usual size goes into the interval."""
    line, batch_constants = run.line, run.batch_constants
    area, heat_capacity = batch_constants.area(Shift()), float(batch_constants.heat_capacity(line.temperature, Shift()))

    def estimate(factor: float, *cancelled: str) -> Estimate:
        """The `cancelled` inputs went into k, and leave again with the factor."""
        found = Estimate.combined(line.k.value, [part for part in line.k.budget if part.source not in cancelled])
        return (_widened(found, line.readings) if fit_failed else found).scaled(factor)

    rate = estimate(area / heat_capacity, "area", "batch mass", "cp")
    return Corrected(estimate(1.0), estimate(area, "area"), rate, line.temperature)


def _widened(k: Estimate, readings: RunReadings) -> Estimate:
    """An offset changes the driving force by which k is divided, so the interval reaches further up than down."""
    by_offset = offset_spread(readings) / float(np.abs(readings.force).mean())
    share = math.hypot(_UNCORRECTED, by_offset)
    wide = Estimate.combined(k.value, [*k.budget, Contribution("corrections not made", share * k.value)])
    reach = wide.ci95[1] / k.value - 1
    return replace(wide, ci95=(k.value / (1 + reach), k.value / max(1 - reach, _LEAST_FORCE)))


def corrected(run: FitRun, fit: EnergyFit) -> Corrected:
    if not (fit.model.fit.corrections and fit.solution.converged):
        return uncorrected(run, fit_failed=fit.model.fit.corrections)
    curves = []
    for index in fit.curves_of(run):
        curve = fit.model.curves[index]
        if not curve.by_wall:
            bin_times = curve.binned(curve.readings.time)
            curves.append(FittedCurve(curve.grid.time, fit.along(index)[1].probe, bin_times, fit.misses(index)))
    k, conductance, rate = (fit.result(run, key) for key in ("ln_k", "ln_UA", "ln_rate"))
    if not rate.u < _UNDETERMINED * rate.value or fit.wander(run) > _NO_MODEL:
        return uncorrected(run, fit_failed=True)
    main = fit.curves_of(run)[0]
    temperature = float(fit.model.curves[main].at_temperature @ fit.along(main)[1].batch)  # ahead of a lagging probe
    return Corrected(k, conductance, rate, temperature, corrections(run, fit), tuple(curves))


def fit_notices(run: FitRun, fit: EnergyFit, best: Corrected) -> list[Notice]:
    """The one thing, if any, that the user must know about this run's corrected k."""
    if not (fit.model.fit.corrections and fit.solution.converged):
        return []
    if run.id in fit.shortened:
        start, stop = run.line.readings.window
        message = (
            f"Outside {start:g} to {stop:g} s the readings do not follow the energy balance, as if a pump had stopped "
            "or a probe had been moved. They were left out."
        )
        return [Notice("stretch_left_out", "", message)]
    if fit.wander(run) > _NO_MODEL:
        message = (
            "The energy balance does not describe these readings at all, so k is that of the plain ln-time line, with "
            "a wider interval, and only a rough mean. Check that the service's column is what heats or cools the "
            "batch, and look for a heat source or a change of flow."
        )
        return [Notice("model_misfit", "", message)]
    if best.corrections is None:
        message = (
            "The readings cannot tell k from an offset, a lag or a loss, so k is that of the plain ln-time line, with "
            "a wider interval. Log a hold before and after the run, or use a larger temperature difference."
        )
        return [Notice("poorly_determined", "", message)]
    return (
        findings.misfit(fit, run)
        or findings.unexplained_bend(fit, run)
        or findings.doubt(best.rate)
        or findings.wall_misfit(fit, run)
    )
