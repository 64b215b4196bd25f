"""The one ticket. It holds a new order's terms, and the ways to work an order send them."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any, Literal

from msgspec.structs import replace
from PySide6.QtCore import Signal

from terminal.model.book.orders import Order, TimeInForce
from terminal.model.crowd.spread_orders import SpreadOrder
from terminal.model.crowd.spreads import Leg, Stock
from terminal.model.market import Side
from terminal.model.members import ACCOUNT_TITLES
from terminal.model.price import ZERO, Price
from terminal.model.series import Series, terms
from terminal.values.trades import spread_edge
from terminal.views.broker.ticket import NewOrder, OrderTerms
from terminal.views.crowd.spread_rows import Legs
from terminal.views.crowd.spreads import strategy, strategy_names
from widgets.panels.order.form import TicketForm
from widgets.panels.order.legs import LegsForm
from widgets.parts.basics import Button
from widgets.parts.choices import Check, Choice, Pick, account_field, position_field, side_field
from widgets.parts.client_fields import ClientField
from widgets.parts.fields import FieldError, NumberField, PriceField, SeriesField
from widgets.parts.pickers import SeriesPicker, SizePicker
from widgets.seat import Seat
from widgets.theme import Look

_TIMES: dict[TimeInForce, str] = {"day": "Day", "gtc": "GTC", "ioc": "IOC", "fok": "FOK", "opening": "Opening only"}
_TIES: dict[Literal["", "stock", "ssf"], str] = {"": "Not tied", "stock": "Tied to stock", "ssf": "Tied to a future"}
_BY_LEG = "Leg by leg"
_SIZES = (10, 50, 100)


class OrderFields(TicketForm):
    """What every order has. A paper ticket has these too."""

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.picker: SeriesPicker | None = None
        self.series = self.add_bare("series", "Series", SeriesField(seat))
        self.choose = Button("▾", self._open_picker)
        self.choose.setAccessibleName("Choose a series")
        self.put(self.choose)
        self.side = self.add_bare("side", "Side", side_field())
        self.qty = self.add_bare("qty", "Contracts", NumberField("Qty", 4))
        self.sizes = {
            size: Button(str(size), partial(self._size, size)) for size in _SIZES[: 1 if Look.handheld else 3]
        }
        for button in self.sizes.values():
            self.put(button)
        self.size_picker: SizePicker | None = None
        self.other_size = Button("▾", self._open_size_picker)
        self.other_size.setAccessibleName("Choose the size")
        self.put(self.other_size)
        self.other_size.setVisible(Look.handheld)
        self.price = self.add_bare("price", "Price", PriceField(seat, "Price"))
        self.market = self.add("market", "", Check("Market"))
        self.show_field("series", not Look.handheld)
        self.market.edited.connect(lambda: self.price.setEnabled(not self.market.value()))
        self.series.edited.connect(self._name_series)
        self._name_series()

    def add_customer(self) -> None:
        self.account = self.add_folded("account", "Account", account_field(self.seat))
        self.position = self.add_folded("position", "Position", position_field())
        self.client = self.add_folded("client", "Client", ClientField(self.seat, self.account))
        self.give_up = self.add_folded("give_up", "Give-up", self.client.give_up)
        self.cmta = self.add_folded("cmta", "Carrying firm", self.client.cmta)

    def _name_series(self) -> None:
        if Look.handheld:
            series = self.series.understood()
            self.choose.say(f"{terms(series).short if series else 'Series'} ▾")

    def _open_picker(self) -> None:
        self.picker = self.picker or SeriesPicker(self.seat, self, self._series_picked)
        self.picker.open(self.hold.current_series())

    def _series_picked(self, series: Series) -> None:
        if series != self.series.understood():
            self.price.clear()
        self.series.set(series)
        self.hold.take(self.series, series=series)
        self.seat.select(series)

    def _open_size_picker(self) -> None:
        self.size_picker = self.size_picker or SizePicker(self, self._size)
        self.size_picker.open("How many?")

    def _size(self, size: int) -> None:
        self.qty.set(size)
        self.hold.take(self.qty)

    def limit(self) -> Price | None:
        """A blank price must never become a market order."""
        if not self.market.value() and self.price.optional() is None:
            raise FieldError(self.price, "Enter a price, or choose Market")
        return None if self.market.value() else self.price.value()

    def whose(self) -> dict[str, Any]:
        return {"account": self.account.value(), "position": self.position.value(), **self.client.values()}

    def values(self) -> dict[str, Any]:
        found = {"series": self.series.value(), "side": self.side.value(), "qty": self.qty.value()}
        return found | {"price": self.limit()} | self.whose()

    def sent(self) -> None:
        """The account stays for the same client's next order."""
        self.hold.release()
        self.qty.clear()
        self.market.set(False)
        self.clear_faults()


class Ticket(OrderFields):
    taken = Signal(str)  # the id of an order that is now in the deck
    reshaped = Signal()  # its legs have changed

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._by_leg: Legs = ()
        self.way = self.add("way", "", Choice({1: "Debit", -1: "Credit"}))
        self.vertical = Button("Vertical", self._toggle_vertical, repeats=True)
        self.vertical.setCheckable(True)
        self.put(self.vertical)
        shapes = {"": "One series"} | {name: name for name in (*seat.read(strategy_names), _BY_LEG)}
        self.shape = self.add_bare("shape", "Strategy", Pick(shapes), folded=True)
        self.tie = self.add_folded("tie", "Tied to", Pick(_TIES))
        self.stock_side = self.add_bare("stock_side", "The stock's side", side_field())
        self.stock_qty = self.add_bare("stock_qty", "Shares or futures", NumberField("Shares", 6))
        self.stock_price = self.add_bare("stock", "The stock's price", PriceField(hint="Stock at"))
        self.add_customer()
        self.tif = self.add_folded("tif", "Lasts", Pick(_TIMES))
        self.not_held = self.add_folded("not_held", "Not held", Check("NH"))
        self.all_or_none = self.add_folded("all_or_none", "All or none", Check("AON"))
        self.take = self.action("To the deck", self._for_the_deck, self._in_deck, primary=True, named=False)
        self.builder = LegsForm(seat, lambda: (self.series.value(), self.side.value()), self.set_legs)
        self.edit_legs = Button("Legs…", seat.redraw, repeats=True)
        self.edit_legs.setCheckable(True)
        self.put(self.edit_legs)
        self.put(self.builder, beneath=True)
        broker = seat.role == "broker"
        for name in ("shape", "tie", "client", "give_up", "cmta", "not_held", "all_or_none"):
            self.show_field(name, broker)
        for button in (self.vertical, self.take):
            button.setVisible(broker)
        self.builder.grid.picked.connect(self._leg_picked)
        self.shape.edited.connect(self._shape_chosen)
        self.tie.edited.connect(self._shape_chosen)
        self.side.edited.connect(self._side_chosen)
        self.hold.cleared.connect(self._unshape)
        for field in (self.qty, self.series):
            field.edited.connect(self._hedge)

    def start(self, new: NewOrder) -> None:
        """With a series, whatever was on the ticket gives way."""
        if new.series:
            self.hold.clear()
            self.seat.select(new.series)
            self.series.set(new.series)
            self.market.set(False)
            self.side.set(new.side or self.side.value())
            self.qty.set(new.qty)
            self.price.set(new.price)
            if new.price is not None:
                self.hold.take(self.price, series=new.series)

    def _unshape(self) -> None:
        self._by_leg = ()
        self.shape.set("")
        self.tie.set("")
        self.edit_legs.setChecked(False)
        self.reshaped.emit()

    def _toggle_vertical(self) -> None:
        self.shape.set("" if self.shape.value() == "Vertical" else "Vertical")
        self.hold.take(self.shape)
        self._shape_chosen()

    def _shape_chosen(self) -> None:
        """One series' price is no net."""
        self.price.clear()
        self._by_leg = self.builder.legs if self.shape.value() == _BY_LEG else ()
        self.edit_legs.setChecked(self.shape.value() == _BY_LEG)
        self._side_chosen()
        self.seat.redraw()

    def _side_chosen(self) -> None:
        if self.shape.value() != _BY_LEG:
            self.way.set(1 if self.side.value() == "buy" else -1)
            self._hedge()
            self.reshaped.emit()

    def set_legs(self, legs: Sequence[Leg]) -> None:
        self._by_leg = tuple(legs)
        self.shape.set(_BY_LEG)
        self.hold.take(self.shape)
        self._hedge()
        self.reshaped.emit()
        self.seat.redraw()

    def _leg_picked(self, leg: Leg) -> None:
        self.set_legs(self.builder.legs)
        self.series.set(leg.series)
        self.side.set(leg.side)

    def _hedge(self) -> None:
        """The stock that makes the order flat, until the user gives a size."""
        with suppress(ValueError):
            if self.tie.value() and self.stock_qty not in self.hold.touched:
                legs = [(leg.series, leg.weight) for leg in self.legs()]
                if shares := spread_edge(self.seat.values.of, "buy", self.qty.value(), legs, ZERO).hedge:
                    self.stock_side.set("buy" if shares > 0 else "sell")
                    self.stock_qty.set(abs(shares) if self.tie.value() == "stock" else max(round(abs(shares) / 100), 1))

    @property
    def is_spread(self) -> bool:
        return bool(self.shape.value() or self.tie.value())

    def legs(self) -> Legs:
        shape = self.shape.value()
        if shape == _BY_LEG:
            if not self._by_leg:
                raise ValueError("Add the legs first")
            return self._by_leg
        if shape:
            return tuple(self.seat.read(strategy, shape, self.series.value(), self.side.value()))
        return (Leg(self.series.value(), self.side.value()),) if self.tie.value() else ()

    def subject(self) -> tuple[Series, Side, Legs]:
        """What it is for, which is known before its size."""
        legs = self.legs()
        return legs[0].series if legs else self.series.value(), self.side.value(), legs

    def stock(self) -> Stock | None:
        kind = self.tie.value()
        return Stock(self.stock_side.value(), self.stock_qty.value(), self.stock_price.value(), kind) if kind else None

    def terms(self) -> OrderTerms:
        series, side, legs = self.subject()
        qty = self.qty.value()
        price = None if self.market.value() else self.price.optional()
        limit = price * self.way.value() if legs and price else price
        return OrderTerms(
            series=series, side=side, qty=qty, limit=limit, tif=self.tif.value(), legs=legs, **self.whose()
        )

    def order(self, letter: str, to: str = "") -> Order:
        return Order(by=self.seat.member, id=self.seat.new_id(letter), to=to, **self._instructions(), **self.values())

    def _instructions(self) -> dict[str, Any]:
        return {"tif": self.tif.value(), "not_held": self.not_held.value(), "all_or_none": self.all_or_none.value()}

    def _for_the_deck(self) -> Order | SpreadOrder:
        me = self.seat.member
        if not self.is_spread:
            return self.order("D", me)
        terms = self.terms()
        self.limit()
        if terms.tif not in ("day", "gtc"):
            raise FieldError(self.tif, "A spread lasts for the day, or until it is cancelled")
        legs = tuple(replace(leg, price=ZERO) for leg in terms.legs)
        deal: dict[str, Any] = {"qty": terms.qty, "legs": legs, "net": terms.limit, "stock": self.stock()}
        return SpreadOrder(by=me, id=self.seat.new_id("D"), to=me, **deal, **self._instructions(), **self.whose())

    def sent(self) -> None:
        super().sent()
        self.not_held.set(False)
        self.all_or_none.set(False)

    def _in_deck(self, order: Order | SpreadOrder) -> None:
        self.sent()
        self.price.clear()
        self._unshape()
        self.taken.emit(order.id)

    def refresh(self) -> None:
        legs: Legs = ()
        with suppress(ValueError):
            legs = self.legs()
        self.builder.grid.set_rows(legs)
        self.builder.setVisible(self.is_spread and self.edit_legs.isChecked())
        self.edit_legs.setVisible(self.is_spread)
        self.vertical.setChecked(self.shape.value() == "Vertical")
        self.show_field("way", self.is_spread)
        for name in ("stock_side", "stock_qty", "stock"):
            self.show_field(name, bool(self.tie.value()))
        for stepper in self.price.steppers:
            stepper.setVisible(not self.is_spread)
        more = (
            "…"
            if any(self.client.values().values())
            or self.tif.value() != "day"
            or self.not_held.value()
            or self.all_or_none.value()
            else ""
        )
        self.sum_up(ACCOUNT_TITLES[self.account.value()], self.position.value() + more)
