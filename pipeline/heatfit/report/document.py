"""A report as plain values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from heatfit.fit.estimate import Estimate
from heatfit.messages import Notice
from heatfit.report.plots import Plot
from heatfit.report.tables import DataTable


@dataclass(frozen=True)
class Formula:
    text: str


@dataclass(frozen=True)
class Headline:
    """One of a study's answers: what it is about, the result, and a line on how far it holds."""

    subject: str
    result: str
    detail: str = ""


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

    def blocks(self) -> Iterator[Block]:
        yield from self.answer
        for chapter in self.evidence:
            yield from chapter.blocks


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

    def file_stems(self) -> dict[str, str]:
        """A safe and distinct file name for each figure and table, whatever the ids in their names hold."""
        stems: dict[str, str] = {}
        for block in self.content.blocks():
            if isinstance(block, Plot | DataTable):
                stem = base = re.sub(r"[^\w-]+", "-", block.name).strip("-")[:60]
                count = 1
                while stem.casefold() in map(str.casefold, stems.values()):
                    count += 1
                    stem = f"{base}-{count}"
                stems[block.name] = stem
        return stems
