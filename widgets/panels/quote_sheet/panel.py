"""The maker's quote sheet: a row for each strike, under its controls and its curve."""

from collections.abc import Callable
from datetime import date
from typing import Any

from PySide6.QtCore import Qt

from terminal.model.market import Side
from terminal.model.price import DOLLAR, price_text
from terminal.model.series import Right, strike_text, terms
from terminal.views import floor, values
from terminal.views.book import market, sheet_rows, widths
from terminal.views.book.sheet_rows import SheetCell, SheetRow
from widgets.panels.quote_sheet.by_hand import HandQuote
from widgets.panels.quote_sheet.controls import Controls
from widgets.parts.basics import Label, Note, across, down
from widgets.parts.choices import Choice, Pick
from widgets.parts.columns import Column
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.parts.plot import Plot, Trace
from widgets.quoter import quoter_of
from widgets.seat import Seat
from widgets.theme import Look, Tone

_GROUPS: dict[Right, str] = {"C": "CALLS", "P": "PUTS"}
_HOMES: Homes = {"maker": ("market", 5)}


def _width_text(cell: SheetCell) -> str | None:
    if (width := cell.shown.width) is None:
        return "—" if cell.reason else None
    both = "/".join(price_text(each).removeprefix("0") for each in (width, cell.limit) if each)
    return f"✎ {both}" if cell.by_hand else both


def _half(right: Right) -> list[Column[SheetRow]]:
    def column(
        title: str,
        get: Callable[[SheetCell], Any],
        show: Callable[[Any], str] = price_text,
        tone: Callable[[SheetCell], Tone] = lambda _: "plain",
        **more: Any,
    ) -> Column[SheetRow]:
        return Column(
            title,
            lambda row: get(row.cells[right]) if right in row.cells else None,
            show,
            numeric=True,
            tone=lambda row: tone(row.cells[right]),
            group=_GROUPS[right],
            **more,
        )

    def mine(title: str, side: Side) -> Column[SheetRow]:
        """Tinted while it stands, and lit while it is at the NBBO."""

        def tone(cell: SheetCell) -> Tone:
            at_best = cell.mine.price(side) == cell.nbbo.price(side)
            return "dim" if not cell.is_standing else side if at_best else "plain"

        def shade(row: SheetRow) -> Tone | None:
            cell = row.cells.get(right)
            return None if cell is None or not cell.mine.size(side) else "warn" if cell.by_hand else "accent"

        return column(title, lambda cell: cell.shown.price(side), tone=tone, shade=shade)

    def greek(title: str, name: str, show: Callable[[Any], str], *, hidden: bool) -> Column[SheetRow]:
        return column(title, lambda cell: cell.value and getattr(cell.value, name), show, hidden=hidden)

    def width_tone(cell: SheetCell) -> Tone:
        return "warn" if cell.reason or (cell.limit and (cell.shown.width or 0) > cell.limit) else "dim"

    small = Look.handheld
    return [
        column(
            "Pos",
            lambda cell: cell.position or None,
            "{:+,}".format,
            lambda cell: "buy" if cell.position > 0 else "sell",
        ),
        greek("Δ", "delta", values.delta_text, hidden=small),
        column("Worth", lambda cell: cell.worth, values.worth_text, lambda _: "accent"),
        column("NBB", lambda cell: cell.nbbo.price("buy"), tone=lambda _: "dim", hidden=small),
        mine("Bid", "buy"),
        mine("Ask", "sell"),
        column("NBO", lambda cell: cell.nbbo.price("sell"), tone=lambda _: "dim", hidden=small),
        column("Width", _width_text, str, width_tone, hidden=small),
        greek("IV", "iv", values.vol_text, hidden=True),
        *(greek(name.capitalize(), name, values.greek_text, hidden=True) for name in ("gamma", "vega", "theta")),
    ]


class SheetPanel(Panel):
    name, title, homes, roles = "quote", "Sheet", _HOMES, ("maker",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._quoter = quoter_of(seat)
        self.root: Pick[str] = Pick({})
        self.expiry: Pick[date] = Pick({})
        self.root.editor.setAccessibleName("Class")
        self.expiry.editor.setAccessibleName("Expiry")
        self.stock = Label(scale="heading", wrap=False)
        self.controls, self.hand = Controls(seat), HandQuote(seat)
        self.curve = Plot("Volatility curve", timed=False)
        strike: Column[SheetRow] = Column(
            "Strike", lambda row: row.strike, strike_text, numeric=True, shade=lambda _: "dim"
        )
        self.grid = Grid(
            "Quote sheet", [*_half("C"), strike, *_half("P")], lambda row: row.strike, empty="No series is listed."
        )
        self.grid.by_group = True
        self.reason = Note(tone="warn")
        self.view = Choice({"sheet": "Sheet", "hand": "By hand", "curve": "Curve"})
        self._shown: tuple[object, ...] = ()
        self._drawn: object = None
        self._picked_series = ""
        picks = (self.root, self.expiry, self.stock)
        if Look.handheld:
            self.body.addWidget(Flow(self.view, *picks))
            self.body.addWidget(self.controls)
            self.body.addWidget(self.curve, 100)
        else:
            self.body.addWidget(across(down(Flow(*picks), self.controls), self.curve))
        self.body.addWidget(self.grid, 100)
        self.body.addWidget(self.reason)
        self.body.addWidget(self.hand, 0, Qt.AlignmentFlag.AlignTop)
        self.body.addStretch(1)
        self.view.set("hand" if seat.link.can.grade else "sheet")
        self.view.edited.connect(self.refresh)
        self.root.edited.connect(lambda: seat.select_class(self.root.value()))
        self.expiry.edited.connect(lambda: seat.select(seat.read(market.at_the_money, seat.root, self.expiry.value())))
        self.grid.picked.connect(self._picked)
        self.grid.activated.connect(lambda _: self.take(seat.series))

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return len(seat.read(widths.calls_owed, seat.member))

    def take(self, subject: object) -> None:
        """A series to quote by hand, or the id of a call for a market to answer."""
        self.view.set("hand")
        self.refresh()
        if not self.seat.read(floor.is_listed, str(subject)):
            self.hand.answer(str(subject))
            return
        self.hand.form.hold.clear()
        self.seat.select(str(subject))
        shown = self.seat.read(sheet_rows.cell, self._quoter.pricing(self.seat.root), self.seat.series).shown
        if shown.ask_size:
            self.hand.bid.set(shown.bid)
            self.hand.ask.set(shown.ask)
            self.hand.bid_size.set(shown.bid_size or shown.ask_size)
            self.hand.ask_size.set(shown.ask_size)
        self.hand.bid.setFocus()
        self.hand.bid.line.selectAll()

    def _picked(self, row: SheetRow) -> None:
        group = self.grid.columns[self.grid.column].group
        right = next((right for right, title in _GROUPS.items() if title == group), terms(self.seat.series).right)
        self._picked_series = (row.cells.get(right) or next(iter(row.cells.values()))).series
        self.seat.select(self._picked_series)

    def _draw_curve(self, rows: list[SheetRow], shift: float) -> None:
        valued = [(row.strike / DOLLAR, right, cell.value) for row in rows for right, cell in row.cells.items()]
        curve = sorted({(strike, (value.vol + shift) * 100) for strike, _, value in valued if value and value.vol})
        traces = [Trace("My volatility, %", curve, "accent", "line")]
        for wanted, name, tone, mark in (("C", "Calls", "buy", "t1"), ("P", "Puts", "sell", "t")):
            points = [(at, value.iv * 100) for at, right, value in valued if right == wanted and value and value.iv]
            # A far strike's market says little, and must not flatten the picture.
            highest = 1.5 * max((vol for _, vol in curve), default=0)
            traces.append(Trace(name, [each for each in points if each[1] <= highest], tone, mark))  # type: ignore[arg-type]
        if (traces, Look.name) != self._drawn and self.curve.isVisible():
            self._drawn = traces, Look.name
            self.curve.draw(traces)

    def refresh(self) -> None:
        seat = self.seat
        if not seat.series:
            return
        if Look.handheld:
            view = self.view.value()
            for widget in (self.controls, self.grid):
                widget.setVisible(view == "sheet")
            self.hand.setVisible(view == "hand")
            self.curve.setVisible(view == "curve")
            calls = self.waiting(seat)
            self.view.buttons["hand"].say(f"Answer {calls}" if calls else "By hand")
        chosen = terms(seat.series)
        pricing = self._quoter.pricing(chosen.root)
        standing = seat.read(sheet_rows.standing, pricing, chosen.root)
        self.root.offer({root: root for root in seat.read(floor.roots)})
        self.root.set(chosen.root)
        self.expiry.offer({each: f"{each:%d %b %Y}" for each in standing.expiries})
        self.expiry.set(chosen.expiry)
        self.stock.say(f" {price_text(standing.stock)}" if standing.stock else "")
        rows = seat.read(sheet_rows.rows, pricing, chosen.root, chosen.expiry)
        self.grid.set_rows(rows)
        self._draw_curve(rows, pricing.settings.vol)
        cell = next(row for row in rows if row.strike == chosen.strike).cells[chosen.right]
        self.reason.say(f"The sheet leaves out {chosen.short}: {cell.reason}" if cell.reason and standing.on else "")
        groups = [column.group for column in self.grid.columns]
        if groups[self.grid.column] != _GROUPS[chosen.right] and _GROUPS[chosen.right] in groups:
            self.grid.column = groups.index(_GROUPS[chosen.right])
        shown, self._shown = self._shown, (chosen.root, chosen.expiry, self.grid.height())
        # A row that was tapped stays under the finger, or a second tap would take its neighbour.
        moved = shown[:2] != self._shown[:2] or (shown != self._shown and seat.series != self._picked_series)
        self.grid.choose(chosen.strike, centre=moved)
