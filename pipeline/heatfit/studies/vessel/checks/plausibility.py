"""Results and inputs held against what is possible, to name the likely slip in a number or a unit."""

from collections.abc import Sequence

import numpy as np

from heatfit.fit.estimate import Estimate
from heatfit.fit.propagate import Perturbation
from heatfit.messages import Notice
from heatfit.sentences import say
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.studies.vessel.energy_balance.corrected_run import RunResult
from heatfit.studies.vessel.inputs.batch_constants import BatchConstants
from heatfit.studies.vessel.inputs.sizes import usual_volume
from heatfit.studies.vessel.uncorrected.measured_run import MeasuredRun

_DENSITIES = (200.0, 15000.0)  # kg/m³
_HEAT_CAPACITIES = (100.0, 10000.0)  # J/(kg K)
_LEVELS = (0.1, 4.0)  # the liquid's depth over the vessel's diameter
_FILLINGS = (0.1, 4.0)  # the batch's volume over F·D/4, which is 1 for a jacket on the cylinder alone
_BATCH_PER_AREA = (0.03, 20.0)  # mass over that of water in a vessel with this area and a level of one diameter
_COEFFICIENTS = (2.0, 15000.0)  # W/(m² K), from still air to steam on thin copper
_TIP_SPEEDS = (0.05, 30.0)  # m/s
_USUAL_C = (0.1, 2.5)  # with a = 2/3; published agitators lie between 0.3 and 1.5
_RPM_FACTOR = 60 ** (2 / 3)  # on C
_NO_SUCH_K = "No vessel has a `k` of {k:.2g W/(m² K)}. Check the units of the mass, the area and the time."


def _within(value: float, limits: tuple[float, float]) -> bool:
    return limits[0] < value < limits[1]


def _amount_doubt(mass: float, area: float) -> str | None:
    if _within(mass / 1000 / usual_volume(area), _BATCH_PER_AREA):
        return None
    return say(
        "A vessel with {area:.3g m²} usually holds about {usual:.2g kg}, not {mass:.3g kg}. Check the "
        "units of the mass and the area.",
        area=area,
        usual=1000 * usual_volume(area),
        mass=mass,
    )


def _filling_doubt(run: MeasuredRun, density: float) -> str | None:
    sizes = run.input.rig.sizes
    mass, area, diameter = (size.quantity.value for size in (sizes.mass, sizes.area, sizes.diameter))
    has_jacket_area = run.has_area and not run.input.rig.tubes
    if sizes.mass.is_nominal:
        return None
    if sizes.diameter.is_nominal:
        return _amount_doubt(mass, area) if has_jacket_area else None
    level = mass / density / (np.pi * diameter**3 / 4)
    filling = mass / density / (area * diameter / 4)
    stands = f"The batch would stand {level:.2g} diameters deep"
    if not has_jacket_area:
        return None if _within(level, _LEVELS) else f"{stands}. Check its amount, the diameter and their units."
    if _within(level, _LEVELS):
        if _within(filling, (_FILLINGS[0], 5 * _FILLINGS[1])):  # a small coil is no slip
            return None
        return f"The area is {1 / filling:.2g} times the wall that this batch wets. Check the area and its unit."
    if _within(filling, _FILLINGS) and level > 1:
        return f"{stands}, although mass and area agree. Is the vessel's radius given for its diameter?"
    if _within(mass / 1000 / usual_volume(area), (0.3, 3.0)):
        return f"{stands}, although mass and area agree. Check the vessel's diameter and its unit."
    return f"{stands}, and fill {filling:.2g} times what the area encloses. Check the mass and its unit."


def implausible_inputs(runs: Sequence[MeasuredRun]) -> list[Notice]:
    """The first doubt about the liquid or the filling, and any about the speeds."""
    doubts = []
    for run in runs:
        liquid = run.input.rig.liquid
        density, cp = float(liquid.density(run.uncorrected.temperature)), float(liquid.cp(run.uncorrected.temperature))
        if not _within(density, _DENSITIES):
            doubts.append(
                say(
                    "The liquid has a density of {density:.3g kg/m³}. Check the numbers and their unit.",
                    density=density,
                )
            )
        elif not _within(cp, _HEAT_CAPACITIES):
            doubts.append(say("The liquid has a cp of {cp:.3g J/(kg K)}. Check the numbers and their unit.", cp=cp))
        elif doubt := _filling_doubt(run, density):
            doubts.append(doubt)
    notices = [Notice("implausible_input", "study", doubt) for doubt in doubts[:1]]
    impellers = [(run.input.rig.agitator.impeller_diameter, run.speed) for run in runs]
    fastest = max((np.pi * impeller.value * speed for impeller, speed in impellers if impeller and speed), default=None)
    if fastest and not _within(fastest, _TIP_SPEEDS):
        slip = "rpm written as 1/s" if fastest > 1 else "1/s written as rpm"
        message = say(
            "The impeller's tip would move at up to {fastest:.2g m/s}, where agitators run at {usual:.2g (m/s)}. Are "
            "the speeds {slip}? Check the impeller's diameter too.",
            fastest=fastest,
            usual=(0.5, 10),
            slip=slip,
        )
        notices.append(Notice("implausible_speed", "study", message))
    return notices


def implausible_batch(batch_constants: BatchConstants, k: Estimate, temperature: float) -> list[Notice]:
    """Check the mass, cp, area and k of a single log, of whose vessel nothing else is known."""
    cp = float(batch_constants.cp(temperature))
    if not _within(cp, _HEAT_CAPACITIES):
        message = f"A cp of {cp:.3g} J/(kg K) is that of no liquid. Check its unit: J or kJ?"
    elif doubt := _amount_doubt(batch_constants.mass(Perturbation()), batch_constants.area(Perturbation())):
        message = doubt
    elif not _within(k.value, _COEFFICIENTS):
        message = say(_NO_SUCH_K, k=k.value)
    else:
        return []
    return [Notice("implausible_input", "", message)]


def _implausible_conductance(runs: Sequence[RunResult]) -> list[Notice]:
    """Check UA against that of a usual vessel for this batch. A coil may have far less, so only a high one counts."""
    run = max(runs, key=lambda run: run.corrected.k.value)
    if run.input.rig.sizes.mass.is_nominal or run.corrected.k.value < _COEFFICIENTS[1]:
        return []
    message = say(
        "No vessel of this size has a UA of {conductance:.2g W/K}. Check the units of the mass, the time and any "
        "heater or flow.",
        conductance=run.corrected.conductance.value,
    )
    return [Notice("implausible_k", f"run {run.id}", message)]


def implausible_k(runs: Sequence[RunResult]) -> list[Notice]:
    """No k can exceed what the wall alone lets through."""
    run = max((run for run in runs if run.has_area), key=lambda run: run.corrected.k.ci95[0], default=None)
    if run is None:
        return _implausible_conductance(runs)
    wall, k = run.input.rig.wall_resistance(1.0, Perturbation()), run.corrected.k
    if k.ci95[0] * wall > 1:
        message = say(
            "`k` is {k:.0f W/(m² K)}, but the stated wall alone allows at most {limit:.0f W/(m² K)}. Check the mass, "
            "the area and the wall's constants, and their units.",
            k=k.value,
            limit=1 / wall,
        )
    elif not _within(k.value, _COEFFICIENTS):
        message = say(_NO_SUCH_K, k=k.value)
    else:
        return []
    return [Notice("implausible_k", f"run {run.id}", message)]


def implausible_coefficient(correlation: VesselCorrelation) -> list[Notice]:
    """Y in the middle of the runs, brought to the usual exponents of the published correlations."""
    reynolds, prandtl = correlation.centre, float(np.exp(np.log(correlation.points.prandtl).mean()))
    if correlation.rig.sizes.diameter.is_nominal:
        return []
    usual = correlation.to_vessel_diameter * prandtl ** (correlation.exponents["b"].value - 1 / 3) / reynolds ** (2 / 3)
    coefficient = correlation.curve(reynolds).scaled(usual)
    if coefficient.ci95[1] > _USUAL_C[0] and coefficient.ci95[0] < _USUAL_C[1]:
        return []
    if _within(coefficient.value / _RPM_FACTOR, _USUAL_C):
        advice = "Are the speeds 1/s written as rpm? If not, check the mass, the area and both diameters."
    elif _within(coefficient.value * _RPM_FACTOR, _USUAL_C):
        advice = "Are the speeds rpm written as 1/s? If not, check the mass, the area and both diameters."
    else:
        advice = "Check the units of the speeds, the diameters, the mass, the area and the viscosity."
    message = f"With a = 2/3, C would be {coefficient.value:.2g}, where published agitators have 0.3 to 1.5. {advice}"
    return [Notice("implausible_coefficient", f"series {correlation.series}", message)]
