"""vn.py's main window with no gateway, fed ticks inside its own process."""

import time
from datetime import datetime
from itertools import cycle, islice
from pathlib import Path

from tests.benchmarks.probe import resident, since_launch

_BATCH = 200


def _open():
    Path(".vntrader").mkdir()  # or it keeps its settings in the user's home
    from vnpy.event import EventEngine
    from vnpy.trader.engine import MainEngine
    from vnpy.trader.ui import MainWindow, create_qapp

    app, events = create_qapp(), EventEngine()
    window = MainWindow(MainEngine(events), events)
    window.resize(1600, 900)
    window.show()
    app.processEvents()
    return app, events, window


def start():
    _, _, window = _open()
    window.grab()
    return {"seconds": since_launch(), "processor": time.process_time(), "memory": resident()}


def flood(series, seconds):
    """The most ticks a second that the window takes, offered in batches so that it also paints."""
    app, events, window = _open()
    from PySide6.QtCore import QObject, Signal
    from vnpy.event import Event
    from vnpy.trader.constant import Exchange
    from vnpy.trader.event import EVENT_TICK
    from vnpy.trader.object import TickData
    from vnpy.trader.ui.widget import TickMonitor

    class Tally(QObject):
        """Each tick crosses to the window by a queued signal, and this one arrives just after the monitor's."""

        heard = Signal(Event)
        shown = 0

        def count(self, _):
            self.shown += 1

    def tick(number):
        bid = 2 + number // series / 20
        quote = {"bid_price_1": bid, "bid_volume_1": 50, "ask_price_1": bid + 0.2, "ask_volume_1": 50}
        return Event(EVENT_TICK, TickData("BENCH", f"S{number % series}", Exchange.CBOE, datetime.now(), **quote))

    ticks, tally, monitor = (
        cycle([tick(number) for number in range(3 * series)]),
        Tally(),
        window.findChild(TickMonitor),
    )
    tally.heard.connect(tally.count)
    events.register(EVENT_TICK, tally.heard.emit)
    monitor.sorting = False  # only while its rows are made, untimed: it sorts them all at each tick
    for each in islice(ticks, series):
        monitor.process_event(each)
    monitor.sorting = True
    began, sent = time.monotonic(), 0
    while time.monotonic() < began + seconds:
        for each in islice(ticks, _BATCH):
            events.put(each)
        sent += _BATCH
        while tally.shown < sent:
            time.sleep(0.0002)
            app.processEvents()
    return sent / (time.monotonic() - began)
