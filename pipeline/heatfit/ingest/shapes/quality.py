"""The flags by which a historian says whether a reading can be trusted."""

import re

import numpy as np

from heatfit.arrays import Mask
from heatfit.ingest.table import Column

_NAME = re.compile(
    r"(?i)qualit|calidad|validit|^(?:is)?(?:good|valid)$|^(?:status|state|flags?|questionable)(?: ?code)?$"
)
_DOUBTED = re.compile(r"(?i)bad|uncertain|question|invalid|err|fail|fault|time ?out|comm|stale|schlecht|ungültig")
_OPC_GOOD = 192  # OPC DA's quality byte is good from here; OPC UA and most status words are good at 0


def is_quality(column: Column) -> bool:
    return bool(_NAME.search(column.name))


def doubted(flags: Column) -> Mask:
    """A word that is not known casts no doubt. A code counts by the convention that its column's name suggests."""
    name = flags.name.casefold()
    if flags.role == "text":
        labels, place = np.unique(np.array(list(flags.cells), dtype=object), return_inverse=True)
        denial = "true" if "question" in name else "false"
        return np.array([bool(_DOUBTED.search(label)) or label.casefold() == denial for label in labels])[place]
    codes = flags.values
    known = np.isfinite(codes)
    if "valid" in name or "good" in name:
        return known & (codes != 1)
    if "qualit" in name and ((codes >= _OPC_GOOD) & (codes < 256)).any():
        return known & ((codes < _OPC_GOOD) | (codes >= 256))
    values, counts = np.unique(codes[known], return_counts=True)
    return known & (codes != values[np.argmax(counts)]) if known.any() else known
