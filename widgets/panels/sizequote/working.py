"""Step two: an open request, and the responses as they come."""

from PySide6.QtWidgets import QWidget

from terminal.model.clock import span_text
from terminal.model.crowd.sizequote import SizeQuoteRequested, SizeQuoteResponded
from terminal.model.price import price_text
from terminal.views.crowd.sizequote import SizeQuote
from widgets.panels.sizequote.decision import Decision
from widgets.panels.sizequote.keypad import Keypad
from widgets.parts import columns
from widgets.parts.basics import Label, down, heading
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Look


def headline(asked: SizeQuoteRequested) -> str:
    return f"{asked.side.upper()} {asked.qty:,}  {asked.series}"


class WorkingPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._best: int | None = None
        self.headline, self.market = Label(scale="large"), Label(tone="dim")
        self.responses: Grid[SizeQuoteResponded] = Grid(
            "Responses",
            [
                Column("Who", lambda row: row.who),
                columns.price(
                    "Price", lambda row: row.price, tone=lambda row: "good" if row.price == self._best else "plain"
                ),
                columns.count("Size", lambda row: row.qty),
                Column("Best", lambda row: "★ best" if row.price == self._best else "", tone=lambda _: "good"),
                columns.clock("Time", lambda row: row.at),
                Column("Keyed by", lambda row: row.keyed_by, stretch=True),
            ],
            lambda row: row.who,
            empty="Waiting for the crowd.",
            least_rows=3,
        )
        self.keypad, self.decision = Keypad(seat), Decision(seat)
        self.responses.picked.connect(self._picked)
        self.prompt = heading("")
        self._answering = down(self.prompt, self.keypad)
        self.heard = Label()  # a handheld has no room for the table
        if Look.handheld:
            rest: tuple[QWidget, ...] = (self._answering, self.decision, self.heard)
            self.prompt.hide()
        else:
            rest = (self.responses, self._answering, self.decision)
        for widget in (self.headline, self.market, *rest):
            self.body.addWidget(widget)
        self.body.addStretch()

    def _picked(self, response: SizeQuoteResponded) -> None:
        """A shout that this broker keyed is ready to be corrected or deleted."""
        self.keypad.who.set(response.who if response.keyed_by == self.seat.member else None)
        self.seat.redraw()

    def show_for(self, sizequote: SizeQuote) -> None:
        day, asked = self.seat.day, sizequote.request
        mine = asked.broker == self.seat.member
        self.headline.say(headline(asked), asked.side)
        limit = f", limit {price_text(asked.limit)}" if asked.limit and (mine or self.seat.role == "official") else ""
        gap = "\n" if Look.handheld else "   "
        self.market.say(
            f"{asked.id} by {asked.broker}{limit}, open {span_text(day.now - asked.at)}.{gap}"
            f"NBBO {day.books[asked.series].nbbo()}"
        )
        self._best = sizequote.best
        self.responses.setFixedHeight(6 * Look.row + 2)  # what is tapped below it must stay put
        self.responses.set_rows(
            sorted(sizequote.responses.values(), key=lambda row: row.price * (1 if asked.side == "buy" else -1))
        )
        shouts = (
            f"{'★' * (row.price == self._best)}{row.who} {row.qty}@{price_text(row.price)}"
            for row in self.responses.rows
        )
        self.heard.say(
            ",   ".join(shout.replace(" ", "\N{NO-BREAK SPACE}") for shout in shouts) or "Key a shout: who, price, size"
        )
        self.prompt.say(
            "Key a shout: who, price, size"
            if mine
            else f"Your {'offer' if asked.side == 'buy' else 'bid'}: price, then size"
        )
        self._answering.setVisible(self.seat.role != "official")
        self.keypad.show_for(sizequote)
        self.decision.setVisible(mine)
        if mine:
            self.decision.show_for(sizequote)
