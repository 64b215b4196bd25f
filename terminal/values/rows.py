"""What valuation is given, and the frozen rows that it gives back."""

from datetime import date

from msgspec import Struct

from terminal.model.clock import Time
from terminal.model.price import DOLLAR, Price
from terminal.model.series import Right, Series
from terminal.values.assumptions import Dividends
from terminal.values.curve import Curve
from terminal.values.pricer import Inputs


class OptionQuote(Struct, frozen=True):
    """In dollars a share. A missing side is 0."""

    series: Series
    right: Right
    strike: float
    bid: float
    ask: float

    @property
    def usable(self) -> bool:
        return self.ask > 0 and self.bid <= self.ask

    @property
    def mid(self) -> float:
        return (self.bid + self.ask) / 2

    @property
    def width(self) -> float:
        """Never under a cent, so that a locked market does not outweigh every other."""
        return max(self.ask - self.bid, 0.01)


class ExpiryMarket(Struct, frozen=True, kw_only=True):
    """Everything that the values of one expiry depend on."""

    root: str
    expiry: date
    at: Time
    spot: float | None
    american: bool
    rate: float
    dividends: Dividends | None = None
    quotes: tuple[OptionQuote, ...]


class SeriesValue(Struct, frozen=True):
    """For one share's worth of the option. Whatever has no answer is None, and `reason` says why."""

    series: Series
    value: Price | None = None
    iv: float | None = None  # implied by the middle of its own market; 0.25 is 25%
    vol: float | None = None  # on the fitted curve: what the value and the Greeks use
    delta: float | None = None  # -1 to 1
    gamma: float | None = None  # delta, for $1 in the underlying
    vega: float | None = None  # dollars, for one point of volatility
    theta: float | None = None  # dollars, for one calendar day
    parity: Price | None = None
    inputs: Inputs | None = None
    reason: str = ""
    american: bool = True


class ExpiryValues(Struct, frozen=True, kw_only=True):
    root: str
    expiry: date
    at: Time
    rows: dict[Series, SeriesValue] = {}
    inputs: Inputs | None = None
    curve: Curve | None = None
    fitted_at: Time | None = None  # earlier than `at` where the quotes have gone and the last curve is kept
    basis: str = ""  # where the forward and the curve came from, or why there are none, in sentences

    def vol_at(self, strike: Price) -> float | None:
        return self.curve.vol(strike / DOLLAR, self.inputs.forward) if self.curve and self.inputs else None


def to_price(dollars: float) -> Price:
    return Price(round(dollars * DOLLAR))
