"""A correlation taken from a vessel study, with the interval that it gives the time."""

from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import numpy as np

from heatfit.arrays import floats
from heatfit.campaign.context import StudyContext
from heatfit.fit.clustered import BETWEEN_RUNS
from heatfit.fit.estimate import Contribution
from heatfit.fit.propagate import CommonDefault, Perturbation
from heatfit.ingest.study_file import read_study_file
from heatfit.messages import InputError, counted, suggest
from heatfit.physics.vessel.batch import impeller_reynolds
from heatfit.studies.common.reduction import StudyResult, reduce_study, study_path
from heatfit.studies.heating_time.model import BatchModel
from heatfit.studies.heating_time.schema import Case, CorrelationSpec
from heatfit.studies.vessel.correlation.power_law import SIDE_HEAT_TERMS, VesselCorrelation

_STEP = 1e-4
_SAME_FLOW = 1.2  # within this factor on the flow, a turbulent film changes by some 15 % at most


def _require_plain_rig(correlation: VesselCorrelation) -> None:
    """A heating time is calculated only for a jacket and a Newtonian liquid."""
    if correlation.rig.tubes or correlation.rig.batch.flow_index:
        message = "A heating time cannot use the correlation of a coil or of a shear-thinning liquid. State k instead."
        raise InputError("bad_value", "", message)


@dataclass
class VesselStudies:
    """Reduces each vessel study that the cases name, once."""

    context: StudyContext
    _results: dict[str, StudyResult]

    def _reduced(self, name: str) -> StudyResult:
        path = study_path(self.context.folder.path(name))
        if read_study_file(path).data.get("kind") != "vessel":
            raise InputError("bad_value", "", 'This is not a study of kind "vessel". Name one that is.')
        result = reduce_study(path)
        folder = PurePosixPath(name.replace("\\", "/"))
        folder = folder.parent if folder.suffix == ".toml" else folder
        self.context.folder.hashes |= {str(folder / each["path"]): each["sha256"] for each in result.data["inputs"]}
        self.context.simulated |= result.report.simulated
        if count := len(result.warnings + result.left_out):
            self.context.warn(
                "inherited_warnings",
                name,
                f"The vessel study has {counted(count, 'warning')} of its own. Read its report.",
            )
        return result

    def correlation(self, spec: CorrelationSpec) -> VesselCorrelation:
        assert spec.study
        try:
            if spec.study not in self._results:
                self._results[spec.study] = self._reduced(spec.study)
            fitted: dict[str, VesselCorrelation] = self._results[spec.study].details.correlations
            name = spec.series or (next(iter(fitted)) if len(fitted) == 1 else "")
            if name not in fitted:
                advice = suggest(name, fitted) if fitted else "Run it by itself to see why."
                raise InputError("bad_value", "", f'The study has no correlation for the series "{name}". {advice}')
            _require_plain_rig(fitted[name])
        except InputError as error:
            raise error.within(spec.study) from None
        return fitted[name]


def mode_of(case: Case) -> str:
    return "heating" if case.end.value > case.start.value else "cooling"


def completed(case: Case, correlation: VesselCorrelation) -> Case:
    """Fill the gaps of a case with the rig's values. Their uncertainty is already in the correlation's."""
    rig = correlation.rig
    mass, area = rig.sizes.mass.quantity, rig.sizes.area.quantity
    middle = (case.start.value + case.end.value) / 2
    # The inserts count as so much more of the batch.
    mass = replace(mass, value=mass.value + correlation.insert_capacity / float(rig.liquid.cp(middle)))
    if case.speed:
        liquid, impeller = rig.liquid, rig.sizes.impeller.quantity.value
        reynolds = impeller_reynolds(impeller, case.speed.value, liquid.density(middle), liquid.viscosity(middle))
        area = replace(area, value=area.value + correlation.vortex * float(rig.vortex_area(case.speed.value, reynolds)))
    known = {
        "mass": None if rig.sizes.mass.is_nominal else mass,
        "area": area,
        "impeller_diameter": rig.sizes.impeller.quantity,
        "diameter": rig.sizes.diameter.quantity,
    }
    known |= {key: getattr(rig.vessel, key) for key in ("wall_thickness", "wall_conductivity", "wall_heat_capacity")}
    return case.model_copy(update={k: replace(v, u=0.0) for k, v in known.items() if v and getattr(case, k) is None})


def check_coolant(model: BatchModel, correlation: VesselCorrelation, context: StudyContext) -> None:
    points = correlation.points
    fitted = points.capacity_rate[(points.flux > 0) == (mode_of(model.case) == "heating")]
    rate = model.capacity_rate(Perturbation())
    if model.case.outer_film or model.case.outer_resistance or not fitted.size:
        return
    if np.isinf(rate) and np.isfinite(fitted).all():
        raise InputError("missing_key", "", "The vessel study's coolant warms up along its path. Give coolant_flow.")
    if not fitted.min() / _SAME_FLOW <= rate <= fitted.max() * _SAME_FLOW:
        message = "The outer resistance was fitted at another coolant flow. State outer_film for this one."
        context.warn("outside_fitted_range", f"case {model.case.id}", message)


def is_same_rig(case: Case) -> bool:
    """Whether a case, as the user wrote it, takes the sizes and the liquid of the vessel study."""
    return not any((case.mass, case.area, case.diameter, case.impeller_diameter, case.fluid, case.properties))


def fit_contributions(
    model: BatchModel, correlation: VesselCorrelation, time: float, same_rig: bool
) -> list[Contribution]:
    """Return what the fit's uncertainty and the scatter between batches add to the logarithm of the time."""
    law, mode = model.law, mode_of(model.case)
    assert law

    def slope(changed: BatchModel) -> float:
        return float(np.log(changed.solve(Perturbation()).time / time)) / _STEP

    gradient = np.zeros(len(correlation.regression.values))
    for position, name in enumerate(("C", *correlation.free)):
        constants = floats(law.constants)
        constants["Cabe".index(name)] += _STEP * (constants[0] if name == "C" else 1)
        gradient[position] = slope(replace(model, law=replace(law, constants=tuple(constants))))
    parts = [replace(p, u=p.u * abs(gradient[0])) for p in correlation.regression.new_point if p.source == BETWEEN_RUNS]
    first_outer = 1 + len(correlation.free)
    if model.fitted_outer:  # fitted together with C, whose error it largely cancels
        by_factor = slope(replace(model, fitted_outer=model.fitted_outer * (1 + _STEP)))
        gradient[first_outer + list(correlation.outer).index(mode)] = by_factor / model.fitted_outer
    for position, name in enumerate(SIDE_HEAT_TERMS, first_outer + len(correlation.outer)):
        if model.side_heat and (u := correlation.regression.parameter(position).u):
            moved = replace(model.side_heat, **{name: getattr(model.side_heat, name) + _STEP * u})
            gradient[position] = slope(replace(model, side_heat=moved)) / u
    budget = correlation.regression.estimate(gradient).budget
    # A wrong mass or property went into the correlation, and leaves it again when the same rig is calculated.
    return [*parts, *(part for part in budget if not (same_rig and isinstance(part.source, CommonDefault)))]
