"""An exchanger study, top to bottom: operating points, then the Wilson fit or the three conductances."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from heatfit.arrays import floats
from heatfit.campaign.runs import each_run, is_excluded, screened_runs
from heatfit.campaign.screening import Screening
from heatfit.campaign.work import Work
from heatfit.messages import InputError
from heatfit.studies.common.budgets import covers_scatter_only
from heatfit.studies.common.kind import Kind, Outcome
from heatfit.studies.exchanger.checks import check_viscosity, check_wilson
from heatfit.studies.exchanger.conductances import fit_conductances
from heatfit.studies.exchanger.content import ExchangerDetails, exchanger_content
from heatfit.studies.exchanger.draft import draft
from heatfit.studies.exchanger.plateaus import RunLog, find_settings, read_run
from heatfit.studies.exchanger.points import Point, reduce_point
from heatfit.studies.exchanger.readings import TEMPERATURES, Setting
from heatfit.studies.exchanger.rows import table_settings
from heatfit.studies.exchanger.schema import ExchangerRun, ExchangerStudy
from heatfit.studies.exchanger.simulate import simulate_campaign
from heatfit.studies.exchanger.streams import Medium, load_medium
from heatfit.studies.exchanger.tube import TubeFilm, tube_film
from heatfit.studies.exchanger.wilson import Wilson, exponents, fit_flows

_RESULTS = ("duty", "heat_balance", "mean_difference", "kF", "k", "effectiveness", "NTU")


def _settings(study: ExchangerStudy, work: Work) -> tuple[list[Setting], list[RunLog]]:
    if study.points:
        return table_settings(study, work), []
    logs, specs = [], each_run(study.runs, ExchangerRun, work)
    screening = Screening({f"{name} {role}": None for name in study.streams for role in TEMPERATURES})
    for each, signals in screened_runs(specs, lambda run: read_run(run, study, work), screening, work):
        with work.attempt(f"run {each.run.id}", signals.values()):
            logs.append(find_settings(replace(each, signals=signals), study, work))
    return [setting for log in logs for setting in log.settings], logs


def _wilson(
    points: Sequence[Point], powers: Mapping[str, float | None], study: ExchangerStudy, work: Work
) -> Wilson | None:
    try:
        return fit_flows(points, powers, study)
    except InputError as error:
        if study.fit.model_fields_set - {"duty"} or study.exchanger.tube:
            raise
        work.warnings.append(error.within("Wilson fit").notice)  # nobody asked for it, so nothing is lost
        return None


def _fits(
    details: ExchangerDetails, study: ExchangerStudy, media: Mapping[str, Medium], work: Work
) -> ExchangerDetails:
    steady, tube = [point for point in details.points if point.setting.is_steady], study.exchanger.tube
    with work.attempt("Wilson fit" if len(media) == 2 else "conductances"):
        if steady and len(media) == 3:
            return replace(details, conductances=fit_conductances(steady, study, work))
        powers = exponents(steady, study, work) if steady else {}
        if not (powers and (wilson := _wilson(steady, powers, study, work))):
            return details
        details = replace(details, wilson=wilson)  # kept even if the tube's fit fails
        check_wilson(wilson, work)
        check_viscosity(wilson, {n: m.fluid for n, m in media.items() if not (tube and tube.stream == n)}, work)
        if tube and media[tube.stream].spec.is_steam:
            work.warn("no_fit", "exchanger.tube", "Steam condenses in the tube, so there is k but no Nu against Re.")
        elif tube:
            return replace(details, film=tube_film(steady, powers, study, tube, media[tube.stream], work))
    return details


def _point_data(point: Point) -> dict[str, Any]:
    setting = point.setting
    streams = {
        name: {"inlet": state.inlet, "outlet": state.outlet, "flow": state.flow, "duty": point.duties.get(name)}
        for name, state in point.streams.items()
    }
    described = {"id": setting.id, "arrangement": setting.arrangement, "window_s": setting.window}
    return (
        described
        | {"settled": setting.is_steady, "streams": streams}
        | {key: point.results.get(key) for key in _RESULTS}
    )


def _wilson_data(wilson: Wilson) -> dict[str, Any]:
    return {
        "resistance": wilson.resistance,
        "streams": {
            n: {"coefficient": side.coefficient, "exponent": side.exponent} for n, side in wilson.sides.items()
        },
        "points": len(wilson.points),
        "scatter": wilson.scatter,
        "scatter_only": covers_scatter_only([wilson.resistance]),
    }


def _film_data(film: TubeFilm) -> dict[str, Any]:
    ranges = {
        "Re_range": [film.reynolds.min(), film.reynolds.max()],
        "Pr_range": [film.prandtl.min(), film.prandtl.max()],
    }
    return {**film.constants, **ranges, "resistance": film.wilson.resistance, "over_published": film.ratios()}


def _check_ranges(points: Sequence[Point], media: Mapping[str, Medium], work: Work) -> None:
    for name, medium in media.items():
        if medium.fluid:
            work.warnings += medium.fluid.range_notices(
                f"stream {name}", floats([p.streams[name].mean for p in points])
            )


def reduce(study: ExchangerStudy, work: Work) -> Outcome:
    media = {name: load_medium(name, spec, work) for name, spec in study.streams.items()}
    (settings, logs), points = _settings(study, work), []
    for setting in (each for each in settings if not is_excluded(each.id, work)):
        with work.attempt(f"point {setting.id}"):
            points.append(reduce_point(setting, study, media, work))
    _check_ranges(points, media, work)
    details = _fits(ExchangerDetails(points, logs), study, media, work)
    surfaces = details.conductances.surfaces if details.conductances else {}
    data = {
        "points": [_point_data(point) for point in points],
        "wilson": details.wilson and _wilson_data(details.wilson),
        "nusselt": details.film and _film_data(details.film),
        "conductances": [{"between": pair, "kF": estimate} for pair, estimate in surfaces.items()],
    }
    return Outcome(data, exchanger_content(study, details, media), details)


KIND = Kind(ExchangerStudy, reduce, draft, simulate_campaign)
