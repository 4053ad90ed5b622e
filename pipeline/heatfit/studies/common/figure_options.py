"""The [figures] table of a study file."""

from typing import Any

from pydantic import field_validator

from heatfit.campaign.context import StudyContext
from heatfit.messages import InputError, suggest
from heatfit.report.figures.plots import COLUMN_WIDTH, Look
from heatfit.schema import Length, Section, optional
from heatfit.units import Quantity

_INCH = 0.0254  # m
_WIDTHS = (0.05, 0.3)  # m
_STYLE_FILE = ".mplstyle"


class FigureOptions(Section):
    width: Length | None = optional(
        "Width of a figure", "A figure fills a journal's column of this width, from 50 to 300 mm."
    )
    font: str | None = optional("Font of the figures", "The figures are lettered in this installed font.")
    font_size: float | None = optional(
        "Font size of the figures", "The titles of the axes have this size in points.", ge=4, le=24
    )
    dpi: int | None = optional("Resolution of the figures", "Every PNG has this many dots to the inch.", ge=50, le=1200)
    style: str | None = optional("Style of the figures", "This style of matplotlib's, or this style file, is applied.")

    @field_validator("width")
    @classmethod
    def _fits_a_page(cls, width: Quantity) -> Quantity:
        if not _WIDTHS[0] <= width.value <= _WIDTHS[1]:
            raise InputError("bad_value", "", "Give the width of the journal's column, from 50 to 300 mm.")
        return width


def _read_style(name: str, context: StudyContext) -> dict[Any, Any]:
    from matplotlib import rc_params_from_file

    context.folder.record(name)
    try:
        return dict(rc_params_from_file(context.folder.path(name), fail_on_error=True, use_default_template=False))
    except OSError:
        raise InputError("bad_value", "", f'"{name}" cannot be read. Give its path from the study file.') from None
    except ValueError as error:
        raise InputError("bad_value", "", f'Correct "{name}". matplotlib says: {error}') from None


def _style(name: str, context: StudyContext) -> dict[Any, Any]:
    from matplotlib.style import available, library

    if name.endswith(_STYLE_FILE):
        return _read_style(name, context)
    if name not in available:
        message = f'"{name}" is neither a style of matplotlib nor a {_STYLE_FILE} file. {suggest(name, available)}'
        raise InputError("bad_value", "", message)
    return dict(library[name])


def _installed_font(name: str, context: StudyContext) -> str | None:
    from matplotlib.font_manager import fontManager

    fonts = {each.casefold(): each for each in sorted(fontManager.get_font_names())}
    if name.casefold() not in fonts:
        message = f'The font "{name}" is not installed, so the usual one is used. {suggest(name, fonts.values())}'
        context.warn("unknown_font", context.file.place("figures", "font"), message)
    return fonts.get(name.casefold())


def look_of(options: FigureOptions, context: StudyContext) -> Look:
    """A style that cannot be used costs the study its style, not its results."""
    style = {}
    if options.style:
        with context.attempt(context.file.place("figures", "style")):
            style = _style(options.style, context)
    return Look(
        options.width.value / _INCH if options.width else COLUMN_WIDTH,
        _installed_font(options.font, context) if options.font else None,
        options.font_size,
        options.dpi,
        tuple(style.items()),
    )
