"""Keeps a window's values fresh, on a thread of their own."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date

from msgspec.structs import replace

from terminal.floor.state import FloorState
from terminal.model.clock import MINUTE
from terminal.model.series import Series, terms
from terminal.session.turns import turns
from terminal.values.assumptions import Assumptions
from terminal.values.expiry import unvalued, value_expiry
from terminal.values.rows import ExpiryMarket, ExpiryValues, SeriesValue
from terminal.views.values import NOT_LISTED, expiry_market

PENDING = "It is being worked out."

log = logging.getLogger(__name__)
_WORKER = ThreadPoolExecutor(1, "values")
_LEAST_REST = 0.5  # seconds between two valuations of an expiry
_REST_PER_WORK = 9  # so that valuing takes about a tenth of the time, which Python's threads share
_MOST_REST = 2.0
_MOST_SERIES = 600  # read from the replica in one go, on the window's thread


@dataclass
class _Watched:
    values: ExpiryValues
    market: ExpiryMarket | None = None  # what `values` came from
    read: bool = True  # since the market was last looked at
    looked: float = 0.0


Batch = list[tuple[_Watched, ExpiryMarket]]


class ValueService:
    """For the window's thread. Reading never waits: it gives the latest rows, and has that expiry kept fresh."""

    def __init__(self, state: Callable[[], FloorState], maker: Callable[[], str] = lambda: "") -> None:
        """`maker` names the member whose own quotes are no evidence of value."""
        self._state = state
        self._maker = maker
        self._assumptions = Assumptions()
        self._watched: dict[tuple[str, date], _Watched] = {}
        self._batch: Batch = []
        self._job: Future[tuple[list[ExpiryValues], float]] | None = None
        self._rested = 0.0

    @property
    def assumptions(self) -> Assumptions:
        return self._assumptions

    @property
    def awaited(self) -> bool:
        """Whether some screen is showing blanks until the work in hand is done."""
        return self._job is not None and any(watched.market is None for watched, _ in self._batch)

    def assume(self, assumptions: Assumptions) -> None:
        self._assumptions = assumptions
        self.forget()

    def forget(self) -> None:
        """The replica is another, or the assumptions are, so nothing worked out so far may be shown."""
        self._watched = {}

    def expiry(self, root: str, expiry: date) -> ExpiryValues:
        if (watched := self._watched.get((root, expiry))) is None:
            watched = _Watched(ExpiryValues(root=root, expiry=expiry, at=self._state().now, basis=PENDING))
            self._watched[root, expiry] = watched
        watched.read = True
        return watched.values

    def of(self, series: Series) -> SeriesValue:
        if series not in self._state().books:
            return SeriesValue(series, reason=NOT_LISTED)
        option = terms(series)
        return self.expiry(option.root, option.expiry).rows.get(series) or SeriesValue(series, reason=PENDING)

    def pump(self) -> bool:
        """Takes in finished work and starts more. True if there are new values to draw."""
        arrived = self._job is not None and self._job.done() and self._take()
        if self._job is None:
            self._start(rested=time.monotonic() >= self._rested)
        return arrived

    def catch_up(self) -> bool:
        """Waits until whatever has been read is valued as the market now stands. True if anything changed."""
        changed = self._take()
        for watched in self._watched.values():
            watched.read = True
        while any(watched.read for watched in self._watched.values()):
            self._start(rested=True, pause=lambda: None)
            changed |= self._take()
        return changed

    def _take(self) -> bool:
        if self._job is None:
            return False
        results, seconds = self._job.result()
        self._job = None
        self._rested = time.monotonic() + max(_LEAST_REST, min(_REST_PER_WORK * seconds, _MOST_REST))
        for (watched, market), values in zip(self._batch, results, strict=True):
            watched.market = market
            watched.values = values
        return True

    def _start(self, *, rested: bool, pause: Callable[[], None] = turns.wait_for_frame) -> None:
        """An expiry that has never been valued does not wait for the rest to end."""
        due = [watched for watched in self._watched.values() if watched.read and (rested or not watched.market)]
        state = self._state()
        self._batch = []
        series = 0
        for watched in sorted(due, key=lambda watched: watched.looked):
            if series >= _MOST_SERIES:
                break
            watched.read = False
            watched.looked = time.monotonic()
            if watched.values.root in state.classes:
                market = expiry_market(
                    state, watched.values.root, watched.values.expiry, self._assumptions, self._maker()
                )
                series += len(market.quotes)
                if not _unchanged(market, watched.market):
                    self._batch.append((watched, market))
        if self._batch:
            self._job = _WORKER.submit(_value_all, [(market, each.values) for each, market in self._batch], pause)
        elif due:
            self._rested = time.monotonic() + _LEAST_REST


def _unchanged(market: ExpiryMarket, last: ExpiryMarket | None) -> bool:
    return last is not None and market.at // MINUTE == last.at // MINUTE and replace(market, at=last.at) == last


def _value_all(
    markets: list[tuple[ExpiryMarket, ExpiryValues]], pause: Callable[[], None]
) -> tuple[list[ExpiryValues], float]:
    """Also returns the seconds of work."""
    began = time.thread_time()
    results = []
    for market, last in markets:
        try:
            results.append(value_expiry(market, last, pause))
        except Exception as error:
            reason = f"Valuation failed with {error!r}."
            if last.basis != reason:
                log.exception("Valuing %s %s failed", market.root, market.expiry)
            results.append(unvalued(market, reason))
    return results, time.thread_time() - began
