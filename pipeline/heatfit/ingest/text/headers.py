"""Column names and units, from the rows above the readings."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import pairwise

from heatfit.ingest.text.cells import CellKind, cell_at, kind
from heatfit.ingest.text.grid import Row
from heatfit.units import is_unit, pressure_reference
from heatfit.units.spelling import is_temperature_unit

TIME_WORD = re.compile(
    r"(?<![a-z])(?:time|timestamp|datetime|date|datum|elapsed|zeit|uhrzeit|messzeit|tiempo|temps|tempo|tijd|tid|czas"
    r"|cas|čas|idő|hora|heure|epoch|unix|x_value|millis|seconds|secs?|minutes|hours|runtime|uptime)(?![a-z])"
    r"|время|時間|時刻|时间",
    re.IGNORECASE,
)
BRACKETED = re.compile(r"\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]|\{[^{}]*\}|（[^（）]*）")
_SEPARATED = re.compile(r"(?P<name>.+?)(?:\s*/\s*|,\s*|\s+in\s+)(?P<unit>.+)")
_SAFE_SUFFIX = re.compile(r"(?i).*[°º℃℉/%].*|deg.*|m?bar|[hkM]Pa|psi|kg|lbs?|rpm|[lg]p[mh]|mV|uV|kW|celsius|fahrenheit")
_LONGEST_HEADING = 300  # characters; more is prose, and searching that for a unit takes minutes
# Beside its partner, such a word is no inch, minute or ampere.
_PAIRED_NAMES = {"in": "out", "min": "max", "a": "b", "c": "b"}
_CLOCK_UNIT = re.compile(r"(?i)[dhmsy]+(?:[-:./ ][dhmsyf0]+)+|min:s(?:ec)?|h:min(?::s)?")
# T, T1, TC3, Tsat, dT and DeltaT, but not Torque or TANK.
_TEMPERATURE_SYMBOL = r"(?:d|[Dd]elta|Δ)?T(?:C?\d+|[a-z]\d*|in|out|sat|amb|wall|surf|hot|cold|[hc](?:in|out|[io]))?"
TEMPERATURE_NAME = re.compile(rf"(?i:temp|superheat|subcool)|(?:^|[\s_]){_TEMPERATURE_SYMBOL}(?=_|$)")
SETTING = r"(\d+(?:[.,]\d+)?) ?(?:[ru]pm|(?:r|u|tr|1)/min|(?:m|ft)/s|km/h|mph|fpm)(?![a-z²])"
"""A stirrer's speed or a stream's velocity, as it labels a run."""
_BEFORE_SETTING = re.compile(r"(?i)(?:^|[=@]|[-–,:] |\b(?:at|bei) ) ?$")
_SENSOR_STEP = 2  # by which the numbers of like sensors differ, at most
_UNITS_BY_NAME = (
    (TEMPERATURE_NAME.pattern, r"[CFK]"),
    (r".", r"[kM]?W_[cm]?m\^?[2²](?:_?K)?|W_m_?K|k?J_kg(?:_?K)?|kg_m3|(?:kg|m3|m[lL])_(?:s|min|hr?)"),
    (r"(?i)flow|m_?dot|v_?dot|vaz[aã]o|caudal|d[eé]bit|durchfluss|strom|portata", r"(?:g|lb|[lL])_(?:s|min|hr?)"),
    (r"(?i)power|duty|leistung", r"W"),
    (r"(?i)volt|spannung", r"V"),
    (r"(?i)current", r"m?A"),
    (r"(?i)pressure|druck|^d?p(?:_|\d|$)", r"Pa"),
    (r"(?i)velocity|speed", r"m_s"),
)


@dataclass(frozen=True)
class Heading:
    name: str
    unit: str | None
    text: str
    """The header as the file has it."""
    group: str = ""
    aliases: tuple[str, ...] = field(default=(), compare=False)
    """What a study file may call the column from when less of the header was understood, such as "column 3"."""

    @property
    def full_name(self) -> str:
        return f"{self.group} {self.name}".strip()


def _unit_like(text: str) -> bool:
    if len(text) > _LONGEST_HEADING:
        return False
    named = re.match(r"\w+ [(\[]", text) and not pressure_reference(text)  # "t (s)" is no tonne-second
    return (is_unit(text) and not named) or bool(_CLOCK_UNIT.fullmatch(text))


def _starts_with_subscript(name: str, unit: str) -> bool:
    """In "T_W/°C" and "U_A1 / V" the unit starts after the slash."""
    subscript, _, rest = unit.partition("/")
    return subscript.endswith(" ") or bool(TEMPERATURE_NAME.search(name) and is_temperature_unit(rest))


def _split_suffix(text: str) -> tuple[str, str] | None:
    """ "T1 °C" and "time_s" end in a unit; "CW in", "Channel 3 Min" and "Flow Rate C" do not."""
    for gap in re.finditer(r"[\s_]+|(?=[°℃℉])", text):
        name, unit = text[: gap.start()], text[gap.end() :].replace("_per_", "/")
        if not name or not is_unit(unit) or ("_" in gap[0] and _starts_with_subscript(name, unit)):
            continue
        if TIME_WORD.search(name) and re.fullmatch(r"t ?/ ?(?:m?s|min|h)", unit):  # a symbol, not tonnes
            continue
        is_time = (TIME_WORD.search(name) or name == "t") and unit.casefold() in {
            "s",
            "sec",
            "ms",
            "min",
            "h",
            "seconds",
        }
        is_temperature = re.search("(?i)temp", name) and unit.upper() in {"C", "F", "K"}
        if _SAFE_SUFFIX.fullmatch(unit) or pressure_reference(unit) or is_time or is_temperature:
            return name, unit
    return None


def split_heading(text: str) -> Heading:
    text = " ".join(text.split())
    if len(text) > _LONGEST_HEADING:
        return Heading(text, None, text)
    brackets = list(BRACKETED.finditer(text))
    for match in reversed(brackets):
        inner = match[0][1:-1].strip().replace(" of Hg", "Hg")
        if _unit_like(inner) or (match[0][0] == "[" and inner and not inner.isdigit()):
            before, after = text[: match.start()].strip(" _,"), text[match.end() :].strip()
            stem = split_heading(before)
            if stem.unit and pressure_reference(f"{stem.unit} {inner}"):  # "Steam bar (g)" is not in grams
                return Heading(stem.name, f"{stem.unit}({inner})", text)
            if re.fullmatch("(?i)g|a|abs|gauge", after) and pressure_reference(inner + after):
                return Heading(before, inner + after, text)
            return Heading(f"{before} {after}".strip() or text, inner, text)
    # A closing remark in brackets, such as a serial number, stays with the name.
    remark = brackets[-1][0] if brackets and text.endswith(" " + brackets[-1][0]) else ""
    for stem_text, tail in dict.fromkeys([(text, ""), (text.removesuffix(remark).strip(), remark)]):
        suffix = _split_suffix(stem_text)
        separated = _SEPARATED.fullmatch(stem_text)
        if separated and _unit_like(separated["unit"]) and not (suffix and len(suffix[0]) < len(separated["name"])):
            suffix = separated["name"], separated["unit"]
        if suffix:
            return Heading(f"{suffix[0]} {tail}".strip(), suffix[1], text)
    return Heading(text, None, text)


def bare_unit(cell: str) -> str:
    return cell[1:-1].strip() if BRACKETED.fullmatch(cell) else cell


def states_unit(cell: str) -> bool:
    return _unit_like(bare_unit(cell)) or bool(BRACKETED.fullmatch(cell))


def named_unit(cell: str) -> Heading | None:
    """A cell such as "Batch (°F)", which is more than a unit even where it stands among units."""
    heading = split_heading(cell)
    is_marked = cell.endswith((")", "]")) or re.search(r"\s°[CF]$", cell)  # "counts/s" is not in seconds
    return heading if is_marked and heading.unit and is_unit(heading.unit) and not states_unit(cell) else None


def names_time(text: str) -> bool:
    return bool(TIME_WORD.search(text)) or split_heading(text).name == "t"


def is_unit_row(row: Row, value_columns: list[int]) -> bool:
    cells = [row[c] for c in value_columns if c < len(row) and kind(row[c]) not in (CellKind.EMPTY, CellKind.MARKER)]
    words = {cell.casefold() for cell in cells}
    names = {word for word, partner in _PAIRED_NAMES.items() if partner in words}
    units = sum(states_unit(cell) and cell.casefold() not in names for cell in cells)
    return bool(cells) and 2 * units >= len(cells)


def _without_sensor_letters(headings: list[Heading]) -> list[Heading]:
    """Beside "Temp A" and "Temp B", the last letter of "Temp F" names a sensor and is no unit."""
    lettered = [re.fullmatch(r"(.+?)[ _(]+([A-Z])\)?", heading.text) for heading in headings]
    stems = {match[1] for match in lettered if match and match[2] in ("BDE" if "(" in match[0] else "ABDE")}
    return [
        replace(heading, name=heading.text, unit=None) if match and match[1] in stems else heading
        for heading, match in zip(headings, lettered, strict=True)
    ]


def _with_settings_as_names(headings: list[Heading]) -> list[Heading]:
    """Beside "8 m/s", the heading "4 m/s" names a run and states no unit. "Fan 1 rpm" and "Fan 2 rpm" are sensors."""
    found = {
        heading: match for heading in headings if heading.unit and (match := re.search(f"(?i){SETTING}$", heading.text))
    }
    numbers = sorted({float(match[1].replace(",", ".")) for match in found.values()})
    stems = [heading.text[: match.start()] for heading, match in found.items()]
    are_marked = all(_BEFORE_SETTING.search(stem) or TEMPERATURE_NAME.search(stem.strip()) for stem in stems)
    if len(numbers) < 2 or not (are_marked or all(high - low > _SENSOR_STEP for low, high in pairwise(numbers))):
        return headings
    return [replace(each, name=each.text, unit=None) if each in found else each for each in headings]


def _with_underscore_units(headings: list[Heading]) -> list[Heading]:
    texts = {heading.text for heading in headings}
    splits = [None if heading.unit else split_underscore(heading.text, texts) for heading in headings]
    names = Counter(split[0] if split else heading.name for heading, split in zip(headings, splits, strict=True))
    # T1_C keeps its ending beside T1, so that "T1" still means one column.
    return [
        replace(heading, name=split[0] if names[split[0]] == 1 else heading.name, unit=split[1]) if split else heading
        for heading, split in zip(headings, splits, strict=True)
    ]


def _first_heading(text: str) -> Heading:
    """A line of names may start with a comment mark, or with a key such as CASSY's DEF=."""
    if keyed := re.fullmatch(r'[A-Z]+="([^"]+)"(.*)', text):
        return replace(split_heading(keyed[1] + keyed[2]), aliases=(text, text.partition('" ')[0] + '"'))
    return split_heading(re.sub(r"^(?:[#%]+|//)\s*(?=\w)", "", text))


def build_headings(width: int, names: Row, units: Row, groups: Row) -> list[Heading]:
    headings = [_first_heading(cell_at(names, 0)), *(split_heading(cell_at(names, c)) for c in range(1, width))]
    headings = _without_sensor_letters(headings)
    headings = _with_settings_as_names(headings)
    headings = _with_underscore_units(headings)
    for column, heading in enumerate(headings):
        unit = bare_unit(cell_at(units, column))
        if named := named_unit(unit):
            unit, heading = named.unit or unit, replace(heading, aliases=(*heading.aliases, named.name))
        stated = kind(unit) not in (CellKind.EMPTY, CellKind.MARKER) or unit == "%"
        if stated and (is_unit(unit) or not heading.unit):
            # A unit row outranks what only looked like a unit in the name.
            name = heading.name if heading.text.endswith((")", "]")) else heading.text
            heading = replace(heading, name=name, unit=unit)
        headings[column] = replace(heading, name=heading.name or f"column {column + 1}", group=cell_at(groups, column))
    return headings


def unique_names(headings: list[Heading]) -> list[str]:
    """Like columns are numbered, so that no name silently picks one of them."""
    total = Counter((heading.full_name, heading.unit) for heading in headings)
    seen: Counter[tuple[str, str | None]] = Counter()
    names = []
    for heading in headings:
        key = (heading.full_name, heading.unit)
        seen[key] += 1
        names.append(f"{heading.full_name} #{seen[key]}" if total[key] > 1 else heading.full_name)
    return names


def _is_subscript(name: str, letter: str, texts: set[str]) -> bool:
    """T_C beside T_H is the cold side. T_F and T_K are as often a fluid and a cooler as a unit."""
    if name == "T" and letter != "C":
        return True
    others = set("ABDEGHLRSW") - {letter} if letter in "CFK" else set("BCL")
    return any(f"{name}_{other}" in texts for other in others)


def _has_siblings(name: str, texts: set[str]) -> bool:
    """Beside TempA or TempB, the letter of TempC names a sensor."""
    return any(name + letter in texts for letter in "ABDEGH")


def split_underscore(text: str, texts: set[str]) -> tuple[str, str] | None:
    """The name and the unit in `text`, which is one of the header's `texts`."""
    # In a name such as kettleTempC, the change of case stands for the underscore.
    if (camel := re.fullmatch(r"(.*[Tt]emp(?:erature)?)([CFK])", text)) and not _has_siblings(camel[1], texts):
        return camel[1], camel[2]
    for gap in re.finditer("_", text):
        name, unit = text[: gap.start()], text[gap.end() :]
        fits = any(re.fullmatch(units, unit) and re.search(names, name) for names, units in _UNITS_BY_NAME)
        if fits and not (len(unit) == 1 and _is_subscript(name, unit, texts)):
            top, *below = re.sub(r"(?<=[^_])K$", "_K", unit).split("_")
            return name, f"{top}/({' '.join(below)})" if below[1:] else "/".join([top, *below])
    return None
