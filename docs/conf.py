"""Sphinx's settings for the site that `make docs` builds."""

import re
from typing import Any

project = "heatfit"
extensions = ["myst_parser"]
myst_enable_extensions = ["html_image"]
myst_heading_anchors = 3
highlight_language = "text"
smartquotes = False  # it would turn the two hyphens of a flag into a dash
html_theme = "furo"
html_title = "heatfit"
html_copy_source = False
html_show_copyright = False


def add_navigation(app: Any, name: str, source: list[str]) -> None:
    """Make the sidebar from the lists of links in index.md, so that the page itself stays plain Markdown."""
    if name != "index":
        return
    for part in source[0].split("\n## ")[1:]:
        caption = part.splitlines()[0]
        pages = "\n".join(re.findall(r"^- \[.*\]\((.*)\.md\)$", part, re.MULTILINE))
        source[0] += f'\n```{{toctree}}\n:hidden:\n:caption: "{caption}"\n\n{pages}\n```\n'


def setup(app: Any) -> None:
    app.connect("source-read", add_navigation)
