from itertools import count

import pytest

from terminal.floor.ledgers.broker.deck import Deck
from terminal.model.base import Why
from terminal.model.trades import Party, TradeAdjusted, TradeBusted
from terminal.views.broker.deck import liability
from tests.support import X

_IDS = count()
WHY = Why("floor.state", "6.87", "notice", "An error")


def sale(pit, qty, price):
    pit.order(f"S{next(_IDS)}", "sell", qty, price)
    return pit.order(f"B{next(_IDS)}", "buy", qty, price)


def happen(pit, act):
    """Something that another desk does, with the floor's reactions to it."""
    floor = pit.floor
    events = floor.advance(floor.now)
    act(floor)
    floor._react()
    pit.events += events


def opens_at(pit, qty, price):
    pit.ok("TO1", "rotate", gather=True)
    pit.quote("LMM", "2.00", "2.40")
    sale(pit, qty, price)
    assert pit.ok("TO1", "rotate").trades[0][2:] == (qty, price)


def entry(pit):
    return pit.state[Deck].by_id["O1"]


@pytest.fixture
def held(pit):
    pit.order("O1", "buy", 100, "2.30", to="FB1", client="FUND")
    return pit


@pytest.mark.parametrize(
    ("side", "price", "owed"), [("buy", "2.30", 0), ("buy", "2.25", 30), ("sell", "2.30", 0), ("sell", "2.35", 30)]
)
def test_a_print_is_through_only_beyond_the_limit(pit, side, price, owed):
    pit.order("O1", side, 100, "2.30", to="FB1")
    assert sale(pit, 30, price).alerts == ["6.46(d)"] * bool(owed)
    assert entry(pit).owed == owed


def test_the_debt_grows_with_each_print_up_to_the_order(held):
    assert "FB1 owes 70 at 2.30" in sale(held, 70, "2.25").of("alert")[0]["reason"]
    second = sale(held, 70, "2.20")
    assert (second.alerts, second.of("print_through")[0]["qty"], entry(held).owed) == ([], 30, 100)


def test_market_orders_agreed_contracts_and_an_orders_own_fills_are_not_printed_through(held):
    held.order("M1", "buy", 10, to="FB1")
    held.order("S", "sell", 10, "2.20")
    assert held.ok("FB1", "work_order", id="O1", qty=10).alerts == []
    held.ok("FB1", "mark_agreed", id="O1", qty=85)
    sale(held, 50, "2.25")
    assert (entry(held).owed, held.state[Deck].by_id["M1"].owed) == (5, 0)


def test_the_broker_fills_at_the_limit_when_the_market_has_gone(held):
    sale(held, 30, "2.25")
    held.quote("MM1", "2.40", "2.50")
    assert "30 at 2.30, or better. At the NBBO's 2.50 that costs you $600.00" in liability(held.state, entry(held)).text
    assert held.do("FB1", "pass_order", id="O1", to="FB2").rule == "6.46(d)"
    assert held.do("FB2", "make_good", id="O1").refusal
    made = held.ok("FB1", "make_good", id="O1")
    assert (made.trades, made.alerts) == ([("O1", "FB1", 30, "2.30")], [])
    assert (entry(held).owed, entry(held).order.leaves) == (0, 70)
    assert held.do("FB1", "make_good", id="O1").rule == "6.46(d)"


def test_the_customer_gets_a_better_price_where_there_is_one(held):
    sale(held, 30, "2.25")
    held.quote("MM1", "2.00", "2.15", size=10)
    held.away("CBOE", "2.00", "2.20")
    assert held.ok("FB1", "make_good", id="O1").trades == [("O1", "MM1", 10, "2.15"), ("O1", "FB1", 20, "2.20")]


def test_on_the_opening_the_debt_is_at_the_opening_price(held):
    opens_at(held, 40, "2.10")
    held.quote("MM1", "2.20", "2.30")
    assert held.ok("FB1", "make_good", id="O1").trades == [("O1", "FB1", 40, "2.10")]


def test_an_opening_rotation_prints_through_an_order_left_in_hand(new_pit):
    pit = new_pit(phase="preopen", series=[X])
    pit.order("O1", "buy", 100, "2.30", to="FB1")
    pit.quote("LMM", "2.00", "2.20")
    sale(pit, 15, "2.10")
    (alert,) = pit.ok("TO1", "rotate").of("alert")
    assert "opened at 2.10, through O1 to buy at 2.30: FB1 owes 15 at 2.10" in alert["reason"]


def test_a_worse_fill_pays_an_opening_debt_only_when_the_order_has_no_room_left(held):
    opens_at(held, 40, "2.10")
    held.quote("MM1", "2.20", "2.30", size=100)
    held.ok("FB1", "work_order", id="O1", qty=60)
    assert entry(held).owed == 40
    held.ok("FB1", "work_order", id="O1", qty=10)
    assert entry(held).owed == 30
    assert "due $200.00" in liability(held.state, entry(held)).text


def test_a_debt_outlives_the_order_and_the_day(held):
    sale(held, 30, "2.25")
    held.ok("OF1", "cancel", id="O1")
    held.ok("TO1", "next_day", at="13:05:00")
    assert entry(held).owed == 30


def test_a_cancelled_order_is_still_made_good(held):
    sale(held, 30, "2.25")
    held.ok("OF1", "cancel", id="O1")
    assert held.ok("FB1", "make_good", id="O1").trades == [("O1", "FB1", 30, "2.30")]
    assert entry(held).owed == 0


@pytest.mark.parametrize(
    ("event", "owed"),
    [
        (TradeBusted(trade="T1", why=WHY), 0),
        (TradeAdjusted(trade="T1", price=23000, why=WHY), 0),
        (TradeAdjusted(trade="T1", price=22500, why=WHY), 30),
    ],
)
def test_a_debt_follows_the_correction_of_its_print(held, event, owed):
    sale(held, 30, "1.00")
    happen(held, lambda floor: floor.emit(event))
    assert entry(held).owed == owed


@pytest.mark.parametrize(
    ("venue", "taker", "owed"),
    [("linkage", "FEED", 9), ("linkage", "LMM", 0), ("transfer", "LMM", 0), ("spread", "FB2", 0)],
)
def test_only_a_sale_on_this_floor_prints_through(held, venue, taker, owed):
    parties = [Party(name, name, "market_maker") for name in (taker, "MM2")]
    happen(held, lambda floor: floor.trade(X, 22000, 9, "buy", *parties, venue, held.state.market(X)))
    assert entry(held).owed == owed


def test_a_limit_cannot_be_pulled_back_past_a_price_that_is_owed(held):
    sale(held, 30, "2.20")
    assert held.do("OF1", "replace", id="O1", price="2.25").rule.startswith("6.46(d)")
    held.ok("OF1", "replace", id="O1", price="2.35")
    assert held.ok("FB1", "make_good", id="O1").trades == [("O1", "FB1", 30, "2.30")]
    held.ok("OF1", "replace", id="O1", price="2.25")
