"""A failure of order entry, and the paper tickets written during it, Rule 6.67(d)."""

from msgspec import Struct, field

from terminal.model.base import Command, Event
from terminal.model.book.orders import Position
from terminal.model.clock import Time, time_text
from terminal.model.day.halts import officials_text
from terminal.model.market import Market, Side, TwoSided
from terminal.model.members import Account
from terminal.model.price import Price
from terminal.model.references import MemberName, OrderId, Public, TradeId
from terminal.model.series import Series

# A paper trade was made in a market that nobody recorded, so it is judged against none.
UNKNOWN_MARKET = Market(TwoSided(), TwoSided(), firm=False)


class ConfirmOutage(Command, tag="confirm_outage", frozen=True, kw_only=True):
    reason: str
    since: str = ""  # the time of day at which it failed; none is now
    second: str = field(name="with", default="")


class EndOutage(Command, tag="end_outage", frozen=True, kw_only=True):
    pass


class PaperFill(Struct, frozen=True, forbid_unknown_fields=True):
    contra: str
    qty: int
    price: Price
    executed: str


class PaperOrder(Command, tag="paper_order", frozen=True, kw_only=True):
    """An order taken on paper. Its times are times of day, as stamped on the ticket."""

    id: str
    series: Series
    side: Side
    qty: int
    account: Account
    received: str
    price: Price | None = None
    position: Position = "open"
    give_up: str = ""
    client: str = ""
    cmta: str = ""
    represented: str = ""
    cancelled: str = ""
    fills: tuple[PaperFill, ...] = ()

    in_time_for = ("close",)


class PaperTrade(Command, tag="paper_trade", frozen=True, kw_only=True):
    """Trades written on paper for an order that is already in the deck."""

    id: str
    fills: tuple[PaperFill, ...]

    in_time_for = ("close",)


class OutageConfirmed(Event, tag="outage_confirmed", frozen=True, kw_only=True):
    officials: tuple[MemberName, ...]
    reason: Public[str]
    since: Public[Time]

    def audit_text(self) -> str:
        return f"{officials_text(self.officials)} confirmed an outage since {time_text(self.since)}: {self.reason}"


class OutageEnded(Event, tag="outage_ended", frozen=True, kw_only=True):
    by: MemberName

    def audit_text(self) -> str:
        return f"{self.by} ended the outage: paper tickets are now to be entered as-of"


class EnteredAsOf(Event, tag="entered_as_of", frozen=True, kw_only=True):
    """The true times of an order's events. `executed` has them by trade."""

    id: OrderId
    broker: MemberName
    received: Public[Time | None] = None
    represented: Public[Time | None] = None
    cancelled: Public[Time | None] = None
    executed: dict[TradeId, Time] = field(default_factory=dict)

    def audit_text(self) -> str:
        times = {"received": self.received, "represented": self.represented}
        times |= {f"{trade} executed": at for trade, at in self.executed.items()} | {"cancelled": self.cancelled}
        said = ", ".join(f"{what} {time_text(at)}" for what, at in times.items() if at is not None)
        return f"{self.broker} entered {self.id} as-of, from paper: {said}"
