"""What the adapter asks the venue for: its series, their status, market data, and word of our open orders."""

from collections.abc import Collection, Iterable, Iterator
from itertools import count, islice

from terminal.exchange.fix import outbound
from terminal.exchange.fix.market import SNAPSHOT_ID
from terminal.exchange.fix.outbound import Outbound
from terminal.exchange.fix.venue import Venue
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.venue import Mirror, VenueLedger
from terminal.floor.state import FloorState
from terminal.model.clock import SECOND, Time
from terminal.model.series import Series
from terminal.model.venue import FLOOR_TRADES

_BATCH = 50  # series in one market data request


class Requests:
    """Each request's id starts with the time, so that none repeats one of an earlier run."""

    def __init__(self, venue: Venue, declined: set[str]) -> None:
        self._declined = declined
        self.venue = venue
        self._numbers = count(1)
        self._subscribed: dict[str, set[str]] = {"e": set(), "V": set()}
        self._spoiled: set[str] = set()
        self._refreshed: dict[Series, Time] = {}

    def _id(self, state: FloorState, letter: str = "R") -> str:
        return f"{letter}{state.now:X}-{next(self._numbers)}"

    def opening(self, state: FloorState, kinds: Collection[str]) -> Iterator[Outbound]:
        """For a session that has just come up, and carries these kinds of request."""
        venue = state[VenueLedger]
        for root in (self.venue.classes or ("",)) if "x" in kinds else ():
            yield outbound.series_request(self._id(state), root)
        if "H" in kinds:
            unknown = [ref for ref, each in venue.open.items() if each.standing == "unknown"]
            yield from self.after(state, [*unknown, *venue.asking])
        if "AF" in kinds:
            yield self.after_all(state)
        for kind in self._subscribed.keys() & set(kinds):
            self._subscribed[kind].clear()
        yield from self.subscriptions(state, kinds)

    def after(self, state: FloorState, refs: Iterable[str]) -> Iterator[Outbound]:
        """A cancel is asked after by way of its order. So is a replace, and also by its own ref."""
        venue = state[VenueLedger]
        for ref in dict.fromkeys(map(venue.first_ref, refs)):
            if (event := venue.instructions[ref].event).kind in ("order", *FLOOR_TRADES):
                yield outbound.status_request(state, event)
            for change in venue.orders[ref].changes if ref in venue.orders else ():
                if change.event.kind == "replace" and change.standing == "unknown":
                    yield outbound.status_request(state, change.event)

    def after_all(self, state: FloorState) -> Outbound:
        return outbound.mass_status_request(self._id(state))

    def subscriptions(self, state: FloorState, kinds: Collection[str]) -> Iterator[Outbound]:
        for root in self._new("e", state.classes) if "e" in kinds else ():
            yield outbound.trading_status_request(self._id(state), root)
        if "V" in kinds:
            stocks = state.classes if (self.venue.market_data or self.venue).session.stocks else ()
            yield from self._market_data(state, self._new("V", [*state.books, *stocks]), subscribe=True)

    def _new(self, kind: str, names: Iterable[str]) -> list[str]:
        new = [name for name in names if name not in self._subscribed[kind]]
        self._subscribed[kind].update(new)
        return new

    def refreshes(self, state: FloorState, spoiled: Collection[str]) -> Iterator[Outbound]:
        """A quiet market is not a stale one: ask for a snapshot before silence could be taken for staleness."""
        mirror, quiet = state[Mirror], self.venue.limits.stale_seconds * SECOND // 3
        wanted = [each.request.series for each in state[SizeQuotes].open.values()]
        due = [each for each in wanted if each not in mirror.depth or state.now - mirror.depth[each].at > quiet]
        if mirror.heard is not None and state.now - mirror.heard > quiet:
            due += islice(mirror.depth, 1)
        # A book that has just been spoiled is asked for at once, and one that stays so, now and then.
        fresh, self._spoiled = set(spoiled) - self._spoiled, set(spoiled)
        names = dict.fromkeys([*due, *sorted(spoiled)])
        asked = [name for name in names if name in fresh or state.now - self._refreshed.get(name, 0) > quiet]
        self._refreshed |= dict.fromkeys(asked, state.now)
        yield from self._market_data(state, asked, subscribe=False)

    def _market_data(self, state: FloorState, names: list[str], *, subscribe: bool) -> Iterator[Outbound]:
        letter, series = "R" if subscribe else SNAPSHOT_ID, [name for name in names if name in state.books]
        less = "".join(f"/{code}" for code in sorted(self._declined))  # so that a reject shows what was asked for
        for start in range(0, len(series), _BATCH):
            batch = series[start : start + _BATCH]
            yield outbound.market_data_request(
                self._id(state, letter) + less, batch, (), self._declined, subscribe=subscribe
            )
        # Each by itself, as a venue that has no stock prices refuses the whole request.
        for root in (name for name in names if name in state.classes):
            yield outbound.market_data_request(
                self._id(state, letter) + less, (), (root,), self._declined, subscribe=subscribe
            )
