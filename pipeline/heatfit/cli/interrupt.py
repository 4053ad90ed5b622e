"""Ctrl-C ends a command soon and without a traceback, whatever it is doing."""

import _thread
import os
import signal
import sys
import time
from types import FrameType

INTERRUPTED = 130
_GRACE_S = 1.5


def _is_importing(frame: FrameType | None) -> bool:
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None


class Interrupt:
    """Raises KeyboardInterrupt once, and ends the process if that has not done so in time."""

    def __init__(self) -> None:
        self.pressed = self._raised = False

    def listen(self) -> None:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._hear)
            # After a hard end, multiprocessing frees the workers' semaphores and would warn that it did.
            filters = (os.environ.get("PYTHONWARNINGS"), "ignore:resource_tracker")
            os.environ["PYTHONWARNINGS"] = ",".join(filter(None, filters))

    def finish(self) -> None:
        """Stop raising KeyboardInterrupt, because nothing would catch it while the program exits."""
        self._raised = True

    def _hear(self, number: int, frame: FrameType | None) -> None:
        if not self.pressed:
            self.pressed = True
            sys.unraisablehook = lambda _: None  # it may be raised in a finalizer, which would print it
            _thread.start_new_thread(self._insist, ())
        # An import would turn it into an ImportError, which would pass for a fault of the study.
        if not self._raised and not _is_importing(frame):
            self._raised = True
            raise KeyboardInterrupt

    def _insist(self) -> None:
        """Repeat the interrupt, then end the process. Results survive that, and the workers end with their parent."""
        deadline = time.monotonic() + _GRACE_S
        while time.monotonic() < deadline:
            time.sleep(0.02)
            if not self._raised:
                _thread.interrupt_main()
        try:
            if console := sys.modules.get("rich.console"):
                console.Console(stderr=True).show_cursor()  # the spinner hides it
        finally:
            os._exit(INTERRUPTED)
