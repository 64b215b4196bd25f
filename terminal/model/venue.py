"""A live floor: what it tells the venue, and what the venue says back."""

import datetime
from typing import Annotated, Literal

from msgspec import Struct, field

from terminal.model.base import Command, Event, Explained, Why
from terminal.model.book.orders import TimeInForce, limit_text
from terminal.model.clock import Time
from terminal.model.fields import with_marks
from terminal.model.market import Side, TwoSided
from terminal.model.price import ZERO, Price
from terminal.model.references import MemberName, New, Public, RefersTo, Sentence, TradeId
from terminal.model.series import Series
from terminal.model.trades import Party

InstructionRef = Annotated[str, RefersTo("case", "instruction")]

VENUE = "VENUE"  # the other side of whatever the venue matches, and the owner of the rest of its book

InstructionKind = Literal["order", "replace", "cancel", "quote", "cross", "take", "spread", "bust", "adjust"]
FLOOR_TRADES = ("cross", "take", "spread")  # a take is the share of a floor trade that the venue's book is owed
Standing = Literal["pending", "unknown", "confirmed", "rejected", "by_hand"]
TradingStatus = Literal["preopen", "rotation", "open", "fast", "halted", "closed"]
ReportKind = Literal[
    "accepted", "rejected", "unsent", "fill", "cancelled", "replaced", "status", "not_found", "bust", "correct",
    "pending", "superseded",
]  # fmt: skip
OrderStatus = Literal[
    "", "arriving", "working", "changing", "suspended", "filled", "done_for_day", "cancelled", "rejected"
]
ENDED: tuple[OrderStatus, ...] = ("done_for_day", "cancelled", "rejected")  # with contracts unfilled
Feed = Literal["market_data", "drop_copy"]
FEED_TITLES: dict[Feed, str] = {"market_data": "Market data", "drop_copy": "Drop copy"}
Service = Literal["order", "replace", "cancel", "status", "quote", "cross", "spread", "ruling", "prices"]
Levels = tuple[tuple[Price, int], ...]  # each a price and its size


class Limits(Struct, frozen=True, kw_only=True):
    """The venue file's guards, each for one order, quote side or trade."""

    size: Public[int]
    premium: Public[Price]
    band_percent: Public[int]
    band_minimum: Public[Price]
    stale_seconds: Public[int]
    rate: Public[int] = 0  # messages a second; 0 is no limit


class VenueOrder(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """An order as the venue has it, by its reports so far."""

    current: Public[str]  # the ref that the venue now knows it by
    qty: Public[int]
    price: Public[Price | None]
    leaves: Public[int]
    filled: Public[int] = 0
    value: Public[Price] = ZERO  # price times size, over its fills
    inferred: Public[int] = 0  # booked from a status report, with the fills themselves not seen
    venue_id: Public[str] = ""
    inferred_in: tuple[TradeId, ...] = ()  # the trades that book those
    ended: Public[bool] = False  # the venue said that it is cancelled, expired or refused
    struck: Public[int] = 0  # busted by a report that did not say whether the venue still counts them as filled


class Stray(Struct, frozen=True):
    """An order at the venue that this journal never sent."""

    ref: Public[str]
    series: Series
    side: Public[Side]
    qty: Public[int]


class VenueSays(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """One report. `qty` and `price` are a fill's, and the rest describe its order afterwards."""

    kind: ReportKind
    ref: str
    of: str = ""
    text: str = ""
    venue_id: str = ""
    exec_id: str = ""
    corrects: str = ""  # the exec_id that a bust or correction is about
    series: str = ""
    side: Side | None = None
    qty: int = 0
    price: Price | None = None
    filled: int | None = None
    leaves: int | None = None
    average: Price | None = None
    order_qty: int | None = None
    limit: Price | None = None
    status: OrderStatus = ""
    restated: bool = False  # a status that nobody asked for, which has an id of its own
    source: str = ""  # for a second account of a trade: a drop copy, a trade report, or a spread's list of legs
    names: tuple[str, ...] = ()  # a trade report's other ids for the same execution
    quotes_in: str = ""  # the series or class in which the venue took down every quote, or "*" for all


class VenueReport(Command, tag="venue_report", frozen=True, kw_only=True):
    says: VenueSays


class VenueLink(Command, tag="venue_link", frozen=True, kw_only=True):
    up: bool
    text: str
    limits: Limits
    lacks: tuple[Service, ...] = ()
    feeds: tuple[Feed, ...] = ()


class VenueFeed(Command, tag="venue_feed", frozen=True, kw_only=True):
    feed: Feed
    up: bool
    text: str


class VenueSent(Command, tag="venue_sent", frozen=True, kw_only=True):
    """Under a message rate, the wait for an answer starts only now."""

    refs: tuple[str, ...]

    recorded = False


class VenueSkipped(Command, tag="venue_skipped", frozen=True, kw_only=True):
    """Messages may have been missed. With no `text`, that is only because the numbers started again."""

    text: str = ""


class VenueNotice(Command, tag="venue_notice", frozen=True, kw_only=True):
    """For a person to read. It changes no order or trade."""

    text: str


class VenueSale(Command, tag="venue_sale", frozen=True, kw_only=True):
    """A trade in the market data, whoever made it."""

    series: Series
    price: Price
    qty: int
    id: str = ""
    market: str = ""
    traded: Time | None = None
    action: Literal["new", "recalled", "corrected", "cancelled"] = "new"  # a snapshot recalls the latest

    recorded = False


class VenueDay(Command, tag="venue_day", frozen=True, kw_only=True):
    """The day in hand is over, or `begins` the next."""

    date: datetime.date | None  # of the session that is now running
    begins: bool = False


class VenueSeries(Command, tag="venue_series", frozen=True, kw_only=True):
    series: tuple[Series, ...]


class VenueStatus(Command, tag="venue_status", frozen=True, kw_only=True):
    root: str = field(name="class")
    status: TradingStatus
    series: str = ""  # or else the whole class
    text: str = ""


class VenueDepth(Command, tag="venue_depth", frozen=True, kw_only=True):
    series: Series
    bids: Levels
    asks: Levels
    late: int = 0  # whole seconds that it spent on the way
    doubted: bool = False  # the book cannot be trusted until its next snapshot

    recorded = False  # its event has all of it


class VenueTrouble(Command, tag="venue_trouble", frozen=True, kw_only=True):
    """Something from the venue that only a person can make sense of."""

    text: str
    ref: str = ""  # the order that it leaves in doubt


class CompareBooks(Command, tag="compare_books", frozen=True, kw_only=True):
    """Ask the venue after each of the day's orders and floor trades, and after any order that we do not know."""


class MarkReported(Command, tag="mark_reported", frozen=True, kw_only=True):
    """A person has reported by hand what the venue has no message for."""

    ref: str
    note: str
    taken: bool = True


class CancelAll(Command, tag="cancel_all", frozen=True, kw_only=True):
    pass


class SettleUnknown(Command, tag="settle_unknown", frozen=True, kw_only=True):
    """What the venue's desk said, by telephone, of an instruction that it never answered."""

    ref: str
    taken: bool
    note: str


class ReviewDifference(Command, tag="review_difference", frozen=True, kw_only=True):
    difference: str
    cancel: bool = False  # the stray order that it is about


class Instructed(Event, tag="instructed", frozen=True, kw_only=True):
    """Stored before it is sent, and sent at most once. `ref` is its id at the venue."""

    ref: New[InstructionRef]
    kind: Public[InstructionKind]
    by: MemberName
    series: Series
    side: Public[Side] = "buy"
    qty: Public[int] = 0
    price: Public[Price | None] = None
    tif: Public[TimeInForce] = "day"
    party: Party | None = None
    of: Public[str] = ""  # the ref of the order that it changes
    to: MemberName = ""  # the broker whose handheld takes the order once it is cancelled
    quote: TwoSided | None = None
    width: Public[Price] = ZERO  # the quote's legal width
    trades: tuple[TradeId, ...] = ()
    why: Why | None = None
    by_hand: Public[bool] = False  # the venue has no message for it, so it is never sent

    @property
    def what(self) -> str:
        name = self.party.name if self.party else self.of
        terms = f"{self.side} {self.qty} {self.series} at {limit_text(self.price)}"
        return {
            "order": f"order {name}, {terms}",
            "replace": f"change of {name} to {terms}",
            "cancel": f"cancel of {name}",
            "quote": f"quote by {self.by} in {self.series}, {self.quote}",
            "cross": f"cross {', '.join(self.trades)}, {self.qty} {self.series} at {limit_text(self.price)}",
            "take": f"book's share {', '.join(self.trades)}, {terms}",
            "spread": f"spread {', '.join(self.trades)}",
            "bust": f"bust of {', '.join(self.trades)}",
            "adjust": f"adjustment of {', '.join(self.trades)} to {limit_text(self.price)}",
        }[self.kind]

    @property
    def marked_what(self) -> str:
        """The same with its names marked as mentions, for an explanation."""
        return with_marks(self).what

    def audit_text(self) -> str:
        return f"{'To report by hand' if self.by_hand else 'For the venue'}, as {self.ref}: {self.what}"


class Answered(Explained, tag="answered", frozen=True, kw_only=True):
    ref: InstructionRef
    standing: Public[Standing]
    text: Sentence = ""

    def audit_text(self) -> str:
        return f"{self.ref} is {self.standing}. {self.text}".strip()


class VenueOrderStated(Event, tag="venue_order_stated", frozen=True, kw_only=True):
    ref: InstructionRef
    order: VenueOrder

    audited = False


class ExecutionNoted(Event, tag="execution_noted", frozen=True, kw_only=True):
    """Ties one of our trades to the venue's ids for it."""

    ref: InstructionRef
    exec_id: Public[str]
    trade: TradeId
    side: Public[Side]
    qty: Public[int]
    price: Public[Price]
    venue_id: Public[str] = ""
    corrects: Public[str] = ""  # the execution that this one replaces
    source: Public[str] = ""

    def audit_text(self) -> str:
        if not self.exec_id:
            return f"{self.trade} is what the venue filled of {self.ref}"
        return f"The venue knows {self.trade} as execution {self.exec_id}"


class ExecutionEchoed(Event, tag="execution_echoed", frozen=True, kw_only=True):
    """Another account of an execution that is booked already, perhaps under other `names`."""

    ref: InstructionRef
    exec_id: Public[str]
    side: Public[Side]
    source: Public[str]
    names: Public[tuple[str, ...]] = ()

    audited = False


class StatusAsked(Event, tag="status_asked", frozen=True, kw_only=True):
    refs: tuple[InstructionRef, ...]
    by: MemberName

    def audit_text(self) -> str:
        return f"{self.by} asked the venue for its record of {len(self.refs)} orders and floor trades"


class StatusCompared(Event, tag="status_compared", frozen=True, kw_only=True):
    ref: InstructionRef
    held: Public[bool] = True  # or else the venue no longer has it to compare

    audited = False


class LinkChanged(Event, tag="link_changed", frozen=True, kw_only=True):
    up: Public[bool]
    text: Public[str]
    limits: Limits
    lacks: Public[tuple[Service, ...]] = ()
    feeds: Public[tuple[Feed, ...]] = ()

    def audit_text(self) -> str:
        return f"The link to the venue is {'up' if self.up else 'down'}: {self.text}"


class FeedChanged(Event, tag="feed_changed", frozen=True, kw_only=True):
    feed: Public[Feed]
    up: Public[bool]
    text: Public[str]

    def audit_text(self) -> str:
        return f"The {FEED_TITLES[self.feed].lower()} session is {'up' if self.up else 'down'}: {self.text}"


class SalePrinted(Event, tag="sale_printed", frozen=True, kw_only=True):
    series: Series
    price: Public[Price]
    qty: Public[int]
    id: Public[str] = ""
    market: Public[str] = ""  # or else the venue itself
    traded: Public[Time | None] = None

    audited = False


class SaleCancelled(Event, tag="sale_cancelled", frozen=True, kw_only=True):
    series: Series
    number: Public[int]  # among the day's sales, from 0

    audited = False


class PhaseStated(Event, tag="phase_stated", frozen=True, kw_only=True):
    series: tuple[Series, ...]
    phase: Public[Literal["preopen", "rotation", "open", "halted", "closed"]]

    def audit_text(self) -> str:
        which = self.series[0] if len(self.series) == 1 else f"{len(self.series)} series from {self.series[0]}"
        return f"The venue's status for {which} is {self.phase}"


class DepthMirrored(Event, tag="depth_mirrored", frozen=True, kw_only=True):
    series: Series
    bids: Public[Levels]
    asks: Public[Levels]
    late: Public[int] = 0
    doubted: Public[bool] = False

    audited = False


class DifferenceFound(Explained, tag="difference_found", frozen=True, kw_only=True):
    id: Public[str]
    text: Sentence
    stray: Stray | None = None

    def audit_text(self) -> str:
        return f"Difference {self.id} with the venue: {self.text}"


class DifferenceSeenAgain(Event, tag="difference_seen_again", frozen=True, kw_only=True):
    id: Public[str]

    audited = False


class DifferenceReviewed(Event, tag="difference_reviewed", frozen=True, kw_only=True):
    id: Public[str]
    by: MemberName

    def audit_text(self) -> str:
        return f"{self.by} reviewed difference {self.id}"
