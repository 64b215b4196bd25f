"""Seeded random days. The fixture also checks that contracts are conserved and that a rebuild equals the live state."""

from random import Random

import pytest

from terminal.model.market import SIDES, better_for, opposite
from terminal.model.price import price_text
from terminal.model.trades import Traded
from tests.support import Pit, X, check_invariants


def random_command(dice, number):
    def price(low=38, high=48):
        return price_text(500 * dice.randint(low, high))

    side, id, earlier = dice.choice(SIDES), f"O{number}", f"O{dice.randrange(max(0, number - 25), number + 1)}"
    request = f"Q{number // 25}"
    account = dice.choice(("customer", "customer", "firm", "away_market_maker"))
    quote = {
        "bid": price(36, 43),
        "bid_size": dice.randint(0, 60),
        "ask": price(44, 50),
        "ask_size": dice.randint(1, 60),
    }
    order = {"id": id, "side": side, "qty": dice.randint(1, 80), "account": account}
    return dice.choice(
        [
            *[("OF1", "order", order | {"price": price(), "tif": dice.choice(("day", "day", "gtc", "ioc", "fok"))})]
            * 5,
            ("OF1", "order", order),
            ("OF1", "cancel", {"id": earlier}),
            ("OF1", "replace", {"id": earlier, "qty": dice.randint(1, 80), "price": dice.choice((None, price()))}),
            *[(dice.choice(("LMM", "MM1", "MM2")), "quote", quote)] * 3,
            ("FEED", "away_quote", quote | {"exchange": dice.choice(("ISE", "CBOE")), "firm": dice.random() < 0.8}),
            ("FB1", "sizequote_request", {"id": request, "side": side, "qty": dice.randint(240, 600)}),
            (
                dice.choice(("MM1", "MM2", "FB2")),
                "sizequote_respond",
                {"id": request, "price": price(), "qty": dice.randint(1, 400)},
            ),
            ("FB1", "sizequote_execute", {"id": request, "improve": dice.choice((None, 0, 1, 2))}),
            ("OF1", "cabinet_order", order | {"position": dice.choice(("open", "close"))}),
            ("TO1", "step_up", {"qty": dice.choice((0, 30))}),
        ]
    )


def customers_in_line(book):
    return {
        side: [(each.name, each.price, each.qty) for level in book.sides[side] for each in level.customers.values()]
        for side in SIDES
    }


def check_nobody_is_passed_over(line, trades):
    left = {name: qty for side in SIDES for name, _, qty in line[side]}
    for trade in trades:
        side = opposite(trade.taker)
        filled = trade.party(side).name
        for name, price, _ in line[side]:
            if name == filled:
                break
            assert not left[name] or better_for(trade.taker, trade.price, price), f"{trade.id} passed over {name}"
        if filled in left:
            left[filled] -= trade.qty


def check_no_order_trades_through(trade):
    for side in SIDES:
        if side == trade.taker or trade.party(side).order:
            for away in trade.market.away:
                price = away.quote.price(opposite(side))
                assert not (away.firm and price and better_for(side, price, trade.price)), trade


def run_day(pit, seed, length=400):
    dice, trades = Random(seed), []
    for number in range(length):
        pit.skip(dice.choice((0, 0, 1, 4)))
        by, do, fields = random_command(dice, number)
        line, start = customers_in_line(pit.state.books[X]), len(pit.events)
        made = pit.do(by, do, **fields)
        if made.refusal:
            assert {event["event"] for event in made} <= {"rejected", "alert"}
        printed = [each for each in pit.events[start:] if isinstance(each, Traded) and each.venue != "cabinet"]
        check_nobody_is_passed_over(line, printed)
        for trade in printed:
            check_no_order_trades_through(trade)
        trades += printed
    check_invariants(pit.state)
    return trades


@pytest.mark.parametrize("seed", range(12))
def test_no_customer_is_passed_over_and_nothing_trades_through(pit, seed):
    trades = run_day(pit, seed)
    assert {trade.venue for trade in trades} == {"electronic", "sizequote"}
    for sizequote in (order for order in pit.state.orders.by_id.values() if order.id.startswith("Q")):
        assert sizequote.traded in (0, sizequote.qty)


def test_the_same_commands_give_the_same_events():
    first, second = Pit(), Pit()
    assert run_day(first, 99) == run_day(second, 99)
    assert first.events == second.events
