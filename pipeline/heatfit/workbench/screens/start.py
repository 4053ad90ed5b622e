"""The first screen of an empty folder, or of no folder: start from files, or from an example."""

from collections.abc import Callable, Mapping
from functools import partial

import htpy as h

from heatfit.studies.common.page.guide import Guide
from heatfit.workbench.form.study_form import page_kinds
from heatfit.workbench.parts.controls import button, icon
from heatfit.workbench.view import Controls


def drop_zone() -> h.Element:
    return h.div(".drop")[
        icon("upload"),
        h.h2["Drop logger files here"],
        h.span(".muted")["or paste cells from Excel ", h.kbd["Ctrl"], " ", h.kbd["V"]],
        h.div(".row")[
            h.button(type="button", data_pick="files")["Choose files…"],
            h.button(type="button", data_pick="folder")["Folder…"],
        ],
        h.span(".muted.small")["Excel, CSV, text, TDMS, zip"],
    ]


def kind_cards(page: Controls, name: str, guides: Mapping[str, Guide], action: Callable[[str], object]) -> h.Element:
    cards = [
        button(page, f"{name} {kind}", [h.b[guide.title], h.span(".muted")[guide.summary]], partial(action, kind))
        for kind, guide in guides.items()
    ]
    return h.div(".kinds")[cards]


def start_screen(page: Controls, where: str, open_example: Callable[[str], object], other: h.Node = None) -> h.Node:
    examples = {guide.example: guide for guide in page_kinds().values() if guide.example}
    return [
        h.header(".top")[h.div(".row")[h.span(".brand")["heatfit"], h.h1["A new study"]]],
        h.main(".start", data_paste="file")[
            h.div[
                h.h2["From your readings to a correlation"],
                h.p(".muted")["For a stirred vessel, a body in a stream, pool boiling, an exchanger, or any table."],
            ],
            drop_zone(),
            h.p(".row.muted")[f"Copies are saved in {where}. Your files are never changed.", other],
            h.h3["Or open an example, with simulated data"],
            kind_cards(page, "example", examples, open_example),
        ],
    ]
