"""The figures that set the series of a boiling study beside each other."""

from collections.abc import Mapping

import numpy as np

from heatfit.arrays import Array, floats
from heatfit.physics.boiling import METHODS
from heatfit.physics.boiling.soviet import BAR
from heatfit.physics.fluids.saturation import saturated
from heatfit.report.figures.plots import Axis, Layer, Math, Panel, Plot, Series, residual_panel
from heatfit.sentences import say
from heatfit.studies.boiling.correlation.power_law import BoilingCorrelation
from heatfit.studies.boiling.correlation.published import Reference
from heatfit.studies.boiling.correlation.ratios import other_fluid
from heatfit.studies.boiling.inputs.schema import BoilingStudy
from heatfit.studies.boiling.report.figures import ALPHA, FLUX, PRESSURE, series_title
from heatfit.units.systems import change_of


def _without_flux(correlation: BoilingCorrelation) -> Array:
    n, points = correlation.exponent("n"), correlation.series.fitted
    return points.alpha / points.flux ** (n.value if n else 0.0)


def pressure_figure(study: BoilingStudy, correlations: Mapping[str, BoilingCorrelation], system: str) -> Plot | None:
    if not any(each.exponent("m") for each in correlations.values()):
        return None
    alpha, flux = change_of(ALPHA.unit, system), change_of(FLUX.unit, system)
    upper: list[Layer] = []
    lower: list[Layer] = []
    for group, (name, each) in enumerate(correlations.items()):
        pressure, m = each.series.fitted.pressure, each.exponent("m")
        ends = floats([pressure.min(), pressure.max()])
        label = series_title(study, name) + (f": m = {m.value:.2f}" if m else "")
        n = each.exponent("n")
        factor = alpha.factor / flux.factor ** (n.value if n else 0.0)
        upper += [
            Series(pressure / BAR, factor * _without_flux(each), label, "points", group),
            Series(ends / BAR, factor * each.curve(np.ones(2), ends), "", "thin", group),
        ]
        lower.append(Series(pressure / BAR, 100 * each.deviations, "", "points", group))
    panel = Panel(
        PRESSURE,
        Axis(Math(r"$\alpha/q^n$"), log=True),
        upper,
        title=Math(r"$\alpha/q^n = A\,p^m$"),
        shows="The points and the fitted lines.",
    )
    caption = say(
        "The effect of pressure, with each series' own `n`, `α` in {alpha} and `q` in {flux}.",
        alpha=alpha.unit,
        flux=flux.unit,
    )
    return Plot("pressure", caption, [[panel, residual_panel(PRESSURE, lower)]])


def series_figure(
    study: BoilingStudy, correlations: Mapping[str, BoilingCorrelation], reference: Reference
) -> Plot | None:
    if len(correlations) < 2:
        return None
    layers: list[Layer] = []
    for group, (name, each) in enumerate(correlations.items()):
        points, label, pressure = each.series.fitted, series_title(study, name), reference.pressure
        if not each.covers(pressure):  # a fit is not carried beyond its pressures
            pressure = each.centre[1]
            label = say("{title}, at {pressure:.3g bar}", title=label, pressure=pressure / BAR)
        ends = floats([points.flux.min(), points.flux.max()])
        layers += [
            Series(points.flux, each.curve(points.flux, pressure) * (1 + each.deviations), label, "points", group),
            Series(ends, each.curve(ends, pressure), "", "thin", group),
        ]
    has_m = any(each.exponent("m") for each in correlations.values())
    caption = say(
        "All series with their fitted lines, at {pressure:.3g bar} unless the legend says otherwise.{moved}",
        pressure=reference.pressure / BAR,
        moved=" Points at other pressures are brought there by their series' m." if has_m else "",
    )
    return Plot("all-series", caption, [[Panel(FLUX, ALPHA, layers)]])


def fluids_figure(
    study: BoilingStudy, correlations: Mapping[str, BoilingCorrelation], reference: Reference
) -> Plot | None:
    layers: list[Layer] = []
    for name in study.compare.series or correlations:
        if (each := correlations.get(name)) and each.covers(reference.pressure):
            flux = np.geomspace(each.series.fitted.flux.min(), each.series.fitted.flux.max(), 12)
            alpha = each.curve(flux, reference.pressure)
            layers.append(Series(flux, alpha, series_title(study, name), "line", len(layers)))
    method, predictions = METHODS[study.compare.correlation].title, ""
    for fluid in map(saturated, study.compare.fluids if layers else ()):
        alpha, in_range = other_fluid(study, fluid.at_pressure(reference.pressure), flux)
        layers.append(Series(flux, alpha, f"{fluid.name}, predicted by {method}", "line", len(layers)))
        predictions += f" The line of {fluid.name} rests on no readings: it is predicted by {method}'s correlation"
        predictions += "." if in_range.all() else ", outside its range."
    caption = say(
        "The fitted lines side by side at {pressure:.3g bar}.{predictions}",
        pressure=reference.pressure / BAR,
        predictions=predictions,
    )
    return Plot("fluids", caption, [[Panel(FLUX, ALPHA, layers)]]) if len(layers) > 1 else None
