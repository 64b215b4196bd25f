"""The away exchanges on the Linkage: they send and answer orders, are sometimes slow, and sometimes go stale."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from terminal.exchange.sim.world import Trader, World
from terminal.floor.desks.linkage.clocks import awaiting_opening
from terminal.floor.desks.linkage.receiving import incoming_order
from terminal.floor.desks.linkage.satisfying import claim
from terminal.floor.ledgers.linkage.orders import Linkage
from terminal.floor.ledgers.linkage.trade_throughs import TradeThroughs
from terminal.floor.ledgers.linkage.unreliable import Declarations
from terminal.model.base import Command, Event, Refusal
from terminal.model.clock import SECOND, Time
from terminal.model.day.business_day import Opened
from terminal.model.linkage.orders import (
    CancelAnswer,
    IncomingOrder,
    Kind,
    LinkageAnswered,
    LinkageOpened,
    LinkageResponse,
)
from terminal.model.linkage.satisfaction import (
    AwayOpening,
    NotifyLoss,
    SatisfactionCancelled,
    SatisfactionOpened,
    SatisfactionOrder,
    SatisfactionOverdue,
    SatisfactionReply,
)
from terminal.model.linkage.trade_throughs import AwayTrade, PassedQuote, TradedThrough
from terminal.model.linkage.unreliable import UnreliableRequest
from terminal.model.market import SIDES, AwayQuote, Side, TwoSided, better_for, opposite, two_sided
from terminal.model.members import FEED
from terminal.model.price import ZERO
from terminal.model.series import Series
from terminal.rules.linkage import trade_throughs
from terminal.rules.linkage.orders import participates
from terminal.values.trades import parity

_KINDS: tuple[Kind, ...] = ("pa", "pa", "principal")


def _quote(exchange: str, series: Series, quote: TwoSided) -> AwayQuote:
    sides = {name: getattr(quote, name) for name in quote.__struct_fields__}
    return AwayQuote(by=FEED, exchange=exchange, series=series, **sides)


class AwayExchanges(Trader):
    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._exchanges = [each for each in self.state.opened.liquidity if participates(self.state.rules, each)]
        self._stale: dict[tuple[str, Series], tuple[TwoSided, Time]] = {}
        self.slowness = 0.12  # the share of answers that come too late

    def begin(self) -> list[Command]:
        for order in self.state[Linkage].open.values():
            self.hear(order.sent)
        for each in self.state[TradeThroughs].by_key.values():
            if each.open and not each.overdue:
                self.hear(each.sent)
        return []

    def hear(self, event: Event) -> None:
        later, dice = self.world.later, self.dice
        if isinstance(event, LinkageOpened) and not event.inbound:
            slow = dice.random() < self.slowness or (event.exchange, event.series) in self._stale
            limit = self.state.rules.number("linkage.response")
            delay = limit + dice.uniform(2, 12) if slow else dice.uniform(1, 3 if event.qty <= event.firm else 10)
            later(delay, partial(self._respond, event))
        elif isinstance(event, LinkageAnswered) and event.late and event.trades:
            later(2, partial(self._cancel_answer, event.id))
        elif isinstance(event, TradedThrough):
            for passed in event.passed:
                if not passed.exception and dice.random() < 0.85:
                    later(dice.uniform(5, 25), partial(self.claim, event.id, passed))
        elif isinstance(event, SatisfactionOpened) and not event.inbound and dice.random() < 0.9:
            later(dice.uniform(5, 40), partial(self._reply, event))
        elif isinstance(event, SatisfactionOverdue | SatisfactionCancelled):
            later(dice.uniform(10, 80), partial(self._notify_loss, event.id))
        elif isinstance(event, Opened) and self.state.previous_date:
            later(5, partial(self._open, event.series))

    def tick(self) -> Iterator[Command]:
        if self.state.closed or not self._exchanges:
            return
        yield from self._repeat_stale_quotes()
        if self.world.chance(1.2) and (series := self.world.lively_series()):
            yield from self.send_order(series, self.world.side(), self.dice.choice((2, 5, 10, 10, 25, 50, 100)))
        if self.world.chance(0.15):
            yield from self.trade_through_us()
        if self.world.chance(0.04) and (series := self.world.lively_series()):
            self.go_stale(self.dice.choice(self._exchanges), series, self.dice.uniform(240, 420))

    def send_order(self, series: Series, side: Side, qty: int) -> Iterator[Command]:
        """A P/A or Principal Order for our quote, if that is the NBBO."""
        if price := self.state.books[series].ours().price(opposite(side)):
            id, exchange, kind = self.world.new_id("N"), self.dice.choice(self._exchanges), self.dice.choice(_KINDS)
            order = IncomingOrder(
                by=FEED, id=id, exchange=exchange, kind=kind, series=series, side=side, qty=qty, price=price
            )
            with suppress(Refusal):
                incoming_order(self.state, order)
                yield order

    def trade_through_us(self) -> Iterator[Command]:
        """One increment through a booked customer who is at our best price."""
        booked = [
            each for each in self.state.orders.live.values() if (each.place, each.account) == ("book", "customer")
        ]
        for order in self.dice.sample(booked, len(booked)):
            book, ladder = self.state.books[order.series], self.state.class_of(order.series).increments
            at_best = book.phase == "open" and order.price and order.price == book.ours().price(order.side)
            if at_best and (price := ladder.improved_for(order.side, order.price or ZERO, 1)):
                exchange, qty = self.dice.choice(self._exchanges), self.dice.choice((10, 20, 50, 100))
                yield AwayTrade(by=FEED, exchange=exchange, series=order.series, price=price, qty=qty)
                return

    def go_stale(self, exchange: str, series: Series, seconds: float) -> None:
        """Its feed repeats one quote and it fills nothing, until the LMM notices and for a while after."""
        if away := self.state.books[series].away.get(exchange):
            self._stale[exchange, series] = away.quote, self.state.now + round(seconds * SECOND)
            self.world.later(min(60, seconds / 2), partial(self._complain, exchange, series))

    def _repeat_stale_quotes(self) -> Iterator[Command]:
        for (exchange, series), (quote, until) in list(self._stale.items()):
            book = self.state.books[series]
            if book.phase != "open" or exchange not in book.away:
                del self._stale[exchange, series]
            elif self.state.now > until or self._below_parity(series, quote):
                del self._stale[exchange, series]
                yield _quote(exchange, series, book.ours())
            elif book.away[exchange].quote != quote:
                yield _quote(exchange, series, quote)

    def _below_parity(self, series: Series, quote: TwoSided) -> bool:
        """Even an exchange whose feed has stuck notices that."""
        stock = self.state.class_of(series).underlying
        return stock is not None and 0 < quote.ask < parity(series, stock.last)

    def _complain(self, exchange: str, series: Series) -> Iterator[Command]:
        asked = any(each.next and each.request.exchange == exchange for each in self.state[Declarations].by_id.values())
        lmm = self.state.class_of(series).lmm
        if (exchange, series) in self._stale and lmm in self.world.crowd(series) and not (asked or self.state.closed):
            reason = f"Its quote is stuck at {self._stale[exchange, series][0]}"
            yield UnreliableRequest(by=lmm, exchange=exchange, series=series, reason=reason)

    def _respond(self, sent: LinkageOpened) -> Iterator[Command]:
        order, book = self.state[Linkage].open.get(sent.id), self.state.books[sent.series]
        if order is None or order.answer or sent.series not in self.state.books:
            return
        away, facing = book.away.get(sent.exchange), opposite(sent.side)
        price = away.quote.price(facing) if away and (sent.exchange, sent.series) not in self._stale else None
        if away is None or price is None or better_for(sent.side, sent.price, price):
            yield LinkageResponse(by=FEED, id=sent.id, qty=0)
            return
        shown = away.quote
        yield LinkageResponse(by=FEED, id=sent.id, qty=min(sent.qty, max(sent.firm, shown.size(facing))), price=price)
        if sent.qty >= shown.size(facing):
            behind = self.state.class_of(sent.series).increments.improved_for(facing, sent.price, 1)
            bid, ask = (behind, shown.ask) if facing == "buy" else (shown.bid, behind)
            yield _quote(sent.exchange, sent.series, two_sided(bid, shown.bid_size, ask, shown.ask_size))

    def _cancel_answer(self, id: str) -> Iterator[Command]:
        if (order := self.state[Linkage].by_id.get(id)) and order.sent.inbound and not order.settled:
            yield CancelAnswer(by=FEED, id=id)

    def claim(self, trade: str, passed: PassedQuote) -> Iterator[Command]:
        qty = max(1, round(passed.size * self.dice.choice((0.2, 0.5, 1))))
        order = SatisfactionOrder(by=FEED, id=self.world.new_id("SO"), exchange=passed.exchange, trade=trade, qty=qty)
        with suppress(Refusal):
            claim(self.state, order)
            yield order

    def _reply(self, sent: SatisfactionOpened) -> Iterator[Command]:
        ledger, rules = self.state[TradeThroughs], self.state.rules
        order, event = ledger.by_id[sent.id], ledger.theirs[sent.trade].event
        if order.sent is not sent or not order.open or sent.series not in self.state.books:
            return
        roll, firm = self.dice.random(), self.state[Linkage].firm("pa", sent.exchange)
        qty = trade_throughs.satisfaction_sizes(rules, [(sent.exchange, sent.qty)], {}, event.qty, firm, event.at)[0][0]
        if roll < 0.1 or not qty:
            yield SatisfactionReply(by=FEED, id=sent.id, ground="complex")
        elif roll < 0.2:
            yield SatisfactionReply(by=FEED, id=sent.id, corrected=event.ours)
        else:
            yield SatisfactionReply(by=FEED, id=sent.id, qty=qty)

    def _notify_loss(self, id: str) -> Iterator[Command]:
        order = self.state[TradeThroughs].by_id[id]
        sent = order.sent
        if sent.inbound and order.unpaid and not (order.loss or order.ruling):
            price = self.state.books[sent.series].nbbo().price(opposite(sent.side))
            yield NotifyLoss(by=FEED, id=id, price=price or ZERO)

    def _open(self, series: Series) -> Iterator[Command]:
        for order in awaiting_opening(self.state):
            away = self.state.books[series].away.get(order.sent.exchange)
            if away and order.sent.series == series and all(map(away.quote.size, SIDES)):
                yield AwayOpening(
                    by=FEED, exchange=away.exchange, series=series, bid=away.quote.bid, ask=away.quote.ask
                )
