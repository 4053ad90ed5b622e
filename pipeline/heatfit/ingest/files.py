"""Opening a user's file, within stated limits."""

from pathlib import Path

from heatfit.messages import InputError, closest, quoted

MOST_BYTES = 2_000_000_000
MOST_COLUMNS = 5_000
LONGEST_LINE = 1_000_000


def read_bytes(path: Path, most: int = -1) -> bytes:
    try:
        if not path.exists():
            near = closest(path.name, (p.name for p in path.parent.iterdir())) if path.parent.is_dir() else []
            advice = f"Did you mean {quoted(near)}?" if near else "Check the name and the folder."
            raise InputError("missing_file", "", f"There is no such file. {advice}")
        if not path.is_file():
            raise InputError("missing_file", "", "This is a folder or a device. Name a file.")
        if path.stat().st_size > MOST_BYTES:
            raise InputError("too_large", "", f"The file is over {MOST_BYTES / 1e9:g} GB. Split it by run.")
        with path.open("rb") as file:
            return file.read(most)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        advice = "Check its permissions, and close any program that holds it."
        raise InputError("unreadable_file", "", f"The file cannot be read ({cause}). {advice}") from None
