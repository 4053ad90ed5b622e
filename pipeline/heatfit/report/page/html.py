"""The HTML pages. All that they show is inside the file, so that it can be mailed and read offline."""

import base64
import re
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import jinja2
from markupsafe import Markup, escape

from heatfit.notice_groups import grouped, matters
from heatfit.sentences import Marked, Sentence

if TYPE_CHECKING:
    from heatfit.report.document import Report

_QUANTITY = re.compile(r"[\d.]*\d(?: ± [\d.]*\d(?: (?:%|°[CF]|K\b))?| (?:%|°[CF]|K\b))")


def typeset(formula: str) -> Markup:
    """Raise what follows ^ and lower what follows _."""
    text = re.sub(r"\^(?:\(([^()]*)\)|([−-]?[\w.]*\w))", r"<sup>\1\2</sup>", str(escape(formula)))
    return Markup(re.sub(r"_(\w+)", r"<sub>\1</sub>", text))


def prose(text: str) -> Markup:
    """Typeset what a sentence marks as symbols, and nothing else, since a user's name may hold an underscore."""
    if not isinstance(text, Sentence):
        return escape(text)
    return Markup().join(typeset(part.formula) if isinstance(part, Marked) else Sentence([part]) for part in text.parts)


def paragraph(text: str) -> Markup:
    """Typeset running text, and keep each number on one line with its uncertainty and its unit."""
    return Markup(_QUANTITY.sub(r'<span class="unit">\g<0></span>', str(prose(text))).replace("\n\n", "</p><p>"))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("heatfit.report.page"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    helpers: dict[str, Any] = {
        "typeset": typeset,
        "prose": prose,
        "paragraph": paragraph,
        "grouped": grouped,
        "matters": matters,
        "kind_of": lambda block: type(block).__name__,
    }
    environment.globals.update(helpers)
    return environment


def rendered(template: str, **values: Any) -> str:
    from heatfit.report.page.grids import grids  # it brings numpy, which the index does without

    return _environment().get_template(template).render(grids=grids, **values)


def report_page(report: "Report", figures: Sequence[str], formats: Sequence[str] = ()) -> bytes:
    """Render the report's page, with a numbered slot for each of these figures, and links to their `formats`."""
    from heatfit.report.page.captions import captions

    slots = {name: Markup(f"<png {number}>") for number, name in enumerate(figures)}
    return rendered("report.html", report=report, images=slots, captions=captions(report, figures, formats)).encode()


def with_figures(page: bytes, pngs: Sequence[bytes]) -> bytes:
    """They go in last, as bytes: as text they would take several times their size in memory.

    A user's text cannot pass for a slot, because its angle brackets are escaped.
    """
    return re.sub(rb"<png (\d+)>", lambda slot: base64.b64encode(pngs[int(slot[1])]), page)


def index_page(studies: Sequence[Any]) -> str:
    """Each study has the fields of a `StudySummary`. A stored one has lost its marks, so none is typeset."""
    return _environment().get_template("index.html").render(studies=studies, prose=escape, paragraph=escape)
