"""The window as `floor-terminal` starts it: its start, its idling, and its memory over a day."""

import time
from collections import deque
from itertools import islice
from pathlib import Path

from msgspec.structs import replace

from terminal.exchange.sim.floors import practice_floor
from terminal.floor.wiring import EngineState
from terminal.formats.rulebooks import load_rulebook
from terminal.journal import digest
from terminal.journal.store import JournalReader
from terminal.model.clock import HOUR, moment
from terminal.session import local, refresher, snapshot
from terminal.session.collector import keep_pauses_short
from terminal.session.practice import latest_journal, next_journal, open_session
from terminal.session.rebuild import rebuild
from terminal.training.replay import ReplayLink
from terminal.views.replica import FloorReplica
from tests.benchmarks.probe import resident, since_launch
from widgets import launch


def _launch(watch, folder, role, *flags):
    """`watch(window)` is a generator: it yields the seconds to let the application run, and returns its figures."""
    found, load_screens = [], launch.load_screens

    def load_and_watch():
        run = load_screens()
        from PySide6.QtCore import QTimer  # no sooner than the application does
        from PySide6.QtWidgets import QApplication

        def go_on(steps):
            try:
                QTimer.singleShot(round(next(steps) * 1000), lambda: go_on(steps))
            except StopIteration as done:
                found.append(done.value)
                app.exit()
            except BaseException:
                app.exit()
                raise

        app = QApplication.instance()
        QTimer.singleShot(
            0, lambda: go_on(watch(next(each for each in app.topLevelWidgets() if hasattr(each, "seat"))))
        )
        return run

    launch.load_screens = load_and_watch
    launch.main(["--data-dir", str(Path(folder).resolve()), "--role", role, *flags])
    return found[0]


def start(folder, role="broker", *flags):
    """To the first paint with the panels built. `folder` may hold a journal to resume."""

    def watch(window):
        yield 0  # the panels are built once their docks are in place
        yield 0
        window.grab()
        found = {"seconds": since_launch(), "processor": time.process_time(), "memory": resident()}
        return found | {"first_window": shown[0], "days_read": len(window.seat.day.past.in_memory)}

    shown = []

    def noting(close):
        return lambda loading: (shown.append(since_launch()), close(loading))

    def load_qt(plain=launch._load_qt):
        plain()
        from widgets.loading import Loading

        draw = Loading._draw
        Loading._draw = lambda loading: (draw(loading), shown.append(since_launch()))
        Loading.close = noting(Loading.close)

    launch._load_qt = load_qt
    return _launch(watch, folder, role, *flags)


def quiet(folder, role, seconds, paused=False):
    """The share of one core that the whole process takes at 1x, the simulated crowd included."""

    def watch(window):
        window.seat.link.set_pace(1, paused)
        yield 3
        began = time.process_time()
        yield seconds
        return (time.process_time() - began) / seconds

    return _launch(watch, folder, role)


def reopened(times):
    """MiB gained by closing and opening every panel so many times, after twenty to warm up."""

    def watch(window):
        window.seat.link.set_pace(1, True)
        for turn in range(20 + times):
            if turn == 20:
                before = resident()
            for name, dock in window.workspace.docks.items():
                window.show_panel(name)
                yield 0
                dock.close()
        return resident() - before

    return _launch(watch, ".", "broker")


def whole_day(folder):
    """Runs the practice floor from before the open to the close, flat out. Gives (entries, MiB) for each hour."""
    rules = load_rulebook()
    opened = practice_floor(rules, 1)
    opened = replace(opened, phase="preopen", at=moment(opened.date, rules.time("day.preopen")))
    open_session(next_journal(Path(folder)), opened).close()

    def watch(window):
        local.FASTEST = 1000
        window.seat.link.set_pace(local.FASTEST, False)
        day, marks = window.seat.day, []
        yield 1
        due = day.now
        while not day.closed:
            assert not window.seat.link.status.fault
            if day.now >= due:
                marks.append((day.counts.total(), resident()))
                due += HOUR
            yield 0.2
        return [*marks, (day.counts.total(), resident())]

    return _launch(watch, folder, "broker")


def as_after_a_crash(folder):
    """Puts the statements as far back as a running floor lets them fall."""
    with JournalReader(path := latest_journal(Path(folder))) as journal:
        count = journal.head()[0] - refresher.EVERY
        deque(islice(journal.rows(), count), maxlen=0)
        for kind in (EngineState, FloorReplica):
            snapshot.statement_of(kind, path).write(rebuild(kind, journal.between(0, count)), journal.hash_of(count))
        digest.remember(path, journal.checked)


def seek(folder):
    """Seconds to open a journal for replay, to prepare all of it, and the slowest of twenty seeks."""
    keep_pauses_short()
    began = time.perf_counter()
    link = ReplayLink(latest_journal(Path(folder)))
    opening, seeks, recording = time.perf_counter() - began, [], link.recording
    while recording.prepared < recording.entries:
        time.sleep(0.05)
    ready = time.perf_counter() - began
    for place in range(20, 0, -1):
        began, before = time.perf_counter(), link.day
        link.seek(recording.start + (recording.end - recording.start) * place // 20)
        while link.seeking:
            link.pump()
            time.sleep(0.005)
        before.discard()  # as a seat does
        seeks.append(time.perf_counter() - began)
    return {"opening": opening, "ready": ready, "slowest": max(seeks), "memory": resident()}
