"""The page of commands, from the command line's own help."""

from enum import Enum
from typing import Any

import typer

from heatfit.cli.commands import app
from heatfit.ingest.options import ReadOptions
from reference import escaped, joined, table

INTRODUCTION = """# Commands

`heatfit COMMAND --help` prints these flags, and `heatfit --version` the release. [Running and re-running](running.md)
has the exit statuses and says more of `run`, `init`, `transient` and `simulate`. [Results](results.md) describes the
output."""
READING = """## Reading options

These flags correct [how a file is read](log-formats.md#reading-options). Lines count from 1."""


def is_option(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "option")


def spelling(parameter: Any) -> str:
    if not is_option(parameter):
        return str(parameter.metavar or parameter.name.upper())
    flag = ", ".join(name for name in (*parameter.opts, *parameter.secondary_opts) if name.strip())
    if parameter.is_flag:
        return flag
    if isinstance(parameter.default, Enum):
        return f"{flag} {'|'.join(choice.value for choice in type(parameter.default))}"
    return f"{flag} {parameter.metavar or 'VALUE'}"


def row(parameter: Any) -> list[str]:
    default = ""
    if parameter.required:
        default = "required"
    elif parameter.default is not None and not isinstance(parameter.default, bool):
        default = f"`{getattr(parameter.default, 'value', parameter.default)}`"
    return [f"`{spelling(parameter)}`", escaped(parameter.help or ""), default]


def page() -> str:
    blocks = [INTRODUCTION]
    reading = []
    program: Any = typer.main.get_command(app)
    for name, command in program.commands.items():
        own = list(command.params)
        reads_files = any(parameter.name == "encoding" for parameter in own)
        if reads_files:
            reading = [parameter for parameter in own if parameter.name in ReadOptions.model_fields]
            own = [parameter for parameter in own if parameter not in reading]
        arguments = [spelling(parameter) for parameter in own if not is_option(parameter)]
        blocks += [f"## {name}", f"`heatfit {' '.join([name, *arguments])}`: {command.help}"]
        blocks.append(table(["Argument or flag", "Meaning", "Default"], map(row, own)))
        if reads_files:
            blocks.append("It also takes the [reading options](#reading-options).")
    return joined([*blocks, READING, table(["Flag", "Meaning"], (row(parameter)[:2] for parameter in reading))])
