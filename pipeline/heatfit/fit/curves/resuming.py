"""Starting a fit where the last one ended, for a caller that fits nearly the same readings again and again."""

import hashlib
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

Answer = TypeVar("Answer")


@dataclass
class FitMemory:
    """What earlier fits found.

    A fit that resumes from it stops sooner, and does not choose its terms anew.
    Its result is therefore a first look, which a fit from the usual start must confirm.
    """

    found: dict[str, Any] = field(default_factory=dict)
    resumes: bool = False
    was_resumed: bool = False
    between_rounds: Callable[[], None] = lambda: None
    """It may raise an error, to end a fit that is no longer wanted."""

    def recall(self, name: str) -> Any:
        if not (self.resumes and name in self.found):
            return None
        self.was_resumed = True
        return self.found[name]


_MEMORY: ContextVar[FitMemory | None] = ContextVar("fit_memory", default=None)


def fit_memory() -> FitMemory:
    """Return the caller's memory, or an empty one that nobody keeps."""
    return _MEMORY.get() or FitMemory()


def remembered(name: str, work: Callable[..., Answer], *arguments: object) -> Answer:
    """Do some work before a fit, unless that fit resumes and the last one did it with equal arguments."""
    if (memory := _MEMORY.get()) is None:
        return work(*arguments)
    digest = hashlib.blake2b(pickle.dumps(arguments)).digest()
    earlier = memory.recall(name)
    if not (earlier and earlier[0] == digest):
        memory.found[name] = (digest, work(*arguments))
    answer: Answer = memory.found[name][1]
    return answer


@contextmanager
def remembering(memory: FitMemory) -> Iterator[None]:
    token = _MEMORY.set(memory)
    try:
        yield
    finally:
        _MEMORY.reset(token)
