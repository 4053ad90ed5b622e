"""One run's k and conductances, as the fit of all runs corrects them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from heatfit.campaign.transient.offsets import offset_spread, offsets_between
from heatfit.campaign.transient.readings import CurveReadings
from heatfit.fit.estimate import Contribution, Estimate
from heatfit.fit.propagate import CommonDefault, Perturbation, vary
from heatfit.physics.vessel.batch import conductance_from_rate
from heatfit.studies.common.curve_figure import ModelledCurve
from heatfit.studies.vessel.energy_balance.corrections import Corrections, corrections
from heatfit.studies.vessel.energy_balance.fitting import NO_MODEL, EnergyFit
from heatfit.studies.vessel.energy_balance.grid import FitRun, Route
from heatfit.studies.vessel.inputs import side_streams
from heatfit.studies.vessel.uncorrected.measured_run import MeasuredRun

_UNCORRECTED = 0.1  # what wall, loss and lag usually amount to, as a share of k
_COMMON_SOURCES = ("cp", "vessel diameter", "tube diameter", "tube length")
_LEAST_FORCE = 0.1  # of the one that was read
_UNDETERMINED = 0.5  # the relative standard uncertainty from which a corrected k says less than the line's


@dataclass(frozen=True)
class Corrected:
    """The best estimates for one run. They hold at `temperature`."""

    k: Estimate
    conductance: Estimate
    rate: Estimate
    temperature: float
    corrections: Corrections | None = None
    """It is None where the results are uncorrected."""
    curves: tuple[ModelledCurve, ...] = ()
    vortex_area: float = 0.0
    """The area that a vortex adds to that at rest, in m². k refers to both together."""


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
        own = [part for part in best.budget if part.source not in common and not isinstance(part.source, CommonDefault)]
        return Estimate.combined(0.0, [replace(part, u=part.u / best.value) for part in own]).exp()

    @property
    def uncorrected_conductance(self) -> Estimate:
        return without_corrections(self.for_fit(Route.K_ONLY), fit_failed=False).conductance


def without_corrections(run: FitRun, fit_failed: bool) -> Corrected:
    """Return the uncorrected results. If corrections were wanted, their usual size goes into the interval."""
    line, batch_constants = run.uncorrected, run.batch_constants
    area = batch_constants.area(Perturbation())
    heat_capacity = float(batch_constants.heat_capacity(line.temperature, Perturbation()))

    def estimate(factor: float, budget: Iterable[Contribution]) -> Estimate:
        found = Estimate.combined(line.k.value, budget)
        return (_widened(found, line.readings) if fit_failed else found).scaled(factor)

    of_conductance = _without_the_area(run)
    of_rate = [part for part in of_conductance if part.source not in ("batch mass", "cp")]
    rate = estimate(area / heat_capacity, of_rate)
    return Corrected(estimate(1.0, line.k.budget), estimate(area, of_conductance), rate, line.temperature)


def _without_the_area(run: FitRun) -> list[Contribution]:
    """Return the uncorrected k's budget for an exact area. The mass then counts in full."""
    k, area, mass = run.uncorrected.k, run.batch_constants.area, run.batch_constants.mass
    slopes = {source.name: slope for source, slope in area.follows}
    budget = []
    for part in k.budget:
        if part.source == mass.name and not run.is_steady:
            cancelled = k.value * slopes.get(mass.name, 0.0) * mass.quantity.u / area.quantity.value
            budget.append(replace(part, u=part.u + cancelled))
        elif part.source not in (area.name, *slopes):
            budget.append(part)
    return budget


def _widened(k: Estimate, readings: CurveReadings) -> Estimate:
    """An offset changes the driving force by which k is divided, so the interval reaches further up than down."""
    by_offset = offset_spread(readings) / float(np.abs(readings.force).mean())
    share = math.hypot(_UNCORRECTED, by_offset)
    wide = Estimate.combined(k.value, [*k.budget, Contribution("corrections not made", share * k.value)])
    reach = wide.ci95[1] / k.value - 1
    return replace(wide, ci95=(k.value / (1 + reach), k.value / max(1 - reach, _LEAST_FORCE)))


def corrected(run: FitRun, fit: EnergyFit) -> Corrected:
    if not (fit.model.fit.corrections and fit.solution.converged):
        return without_corrections(run, fit_failed=fit.model.fit.corrections)
    curves = []
    for index in fit.curves_of(run):
        curve = fit.model.curves[index]
        if not (curve.by_wall or run.is_steady):
            bin_times = curve.binned(curve.readings.time)
            curves.append(ModelledCurve(curve.grid.time, fit.along(index)[1].probe, bin_times, fit.misses(index)))
    k, conductance, rate = (fit.result(run, key) for key in ("ln_k", "ln_UA", "ln_rate"))
    if not rate.u < _UNDETERMINED * rate.value or fit.wander(run) > NO_MODEL:
        return without_corrections(run, fit_failed=True)
    given, state, at = fit.where_k_holds(run)
    temperature = float(at @ state.batch)  # ahead of a lagging probe
    vortex_area = float(at @ (state.area - given.area))
    return Corrected(k, conductance, rate, temperature, corrections(run, fit), tuple(curves), vortex_area)


def _metered_coil(run: FitRun) -> Estimate | None:
    """−Wc′·ln(1 − ε), as a mean over the time in which it flows. None if the outlet passes the batch's temperature."""
    readings = run.readings[side_streams.flowing(run.readings.others[side_streams.COIL_FLOW])]
    inlet, outlet = readings.others[side_streams.COIL], readings.others[side_streams.COIL_OUT]
    rises, forces = offsets_between(outlet, inlet), offsets_between(readings.body, inlet)

    def conductance(perturb: Perturbation) -> float:
        moves = {source: perturb(source, 1.0) for source in rises | forces}
        rise = outlet.mean() - inlet.mean() + sum(moves[source] * kelvins for source, kelvins in rises.items())
        force = readings.body.mean() - inlet.mean() + sum(moves[source] * kelvins for source, kelvins in forces.items())
        rate = side_streams.coil_capacity_rate(readings, run.batch_constants, perturb)
        removal = float((rate * rise) @ force / (force @ force))
        return float(conductance_from_rate(removal, 1.0, removal / np.mean(rate)))

    varied = vary(conductance)
    parts = varied.contributions(float)
    is_possible = varied.nominal > 0 and np.isfinite([part.u for part in parts]).all()
    return Estimate.combined(varied.nominal, parts) if is_possible else None


def coil_conductance(run: FitRun, fit: EnergyFit) -> Estimate | None:
    if side_streams.COIL_OUT in run.readings.others:
        return _metered_coil(run)
    if side_streams.has_unmetered_coil(run.readings) and fit.solution.converged and "ln_coil" in fit.output.results:
        return fit.logarithm(run, "ln_coil").exp()
    return None
