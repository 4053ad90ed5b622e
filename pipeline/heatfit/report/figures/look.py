"""What a study may say about the look of its figures."""

from dataclasses import dataclass

COLUMN_WIDTH = 3.5  # inches
FONT_SIZE = 8.0  # points
RESULT_DPI = 300
RUN_DPI = 200  # a study has many such figures, and they are evidence, not results


@dataclass(frozen=True)
class Look:
    width: float = COLUMN_WIDTH
    """In inches, of a journal's column. A figure with panels side by side takes two."""
    font: str | None = None
    font_size: float | None = None
    dpi: int | None = None
    style: tuple[tuple[str, object], ...] = ()
    """Settings of matplotlib that go over ours."""
    fallback_fonts: tuple[str, ...] = ()
    """For the letters of one figure that the other fonts lack."""
