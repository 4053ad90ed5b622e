"""The study file as the page holds it: edited in memory, undone step by step, and saved whole."""

import os
import shutil
from functools import lru_cache
from pathlib import Path
from typing import Any
from uuid import uuid4

from heatfit.ingest.study_file import parsed
from heatfit.ingest.text.encoding import decode
from heatfit.messages import InputError
from heatfit.workbench.edits import Changes, changed


@lru_cache(maxsize=2)
def _data_of(path: Path, text: str) -> dict[str, Any]:
    try:
        return parsed(path, text).data
    except InputError:
        return {}


class StudyText:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.load()

    def _on_disk(self) -> bytes | None:
        try:
            return self.path.read_bytes()
        except FileNotFoundError:
            return None
        except OSError as error:
            message = f"It cannot be read ({error.strerror}). Check its permissions."
            raise InputError("unreadable_file", self.path.name, message) from None

    def load(self) -> None:
        """Forgets the page's edits. No undo leads back across this, since it would undo the editor's change."""
        self._loaded = self._on_disk()
        text = decode(self._loaded)[0] if self._loaded else ""
        self._newline = "\r\n" if b"\r\n" in (self._loaded or b"") else "\n"
        self.text = self._saved = text.replace("\r\n", "\n").replace("\xa0", " ")
        self._earlier: list[str] = []

    @property
    def exists(self) -> bool:
        return self._loaded is not None

    @property
    def is_saved(self) -> bool:
        return self.exists and self.text == self._saved

    @property
    def was_changed_outside(self) -> bool:
        return self._on_disk() != self._loaded

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    @property
    def data(self) -> dict[str, Any]:
        """To be read, not changed. Empty while the text is no TOML."""
        return _data_of(self.path, self.text)

    def replace(self, text: str) -> None:
        if self.text and text != self.text:
            self._earlier.append(self.text)
        self.text = text

    def edit(self, changes: Changes) -> None:
        self.replace(changed(parsed(self.path, self.text).text, changes))

    def undo(self) -> None:
        if self._earlier:
            self.text = self._earlier.pop()

    def save(self) -> None:
        text, target = self.text, self.path.resolve()
        content, temporary = text.replace("\n", self._newline).encode(), target.with_name(f".{uuid4().hex}.tmp")
        try:
            with temporary.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if self.was_changed_outside:  # as late as can be
                message = "It was changed in an editor meanwhile, so nothing was saved. Load that version, and edit it."
                raise InputError("would_overwrite", self.path.name, message)
            if self.exists:
                shutil.copymode(target, temporary)
            temporary.replace(target)
        except OSError as error:
            message = f"It cannot be written ({error.strerror}), and is as it was. Check the folder's permissions."
            raise InputError("cannot_write", self.path.name, message) from None
        finally:
            temporary.unlink(missing_ok=True)
        self._loaded, self._saved = content, text
