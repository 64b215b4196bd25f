"""The opening of a floor, and the turn of its days."""

import datetime
from typing import Literal

from msgspec import Struct, field

from terminal.model.base import Command, Event, Why
from terminal.model.clauses import Edition
from terminal.model.members import STANDARD_ROSTER, Member
from terminal.model.price import Price, price_text
from terminal.model.references import Private, Public, Root
from terminal.model.series import Series


class Listing(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """The exchange's settings for one class."""

    root: Root = field(name="class")
    post: Public[int] = 1
    sizequote: Public[bool] = True
    top_120: Public[bool] = True
    penny: Public[bool] = True  # matters only in an edition that has penny classes
    flex: Public[bool] = False
    index: Public[Literal["broad", "narrow"] | None] = None
    lmm_percent: Public[int | None] = None  # less than the rulebook's, 6.82(d)(2)
    maximum_order_size: Public[int | None] = None  # matters only in an edition that has it
    position_limit: Public[int | None] = None


class Pricing(Struct, frozen=True, omit_defaults=True):
    """Where the simulator's model starts for one class. A real chain gives volatilities, and yields by expiry."""

    spot: Public[Price]
    vol: Public[float]
    vols: dict[Series, float] = {}
    yields: Public[dict[str, float]] = {}


class FloorOpened(Event, tag="floor_opened", frozen=True, kw_only=True):
    """The first entry of every journal."""

    rulebook: Edition
    date: Public[datetime.date]
    phase: Public[Literal["open", "preopen"]]
    series: tuple[Series, ...]
    roster: tuple[Member, ...] = STANDARD_ROSTER
    listings: tuple[Listing, ...] = ()
    liquidity: Public[tuple[str, ...]] = ()
    mode: Public[Literal["scenario", "sim", "live"]] = "scenario"
    seed: Private[int] = 0  # it would foretell the simulated market
    pricing: dict[str, Pricing] = field(default_factory=dict)

    def audit_text(self) -> str:
        return f"The floor opened for {self.date} under {self.rulebook.name}, with {len(self.series)} series"


class NextDay(Command, tag="next_day", frozen=True, kw_only=True):
    starts_day = True


class ListSeries(Command, tag="list_series", frozen=True, kw_only=True):
    series: tuple[Series, ...]


class SeriesListed(Event, tag="series_listed", frozen=True, kw_only=True):
    """`open` series trade at once, as on a venue that has opened them. The others wait for a rotation."""

    series: tuple[Series, ...]
    open: Public[bool] = False

    def audit_text(self) -> str:
        return f"Listed {some_series(self.series)}"


class SeriesExpired(Event, tag="series_expired", frozen=True, kw_only=True):
    series: tuple[Series, ...]

    def audit_text(self) -> str:
        return f"Expired: {some_series(self.series)}"


def some_series(series: tuple[Series, ...]) -> str:
    return ", ".join(series[:2]) + (f" and {len(series) - 2} more series" if len(series) > 2 else "")


class DayClosed(Event, tag="day_closed", frozen=True, kw_only=True):
    def audit_text(self) -> str:
        return "Trading closed for the day"


class DayBegan(Event, tag="day_began", frozen=True, kw_only=True):
    """A later business day starts, with every series waiting to open."""

    date: Public[datetime.date]

    def audit_text(self) -> str:
        return f"The business day {self.date} began"


class Opened(Event, tag="opened", frozen=True, kw_only=True):
    series: Series
    price: Public[Price | None]
    qty: Public[int]
    why: Why | None = None  # how the price was found

    def audit_text(self) -> str:
        if self.price is None:
            return f"{self.series} opened on its quotes"
        opened = f"{self.series} opened on {self.qty} contracts at {price_text(self.price)}"
        return f"{opened}: {self.why}" if self.why else opened
