"""A note beside results that could not be replaced, for whoever finds them without having seen the error."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from heatfit.messages import InputError

_OPENING = b"heatfit could not replace "


def _note(page: Path) -> Path:
    return page.with_name(f"{page.stem} is OUT OF DATE.txt")


def mark_current(page: Path) -> None:
    with suppress(OSError):
        if _note(page).read_bytes().startswith(_OPENING):
            _note(page).unlink()


@contextmanager
def marked_on_failure(page: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.code == "cannot_write":
            with suppress(OSError):
                mark_current(page)
                if page.exists():
                    with _note(page).open("xb") as note:
                        note.write(_OPENING + f"{page.name}.\n{error}\n".encode(errors="replace"))
        raise
    mark_current(page)
