"""What the pages share: a trade's columns, and a finding's arithmetic above the chart around its trade."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QVBoxLayout, QWidget

from terminal.views.oversight.error_workings import Workings
from terminal.views.oversight.questioned_trades import TradeRow
from widgets.parts import columns
from widgets.parts.basics import Label
from widgets.parts.columns import Column
from widgets.parts.plot import Plot, Trace, over_time


def trade_columns(trade: Callable[[Any], TradeRow]) -> list[Column[Any]]:
    return [
        columns.numbered("Trade", lambda row: (trade(row).number, trade(row).event.id)),
        columns.count("Qty", lambda row: trade(row).event.qty),
        columns.series(lambda row: trade(row).event.series),
        columns.price("Price", lambda row: trade(row).event.price),
    ]


class WorkingsChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.arithmetic, self.plot = Label(), Plot("The market around the trade")
        body = QVBoxLayout(self)
        body.setContentsMargins(0, 0, 0, 0)
        body.addWidget(self.arithmetic)
        body.addWidget(self.plot, 1)

    def draw(self, workings: Workings | None) -> None:
        self.setVisible(workings is not None)
        if workings is None:
            return
        finding, trade, since, until = workings.finding, workings.first_print, workings.since, workings.until
        self.arithmetic.say("\n".join(f"{number}. {step}" for number, step in enumerate(finding.steps, 1)))
        # On a later day only the market at the trade is left, and a line would claim that it never moved.
        carried, style = (until, "steps") if workings.today else (None, "s")
        traces = [
            Trace("Our ask", over_time([(point.at, point.ask) for point in workings.quotes], carried), "sell", style),
            Trace("Our bid", over_time([(point.at, point.bid) for point in workings.quotes], carried), "buy", style),
            Trace("Other sales", over_time(workings.sales), "dim", "o"),
        ]
        if finding.theoretical is not None and workings.error_from is not None:
            traces.append(Trace("Theoretical", over_time([(since, finding.theoretical)], until), "good", "dashes"))
            traces.append(Trace("Error from", over_time([(since, workings.error_from)], until), "warn", "dashes"))
        traces.append(Trace(trade.id, over_time([(trade.at, finding.price)]), "bad", "d"))
        self.plot.draw([trace for trace in traces if trace.points], trade.at)
