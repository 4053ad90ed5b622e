"""A report as plain values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from heatfit.fit.estimate import Estimate
from heatfit.messages import Notice
from heatfit.report.headlines import Headline
from heatfit.report.plots import Plot
from heatfit.report.tables import DataTable


@dataclass(frozen=True)
class Formula:
    text: str


def fitted_headline(subject: str, template: str, constants: Mapping[str, Estimate], scope: str) -> Headline:
    """`template` has a {field} for each constant."""
    texts = {name: each.rounded(each.value) if each.u else f"{each.value:.4g}" for name, each in constants.items()}
    intervals = ", ".join(f"{name} {each.interval_text}" for name, each in constants.items() if each.u)
    return Headline(subject, template.format(**texts), f"{scope} 95 % intervals: {intervals}.")


Block = str | Formula | DataTable | Plot


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Content:
    """What a kind of study has to show. The warnings go between `answer` and `evidence`."""

    headlines: Sequence[Headline] = ()
    answer: Sequence[Block] = ()
    evidence: Sequence[Chapter] = ()
    headlines_in: Mapping[str, Sequence[Headline]] = field(default_factory=dict)
    """By system of units, where a formula's constant depends on it."""

    def blocks(self) -> Iterator[Block]:
        yield from self.answer
        for chapter in self.evidence:
            yield from chapter.blocks

    def plots(self) -> list[Plot]:
        return [block for block in self.blocks() if isinstance(block, Plot)]

    def tables(self) -> list[DataTable]:
        return [block for block in self.blocks() if isinstance(block, DataTable)]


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
    verbatim: Sequence[str] = ()
    """The user's own words, which a change of units must leave alone."""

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
