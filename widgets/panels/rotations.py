"""The rotation board, Rule 6.64: what each series would open at, what holds it up, and who can help."""

from terminal.model.day.rotations import ClosingRotation, DelayOpen, Indication, Rotate
from terminal.model.market import Quote
from terminal.model.price import DOLLAR, price_text
from terminal.model.series import Series, terms
from terminal.views import floor
from terminal.views.day import rotations
from terminal.views.day.rotations import BoardRow
from widgets.parts import columns
from widgets.parts.basics import Label, countdown
from widgets.parts.choices import Check, Choice, second_official
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.parts.plot import Plot, Trace
from widgets.seat import Seat

_HOMES: Homes = {"official": ("work", 20)}


class OfficialForm(Form):
    """Offers only what can be done at this point of the class's day."""

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.rotate = self.action(
            "Open now", lambda: Rotate(by=seat.member, root=self.hold.root, gather=True), sends=Rotate
        )
        self.reason = self.add("reason", "Reason", TextField(chars=14), grows=True)
        self.officer = self.add("officer", "Officer told", TextField(chars=10))
        self.second = self.add("with", "Second official", second_official(seat))
        self.expiring = self.add("expiring", "", Check("Expiring only"))
        self.delay = self.action("Delay the open", self._delay, self._done, tone="warn")
        self.closing = self.action("Announce closing rotation", self._closing, self._done, tone="warn")
        self.reason.entered.connect(lambda: (self.delay if self.delay.isVisible() else self.closing).click())

    def _delay(self) -> DelayOpen:
        seat, reason, officer = self.seat, self.reason.text(), self.officer.text()
        return DelayOpen(
            by=seat.member, root=self.hold.root, reason=reason, officer=officer, second=self.second.value()
        )

    def _closing(self) -> ClosingRotation:
        expiring = self.expiring.isVisible() and self.expiring.value()
        return ClosingRotation(by=self.seat.member, root=self.hold.root, reason=self.reason.text(), expiring=expiring)

    def _done(self, _: object) -> None:
        self.reason.clear()
        self.officer.clear()

    def refresh(self) -> None:
        may = self.seat.read(rotations.controls, self.hold.root)
        self.rotate.say(may.rotate)
        self.rotate.setVisible(bool(may.rotate))
        self.delay.setVisible(may.delay)
        self.closing.setVisible(may.closing)
        self.show_field("reason", may.delay or may.closing)
        self.show_field("officer", may.delay)
        self.show_field("with", may.delay_takes_two)
        self.show_field("expiring", may.expiring)


class MemberForm(Form):
    """A maker answers an RFQ with a quote. Anyone may give an indication."""

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.bid = self.add("bid", "Bid", PriceField(seat))
        self.ask = self.add("ask", "Offer", PriceField(seat))
        maker = seat.role == "maker"
        if maker:
            self.qty = self.add("bid_size", "Size", NumberField())
            self.quote = self.action(
                "Quote", self._quote, lambda sent: f"You quoted {terms(sent.series).short}", primary=True
            )
        self.indicate = self.action(
            "Indicate", self._indication, lambda sent: f"Shown in {terms(sent.series).short}", primary=not maker
        )

    def _quote(self) -> Quote:
        bid, ask, size = self.bid.value(), self.ask.value(), self.qty.value()
        return Quote(by=self.seat.member, series=self.hold.series, bid=bid, bid_size=size, ask=ask, ask_size=size)

    def _indication(self) -> Indication:
        return Indication(by=self.seat.member, series=self.hold.series, bid=self.bid.value(), ask=self.ask.value())

    def refresh(self) -> None:
        self.indicate.setVisible(self.seat.read(rotations.takes_indications, self.hold.series))


def _board(seat: Seat) -> Grid[BoardRow]:
    def indication(row: BoardRow) -> str | None:
        shown = row.indication
        return f"{price_text(shown.bid)} – {price_text(shown.ask)} {shown.who}" if shown else None

    return Grid(
        "Rotation board",
        [
            columns.series(lambda row: row.series),
            Column("State", lambda row: row.state, tone=lambda row: "bad" if row.trouble else "plain"),
            Column("Next", lambda row: row.due, lambda due: countdown(due, seat.now), numeric=True),
            columns.price("Price", lambda row: row.price, tone=lambda row: "plain" if row.done else "accent"),
            columns.count("Qty", lambda row: row.qty or None),
            Column(
                "Imbalance",
                lambda row: row.imbalance and (row.imbalance.qty, row.imbalance.side),
                lambda each: f"{each[1].capitalize()} {each[0]:,}",
                numeric=True,
                tone=lambda row: row.imbalance.side if row.imbalance else "plain",
            ),
            columns.price("Bid", lambda row: row.ours.price("buy")),
            columns.price("Offer", lambda row: row.ours.price("sell")),
            Column("Indication", indication, stretch=True),
        ],
        lambda row: row.series,
        empty="No series are listed in this class.",
        least_rows=4,
    )


class RotationsPanel(Panel):
    name, title, homes = "rotations", "Rotations", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.root = Choice({root: root for root in seat.read(floor.roots)})
        self.root.edited.connect(lambda: self._go_to(self.root.value()))
        self.standing, self.why = Label(), Label()
        self.form = OfficialForm(seat) if seat.role == "official" else MemberForm(seat)
        self.board, self.plot = _board(seat), Plot("Contracts against price", timed=False)
        self.board.picked.connect(lambda row: seat.select(row.series))
        for widget, stretch in (
            (self.root, 0),
            (self.standing, 0),
            (self.form, 0),
            (self.board, 3),
            (self.why, 0),
            (self.plot, 2),
        ):
            self.body.addWidget(widget, stretch)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return seat.read(rotations.in_trouble).total() if seat.role != "broker" else 0

    def _go_to(self, root: str) -> None:
        """To the series that most needs a look."""
        rows = self.seat.read(rotations.board, root)
        if rows and (rows[0].trouble or rows[0].qty):
            self.seat.select(rows[0].series)
        else:
            self.seat.select_class(root)

    def follow(self, series: Series) -> None:
        self.form.clear_faults()

    def refresh(self) -> None:
        seat = self.seat
        root, series = seat.root, seat.series
        if not root:
            return
        trouble = seat.read(rotations.in_trouble)
        self.root.offer({each: each for each in seat.read(floor.roots)})
        self.root.set(root)
        for each, button in self.root.buttons.items():
            button.say(f"{each} ▲{trouble[each]}" if trouble[each] else each)
        self.standing.say(seat.read(rotations.standing, root), "warn" if trouble[root] else "plain")
        self.form.refresh()
        rows = seat.read(rotations.board, root)
        self.board.set_rows(rows)
        self.board.choose(series)
        self._explain(next(row for row in rows if row.series == series))

    def _explain(self, row: BoardRow) -> None:
        rfq = row.rfq
        asked = f" RFQ {rfq.round} went to {'all market makers' if rfq.expanded else 'the crowd'}." if rfq else ""
        why = row.why or "No rotation has traded in it today"
        self.why.say(f"{terms(row.series).short}: {why}.{asked}", "bad" if row.trouble else "dim")
        points = self.seat.read(rotations.curves, row.series)
        chosen = [(row.price / DOLLAR, row.qty)] if row.price and not row.done else []
        self.plot.draw(
            [
                Trace("To buy", [(each.price / DOLLAR, each.buying) for each in points], "buy", "steps"),
                Trace("To sell", [(each.price / DOLLAR, each.selling) for each in points], "sell", "dashes"),
                Trace("Would trade", chosen, "good", "o"),
            ]
        )
