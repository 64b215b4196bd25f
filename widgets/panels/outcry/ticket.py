"""What a trade in the crowd and a cross share: the order, the call, the voices and the allocation to come."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from terminal.model.book.orders import limit_text
from terminal.model.crowd.calls import CallMarket
from terminal.model.crowd.consent import Subject
from terminal.model.crowd.outcry import OutcryTrade
from terminal.model.market import best_for, opposite
from terminal.model.members import ACCOUNT_TITLES, FIRM
from terminal.model.series import Series, terms
from terminal.model.trades import Party
from terminal.views.broker.deck import Deck
from terminal.views.crowd.outcry import Calls, Fill, Preview, held_orders, preview
from terminal.views.records import OrderRecord
from widgets.panels.outcry.form import TicketForm
from widgets.panels.outcry.voices import Voices
from widgets.parts import columns
from widgets.parts.basics import Button, Label, Note, across, countdown
from widgets.parts.choices import Check, Pick, account_field, position_field, side_field
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField, SeriesField, TextField
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Look

_KEYED = ("series", "side", "account", "position", "give_up", "client")


def _name(party: Party) -> str:
    return f"{party.name} quote" if party.quote else "Your firm" if party.name == FIRM else party.name


def allocation_grid(empty: str) -> Grid[Fill]:
    return Grid(
        "Allocation",
        [
            Column("Goes to", lambda row: _name(row.party)),
            columns.count("Qty", lambda row: row.qty),
            Column("Why", lambda row: row.party.why, stretch=True, hidden=Look.handheld),
        ],
        lambda row: _name(row.party),
        empty=empty,
    )


def order_options(first: str, orders: Iterable[OrderRecord]) -> dict[str, str]:
    return {"": first} | {
        order.id: f"{order.id[:12]}: {order.side} {terms(order.series).short} at {limit_text(order.price)}"
        for order in orders
    }


def narrow(pick: Pick[str], keyed: bool) -> None:
    """While it says only "New order", it gives its room to the other fields. Its list stays wide."""
    wide = pick.combo.sizeHint().width()
    pick.combo.view().setMinimumWidth(wide)
    pick.combo.setMaximumWidth(pick.fontMetrics().horizontalAdvance(pick.combo.itemText(0)) + 44 if keyed else wide)


class TicketPage(Page):
    """A subclass adds its own fields and actions between the `lay_out` steps."""

    letter = "X"
    send: Button

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.form = TicketForm(seat)
        self.held: OrderRecord | None = None
        self.seen = Preview()

    def lay_out_order(self) -> None:
        seat, form = self.seat, self.form
        self.order = form.add_plain("order", "Order", Pick({"": "New order"}))
        self.series = form.add_plain("series", "Series", SeriesField(seat))
        self.side = form.add_plain("side", "Side", side_field())
        self.qty = form.add_plain("qty", "Contracts", NumberField(chars=5), "Qty")
        self.price = form.add_plain("price", "Price", PriceField(seat, series=self.chosen_series), "Price")
        form.show_field("order", seat.role == "broker")

    def lay_out_account(self) -> None:
        form = self.form
        self.account = form.add_folded("account", "Account", account_field(self.seat))
        self.position = form.add_folded("position", "Position", position_field())
        self.give_up = form.add_folded("give_up", "Give-up", TextField(chars=5))
        self.client = form.add_folded("client", "Client", TextField(chars=7))

    def lay_out_voices(self) -> None:
        form = self.form
        self.market = Label(tone="dim")
        form.put(self.market, beneath=True)
        form.new_line()
        self.voices = Voices(form, self.qty, self.refresh)
        form.new_line()
        self.call = form.action("Call for a market", self._call, self._called)
        if self.seat.role != "broker":
            self.call.hide()

    def lay_out_allocation(self) -> None:
        self.through = self.form.add("trade_through", "", Check("Confirm the trade-through"))
        self.verdict, self.detail = Note(), Note(tone="dim")
        self.allocation = allocation_grid(
            "An exam has no preview." if self.seat.exam else "The allocation shows here before it prints."
        )
        self.voices.grid.setMaximumWidth(250)
        self.gist = Note()
        for widget in (self.form, self.verdict, self.gist):
            self.body.addWidget(widget)
        self.body.addWidget(across(self.voices.grid, self.allocation), 1)
        self.body.addWidget(self.detail)
        self.order.edited.connect(lambda: self.work(self.seat.day.orders.by_id.get(self.order.value())))
        self.allocation.picked.connect(self.refresh)
        self.series.edited.connect(lambda: None if self.held else self._another_market())
        self.side.edited.connect(self._another_market)
        self.price.edited.connect(lambda: self.through.set(False))
        for field in self.form.fields.values():
            field.edited.connect(self.seat.redraw_soon)
        self.price.edited.connect(self.refresh)
        self.qty.edited.connect(self.refresh)

    def _another_market(self) -> None:
        """Voices and a confirmation belong to the series and the side for which they were given."""
        self.voices.follow_call()
        self.through.set(False)

    def chosen_series(self) -> Series:
        return self.held.series if self.held else self.series.value()

    def work(self, order: OrderRecord | None) -> None:
        """A held order's terms are its own, so tapping another series cannot change the ticket."""
        was_held, self.held = self.held, order
        self.form.clear_faults()
        self.form.hold.release()
        self._another_market()
        for name in _KEYED:
            self.form.show_field(name, order is None)
        if order:
            self.seat.select(order.series)
            self.side.set(order.side)
            self.account.set(order.account)
            best = self.seat.day[Calls].best_price(order.series, order.side, self.seat.member)
            self.price.set(None if self.seat.exam else best_for(order.side, best, order.price))
        else:
            self.price.clear()
            if was_held:  # its account was that order's, not the next one's
                self.account.set("customer")
        entry = self.seat.day[Deck].by_id.get(order.id) if order else None
        self.qty.set(entry.agreed.qty if entry and entry.agreed else order.leaves if order else None)
        self.refresh()

    def terms(self) -> dict[str, Any]:
        """The fields that every command from this ticket has."""
        own = {"position": self.position.value(), "give_up": self.give_up.text(), "client": self.client.text()}
        return {
            "by": self.seat.member,
            "id": self.seat.new_id(self.letter),
            "series": self.chosen_series(),
            "side": self.side.value(),
            "qty": self.qty.value(),
            "price": self.price.value(),
            "account": self.account.value(),
            **({"order": self.held.id} if self.held else own),
        }

    def ticket(self) -> OutcryTrade:
        raise NotImplementedError

    def _call(self) -> CallMarket:
        return CallMarket(by=self.seat.member, series=self.chosen_series(), account=self.account.value())

    def _called(self, _: CallMarket) -> None:
        self.voices.follow_call()

    def printed(self, trades: Sequence[str], ticket: OutcryTrade) -> str:
        """Who took the other side. What is left of a held order stays on the ticket."""
        event = [self.seat.day.trades[id].event for id in trades]
        others = (trade.selling if ticket.side == "buy" else trade.buying for trade in event)
        shares = ", ".join(f"{_name(party)} {trade.qty}" for party, trade in zip(others, event, strict=True))
        left = self.held if self.held and self.held.leaves else None
        self.work(left)
        return f"With {shares}" + (f". {left.leaves} of {left.id} are left" if left else "")

    def _market_text(self, series: Series) -> str:
        day, order = self.seat.day, self.held
        parts = [f"Book {day.books[series].ours()}", f"NBBO {day.books[series].nbbo()}"]
        if order:
            parts.insert(0, f"{ACCOUNT_TITLES[order.account]}, to {order.position}, {order.leaves} left")
        if call := day[Calls].standing(series):
            left = countdown(call.event.at + day.rules.span("outcry.call_stands"), day.now)
            parts.append(f"{call.event.by}'s call stands {left}")
        return "  ·  ".join(parts)

    def _judge(self) -> None:
        seen, shown = self.seen, self.form.faults().values()
        if seen.refusal:
            repeated = any(seen.refusal.text in text for text in shown)
            self.verdict.say("" if repeated else str(seen.refusal), "warn" if seen.fills else "bad")
        else:
            notes = [
                why for why in (seen.through, *seen.cautions) if why and not any(why.text in each for each in shown)
            ]
            self.verdict.say("\n".join(map(str, notes)), "warn")

    def refresh(self) -> None:
        day, self.seen = self.seat.day, Preview()
        if self.held and day.orders.by_id.get(self.held.id) is not self.held:  # yesterday's, whose id is free again
            self.work(None)
            return
        orders = {each.id: each for each in (*held_orders(day, self.seat.member), *filter(None, [self.held]))}
        self.order.offer(order_options("New order", orders.values()))
        self.order.set(self.held.id if self.held else "")
        price = None
        with suppress(ValueError):
            price = self.price.optional()
        with suppress(ValueError):
            series = self.chosen_series()
            self.market.say(self._market_text(series))
            calls, side = day[Calls], self.side.value()
            willing = calls.voices_at(series, side, price, self.seat.member) if price else ()
            self.voices.refresh(
                terms(series).root, calls.shouts(series, opposite(side)), willing, Subject(series=series)
            )
            self.seen = Preview() if self.seat.exam else preview(day, self.ticket())
        self.form.show_field("trade_through", self.seat.exam or self.seen.through is not None)
        self.allocation.set_rows(self.seen.fills)
        self.detail.say(str(self.allocation.current.party.why) if self.allocation.current else "")
        self._judge()
        if Look.handheld:
            self._fit_a_handheld()

    def summary(self) -> list[str]:
        """Of the fields that a handheld folds away."""
        more = "…" if self.give_up.text() or self.client.text() else ""
        return [] if self.held else [ACCOUNT_TITLES[self.account.value()], self.position.value() + more]

    def _fit_a_handheld(self) -> None:
        """The tables are below the fold, so their gist goes under the button."""
        shares = (f"{_name(fill.party)} {fill.qty}".replace(" ", "\N{NO-BREAK SPACE}") for fill in self.seen.fills)
        lines = {"Goes to": ",  ".join(shares), "Heard": self.voices.in_a_line()}
        self.gist.say("\n".join(f"{title}:  {line}" for title, line in lines.items() if line))
        self.form.sum_up(*self.summary())
        narrow(self.order, not self.held)
