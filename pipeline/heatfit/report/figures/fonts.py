"""Fonts for the letters that the usual one lacks, such as Chinese, Japanese and Korean ones."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from heatfit.messages import Notice
from heatfit.report.figures.plots import Plot

USUAL_FONT = "DejaVu Sans"  # it comes with matplotlib, and has every symbol that we use
_LAST_EUROPEAN = "\u052f"  # the usual font has Latin, Greek and Cyrillic, so matplotlib need not be asked for those
_SHOWN = 8  # letters in a message


@dataclass(frozen=True)
class Fallback:
    fonts: tuple[str, ...] = ()
    missing: str = ""
    """The letters that no installed font has."""


def _has(path: str, letters: frozenset[str]) -> frozenset[str]:
    from matplotlib.ft2font import FT2Font

    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
        return frozenset()
    return frozenset(letter for letter in letters if font.get_char_index(ord(letter)))


@lru_cache(maxsize=64)
def _fallback(letters: frozenset[str]) -> Fallback:
    from matplotlib.font_manager import fontManager

    # The usual font comes first, then regular faces by name, so that the same fonts always give the same figure.
    faces = sorted(
        fontManager.ttflist,
        key=lambda face: (face.name != USUAL_FONT, face.style != "normal", face.weight != 400, face.name, face.fname),
    )
    missing, fonts = letters, []
    for face in faces:
        is_boxes = face.name.startswith("Last Resort")  # it has an empty box for every letter
        if missing and not is_boxes and (found := _has(face.fname, missing)):
            fonts.append(face.name)
            missing -= found
    fonts = [name for name in dict.fromkeys(fonts) if name != USUAL_FONT]
    return Fallback(tuple(fonts), "".join(sorted(missing)))


def fallback_for(text: str) -> Fallback:
    letters = frozenset(letter for letter in set(text) if letter > _LAST_EUROPEAN and letter.isalpha())
    return _fallback(letters) if letters else Fallback()


def text_of(plot: Plot) -> str:
    def texts() -> Iterator[str]:
        for panel in (panel for panels in plot.columns for panel in panels):
            yield from (panel.title, panel.x.label, panel.x.unit, panel.y.label, panel.y.unit)
            yield from (getattr(layer, field, "") for layer in panel.layers for field in ("label", "text"))

    return "".join(texts())


def missing_letters(text: str, where: str) -> list[Notice]:
    if not (missing := fallback_for(text).missing):
        return []
    message = (
        f'No font that matplotlib knows has letters such as "{missing[:_SHOWN]}", so figures show them as empty boxes. '
        "Install one that has them, such as Noto Sans CJK, and delete the font list in matplotlib's cache folder."
    )
    return [Notice("unknown_font", where, message)]
