"""The few lines that stand for a study in the index and on the terminal."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from heatfit.sentences import joined, spaced

AGREES, DIFFERS, RECOVERED, UNCHECKED = "agrees", "differs", "recovered from simulation", "not checkable"
DERIVED = "restates others"
CLOSE_DEVIATION = 0.02  # a slide rule, a chart or an older table of properties explains so small a difference
LEADING_DEVIATION = 0.1  # from here on a difference leads the index, unless the study says otherwise


@dataclass(frozen=True)
class Headline:
    """One of a study's answers: what it is about, the result, and a line on how far it holds."""

    subject: str
    result: str
    detail: str = ""


@dataclass(frozen=True)
class Comparison:
    result: str
    printed: str
    computed: str
    deviation: float | None
    """Computed over printed, minus one."""
    verdict: str
    note: str
    group: str
    row: str = ""
    column: str = ""
    difference: str = ""
    """Computed less printed: in percent, but in degrees for a temperature and in points for a percentage."""
    reason: str = ""
    assumed: str = ""
    matters: bool | None = None
    close: bool = False
    """Whether it differs, but by less than `CLOSE_DEVIATION`."""

    @property
    def standing(self) -> str:
        """The verdict as a reader gets it, which tells a near miss from a difference."""
        return f"within {100 * CLOSE_DEVIATION:g} %" if self.close else self.verdict

    @property
    def name(self) -> str:
        return joined(": ", filter(None, (self.row, self.column))) or self.result

    @property
    def size(self) -> str:
        """The difference as text. A manifest of an earlier release has only the deviation."""
        return self.difference or ("" if self.deviation is None else percent_text(self.deviation))

    @property
    def remark(self) -> str:
        return spaced(self.reason, self.note, self.assumed and "Assumed: " + self.assumed + ".")

    @property
    def leads(self) -> bool:
        large = abs(self.deviation or 0.0) >= LEADING_DEVIATION
        return self.verdict == DIFFERS and (large if self.matters is None else self.matters)


def tally(comparisons: Iterable[Comparison]) -> str:
    """Count the printed numbers by their verdicts, each number once."""
    counts = Counter(each.standing for each in comparisons if each.printed and each.verdict != DERIVED)
    plurals = {AGREES: "agree", DIFFERS: "differ"}
    return ", ".join(
        f"{count} {plurals.get(standing, standing) if count > 1 else standing}"
        for standing, count in counts.most_common()
    )


def signed_text(value: float) -> str:
    return (f"{value:+.1f}" if abs(value) < 9.95 else f"{value:+.0f}").replace("-0.0", "+0.0").replace("-", "−")


def percent_text(deviation: float) -> str:
    return f"{signed_text(100 * deviation)} %"
