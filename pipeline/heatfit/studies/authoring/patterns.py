"""Short patterns that match just the wanted files, so that a log added later joins the study."""

import glob
import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path, PurePosixPath

from heatfit.ingest.files import matching_files


def _shared_start(names: Sequence[str]) -> str:
    same = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return "".join(letters[0] for letters in same)


def _generalised(path: str, names: Sequence[str]) -> Iterator[str]:
    """Patterns that match the path, the widest first."""
    own = PurePosixPath(path)
    alike = [name for name in names if name.endswith(own.suffix)]
    start = _shared_start(alike).rstrip("0123456789")
    end = _shared_start([name[::-1] for name in alike])[::-1].lstrip("0123456789")
    first_word = re.split(r"[\d _-]", own.stem)[0]
    file_names = [
        f"*{glob.escape(own.suffix)}",
        f"{glob.escape(start)}*{glob.escape(own.suffix)}",
        f"*{glob.escape(end)}",
        f"{glob.escape(first_word)}*{glob.escape(own.suffix)}",
        "[0-9]*".join(map(glob.escape, re.split(r"\d+", own.name))),
    ]
    for folder in ([glob.escape(part) for part in own.parts[:-1]], ["*"] * len(own.parts[:-1])):
        for name in file_names:
            yield "/".join([*folder, name])


def patterns_for(paths: Sequence[str], root: Path, harmless: Sequence[str] = ()) -> list[str]:
    """`harmless` files may match too. A file that shares no pattern with another is listed by its name."""
    allowed = {*paths, *harmless}
    names = [PurePosixPath(path).name for path in paths]
    left = list(paths)
    patterns = []
    while left:
        found = {pattern: set(matching_files(pattern, root)) for pattern in dict.fromkeys(_generalised(left[0], names))}
        counts = {p: len(files & set(left)) for p, files in found.items() if left[0] in files and files <= allowed}
        best = max(counts, key=counts.__getitem__, default="")
        if best and counts[best] > 1:
            patterns.append(best)
            left = [path for path in left if path not in found[best]]
        else:
            patterns.append(left.pop(0))
    return patterns
