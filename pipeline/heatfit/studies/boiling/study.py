"""A boiling study, top to bottom: points, their regimes, the fits, and the comparisons."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from heatfit.campaign.runs import ChannelUse, each_run, screened_runs
from heatfit.campaign.work import Work
from heatfit.ingest.properties import read_saturated
from heatfit.messages import InputError
from heatfit.physics.coolprop import KELVIN
from heatfit.physics.saturation import SaturatedFluid, saturated
from heatfit.studies.boiling import comparison
from heatfit.studies.boiling.checks import check_points, is_credible
from heatfit.studies.boiling.content import BoilingDetails, boiling_content
from heatfit.studies.boiling.correlation import Correlation, exponent_by_pressure, fit_group, fitting_groups
from heatfit.studies.boiling.draft import draft
from heatfit.studies.boiling.readings import Source, read_points, read_run, reduce_run, screening
from heatfit.studies.boiling.regimes import SeriesPoints, hysteresis, sort_points
from heatfit.studies.boiling.schema import BoilingRun, BoilingStudy, Series
from heatfit.studies.boiling.simulate import simulate_campaign
from heatfit.studies.common.budgets import budget_data, covers_scatter_only
from heatfit.studies.common.kind import Kind, Outcome


def _fluid(name: str, spec: Series, work: Work) -> SaturatedFluid:
    try:
        fluid = saturated(spec.fluid)
    except InputError as error:
        fluid = SaturatedFluid(spec.fluid, "" if spec.properties else "none known")
        if not spec.properties:
            work.warn(error.code, work.file.place("series", name, "fluid"), error.message)
    if spec.properties:
        fluid = read_saturated(work.folder.table(spec.properties), fluid)
    stated: dict[str, float] = {
        key: spec.inputs[key]
        for key in ("critical_pressure", "critical_temperature", "molar_mass")
        if key in spec.inputs
    }
    if "critical_temperature" in stated:
        stated["critical_temperature"] += KELVIN
    return replace(fluid, constants={**fluid.constants, **stated})


def _sources(study: BoilingStudy, fluids: Mapping[str, SaturatedFluid], work: Work) -> list[Source]:
    if study.points:
        return read_points(study, fluids, work)
    use, sources, any_read = ChannelUse(), [], False
    specs = each_run(study.runs, BoilingRun, work)
    for run, signals in screened_runs(specs, lambda run: read_run(run, study, use, work), screening(study), work):
        any_read = True
        with work.attempt(f"run {run.id}", signals.values()):
            sources.append(reduce_run(replace(run, signals=signals), study, fluids[run.series], work))
    work.left_out += use.never_found(work) if any_read else []
    return sources


def _correlations(study: BoilingStudy, series: Mapping[str, SeriesPoints], work: Work) -> dict[str, Correlation]:
    found: dict[str, Correlation] = {}
    for group in fitting_groups([each for each in series.values() if each.used.any()], study):
        with work.attempt(f"series {', '.join(each.name for each in group)}"):
            found |= {each.series.name: each for each in fit_group(group, study) if is_credible(each, work)}
    return {name: found[name] for name in series if name in found}


def _compare(
    study: BoilingStudy, series: Mapping[str, SeriesPoints], correlations: Mapping[str, Correlation], work: Work
) -> BoilingDetails:
    ranks = {name: comparison.ranking(each, study.series[name]) for name, each in series.items() if each.used.any()}
    details = BoilingDetails(series, correlations, ranks, None, {}, [], [])
    if correlations:
        with work.attempt(work.file.place("compare")):
            reference = comparison.reference_of(study.compare, correlations)
            for fluid in study.compare.fluids:
                comparison.other_fluid(study, saturated(fluid).at_pressure(reference.pressure), reference.flux)
            details = replace(
                details,
                reference=reference,
                at_reference={n: comparison.at_reference(series[n], study.series[n], reference) for n in correlations},
                ratios=comparison.measured_ratios(correlations, study.compare, reference),
                predicted_ratios=comparison.predicted_ratios(study, {n: s.fluid for n, s in series.items()}, reference),
            )
    return details


def _points_data(series: SeriesPoints) -> list[dict[str, Any]]:
    names = ("flux", "surface", "saturation", "superheat", "alpha", "pressure")
    columns = [getattr(series.points, name).tolist() for name in names]
    windows = [
        source.log.windows[step] if source.log else None
        for source in series.sources
        for step in range(len(source.steady))
    ]
    return [
        {"series": series.name, "run": series.sources[series.source[row]].id, "window_s": windows[row]}
        | dict(zip(names, values, strict=True))
        | {"direction": {1: "rising", -1: "falling"}.get(series.direction[row]), "left_out": series.reason[row] or None}
        for row, values in enumerate(zip(*columns, strict=True))
    ]


def _correlation_data(correlation: Correlation, details: BoilingDetails) -> dict[str, Any]:
    series, reference = correlation.series, details.reference
    points = series.fitted
    at_reference: dict[str, Any] = {
        name: alpha for name, (alpha, _) in details.at_reference.get(series.name, {}).items()
    }
    if reference and correlation.covers(reference.pressure):
        at_reference["fit"] = correlation.alpha(reference.flux, reference.pressure)
    return {
        "A": correlation.coefficient,
        "n": correlation.exponent("n"),
        "m": correlation.exponent("m"),
        "points": len(points),
        "A_reduced": correlation.reduced_coefficient,
        "A_technical": correlation.technical_coefficient,
        "flux_range": [points.flux.min(), points.flux.max()],
        "pressure_range": [points.pressure.min(), points.pressure.max()],
        "scatter": correlation.scatter,
        "superheat_scatter": correlation.superheat_scatter,
        "n_by_pressure": exponent_by_pressure(series),
        "at_reference": at_reference,
        "centre": dict(zip(("flux", "pressure"), correlation.centre, strict=True))
        | {"alpha": correlation.alpha(*correlation.centre)},
        "scatter_only": covers_scatter_only([correlation.coefficient]),
        "budget": {name: budget_data(each) for name, each in correlation.results.items() if each and each.u},
    }


def reduce(study: BoilingStudy, work: Work) -> Outcome:
    fluids = {name: _fluid(name, spec, work) for name, spec in study.series.items()}
    sources, series = _sources(study, fluids, work), {}
    for name in study.series if sources else ():
        with work.attempt(f"series {name}"):
            if own := [source for source in sources if source.series == name]:
                series[name] = sort_points(name, own, fluids[name], study)
                check_points(series[name], work)
            if not (own and series[name].used.any()):
                raise InputError(
                    "no_points", work.file.place("series", name), "No point of nucleate boiling is left to fit."
                )
    details = _compare(study, series, _correlations(study, series, work), work)
    data = {
        "correlations": {name: _correlation_data(each, details) for name, each in details.correlations.items()},
        "points": [point for each in series.values() for point in _points_data(each)],
        "hysteresis": {name: hysteresis(each) for name, each in series.items()},
        "ranking": {
            name: [{key: value for key, value in vars(rank).items() if key != "predicted"} for rank in ranks]
            for name, ranks in details.ranks.items()
        },
        "reference": details.reference and vars(details.reference),
        "ratios": [vars(ratio) for ratio in details.ratios],
        "predicted_ratios": [vars(ratio) for ratio in details.predicted_ratios],
    }
    return Outcome(data, boiling_content(study, details, data), details)


KIND = Kind(BoilingStudy, reduce, draft, simulate_campaign)
