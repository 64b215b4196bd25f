"""`floor-terminal` itself, with a hand on it: each line of its input is an order, and each gets a line back."""

import json
import sys
import threading
from queue import SimpleQueue
from unittest.mock import patch

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QTabWidget

from terminal.model.base import Wait
from tests.network.patience import stretch_this_process
from tests.support import command
from widgets import application, launch


def summary(day):
    """What every terminal must agree on."""
    return {
        "trades": [
            [id, each.event.series, each.event.qty, each.price, each.status] for id, each in day.trades.by_id.items()
        ],
        "markets": {series: [str(book.ours()), str(book.nbbo()), book.phase] for series, book in day.books.items()},
        "halts": {root: each.halt and list(each.halt.officials) for root, each in day.classes.items()},
    }


class Puppet(application.Terminal):
    def __init__(self, *args, **how):
        super().__init__(*args, **how)
        self.failures, self.orders = [], SimpleQueue()
        threading.Thread(target=lambda: [self.orders.put(json.loads(line)) for line in sys.stdin], daemon=True).start()
        self.timer = QTimer(self, interval=10, timeout=self.obey)
        self.timer.start()

    def report(self, kind, error, trace):
        self.failures.append(repr(error))
        super().report(kind, error, trace)

    def obey(self):
        if not self.orders.empty():
            what, fields = self.orders.get()
            getattr(self, f"on_{what}")(**fields)

    def send(self, sent, answer):
        self.window.seat.send(sent, lambda refusal: print(json.dumps(answer(refusal)), flush=True))

    def on_do(self, **fields):
        self.send(command(self.window.seat.member, **fields), lambda refusal: refusal and refusal.reason)

    def on_day(self):
        self.send(Wait(), lambda _: summary(self.window.seat.day))

    def on_parties(self, trade):
        event = self.window.seat.day.trades[trade].event
        self.send(Wait(), lambda _: [event.buying.member, event.selling.member])

    def on_panels(self):
        self.timer.stop()
        for name in self.window.workspace.docks:
            for tabs in self.window.show_panel(name).findChildren(QTabWidget):
                for index in range(tabs.count()):
                    tabs.setCurrentIndex(index)
                    QApplication.processEvents()
            self.window.seat.redraw()
            self.window.grab()
        self.timer.start()
        print(json.dumps({"failures": self.failures}), flush=True)


if __name__ == "__main__":
    stretch_this_process()
    with patch.object(application, "Terminal", Puppet):
        sys.exit(launch.main())
