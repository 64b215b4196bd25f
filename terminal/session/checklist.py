"""A checklist against a venue's test system, by the same commands and link as the window's."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Literal, NamedTuple
from uuid import uuid4

from terminal.exchange.fix.log import Logged, title
from terminal.floor.ledgers.venue import Instruction, Mirror, VenueLedger
from terminal.model.base import Command, Event, Rejected
from terminal.model.book.orders import Cancel, Order, Replace
from terminal.model.crowd.outcry import OutcryTrade, Voice
from terminal.model.crowd.spreads import Leg, SpreadTrade
from terminal.model.market import Quote
from terminal.model.price import ZERO, Price, price_text
from terminal.model.series import Series
from terminal.model.venue import FEED_TITLES, CompareBooks, Feed, Instructed, LinkChanged
from terminal.session.live import LiveLink

_QUIET = 0.5  # seconds


class Result(NamedTuple):
    outcome: Literal["pass", "FAIL", "skip"]
    title: str
    detail: str


class Failed(Exception):
    pass


class Skipped(Exception):
    pass


def _is_reject(line: Logged) -> bool:
    """A market data request that was made again for less, and granted, is not counted."""
    return line.kind in ("3", "j", "9") or (line.kind == "Y" and line.outcome == "difference")


class Checklist:
    """Every order is for one or two contracts, and whatever it leaves working is cancelled at the end.

    Nothing that could trade is sent with no price to go by: the venue's bid, or the `price` that a person gives.
    """

    def __init__(self, link: LiveLink, patience: float, price: Price | None = None) -> None:
        self.price = price
        self.link, self.day, self.patience = link, link.day, patience
        self.venue, self.ledger = link.venue, link.day[VenueLedger]
        self._events: list[Event] = []
        self._replies: dict[str, Rejected | None] = {}
        self._orders: list[str] = []
        self._earlier = set(self.ledger.instructions)

    def run(self) -> Iterator[Result]:
        checks: list[tuple[str, str, Callable[[], str]]] = [
            ("Logon", "", self._logon),
            *((f"{FEED_TITLES[name]} session", "", partial(self._feed, name)) for name in self.venue.feeds()),
            ("Series", "", self._series),
            ("Market data", "V", self._market_data),
            ("New order", "D", self._new_order),
            ("Replace", "G", self._replace),
            ("Reconnect and reconcile", "H", self._reconnect),
            ("Cancel", "F", self._cancel),
            ("Fill", "D", self._fill),
            ("Quote and pull", "S", self._quote),
            ("Cross", "s", self._cross),
            ("Multileg order", "AB", self._spread),
            ("Nothing left over", "", self._tidy),
            ("Orders and fills agree", "", self._agree),
        ]
        for name, kind, check in checks:
            try:
                if kind in self.venue.session.unsupported and not self.venue.takes(kind):
                    raise Skipped(f"the venue file lists {kind} as unsupported")
                if kind and not self.venue.takes(kind):
                    raise Skipped(
                        f"the venue file names no message for it, and FIX {self.venue.session.version} has none"
                    )
                yield Result("pass", name, check())
            except Skipped as why:
                yield Result("skip", name, str(why))
            except Failed as why:
                yield Result("FAIL", name, str(why))
                if check in (self._logon, self._series):
                    return

    def _until(self, condition: Callable[[], object], failure: str) -> None:
        deadline = time.monotonic() + self.patience
        while True:
            for update in self.link.pump():
                self._events += (event for event in update.events if event.audited)
                self._replies |= {reply.key: reply.refusal for reply in update.replies}
            if condition():
                return
            if time.monotonic() > deadline:
                raise Failed(f"{failure} in {self.patience:g} s" if self.link.status.up else self.link.status.text)
            time.sleep(0.01)

    def _do(self, command: Command) -> list[Instruction]:
        """Until the venue has confirmed all that the command sent it."""
        key, start = uuid4().hex, len(self._events)
        self.link.send(command, key)
        self._until(lambda: key in self._replies, "The terminal did not answer")
        if refusal := self._replies[key]:
            raise Failed(f"{refusal.reason} ({refusal.rule}, {refusal.basis})")
        sent = [self.ledger.instructions[each.ref] for each in self._events[start:] if isinstance(each, Instructed)]
        self._until(lambda: not any(each.open for each in sent), "The venue did not answer")
        if refused := next((each for each in sent if each.standing == "rejected"), None):
            raise Failed(refused.text)
        return sent

    def _member(self, *roles: str, but: str = "") -> str:
        found = (each.name for role in roles for each in self.venue.roster() if each.role == role and each.name != but)
        if not (name := next(found, "")):
            raise Skipped(f"the venue file names no {'other ' * bool(but)}{' or '.join(roles)}")
        return name

    def _open(self) -> list[Series]:
        """Those with the widest two-sided market first, since they have room for prices that do not trade."""
        books = [book for book in self.day.books.values() if book.phase == "open"]
        return [book.series for book in sorted(books, key=lambda book: -((book.nbbo().bid and book.nbbo().width) or 0))]

    def _price(self, series: Series, steps: int) -> Price:
        """So many increments above the bid."""
        ladder = self.day.class_of(series).increments
        bid = self.day.books[series].nbbo().bid or self.price or ZERO
        if steps and not bid:
            raise Skipped(f"{series} has no bid to go by: give a fair price with --price")
        price = ladder.at_or_below(bid) or ladder.at_or_above(Price(1))
        return ladder.improved_for("sell", price, steps)

    def _logon(self) -> str:
        def answered() -> bool:
            return any(isinstance(each, LinkChanged) for each in self._events) and self.link.status.text != "Connecting"

        self._until(answered, "No logon")
        if not self.link.status.up:
            raise Failed(self.link.status.text)
        return next(each.text for each in self.link.line.log.latest(routine=False)[::-1] if not (each.way or each.feed))

    def _feed(self, name: Feed) -> str:
        feeds = self.ledger.feeds
        self._until(lambda: name in feeds and feeds[name].text != "Connecting", "No logon")
        if not feeds[name].up:
            raise Failed(feeds[name].text)
        return feeds[name].text

    def _series(self) -> str:
        self._until(lambda: self.day.books, "The venue listed no series")
        self._until(self._open, "The venue said of no series that it is open")
        return f"{len(self.day.books)} listed, {len(self._open())} open"

    def _market_data(self) -> str:
        depth = self.day[Mirror]
        self._until(lambda: all(series in depth.depth for series in self._open()), "Not every series had a snapshot")
        return f"{self._open()[0]} is {self.day.books[self._open()[0]].nbbo()}"

    def _enter(self, series: Series, price: Price) -> str:
        by = self._member("broker", "maker")
        self._orders.append(id := self.day.free_id(by, "C"))
        self._do(Order(by=by, id=id, series=series, side="buy", qty=1, price=price, account="firm"))
        return id

    def _new_order(self) -> str:
        series = self._open()[0]
        price = (
            self._price(series, 0)
            if self.day.books[series].nbbo().bid
            else self.day.class_of(series).increments.at_or_above(Price(1))
        )
        return f"{self._enter(series, price)}, to buy 1 {series} at {price_text(price)}, was accepted"

    def _resting(self) -> tuple[str, str]:
        if not (self._orders and self.ledger.holding(self._orders[0])):
            raise Skipped("the first order is not working")
        return self.day.orders[self._orders[0]].owner, self._orders[0]

    def _replace(self) -> str:
        by, id = self._resting()
        self._do(Replace(by=by, id=id, qty=2))
        return f"{id} is now for 2"

    def _reconnect(self) -> str:
        (_, id), start = self._resting(), len(self._events)
        self.link.line.drop()
        self._until(lambda: any(isinstance(each, LinkChanged) and each.up for each in self._events[start:]), "No logon")
        self._until(lambda: not self.ledger.latest[id].sent.open, f"The venue gave no status for {id}")
        self._until(lambda: self._open()[0] in self.day[Mirror].depth or not self.venue.takes("V"), "No market data")
        return f"the venue has {self.day.orders[id].leaves} of {id} working"

    def _cancel(self) -> str:
        by, id = self._resting()
        self._do(Cancel(by=by, id=id))
        return f"{id} was cancelled"

    def _fill(self) -> str:
        series = self._open()[0]
        if not (offer := self.day.books[series].ours().ask or (self.price and self._price(series, 0))):
            raise Skipped("the venue shows no offer to buy: give a price that it will fill with --price")
        order = self.day.orders[self._enter(series, offer)]
        self._until(lambda: order.trades, f"{order.id} was not filled at the offer")
        return f"{order.id} bought 1 at {price_text(self.day.trades[order.trades[0]].price)}"

    def _quote(self) -> str:
        by, series = self._member("maker"), self._open()[0]
        bid, ask = self._price(series, 0), self._price(series, 2)
        self._do(Quote(by=by, series=series, bid=bid, bid_size=1, ask=ask, ask_size=1))
        self._do(Quote(by=by, series=series, bid=ZERO, bid_size=0, ask=ZERO, ask_size=0))
        return f"{by} quoted {price_text(bid)} – {price_text(ask)}, and pulled it"

    def _cross(self) -> str:
        by, series = self._member("broker"), self._open()[0]
        id, price, crowd = self.day.free_id(by, "C"), self._price(series, 1), (Voice(self._member("maker"), 1, 1),)
        self._do(OutcryTrade(by=by, id=id, series=series, side="buy", qty=1, price=price, account="firm", crowd=crowd))
        return f"1 {series} at {price_text(price)} was confirmed"

    def _spread(self) -> str:
        by, first = self._member("broker"), self._open()[0]
        kin = [each for each in self._open()[1:] if self.day.class_of(each) is self.day.class_of(first)]
        if not kin:
            raise Skipped("no class has two open series")
        legs = (Leg(first, "buy", self._price(first, 1)), Leg(kin[0], "sell", self._price(kin[0], 1)))
        contra = self._member("maker")
        self._do(SpreadTrade(by=by, id=self.day.free_id(by, "C"), qty=1, account="firm", contra=contra, legs=legs))
        return "a spread of two legs was confirmed"

    def _tidy(self) -> str:
        for id in filter(self.ledger.holding, self._orders):
            self._do(Cancel(by=self.day.orders[id].owner, id=id))
        self._check_differences()
        return "no order is working, and no difference was found"

    def _check_differences(self) -> None:
        if found := [f"{each.id}: {each.text}" for each in self.ledger.differences.values()]:
            raise Failed(f"{' '.join(found)} Each stays until it is reviewed, in the window's Venue panel.")

    def _agree(self) -> str:
        """The venue's record of each of the day's orders and floor trades, against the journal's."""
        ledger = self.ledger
        self._do(CompareBooks(by=self._member("broker", "maker", "official")))
        self._until(lambda: not ledger.orders.keys() & ledger.asking, "The venue did not give every order's status")
        if "drop_copy" in ledger.feeds:
            self._until(self._all_copied, "The drop copy did not tell of every fill")
        # A mass status has no end that every venue marks, and a late report may be on its way.
        heard = [time.monotonic(), len(self._events)]

        def quiet() -> bool:
            if len(self._events) > heard[1]:
                heard[:] = time.monotonic(), len(self._events)
            return time.monotonic() > heard[0] + _QUIET

        with suppress(Failed):
            self._until(quiet, "")
        self._check_differences()
        ours = [each for ref, each in ledger.instructions.items() if ref not in self._earlier]
        faults = [f"the {each.event.what} is {each.standing}" for each in ours if each.standing != "confirmed"]
        lines = self.link.line.log.latest(routine=False)
        faults += [f"message {each.seq} {each.way} is a {title(each.kind)}" for each in lines if _is_reject(each)]
        if faults:
            raise Failed("; ".join(faults))
        held, forgotten = sum(ledger.compared.values()), len(ledger.compared) - sum(ledger.compared.values())
        if not held:
            raise Skipped("the venue gave no status, so only the totals in its reports were compared: they agree")
        more = f"; it no longer holds {forgotten} that had ended" if forgotten else ""
        more += f"; {len(ledger.asking)} floor trades had no status, only their fills" if ledger.asking else ""
        return f"the venue has {held} orders and floor trades as the journal does{more}"

    def _all_copied(self) -> bool:
        fills = (each for ref, fills in self.ledger.fills.items() if ref not in self._earlier for each in fills)
        return all(self.ledger.sources[each.ref, each.exec_id, each.side] - {""} for each in fills)
