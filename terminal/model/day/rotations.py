"""Rotations, Rule 6.64, and what may come before an opening."""

from typing import Literal

from msgspec import field

from terminal.model.base import Command, Event, Why
from terminal.model.clock import Time, time_text
from terminal.model.day.halts import officials_text
from terminal.model.market import Side
from terminal.model.price import Price, price_text
from terminal.model.references import MemberName, Public, Root
from terminal.model.series import Series

RotationKind = Literal["opening", "reopening", "intraday", "closing"]


class Rotate(Command, tag="rotate", frozen=True, kw_only=True):
    root: str = field(name="class")
    gather: bool = False  # in an open class, collect orders for a while before setting prices
    second: str = field(name="with", default="")


class DelayOpen(Command, tag="delay_open", frozen=True, kw_only=True):
    root: str = field(name="class")
    reason: str
    officer: str = ""  # the Exchange officer who was told
    second: str = field(name="with", default="")


class ClosingRotation(Command, tag="closing_rotation", frozen=True, kw_only=True):
    root: str = field(name="class")
    reason: str
    expiring: bool = False  # only the series on their last trading day


class Indication(Command, tag="indication", frozen=True, kw_only=True):
    series: Series
    bid: Price
    ask: Price


class Indicated(Event, tag="indicated", frozen=True, kw_only=True):
    who: MemberName
    series: Series
    bid: Public[Price]
    ask: Public[Price]

    def audit_text(self) -> str:
        return f"{self.who} indicated {price_text(self.bid)} – {price_text(self.ask)} in {self.series}"


class OpenDelayed(Event, tag="open_delayed", frozen=True, kw_only=True):
    root: Root = field(name="class")
    officials: tuple[MemberName, ...]
    reason: Public[str]
    officer: Public[str] = ""

    def audit_text(self) -> str:
        report = f" and told {self.officer}" if self.officer else ""
        return f"{officials_text(self.officials)} delayed the opening of {self.root}{report}: {self.reason}"


class ClosingCalled(Event, tag="closing_called", frozen=True, kw_only=True):
    root: Root = field(name="class")
    by: MemberName
    reason: Public[str]
    series: tuple[Series, ...]
    due: Public[Time]

    def audit_text(self) -> str:
        return (
            f"{self.by or 'The exchange'} announced a closing rotation in {len(self.series)} {self.root} series "
            f"for {time_text(self.due)}: {self.reason}"
        )


class RotationBegan(Event, tag="rotation_began", frozen=True, kw_only=True):
    root: Root = field(name="class")
    kind: Public[RotationKind]
    series: tuple[Series, ...]
    by: MemberName = ""

    def audit_text(self) -> str:
        return f"{self.by or 'The exchange'} began the {self.kind} rotation in {len(self.series)} {self.root} series"


class Rfq(Event, tag="rfq", frozen=True, kw_only=True):
    """`qty` contracts want to trade on `side` at `price`, and `short` of them find no other side."""

    series: Series
    round: Public[int]
    side: Public[Side]
    qty: Public[int]
    short: Public[int]
    price: Public[Price]
    expanded: Public[bool]  # to every market maker, and not only to the crowd

    def audit_text(self) -> str:
        return (
            f"RFQ {self.round} to {'all market makers' if self.expanded else 'the crowd'}: {self.qty} {self.series} "
            f"to {self.side} at {price_text(self.price)}, {self.short} unmatched"
        )


class RotationStuck(Event, tag="rotation_stuck", frozen=True, kw_only=True):
    series: Series

    def audit_text(self) -> str:
        return f"{self.series} did not open after its last RFQ"


class SeriesClosed(Event, tag="closed", frozen=True, kw_only=True):
    series: Series
    price: Public[Price | None]
    qty: Public[int]
    why: Why

    def audit_text(self) -> str:
        result = f"on {self.qty} contracts at {price_text(self.price)}" if self.price else "with no trade"
        return f"{self.series} closed by rotation {result}: {self.why}"
