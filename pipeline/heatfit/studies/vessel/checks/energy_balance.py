"""What the fit of the energy balance has to warn of, in the whole rig and in single runs."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from heatfit.campaign.transient.ln_time_line import CURVED
from heatfit.fit.curves.problem import Parameter
from heatfit.fit.estimate import Estimate
from heatfit.fit.noise import reading_noise
from heatfit.messages import Notice
from heatfit.physics.fluids.water import STANDARD_ATMOSPHERE, saturation_pressure, saturation_temperature
from heatfit.sentences import say
from heatfit.studies.vessel.energy_balance import priors
from heatfit.studies.vessel.energy_balance.candidate_terms import CandidateTerm
from heatfit.studies.vessel.energy_balance.corrected_run import Corrected
from heatfit.studies.vessel.energy_balance.corrections import Corrections, Disturbances, disturbances
from heatfit.studies.vessel.energy_balance.fitting import MISFIT, NO_MODEL, EnergyFit
from heatfit.studies.vessel.energy_balance.grid import FitRun
from heatfit.studies.vessel.inputs.channels import HEATER, STEAM
from heatfit.studies.vessel.uncorrected.ln_time_line import LineEstimate
from heatfit.studies.vessel.uncorrected.metered_heat import MeteredEstimate

_STIRRER_SHARE = 0.15  # of the heat through the wall; an ordinary plant's stirrer gives 5 to 10 %
_SIGNIFICANT = 3.0  # standard uncertainties
_CONTRADICTED = 2.0  # the same, of the step from the stated to the fitted value
_STRAY = 0.05  # of the largest driving force
_DOUBTFUL = 0.2  # k's relative standard uncertainty
_HOLD = 0.15  # of a run's time
_AT_REST = 0.025  # of a run's change of temperature
_OFFSET_MATTERS = 0.25  # the share by which it changes k
_LIKE_GAUGE = 0.5  # the share by which an offset may miss that of a gauge pressure taken as absolute


def _offset_notice(fit: EnergyFit, curves: list[int]) -> Notice:
    offset, grid = fit.setting("offset", curves), fit.model.curves[curves[0]].grid
    finding = say(
        'The batch heads for a temperature {offset:.1f K} {side} that of "{service}". The fit allows for '
        "it, but no sound thermometer is that far off.",
        offset=abs(offset.value),
        side="below" if offset.value > 0 else "above",
        service=grid.service.names[0],
    )
    is_steam = grid.service_role == STEAM or fit.stated.is_steam_pressure
    if is_steam:
        steam = float(grid.service.mean().mean())
        pressure = saturation_pressure(steam)
        for slip, true_pressure in (
            ("gauge and was taken as absolute", pressure + STANDARD_ATMOSPHERE),
            ("absolute and was taken as gauge", pressure - STANDARD_ATMOSPHERE),
        ):
            if abs(offset.value / (steam - saturation_temperature(true_pressure)) - 1) < _LIKE_GAUGE:
                return Notice(
                    "gauge_or_absolute",
                    "",
                    say("{finding} The steam's pressure is probably {slip}. Check that.", finding=finding, slip=slip),
                )
    cause = "a heat source in the batch"
    if offset.value > 0:
        cause = "air in the steam" if is_steam else "a loss of heat"
    return Notice(
        "large_offset",
        "",
        say("{finding} Check its column, unit and calibration, and look for {cause}.", finding=finding, cause=cause),
    )


def _candidate_notice(fit: EnergyFit, parameter: Parameter) -> Notice:
    setting, weights = next(iter(parameter.acts_on.items()))
    curves = [int(index) for index in np.flatnonzero(weights)]
    found, candidate = fit.setting(setting, curves[:1]), fit.candidates[parameter.name]
    # Without a mass, a power is known only as the warming that it causes.
    has_watts = fit.stated.has_mass
    match candidate:
        case CandidateTerm.LARGE_OFFSET:
            return _offset_notice(fit, curves)
        case CandidateTerm.SOURCE:
            size = say("{found: W}", found=found) if has_watts else say("{rate: K} a minute", rate=found.scaled(60))
            message = say(
                "The batch has a heat source of its own, of about {size}: a reaction, a heater or the stirrer. The fit "
                "takes it as constant. If it is not, `k` is wrong; repeat the run without it.",
                size=size,
            )
            return Notice("heat_source", "", message)
        case CandidateTerm.EVAPORATION:
            message = (
                "The loss of heat rises steeply with the temperature, as evaporation does. The fit allows for that, "
                "but not for the mass that is lost. Cover the vessel, or end the runs at a lower temperature. Check "
                "any stated heat_loss too."
            )
            return Notice("evaporation", "", message)
        case CandidateTerm.VORTEX:
            message = (
                "The wetted area seems to grow with the speed, as it does when a vortex lifts the level. The fit "
                "allows for that. State baffled = false; or, if there are baffles, look for another cause."
            )
            return Notice("vortex", f"series {fit.model.curves[curves[0]].run.series}", message)
        case CandidateTerm.WALL_DEPTH:
            message = (
                f"The resistance up to the wall sensors is {found} times what the wall's constants give. The fit "
                "allows for that. Check wall_sensor_depth, the wall's conductivity and any lining."
            )
            return Notice("routes_differ", "", message)
        case CandidateTerm.LARGE_LAG:
            message = (
                f"The batch's probe lags by {found} s, far more than was expected. The fit allows for it. Check that "
                "the probe is immersed, that the logs' clocks agree, and any stated probe_lag."
            )
            return Notice("large_lag", "", message)
    size = say(", about {heat_loss: W/K}", heat_loss=disturbances(fit).heat_loss) if has_watts else ""
    message = say(
        "The batch loses far more heat to the room than was expected{size}. The fit allows for it. Look for "
        "evaporation or a second cooling surface, and check any stated heat_loss.",
        size=size,
    )
    return Notice("large_loss", "", message)


def _stirrer_notices(fit: EnergyFit) -> list[Notice]:
    """Warn of a large stirrer's power that the study does not state and that the readings clearly show."""
    notices = []
    for name, series in fit.series.items():
        if series.name("power_number") not in fit.solution.values:
            continue
        run = max((run for run in fit.runs if run.series == name), key=lambda run: _stirrer_share(fit, run))
        given, _, at = fit.where_k_holds(run)
        turbulent = float(at @ given.turbulent_power)
        watts = {"power_number": turbulent, "laminar_power": turbulent * float(at @ np.exp(-given.ln_reynolds))}
        power = fit.settings_sum(watts, fit.curves_of(run)[:1])
        if _stirrer_share(fit, run) > _STIRRER_SHARE and power.value > _SIGNIFICANT * power.u:
            message = say(
                "A heat source grows with the speed, as the stirrer's power does, to {power: W} in run {run}. The "
                "fit allows for it. If you know the power, state power_number or stirrer_power.",
                power=power,
                run=run.id,
            )
            notices.append(Notice("heat_source", f"series {name}", message))
    return notices


def _stirrer_share(fit: EnergyFit, run: FitRun) -> float:
    _, state, at = fit.where_k_holds(run)
    return float(abs(at @ state.stirrer_power / (at @ (state.flux * state.area))))


def _contradicted(fit: EnergyFit) -> list[Notice]:
    """Stated values that the readings have pulled far away."""
    known, fitted, notices = fit.stated, disturbances(fit), []
    for key, stated, found in (
        ("heat_loss", known.heat_loss, fitted.heat_loss),
        ("probe_lag", known.probe_lag, fitted.probe_lag),
        ("wall_heat_capacity", known.wall_capacity, fitted.wall_heat_capacity),
    ):
        if stated and stated.text and found and found.u:
            # The readings can move a value only as far as they have narrowed its uncertainty.
            before = known.spread_of(stated)
            spread = max(math.sqrt(abs(before**2 - found.u**2)), before / 2)
            if abs(found.value - stated.value) > _CONTRADICTED * spread:
                message = say(
                    '{key} is stated as "{text}", but the readings give {found: ' + stated.dimension.si + "}, which "
                    "was used. Check the value, or leave it out.",
                    key=key,
                    text=stated.text,
                    found=found,
                )
                notices.append(Notice("stated_value_off", "", message))
    return notices


def wall_misfit(fit: EnergyFit, run: FitRun) -> list[Notice]:
    if fit.wander(run, by_wall=True) < MISFIT:
        return []
    message = say(
        "The wall's readings miss the batch's heat flow by {percent:.0f} %, so this run's `α` counts for less; its `k` "
        "stands. Check whether the wall sensors are loose or slow, or read too seldom.",
        percent=100 * fit.wander(run, by_wall=True),
    )
    return [Notice("model_misfit", "", message)]


def study_findings(fit: EnergyFit) -> list[Notice]:
    """List the warnings about the fit as a whole. Those that concern the whole rig have no place yet."""
    notices = [*(_candidate_notice(fit, parameter) for parameter in fit.admitted), *_stirrer_notices(fit)]
    notices += _contradicted(fit)
    if "steam_sag" in fit.solution.values:
        message = say(
            "The steam is stated, not logged. If its pressure sags while the batch is cold, `k` reads low, and the "
            "readings cannot show that; the intervals allow for a sag of {percent:.0f} % of the driving force. Log the "
            'steam, or state how well it holds, as in "2 +/- 0.05 bara".',
            percent=100 * priors.STEAM_SAG.spread,
        )
        notices.append(Notice("service_sags", "", message))
    return notices


def _worst_miss(fit: EnergyFit, run: FitRun) -> tuple[float, float]:
    """Return the largest residual of a run's main curve in K, and its time."""
    index = fit.curves_of(run)[0]
    curve, misses = fit.model.curves[index], fit.misses(index)
    worst = int(np.argmax(np.abs(misses)))
    return misses[worst], curve.binned(curve.readings.time)[worst]


def _strays(fit: EnergyFit, run: FitRun) -> list[Notice]:
    """In a metered run no events are looked for beforehand, so the residuals must show them."""
    if not isinstance(run.uncorrected, MeteredEstimate) or run.is_steady:
        return []
    miss, when = _worst_miss(fit, run)
    readings = fit.model.curves[fit.curves_of(run)[0]].readings
    if abs(miss) < max(_STRAY * np.abs(readings.force).max(), _SIGNIFICANT * reading_noise(readings.body.mean())):
        return []
    message = say(
        "At {when:.0f} s the batch is {miss:+.2f K} off the energy balance. Look for a lifted probe or a change of "
        "flow there, and exclude that span or state a window.",
        miss=miss,
        when=when,
    )
    return [Notice("model_misfit", "", message)]


def with_heater_hint(notices: list[Notice], runs: Sequence[FitRun]) -> list[Notice]:
    """A wrong power or wrong times look like a source, a loss or a misfit."""
    if not any(HEATER in run.readings.others for run in runs):
        return notices
    hint = " But first check the heater's power, and heater_on: without it, a stated heater is on throughout."
    return [each if each.code == "service_sags" else replace(each, message=each.message + hint) for each in notices]


def misfit(fit: EnergyFit, run: FitRun) -> list[Notice]:
    if fit.wander(run) < MISFIT:
        return _strays(fit, run)
    miss, when = _worst_miss(fit, run)
    cause = "a reaction or another heat source" if miss > 0 else "evaporation or a cold addition"
    message = say(
        "The energy balance does not describe these readings: the heat flow wanders by {wander:.0f} % about it, and "
        "the batch is {miss:+.2f K} off at {when:.0f} s. The intervals are widened for that, but treat `k` as rough. "
        "Look for {cause}, a change of flow or speed, or a wrong service temperature.",
        wander=100 * fit.wander(run),
        miss=miss,
        when=when,
        cause=cause,
    )
    return [Notice("model_misfit", "", message)]


def unexplained_bend(fit: EnergyFit, run: FitRun) -> list[Notice]:
    """The fit's trends take up any bend of the line. A large one has a cause that the user should know of."""
    if not isinstance(run.uncorrected, LineEstimate) or run.speed == 0:
        return []
    given, state = fit.along(fit.curves_of(run)[0])
    start, stop = run.readings.window
    third = (stop - start) / 3
    trend = np.log(state.untrended * state.alpha / (1 + state.outer * state.alpha))
    early, late = (np.interp(time, given.time, trend) for time in (start + third / 2, stop - third / 2))
    if abs(late - early) < CURVED:
        return []
    known = "viscosity, losses and offsets" if run.rig else "losses and offsets"
    message = say(
        "The ln-time line is curved: from {start:g} to {stop:g} s, `k` changes by {percent:+.0f} % more than {known} "
        "explain. Check the service temperature, and look for evaporation or a changing flow.",
        start=start,
        stop=stop,
        percent=100 * np.expm1(late - early),
        known=known,
    )
    return [Notice("curved_line", "", message)]


def remedy_for_doubt(run: FitRun) -> str:
    """A hold shows where the batch heads for. Once it is logged, only what the user knows can say why."""
    readings = run.uncorrected.stretches.parts[0]
    batch = readings.body.mean()
    last_part = batch[readings.time > readings.time[-1] - _HOLD * np.ptp(readings.time)]
    if abs(last_part[-1] - last_part[0]) < _AT_REST * np.ptp(batch):
        return "State the heat loss and the wall's heat capacity, even if they are zero"
    return "Log a hold before and after the run"


def doubt(run: FitRun, k: Estimate) -> list[Notice]:
    if k.u < _DOUBTFUL * k.value:
        return []
    remedies = {"probe lag": "State the probe's lag", "heat loss": "State the heat loss"}
    remedies["coil conductance"] = "Log the coil's outlet and flow"
    source = k.budget[0].source
    remedy = remedies.get(source, remedy_for_doubt(run))
    message = (
        f"The corrected result is known only to {100 * k.u / k.value:.0f} %, mostly for the {source}. {remedy}, or "
        "use a larger temperature difference."
    )
    return [Notice("poorly_determined", "", message)]


def large_offset_effect(corrections: Corrections | None, found: Disturbances) -> list[Notice]:
    if not (corrections and found.offset) or abs(np.log1p(corrections.offset)) < _OFFSET_MATTERS:
        return []
    message = say(
        "The service reads {offset:+.2f K} from the batch when both are at rest, which is much of the "
        "driving force, and changes the result by {change:+.0f} %. Compare the two probes in one bath, "
        "or use a larger temperature difference.",
        offset=found.offset.value,
        change=100 * corrections.offset,
    )
    return [Notice("offset_matters", "", message)]


def fit_notices(run: FitRun, fit: EnergyFit, best: Corrected) -> list[Notice]:
    """The one thing, if any, that the user must know about this run's corrected k."""
    if not (fit.model.fit.corrections and fit.solution.converged):
        return []
    if run.id in fit.shortened:
        start, stop = run.readings.window
        message = (
            f"Outside {start:g} to {stop:g} s the readings do not follow the energy balance, as if a pump had stopped "
            "or a probe had been moved. They were left out."
        )
        return [Notice("stretch_left_out", "", message)]
    if fit.wander(run) > NO_MODEL:
        message = say(
            "The energy balance does not describe these readings at all, so `k` is the uncorrected one, with a wider "
            "interval, and only a rough mean. Check that the service's column is what heats or cools the batch, and "
            "look for a heat source or a change of flow."
        )
        return [Notice("model_misfit", "", message)]
    if best.corrections is None:
        message = say(
            "The readings cannot tell `k` from an offset, a lag or a loss, so `k` is the uncorrected one, with a wider "
            "interval. {remedy}, or use a larger temperature difference.",
            remedy=remedy_for_doubt(run),
        )
        return [Notice("poorly_determined", "", message)]
    return misfit(fit, run) or unexplained_bend(fit, run) or doubt(run, best.rate) or wall_misfit(fit, run)
