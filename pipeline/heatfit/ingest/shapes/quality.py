"""The flags that say whether a reading can be trusted, in a historian's export or beside a channel."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from heatfit.arrays import Array, Indices, Mask, codes_of
from heatfit.ingest.options import option
from heatfit.ingest.table import Column
from heatfit.messages import Notice, counted, line_list, quoted

_NAME = re.compile(
    r"(?i)qualit|calidad|validit|^(?:is)?(?:good|valid)$|^(?:status|state|flags?|questionable)(?:[ _]?code)?$"
)
_ERROR = re.compile(r"(?i)(?:err(?:or)?|fault|fehler)[ _]?(?P<coded>code|flag|status)?")
_GOOD = re.compile(
    r"(?i)good(?!.*(?:override|clamp|no ?data))|no[ _]?(?:err|fault|fail|alarm)"
    r"|(?:ok(?:ay)?|valid|normal|success|gut|gültig|buen[ao]|bon(?:ne)?)$"
)
_BAD = re.compile(
    r"(?i)bad|uncertain|question|invalid|(?<![a-z])err|error|fail|fault|time[d ]*out|comm(?![aeio])|communic|stale"
    r"|schlecht|ungültig|unsicher|(?:not|nicht)[ _]?(?:good|ok|valid|gut|conn|avail|accurate)|disconn|unavail"
    r"|offline|no[ _]?data|last[ _]?(?:known|usable)|out[ _]?of[ _]?(?:serv|range)|sub[ _-]?normal|units[ _]?exceeded"
    r"|waiting[ _]?for[ _]?init"
)
_CODE = re.compile(r"(?i)(?:0x|16#)(?P<hexadecimal>[0-9a-f]{1,16})|[+-]?\d{1,16}")
_GOOD_AT_ZERO = re.compile(r"(?i)status|flag|question|err|fault|fehler")
_OPC_GOOD, _OPC_BEST = 192, 255  # OPC DA's quality byte; OPC UA and most status words are good at 0
_OPC_BAD = (*range(0, 36, 4), 64, 68, 80, 84, 88)  # OPC DA's bad and uncertain states
_UA_UNCERTAIN = 0x40000000  # from here on, and as a negative number of 32 bits, OPC UA's codes are not good
_MOST_ERROR_CODES, _MOST_CODES = 4, 32
_QUALITY = re.compile(r"(?i)qualit|calidad|validit")
_STATUS = re.compile(r"(?i)(?<![a-z])(?:status|flags?)(?![a-z])")
_ROLE_WORDS = re.compile(
    r"(?i)qualit[a-zäé]*|calidad|validit[yé]|(?:is)?(?:good|valid)|status|flags?|questionable|err(?:or)?|fault|fehler"
    r"|code|value|wert|data|opc|[\W_]"
)


class Quality(IntEnum):
    """What a flag says of its reading."""

    GOOD = 0
    UNKNOWN = 1
    UNUSUAL = 2
    """Not the code that was taken for the good one."""
    BAD = 3


@dataclass(frozen=True)
class Flags:
    column: Column
    labels: Sequence[str]
    """Each flag that occurs, once."""
    verdicts: Indices
    """One to each label."""
    places: Indices
    """Each row's label."""
    trust: str
    """A sentence on the code that was taken for the good one, if there are codes."""

    def on(self, rows: Indices | slice = slice(None)) -> Indices:
        return self.verdicts[self.places[rows]]

    def examples(self, rows: Indices | Mask) -> str:
        return quoted((self.labels[place][:30] for place in np.unique(self.places[rows]).tolist()), 3)


def is_quality(column: Column, also: re.Pattern[str] = _NAME) -> bool:
    """A steam's "Quality" is measured, and a plain "Error" may be a controller's. A flag is one of a few codes."""
    error = _ERROR.fullmatch(column.name)
    if not (error or _NAME.search(column.name) or also.search(column.name)):
        return False
    if column.role == "text":
        return True
    codes = np.unique(column.values[np.isfinite(column.values)])
    if error and not error["coded"] and (0 not in codes or len(codes) > _MOST_ERROR_CODES):
        return False
    return not column.unit and len(codes) <= _MOST_CODES and not (codes % 1).any()


def _labelled(column: Column) -> tuple[list[str], Indices]:
    """A column of codes may hold words too, and one of words codes."""
    if column.role == "text":
        cells = list(column.cells)
        if cells.count(cells[0]) == len(cells):  # as in most logs, and much quicker to find out
            return cells[:1], np.zeros(len(cells), int)
        return list(dict.fromkeys(cells)), codes_of(cells)
    coded = np.isfinite(column.values)
    codes, places = np.unique(column.values[coded]), np.zeros(len(coded), int)
    words = [column.cells[row] for row in np.flatnonzero(~coded).tolist()]
    places[coded], places[~coded] = np.searchsorted(codes, column.values[coded]), len(codes) + codes_of(words)
    return [*(f"{code:.0f}" for code in codes), *dict.fromkeys(words)], places


def _code(label: str) -> float:
    if not (match := _CODE.fullmatch(label)):
        return np.nan
    return int(match["hexadecimal"], 16) if match["hexadecimal"] else int(label)


def _on_word(label: str, name: str) -> Quality:
    if label.casefold() in ("true", "false"):
        if (label.casefold() == "true") != bool(re.search("question|flag", name) or _ERROR.fullmatch(name)):
            return Quality.GOOD
        return Quality.UNUSUAL if re.search("stat|flag", name) else Quality.BAD
    if _GOOD.match(label):
        return Quality.GOOD
    return Quality.BAD if _BAD.search(label) else Quality.UNKNOWN


def _on_codes(codes: Array, counts: Indices, name: str, blanks: int) -> tuple[Indices, str]:
    """A code that is good by convention is trusted however rare. Else the most common is kept, but stays unknown."""
    if re.search("valid|good", name):
        return np.where(codes == 1, Quality.GOOD, Quality.BAD), "the code 1"
    is_quality_byte = bool(re.search("qualit|calidad", name))
    opc_good = (codes >= _OPC_GOOD) & (codes <= _OPC_BEST)
    # Under another name, only 192 itself shows the OPC byte, in which 0 is bad.
    if opc_good.any() if is_quality_byte else (_OPC_GOOD in codes and not _ERROR.fullmatch(name)):
        return np.where(opc_good, Quality.GOOD, Quality.BAD), f"OPC's good quality, {_OPC_GOOD} to {_OPC_BEST},"
    ua_bad = np.abs(codes) >= _UA_UNCERTAIN
    da_bad = (codes != 0) & (is_quality_byte and np.isin(codes, _OPC_BAD).all())
    verdicts = np.where(ua_bad | da_bad, Quality.BAD, Quality.UNUSUAL)
    is_either_way = "status" in name and set(codes) == {0, 1}  # some loggers write 1 for good, some for bad
    if 0 in codes and (ua_bad.any() or _GOOD_AT_ZERO.search(name)) and not is_either_way:
        return np.where(codes == 0, Quality.GOOD, verdicts), "the code 0"
    counts = np.where(verdicts == Quality.BAD, 0, counts)
    if counts.max() <= blanks:
        return verdicts, ""
    common = codes[np.argmax(counts)]
    return np.where(codes == common, Quality.UNKNOWN, verdicts), f"the most common code, {common:.12g},"


def read_flags(column: Column, missing: Sequence[str]) -> Flags:
    """The flags that are listed as `missing` are bad."""
    name = column.name.casefold()
    labels, places = _labelled(column)
    verdicts = np.array([_on_word(label, name) for label in labels], int)
    codes = np.array([_code(label) for label in labels], float)
    counts = np.bincount(places)
    trusted = ""
    blank = np.array([label in ("", "-") for label in labels])
    if (coded := np.isfinite(codes)).any():
        verdicts[coded], trusted = _on_codes(codes[coded], counts[coded], name, int(counts[blank].sum()))
    if Quality.GOOD not in verdicts:  # a column that marks only what is wrong
        verdicts[blank] = Quality.GOOD
    verdicts[[label in missing for label in labels]] = Quality.BAD
    return Flags(column, labels, verdicts, places, trusted and f' In "{column.name}", {trusted} was trusted.')


def _remedy(label: str) -> str:
    """A code that is listed as missing would take readings of that size with it."""
    return f"set {option('missing', label)}" if label and np.isnan(_code(label)) else "remove them from the file"


def screened(channel: Column, every: Sequence[Flags], rows: Indices, lines: Indices) -> tuple[Array, list[Notice]]:
    """The channel's values without those that are doubted. It holds these `rows` of the flags, on these `lines`."""
    values, notices = channel.values, []
    for flags in every:
        if (bad := (flags.on(rows) >= Quality.UNUSUAL) & np.isfinite(values)).any():
            count, values = counted(int(bad.sum()), "reading"), np.where(bad, np.nan, values)
            message = f'Left out {count} that "{flags.column.name}" doubts: {flags.examples(rows[bad])}.{flags.trust}'
            notices.append(Notice("missing_readings", f'column "{channel.name}", {line_list(lines[bad])}', message))
    for flags in every:
        if (unknown := (flags.on(rows) == Quality.UNKNOWN) & np.isfinite(values)).any():
            message = (
                f'Kept the readings that "{flags.column.name}" flags with {flags.examples(rows[unknown])}, which is '
                f"not known to mean good. If they are bad, {_remedy(flags.labels[flags.places[rows[unknown]].min()])}."
            )
            notices.append(Notice("unknown_flag", f'column "{channel.name}", {line_list(lines[unknown])}', message))
    return values, notices


def _stem(column: Column) -> str:
    """What a channel's name shares with that of its flags."""
    return _ROLE_WORDS.sub("", column.name).casefold()


def _judges_readings(flags: Flags) -> bool:
    """Whether these flags judge readings, unlike a "Status" that names or counts the steps of a recipe."""
    if Quality.BAD in flags.verdicts or _QUALITY.search(flags.column.name):
        return True
    if flags.column.role != "text":
        return bool(np.mean(flags.on() == Quality.GOOD) > 0.5)
    return any(flags.labels[place] for place in np.flatnonzero(flags.verdicts == Quality.GOOD).tolist())


def _pointed_out(flags: Flags, lines: Indices) -> list[Notice]:
    if not (doubted := flags.on() != Quality.GOOD).any():
        return []
    message = (
        f"Kept {counted(int(doubted.sum()), 'row')} flagged {flags.examples(doubted)}, since it is not clear "
        "which channel is meant. If their readings are bad, remove them from the file."
    )
    return [Notice("unknown_flag", f'column "{flags.column.name}", {line_list(lines[doubted])}', message)]


def with_flags_heeded(
    columns: Sequence[Column], lines: Indices, missing: Sequence[str]
) -> tuple[list[Column], list[Notice]]:
    """Flags serve the channel whose name they share, or the only one. Any others can only be pointed out."""
    found, notices = list(columns), []
    named = [column for column in columns if column.role != "time" and is_quality(column, also=_STATUS)]
    channels = [place for place, column in enumerate(columns) if column.role == "readings" and column not in named]
    for flags in filter(_judges_readings, (read_flags(column, missing) for column in named)):
        # Here a code that is merely unusual may as well be a setting.
        flags = replace(flags, verdicts=np.where(flags.verdicts == Quality.UNUSUAL, Quality.UNKNOWN, flags.verdicts))
        stem = _stem(flags.column)
        own = [place for place in channels if not stem or _stem(columns[place]) == stem]
        if len(own) == 1:
            column = found[own[0]]
            values, said = screened(column, [flags], np.arange(len(lines)), lines)
            found[own[0]] = replace(column, values=values, notices=(*column.notices, *said))
        elif own or Quality.BAD in flags.verdicts:
            notices += _pointed_out(flags, lines)
    return found, notices
