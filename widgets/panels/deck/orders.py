"""The orders in hand: the list, the chosen order with its stamps, and what can be done with it."""

from terminal.model.book.orders import limit_text
from terminal.model.clock import time_text
from terminal.model.members import ACCOUNT_TITLES
from terminal.model.series import terms
from terminal.views.broker import deck
from terminal.views.broker.deck import DeckRow, StampRow
from terminal.views.broker.positions import warning_if_filled
from widgets.panels.deck.actions import Actions
from widgets.parts import columns
from widgets.parts.basics import Card, Label, Note, across
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Tone

_TONES: dict[deck.Stage, Tone] = {
    "agreed": "warn",
    "owed": "bad",
    "unclaimed": "warn",
    "new": "accent",
    "passed": "dim",
    "done": "dim",
}


def _tone(row: DeckRow) -> Tone:
    return "bad" if row.late else _TONES.get(row.stage, "plain")


def _deck_grid() -> Grid[DeckRow]:
    def last(row: DeckRow, name: str) -> object:
        return getattr(row.entry.executions[-1], name) if row.entry.executions else None

    return Grid(
        "Deck",
        [
            columns.side(lambda row: row.entry.order.side),
            columns.count("Left", lambda row: row.entry.order.leaves),
            columns.series(lambda row: row.entry.order.series),
            Column("Limit", lambda row: row.entry.order.price or 0, lambda at: limit_text(at or None), numeric=True),
            Column("Status", lambda row: row.status, tone=_tone),
            columns.count("Qty", lambda row: row.entry.order.qty),
            columns.clock("Received", lambda row: row.entry.received[-1].at),
            Column("Order", lambda row: row.entry.order.id, stretch=True),
            Column("Account", lambda row: ACCOUNT_TITLES[row.entry.order.account], hidden=True),
            Column("Client", lambda row: row.entry.order.client, hidden=True),
            Column("Position", lambda row: row.entry.order.position, str.capitalize, hidden=True),
            Column("Give-up", lambda row: row.entry.order.give_up, hidden=True),
            columns.clock("Represented", lambda row: next((at.at for at in row.entry.represented), None), hidden=True),
            Column("Executed", lambda row: last(row, "executed"), time_text, hidden=True),
            Column("Reported", lambda row: last(row, "reported"), time_text, hidden=True),
            Column("Executed by", lambda row: last(row, "broker"), hidden=True),
        ],
        lambda row: row.entry.order.id,
        empty="Orders routed to you appear here. Key one under New order.",
        least_rows=3,
    )


class OrdersPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid = _deck_grid()
        self.headline, self.status = Label(scale="large"), Label(scale="large", wrap=False)
        self.details, self.warning = Label(tone="dim"), Note(tone="warn")
        self.owed = Note(tone="bad")
        self.steps = Actions(seat, lambda: self.grid.required("an order"))
        self.stamps: Grid[StampRow] = Grid(
            "Stamps",
            [
                columns.clock("Time", lambda row: row.at),
                Column("Stamp", lambda row: row.what),
                Column("Broker", lambda row: row.broker),
                Column("Detail", lambda row: row.detail, stretch=True),
            ],
            lambda row: row,
            empty="An order's stamps appear here.",
            least_rows=4,
        )
        self.card = Card()
        top = across(self.headline, self.status, stretch=self.headline)
        for widget in (top, self.details, self.warning, self.owed, self.steps):
            self.card.body.addWidget(widget)
        self.body.addWidget(self.grid, 1)
        self.body.addWidget(self.card)
        self.body.addWidget(self.stamps)  # of one height, so that the buttons above it stay put
        self.grid.picked.connect(self._picked)
        self.grid.activated.connect(self.steps.take_next)

    def open(self, id: str) -> None:
        self.refresh()
        self.grid.choose(id)
        self.grid.setFocus()
        if self.grid.current:
            self._picked(self.grid.current)

    def _picked(self, row: DeckRow) -> None:
        self.steps.reset()
        self.seat.select(row.entry.order.series)
        self.refresh()

    def refresh(self) -> None:
        day = self.seat.day
        self.grid.set_rows(deck.deck_of(day, self.seat.member))
        row = self.grid.current
        self.steps.offer(row)
        self.stamps.set_rows(deck.stamps(day, row.entry)[::-1] if row else [])
        if row is None:
            self.headline.say("Select an order", "dim")
            for label in (self.status, self.details, self.warning, self.owed):
                label.say("")
            return
        order = row.entry.order
        what = f"{order.leaves or order.qty:,} {terms(order.series).short} at {limit_text(order.price)}"
        self.headline.say(f"{order.side.capitalize()} {what}", order.side)
        self.status.say(row.status, _tone(row))
        account = " ".join(filter(None, (ACCOUNT_TITLES[order.account], order.client)))
        facts = [order.id, f"{account}, to {order.position}", f"give-up {order.give_up or 'not given'}"]
        facts += [order.tif.upper(), f"NBBO {day.books[order.series].nbbo()}" if order.leaves else order.note]
        self.details.say(" · ".join(filter(None, facts)))
        self.warning.say("\n".join(self._warnings(row)))
        self.owed.say(str(deck.liability(day, row.entry) or ""))

    def _warnings(self, row: DeckRow) -> list[str]:
        day, order, found = self.seat.day, row.entry.order, []
        if row.entry.agreed:
            text = f"{row.entry.agreed.qty:,} agreed at {time_text(row.entry.agreed.at)}: report within "
            found.append(str(day.rules.why("deck.report_within", text + day.rules.value_text("deck.report_within"))))
        if self.seat.exam:
            return found
        if row.entry.in_hand and order.account == "market_maker":
            found.append(str(day.rules.why("deck.maker_order", "Say aloud that this is a Market Maker's order")))
        if near := warning_if_filled(day, order):
            found.append(f"▲ If filled, {near}")
        return found
