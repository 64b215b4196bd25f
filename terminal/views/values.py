"""The floor's market as valuation reads it, and values in words."""

from datetime import date
from functools import cache

from terminal.book.series import SeriesBook
from terminal.floor.state import FloorState
from terminal.model.market import Side, Underlying, best_for, opposite
from terminal.model.price import CENT, DOLLAR, Price, nearest, price_text
from terminal.model.series import Series, terms
from terminal.values.assumptions import Assumptions
from terminal.values.expiry import value_expiry
from terminal.values.rows import ExpiryMarket, ExpiryValues, OptionQuote, SeriesValue
from terminal.values.trades import Lookup

NOT_LISTED = "It is not listed."


def stock_price(stock: Underlying | None) -> Price | None:
    """The last sale, brought inside the quote unless that is inverted or one-sided."""
    if stock is None:
        return None
    if not 0 < stock.bid <= stock.ask:
        return stock.last or None
    return max(stock.bid, min(stock.last, stock.ask)) if stock.last else Price((stock.bid + stock.ask) // 2)


def class_price(state: FloorState, root: str) -> Price | None:
    return stock_price(state.classes[root].underlying)


def _best_of_others(book: SeriesBook, side: Side, maker: str) -> Price | None:
    return best_for(opposite(side), book.best_of_others(side, maker), book.best_away(side))


def _quote(book: SeriesBook, without: str) -> OptionQuote:
    bid = _best_of_others(book, "buy", without) or 0
    ask = _best_of_others(book, "sell", without) or 0
    return OptionQuote(book.series, book.terms.right, book.terms.strike / DOLLAR, bid / DOLLAR, ask / DOLLAR)


def expiry_market(
    state: FloorState, root: str, expiry: date, assumptions: Assumptions, without: str = ""
) -> ExpiryMarket:
    """The NBBO of each series. A maker's own quotes are left out, or quoting around the values would move them."""
    option_class = state.classes[root]
    spot = stock_price(option_class.underlying)
    return ExpiryMarket(
        root=root,
        expiry=expiry,
        at=state.now,
        spot=spot / DOLLAR if spot else None,
        american=option_class.listing.index is None,
        rate=assumptions.rate_on(state.date),
        dividends=assumptions.dividends.get(root),
        quotes=tuple(_quote(book, without) for book in option_class.books if book.terms.expiry == expiry),
    )


def values_now(state: FloorState, assumptions: Assumptions | None = None, without: str = "") -> Lookup:
    """Values each expiry when it is first asked for, on the caller's thread. A window uses `seat.values` instead."""

    @cache
    def valued(root: str, expiry: date) -> ExpiryValues:
        return value_expiry(expiry_market(state, root, expiry, assumptions or Assumptions(), without))

    def value_of(series: Series) -> SeriesValue:
        if series not in state.books:
            return SeriesValue(series, reason=NOT_LISTED)
        return valued(terms(series).root, terms(series).expiry).rows[series]

    return value_of


def worth_text(value: Price) -> str:
    """To the cent: a model is no more exact than that."""
    return price_text(Price(nearest(value, CENT) * CENT))


def vol_text(vol: float) -> str:
    return f"{vol * 100:.1f}"


def delta_text(delta: float) -> str:
    """As the floor says it: 45 is 45 shares a contract."""
    return str(round(delta * 100))


def greek_text(greek: float) -> str:
    return f"{greek:z.3f}"


def value_summary(row: SeriesValue) -> str:
    """One line: the value and delta, with the IV or why there is none."""
    if row.value is None or row.delta is None:
        return f"No value. {row.reason}"
    known = f"Worth {worth_text(row.value)} · delta {delta_text(row.delta)}"
    return f"{known} · {row.reason if row.iv is None else f'IV {vol_text(row.iv)}'}"


def explain_value(row: SeriesValue, expiry: ExpiryValues) -> str:
    """How a value was reached, or why there is none."""
    if row.value is None or row.vol is None or row.inputs is None:
        return f"No value. {row.reason}"
    inputs = row.inputs
    return " ".join(
        [
            row.reason,
            f"Worth {worth_text(row.value)} at {vol_text(row.vol)}% volatility:",
            f"{'American' if inputs.american else 'European'}, {inputs.years * 365:,.1f} days,",
            f"underlying {inputs.spot:,.2f}, rate {inputs.rate * 100:g}%.",
            expiry.basis,
            f"Gamma {greek_text(row.gamma or 0)}, vega {greek_text(row.vega or 0)} a point,",
            f"theta {greek_text(row.theta or 0)} a day.",
        ]
    ).strip()
