"""Text to rows of cells."""

import csv
import re
from collections import Counter, defaultdict

from heatfit.ingest.files import LONGEST_LINE, MOST_COLUMNS
from heatfit.ingest.text.cells import VALUE_KINDS, CellKind, by_shape, kind, kinds
from heatfit.ingest.text.fixed_widths import parted_fields
from heatfit.ingest.text.grid import Grid, Row
from heatfit.ingest.time.stamps import DATE
from heatfit.messages import InputError

BLANKS = " "
DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": BLANKS}

_SAMPLE_LINES = 400
_SPACED_CELL = re.compile(
    rf'"([^"]*)"|((?:{DATE} +)?\d+:\d[\d:.,]*(?: [AP]M)?(?!\S)|\S+(?: (?<=\d )°[CF](?!\S))?)', re.IGNORECASE
)
_PREFIX = re.compile(r"[^\W\d]\w{0,30} ?[:>]+|\[[^\W\d]\w{0,30}\]:?|>+")
_LEAST_SHARE = 0.8  # of the rows with numbers; two prefixes in turn mark two kinds of row
_LEAST_ROWS = 3


def split_line(line: str, delimiter: str) -> Row:
    if delimiter == BLANKS:
        return [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
    cells = [cell.strip() for cell in line.split(delimiter)]
    if '"' not in line or line.count('"') == cells.count('"'):  # a quote on its own is a ditto mark
        return cells
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:  # a quoted cell longer than the csv module allows
        return [line]


def cell_spans(line: str) -> list[tuple[int, int]]:
    """Where each cell of a blank-separated line starts and ends."""
    return [match.span() for match in _SPACED_CELL.finditer(line.expandtabs())]


def _holds_several_values(cell: str) -> bool:
    return sum(kind(piece) in VALUE_KINDS for piece in re.split(r'[\s;|,"]+', cell[:200])) > 1


def _is_clean(row: Row, delimiter: str) -> bool:
    """False if a cell looks like values that another delimiter would have parted."""
    for cell, cell_kind in zip(row, kinds(row), strict=True):
        suspect = cell_kind == CellKind.TEXT or (cell_kind == CellKind.NUMBER and delimiter == "," and " " in cell)
        if suspect and re.search(r'\d[\s;|,"]+[-+.]?\d', cell) and _holds_several_values(cell):
            return False
    return True


def _score(lines: list[tuple[str, int]], delimiter: str) -> float:
    """How many lines the delimiter cuts into the same number of clean cells. Each line comes with its count."""
    widths: dict[int, float] = defaultdict(float)
    for line, count in lines:
        row = split_line(line, delimiter)
        if len(row) > 1 and _is_clean(row, delimiter):
            values = sum(cell_kind in VALUE_KINDS for cell_kind in kinds(row))
            if values > (delimiter == BLANKS):  # prose with one number in it is no row
                widths[len(row)] += count
            elif delimiter != BLANKS:
                widths[len(row)] += 0.2 * count
    return max(widths.values(), default=0.0)


def _is_one_column_of_decimal_commas(lines: list[str]) -> bool:
    names = [line for line in lines if kind(line.strip()) == CellKind.TEXT]
    return bool(names) and len(names) < len(lines) / 2 and not any("," in line for line in names)


def detect_delimiter(lines: list[str]) -> str:
    filled = [line for line in lines if line.strip()]
    half = _SAMPLE_LINES // 2
    sample = filled if len(filled) <= _SAMPLE_LINES else filled[:half] + filled[half :: 2 * len(filled) // half + 1]
    distinct = by_shape(sample)
    scores = {delimiter: _score(distinct, delimiter) for delimiter in DELIMITERS.values()}
    # The rarer marks come first: a comma or a blank may just as well stand inside a cell.
    chosen = next(delimiter for delimiter, score in scores.items() if score >= 0.7 * max(scores.values()))
    return ";" if chosen == "," and _is_one_column_of_decimal_commas(sample) else chosen


def _join_quoted_breaks(lines: list[str], delimiter: str) -> tuple[list[str], list[int]]:
    """A spreadsheet cell may hold a line break. A quote that never closes is left to its own line."""
    opens = re.compile(rf'(?:^|{re.escape(delimiter)}) *"(?!{re.escape(delimiter)})(?:[^"]|"")+$')
    joined, numbers, index = [], [], 0
    while index < len(lines):
        span = 1
        if lines[index].count('"') % 2 and opens.search(lines[index]):
            ahead = lines[index + 1 : index + 40]
            for extra in range(1, len(ahead) + 1):
                before_quote = ahead[extra - 1].split('"')[0].split(delimiter)
                if len(before_quote) > 1 and kind(before_quote[0].strip()) in VALUE_KINDS:
                    break  # that is the next row
                if sum(line.count('"') for line in ahead[:extra]) % 2:
                    span = extra + 1
                    break
        joined.append(" ".join(lines[index : index + span]))
        numbers.append(index + 1)
        index += span
    return joined, numbers


def _stated_delimiter(name: str) -> str:
    delimiter = DELIMITERS.get(name.casefold(), "\t" if name == r"\t" else name)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError("bad_value", "", f'"{name}" is no delimiter. Give one character, or {", ".join(DELIMITERS)}.')
    return delimiter


def _unwrapped(lines: list[str]) -> list[str]:
    """A spreadsheet that opened the file as one column saves each whole line in quotes."""
    filled = [line for line in lines[:_SAMPLE_LINES] if line]
    wrapped = re.compile(r'"(?:[^"]|"")*"')
    if sum(bool(wrapped.fullmatch(line)) and kind(line[1:-1]) == CellKind.TEXT for line in filled) < 0.9 * len(filled):
        return lines
    return [line[1:-1].replace('""', '"') if wrapped.fullmatch(line) else line for line in lines]


def check_line_lengths(lines: list[str]) -> None:
    longest = max(lines, key=len)
    if len(longest) > LONGEST_LINE:
        message = f"The line is over {LONGEST_LINE:,} characters, so this is no log. Export one row per reading."
        raise InputError("too_large", f"line {lines.index(longest) + 1}", message)
    if max(longest.count(mark) for mark in "\t;|,") > 2 * MOST_COLUMNS:
        raise too_many_columns(lines.index(longest) + 1)


def split_text(text: str, delimiter: str | None = None) -> Grid:
    lines = text.split("\n")
    check_line_lengths(lines)
    lines = _unwrapped(lines)
    stated = _stated_delimiter(delimiter) if delimiter else None
    delimiter = stated or detect_delimiter(lines)
    # Rows in which fields touch speak for no delimiter, so one that is hardly there may have been chosen.
    may_be_spaced = delimiter == BLANKS or (not stated and 2 * text.count(delimiter) < sum(map(bool, lines)))
    if parted := parted_fields(lines) if may_be_spaced else None:
        lines, delimiter = parted, BLANKS
    lines, numbers = _join_quoted_breaks(lines, delimiter) if '"' in text else (lines, list(range(1, len(lines) + 1)))
    name = next((name for name, mark in DELIMITERS.items() if mark == delimiter), delimiter)
    rows = [split_line(line, delimiter) for line in lines]
    details = {"format": "delimited text", "delimiter": name}
    if parted:
        details["fields"] = "fixed widths, parted where they touch"
    if delimiter != BLANKS and (prefix := _common_prefix(rows)):
        rows = [[row[0].removeprefix(prefix).strip(), *row[1:]] if row else row for row in rows]
        details["row prefix"] = prefix
    spaced_text = lines if delimiter == BLANKS else None
    return Grid(rows, numbers, details, spaced_text=spaced_text, ends_mid_line=bool(lines[-1].strip()))


def too_many_columns(line: int) -> InputError:
    message = f"There are over {MOST_COLUMNS:,} columns. Export one column per sensor and one row per reading."
    return InputError("too_large", f"line {line}", message)


def _common_prefix(rows: list[Row]) -> str | None:
    """What stands before a value in the first cell of nearly every row."""
    firsts = [row[0] for row in rows[:_SAMPLE_LINES] if any(kind(cell) in VALUE_KINDS for cell in row[1:])]
    matches = filter(None, map(_PREFIX.match, firsts))
    found = Counter(match[0] for match in matches if kind(match.string[match.end() :].strip()) in VALUE_KINDS)
    least = max(_LEAST_SHARE * len(firsts), _LEAST_ROWS)
    return next((prefix for prefix, count in found.items() if count >= least), None)
