"""A convection study, top to bottom: each run's α, a correlation for each series, and their checks."""

from heatfit.campaign.context import StudyContext
from heatfit.studies.common.kind import Kind
from heatfit.studies.convection import checks
from heatfit.studies.convection.authoring.draft import SIGNS, draft
from heatfit.studies.convection.authoring.simulate import simulate_campaign
from heatfit.studies.convection.correlation import fit_correlations
from heatfit.studies.convection.page.guide import GUIDE
from heatfit.studies.convection.report.content import SYMBOLS, convection_content
from heatfit.studies.convection.results import ConvectionResult, convection_correlations, convection_data
from heatfit.studies.convection.rig import convection_plan
from heatfit.studies.convection.runs import measure_runs
from heatfit.studies.convection.schema import ConvectionStudy


def reduce(study: ConvectionStudy, context: StudyContext) -> ConvectionResult:
    measured = measure_runs(study, context)
    for point in measured.points:
        context.warnings += checks.check_point(point, context.folder.ambient_pressure)
    correlations = fit_correlations(measured.points, study.fit.a)
    for correlation in correlations.values():
        context.warnings += checks.check_correlation(correlation)
    context.warnings += checks.check_campaign(measured.points)
    return ConvectionResult(study, measured, correlations)


KIND = Kind(
    ConvectionStudy,
    reduce,
    convection_data,
    convection_content,
    draft,
    simulate_campaign,
    convection_correlations,
    symbols=SYMBOLS,
    plan=convection_plan,
    signs=SIGNS,
    guide=GUIDE,
)
