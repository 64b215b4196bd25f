"""Simulated makers answer for themselves: whether they match, and whether they gave what is reported for them."""

from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from terminal.exchange.sim.world import Trader, World
from terminal.floor.desks.crowd.consent import in_effect
from terminal.floor.desks.crowd.sizequote import match_price
from terminal.floor.ledgers.crowd.consent import Consents, ReportedTerms, shout_subject
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.model.base import Command, Event
from terminal.model.clock import SECOND, Time
from terminal.model.crowd.consent import Object, SetTerminals, Subject
from terminal.model.crowd.sizequote import SizeQuoteMatch, SizeQuoteMatchAsked, SizeQuoteRequested, SizeQuoteResponded
from terminal.model.crowd.spreads import Leg, SpreadAgreed, SpreadResponded, net_of, unpriced
from terminal.model.market import SIDES, QuoteSpoken, Side, opposite
from terminal.model.members import FEED
from terminal.model.price import Price
from terminal.model.series import Series
from terminal.model.trades import Traded
from terminal.rules.crowd.consent import Shouted, voice_side

_STRETCH = 3  # the most that a maker will do, as a multiple of its usual size


class Terms(NamedTuple):
    """The maker takes the other side of these legs, and the order pays `net` for each of `qty`."""

    legs: tuple[Leg, ...]
    net: Price
    qty: int


def _single(series: Series, side: Side, price: Price, qty: int) -> Terms:
    """`side` is the maker's."""
    leg = Leg(series, opposite(side))
    return Terms((leg,), leg.weight * price, qty)


class Consent(Trader):
    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._given: deque[tuple[Time, str, Terms]] = deque()  # lately, oldest first

    def begin(self) -> Iterator[Command]:
        yield from self._sign_in()
        for sizequote in self.state[SizeQuotes].open.values():
            self._consider(sizequote.request.id, list(sizequote.matches))

    def _simulated(self, who: str) -> bool:
        return who in self.world.makers and who not in self.world.people and who in self.state.members

    def _sign_in(self) -> Iterator[Command]:
        known = self.state[Consents].at_terminals
        fresh = tuple(who for who in self.world.makers if self._simulated(who) and who not in known)
        if fresh and FEED in self.state.members:
            yield SetTerminals(by=FEED, on=fresh)

    def hear(self, event: Event) -> None:
        if isinstance(event, SizeQuoteRequested):
            self.world.later(0, self._sign_in)
        elif isinstance(event, SizeQuoteMatchAsked):
            self._consider(event.id, list(event.asked))
        elif isinstance(event, Shouted) and self._simulated(event.who):
            shouted = self._shouted(event)
            if event.keyed_by and not all(self._would_do(event.who, each) for each in shouted):
                self._object_soon(event.who, shout_subject(event), event)
            else:
                self._given.extend((event.at, event.who, each) for each in shouted)
        elif isinstance(event, SpreadAgreed):
            for taker in (each for each in event.takers if self._simulated(each.who)):
                if not self._stands_by(taker.who, Terms(unpriced(event.legs), net_of(event.legs), taker.qty)):
                    self._object_soon(taker.who, Subject(id=event.id), event)
        elif isinstance(event, Traded) and (side := voice_side(event)):
            who, done = event.party(side).member, _single(event.series, side, event.price, event.qty)
            if self._simulated(who) and not self._own_response(who, event) and not self._stands_by(who, done):
                self._object_soon(who, Subject(trade=event.id), event)

    def _shouted(self, shout: Shouted) -> list[Terms]:
        if isinstance(shout, QuoteSpoken):
            prices = ((side, shout.quote.price(side)) for side in SIDES)
            return [_single(shout.series, side, price, shout.quote.size(side)) for side, price in prices if price]
        if isinstance(shout, SpreadResponded):
            inquiry = self.state[Spreads].inquiry(shout.id)
            return [Terms(inquiry.request.legs, shout.net, shout.qty)] if inquiry else []
        sizequote = self.state[SizeQuotes].by_id.get(shout.id)
        if sizequote is None or not shout.keyed_by:  # its own binds it in that SizeQuote only
            return []
        return [_single(sizequote.request.series, opposite(sizequote.request.side), shout.price, shout.qty)]

    def _own_response(self, who: str, trade: Traded) -> bool:
        sizequote = self.state[SizeQuotes].by_id.get(trade.party(trade.taker or "buy").name)
        response: SizeQuoteResponded | None = sizequote.responses.get(who) if sizequote else None
        return trade.venue == "sizequote" and response is not None and not response.keyed_by

    def _stands_by(self, who: str, done: Terms) -> bool:
        """It is held to what it has lately given. Where it has given nothing, it goes by its own price."""
        since = self.state.now - self.state.rules.span("outcry.call_stands")
        while self._given and self._given[0][0] < since:
            self._given.popleft()
        given = [terms for _, name, terms in self._given if name == who and terms.legs == done.legs]
        if given:
            return any(terms.net <= done.net and done.qty <= terms.qty for terms in given)
        return self._would_do(who, done)

    def _would_do(self, who: str, terms: Terms) -> bool:
        worth = sum(leg.weight * self.world.mark(leg.series) for leg in terms.legs)
        return terms.net >= worth and terms.qty <= _STRETCH * self.world.makers[who].size

    def _object_soon(self, who: str, subject: Subject, reported: ReportedTerms) -> None:
        def objection() -> Iterator[Command]:
            waiting = self._simulated(who) and self.state[Consents].unconfirmed(who).get(subject) == reported
            if waiting and in_effect(self.state, who, reported):
                yield Object(by=who, **subject._asdict())

        self.world.later(self._delay(who), objection)

    def _delay(self, who: str) -> float:
        """Quicker than its answer to a call, and well within the clock for a match."""
        return min(self.world.makers[who].delay, self.state.rules.span("sizequote.match_within") / SECOND) / 2

    def _consider(self, id: str, asked: list[str]) -> None:
        for who in filter(self._simulated, asked):
            self.world.later(self._delay(who), partial(self._match, id, who))

    def _match(self, id: str, who: str) -> Iterator[Command]:
        """Its own price is the option's worth, shaded by how wide it quotes: a keen maker gives up a little."""
        sizequote = self.state[SizeQuotes].open.get(id)
        match = sizequote.matches.get(who) if sizequote else None
        if not (sizequote and match and match.answer == "asked" and match.price == match_price(self.state, sizequote)):
            return
        asked, qty = sizequote.request, sizequote.responses[who].qty
        edge = (match.price - self.world.mark(asked.series)) * (1 if asked.side == "buy" else -1)
        wanted = (self.world.makers[who].edge - 1) * self.state.class_of(asked.series).increments.at(match.price)
        yield SizeQuoteMatch(by=who, id=id, price=match.price, qty=qty, matches=edge >= wanted)
