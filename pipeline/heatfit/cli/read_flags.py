"""The flags for reading a file, which several commands share."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

_FLAGS: dict[str, tuple[Any, str]] = {
    "encoding": (str, "Such as utf-8, utf-16 or cp1252."),
    "delimiter": (str, "One character, or tab, comma, semicolon, bar or space."),
    "decimal": (str, 'The decimal mark, "." or ",".'),
    "sheet": (str, "A workbook's sheet or a TDMS file's group, by name or number."),
    "header_line": (int, "The line with the column names; 0 for none."),
    "unit_line": (int, "The line with the units; 0 for none."),
    "first_line": (int, "The first line of readings."),
    "last_line": (int, "The last line of readings."),
    "names": (str, "Column names, separated by commas, in place of the header's."),
    "missing": (list[str], "A further marker of a missing reading, such as -999. Repeatable."),
    "time": (list[str], "The time column. Repeat it for a date and a clock column."),
    "time_unit": (str, "The unit of elapsed time: s, min or h."),
    "time_format": (str, "day-first, month-first, year-first, h:mm, m:ss, time-of-day, elapsed, unix or serial."),
    "interval": (str, 'The time between rows, such as "2 s", for a log without a time.'),
    "start": (str, "The time of day at which an elapsed time was zero."),
    "tags": (list[str], "In a long table, the column that names the channels; none for an ordinary table."),
    "time_zone": (str, "The zone of the lab's clocks, such as Europe/Berlin or +01:00, for logs in UTC."),
    "transpose": (bool, "Turn a sheet that has a quantity to each row and a run to each column."),
}


def _options(given: dict[str, Any]) -> Any:
    from pydantic import ValidationError

    from heatfit.ingest.options import ReadOptions

    if "names" in given:
        given["names"] = [name.strip() for name in given["names"].split(",")]
    try:
        return ReadOptions(**given)
    except ValidationError as failure:
        problem = failure.errors()[0]
        flag = "--" + str(problem["loc"][0]).replace("_", "-")
        raise typer.BadParameter(problem["msg"].removeprefix("Value error, "), param_hint=flag) from None


def with_read_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `options` parameter with one flag for each way of reading a file."""

    @wraps(command)
    def wrapper(**arguments: Any) -> None:
        given = {name: value for name in _FLAGS if (value := arguments.pop(name)) not in (None, [])}
        command(**arguments, options=_options(given))

    own = [parameter for parameter in inspect.signature(command).parameters.values() if parameter.name != "options"]
    flags = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[
                kind | None, typer.Option(f"--{name.replace('_', '-')}", help=text, show_default=False)
            ],
        )
        for name, (kind, text) in _FLAGS.items()
    ]
    wrapper.__signature__ = inspect.Signature([*own, *flags])  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in [*own, *flags]}
    return wrapper
