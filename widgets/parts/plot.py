"""A pyqtgraph plot in the theme's colours. The library is slow to import, so it loads when a plot is first drawn."""

from collections.abc import Sequence
from html import escape
from math import nan
from typing import Any, NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from terminal.model.clock import EPOCH, SECOND, Time, local
from terminal.model.price import DOLLAR, Price
from widgets.theme import Look, Theme, Tone

_MARKS = {"steps": "━", "line": "━", "dashes": "┅", "x": "✕", "t": "▼", "t1": "▲", "s": "■", "d": "◆", "star": "★"}


class Trace(NamedTuple):
    name: str
    points: Sequence[tuple[float, float]]
    tone: Tone
    style: str = "steps"  # or "dashes", "line", or a pyqtgraph symbol such as "o" or "x"


def over_time(points: Sequence[tuple[Time, Price]], until: Time | None = None) -> list[tuple[float, float]]:
    """Prices as dollars against seconds. `until` carries the last one forward. No bid is a gap, not a fall to 0."""
    carried = [*points, (until, points[-1][1])] if until and points else points
    return [(at / SECOND, price / DOLLAR if price else nan) for at, price in carried]


class Plot(QWidget):
    def __init__(self, name: str, *, timed: bool = True, theme: Theme | None = None) -> None:
        """With a `theme` it keeps those colours, as for paper."""
        super().__init__()
        self._theme = theme
        if theme:
            self.setStyleSheet(f"background: {theme.surface}")
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._body = QVBoxLayout(self)
        self._body.setContentsMargins(0, 0, 0, 0)
        self._body.setSpacing(2)
        self._legend = QLabel()  # above the plot, where it covers no curve
        self._legend.setTextFormat(Qt.TextFormat.RichText)
        self._legend.setWordWrap(True)
        self._legend.setMinimumWidth(40)
        self._timed = timed
        self._view: Any = None
        self._items: list[Any] = []
        self._made_for: object = None
        self.traces: Sequence[Trace] = ()

    def minimumSizeHint(self) -> QSize:
        return QSize(160, 90)

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def draw(self, traces: Sequence[Trace], now: Time = EPOCH) -> None:
        """`now` gives a timed plot its zone's offset."""
        self.traces = traces
        if (wanted := (Look.name, [(trace.name, trace.style) for trace in traces])) != self._made_for:
            self._made_for = wanted
            self._build(traces, now)
        for item, trace in zip(self._items, traces, strict=True):
            item.setData([x for x, _ in trace.points], [y for _, y in trace.points])

    def show_all(self) -> None:
        """Undo the user's zooming."""
        if self._view is not None:
            self._view.enableAutoRange()

    def _build(self, traces: Sequence[Trace], now: Time) -> None:
        import pyqtgraph

        def colour(name: str) -> QColor:
            return QColor(getattr(self._theme or Look.theme, name))

        if self._view is None:
            offset = local(now).utcoffset()
            axes = {"bottom": pyqtgraph.DateAxisItem(utcOffset=-int(offset.total_seconds() if offset else 0))}
            self._view = pyqtgraph.PlotWidget(axisItems=axes if self._timed else None, enableMenu=False)
            self._view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self._view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self._view.setMouseEnabled(x=True, y=False)
            self._view.showGrid(x=True, y=True, alpha=0.12)
            self._body.addWidget(self._legend)
            room = QHBoxLayout()
            room.addWidget(self._view)
            room.addStrut(90)  # or a legend that wraps would take it
            self._body.addLayout(room, 1)
        view = self._view
        view.clear()
        view.setBackground(colour("surface"))
        keys = (
            f'<nobr style="color: {colour(each.tone).name()}">{_MARKS.get(each.style, "●")} {escape(each.name)}</nobr>'
            for each in traces
        )
        self._legend.setText(" &nbsp; ".join(keys))
        for edge in ("left", "bottom"):
            view.getAxis(edge).setPen(colour("line"))
            view.getAxis(edge).setTextPen(colour("dim"))
        self._items = []
        for trace in traces:
            ink = colour(trace.tone)
            if trace.style in ("steps", "dashes", "line"):
                dashes = Qt.PenStyle.DashLine if trace.style == "dashes" else Qt.PenStyle.SolidLine
                steps = None if trace.style == "line" else "right"
                self._items.append(view.plot(pen=pyqtgraph.mkPen(ink, style=dashes), stepMode=steps, connect="finite"))
            else:
                self._items.append(
                    view.plot(pen=None, symbol=trace.style, symbolSize=8, symbolPen=None, symbolBrush=ink)
                )
