"""Keeps what we send within a venue's message rate, and decides what goes first when there is too much."""

from collections import deque
from collections.abc import Iterator
from enum import IntEnum

from msgspec import Struct

from terminal.exchange.fix.outbound import Outbound
from terminal.model.clock import SECOND, Time
from terminal.model.market import TwoSided
from terminal.model.venue import Instructed

_WINDOW = SECOND + SECOND // 10  # longer than the relay's, so that the queue forms here, where it has an order
_RESERVED = 5  # one part in so many of the rate is kept free of quotes


class Rank(IntEnum):
    CANCEL = 0
    PULL = 1
    ORDER = 2
    REQUEST = 3
    QUOTE = 4


class Waiting(Struct, eq=False):
    message: Outbound
    event: Instructed | None = None  # or else it is a request


def rank_of(event: Instructed | None) -> Rank:
    if event is None:
        return Rank.REQUEST
    if event.kind == "quote":
        return Rank.PULL if event.quote in (None, TwoSided()) else Rank.QUOTE
    return Rank.CANCEL if event.kind == "cancel" else Rank.ORDER


class Pacer:
    """With a `rate` of 0, everything goes at once and in the order given."""

    def __init__(self, rate: int) -> None:
        self.rate = rate
        self._queues: dict[Rank, dict[object, Waiting]] = {rank: {} for rank in Rank}
        self._sent: deque[Time] = deque()

    @property
    def asking(self) -> bool:
        return bool(self._queues[Rank.REQUEST])

    def add(self, message: Outbound, event: Instructed | None = None) -> list[Instructed]:
        """Returns the quote or the pull that this one makes needless. It takes the old one's place in line."""
        waiting, rank = Waiting(message, event), rank_of(event) if self.rate else Rank.ORDER
        key: object = waiting
        needless = []
        if event and rank in (Rank.QUOTE, Rank.PULL):
            key = (event.by, event.series)
            needless.append(self._queues[rank].get(key))
            if rank == Rank.PULL:
                needless.append(self._queues[Rank.QUOTE].pop(key, None))
        elif event and rank == Rank.CANCEL:
            self._promote(event.of)
        self._queues[rank][key] = waiting
        return [each.event for each in needless if each and each.event]

    def _promote(self, ref: str) -> None:
        """A cancel must not overtake the order or the replace that it names."""
        orders = self._queues[Rank.ORDER]
        for waiting in list(orders.values()):
            if waiting.event and waiting.event.ref == ref:
                self._promote(waiting.event.of)
                self._queues[Rank.CANCEL][waiting] = orders.pop(waiting)

    def due(self, now: Time) -> Iterator[Waiting]:
        """Each counts as sent once it is yielded."""
        while self._sent and not now - _WINDOW < self._sent[0] <= now:
            self._sent.popleft()
        for rank, queue in self._queues.items():
            most = self.rate - (self.rate // _RESERVED if rank >= Rank.REQUEST else 0)
            while queue and (not self.rate or len(self._sent) < most):
                if self.rate:
                    self._sent.append(now)
                yield queue.pop(next(iter(queue)))

    def clear(self) -> list[Instructed]:
        """When the link drops: what never left."""
        unsent = [each.event for queue in self._queues.values() for each in queue.values() if each.event]
        for queue in self._queues.values():
            queue.clear()
        return unsent
