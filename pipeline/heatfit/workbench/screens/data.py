"""The first step: the files, how they divide into runs, and the chosen file's columns."""

from functools import partial

import htpy as h

from heatfit.messages import InputError, counted
from heatfit.notice_groups import rank
from heatfit.studies.common.page.guide import columns_of, value_at
from heatfit.workbench.form.findings import plain_words
from heatfit.workbench.form.layouts import MEANINGS, Layout, layout_of, offered_layouts, with_layout
from heatfit.workbench.form.roles import ColumnRoles
from heatfit.workbench.form.study_form import page_kinds
from heatfit.workbench.parts.controls import button, card, empty, icon, select, switch
from heatfit.workbench.screens.columns import sheet_card
from heatfit.workbench.screens.preview import file_notices, reading_card, side_cards
from heatfit.workbench.screens.start import drop_zone, kind_cards
from heatfit.workbench.study.drafts import with_files, with_run_sheet
from heatfit.workbench.study.files import DataFile
from heatfit.workbench.view import Screen, element_id

_NAMED_RUNS = 3


def _status(screen: Screen, file: DataFile) -> h.Element:
    if file.error:
        return h.span(".error.small")[icon("warning"), " Cannot be read"]
    if file.is_named and not file.is_data:
        return h.span(".ok.small")[icon("check"), " In use"]
    if not file.is_data and any(each.is_data for each in screen.files):
        return h.span(".muted.small")["Not used"]
    notices = file_notices(screen, file)
    if not notices:
        return h.span(".ok.small")[icon("check"), " Read"]
    noun = "warning" if any(rank(each.code) < 2 for each in notices) else "note"
    return h.span(".warn.small")[icon("warning"), " ", counted(len(notices), noun)]


def _file_button(screen: Screen, file: DataFile, chosen: DataFile) -> h.Element:
    facts = [counted(len(file.table.lines), "row")] if file.table else []
    modes = {row.mode for row in screen.shown.overview.rows if row.id in file.runs}
    facts += [counted(len(file.runs), "run")] if len(file.runs) > 1 else filter(None, modes)
    facts += ["a run sheet"] if file.is_run_sheet else []
    label = [h.span[h.b[file.label], h.span(".muted.small")[", ".join(facts)]], _status(screen, file)]
    choose = partial(setattr, screen.view, "file", file.label)
    return button(
        screen, f"file {file.label}", label, choose, aria_pressed=str(file is chosen).lower(), title=file.label
    )


def _files_card(screen: Screen, chosen: DataFile) -> h.Element:
    counts = counted(len({file.spec.path for file in screen.files}), "file")
    counts += f", {counted(len(screen.listing.runs), 'run')}" if screen.listing.runs else ""
    unread_first = sorted(screen.files, key=lambda file: not file.error)
    listed = h.div(".files.scroll")[[_file_button(screen, file, chosen) for file in unread_first]]
    foot = "Your files are only read, never changed."
    return card("Files", h.span(".muted.push")[counts], listed, foot=foot, look="grow")


def _choose_kind(screen: Screen, kind: str) -> None:
    if not screen.session.is_bare_draft:
        screen.view.tell("The study was drafted anew for this kind. Undo brings back the one before.")
    screen.session.draft(kind)


def _choose_layout(screen: Screen, file: DataFile, layout: Layout) -> None:
    if layout is layout_of(screen.form):
        return
    if not file.table:
        raise InputError("bad_value", file.label, "This file cannot be read. Choose one that can, and try again.")
    if "runs" in screen.form.data:
        screen.view.tell("The runs have new names, so what was entered for each is gone. Undo brings it back.")
    screen.session.edit(*with_layout(layout, screen.form, screen.files, file.table))


def _awaits_roles(screen: Screen) -> bool:
    """Runs side by side are found by their columns, so there is none until one of those has a role."""
    form = screen.form
    names = [name for role in form.roles for name in columns_of(value_at(form.data, role.key))]
    return layout_of(form) is Layout.SIDE_BY_SIDE and not any("*" in name for name in names)


def _layout_sentence(screen: Screen) -> h.Node:
    if _awaits_roles(screen):
        return h.span(".error")["Give the columns of one run their roles. The other runs follow."]
    if problem := screen.listing.problem:
        return h.span(".error")[plain_words(problem.message, screen.form)]
    names = list(screen.listing.runs)
    listed = ", ".join(names[:_NAMED_RUNS]) + (f" and {len(names) - _NAMED_RUNS} more" if names[_NAMED_RUNS:] else "")
    return MEANINGS[layout_of(screen.form)] + (f": {listed}." if names else ".")


def _layout_card(screen: Screen, file: DataFile) -> h.Element:
    kinds = {name: guide.title for name, guide in page_kinds().items()}
    layouts = {layout: layout.value for layout in offered_layouts(screen.form, screen.listing)}
    choose = partial(_choose_layout, screen, file)
    return h.section(".card.layout")[
        h.label(for_=element_id("kind"))["Experiment"],
        h.div[select(screen, "kind", kinds, screen.form.kind or "", partial(_choose_kind, screen))],
        bool(layouts)
        and [h.h2["Runs are"], h.div[switch(screen, "Runs are", layouts, layout_of(screen.form), choose)]],
        h.p(".muted.wide")[_layout_sentence(screen)],
    ]


def _adoption(screen: Screen, file: DataFile) -> h.Node:
    """Offer to use a file that the study passes over."""
    if file.is_data or file.is_named or not screen.form.kind or _awaits_roles(screen):
        return None
    if file.is_run_sheet:
        steps = partial(with_run_sheet, file.spec, screen.form, screen.session.folder)
        return button(screen, "use", "Use as the run sheet", lambda: screen.session.edit(*steps()), "remedy push")
    changes = partial(with_files, [file], screen.form, list(screen.listing.runs))
    label = "Use this table instead" if screen.form.has_table else "Use as a run"
    return button(screen, "use", label, lambda: screen.edit(changes()), "remedy push")


def data_screen(screen: Screen) -> h.Element:
    if not screen.files:
        return h.main(".data", data_paste="file")[h.div(".stack")[drop_zone()], empty("Reading the files…")]
    file = next((each for each in screen.files if each.label == screen.view.file), screen.files[0])
    roles = ColumnRoles(file, file.table, screen.files, screen.runs) if file.table else None
    if screen.form.kind or not any(each.table for each in screen.files):
        first = screen.form.kind and _layout_card(screen, file)
    else:
        cards = kind_cards(screen, "kind", page_kinds(), screen.session.draft)
        first = card("Which kind of experiment is this?", None, h.div(".pad")[cards], look="fixed")
    if roles:
        sheet, side = sheet_card(screen, roles, _adoption(screen, file)), side_cards(screen, roles)
    else:
        reason = plain_words(file.error.message, screen.form) if file.error else "It lists runs with their logs."
        title = "This file cannot be read, and is in no result" if file.error else "This is a run sheet"
        sheet = card(file.label, file.is_run_sheet and _adoption(screen, file), empty(title, reason), look="grow")
        side = reading_card(screen, file, is_open=True)
    return h.main(".data", data_paste="file")[
        h.div(".stack")[drop_zone(), _files_card(screen, file)], h.div(".stack")[first, sheet], h.div(".stack")[side]
    ]
