"""The page of the Python API, from the signatures and the docstrings."""

import inspect
import re
import textwrap
from typing import Any

import heatfit
from reference import escaped, joined

INTRODUCTION = """# Python API

The names on this page are the public API, and keep working in later releases. Submodules, and attributes that are named
neither here nor under [Using Python](using-python.md), are internal. `heatfit.__version__` is the release's number.
The examples assume `import heatfit` and `import numpy as np`."""
LISTS = {"Parameters", "Attributes", "Returns", "Raises", "Warns"}


def call(name: str, function: Any) -> str:
    """Write a call's arguments with their defaults. The docstring gives the types in plainer words."""
    plain = [
        parameter.replace(annotation=parameter.empty, default=... if is_callback(parameter) else parameter.default)
        for parameter in inspect.signature(function).parameters.values()
    ]
    return f"heatfit.{name}{inspect.Signature(plain)}".replace("=Ellipsis", "=...")


def is_callback(parameter: inspect.Parameter) -> bool:
    return inspect.isfunction(parameter.default)


def prose(text: str) -> str:
    """Fence the examples and the indented equations of a docstring, and escape the rest."""
    blocks = []
    for block in re.split(r"\n\n+|\n(?=>>> )(?<=:\n)", text.strip("\n")):
        if block.startswith(">>>"):
            blocks.append(f"```pycon\n{block}\n```")
        elif block.startswith("    "):
            blocks.append(f"```text\n{textwrap.dedent(block)}\n```")
        else:
            blocks.append(escaped(block))
    return "\n\n".join(blocks)


def bullets(text: str) -> str:
    lines = []
    for entry in re.split(r"\n+(?=\S)", text.strip()):
        head, _, body = entry.partition("\n")
        name, _, kind = head.partition(" : ")
        label = f"`{name}` ({kind})" if kind else f"`{name}`"
        lines.append(escaped(f"- {label}: {' '.join(body.split())}".removesuffix(": ")))
    return "\n".join(lines)


def described(thing: Any) -> list[str]:
    summary, *sections = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.MULTILINE)
    blocks = [prose(summary)]
    for title, text in zip(sections[::2], sections[1::2], strict=True):
        blocks += [f"**{title}**", bullets(text) if title in LISTS else prose(text)]
    return blocks


def entry(name: str) -> list[str]:
    thing = getattr(heatfit, name)
    signature = "" if inspect.isclass(thing) else f"`{call(name, thing)}`"
    return [f"## {name}", signature, *described(thing)]


def page() -> str:
    names = sorted(heatfit.__all__, key=str.lower)
    contents = ", ".join(f"[`{name}`](#{name.lower()})" for name in names)
    return joined([INTRODUCTION, contents, *(block for name in names for block in entry(name))])
