"""The lines of a draft that say where the readings are: [read], [find_runs], [[runs]] or points."""

import glob
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from pathlib import Path, PurePosixPath

from heatfit.campaign.finding.settings import only_value, speeds_in, stating_line
from heatfit.ingest.files import matching_files
from heatfit.ingest.study_file import FILL_IN
from heatfit.ingest.table import Column, Table
from heatfit.messages import quoted
from heatfit.studies.authoring.layout import Layout, RunFiles
from heatfit.studies.authoring.lines import comment, guessed, paragraph, text, to_fill
from heatfit.studies.authoring.splits import Split, side_by_side

_DOUBTS = {"time_unit_assumed": "time_unit", "ambiguous_date": "time_format"}
_HINTS = {
    "time_unit": 'of the time column: "s", "min" or "h"',
    "time_format": '"day-first" or "month-first"',
    "interval": 'the time between rows, as "2 s"',
}


def points_line(table: Table, **columns: Column | None) -> str:
    keys = "".join(f", {key} = {text(column.name)}" for key, column in columns.items() if column)
    value = f"{{ path = {text(table.path)}{keys} }}" if keys else text(table.path)
    return guessed("points", value, "it is no log, so each row is one steady point")


def _speed_of(table: Table) -> str | None:
    """The stirrer's speed from the file's name, its folders' names or its header, as [find_runs] reads it."""
    path = PurePosixPath(table.path)
    in_header = [stating_line(speeds_in, [note]) or "" for note in table.notes.values()]
    return only_value(speeds_in, [path.stem, *reversed(path.parent.parts), *in_header])


def finds_speeds(layout: Layout) -> bool:
    """Whether speeds stand with their unit in the runs' names or headers."""
    for log in layout.runs.values():
        table = log.tables[0]
        labels = [*side_by_side(table), *log.sheets, *(table.column(log.split.by).cells if log.split.by else ())]
        if _speed_of(table) or any(map(speeds_in, set(labels))):
            return True
    return False


def _open_option(table: Table) -> str | None:
    """The reading option without which the log has no time."""
    if not table.axes:
        return "interval"
    doubt = table.axes[0].doubt
    return _DOUBTS.get(doubt.code) if doubt else None


def _own_options(table: Table, layout: Layout, shared: str | None) -> str:
    keys = ""
    if (option := _open_option(table)) not in (None, shared):
        keys += f', {option} = "{FILL_IN}"'
    if names := layout.survey.names.get(table.path):
        keys += f", names = {text(names)}"
    return keys


def _listed_run(name: str, log: RunFiles, layout: Layout, shared: str | None) -> list[str]:
    entries = []
    for table in log.tables:
        keys = _own_options(table, layout, shared)
        entries.append(f"{{ path = {text(table.path)}{keys} }}" if keys else text(table.path))
    hints = [_HINTS[option] for table in log.tables if (option := _open_option(table)) and option != shared]
    if len(log.tables) > 1:
        hints.append("guess: these were logged together")
    line = f"logs = [{', '.join(entries)}]"
    return [
        "\n[[runs]]",
        f"id = {text(name)}",
        f"{line}  {comment('; '.join(dict.fromkeys(hints)))}" if hints else line,
    ]


def _companions(log: RunFiles) -> list[str]:
    """The paths of a run's further logs, with * in place of the first log's name."""
    stem = PurePosixPath(log.tables[0].path).stem
    paths = [PurePosixPath(table.path) for table in log.tables[1:]]
    return [path.with_name(path.name.replace(stem, "*", 1)).as_posix() for path in paths]


def _split_lines(split: Split) -> list[str]:
    lines = []
    if split.sheets:
        lines.append(guessed("sheets", "true", "several sheets have the same columns"))
    if split.by:
        lines.append(guessed("by", text(split.by), "a run ends where this column changes or the time starts again"))
    if split.side_by_side:
        lines.append(guessed("side_by_side", "true", "each run has its own columns; * in a channel is its label"))
    return lines


def _found_lines(found: Layout, split: Split) -> list[str]:
    logs = list(found.runs.values())
    companions = list(dict.fromkeys(pattern for log in logs for pattern in _companions(log)))
    beside = [table.path for log in logs for table in log.tables[1:]]
    patterns = patterns_for([log.tables[0].path for log in logs], found.survey.root, beside)
    lines = ["\n[find_runs]", f"logs = {text(patterns if len(patterns) > 1 else patterns[0])}"]
    if companions:
        value = text(companions if len(companions) > 1 else companions[0])
        lines.append(guessed("with_logs", value, "named after a log, with other columns"))
    return lines + _split_lines(split)


def _is_findable(log: RunFiles, layout: Layout, shared: str | None) -> bool:
    has_options = any(_own_options(table, layout, shared) for table in log.tables)
    return not has_options and all("*" in pattern for pattern in _companions(log))


def _left_out(layout: Layout, used: Sequence[str]) -> list[str]:
    survey = layout.survey
    paths = [table.path for name, tables in survey.runs.items() if name not in used for table in tables]
    logs = {table for tables in survey.runs.values() for table in tables}
    paths += [table.path for table in survey.other_tables if table is not layout.points and table not in logs]
    return paragraph(f"Not used, since their columns, length or layout differ: {quoted(paths)}") if paths else []


def _other_sheets(layout: Layout) -> list[str]:
    tables = [log.tables[0] for log in layout.runs.values() if not log.split.sheets]
    chosen = [(table.path, each.message) for table in tables for each in table.notices if each.code == "sheet_chosen"]
    return paragraph("{}: {}".format(*chosen[0])) if chosen else []


def run_lines(
    layout: Layout, settings: Sequence[str] = (), channels: Mapping[str, Sequence[str]] = {}, with_speeds: bool = False
) -> list[str]:
    """`settings` are lines for all runs that are found, and `channels` the lines of single runs' own channels."""
    if layout.points:
        return _left_out(layout, list(layout.survey.runs)) + _other_sheets(layout)
    options = {_open_option(log.tables[0]) for log in layout.runs.values()}
    shared = options.pop() if len(options) == 1 else None
    lines = ["\n[read]", to_fill(shared, _HINTS[shared])] if shared else []
    findable = {name: log for name, log in layout.runs.items() if _is_findable(log, layout, shared)}
    sizes: Counter[Split] = Counter()
    for log in findable.values():
        sizes[log.split] += len(log.samples)
    split = max(sizes, key=sizes.__getitem__, default=Split())
    found = [name for name, log in findable.items() if log.split == split and name not in channels]
    listed = [name for name, log in layout.runs.items() if name not in found and log.split == Split()]
    if found:
        lines += [*_found_lines(layout.only(found), split), *settings]
    for name in listed:
        lines += _listed_run(name, layout.runs[name], layout, shared)
        if with_speeds and (speed := _speed_of(layout.runs[name].tables[0])):
            lines.append(guessed("speed", text(speed), "from the file's name or header"))
        if name in channels:
            lines += ["[runs.channels]", *channels[name]]
    return lines + _left_out(layout, found + listed) + _other_sheets(layout)


def _shared_start(names: Sequence[str]) -> str:
    same = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return "".join(letters[0] for letters in same)


def _generalised(path: str, names: Sequence[str]) -> Iterator[str]:
    """Patterns that match the path, the widest first."""
    own = PurePosixPath(path)
    alike = [name for name in names if name.endswith(own.suffix)]
    start = _shared_start(alike).rstrip("0123456789")
    end = _shared_start([name[::-1] for name in alike])[::-1].lstrip("0123456789")
    first_word = re.split(r"[\d _-]", own.stem)[0]
    file_names = [
        f"*{glob.escape(own.suffix)}",
        f"{glob.escape(start)}*{glob.escape(own.suffix)}",
        f"*{glob.escape(end)}",
        f"{glob.escape(first_word)}*{glob.escape(own.suffix)}",
        "[0-9]*".join(map(glob.escape, re.split(r"\d+", own.name))),
    ]
    for folder in ([glob.escape(part) for part in own.parts[:-1]], ["*"] * len(own.parts[:-1])):
        for name in file_names:
            yield "/".join([*folder, name])


def patterns_for(paths: Sequence[str], root: Path, harmless: Sequence[str] = ()) -> list[str]:
    """Short patterns that match just these files, so that a later log joins. `harmless` ones may match too."""
    allowed = {*paths, *harmless}
    names = [PurePosixPath(path).name for path in paths]
    left = list(paths)
    patterns = []
    while left:
        found = {pattern: set(matching_files(pattern, root)) for pattern in dict.fromkeys(_generalised(left[0], names))}
        counts = {p: len(files & set(left)) for p, files in found.items() if left[0] in files and files <= allowed}
        best = max(counts, key=counts.__getitem__, default="")
        if best and counts[best] > 1:
            patterns.append(best)
            left = [path for path in left if path not in found[best]]
        else:
            patterns.append(left.pop(0))
    return patterns
