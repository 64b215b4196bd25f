"""Python runs one thread at a time. A frame that shares its time with a busy engine takes twice as long, or worse."""

import threading
import time

_LONGEST = 0.04  # seconds that one frame may keep the engine waiting


class Turns:
    def __init__(self) -> None:
        self._drawn = threading.Event()
        self._until = 0.0

    def begin_frame(self) -> None:
        self._until = time.monotonic() + _LONGEST
        self._drawn.clear()

    def end_frame(self) -> None:
        self._drawn.set()

    def wait_for_frame(self) -> None:
        """For the engine's thread, before work that no user is waiting on."""
        if (left := self._until - time.monotonic()) > 0:
            self._drawn.wait(left)


turns = Turns()
