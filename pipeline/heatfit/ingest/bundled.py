"""Where the bundled studies lie: in the installed package, or beside it in a checkout."""

from pathlib import Path


def bundled_studies() -> Path:
    package = Path(__file__).parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parents[1] / "raw_data"
