"""The charts of a result, of which one is shown and can be downloaded."""

from dataclasses import replace

import htpy as h

from heatfit.report.figures.plots import Plot, Series
from heatfit.studies.common.page.overview import Chart, Law
from heatfit.workbench.parts.chart import Look, chart
from heatfit.workbench.parts.controls import select, switch
from heatfit.workbench.screens.frame import chosen_law, is_simulated, no_result
from heatfit.workbench.view import Screen

_MOST_TABS = 4


def _charts(screen: Screen, law: Law | None) -> dict[str, Chart]:
    """List the law's own charts, and then every other figure of the report but those of single runs."""
    plots = screen.shown.plots
    named = [*(law.charts if law else ()), *screen.shown.overview.charts]
    found: dict[str, Chart] = {}
    for each in (each for each in named if each.plot in plots):
        column = each.column % len(plots[each.plot].columns)
        if all((other.plot, other.column) != (each.plot, column) for other in found.values()):
            found.setdefault(each.label, replace(each, column=column))
    taken = {each.plot for own in screen.shown.overview.laws for each in own.charts} | {each.plot for each in named}
    for name in (name for name, plot in plots.items() if name not in taken and not plot.is_of_a_run):
        label = name[0].upper() + name[1:].replace("-", " ")
        found.setdefault(label, Chart(label, name))
    return {} if screen.questions else found


def _chosen_label(screen: Screen, law: Law | None) -> str:
    charts, label = _charts(screen, law), screen.view.tabs.get("chart", "")
    return label if label in charts else next(iter(charts), "")


def chosen_chart(screen: Screen, law: Law | None = None) -> Plot | None:
    """Of a figure with several columns, return the one that is shown. Panels for each series give the law's own."""
    law = law or chosen_law(screen)
    if not (label := _chosen_label(screen, law)):
        return None
    chosen = _charts(screen, law)[label]
    plot = screen.shown.plots[chosen.plot]
    own = [panel for column in plot.columns for panel in column if law and panel.title == law.title]
    return replace(plot, columns=[own[:1] or plot.columns[chosen.column]], wide=False)


def chart_card(screen: Screen) -> h.Element:
    view, plot = screen.view, chosen_chart(screen)
    if plot is None:
        return h.section(".card")[no_result(screen)]

    def choose(label: str) -> None:
        view.tabs["chart"] = label

    law = chosen_law(screen)
    labels, chosen = list(_charts(screen, law)), _chosen_label(screen, law)
    first, others = labels[:_MOST_TABS], labels[_MOST_TABS:]
    options = {"": "More…", **{label: label for label in others}}
    more = bool(others) and select(
        screen, "more charts", options, chosen if chosen in others else "", choose, aria_label="More charts"
    )
    panels = plot.columns[0]
    leads_to_runs = any(isinstance(layer, Series) and layer.ids for layer in panels[0].layers)
    look = Look(is_simulated=is_simulated(screen), on_point=screen.on("point", view.show_row))
    return h.section(".card")[
        h.header[switch(screen, "Chart", {label: label for label in first}, chosen, choose), more],
        h.div(".follows.fills")[chart(panels, look, plot.caption)],
        h.footer[panels[0].shows or plot.caption, leads_to_runs and " Click a point to see its run."],
    ]
