"""One series: our book, the away quotes, and the NBBO that they make."""

from typing import Literal

from terminal.book.side import BookSide, Resting
from terminal.model.market import Away, Side, TwoSided
from terminal.model.price import ZERO, Price
from terminal.model.series import Series, terms

Phase = Literal["preopen", "rotation", "open", "halted", "closed"]


class SeriesBook:
    def __init__(self, series: Series, phase: Phase) -> None:
        self.series = series
        self.terms = terms(series)
        self.phase = phase
        self.sides: dict[Side, BookSide] = {"buy": BookSide("buy"), "sell": BookSide("sell")}
        self.away: dict[str, Away] = {}
        self.excluded: set[str] = set()  # away exchanges declared unreliable, 6.94(e)

    def ours(self) -> TwoSided:
        bid, ask = self.sides["buy"].best, self.sides["sell"].best
        return TwoSided(
            bid.price if bid else ZERO, bid.qty if bid else 0, ask.price if ask else ZERO, ask.qty if ask else 0
        )

    def quote_of(self, maker: str) -> TwoSided:
        """What is left of a maker's electronic quote."""
        bid, ask = self.sides["buy"].resting.get(maker), self.sides["sell"].resting.get(maker)
        return TwoSided(
            bid.price if bid else ZERO, bid.qty if bid else 0, ask.price if ask else ZERO, ask.qty if ask else 0
        )

    def best_of_others(self, side: Side, maker: str) -> Price | None:
        """Our best bid for "buy", or offer for "sell", without a maker's quote."""
        levels = (level for level in self.sides[side] if level.customers or level.dealers.keys() - {maker})
        return next((level.price for level in levels), None)

    def makers(self) -> list[str]:
        return sorted({each.name for side in self.sides.values() for each in side.resting.values() if each.quote})

    def clear_quotes(self) -> None:
        self.away.clear()
        for maker in self.makers():
            for side in self.sides.values():
                side.remove(maker)

    def customers_at(self, side: Side, price: Price) -> list[Resting]:
        level = self.sides[side].level(price)
        return list(level.customers.values()) if level else []

    def protected(self) -> list[Away]:
        """The away quotes that count: firm, not in rotation and not excluded."""
        excluded = self.excluded
        return [
            away for away in self.away.values() if away.firm and not away.rotation and away.exchange not in excluded
        ]

    def best_away(self, side: Side) -> Price | None:
        """The best protected bid for "buy", or offer for "sell"."""
        best = None
        for away in self.protected() if self.away else ():
            quote = away.quote
            if side == "buy":
                if quote.bid_size and (best is None or quote.bid > best):
                    best = quote.bid
            elif quote.ask_size and (best is None or quote.ask < best):
                best = quote.ask
        return best

    def nbbo(self) -> TwoSided:
        ours = self.ours()
        bid, bid_size, ask, ask_size = ours.bid, ours.bid_size, ours.ask, ours.ask_size
        for away in self.protected():
            quote = away.quote
            if quote.bid_size and quote.bid >= bid:
                bid, bid_size = quote.bid, quote.bid_size + (bid_size if quote.bid == bid else 0)
            if quote.ask_size and (not ask_size or quote.ask <= ask):
                ask, ask_size = quote.ask, quote.ask_size + (ask_size if quote.ask == ask else 0)
        return TwoSided(bid, bid_size, ask, ask_size)


class Books(dict[Series, SeriesBook]):
    """The listed series. An expired one is not `in` here, but `books[series]` still finds it, for its old trades."""

    def __init__(self) -> None:
        super().__init__()
        self._expired: dict[Series, SeriesBook] = {}

    def __missing__(self, series: Series) -> SeriesBook:
        return self._expired[series]

    def expire(self, series: Series) -> None:
        self._expired[series] = self.pop(series)
