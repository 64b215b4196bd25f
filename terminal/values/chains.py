"""Values a vendor's chain, as of the moment when it was quoted."""

from collections.abc import Sequence
from datetime import date, time, timedelta
from statistics import median

from msgspec import Struct
from msgspec.structs import replace

from terminal.model.chain import Chain
from terminal.model.clock import Time, local, moment
from terminal.model.price import DOLLAR
from terminal.rules.day.calendar import business_day
from terminal.values.assumptions import CLOSE, usual_rate, years_left
from terminal.values.expiry import agrees_with_stock, unvalued, value_expiry
from terminal.values.forward import european_forward, pairs_near_the_money, with_implied_forward
from terminal.values.moves import Move, row_after
from terminal.values.pricer import Inputs
from terminal.values.rows import ExpiryMarket, ExpiryValues, OptionQuote, SeriesValue

NO_DATE = "The file does not say when it was quoted."

_OPEN = time(6, 30)
_DEEPEST = 5
_DEEP = 0.9  # of a dollar that a price falls for each dollar of strike

Expiries = dict[date, list[OptionQuote]]


class ChainValues(Struct, frozen=True, kw_only=True):
    at: Time | None
    rate: float
    underlyings: dict[str, float | None]
    expiries: tuple[ExpiryValues, ...]
    notes: tuple[str, ...]


def quoted_at(chain: Chain) -> Time | None:
    """Quotes saved outside trading hours, or with no time of day, are those of the last close."""
    if chain.day is None:
        return None
    if chain.at is None:
        return moment(business_day(chain.day, -1), CLOSE)
    saved = local(chain.at)
    day = business_day(saved.date() - timedelta(saved.time() < _OPEN), -1)
    return min(chain.at, moment(day, CLOSE))


def underlying_prices(chain: Chain, at: Time, rate: float, notes: list[str]) -> dict[str, float | None]:
    prices = {}
    for root, expiries in _classes(chain).items():
        stated = chain.spots[root] / DOLLAR if root in chain.spots else None
        prices[root] = _spot(root, expiries, stated, at, rate, chain.index(root) is None, notes)
    return prices


def value_chain(chain: Chain, rate: float | None = None, at: Time | None = None) -> ChainValues:
    """`at` stands for the chain's own time."""
    at = at or quoted_at(chain)
    # With no date, this is good enough to find the underlying's price, and no more.
    now = at or moment(min(quote.terms.expiry for quote in chain.quotes) - timedelta(days=3), CLOSE)
    if rate is None:
        rate = usual_rate(local(now).date())
    notes: list[str] = []
    spots = underlying_prices(chain, now, rate, notes)
    valued = []
    for root, expiries in _classes(chain).items():
        american = chain.index(root) is None
        for expiry, quotes in expiries.items():
            market = ExpiryMarket(
                root=root, expiry=expiry, at=now, spot=spots[root], american=american, rate=rate, quotes=tuple(quotes)
            )
            valued.append(value_expiry(market) if at else unvalued(market, NO_DATE))
    return ChainValues(at=at, rate=rate, underlyings=spots, expiries=tuple(valued), notes=tuple(notes))


def with_own_greeks(row: SeriesValue) -> SeriesValue:
    """As vendors print a chain: the Greeks go with the series' own IV, if any. The value stays the curve's."""
    if row.iv is None or row.vol is None:
        return row
    return replace(row_after(row, Move(vol=row.iv - row.vol)), value=row.value)


def _classes(chain: Chain) -> dict[str, Expiries]:
    classes: dict[str, Expiries] = {}
    for quote in chain.latest():
        option = quote.terms
        priced = OptionQuote(option.name, option.right, option.strike / DOLLAR, quote.bid / DOLLAR, quote.ask / DOLLAR)
        classes.setdefault(option.root, {}).setdefault(option.expiry, []).append(priced)
    return classes


def _spot(
    root: str, expiries: Expiries, stated: float | None, at: Time, rate: float, american: bool, notes: list[str]
) -> float | None:
    """The file's own, unless it has none or a stock's options contradict it."""
    # Options at their expiry still give the price, as their time value is none.
    spans = {
        expiry: Inputs(stated or 1.0, max(years_left(expiry, at), 1e-6), rate, 0.0, american) for expiry in expiries
    }
    ordered = sorted(expiries, key=lambda expiry: (expiry < local(at).date(), expiry))
    for expiry in ordered:
        inputs = spans[expiry]
        if pairs := pairs_near_the_money(expiries[expiry], inputs.discount):
            forward = european_forward(pairs, inputs.discount)
            if stated and (not american or agrees_with_stock(forward, inputs)):
                return stated
            # An index's dividends are unknown and offset the rate, so its nearest forward stands for it.
            spot = with_implied_forward(pairs, inputs, spot_known=False).spot if american else forward
            instead = f", which contradict the file's {stated:,.2f}" if stated else ""
            notes.append(f"The price of {root}, {spot:,.2f}, comes from calls and puts near the money{instead}.")
            return spot
    if stated:
        return stated
    for expiry in ordered:
        if deep := _from_deep_options(expiries[expiry], spans[expiry]):
            notes.append(f"The price of {root}, {deep:,.2f}, comes from options deep in the money.")
            return deep
    return None


def _from_deep_options(quotes: Sequence[OptionQuote], inputs: Inputs) -> float | None:
    """Options that move nearly one for one with their strike have no time value to speak of."""
    for right, sign in (("C", 1), ("P", -1)):
        side = [quote for quote in quotes if quote.right == right and quote.usable and quote.bid]
        deepest = sorted(side, key=lambda quote: sign * quote.strike)[:_DEEPEST]
        while len(deepest) > 1:
            if deepest[0].mid - deepest[-1].mid >= _DEEP * inputs.discount * abs(
                deepest[0].strike - deepest[-1].strike
            ):
                discount = 1.0 if right == "P" and inputs.american else inputs.discount
                spot = median(quote.strike * discount + sign * quote.mid for quote in deepest)
                return spot if spot > 0 else None
            deepest.pop()
    return None
