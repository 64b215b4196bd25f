"""What one connection asks the venue for: its series, their status, market data, and word of our open orders."""

from collections.abc import Iterable, Iterator
from itertools import count

from terminal.exchange.fix import outbound
from terminal.exchange.fix.outbound import Outbound
from terminal.exchange.fix.venue import Venue
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.venue import Instruction, Mirror, VenueLedger
from terminal.floor.state import FloorState
from terminal.model.clock import SECOND, Time
from terminal.model.series import Series
from terminal.model.venue import FLOOR_TRADES

_BATCH = 50  # series in one market data request


class Requests:
    def __init__(self, venue: Venue, now: Time) -> None:
        self.venue = venue
        self._ids = (f"R{now:X}-{number}" for number in count(1))
        self._subscribed: set[str] = set()
        self._refreshed: dict[Series, Time] = {}

    def opening(self, state: FloorState) -> Iterator[Outbound]:
        for root in self.venue.classes or ("",):
            yield outbound.series_request(next(self._ids), root)
        yield from self.after(state, state[VenueLedger].open.values())
        yield outbound.mass_status_request(next(self._ids))
        yield from self.subscriptions(state)

    def after(self, state: FloorState, unknown: Iterable[Instruction]) -> Iterator[Outbound]:
        """A replace or a cancel is asked after by way of its order."""
        venue = state[VenueLedger]
        for ref in dict.fromkeys(venue.first_ref(each.event.ref) for each in unknown if each.standing == "unknown"):
            if (event := venue.instructions[ref].event).kind in ("order", *FLOOR_TRADES):
                yield outbound.status_request(state, event)

    def subscriptions(self, state: FloorState) -> Iterator[Outbound]:
        roots, series = (
            [name for name in names if name not in self._subscribed] for names in (state.classes, state.books)
        )
        self._subscribed.update(roots, series)
        for root in roots:
            yield outbound.trading_status_request(next(self._ids), root)
            # By itself, as a venue that has no stock prices refuses the whole request.
            yield outbound.market_data_request(next(self._ids), (), (root,), subscribe=True)
        for start in range(0, len(series), _BATCH):
            yield outbound.market_data_request(next(self._ids), series[start : start + _BATCH], (), subscribe=True)

    def refreshes(self, state: FloorState, spoiled: Iterable[str]) -> Iterator[Outbound]:
        """A quiet market is not a stale one: ask for a snapshot before silence could be taken for staleness."""
        mirror, quiet = state[Mirror], self.venue.limits.stale_seconds * SECOND // 3
        wanted = [each.request.series for each in state[SizeQuotes].open.values()]
        due = [each for each in wanted if each not in mirror.depth or state.now - mirror.depth[each].at > quiet]
        if mirror.heard is not None and state.now - mirror.heard > quiet:
            due.append(next(iter(mirror.depth)))
        for series in dict.fromkeys([*due, *spoiled]):
            if series in state.books and state.now - self._refreshed.get(series, 0) > quiet:
                self._refreshed[series] = state.now
                yield outbound.market_data_request(next(self._ids), (series,), (), subscribe=False)
