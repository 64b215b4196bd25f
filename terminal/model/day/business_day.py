"""The opening of a floor, and the turn of its days."""

import datetime
from typing import Literal

from msgspec import Struct, field

from terminal.model.base import Command, Event, Why
from terminal.model.clauses import Edition
from terminal.model.members import STANDARD_ROSTER, Member
from terminal.model.price import Price, price_text
from terminal.model.series import Series


class Listing(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """The exchange's settings for one class."""

    root: str = field(name="class")
    post: int = 1
    sizequote: bool = True
    top_120: bool = True
    penny: bool = True  # matters only in an edition that has penny classes
    flex: bool = False
    index: Literal["broad", "narrow"] | None = None
    lmm_percent: int | None = None  # less than the rulebook's, 6.82(d)(2)
    maximum_order_size: int | None = None  # matters only in an edition that has it
    position_limit: int | None = None


class Pricing(Struct, frozen=True, omit_defaults=True):
    """Where the simulator's model starts for one class. `vols` holds implied volatilities by series."""

    spot: Price
    vol: float
    vols: dict[str, float] = {}


class FloorOpened(Event, tag="floor_opened", frozen=True, kw_only=True):
    """The first entry of every journal."""

    rulebook: Edition
    date: datetime.date
    phase: Literal["open", "preopen"]
    series: tuple[Series, ...]
    roster: tuple[Member, ...] = STANDARD_ROSTER
    listings: tuple[Listing, ...] = ()
    liquidity: tuple[str, ...] = ()
    mode: Literal["scenario", "sim", "live"] = "scenario"
    seed: int = 0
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
    open: bool = False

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

    date: datetime.date

    def audit_text(self) -> str:
        return f"The business day {self.date} began"


class Opened(Event, tag="opened", frozen=True, kw_only=True):
    series: Series
    price: Price | None
    qty: int
    why: Why | None = None  # how the price was found

    def audit_text(self) -> str:
        if self.price is None:
            return f"{self.series} opened on its quotes"
        opened = f"{self.series} opened on {self.qty} contracts at {price_text(self.price)}"
        return f"{opened}: {self.why}" if self.why else opened
