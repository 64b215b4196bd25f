"""Commission, and shares of money that always add up."""

from collections.abc import Sequence

from terminal.model.price import CENT, ZERO, Price, nearest
from terminal.rules.book.allocation import apportion


def apportion_money(amount: Price, weights: Sequence[int]) -> list[Price]:
    """In whole cents, which a premium and a commission always are."""
    return [CENT * cents for cents in apportion(amount // CENT, weights)]


def commission(contracts: int, rate: Price, minimum: Price) -> Price:
    """For one order on one day, to the nearest cent. Where nothing stands, not even the minimum is due."""
    return CENT * nearest(max(rate * contracts, minimum), CENT) if contracts else ZERO
