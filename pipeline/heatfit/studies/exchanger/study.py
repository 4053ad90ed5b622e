"""An exchanger study, top to bottom: operating points, then the Wilson fit or the three conductances."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from heatfit.campaign.context import StudyContext
from heatfit.campaign.passes import reduce_each
from heatfit.campaign.plan import RunSignals
from heatfit.campaign.steady.point import suspected
from heatfit.messages import InputError
from heatfit.sentences import say, symbols
from heatfit.studies.common.kind import Kind
from heatfit.studies.exchanger.authoring.draft import SIGNS, draft
from heatfit.studies.exchanger.authoring.simulate import simulate_campaign
from heatfit.studies.exchanger.checks.arrangement import check_arrangement
from heatfit.studies.exchanger.checks.properties import check_ranges, check_viscosity
from heatfit.studies.exchanger.correlation.conductances import fit_conductances
from heatfit.studies.exchanger.correlation.tube_film import tube_film
from heatfit.studies.exchanger.correlation.wilson import Wilson, exponents, fit_flows
from heatfit.studies.exchanger.inputs.channels import Setting, exchanger_plan
from heatfit.studies.exchanger.inputs.media import load_medium
from heatfit.studies.exchanger.inputs.schema import ExchangerRun, ExchangerStudy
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


def _wilson(
    points: Sequence[OperatingPoint], powers: Mapping[str, float | None], study: ExchangerStudy, context: StudyContext
) -> Wilson | None:
    try:
        return fit_flows(points, powers, study)
    except InputError as error:
        if study.fit.model_fields_set - {"duty"} or study.exchanger.tube:
            raise
        context.warnings.append(error.within("Wilson fit").notice)  # nobody asked for it, so nothing is lost
        return None


def _with_fits(result: ExchangerResult, context: StudyContext) -> ExchangerResult:
    study, media = result.study, result.media
    sound = [point for point in result.points if not point.left_out]
    if not sound:
        return result
    with context.attempt("Wilson fit" if len(media) == 2 else "conductances"):
        if len(media) == 3:
            return replace(result, conductances=fit_conductances(sound, study, context))
        if not (powers := exponents(sound, study, context)):
            return result
        context.warnings += check_arrangement(sound, powers, study)  # first, since it may be why the fit fails
        if not (wilson := _wilson(sound, powers, study, context)):
            return result
        result = replace(result, wilson=wilson)  # kept even if the tube's fit fails
        tube = study.exchanger.tube
        context.warnings += wilson.notices([suspected(point.setting, symbols("kF")) for point in sound])
        check_viscosity(wilson, {n: m.fluid for n, m in media.items() if not (tube and tube.stream == n)}, context)
        if tube and media[tube.stream].spec.is_steam:
            context.warn(
                "no_fit",
                "exchanger.tube",
                say("Steam condenses in the tube, so there is `k` but no `Nu` against `Re`."),
            )
        elif tube:
            return replace(result, film=tube_film(sound, powers, study, tube, media[tube.stream], context))
    return result


def reduce(study: ExchangerStudy, context: StudyContext) -> ExchangerResult:
    media = {name: load_medium(name, spec, context) for name, spec in study.streams.items()}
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
)
