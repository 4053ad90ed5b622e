"""Pixels as a PNG file. Pillow tries four filters on each row, which doubles the time and gains a plot nothing."""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGBA = 6  # the colour type
_COMPRESSION = 3  # half the time of zlib's usual 6
_METRES_PER_INCH = 0.0254


def _chunk(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))


def png_of(pixels: NDArray[np.uint8], dpi: float) -> bytes:
    """`pixels` is indexed by row from the top, column, and red, green, blue and alpha."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), np.uint8)  # each starts with a 0, for "not filtered"
    rows[:, 1:] = pixels.reshape(height, -1)
    per_metre = round(dpi / _METRES_PER_INCH)
    chunks = [
        _chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, _RGBA, 0, 0, 0)),
        _chunk(b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1)),
        _chunk(b"IDAT", zlib.compress(rows.data, _COMPRESSION)),
        _chunk(b"IEND", b""),
    ]
    return _SIGNATURE + b"".join(chunks)
