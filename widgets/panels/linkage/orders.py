"""The away-market montage, and P/A and Principal Orders in and out."""

from functools import partial

from PySide6.QtGui import QResizeEvent

from terminal.model.book.orders import limit_text
from terminal.model.linkage.orders import (
    KIND_TITLES,
    AgentDecline,
    AgentOrder,
    AgentRequest,
    LateFill,
    LinkageAnswer,
    PrincipalOrder,
)
from terminal.model.linkage.trade_throughs import GoodFaith
from terminal.model.market import SIDES, Side
from terminal.model.price import price_text
from terminal.model.series import Series, terms
from terminal.views.linkage import orders as linkage
from terminal.views.linkage.orders import CustomerRow, MontageRow, OrderRow, Target
from widgets.panels.linkage.status import fit, status_columns
from widgets.parts import columns
from widgets.parts.basics import Label, Note, countdown
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Look


def _quote_column(title: str, side: Side) -> Column[MontageRow]:
    """A star marks the NBBO."""
    place = SIDES.index(side)
    return Column(
        title,
        lambda row: (price, row.best[place]) if (price := row.quote.price(side)) else None,
        lambda cell: f"{'★ ' if cell[1] else ''}{price_text(cell[0])}",
        numeric=True,
        tone=lambda _: side,
        shade=lambda row: side if row.best[place] else None,
    )


def montage_grid(seat: Seat) -> Grid[MontageRow]:
    return Grid(
        "Montage",
        [
            Column("Market", lambda row: row.exchange or "Ours"),
            columns.count("Bid size", lambda row: row.quote.bid_size or None),
            _quote_column("Bid", "buy"),
            _quote_column("Ask", "sell"),
            columns.count("Ask size", lambda row: row.quote.ask_size or None),
            Column("Firm P/A, P", lambda row: row.firm, numeric=True),
            *status_columns(seat),
        ],
        lambda row: row.exchange,
        empty="Choose a series to see every exchange's quote.",
        least_rows=5,
    )


class OrdersPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.headline, self.locks, self.detail = Label(scale="heading"), Note(tone="bad"), Note(tone="dim")
        self.montage = montage_grid(seat)
        self.customers: Grid[CustomerRow] = Grid(
            "Customer orders",
            [
                Column("Customer", lambda row: row.id),
                columns.side(lambda row: row.side),
                columns.count("Qty", lambda row: row.leaves),
                columns.series(lambda row: row.series),
                Column("Limit", lambda row: limit_text(row.limit), numeric=True),
                Column("Away", lambda row: row.away, lambda at: f"{at.exchange} {price_text(at.price)}"),
                *status_columns(seat),
            ],
            lambda row: row.id,
            empty="Customer orders on a handheld appear here, ready for a P/A Order.",
        )
        self.orders: Grid[OrderRow] = Grid(
            "Linkage Orders",
            [
                columns.clock("Time", lambda row: row.sent.at),
                Column("Order", lambda row: row.sent.id, hidden=True),
                Column("Member", lambda row: row.sent.member, hidden=True),
                Column("Linkage", self._route),
                columns.side(lambda row: row.sent.side),
                columns.count("Qty", lambda row: row.sent.qty),
                columns.series(lambda row: row.sent.series),
                columns.price("Price", lambda row: row.sent.price),
                *status_columns(seat),
            ],
            lambda row: row.sent.id,
            empty="P/A and Principal Orders appear here, with their countdowns.",
        )
        self._targets: dict[Side, Target | None] = {}
        self._customer_target: Target | None = None
        self._judged = True  # whether those targets were held to the NBBO
        self._routes: dict[tuple[Form, Series, Side], str] = {}
        self._build_principal()
        self._build_agent()
        self._build_answers()
        self.customers.picked.connect(lambda row: seat.select(row.series))
        for grid in (self.montage, self.customers, self.orders):
            grid.picked.connect(self.refresh)
        market = (self.headline, self.montage, self.effort, self.principal, self.barred)
        agency, answering = (self.customers, self.declined, self.agent), (self.answers, self.detail)
        urgent_first = [self.locks, *answering, *agency, *market, self.orders]  # what has a clock must be in sight
        for widget in urgent_first if Look.handheld else [*market, self.locks, *agency, self.orders, *answering]:
            self.body.addWidget(widget, int(widget is self.orders or (widget is self.customers and not Look.handheld)))

    @staticmethod
    def _route(row: OrderRow) -> str:
        sent = row.sent
        return f"{'P' if sent.kind == 'principal' else 'P/A'} {'from' if sent.inbound else 'to'} {sent.exchange}"

    def _build_principal(self) -> None:
        form = self.principal = Form(self.seat)
        self.barred = Note(tone="warn")
        self.qty = form.add("qty", "Principal Order", NumberField("Contracts", 10))
        self.send = {
            side: form.action(side, partial(self._principal_order, side), self._sent, tone=side, primary=False)
            for side in SIDES
        }
        self.effort = Form(self.seat)
        self.waited = self.effort.add("waited", "Seconds it ignored my order", NumberField())
        self.log_effort = self.effort.action("Record the effort", self._good_faith, lambda _: "Recorded", primary=True)

    def _build_agent(self) -> None:
        form = self.agent = Form(self.seat)
        self.declined = Note(tone="bad")
        self.agent_qty = form.add("qty", "Contracts", NumberField("All"))
        self.send_agent = form.action("Send P/A", self._agent_order, self._sent, primary=True)
        self.reason = form.add("reason", "Reason", TextField("To decline", 14))
        self.decline = form.action("Decline", self._decline, lambda sent: f"Declined {sent.order}")
        self.ask = form.action("Ask the LMM to send a P/A Order", self._request, lambda _: "", primary=True)

    def _build_answers(self) -> None:
        form = self.answers = Form(self.seat)
        self.fill_qty = form.add("qty", "Contracts", NumberField())
        self.fill = form.action("Fill", self._answer, lambda _: self.fill_qty.clear(), primary=True)
        self.accept = form.action("Accept the late fill", partial(self._late_fill, accept=True), primary=True)
        self.reject = form.action("Reject it", partial(self._late_fill, accept=False), tone="bad")

    def _principal_order(self, side: Side) -> PrincipalOrder:
        """At the exchange and price on the button, so that a market that has moved is refused."""
        if (target := self._targets.get(side)) is None:
            raise self._nowhere()
        seat, (exchange, price), qty = self.seat, target, self.qty.value()
        id = seat.new_id("P")
        return PrincipalOrder(
            by=seat.member, id=id, exchange=exchange, series=self._series(), side=side, qty=qty, price=price
        )

    def _agent_order(self) -> AgentOrder:
        order = self.customers.required("a customer order")
        if self._customer_target is None:
            raise self._nowhere()
        seat, (exchange, price), qty = self.seat, self._customer_target, self.agent_qty.optional()
        return AgentOrder(by=seat.member, id=seat.new_id("PA"), exchange=exchange, order=order.id, qty=qty, price=price)

    def _sent(self, order: PrincipalOrder | AgentOrder) -> None:
        (self.qty if isinstance(order, PrincipalOrder) else self.agent_qty).clear()
        self.orders.choose(order.id)

    def _request(self) -> AgentRequest:
        return AgentRequest(by=self.seat.member, order=self.customers.required("a customer order").id)

    def _decline(self) -> AgentDecline:
        order = self.customers.required("a customer order")
        return AgentDecline(by=self.seat.member, order=order.id, reason=self.reason.text())

    def _answer(self) -> LinkageAnswer:
        sent, qty = self.orders.required("an incoming order").sent, self.fill_qty.optional()
        return LinkageAnswer(by=self.seat.member, id=sent.id, qty=sent.qty if qty is None else qty)

    def _late_fill(self, *, accept: bool) -> LateFill:
        return LateFill(by=self.seat.member, id=self.orders.required("a late fill").sent.id, accept=accept)

    def _good_faith(self) -> GoodFaith:
        exchange = self.montage.required("an exchange").exchange
        return GoodFaith(by=self.seat.member, exchange=exchange, series=self._series(), waited=self.waited.value())

    def resizeEvent(self, event: QResizeEvent) -> None:
        fit(self.montage, self.width(), "Firm P/A, P")
        fit(self.customers, self.width(), "Customer", "Limit")
        fit(self.orders, self.width(), "Time", "Series")

    def refresh(self) -> None:
        seat = self.seat
        if not (series := self._series()):
            return
        self.headline.say(f"{series and terms(series).short}   {seat.read(linkage.nbbo_text, series)}".strip())
        self.montage.set_rows(seat.read(linkage.montage, series))
        chosen = self.montage.current
        self.effort.setVisible(bool(chosen and chosen.outsider) and seat.role != "official")
        locks = seat.read(linkage.locks, seat.member)[:3]
        self.locks.say("\n".join(f"{countdown(due, seat.now) or 'Overdue'}  {lock.why}" for lock, due in locks))
        self._refresh_principal(chosen.exchange if chosen else "")
        self._refresh_agent(chosen.exchange if chosen else "")
        self._refresh_orders()

    def _series(self) -> Series:
        """The montage stays with whichever of its forms is being keyed."""
        held = self.effort.hold.series
        return held if self.effort.hold.active else self.principal.hold.series

    def _routed(self, form: Form, series: Series, side: Side, chosen: str) -> Target | None:
        """Once `form` is touched it keeps its exchange, and goes nowhere else until the user selects another."""
        route = (form, series, side)
        kept = self._routes.get(route, "") if form.hold.active else ""
        routing = self.seat.read(linkage.routing, series, side, chosen or kept)
        self._judged = routing.judged
        target = routing.target
        if target and kept and target.exchange not in (chosen, kept):
            return None
        if target:
            self._routes[route] = target.exchange
        return target

    def _refresh_principal(self, preferred: str) -> None:
        seat = self.seat
        self.principal.setVisible(seat.role == "maker")
        why = seat.read(linkage.why_no_principal_orders, seat.member, self.principal.hold.root)
        self.barred.say(f"No Principal Orders: {why}" if why else "")
        for side, button in self.send.items():
            target = self._targets[side] = self._routed(self.principal, self._series(), side, preferred)
            nowhere = "away: not the NBBO" if self._judged else "away"
            where = f"{price_text(target.price)} on {target.exchange}" if target else nowhere
            button.say(f"{side.capitalize()} {where}")
            button.setEnabled(not self._judged or (bool(target) and not why))

    def _nowhere(self) -> ValueError:
        if self._judged:
            return ValueError("No away exchange is at the NBBO, or not the one that this was keyed for")
        return ValueError("Select an exchange first")

    def _refresh_agent(self, preferred: str) -> None:
        seat = self.seat
        lead = seat.read(linkage.acts_as_lmm, seat.member)
        for widget in (self.customers, self.agent):
            widget.setVisible(lead or seat.role == "broker")
        rows = seat.read(linkage.customer_orders, seat.member)
        self.customers.set_rows(rows)
        row = self.customers.current
        target = self._routed(self.agent, row.series, row.side, preferred) if row else None
        self._customer_target = target
        self.declined.say(row.status.text if row and row.status.mood == "bad" else "")  # too long for its cell
        self.send_agent.say(f"Send P/A at {price_text(target.price)} to {target.exchange}" if target else "Send P/A")
        self.ask.setVisible(not lead)
        self.send_agent.setVisible(lead)
        self.agent.show_field("qty", lead)
        self.decline.setVisible(asked := lead and bool(row and row.asked))
        self.agent.show_field("reason", asked)

    def _refresh_orders(self) -> None:
        rows = self.seat.read(linkage.linkage_orders, self.seat.member)
        self.orders.set_rows(rows)
        first = next((row for row in reversed(rows) if row.mine), None)
        if first and not (self.orders.current and self.orders.current.mine):  # there are only seconds to answer it
            self.orders.suggest(first.sent.id)
        row = self.orders.current
        left = countdown(row.status.due, self.seat.now) if row else ""
        self.detail.say(f"{left and f'{left} left. '}{row.detail}" if row else "", "warn" if left else "dim")
        self.answers.setVisible(bool(row and row.mine) or bool(self.answers.faults()))
        inbound, held = bool(row and row.may_answer), bool(row and row.may_take_late_fill)
        self.answers.show_field("qty", inbound)
        for button, shown in ((self.fill, inbound), (self.accept, held), (self.reject, held)):
            button.setVisible(shown)
        if row and inbound:
            sent = row.sent
            self.fill_qty.line.setPlaceholderText(str(sent.qty))
            least = "" if row.least is None else f": at least {row.least}"
            self.fill.say(f"Fill {KIND_TITLES[sent.kind]} {sent.id}{least}")
