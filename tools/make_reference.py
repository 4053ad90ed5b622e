"""Write the pages of docs/reference that come from the code: keys, commands, warnings and the Python API.

Run from the project's root: python tools/make_reference.py
"""

from pathlib import Path

from reference import codes, commands, keys, python

FOLDER = Path(__file__).parents[1] / "docs/reference"
NOTE = "<!-- tools/make_reference.py writes this page from the code. Edit the code, and run it again. -->\n\n"
PAGES = {"keys.md": keys.page, "commands.md": commands.page, "warnings.md": codes.page, "python.md": python.page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (FOLDER / name).write_text(NOTE + page(), encoding="utf-8", newline="\n")
