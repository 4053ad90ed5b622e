"""An exchanger study, top to bottom: operating points, then the Wilson fit or the three conductances."""

from collections.abc import Sequence
from dataclasses import replace

from heatfit.campaign.context import StudyContext
from heatfit.campaign.passes import reduce_each
from heatfit.campaign.plan import RunSignals
from heatfit.fit.propagate import Perturbation
from heatfit.messages import InputError
from heatfit.studies.common.kind import Kind
from heatfit.studies.exchanger.authoring.draft import SIGNS, draft
from heatfit.studies.exchanger.authoring.simulate import simulate_campaign
from heatfit.studies.exchanger.checks.arrangement import check_arrangement
from heatfit.studies.exchanger.checks.properties import check_ranges, check_viscosity
from heatfit.studies.exchanger.checks.wilson import check_wilson
from heatfit.studies.exchanger.correlation.conductances import fit_conductances
from heatfit.studies.exchanger.correlation.flows import fitted_streams, trials
from heatfit.studies.exchanger.correlation.model import WilsonModel, wilson_model
from heatfit.studies.exchanger.correlation.negligible import neglecting_steam
from heatfit.studies.exchanger.correlation.tube_film import has_wall_in_tube, tube_film
from heatfit.studies.exchanger.correlation.wilson import Wilson, fit_flows
from heatfit.studies.exchanger.inputs.areas import wetted_area
from heatfit.studies.exchanger.inputs.channels import Setting, exchanger_plan
from heatfit.studies.exchanger.inputs.media import load_medium
from heatfit.studies.exchanger.inputs.schema import ExchangerRun, ExchangerStudy
from heatfit.studies.exchanger.page.guide import GUIDE
from heatfit.studies.exchanger.points.condensate_total import with_shared_totals
from heatfit.studies.exchanger.points.from_logs import RunLog, run_settings
from heatfit.studies.exchanger.points.from_table import table_settings
from heatfit.studies.exchanger.points.operating_point import OperatingPoint, reduce_point
from heatfit.studies.exchanger.report.content import SYMBOLS, exchanger_content
from heatfit.studies.exchanger.results import ExchangerResult, exchanger_data


def _settings(study: ExchangerStudy, context: StudyContext) -> tuple[list[Setting], list[RunLog]]:
    if study.points:
        return table_settings(study, context), []

    def read(run: RunSignals[ExchangerRun]) -> RunLog:
        return with_shared_totals(run_settings(run, study, context), run, context)

    logs = reduce_each(study, exchanger_plan(study), read, context)
    return [setting for log in logs for setting in log.settings], logs


def _check_walls(study: ExchangerStudy, context: StudyContext) -> None:
    walls = {name: stream.wall for name, stream in study.streams.items() if stream.wall}
    for name in walls:
        wetted_area(study.exchanger, name, Perturbation())  # which refuses once, and not at each point
    if len(walls) == 2 and set.intersection(*(set(wall.names) for wall in walls.values())):
        message = (
            "The same sensors give the wall on both sides, so the wall's own resistance is counted with the film "
            "on the side where they do not sit. That matters for steel or glass, and hardly for copper."
        )
        context.warn("resistance_neglected", "wall", message)


def _wilson(model: WilsonModel, study: ExchangerStudy, context: StudyContext) -> Wilson | None:
    try:
        return fit_flows(model)
    except InputError as error:
        is_asked_for = study.fit.model_fields_set - {"duty"} or study.exchanger.tube
        if is_asked_for and not has_wall_in_tube(model, study):
            raise
        context.warnings.append(error.within("Wilson fit").notice)  # no result that was asked for is lost
        return None


def _model(result: ExchangerResult, points: Sequence[OperatingPoint], context: StudyContext) -> WilsonModel | None:
    study, media = result.study, result.media
    if not (names := fitted_streams(points, study, context)):
        return None
    model = wilson_model(points, names, study, media, context)
    if len(model.points) < len(points) and len(set(trials(model.points))) <= len(names) + 1:
        context.warn("too_few_points", "Wilson fit", "Too few settings lie in one regime for a fit. Add flows in it.")
        return None
    is_gas = media[names[0]].is_gas_at(points[0].streams[names[0]].mean)
    return neglecting_steam(model, study, is_gas, context)


def _with_fits(result: ExchangerResult, context: StudyContext) -> ExchangerResult:
    study, media, tube = result.study, result.media, result.study.exchanger.tube
    sound = [point for point in result.points if not point.left_out]
    if not sound:
        return result
    with context.attempt("Wilson fit" if len(media) == 2 else "conductances"):
        if len(media) == 3:
            return replace(result, conductances=fit_conductances(sound, study, context))
        if not (model := _model(result, sound, context)):
            return result
        # The arrangement is checked first, since it may be why a fit fails.
        context.warnings += check_arrangement(model.points, model.powers, study)
        if wilson := _wilson(model, study, context):
            result = replace(result, wilson=wilson)  # kept even if the tube's fit fails
            context.warnings += check_wilson(wilson, study)
            check_viscosity(wilson, {n: m for n, m in media.items() if not (tube and tube.stream == n)}, context)
        if tube:
            return replace(result, film=tube_film(model, sound, study, tube, media[tube.stream], context))
    return result


def reduce(study: ExchangerStudy, context: StudyContext) -> ExchangerResult:
    media = {name: load_medium(name, spec, context) for name, spec in study.streams.items()}
    _check_walls(study, context)
    settings, logs = _settings(study, context)
    points = []
    for setting in settings:
        with context.attempt(f"point {setting.id}"):
            points.append(reduce_point(setting, study, media, context))
    check_ranges(points, media, context)
    return _with_fits(ExchangerResult(study, media, points, logs), context)


KIND = Kind(
    ExchangerStudy,
    reduce,
    exchanger_data,
    exchanger_content,
    draft,
    simulate_campaign,
    symbols=SYMBOLS,
    plan=exchanger_plan,
    signs=SIGNS,
    guide=GUIDE,
)
