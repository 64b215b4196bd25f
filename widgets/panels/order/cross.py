"""Regular, facilitation and electronic crosses."""

from contextlib import suppress

from terminal.model.crowd.crosses import Cross, CrossKind
from terminal.model.market import opposite
from terminal.model.members import ACCOUNT_TITLES
from terminal.model.price import Price
from terminal.values.trades import trade_edge
from terminal.views.broker.deck_lines import DeckLine, deck_line, facing
from terminal.views.broker.ticket import edge_text, parity_warning
from terminal.views.crowd import outcry
from widgets.panels.order.outcry import OutcryPage
from widgets.panels.order.ticket import Ticket
from widgets.parts.basics import Note
from widgets.parts.choices import Choice, Pick, account_field, position_field
from widgets.parts.client_fields import ClientField
from widgets.seat import Seat

_KEYED = "With a new order"
_KINDS: dict[CrossKind, str] = {"regular": "Regular", "facilitation": "Facilitation", "electronic": "Electronic"}


class CrossPage(OutcryPage):
    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat, ticket)
        form = self.form
        self._exposed = seat.read(outcry.own_exposure, seat.member)
        self._contra = ""
        self.kind = form.add_bare("kind", "Cross", Choice(_KINDS))
        self.contra = form.add_bare("contra_order", "Other side", Pick({"": _KEYED}))
        self.contra_account = form.add_folded("contra_account", "Other account", account_field(seat))
        self.contra_position = form.add_folded("contra_position", "Other position", position_field())
        other = ClientField(seat, self.contra_account, "Its client")
        self.contra_client = form.add_folded("contra_client", "Other client", other)
        form.add_folded("contra_give_up", "Other give-up", other.give_up)
        form.add_folded("contra_cmta", "Other carrying firm", other.cmta)
        self.lay_out_voices()
        self.send = form.action("Cross", self.command, self._crossed, primary=True)
        self.edge = Note(tone="accent")
        form.put(self.edge, beneath=True)
        self.lay_out_allocation()
        self.kind.edited.connect(self.refresh)
        self.contra.edited.connect(self._contra_chosen)

    def _contra_chosen(self) -> None:
        self._contra = self.contra.value()
        self.refresh()

    def _other(self) -> DeckLine | None:
        return self.seat.read(deck_line, self.seat.member, self._contra)

    def fill_in(self) -> None:
        """An order that the deck has paired starts with its pair."""
        held = self.held
        self._contra = next(iter(held.crosses_with), "") if held else ""
        super().fill_in()
        if held and (other := self._other()):
            self.kind.set("regular")
            self.qty.set(min(held.terms.qty, other.terms.qty))

    def first_price(self, held: DeckLine) -> Price | None:
        other = self._other()
        limits = (held.limit, other.limit if other else None)
        buy, sell = limits if held.terms.side == "buy" else limits[::-1]
        return self.seat.read(outcry.crossing_price, held.terms.series, buy, sell)

    def command(self) -> Cross:
        kind = self.kind.value()
        return Cross(
            kind=kind,
            crowd=() if kind == "electronic" else self.voices.values(),
            trade_through=self.through.value(),
            contra_order="" if kind == "facilitation" else self._contra,
            contra_account=self.contra_account.value(),
            contra_position=self.contra_position.value(),
            **self.common() | self.contra_client.values("contra_"),
        )

    def _crossed(self, sent: Cross) -> str:
        self.done()
        if sent.kind == "electronic":
            self._exposed = sent.id
            return ""
        return self.seat.read(outcry.reported_text, sent)

    def _show_edge(self) -> None:
        """For whoever takes the other side: the firm's share, or all of it until the crowd's is known."""
        text, warning = "", ""
        with suppress(ValueError):
            cross = self.command()
            qty = sum(fill.qty for fill in self.seen.fills if fill.firm) or cross.qty
            edge = trade_edge(self.seat.values.of, opposite(cross.side), qty, cross.series, cross.price)
            who = "The firm" if cross.kind == "facilitation" else "The other side"
            text, warning = f"{who} on {qty:,}: {edge_text(edge)}", parity_warning(edge)
        self.edge.say(f"{text}  {warning}".strip(), "bad" if warning else "accent")

    def refresh(self) -> None:
        seat, kind = self.seat, self.kind.value()
        with suppress(ValueError):
            series, side, _ = self.subject()
            others = [*seat.read(facing, seat.member, series, side), *filter(None, [self._other()])]
            self.contra.offer(
                {"": _KEYED} | {each.id: f"{each.id[:12]}: {each.terms.side} {each.terms.qty:,}" for each in others}
            )
            self.contra.set(self._contra)
        keyed = kind == "facilitation" or not self._contra
        self.form.show_field("contra_order", kind != "facilitation")
        for name in ("contra_account", "contra_client", "contra_give_up", "contra_cmta"):
            self.form.show_field(name, kind != "facilitation" and keyed)
        self.form.show_field("contra_position", keyed)
        account = "Firm" if kind == "facilitation" else ACCOUNT_TITLES[self.contra_account.value()]
        self.form.sum_up(account, self.contra_position.value())
        self.call.setVisible(kind != "electronic")
        self.voices.show(kind != "electronic")
        if progress := seat.read(outcry.exposure, self._exposed):
            self.tell(progress)
            self._exposed = self._exposed if progress.due else ""
        super().refresh()
        self._show_edge()
        other = f"a new {account.lower()} order" if keyed else self._contra[:12]
        other = "your firm" if kind == "facilitation" else other
        self.send.say(f"{'Expose' if kind == 'electronic' else 'Cross'} with {other}")
