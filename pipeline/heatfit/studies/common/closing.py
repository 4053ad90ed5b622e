"""The chapters that close every report: its references, and an appendix with the figures of single runs."""

from dataclasses import replace

from heatfit.messages import counted
from heatfit.report.document import Block, Chapter, Report
from heatfit.report.figures.plots import Plot
from heatfit.studies.common.references import references_chapter

_PRINTED_RUNS = 9  # which fill three pages


def _appendix(plots: list[Plot], report: Report) -> list[Chapter]:
    """If there are too many runs to print, those with a warning come first."""
    if len(plots) > _PRINTED_RUNS:
        warned = {notice.where.partition(",")[0].replace(" ", "-", 1) for notice in report.warnings}
        plots = sorted(plots, key=lambda plot: plot.name not in warned)
    printed, further = plots[:_PRINTED_RUNS], plots[_PRINTED_RUNS:]
    chapters = [Chapter("Appendix: the readings", printed, is_closing=True)]
    if further:
        note = f"The folder figures, beside this report, has the readings of {counted(len(further), 'further run')}."
        chapters.append(Chapter("Further runs", [note, *further], is_closing=True, folded=True))
    return chapters


def with_closing_chapters(report: Report) -> Report:
    """A run's figure to which the study gives a label stays where it is."""

    def is_for_appendix(block: Block) -> bool:
        return isinstance(block, Plot) and block.is_of_a_run and block.name not in report.labels

    content = report.content
    plots = [plot for plot in content.plots() if is_for_appendix(plot)]
    chapters = [
        replace(chapter, blocks=[block for block in chapter.blocks if not is_for_appendix(block)])
        for chapter in content.evidence
    ]
    chapters += [references_chapter(report), *_appendix(plots, report)]
    return replace(report, content=replace(content, evidence=[chapter for chapter in chapters if chapter.blocks]))
