"""A maker's quote sheet: a whole class quoted at once, and pulled at once."""

from msgspec import Struct, field

from terminal.model.base import Command, Event, Explained
from terminal.model.price import ZERO, Price
from terminal.model.references import Owner, Public, Root, Sentence
from terminal.model.series import Series


class StartSheet(Command, tag="sheet_start", frozen=True, kw_only=True):
    """The floor pulls the class once its quotes have traded `contracts` within `seconds`. Sent again, it sets both."""

    root: str = field(name="class")
    contracts: int
    seconds: int


class SheetQuote(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """With no size on either side, it pulls the series."""

    series: Series
    bid: Price = ZERO
    bid_size: int = 0
    ask: Price = ZERO
    ask_size: int = 0


class QuoteSheet(Command, tag="sheet_quotes", frozen=True, kw_only=True):
    """Each quote only rests. One that has become illegal on the way, or would lock a market, pulls its series."""

    root: str = field(name="class")
    quotes: tuple[SheetQuote, ...]


class ReturnToSheet(Command, tag="sheet_return", frozen=True, kw_only=True):
    series: Series


class PullQuotes(Command, tag="pull_quotes", frozen=True, kw_only=True):
    """Turns the maker's sheet off and pulls its electronic quotes, in one class or in all."""

    root: str = field(name="class", default="")
    reason: str = ""
    who: str = ""  # an official or the host pulls this maker's


class SheetStarted(Event, tag="sheet_started", frozen=True, kw_only=True):
    who: Owner
    root: Root = field(name="class")
    contracts: Public[int]
    seconds: Public[int]

    def audit_text(self) -> str:
        return f"{self.who}'s sheet is on in {self.root}, until {self.contracts:,} trade within {self.seconds} s"


class SheetOverridden(Event, tag="sheet_overridden", frozen=True, kw_only=True):
    who: Owner
    series: Series
    by_hand: Public[bool]

    def audit_text(self) -> str:
        return f"{self.who} quotes {self.series} {'by hand' if self.by_hand else 'from the sheet again'}"


class QuotesPulled(Explained, tag="quotes_pulled", frozen=True, kw_only=True):
    who: Owner
    root: Root = field(name="class")
    reason: Sentence
    unsent: Public[bool] = False  # the link to the venue is down, so the pulls go when it is back

    def audit_text(self) -> str:
        done = "will be pulled when the link is back" if self.unsent else "are pulled"
        return f"{self.who}'s quotes in {self.root} {done}: {self.reason}"
