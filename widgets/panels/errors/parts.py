"""What the pages share: a trade's columns, and a finding's arithmetic above the chart around its trade."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QVBoxLayout, QWidget

from terminal.model.oversight.errors import Finding
from terminal.model.price import ZERO
from terminal.views.oversight.errors import Reprints, surroundings
from terminal.views.records import TradeRecord
from terminal.views.replica import FloorReplica
from widgets.parts import columns
from widgets.parts.basics import Label
from widgets.parts.columns import Column
from widgets.parts.plot import Plot, Trace, over_time


def trade_columns(trade: Callable[[Any], TradeRecord]) -> list[Column[Any]]:
    return [
        Column("Trade", lambda row: int(trade(row).event.id[1:]), "T{}".format),
        columns.count("Qty", lambda row: trade(row).event.qty),
        columns.series(lambda row: trade(row).event.series),
        columns.price("Price", lambda row: trade(row).event.price),
    ]


def parties(trade: TradeRecord) -> dict[str, str]:
    """Options for a Choice."""
    return {
        who: f"{who} ({'both' if who in trade.members('buy') & trade.members('sell') else title})"
        for title, members in (("buyer", trade.members("buy")), ("seller", trade.members("sell")))
        for who in sorted(members)
    }


def verdict(finding: Finding) -> str:
    if finding.undecided:
        return "needs a Theoretical Price"
    if finding.zero_bid:
        return "a zero-bid error"
    return f"an erroneous {finding.side}" if finding.upheld else "not an obvious error"


class Workings(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.arithmetic, self.plot = Label(), Plot("The market around the trade")
        body = QVBoxLayout(self)
        body.setContentsMargins(0, 0, 0, 0)
        body.addWidget(self.arithmetic)
        body.addWidget(self.plot, 1)

    def draw(self, day: FloorReplica, trade: TradeRecord, finding: Finding) -> None:
        self.arithmetic.say("\n".join(f"{number}. {step}" for number, step in enumerate(finding.steps, 1)))
        trade = day[Reprints].first(trade)
        since, until, quotes, sales = surroundings(day, trade)
        # On a later day only the market at the trade is left, and a line would claim that it never moved.
        carried, style = (until, "steps") if trade.date == day.date else (None, "s")
        traces = [
            Trace("Our ask", over_time([(point.at, point.ask) for point in quotes], carried), "sell", style),
            Trace("Our bid", over_time([(point.at, point.bid) for point in quotes], carried), "buy", style),
            Trace("Other sales", over_time(sales), "dim", "o"),
        ]
        if finding.theoretical is not None and finding.minimum is not None:
            edge = max(finding.theoretical + finding.minimum * (1 if finding.side == "buy" else -1), ZERO)
            traces.append(Trace("Theoretical", over_time([(since, finding.theoretical)], until), "good", "dashes"))
            traces.append(Trace("Error from", over_time([(since, edge)], until), "warn", "dashes"))
        traces.append(Trace(trade.event.id, over_time([(trade.event.at, finding.price)]), "bad", "d"))
        self.plot.draw([trace for trace in traces if trace.points], trade.event.at)
