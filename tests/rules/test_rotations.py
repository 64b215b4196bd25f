"""The engine's opening against a search of every price, contract by contract."""

from fractions import Fraction
from random import Random

import pytest

from tests.support import Pit, X

NICKELS = [*range(5, 300, 5), *range(300, 900, 10)]  # cents


def naive(interest, quotes):
    """`interest` is (side, cents or None, qty, customer). Returns (cents, qty), (None, 0) or "rfq"."""

    def count(side, test):
        return sum(qty for on, limit, qty, _ in interest if on == side and (limit is None or test(limit)))

    def volume(price):
        return min(count("buy", lambda limit: limit >= price), count("sell", lambda limit: limit <= price))

    def better(side, price):
        return count(side, lambda limit: limit > price if side == "buy" else limit < price)

    def customers_left(price):
        return sum(
            max(0, sum(each[2] for each in interest if each[:2] == (side, price) and each[3]) - room)
            for side in ("buy", "sell")
            for room in [volume(price) - better(side, price)]
        )

    if not any(map(volume, NICKELS)):
        return None, 0
    low, high = min(bid for bid, _ in quotes) * 0.75, max(ask for _, ask in quotes) * 1.25
    allowed = [price for price in NICKELS if low <= price <= high]
    most = max(map(volume, allowed))
    best = [each for each in allowed if volume(each) == most >= max(better("buy", each), better("sell", each))]
    if not best:
        return "rfq"
    middle = Fraction(best[0] + best[-1], 2)
    return min(best, key=lambda price: (abs(price - middle), customers_left(price), -price)), most


@pytest.mark.parametrize("seed", range(2))
def test_the_price_is_the_naive_one(seed):
    dice, outcomes = Random(seed), set()
    for _ in range(100):
        pit, interest, quotes = Pit(phase="preopen", series=[X]), [], []
        centre = dice.choice((6, 40, 58, 61, 75))
        for who in ["LMM", "MM1", "MM2"][: dice.randint(1, 3)]:
            at, size = centre + dice.randint(-4, 1), dice.randint(1, 30)
            bid, ask = NICKELS[at], NICKELS[at + dice.randint(1, 4)]
            assert not pit.quote(who, f"{bid / 100:.2f}", f"{ask / 100:.2f}", size).refusal
            quotes.append((bid, ask))
            interest += [("buy", bid, size, False), ("sell", ask, size, False)]
        for number in range(dice.randint(0, 6)):
            side, qty, customer = dice.choice(("buy", "sell")), dice.choice((5, 10, 10, 40)), dice.random() < 0.7
            limit = None if dice.random() < 0.2 else NICKELS[max(0, centre + dice.randint(-4, 4) * dice.choice((1, 4)))]
            pit.order(f"O{number}", side, qty, limit and f"{limit / 100:.2f}", "customer" if customer else "firm")
            interest.append((side, limit, qty, customer))
        made, wanted = pit.ok("TO1", "rotate"), naive(interest, quotes)
        if wanted == "rfq":
            assert (len(made.of("rfq")), made.of("opened"), made.trades) == (1, [], [])
        else:
            price = wanted[0] and f"{wanted[0] / 100:.2f}"
            assert [(each["price"], each["qty"]) for each in made.of("opened")] == [(price, wanted[1])]
            assert sum(trade[2] for trade in made.trades) == wanted[1]
            assert {trade[3] for trade in made.trades} <= {price}
        outcomes.add(wanted if wanted == "rfq" else bool(wanted[1]))
        pit.check()
    assert outcomes == {"rfq", True, False}
