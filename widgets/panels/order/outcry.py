"""What a trade in the crowd and a cross share: the size and price, the call, the voices and the allocation to come."""

from contextlib import suppress
from typing import Any

from terminal.model.crowd.calls import CallMarket
from terminal.model.crowd.consent import Subject
from terminal.model.crowd.outcry import OutcryTrade
from terminal.model.price import Price
from terminal.views.broker.deck_lines import DeckLine
from terminal.views.crowd import outcry
from terminal.views.crowd.outcry import CrowdRow, Preview, Progress, ShareRow
from widgets.panels.order.ticket import Ticket
from widgets.panels.order.voices import Voices
from widgets.panels.order.way import WayPage
from widgets.parts import columns
from widgets.parts.basics import Note, across, countdown
from widgets.parts.choices import Check
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField
from widgets.parts.grid import Grid
from widgets.seat import Seat
from widgets.theme import Look


def allocation_grid(empty: str) -> Grid[ShareRow]:
    return Grid(
        "Allocation",
        [
            Column("Goes to", lambda row: row.who),
            columns.count("Qty", lambda row: row.qty),
            Column("Why", lambda row: row.why, stretch=True, hidden=Look.handheld),
        ],
        lambda row: row.who,
        empty=empty,
        least_rows=1,
    )


class OutcryPage(WayPage):
    """A subclass adds its own fields and actions between the `lay_out` steps."""

    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat, ticket)
        self.seen = Preview()
        self.heard = CrowdRow()
        self._qty = self.form.add_bare("qty", "Contracts", NumberField("Qty", 5))
        self._price = self.form.add_bare("price", "Price", PriceField(seat, "Price", series=lambda: self.subject()[0]))

    @property
    def qty(self) -> NumberField:
        """A held order may trade in part, and inside its limit. A new one trades as the ticket has it."""
        return self._qty if self.id else self.ticket.qty

    @property
    def price(self) -> PriceField:
        return self._price if self.id else self.ticket.price

    def lay_out_voices(self) -> None:
        form = self.form
        self.call = form.action("Call" if Look.handheld else "Call for a market", self._call, self._called)
        self.call.setVisible(self.seat.role == "broker")
        form.new_line()
        self.voices = Voices(form, lambda: self.qty, self.refresh)
        form.new_line()

    def lay_out_allocation(self) -> None:
        self.through = self.form.add("trade_through", "", Check("Confirm the trade-through"))
        self.verdict, self.detail, self.gist = Note(), Note(tone="dim"), Note()
        self.allocation = allocation_grid("The allocation shows here before it prints.")
        self.voices.grid.setMaximumWidth(250)
        for widget in (self.form, self.verdict, self.gist):
            self.body.addWidget(widget)
        self.body.addWidget(across(self.voices.grid, self.allocation), 1)
        self.body.addWidget(self.detail)
        self.allocation.picked.connect(self.refresh)
        for field in (self.ticket.series, self.ticket.side):
            field.edited.connect(lambda: None if self.id else self._another_market())
        for price in (self._price, self.ticket.price):
            price.edited.connect(lambda: self.through.set(False))

    def _another_market(self) -> None:
        """Voices and a confirmation belong to the series and the side for which they were given."""
        self.voices.follow_call()
        self.through.set(False)

    def first_price(self, held: DeckLine) -> Price | None:
        terms = held.terms
        return self.seat.read(outcry.starting_price, self.seat.member, terms.series, terms.side, terms.limit)

    def fill_in(self) -> None:
        self._another_market()
        held = self.held
        self._qty.set(held.agreed or held.terms.qty or None if held else None)
        self._price.set(self.first_price(held) if held and held.terms.qty else None)
        for name in ("qty", "price"):
            self.form.show_field(name, held is not None)

    def common(self) -> dict[str, Any]:
        """The fields that every command from this page has."""
        terms, seat = self.terms(), self.seat
        deal = {"series": terms.series, "side": terms.side, "qty": self.qty.value(), "price": self.price.value()}
        return {"by": seat.member, "id": seat.new_id("X"), **deal, **terms.whose}

    def command(self) -> OutcryTrade:
        raise NotImplementedError

    def _call(self) -> CallMarket:
        account = self.terms().account if self.id else self.ticket.account.value()
        return CallMarket(by=self.seat.member, series=self.subject()[0], account=account)

    def _called(self, _: CallMarket) -> None:
        self.voices.follow_call()

    def done(self) -> None:
        """What is left of a held order stays filled in."""
        if not self.id:
            self.ticket.sent()
            self.ticket.price.clear()
        self.fill_in()

    def tell(self, progress: Progress) -> None:
        if progress.due is None:
            self.form.outcome.say(progress.text, "good" if progress.went_well else "warn")
        elif not self.form.faults():
            self.form.outcome.say(f"{progress.text} {countdown(progress.due, self.seat.now)}", "accent")

    def aside(self) -> str:
        return self.gist.text()

    def _judge(self) -> None:
        seen, shown = self.seen, self.form.faults().values()
        if seen.refusal:
            repeated = any(seen.refusal.text in text for text in shown)
            self.verdict.say("" if repeated else str(seen.refusal), "warn" if seen.fills else "bad")
        else:
            notes = (why for why in (seen.through, *seen.cautions) if why)
            self.verdict.say(
                "\n".join(str(why) for why in notes if not any(why.text in each for each in shown)), "warn"
            )

    def refresh(self) -> None:
        seat, price, command = self.seat, None, None
        self.heard = CrowdRow()
        with suppress(ValueError):
            price = self.price.optional()
        with suppress(ValueError):
            series, side, _ = self.subject()
            self.heard = seat.read(outcry.crowd, seat.member, series, side, price)
            self.voices.refresh(self.heard, Subject(series=series))
            command = self.command()
        self.seen = seat.read(outcry.preview, command)
        self.form.show_field("trade_through", self.seen.blind or self.seen.through is not None)
        self.allocation.empty = "An exam has no preview." if self.seen.blind else self.allocation.empty
        self.allocation.set_rows(self.seen.fills)
        self.detail.say(str(self.allocation.current.why) if self.allocation.current else "")
        self._judge()
        stands = countdown(self.heard.call_lapses, seat.now)
        self.voices.grid.empty = f"{self.heard.caller}'s call stands {stands}." if stands else "Call, or tap who spoke."
        if Look.handheld:  # the tables are below the fold, so their gist goes under the button
            shares = (f"{fill.who} {fill.qty}".replace(" ", "\N{NO-BREAK SPACE}") for fill in self.seen.fills)
            lines = {"Goes to": ",  ".join(shares), "Heard": self.voices.in_a_line()}
            self.gist.say("\n".join(f"{title}:  {line}" for title, line in lines.items() if line))
