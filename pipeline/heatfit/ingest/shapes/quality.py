"""The flags by which a historian says whether a reading can be trusted."""

import re
from dataclasses import dataclass

import numpy as np

from heatfit.arrays import Mask
from heatfit.ingest.table import Column

_NAME = re.compile(
    r"(?i)qualit|calidad|validit|^(?:is)?(?:good|valid)$|^(?:status|state|flags?|questionable)(?: ?code)?$"
)
_DOUBTED = re.compile(r"(?i)bad|uncertain|question|invalid|err|fail|fault|time ?out|comm|stale|schlecht|ungültig")
_ERROR = re.compile(r"(?i)(?:err(?:or)?|fault|fehler)[ _]?(?P<coded>code|flag|status)?")
_GOOD_AT_ZERO = re.compile(r"(?i)status|flag|question|err|fault|fehler")
_OPC_GOOD, _OPC_BEST = 192, 255  # OPC DA's quality byte; OPC UA and most status words are good at 0
_MOST_ERROR_CODES = 4


@dataclass(frozen=True)
class Trusted:
    """The codes of a good reading."""

    low: float
    high: float
    words: str


def is_quality(column: Column) -> bool:
    """A plain "Error" may as well be a controller's, or an uncertainty. It is a flag only if it holds a few codes."""
    if not (error := _ERROR.fullmatch(column.name)):
        return bool(_NAME.search(column.name))
    if error["coded"] or column.role == "text":
        return True
    codes = np.unique(column.values[np.isfinite(column.values)])
    return not column.unit and 0 in codes and len(codes) <= _MOST_ERROR_CODES and not (codes % 1).any()


def trusted(flags: Column) -> Trusted | None:
    """A code that is good by convention, however rare, or else the most common. None for a column without codes."""
    name = flags.name.casefold()
    codes, counts = np.unique(flags.values[np.isfinite(flags.values)], return_counts=True)
    if flags.role == "text" or not codes.size:
        return None
    if "valid" in name or "good" in name:
        return Trusted(1, 1, "the code 1")
    in_opc_range = ((codes >= _OPC_GOOD) & (codes <= _OPC_BEST)).any()
    # Under another name, only 192 itself shows the OPC byte, in which 0 is bad.
    if in_opc_range if "qualit" in name else (_OPC_GOOD in codes and not _ERROR.fullmatch(name)):
        return Trusted(_OPC_GOOD, _OPC_BEST, f"OPC's good quality, {_OPC_GOOD} to {_OPC_BEST},")
    is_either_way = "status" in name and set(codes) == {0, 1}  # some loggers write 1 for good, some for bad
    if _GOOD_AT_ZERO.search(name) and 0 in codes and not is_either_way:
        return Trusted(0, 0, "the code 0")
    common = float(codes[np.argmax(counts)])
    return Trusted(common, common, f"the most common code, {common:.12g},")


def doubted(flags: Column) -> Mask:
    """A word that is not known casts no doubt."""
    name = flags.name.casefold()
    if flags.role == "text":
        labels, place = np.unique(np.array(list(flags.cells), dtype=object), return_inverse=True)
        denial = "true" if "question" in name or _ERROR.fullmatch(name) else "false"
        return np.array([_is_doubt(label) or label.casefold() == denial for label in labels])[place]
    good = trusted(flags)
    return (flags.values < good.low) | (flags.values > good.high) if good else np.zeros(len(flags.values), bool)


def _is_doubt(label: str) -> bool:
    return bool(_DOUBTED.search(label)) and not re.match(r"(?i)no[ _]?(?:err|fault|fail)", label)
