"""The figure that sets a study's own e beside the usual one."""

from collections.abc import Mapping

from heatfit.report.figures.plots import Axis, Layer, Level, Math, Panel, Plot
from heatfit.sentences import extent, say
from heatfit.studies.common.nusselt.figures import points_by_mode
from heatfit.studies.vessel.correlation.heating_and_cooling import USUAL_E, deviations_at, heating_over_cooling
from heatfit.studies.vessel.correlation.power_law import VesselCorrelation
from heatfit.studies.vessel.report.series_figures import REYNOLDS

_MARGIN = 1.15


def viscosity_exponent_figure(correlations: Mapping[str, VesselCorrelation]) -> Plot | None:
    found = [(each, heating_over_cooling(each)) for each in correlations.values() if each.values["e"] != USUAL_E]
    shown, gaps = [each for each, gap in found if gap], [gap for _, gap in found if gap]
    if not shown:
        return None
    own = [100 * deviations_at(each, each.values["e"]) for each in shown]
    usual = [100 * deviations_at(each, USUAL_E) for each in shown]
    reach = _MARGIN * max(float(abs(percent).max()) for percent in own + usual)
    up = Axis(Math("Deviation of $Y$ from one line"), "%", limits=(-reach, reach))
    own_e = " to ".join(dict.fromkeys(f"{e:.2f}" for e in extent(each.values["e"] for each in shown)))
    template = "With {which} `e`, `Y` of heating differs from that of cooling by {gap:+.1f %}."
    own_gap = say(template, which="this study's", gap=extent(100 * each.gap for each in gaps))
    usual_gap = say(template, which="the usual", gap=extent(100 * each.gap_at_usual_e for each in gaps))
    columns = []
    for e, deviations, shows in ((own_e, own, own_gap), (f"{USUAL_E:g}", usual, usual_gap)):
        layers: list[Layer] = [Level()]
        for each, percent in zip(shown, deviations, strict=True):
            layers += points_by_mode(each.line, each.points.reynolds, percent, each is shown[0])
        columns.append([Panel(REYNOLDS, up, layers, title=Math(f"$e$ = {e}"), shows=shows)])
    caption = "Whether heating and cooling fall on one line, which is fitted to each series."
    return Plot("viscosity-exponent", caption, columns)
