"""Results as strict JSON."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, is_dataclass
from typing import Any

from heatfit.fit.estimate import Estimate


def _plain(value: Any) -> Any:
    if isinstance(value, Estimate):
        return _plain(value.to_json())
    if is_dataclass(value) and not isinstance(value, type):
        return _plain(asdict(value))
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_text(data: Any) -> str:
    """Strict JSON: a number that does not exist is null."""
    return json.dumps(_plain(data), indent=2, allow_nan=False) + "\n"
