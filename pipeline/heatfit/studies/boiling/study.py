"""A boiling study, top to bottom: points, their regimes, the fits, and the comparisons."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from heatfit.campaign.context import StudyContext
from heatfit.campaign.passes import reduce_each
from heatfit.messages import InputError
from heatfit.physics.fluids.saturation import SaturatedFluid, saturated
from heatfit.studies.boiling.authoring.draft import SIGNS, draft
from heatfit.studies.boiling.authoring.simulate import simulate_campaign
from heatfit.studies.boiling.checks.heater import heater_notices, side_loss_notices
from heatfit.studies.boiling.checks.points import check_points
from heatfit.studies.boiling.checks.pool import pool_notices
from heatfit.studies.boiling.checks.power_law import is_credible
from heatfit.studies.boiling.correlation.power_law import BoilingCorrelation, OneFlux, fit_group, fitting_groups
from heatfit.studies.boiling.correlation.published import at_reference, ranking, reference_of
from heatfit.studies.boiling.correlation.ratios import measured_ratios, other_fluid, predicted_ratios
from heatfit.studies.boiling.inputs.channels import boiling_plan
from heatfit.studies.boiling.inputs.schema import BoilingStudy, load_fluid
from heatfit.studies.boiling.page.guide import GUIDE
from heatfit.studies.boiling.points.reading import read_points, reduce_run
from heatfit.studies.boiling.points.regimes import SortedPoints, sort_points
from heatfit.studies.boiling.points.rod import fitted_side_loss
from heatfit.studies.boiling.points.source import PointSource
from heatfit.studies.boiling.report.content import SYMBOLS, boiling_content
from heatfit.studies.boiling.results import BoilingResult, boiling_correlations, boiling_data
from heatfit.studies.common.kind import Kind


def _sources(study: BoilingStudy, fluids: Mapping[str, SaturatedFluid], context: StudyContext) -> list[PointSource]:
    if study.points:
        sources = read_points(study, fluids, context)
    else:
        sources = reduce_each(study, boiling_plan(study), lambda run: reduce_run(run, study, fluids, context), context)
    rods = [source for source in sources if source.is_rod]
    if rods and study.heater and study.heater.side_loss is None:
        walls = [source.settled_wall for source in rods if len(source.settled_wall.values)]
        loss = fitted_side_loss(walls, study.heater)
        context.warnings += side_loss_notices(rods, loss)
        sources = [source.with_side_loss(loss) for source in sources]
    for name in study.series:
        if own := [source for source in sources if source.series == name]:
            context.warnings += [*pool_notices(own), *heater_notices(own)]
    return sources


def _sorted_series(
    study: BoilingStudy, sources: Sequence[PointSource], context: StudyContext
) -> dict[str, SortedPoints]:
    series = {}
    for name in study.series:
        with context.attempt(f"series {name}"):
            if own := [source for source in sources if source.series == name]:
                series[name] = sort_points(name, own, own[0].fluid, study)
                check_points(series[name], context)
            if not (own and series[name].used.any()):
                message = "No point of nucleate boiling is left to fit."
                raise InputError("no_points", context.file.place("series", name), message)
    return series


def _correlations(
    study: BoilingStudy, series: Mapping[str, SortedPoints], context: StudyContext
) -> dict[str, BoilingCorrelation]:
    found: dict[str, BoilingCorrelation] = {}
    for group in fitting_groups([each for each in series.values() if each.used.any()], study):
        where = f"series {', '.join(each.name for each in group)}"
        with context.attempt(where):
            try:
                found |= {each.series.name: each for each in fit_group(group, study) if is_credible(each, context)}
            except OneFlux as error:  # such a study has asked for α alone, and has got it
                context.warnings.append(error.within(where).notice)
    return {name: found[name] for name in series if name in found}


def _compare(
    study: BoilingStudy,
    series: Mapping[str, SortedPoints],
    correlations: Mapping[str, BoilingCorrelation],
    context: StudyContext,
) -> BoilingResult:
    ranks = {name: ranking(each, study.series[name]) for name, each in series.items() if each.used.any()}
    result = BoilingResult(study, series, correlations, ranks, None, {}, [], [])
    if correlations:
        with context.attempt(context.file.place("compare")):
            reference = reference_of(study.compare, correlations)
            for fluid in study.compare.fluids:
                context.warnings += [notice.within("[compare]") for notice in saturated(fluid).doubts]
                other_fluid(study, saturated(fluid).at_pressure(reference.pressure), reference.flux)
            result = replace(
                result,
                reference=reference,
                at_reference={n: at_reference(series[n], study.series[n], reference) for n in correlations},
                ratios=measured_ratios(correlations, study.compare, reference),
                predicted_ratios=predicted_ratios(study, {n: s.fluid for n, s in series.items()}, reference),
            )
    return result


def reduce(study: BoilingStudy, context: StudyContext) -> BoilingResult:
    fluids = {name: load_fluid(name, spec, context) for name, spec in study.series.items()}
    sources = _sources(study, fluids, context)
    series = _sorted_series(study, sources, context) if sources else {}
    correlations = _correlations(study, series, context)
    return _compare(study, series, correlations, context)


KIND = Kind(
    BoilingStudy,
    reduce,
    boiling_data,
    boiling_content,
    draft,
    simulate_campaign,
    boiling_correlations,
    symbols=SYMBOLS,
    plan=boiling_plan,
    signs=SIGNS,
    content_for=boiling_content,
    guide=GUIDE,
)
