import threading
import time

import pytest
from PySide6.QtCore import QTimer

from terminal.journal.progress import progress
from widgets.loading import SHOWN_AFTER, Loading


def slow_start(qapp, look):
    """The work goes on until `look` has seen the window say how far it has got."""
    loading, seen, timer = Loading(time.monotonic() - SHOWN_AFTER), threading.Event(), QTimer()

    def work():
        progress.report("Reading the journal", 1, 4)
        seen.wait(60)
        return "the floor"

    def watch():
        if loading.view.label.text() == "Reading the journal: 25%":
            look(loading.view)
            seen.set()

    timer.timeout.connect(watch)
    timer.start(1)
    try:
        return loading.wait_for(work)
    finally:
        timer.stop()
        loading.close()


def test_a_slow_start_shows_how_far_it_has_got(qapp):
    shown = set()
    assert slow_start(qapp, lambda view: shown.add((view.isVisible(), view.bar.value()))) == "the floor"
    assert shown == {(True, 250)}


def test_closing_the_window_gives_up_the_start(qapp):
    with pytest.raises(KeyboardInterrupt):
        slow_start(qapp, lambda view: view.close())
