"""Slow work stays off the window's thread."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer

from terminal.formats.text import FormatError
from terminal.journal.store import JournalError

T = TypeVar("T")

log = logging.getLogger(__name__)
_WORKERS = ThreadPoolExecutor(2, "background")


def in_background(
    owner: QObject, work: Callable[[], T], done: Callable[[T], object], failed: Callable[[str], object]
) -> None:
    """`work` must not touch a widget or the day. The others run on the window's thread, if `owner` is still there."""
    future, timer = _WORKERS.submit(work), QTimer(owner)

    def look() -> None:
        if not future.done():
            return
        timer.stop()
        timer.deleteLater()
        error = future.exception()
        if error is None:
            done(future.result())
        elif isinstance(error, FormatError | JournalError | OSError):
            failed(str(error))
        else:
            log.error("Background work failed", exc_info=error)
            failed(f"It failed: {error!r}")

    timer.timeout.connect(look)
    timer.start(20)
