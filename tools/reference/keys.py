"""The page of a study file's keys, from the schemas."""

import inspect
import json
import re
from collections.abc import Iterator
from enum import Enum
from importlib import import_module
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from heatfit.campaign.finding.spec import FindRuns, Source
from heatfit.campaign.runs import RunSpec
from heatfit.campaign.steady.from_table import PointsFile, SeriesPointsFile
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.signals.specs import ChannelSpec, FileSpec
from heatfit.schema import Section
from heatfit.studies import KINDS, load_kind
from heatfit.studies.common.coefficient import Law
from heatfit.studies.common.kind import CasesStudy, MeasuredSpec, StudySpec
from heatfit.studies.common.stated_inputs import LiquidSpec
from reference import escaped, joined, table

INTRODUCTION = """# Keys

These are all the keys of `study.toml`. [Study files](study-files.md) explains how to write quantities, channels and
runs. A heading such as "vessel: batch" stands for the table `[batch]` in a study with `kind = "vessel"`, and `NAME` for
a name of your choice."""
SHARED: dict[type[Section], str] = {
    StudySpec: "Every study",
    MeasuredSpec: "Every measured study",
    CasesStudy: "Every design calculation",
    RunSpec: "Every run",
    Source: "A setting of found runs",
    ChannelSpec: "A channel",
    LiquidSpec: "A liquid",
    ReadOptions: "Reading options",
    FileSpec: "A file",
    PointsFile: "A table of points",
    SeriesPointsFile: "A table of points with series",
    Law: "A coefficient that changes with temperature",
}
WRITTEN_AS = {(Source, "place"): "from", (FindRuns, "settings"): "…"}
Titles = dict[type[Section], str]


def parts(annotation: Any) -> Iterator[Any]:
    """Yield a type and everything inside it: members of unions, items of lists and validators."""
    yield annotation
    for inner in get_args(annotation):
        yield from parts(inner)


def is_section(part: Any) -> bool:
    return inspect.isclass(part) and issubclass(part, Section)


def entry_schema(study: type[Section], package: str) -> tuple[str, type[Section] | None]:
    """Find the schema of a kind's runs or cases. They are checked one by one, so the study's does not name it."""
    if issubclass(study, CasesStudy):
        return "cases", import_module(f"{package}.schema").Case
    return "runs", next((run for run in RunSpec.__subclasses__() if run.__module__.startswith(package + ".")), None)


def own_fields(section: type[Section]) -> dict[str, FieldInfo]:
    section.model_rebuild()
    inherited = {key for base in section.__mro__[1:] if base in SHARED for key in base.model_fields}
    return {key: field for key, field in section.model_fields.items() if key not in inherited}


def add_tables(section: type[Section], prefix: str, titles: Titles) -> None:
    """Give each table below this one a heading, at the first place where it occurs."""
    for key, field in own_fields(section).items():
        is_named = any(get_origin(part) is dict for part in parts(field.annotation))
        for inner in filter(is_section, parts(field.annotation)):
            if inner not in titles and inner not in SHARED:
                titles[inner] = f"{prefix}{key}.NAME" if is_named else prefix + key
                add_tables(inner, titles[inner] + ".", titles)


def chapters() -> Iterator[tuple[str, Titles]]:
    """Yield the heading of each chapter, with its tables and theirs."""
    titles: Titles = {}
    for section, title in SHARED.items():
        titles[section] = title
        add_tables(section, "", titles)
    yield "Common keys", dict(titles)
    for kind, module in KINDS.items():
        known, study = set(titles), load_kind(kind).spec
        titles.setdefault(study, f"{kind}: top level")
        add_tables(study, f"{kind}: ", titles)
        key, entry = entry_schema(study, module.removesuffix(".study"))
        if entry:
            titles[entry] = f"{kind}: {key}"
            add_tables(entry, f"{kind}: {key}.", titles)
        yield kind, {section: title for section, title in titles.items() if section not in known}


def link(title: str) -> str:
    anchor = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
    return f"[{title}](#{anchor})"


def accepted(field: FieldInfo, titles: Titles) -> str:
    """Say what a key takes: words, a kind of quantity, or a table that is described elsewhere on the page."""
    found = []
    for part in (*parts(field.annotation), *field.metadata):
        if get_origin(part) is Literal:
            found += [f"`{json.dumps(word)}`" for word in get_args(part)]
        elif inspect.isclass(part) and issubclass(part, Enum):
            found += [f"`{json.dumps(member.value)}`" for member in part]
        elif is_section(part):
            found.append(link(titles[part]))
        elif part is bool:
            found.append("true or false")
        elif validator := getattr(part, "func", None):
            found += [dimension.name for dimension in getattr(validator, "keywords", {}).get("dimensions", ())]
    return ", ".join(dict.fromkeys(found))


def default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if isinstance(field.default, float):
        is_described = "unless" in (field.description or "")  # the sentence then says it better than a number
        return "" if is_described else f"`{field.default:.4g}`"
    return f"`{json.dumps(field.default)}`" if isinstance(field.default, int | str) and field.default != "" else ""


def described(section: type[Section], titles: Titles) -> list[str]:
    rows = [
        [
            f"`{WRITTEN_AS.get((section, key), key)}`",
            f"**{field.title}.** {escaped(field.description)}" if field.description else "",
            accepted(field, titles),
            default(field),
        ]
        for key, field in own_fields(section).items()
    ]
    bases = [link(SHARED[base]) for base in section.__mro__[1:] if base in SHARED]
    return [
        f"### {titles[section]}",
        table(["Key", "Meaning", "Takes", "Default"], rows) if rows else "",
        f"It also takes the keys of: {', '.join(bases)}." if bases else "",
    ]


def page() -> str:
    blocks = [INTRODUCTION]
    titles: Titles = {}
    for heading, own in chapters():
        titles |= own
        blocks += [f"## {heading}", *(block for section in own for block in described(section, titles))]
    return joined(blocks)
