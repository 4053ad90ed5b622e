"""NULs in a log: room that a logger set aside and never filled, or a hole left by a power cut."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

_WIDEST_LETTER = 4  # bytes, in UTF-32
_RUN = bytes(16)  # no text holds so many in a row, in any encoding
_LONG_RUN = re.compile(_RUN + b"\x00*")
_STARTS_AS_ROW = re.compile(r"""[ \t"']*[-+.,]?\d""")


def _shortened(run: re.Match[bytes]) -> bytes:
    return bytes(_WIDEST_LETTER + len(run[0]) % _WIDEST_LETTER)


def with_short_padding(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Cuts long runs of NULs short while they are read. What follows a run keeps its place within a wide letter."""
    after_run = True
    for chunk in chunks:
        if after_run and chunk == bytes(len(chunk)):
            yield bytes(len(chunk) % _WIDEST_LETTER)
            continue
        after_run = chunk.endswith(_RUN)
        yield _LONG_RUN.sub(_shortened, chunk) if b"\x00" in chunk else chunk


def without_padding(text: str) -> str:
    """Removes NULs at the end and before the first row.

    Among the rows they may stand where digits were. There one is left for each run, so that the cell is reported.
    """
    text = text.rstrip("\x00\x1a")  # DOS ends a file with the latter
    if "\x00" not in text:
        return text
    pieces = re.split("\x00+", text)
    kept = [pieces[0]]
    for before, piece in pairwise(pieces):
        line_above = before.rstrip("\r\n").rpartition("\n")[2].rpartition("\r")[2]
        starts_line = not before or before.endswith(("\r", "\n"))
        # Some programs end every line with a NUL, so that it comes to stand before each row.
        above_has_one = len(kept) > 1 and not kept[-2] and line_above == before.rstrip("\r\n")
        harmless = starts_line and (above_has_one or not _STARTS_AS_ROW.match(line_above))
        kept += ["" if harmless else "\x00", piece]
    return "".join(kept)
