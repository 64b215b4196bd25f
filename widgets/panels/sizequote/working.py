"""Step two: an open request, and the responses as they come."""

from terminal.model.clock import span_text
from terminal.model.crowd.sizequote import SizeQuoteResponded
from terminal.model.price import price_text
from terminal.views import floor
from terminal.views.crowd.sizequote_rows import SizeQuoteRow
from widgets.panels.sizequote.decision import Decision
from widgets.panels.sizequote.keypad import Keypad
from widgets.parts import columns
from widgets.parts.basics import Label, down, heading
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Look


class WorkingPage(Page):
    def __init__(self, seat: Seat, *, titled: bool = True) -> None:
        """Under the order in hand it needs no title and market of its own."""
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
            least_rows=1,
        )
        self.keypad, self.decision = Keypad(seat), Decision(seat)
        self.responses.picked.connect(self._picked)
        self.prompt = heading("")
        self._answering = down(self.prompt, self.keypad)
        self.heard = Label()  # a handheld has no room for the table, and a laptop has it below the fold
        # What grows as responses come is below what is tapped.
        for widget in (self.headline, self.market, self._answering, self.decision):
            self.body.addWidget(widget)
        if Look.handheld:
            self.body.addWidget(self.heard)
            self.body.addStretch()
        else:
            self.decision.body.insertWidget(self.decision.body.indexOf(self.decision.why), self.heard)
            self.body.addWidget(self.responses, 1)
        self.prompt.setVisible(titled and not Look.handheld)
        self.headline.setVisible(titled)
        self.market.setVisible(titled)

    def _picked(self, response: SizeQuoteResponded) -> None:
        """A shout that this broker keyed is ready to be corrected or deleted."""
        self.keypad.who.set(response.who if response.keyed_by == self.seat.member else None)
        self.seat.redraw()

    def show_for(self, asked: SizeQuoteRow) -> None:
        mine = asked.broker == self.seat.member
        self.headline.say(asked.headline, asked.side)
        limit = f", limit {price_text(asked.limit)}" if asked.limit and (mine or self.seat.role == "official") else ""
        gap = "\n" if Look.handheld else "   "
        self.market.say(
            f"{asked.id} by {asked.broker}{limit}, open {span_text(self.seat.now - asked.at)}.{gap}"
            f"NBBO {self.seat.read(floor.nbbo, asked.series)}"
        )
        self._best = asked.best
        self.responses.set_rows(asked.responses)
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
        self.keypad.show_for(asked)
        self.decision.setVisible(mine)
        if mine:
            self.decision.show_for(asked)
