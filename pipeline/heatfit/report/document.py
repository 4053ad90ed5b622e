"""A report as plain values, and one walk over it for whatever changes its text or its numbers."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from string import Formatter
from typing import Any

from heatfit.fit.estimate import Estimate
from heatfit.messages import Notice
from heatfit.report.figures.equations import constant_text, exponent_text
from heatfit.report.figures.plots import Look, Plot
from heatfit.report.headlines import Headline
from heatfit.report.symbols import Symbol
from heatfit.report.tables.table import DataTable, interval_text
from heatfit.sentences import Sentence, joined, say, symbols


@dataclass(frozen=True)
class Equation:
    """An equation on a line of its own. All of it is marked as symbols, unless it is a sentence with its own marks."""

    text: str

    @property
    def sentence(self) -> Sentence:
        return self.text if isinstance(self.text, Sentence) else symbols(self.text)


@dataclass(frozen=True)
class Snippets:
    """Text to be copied into other programs, each after the name of its language."""

    caption: str
    lines: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class _Constant:
    """An estimate that is written without its uncertainty."""

    estimate: Estimate
    is_exponent: bool = False

    def scaled(self, factor: float, offset: float) -> "_Constant":
        return _Constant(self.estimate.scaled(factor, offset))

    def __str__(self) -> str:
        text = exponent_text(self.estimate) if self.is_exponent else constant_text(self.estimate)
        return f"({text})" if "/" in text else text


def fitted_headline(subject: str, template: str, constants: Mapping[str, Estimate], scope: str) -> Headline:
    """`template` has a {field} for each constant. One with a unit, as {kF: W/K}, follows a change of units."""
    units = {name: (form or "").strip() for _, name, form, _ in Formatter().parse(template)}
    result = say(template, **{name: _Constant(each, f"^{{{name}}}" in template) for name, each in constants.items()})
    intervals = [
        symbols(name) + " " + interval_text(each, units.get(name, "")) for name, each in constants.items() if each.u
    ]
    return Headline(subject, result, scope + " 95 % intervals: " + joined(", ", intervals) + ".")


Block = str | Equation | Snippets | DataTable | Plot


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: Sequence[Block]
    is_closing: bool = False
    """It follows the table of symbols."""
    folded: bool = False
    """The screen shows it on request, and paper has only its first block."""


@dataclass(frozen=True)
class Content:
    """What a kind of study has to show. The warnings go between `answer` and `evidence`."""

    headlines: Sequence[Headline] = ()
    answer: Sequence[Block] = ()
    evidence: Sequence[Chapter] = ()
    opening: Sequence[Block] = ()
    """What stands before the result."""

    def blocks(self) -> Iterator[Block]:
        yield from self.opening
        yield from self.answer
        for chapter in self.evidence:
            yield from chapter.blocks

    def plots(self) -> list[Plot]:
        return [block for block in self.blocks() if isinstance(block, Plot)]

    def tables(self) -> list[DataTable]:
        return [block for block in self.blocks() if isinstance(block, DataTable)]

    def with_main_figure(self, *beginnings: str) -> "Content":
        """Move one figure to the first page: the first whose name has the earliest of these beginnings."""
        found = (plot for beginning in beginnings for plot in self.plots() if plot.name.startswith(beginning))
        main = next(found, None)
        chapters = [
            replace(each, blocks=[block for block in each.blocks if block is not main]) for each in self.evidence
        ]
        answer = [main, *self.answer] if main else self.answer
        return replace(self, answer=answer, evidence=[chapter for chapter in chapters if chapter.blocks])

    def in_order_of(self, names: Sequence[str]) -> "Content":
        """If the figures of these names stand in another order, they are gathered in a chapter of their own."""
        plots = {b.name: b for chapter in self.evidence for b in chapter.blocks if isinstance(b, Plot)}
        wanted = [name for name in names if name in plots]
        if wanted == [name for name in plots if name in wanted]:
            return self
        others = [
            Chapter(chapter.title, [b for b in chapter.blocks if not (isinstance(b, Plot) and b.name in wanted)])
            for chapter in self.evidence
        ]
        gathered = Chapter("Figures", [plots[name] for name in wanted])
        return replace(self, evidence=[gathered, *(chapter for chapter in others if chapter.blocks)])


@dataclass(frozen=True)
class Report:
    title: str
    simulated: bool
    content: Content
    left_out: Sequence[Notice]
    warnings: Sequence[Notice]
    versions: Mapping[str, str]
    description: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)
    notation: str = "k"
    symbols: Sequence[Symbol] = ()
    look: Look = field(default_factory=Look)
    for_system: "Callable[[str], Report] | None" = None
    """It makes the report anew for a system of units, where a formula's constant depends on that."""

    def file_stems(self) -> dict[str, str]:
        """A safe and distinct file name for each figure and table, whatever the ids in their names hold."""
        stems, taken = dict[str, str](), set[str]()
        for block in self.content.blocks():
            if isinstance(block, Plot | DataTable):
                stem = base = re.sub(r"[^\w-]+", "-", block.name).strip("-")[:60]
                count = 1
                while stem.casefold() in taken:
                    count += 1
                    stem = f"{base}-{count}"
                stems[block.name] = stem
                taken.add(stem.casefold())
        return stems


class Rewriter:
    """Copies a report, or any part of one, and passes each of its strings through `text`."""

    def text(self, text: str) -> str:
        raise NotImplementedError

    def rewrite(self, value: Any) -> Any:
        match value:
            case str():
                return self.text(value)
            case Equation():
                return Equation(self.text(value.sentence))
            case list() | tuple():
                return type(value)(map(self.rewrite, value))
        if not is_dataclass(value) or isinstance(value, Estimate | type):
            return value
        return replace(value, **{each.name: self.rewrite(getattr(value, each.name)) for each in fields(value)})
