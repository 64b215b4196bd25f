"""Fat fingers, the parties who claim and haggle over them, and the other official who rules."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from functools import partial
from random import Random

from terminal.exchange.sim.traders.customers import FLOW
from terminal.exchange.sim.world import Trader
from terminal.floor.desks.book.quotes import checked_quote
from terminal.floor.desks.oversight.errors import claimable, filing_deadline, finding_on
from terminal.floor.ledgers.oversight.errors import Claim, Claims
from terminal.model.base import Command, Event, Refusal
from terminal.model.book.orders import Order
from terminal.model.day.business_day import DayBegan
from terminal.model.market import SIDES, Quote, Side, TwoSided, better_for, opposite
from terminal.model.members import FEED
from terminal.model.oversight.errors import (
    AwayVolume,
    ClaimDenied,
    ClaimFiled,
    ClaimUpheld,
    ErrorAgree,
    ErrorAppeal,
    ErrorClaim,
    ErrorRule,
    RemedyProposed,
    TradeSuspected,
)
from terminal.model.price import DOLLAR, ZERO, Price
from terminal.model.series import Series
from terminal.rules.day.calendar import is_business_day
from terminal.rules.oversight.errors import look_back

_STANDS = 8  # seconds for which a bad quote is anyone's to take
_PATIENCE = 900  # seconds before the other official takes up what the user has left


class Volumes(Trader):
    """The away exchanges' daily volumes. Each class has its own order of merit."""

    def begin(self) -> Iterator[Command]:
        state = self.state
        since = look_back(state.rules, state.date)
        days = list(filter(is_business_day, (since + timedelta(days=n) for n in range((state.date - since).days))))
        for root in list(state.classes) if state.opened.liquidity else ():
            known = state[Claims].volumes.get(root, {})
            yield from (self._volume(root, day) for day in days if day not in known)

    def hear(self, event: Event) -> None:
        if isinstance(event, DayBegan):
            self.world.later(0, self.begin)

    def _volume(self, root: str, day: date) -> AwayVolume:
        opened = self.state.opened
        habit, luck = Random(f"{opened.seed}/{root}"), Random(f"{opened.seed}/{root}/{day}")
        volumes = {
            name: round(9000 / (place + 2) * habit.uniform(0.7, 1.3) * luck.uniform(0.5, 1.5))
            for place, name in enumerate(opened.liquidity)
        }
        return AwayVolume(by=FEED, root=root, date=day, volumes=volumes)


class FatFingers(Trader):
    def tick(self) -> Iterator[Command]:
        for _ in range(12) if self.world.chance(0.05) else ():
            # In a dear series the bad print would set off a run of continuity alerts.
            series = self.world.lively_series()
            cheap = series and self.world.mark(series) < 2 * DOLLAR
            if series and cheap and (quotes := list(self.fat_finger(series, self.world.side()))):
                yield from quotes
                return

    def fat_finger(self, series: Series, side: Side, stands: float = _STANDS) -> Iterator[Command]:
        """The crowd backs away, one maker bids or offers far through the market, and someone takes it.

        Nothing happens where a booked order or a person's quote is in the way.
        """
        book, crowd = self.state.books[series], self.world.crowd(series)
        price = self._bad_price(series, side)
        if book.phase != "open" or len(crowd) < 2 or price is None or self.state.class_of(series).disengaged:
            return
        facing = list(book.sides[opposite(side)].resting.values())
        in_the_way = [each for each in facing if not better_for(side, price, each.price)]
        if not all(each.quote and each.name in crowd for each in in_the_way):
            return
        victim, qty = self.dice.choice(crowd), self.dice.choice((10, 20, 25, 50))
        beyond = self.state.class_of(series).increments.improved_for(opposite(side), price, 2)
        quotes = [
            self._quote(each.name, series, side, book.quote_of(each.name).price(side) or ZERO, beyond, each.qty)
            for each in in_the_way
            if each.name != victim
        ]
        quotes.append(self._quote(victim, series, side, price, beyond, qty))
        with suppress(Refusal):
            for quote in quotes:
                checked_quote(self.state, quote)
            yield from quotes
            self.world.later(stands, partial(self._take, series, side, victim, price))

    def _bad_price(self, series: Series, side: Side) -> Price | None:
        away = [each.quote.price(opposite(side)) for each in self.state.books[series].away.values()]
        if not away or not all(away):
            return None
        edge = (max if side == "buy" else min)(filter(None, away))
        miss = round(self.state.rules.band("errors.minimum", edge).amount * self.dice.uniform(1.1, 1.8))
        ladder = self.state.class_of(series).increments
        if side == "buy":
            return ladder.at_or_above(edge + miss)
        return ladder.at_or_below(edge - miss) if edge - miss > DOLLAR // 2 else None

    @staticmethod
    def _quote(who: str, series: Series, side: Side, price: Price, other: Price, qty: int) -> Quote:
        bid, ask = (price, other) if side == "buy" else (other, price)
        return Quote(by=who, series=series, bid=bid, bid_size=qty * bool(bid), ask=ask, ask_size=qty * bool(ask))

    def _take(self, series: Series, side: Side, victim: str, price: Price) -> Iterator[Command]:
        book = self.state.books.get(series)
        if book is None or book.phase != "open":
            return
        quote = book.quote_of(victim)
        if quote.price(side) == price and not self.state.class_of(series).disengaged:
            taker = self.dice.choice([FLOW, FLOW, *(who for who in self.world.crowd(series) if who != victim)])
            yield Order(
                by=taker,
                id=self.world.new_id("F"),
                series=series,
                side=opposite(side),
                qty=quote.size(side),
                price=price,
                account="customer" if taker == FLOW else "market_maker",
                tif="ioc",
            )
        for who in self.world.crowd(series):  # so that they all quote afresh
            if book.quote_of(who) != TwoSided():
                yield self._quote(who, series, side, ZERO, ZERO, 0)


class Claimants(Trader):
    def begin(self) -> list[Command]:
        claims = self.state[Claims]
        for suspect in claims.suspects.values():
            if suspect.trade not in claims.by_trade and self.state.trades[suspect.trade].date == self.state.date:
                self.hear(suspect)
        for claim in claims.history:
            if claim.open:
                self.hear(claim.ruling or claim.filed)
        return []

    def hear(self, event: Event) -> None:
        later, dice = self.world.later, self.dice
        if isinstance(event, TradeSuspected) and dice.random() < 0.85:
            later(dice.uniform(20, 90), partial(self.claim, event.trade, event.side))
        elif isinstance(event, ClaimFiled):
            claim = self.state[Claims].by_id[event.id]
            personal = any(claim.trade.members(side) & self.world.people for side in SIDES)
            later(dice.uniform(20, 40) if personal else _PATIENCE, partial(self._rule, claim))
        elif isinstance(event, ClaimUpheld):
            for side in SIDES:
                if dice.random() < 0.6:
                    later(dice.uniform(15, 90), partial(self._propose, self.state[Claims].by_id[event.id], side))
        elif isinstance(event, RemedyProposed) and len(event.sides) == 1:
            answer = partial(self._answer, self.state[Claims].by_id[event.id], opposite(event.sides[0]))
            later(dice.uniform(5, 25), answer)
        elif isinstance(event, ClaimDenied) and dice.random() < 0.3:
            later(dice.uniform(30, 120), partial(self._appeal, self.state[Claims].by_id[event.id]))

    def _speaker(self, trade: str, side: Side) -> str | None:
        """Who speaks for a side, unless a person or another exchange answers for it."""
        record = self.state.trades[trade]
        who = record.event.party(side).member
        return who if who in self.state.members and not record.members(side) & {FEED, *self.world.people} else None

    def claim(self, trade: str, side: Side) -> Iterator[Command]:
        if who := self._speaker(trade, side):
            with suppress(Refusal):
                record, _ = claimable(self.state, trade, who, side)
                if self.state.now <= filing_deadline(self.state, record, who, side).due:
                    yield ErrorClaim(
                        by=who, id=f"{who}-E{trade[1:]}", trade=trade, side=side, reason="The price was mistyped"
                    )

    def _rule(self, claim: Claim) -> Iterator[Command]:
        if claim.stage == "filed" and (official := other_official(self)):
            theoretical = None
            if finding_on(self.state, claim).undecided:
                nbbo = claim.trade.event.market.nbbo
                theoretical = nbbo.price(opposite(claim.filed.sides[0])) or claim.trade.price
            yield ErrorRule(by=official, id=claim.id, theoretical=theoretical)

    def _fair(self, claim: Claim) -> Price | None:
        """About halfway between the trade and its Theoretical Price."""
        finding = claim.ruling and claim.ruling.finding
        if not finding or finding.zero_bid or finding.theoretical is None:
            return None
        ladder = self.state.class_of(claim.trade.event.series).increments
        return ladder.at_or_above((finding.price + finding.theoretical) // 2)

    def _propose(self, claim: Claim, side: Side) -> Iterator[Command]:
        if not claim.proposals:
            yield from self._agree(claim, side, self._fair(claim))

    def _answer(self, claim: Claim, side: Side) -> Iterator[Command]:
        """Take what is no worse than fair, most of the time. Otherwise name a price once, or let the clock run."""
        theirs, fair = claim.proposals[opposite(side)].price, self._fair(claim)
        if self.dice.random() < 0.7 and not (theirs and fair and better_for(side, fair, theirs)):
            yield from self._agree(claim, side, theirs)
        elif side not in claim.proposals and fair != theirs:
            yield from self._agree(claim, side, fair)

    def _agree(self, claim: Claim, side: Side, price: Price | None) -> Iterator[Command]:
        if claim.stage == "upheld" and (who := self._speaker(claim.filed.trade, side)):
            yield ErrorAgree(by=who, id=claim.id, price=price, bust=price is None, side=side)

    def _appeal(self, claim: Claim) -> Iterator[Command]:
        who = self._speaker(claim.filed.trade, claim.filed.sides[0])
        if who and not claim.appeal and self.state[Claims].by_id[claim.id] is claim:
            yield ErrorAppeal(by=who, id=claim.id, reason="The quote that it was judged against was stale")


def other_official(trader: Trader) -> str | None:
    members = trader.state.members.values()
    return next(
        (each.name for each in members if each.role == "official" and each.name not in trader.world.people), None
    )
