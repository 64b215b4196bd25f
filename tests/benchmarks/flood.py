"""Our window on a real journal, under a flood of quotes that has trades and alerts in it."""

import sys
import time
from collections import Counter
from itertools import cycle, islice
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from terminal.exchange.contract import Connection, Inbound
from terminal.exchange.sim.floors import seats_on
from terminal.journal.store import Journal
from terminal.model.base import Rejected, Wait
from terminal.model.book.orders import Order
from terminal.model.market import AwayQuote, AwayQuoted, Quote, Quoted
from terminal.model.oversight.alerts import Alerted
from terminal.model.price import CENT
from terminal.model.trades import Traded
from terminal.session.collector import keep_pauses_short
from terminal.session.core import Session
from terminal.session.local import FASTEST, LocalLink
from tests.benchmarks.engine import wide_floor
from tests.benchmarks.probe import percentile
from widgets.window import Window

TRADES, ALERTS = 20, 2  # a second
_MOST_AT_ONCE = 1000
_BEAT, _TAP = 0.005, 0.2


def _quote(kind, series, cents, width=50, **more):
    return kind(series=series, bid=cents * CENT, bid_size=50, ask=(cents + width) * CENT, ask_size=50, **more)


class Flood:
    """An exchange that sends what is due by the wall clock. Nothing is merged: each quote is decided and stored."""

    def __init__(self, opened, rate, seconds, makers):
        kind, who = (Quote, {"by": "MM1"}) if makers else (AwayQuote, {"by": "FEED", "exchange": opened.liquidity[0]})
        self._quotes = cycle(
            [Inbound(_quote(kind, name, bid, **who)) for bid in (200, 205, 210) for name in opened.series]
        )
        self._series, self._rate, self._seconds = opened.series[0], rate, seconds
        self.began, self.sent = None, Counter()

    def poll(self):
        elapsed = min(time.monotonic() - self.began, self._seconds) if self.began else 0
        due = max(0, min(int(elapsed * self._rate) - self.sent["quotes"], _MOST_AT_ONCE))
        self.sent["quotes"] += due
        yield from islice(self._quotes, due)
        while self.sent["trades"] < int(elapsed * TRADES):
            self.sent["trades"] += 1
            for side in ("buy", "sell"):
                terms = {"series": self._series, "side": side, "qty": 5, "price": 230 * CENT, "account": "customer"}
                yield Inbound(Order(by="OF1", id=f"{side}{self.sent['trades']}", **terms))
        while self.sent["alerts"] < int(elapsed * ALERTS):
            self.sent["alerts"] += 1
            yield Inbound(_quote(Quote, self._series, 200, width=90, by="MM2", via="outcry"))

    def connection(self):
        return Connection(True, "Flood")

    def start(self, state): ...

    def send(self, events): ...

    def stop(self): ...


class Watcher(QObject):
    """Taps the ticket's Send on a schedule, and times from when each beat and tap was due, not from when it ran."""

    def __init__(self, window):
        super().__init__()
        panel = window.show_panel("ticket")
        self.window, self.ticket, self.send = window, panel.ticket, panel.page.send
        self.stalls, self.taps, self.heard = [], [], Counter()
        self._tapped = None
        self._beat_due = self._tap_due = time.monotonic()
        window.seat.heard.connect(lambda events: self.heard.update(map(type, events)))
        window.installEventFilter(self)
        self.timer = QTimer(self, timerType=Qt.TimerType.PreciseTimer, interval=round(_BEAT * 1000), timeout=self._beat)

    def start(self):
        self._beat_due = self._tap_due = time.monotonic()
        self.timer.start()

    def _beat(self):
        now = time.monotonic()
        while self._beat_due <= now:
            self.stalls.append(now - self._beat_due)
            self._beat_due += _BEAT
        if self._tapped is None and self._tap_due <= now:
            self.ticket.qty.editor.setText("1")
            self.ticket.price.editor.setText("0.05")
            self._tapped = self._tap_due
            QTest.mouseClick(self.send, Qt.MouseButton.LeftButton)

    def eventFilter(self, window, event):
        if event.type() != QEvent.Type.UpdateRequest or self._tapped is None or self.ticket.qty.text():
            return False
        window.event(event)  # the ticket clears its size once the order is durable, so this paint shows the answer
        self.taps.append(time.monotonic() - self._tapped)
        self._tapped, self._tap_due = None, time.monotonic() + _TAP
        return True


def flood(series, rate, seconds, makers=False, tapping=True):
    sys.setswitchinterval(0.001)  # as the application does
    app, opened = QApplication([]), wide_floor(series)
    exchange = Flood(opened, rate, seconds, makers)
    link = LocalLink(Session(Journal(Path("floor.journal")), exchange, opened), seats_on(opened))
    keep_pauses_short()
    window = Window(link, Path(), "broker")
    window.resize(1600, 900)
    window.show()
    watcher, kind, count = Watcher(window), Quoted if makers else AwayQuoted, int(rate * seconds)
    link.set_pace(FASTEST, False)  # so that the exchange is polled as often as a live line is

    def begin():
        exchange.began = time.monotonic()
        if tapping:
            watcher.start()

    def finish():
        if exchange.began and (link.day.counts[kind] == count or time.monotonic() > exchange.began + seconds + 2):
            app.exit()

    QTimer.singleShot(2000, begin)
    QTimer(app, interval=20, timeout=finish).start()
    app.exec()
    behind = time.monotonic() - exchange.began - link.day.counts[kind] / rate
    rate = link.day.counts[kind] / (time.monotonic() - exchange.began)
    exchange.began, answers = None, []
    window.seat.send(Wait(), answers.append)  # answered after all that the exchange has sent
    while not answers:
        app.processEvents()
    assert not link.day.counts[Rejected]
    heard = watcher.heard
    return {
        "rate": rate,
        "behind": behind,
        "dropped": exchange.sent["trades"] - heard[Traded] + exchange.sent["alerts"] - heard[Alerted],
        "stall": percentile(watcher.stalls or [0], 99),
        "tap": percentile(watcher.taps or [0], 99),
        "taps": len(watcher.taps),
    }
