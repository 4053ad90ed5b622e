"""The study file as the page holds it: edited in memory, undone and redone step by step, and saved whole."""

import hashlib
import json
import os
import shutil
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any
from uuid import uuid4

from heatfit.ingest.study_file import parsed
from heatfit.ingest.text.encoding import decode
from heatfit.messages import InputError


@lru_cache(maxsize=4)
def _data_of(path: Path, text: str) -> dict[str, Any]:
    try:
        return parsed(path, text).data
    except InputError:
        return {}


def _digest(content: bytes | None) -> str:
    return "" if content is None else hashlib.sha256(content).hexdigest()


def _write_whole(target: Path, content: bytes, last_check: Callable[[], None] = lambda: None) -> None:
    temporary = target.with_name(f".{uuid4().hex}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        last_check()
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


class StudyText:
    """Edits that are not saved yet lie in a hidden file beside the study file, so that they outlast the server."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._unsaved_path = path.with_name(f".{path.name}.unsaved")
        self.are_edits_kept = True
        """It is false where the folder cannot be written."""
        self._read()
        self.was_restored = self._restore()

    def _on_disk(self) -> bytes | None:
        try:
            return self.path.read_bytes()
        except FileNotFoundError:
            return None
        except OSError as error:
            message = f"It cannot be read ({error.strerror}). Check its permissions."
            raise InputError("unreadable_file", self.path.name, message) from None

    def _read(self) -> None:
        content = self._on_disk()
        text = decode(content)[0] if content else ""
        self._base = _digest(content)
        self._newline = "\r\n" if b"\r\n" in (content or b"") else "\n"
        self.text = self._saved = text.replace("\r\n", "\n").replace("\xa0", " ")
        self._earlier: list[str] = []
        self._later: list[str] = []

    def _restore(self) -> bool:
        try:
            kept = json.loads(self._unsaved_path.read_bytes())
            text, base = str(kept["text"]), str(kept["base"])
        except (OSError, ValueError, KeyError, TypeError):
            return False
        if text == self.text:
            return False
        self._earlier = [self.text] if self.text else []
        self.text = text
        self._base = base  # so that a change to the file in the meantime is noticed
        return True

    def _keep_edits(self) -> None:
        try:
            if self.text == self._saved:
                self._unsaved_path.unlink(missing_ok=True)
            else:
                _write_whole(self._unsaved_path, json.dumps({"base": self._base, "text": self.text}).encode())
            self.are_edits_kept = True
        except OSError:
            self.are_edits_kept = False

    def load(self) -> None:
        """Forget the page's edits. No undo leads back across this, since it would undo the editor's change."""
        self._read()
        self._keep_edits()

    @property
    def exists(self) -> bool:
        return bool(self._base)

    @property
    def is_saved(self) -> bool:
        return self.exists and self.text == self._saved

    @property
    def was_changed_outside(self) -> bool:
        return _digest(self._on_disk()) != self._base

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    @property
    def can_redo(self) -> bool:
        return bool(self._later)

    @property
    def data(self) -> dict[str, Any]:
        """To be read, not changed. Empty while the text is no TOML."""
        return _data_of(self.path, self.text)

    def replace(self, text: str, is_edit: bool = True) -> None:
        """What is no edit of the user's, such as a first draft, can be made again and is not kept."""
        if text == self.text:
            return
        if is_edit:
            self._earlier.append(self.text)
        self._later = []
        self.text = text
        if is_edit or self._unsaved_path.exists():
            self._keep_edits()

    def undo(self) -> None:
        if self._earlier:
            self._later.append(self.text)
            self.text = self._earlier.pop()
            self._keep_edits()

    def redo(self) -> None:
        if self._later:
            self._earlier.append(self.text)
            self.text = self._later.pop()
            self._keep_edits()

    def _require_unchanged(self) -> None:
        if self.was_changed_outside:
            message = "It was changed in an editor meanwhile, so nothing was saved. Load that version, and edit it."
            raise InputError("would_overwrite", self.path.name, message)

    def save(self) -> None:
        text = self.text
        content = text.replace("\n", self._newline).encode()
        try:
            _write_whole(self.path.resolve(), content, self._require_unchanged)
        except OSError as error:
            message = f"It cannot be written ({error.strerror}), and is as it was. Check the folder's permissions."
            raise InputError("cannot_write", self.path.name, message) from None
        self._base = _digest(content)
        self._saved = text
        self._keep_edits()
