"""One run: first as its own readings give it, then as the fit of all runs corrects it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array
from heatfit.campaign.steady.point import SteadyPoint
from heatfit.fit.estimate import Contribution, Estimate
from heatfit.fit.propagate import Perturbation
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import InputError, Notice
from heatfit.report.figures.plots import outline
from heatfit.studies.vessel.drain import DRAIN_ROLES
from heatfit.studies.vessel.energy import findings
from heatfit.studies.vessel.energy.allowances import is_common_default
from heatfit.studies.vessel.energy.corrections import Corrections, corrections
from heatfit.studies.vessel.energy.curves import FitRun, Route
from heatfit.studies.vessel.energy.fitting import EnergyFit
from heatfit.studies.vessel.line import RunLine, reduce_line
from heatfit.studies.vessel.metered import reduce_metered
from heatfit.studies.vessel.offsets import offset_spread
from heatfit.studies.vessel.plain import Plain
from heatfit.studies.vessel.reading import RunInput
from heatfit.studies.vessel.run_readings import STEAM, RunReadings
from heatfit.studies.vessel.side_streams import working_roles
from heatfit.studies.vessel.steady import Steady, reduce_steady

_UNCORRECTED = 0.1  # what wall, loss and lag usually amount to, as a share of k
_COMMON_SOURCES = ("cp", "vessel diameter", "tube diameter", "tube length")
_LEAST_FORCE = 0.1  # of the one that was read
_NO_MODEL = 0.5  # the wander of the heat flow from which the energy balance explains nothing
_UNDETERMINED = 0.5  # the relative standard uncertainty from which a corrected k says less than the plain one


def outlines(signals: Mapping[str, Signal]) -> dict[str, Signal]:
    return {
        role: replace(signal, sensors=tuple(sensor[outline(sensor.values)] for sensor in signal.sensors))
        for role, signal in signals.items()
    }


@dataclass(frozen=True)
class MeasuredRun:
    input: RunInput
    plain: Plain
    notices: tuple[Notice, ...]

    @property
    def id(self) -> str:
        return self.input.id

    @property
    def readings(self) -> RunReadings:
        return self.plain.readings

    @property
    def speed(self) -> float | None:
        return self.input.rig.speed_in(self.readings)

    @property
    def has_area(self) -> bool:
        return not self.input.rig.sizes.area.is_nominal

    @property
    def is_steady(self) -> bool:
        return isinstance(self.plain, Steady)

    @property
    def used_roles(self) -> list[str]:
        roles = ["batch", self.readings.service_role, *self.readings.others]
        if isinstance(self.plain, Steady):
            return [*roles, *working_roles(self.input.signals)] if self.plain.heat_balance else roles
        return [*roles, *DRAIN_ROLES] if self.readings.service_role == STEAM else roles

    def for_fit(self, route: Route) -> FitRun:
        """Free convection follows another law, so unstirred runs are a series of their own to the fit."""
        series = f"{self.input.series}, unstirred" if self.speed == 0 else self.input.series
        return FitRun(self.id, series, self.plain, self.input.rig.batch_constants, self.input.rig, route)

    def abridged(self) -> "MeasuredRun":
        """With only the outline of what is merely drawn, so that a campaign of long logs fits in memory."""
        plain = self.plain
        if isinstance(plain, RunLine):
            drawn = outline(plain.line.ordinate - plain.line.fitted)
            line = replace(plain.line, time=plain.line.time[drawn], ordinate=plain.line.ordinate[drawn])
            plain = replace(plain, line=line)
        return replace(self, input=replace(self.input, signals=outlines(self.input.signals)), plain=plain)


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
    vortex_area: float = 0.0
    """What a vortex adds to the area at rest, m². k is that of both together."""


@dataclass(frozen=True)
class RunResult(MeasuredRun):
    corrected: Corrected
    heat_balance: Estimate | None
    coil: Estimate | None = None
    """The conductance of a coil beside the jacket, W/K."""

    @property
    def own_share(self) -> Estimate:
        """1, with the part of k's relative uncertainty that differs between runs."""
        sizes = self.input.rig.sizes
        common = {*_COMMON_SOURCES, *(size.name for size in (sizes.mass, sizes.area) if not size.run)}
        best = self.corrected.k if self.has_area else self.corrected.conductance
        own = [part for part in best.budget if part.source not in common and not is_common_default(part.source)]
        return Estimate.combined(0.0, [replace(part, u=part.u / best.value) for part in own]).exp()

    @property
    def plain_conductance(self) -> Estimate:
        return uncorrected(self.for_fit(Route.K_ONLY), fit_failed=False).conductance


def _plain(run: RunInput, point: SteadyPoint | None, at_rest: Mapping[str, Signal] | None) -> Plain:
    if point:
        return reduce_steady(run.signals, point, run.rig, run.where, at_rest)
    if working_roles(run.signals):
        return reduce_metered(run.signals, run.spec.mode, run.limits, run.rig, run.where)
    return reduce_line(run.signals, run.spec.mode, run.limits, run.rig.batch_constants, run.where)


def measure_run(
    run: RunInput, point: SteadyPoint | None = None, at_rest: Mapping[str, Signal] | None = None
) -> MeasuredRun:
    """With a `point`, the run's signals are that steady point's."""
    measured = MeasuredRun(run, _plain(run, point, at_rest), ())
    readings = measured.readings
    run.rig.liquid.require_near_range(readings.batch.mean(), run.where)
    if measured.speed and not run.rig.speed and not (readings.others["speed"].mean() > 0).all():
        raise InputError("bad_value", run.where, "The logged speed is not positive in the window. Check its column.")
    notices = [notice for role in measured.used_roles if role in run.signals for notice in run.signals[role].notices]
    own = list(measured.plain.notices)
    if run.drain and readings.service_role == STEAM:
        own += run.drain.condensate.notices
    return replace(measured, notices=(*notices, *(notice.within(f"run {run.id}") for notice in own)))


def uncorrected(run: FitRun, fit_failed: bool) -> Corrected:
    """The plain line's results. If corrections were wanted, their usual size goes into the interval."""
    line, batch_constants = run.plain, run.batch_constants
    area, heat_capacity = (
        batch_constants.area(Perturbation()),
        float(batch_constants.heat_capacity(line.temperature, Perturbation())),
    )

    def estimate(factor: float, budget: Iterable[Contribution]) -> Estimate:
        found = Estimate.combined(line.k.value, budget)
        return (_widened(found, line.readings) if fit_failed else found).scaled(factor)

    of_conductance = _without_the_area(run)
    of_rate = [part for part in of_conductance if part.source not in ("batch mass", "cp")]
    rate = estimate(area / heat_capacity, of_rate)
    return Corrected(estimate(1.0, line.k.budget), estimate(area, of_conductance), rate, line.temperature)


def _without_the_area(run: FitRun) -> list[Contribution]:
    """The budget of the plain k if its area were exact. The mass then counts in full, even if the area follows it."""
    k, area, mass = run.plain.k, run.batch_constants.area, run.batch_constants.mass
    slopes = {source.name: slope for source, slope in area.follows}
    budget = []
    for part in k.budget:
        if part.source == mass.name and not run.is_steady:
            cancelled = k.value * slopes.get(mass.name, 0.0) * mass.quantity.u / area.quantity.value
            budget.append(replace(part, u=part.u + cancelled))
        elif part.source not in (area.name, *slopes):
            budget.append(part)
    return budget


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
        if not (curve.by_wall or run.is_steady):
            bin_times = curve.binned(curve.readings.time)
            curves.append(FittedCurve(curve.grid.time, fit.along(index)[1].probe, bin_times, fit.misses(index)))
    k, conductance, rate = (fit.result(run, key) for key in ("ln_k", "ln_UA", "ln_rate"))
    if not rate.u < _UNDETERMINED * rate.value or fit.wander(run) > _NO_MODEL:
        return uncorrected(run, fit_failed=True)
    main = fit.curves_of(run)[0]
    (given, state), at = fit.along(main), fit.model.curves[main].at_temperature
    temperature = float(at @ state.batch)  # ahead of a lagging probe
    vortex_area = float(at @ (state.area - given.area))
    return Corrected(k, conductance, rate, temperature, corrections(run, fit), tuple(curves), vortex_area)


def fit_notices(run: FitRun, fit: EnergyFit, best: Corrected) -> list[Notice]:
    """The one thing, if any, that the user must know about this run's corrected k."""
    if not (fit.model.fit.corrections and fit.solution.converged):
        return []
    if run.id in fit.shortened:
        start, stop = run.plain.readings.window
        message = (
            f"Outside {start:g} to {stop:g} s the readings do not follow the energy balance, as if a pump had stopped "
            "or a probe had been moved. They were left out."
        )
        return [Notice("stretch_left_out", "", message)]
    if fit.wander(run) > _NO_MODEL:
        message = (
            "The energy balance does not describe these readings at all, so k is the uncorrected one, with "
            "a wider interval, and only a rough mean. Check that the service's column is what heats or cools the "
            "batch, and look for a heat source or a change of flow."
        )
        return [Notice("model_misfit", "", message)]
    if best.corrections is None:
        message = (
            "The readings cannot tell k from an offset, a lag or a loss, so k is the uncorrected one, with "
            f"a wider interval. {findings.remedy_for_doubt(run)}, or use a larger temperature difference."
        )
        return [Notice("poorly_determined", "", message)]
    return (
        findings.misfit(fit, run)
        or findings.unexplained_bend(fit, run)
        or findings.doubt(run, best.rate)
        or findings.wall_misfit(fit, run)
    )
