"""What is to be read: a file, or what was unpacked or converted from it."""

import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from heatfit.ingest.files import LONGEST_LINE
from heatfit.ingest.options import ReadOptions
from heatfit.ingest.text.padding import with_short_padding
from heatfit.messages import Notice

HEAD_BYTES = 4 * LONGEST_LINE + 64  # holds a line that is too long, in any encoding


def joined(chunks: Iterable[bytes], most: int | None = None) -> bytes:
    content = io.BytesIO()  # a list of the chunks would need the memory twice
    for chunk in chunks:
        content.write(chunk)
        if most is not None and content.tell() >= most:
            content.truncate(most)
            break
    return content.getvalue()


@dataclass(frozen=True)
class Source:
    chunks: Callable[[], Iterator[bytes]]
    """Gives the content from its start, each time that it is called."""
    options: ReadOptions
    """As they apply to the content: an archive uses up `sheet`."""
    path: Path | None = None
    """Only where the content is that of a file on disk."""
    details: dict[str, str] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()

    @cached_property
    def head(self) -> bytes:
        return joined(self.chunks(), HEAD_BYTES)

    def content(self) -> bytes:
        return self.head if len(self.head) < HEAD_BYTES else joined(self.chunks())

    @cached_property
    def text(self) -> bytes:
        """The content, for a format in which NULs are only padding."""
        return joined(with_short_padding([self.head] if len(self.head) < HEAD_BYTES else self.chunks()))

    def described(self, found: dict[str, str]) -> dict[str, str]:
        """The details of the content and of what held it. How stored numbers became text is of no use to a user."""
        if "format" in self.details:
            found = {key: each for key, each in found.items() if key not in ("delimiter", "encoding", "decimal mark")}
        return found | self.details
