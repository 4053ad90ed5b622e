"""What follows from one text of the study, in the units and the notation that the reader has chosen."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

from heatfit.messages import Notice
from heatfit.report.document import Report, Rewriter
from heatfit.report.figures.plots import Plot
from heatfit.report.notation import Translator, in_notation
from heatfit.report.symbols import Symbol
from heatfit.report.unit_systems import in_units
from heatfit.sentences import converted
from heatfit.studies import load_kind
from heatfit.studies.common.page.overview import Overview, Reduced
from heatfit.studies.common.reduction import StudyResult
from heatfit.units.systems import change_of
from heatfit.workbench.form.study_form import StudyForm


@dataclass(frozen=True)
class Style:
    system: str = "si"
    notation: str = "U"


class Writer(Rewriter):
    """It writes sentences out in one style."""

    def __init__(self, style: Style, form: StudyForm) -> None:
        symbols: Sequence[Symbol] = load_kind(form.kind).symbols if form.kind else ()
        self._change = partial(change_of, system=style.system)
        self._translator = Translator(style.notation, symbols)

    def text(self, text: str) -> str:
        return self._translator.text(converted(text, self._change))


@dataclass(frozen=True)
class Shown:
    report: Report | None = None
    overview: Overview = field(default_factory=Overview)
    """Its texts are in the chosen units, but the rows' results are still in SI."""
    errors: Sequence[Notice] = ()
    warnings: Sequence[Notice] = ()

    @cached_property
    def plots(self) -> dict[str, Plot]:
        return {plot.name: plot for plot in self.report.content.plots()} if self.report else {}


@dataclass(frozen=True, eq=False)
class Outcome:
    text: str = ""
    """This is the study from which it follows."""
    form: StudyForm = field(default_factory=lambda: StudyForm({}))
    result: StudyResult | None = None
    error: Notice | None = None
    is_first_look: bool = False
    """The fit began where the last one ended, and has yet to be confirmed from the usual start."""
    figures_from: "Outcome | None" = None
    """The figures of this earlier outcome stand in, so that the numbers need not wait for new ones."""
    _shown: dict[Style, Shown] = field(default_factory=dict, init=False)

    def shown(self, style: Style) -> Shown:
        if style not in self._shown:
            self._shown[style] = self._in_style(style)
        return self._shown[style]

    def _in_style(self, style: Style) -> Shown:
        writer = Writer(style, self.form)
        if not self.result:
            return Shown(errors=writer.rewrite([self.error] if self.error else []))
        reduced = Reduced(self.result.data, self.result.details, self.form.data, style.system)
        overview = writer.rewrite(self.form.guide.overview(reduced))
        if self.figures_from:
            notices = writer.rewrite([self.result.left_out, self.result.warnings])
            return Shown(self.figures_from.shown(style).report, overview, *notices)
        report = in_notation(in_units(self.result.report, style.system), style.notation)
        return Shown(report, overview, report.left_out, report.warnings)
