"""One moment's evidence: the chart with the member's acts, the book, the NBBO, the crowd, and who did what."""

from PySide6.QtGui import QImage, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QSizePolicy, QWidget

from terminal.model.clock import time_text
from terminal.model.series import terms
from terminal.views.oversight.evidence import ActRow, BookRow, Evidence
from widgets.parts import columns
from widgets.parts.basics import Label, Note
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.plot import Plot, Trace, over_time
from widgets.theme import THEMES, Look


def traces(evidence: Evidence) -> list[Trace]:
    chart, who = evidence.chart, evidence.who
    found = [
        Trace("Best offer", over_time(chart.offers), "sell"),
        Trace("Best bid", over_time(chart.bids), "buy"),
        Trace(evidence.root, over_time(chart.underlying), "accent"),
        Trace("Trades", over_time(chart.sales), "dim", "o"),
        Trace(f"{who} bought", over_time(chart.bought), "good", "t1"),
        Trace(f"{who} sold", over_time(chart.sold), "bad", "t"),
        Trace(f"{who} spoke", over_time(chart.spoken), "warn", "s"),
        Trace(f"{who}'s orders", over_time(chart.orders), "plain", "d"),
    ]
    found = [each for each in found if each.points]
    lists = (
        chart.offers,
        chart.bids,
        chart.underlying,
        chart.sales,
        chart.bought,
        chart.sold,
        chart.spoken,
        chart.orders,
    )
    prices = [price for points in lists for _, price in points if price]
    if prices:
        upright = over_time([(evidence.at, min(prices)), (evidence.at, max(prices))])
        found.append(Trace(time_text(evidence.at), upright, "plain", "line"))
    return found


def paper_chart(evidence: Evidence) -> QImage | None:
    """The whole moment on white, whatever the screen's theme, size and zoom."""
    if not (drawn := traces(evidence)):
        return None
    plot = Plot("", theme=THEMES["light"])
    plot.draw(drawn, evidence.at)
    plot.resize(900, 340)
    plot.grab()  # the axes find their ranges only as they are first painted
    image = plot.grab().toImage()
    plot.deleteLater()  # on this thread, and not on whichever next collects garbage
    return image


def market_text(evidence: Evidence) -> str:
    market = evidence.market
    if market is None:
        return ""
    away = (f"{each.exchange} {each.quote}{'' if each.firm else ' (not firm)'}" for each in market.away)
    excluded = f" Left out as unreliable: {', '.join(market.excluded)}." if market.excluded else ""
    return f"Ours {market.ours}{'' if market.firm else ' (not firm)'}. {'; '.join(away) or 'No away quote'}.{excluded}"


def crowd_text(evidence: Evidence) -> str:
    absent = f" Away: {', '.join(evidence.absent)}." if evidence.absent else ""
    return f"{'In the crowd' if evidence.root else 'On the floor'}: {', '.join(evidence.crowd) or 'nobody'}.{absent}"


def heading_text(evidence: Evidence) -> str:
    where = terms(evidence.series).short if evidence.series else evidence.root
    nbbo = f"NBBO {evidence.market.nbbo}" if evidence.market else ""
    return "  ·  ".join(filter(None, (time_text(evidence.at), where, nbbo)))


class MomentView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.evidence: Evidence | None = None
        self.heading = Label(scale="heading")
        self.plot = Plot("The prices around the moment")
        self.book: Grid[BookRow] = Grid(
            "The book at the moment",
            [
                Column("", lambda row: "Bid" if row.side == "buy" else "Offer", tone=lambda row: row.side),
                columns.price("Price", lambda row: row.price, tone=lambda row: row.side),
                columns.count("Size", lambda row: row.qty),
                Column("Who", lambda row: row.who, shade=lambda row: "warn" if row.own else None, stretch=True),
            ],
            lambda row: (row.side, row.price),
            empty="Nothing rested in the book.",
            least_rows=4,
        )
        self.market = Note(tone="dim")
        self.acts: Grid[ActRow] = Grid(
            "Who did what",
            [
                columns.clock("Time", lambda row: row.entry.event.at),
                Column(
                    "Who did what",
                    lambda row: ("▶ " if row.chief else "● " if row.own else "") + row.entry.text,
                    tone=lambda row: "warn" if row.chief else "plain" if row.own else "dim",
                    stretch=True,
                ),
            ],
            lambda row: row.entry.position,
            empty="Nothing else happened then.",
            least_rows=3,
        )
        self._middle = QBoxLayout(QBoxLayout.Direction.LeftToRight)
        for widget, share in ((self.plot, 11), (self.book, 9)):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
            self._middle.addWidget(widget, share)
        self.plot.setMinimumHeight(Look.text * 11)
        body = QBoxLayout(QBoxLayout.Direction.TopToBottom, self)
        body.setContentsMargins(0, 0, 0, 0)
        body.setSpacing(3)
        body.addWidget(self.heading)
        body.addLayout(self._middle, 3)
        body.addWidget(self.market)
        body.addWidget(self.acts, 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        narrow = self.width() < Look.text * 40
        self._middle.setDirection(QBoxLayout.Direction.TopToBottom if narrow else QBoxLayout.Direction.LeftToRight)

    def show_evidence(self, evidence: Evidence, *, fresh: bool) -> None:
        """Unless it is `fresh`, it is the same moment with more after it, and the tables keep their places."""
        self.evidence = evidence
        self.heading.say(heading_text(evidence))
        drawn = traces(evidence)
        self.plot.setVisible(bool(drawn))
        if drawn:
            self.plot.draw(drawn, evidence.at)
        self.book.setVisible(bool(evidence.series))
        self.book.set_rows(evidence.book)
        self.acts.set_rows(evidence.acts)
        book = f"The book: {evidence.book_note}." if evidence.book_note else ""
        self.market.say(" ".join(filter(None, (market_text(evidence), book, crowd_text(evidence)))))
        if fresh:
            self.plot.show_all()
            self.acts.choose(next(row.entry.position for row in evidence.acts if row.chief), centre=True)
            if offers := sum(row.side == "sell" for row in evidence.book):
                self.book.reveal(min(offers, len(evidence.book) - 1), centre=True)
