from contextlib import suppress
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terminal.floor.desks.crowd.spread_legs import price_legs
from terminal.floor.desks.crowd.spreads import check_prices
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.model.base import Refusal
from terminal.model.crowd.outcry import Voice
from terminal.model.crowd.spreads import Leg, net_of
from terminal.model.price import parse_price, price_text
from terminal.views.crowd.precedence import priority_record
from terminal.views.crowd.spreads import standing, story, strategy
from tests.replicas import Replicas
from tests.support import FAR, PUT, Pit, X

STOCK = {"side": "buy", "qty": 1000, "price": "25.10"}


def spread(pit, *legs, **more):
    terms = {"id": "P1", "qty": 10, "account": "customer", "contra": "MM1"} | more
    written = [dict(zip(("series", "side", "price", "ratio"), leg, strict=False)) for leg in legs]
    return pit.do("FB1", "spread_trade", legs=written, **terms)


def book(pit, series, bid, ask, account="customer", qty=50):
    for side, price in (("buy", bid), ("sell", ask)):
        assert not pit.order(f"{side}-{series}", side, qty, price, account, series=series).refusal


def record(pit):
    return [(row.entry.kind, row.trade.event.id) for row in priority_record(pit.state, pit.state.date)]


@pytest.mark.parametrize(
    ("near", "far", "rule"),
    [
        ("2.05", "1.05", None),
        ("2.00", "1.00", None),
        ("2.05", "1.00", "6.75(e)"),
        ("2.10", "1.05", "6.75(e)"),
        ("2.00", "0.95", "6.75(e)"),
    ],
)
def test_a_locked_book_gives_way_unless_it_can_fill_the_net(pit, near, far, rule):
    book(pit, X, "2.00", "2.05")
    book(pit, FAR, "1.00", "1.05")
    made = spread(pit, (X, "buy", near), (FAR, "sell", far))
    assert made.rule == rule
    assert made.trades == ([] if rule else [("P1", "MM1", 10, near), ("MM1", "P1", 10, far)])
    assert record(pit) == ([] if rule else [("spread", "T1"), ("spread", "T2")])


@pytest.mark.parametrize(("account", "rule"), [("customer", "6.75 Commentary .01(f)"), ("firm", None)])
def test_customers_are_not_passed_where_prices_inside_make_the_net(pit, account, rule):
    book(pit, X, "2.00", "2.10", account)
    book(pit, FAR, "1.00", "1.10", account)
    made = spread(pit, (X, "buy", "2.10"), (FAR, "sell", "1.10"))
    assert made.rule == rule
    assert not rule or "2.05 and 1.05" in made.refusal["reason"]
    assert spread(pit, (X, "buy", "2.05"), (FAR, "sell", "1.05"), id="P2").rule is None
    assert record(pit) == []


@pytest.mark.parametrize(("booked", "rule"), [(2, "6.75(e)"), (1, None)])
def test_a_ratio_goes_to_the_book_only_if_it_holds_a_whole_unit(pit, booked, rule):
    book(pit, X, "2.00", "2.05")
    book(pit, FAR, "1.00", "1.05", qty=booked)
    made = spread(pit, (X, "buy", "2.05"), (FAR, "sell", "1.00", 2))
    assert (made.rule, [qty for _, _, qty, _ in made.trades]) == (rule, [] if rule else [10, 20])


def test_sixteen_legs_are_priced_and_trade_but_not_seventeen(new_pit):
    names = [f"XYZ 2006-03-18 C {strike}" for strike in range(10, 27)]
    pit = new_pit(series=names)
    for name in names:
        book(pit, name, "2.80", "3.40")
    legs = [Leg(name, "sell" if place % 2 else "buy", ratio=1 + place % 3) for place, name in enumerate(names)]
    assert price_legs(pit.state, legs, 0, tied=False).refusal.code == "spreads.most_legs"
    priced = price_legs(pit.state, legs[:16], parse_price("3.15"), tied=False).options[0]
    written = [(leg.series, leg.side, price_text(leg.price), leg.ratio) for leg in priced]
    assert net_of(priced) == parse_price("3.15")
    assert spread(pit, *written, (names[16], "buy", "3.00")).refusal["field"] == "legs"
    assert len(spread(pit, *written).trades) == 16


@pytest.mark.parametrize(
    ("legs", "more", "field"),
    [
        ([(X, "buy", "2.00")], {}, "legs"),
        ([(X, "buy", "2.00"), (X, "sell", "2.05")], {}, "legs"),
        ([(X, "buy", "2.00"), (PUT, "buy", "2.01")], {}, "legs"),
        ([(X, "buy", "2.00"), (PUT, "buy")], {}, "legs"),
        ([(X, "buy", "2.00"), (PUT, "buy", "2.00", 0)], {}, "legs"),
        ([(X, "buy", "2.00"), (PUT, "buy", "2.00", 11)], {}, "legs"),
        ([(X, "buy", "2.00"), (PUT, "buy", "2.00")], {"contra": "FB1"}, "contra"),
        ([(X, "buy", "2.00"), (PUT, "buy", "2.00")], {"qty": 0}, "qty"),
        ([(X, "buy", "2.00")], {"stock": STOCK | {"price": "0"}}, "stock"),
    ],
)
def test_a_bad_ticket_names_its_field(pit, legs, more, field):
    assert spread(pit, *legs, **more).refusal["field"] == field


@pytest.mark.parametrize(
    ("account", "price", "rule"), [("customer", "2.00", "6.75(e)"), ("customer", "2.05", None), ("firm", "2.00", None)]
)
def test_a_tied_order_never_goes_ahead_of_customers(pit, account, price, rule):
    book(pit, X, "2.00", "2.10", account)
    made = spread(pit, (X, "sell", price), stock=STOCK)
    assert (made.rule, made.trades) == (rule, [])


@pytest.mark.parametrize("kind", ["stock", "ssf"])
@pytest.mark.parametrize(
    ("at", "price", "prints"),
    [
        ("07:02:00", "25.10", True),
        ("07:02:01", "25.10", False),
        ("07:00:05", "25.09", False),
        ("07:00:05", None, False),
    ],
)
def test_the_options_are_held_until_the_other_leg_is_done_as_agreed(pit, kind, at, price, prints):
    spread(pit, (X, "sell", "2.00"), stock=STOCK | {"kind": kind})
    pit.restart()
    assert pit.do("MM2", "stock_leg", id="P1").refusal["field"] == "by"
    made = pit.do("FB1", "stock_leg", id="P1", price=price, at=at)
    assert made.trades == ([("MM1", "P1", 10, "2.00")] if prints else [])
    assert bool(made.of("spread_released")) != prints


def test_a_held_order_binds_although_a_customer_has_come_and_goes_on_the_record(pit):
    spread(pit, (X, "sell", "2.00"), stock=STOCK)
    pit.order("C1", "buy", 5, "2.00")
    assert len(pit.ok("MM1", "stock_leg", id="P1", price="25.10").trades) == 1
    assert record(pit) == [("stock/option", "T1")]


def test_the_close_releases_options_that_wait_through_a_halt(pit):
    spread(pit, (X, "sell", "2.00"), stock=STOCK, at="13:01:00")
    pit.ok("TO1", "halt", reason="News")
    assert len(pit.wait("13:02:00").of("spread_released")) == 1


def test_strategies_start_from_one_series(pit):
    assert strategy(pit.state, "Ratio 1×2", X, "sell") == [Leg(X, "sell"), Leg(FAR, "buy", ratio=2)]
    assert strategy(pit.state, "Combination", X, "buy") == [Leg(X, "buy"), Leg(PUT, "sell")]
    with pytest.raises(ValueError, match="not listed"):
        strategy(pit.state, "Calendar", X, "buy")


LEG = st.tuples(
    st.sampled_from(["buy", "sell"]),
    st.integers(1, 2),
    st.integers(0, 3),
    st.integers(1, 3),
    st.sampled_from(["customer", "firm"]),
)


@settings(max_examples=40)
@given(st.lists(LEG, min_size=2, max_size=3), st.booleans())
def test_the_pricer_offers_a_net_exactly_when_some_legal_prices_make_it(drawn, tied):
    pit, legs, ranges = Pit(), [], []
    ladder = [parse_price(each) for each in ("2.85", "2.90", "2.95", "3.00", "3.10", "3.20", "3.30")]
    for series, (side, ratio, start, width, account) in zip((X, PUT, FAR), drawn, strict=False):
        ranges.append(ladder[start : start + width + 1])
        book(pit, series, price_text(ranges[-1][0]), price_text(ranges[-1][-1]), account)
        legs.append(Leg(series, side, ratio=ratio))
    legal = {}
    for prices in product(*ranges):
        priced = tuple(Leg(leg.series, leg.side, price, leg.ratio) for leg, price in zip(legs, prices, strict=True))
        ways = legal.setdefault(net_of(priced), set())
        with suppress(Refusal):
            check_prices(pit.state, priced, tied=tied)
            ways.add(priced)
    for net in range(min(legal) - 500, max(legal) + 1000, 500):
        found = price_legs(pit.state, legs, net, tied=tied)
        assert set(found.options) <= legal.get(net, set())
        assert bool(found.options) == bool(legal.get(net)) == (found.refusal is None)
        assert all(legal[each] for each in found.nearest)


RATIO = ((X, "buy", "2.10"), (FAR, "sell", "1.00", 2))


def shared(pit, *heard, legs=RATIO, **more):
    crowd = [dict(zip(("who", "qty", "turn"), voice, strict=True)) for voice in heard]
    return spread(pit, *legs, **{"contra": "", "crowd": crowd} | more)


def test_the_crowd_shares_a_spread_in_whole_units_by_turn(pit):
    pit.quote("LMM", "2.00", "2.10")
    event = shared(pit, ("MM2", 50, 2), ("MM1", 3, 1), ("MM3", 50, 2), ("LMM", 50, 3))
    assert event.trades == [
        *(("P1", who, qty, "2.10") for who, qty in (("MM1", 3), ("MM2", 4), ("MM3", 3))),
        *((who, "P1", qty, "1.00") for who, qty in (("MM1", 6), ("MM2", 8), ("MM3", 6))),
    ]
    assert "2 spoke together and share 7" in pit.state.trades["T2"].event.selling.why.text
    assert not pit.state.orders.live


@pytest.mark.parametrize(
    ("heard", "more", "words"),
    [
        ([("MM1", 4, 1), ("MM2", 5, 2)], {}, "will trade 9 of 10"),
        ([("MM1", 5, 1), ("MM1", 5, 2)], {}, "twice"),
        ([("FB1", 10, 1)], {}, "its own order"),
        ([("MM1", 10, 1)], {"contra": "MM2"}, "one contra, or the crowd"),
        ([], {}, "one contra, or the crowd"),
    ],
)
def test_a_spread_needs_takers_for_all_of_it(pit, heard, more, words):
    assert words in shared(pit, *heard, **more).refusal["reason"]


def test_every_taker_of_a_tied_order_is_held_through_a_restart(pit):
    shared(pit, ("MM1", 6, 1), ("MM2", 6, 2), legs=[(X, "sell", "2.10")], stock=STOCK)
    pit.restart()
    assert "not a party" in pit.do("MM3", "stock_leg", id="P1", price="25.10").refusal["reason"]
    assert pit.do("MM2", "stock_leg", id="P1", price="25.10").trades == [
        ("MM1", "P1", 6, "2.10"),
        ("MM2", "P1", 4, "2.10"),
    ]


def test_the_answers_stand_for_what_a_part_fill_leaves(pit):
    pit.ok(
        "FB1",
        "spread_request",
        id="R1",
        qty=25,
        legs=[{"series": X, "side": "buy"}, {"series": FAR, "side": "sell", "ratio": 2}],
    )
    for who, net, qty in (("MM2", "0.15", 30), ("MM1", "0.10", 14)):
        pit.ok(who, "spread_respond", id="R1", net=net, qty=qty)
    spread(pit, *RATIO)
    inquiry = pit.state[Spreads].inquiry("R1")
    assert (inquiry.left, inquiry.voices_at(1500)) == (15, (Voice("MM1", 4, 1), Voice("MM2", 30, 2)))
    spread(pit, *RATIO, id="P2", qty=15, contra="MM2")
    assert pit.state[Spreads].inquiry("R1") is None


def test_a_spread_shows_that_a_leg_no_longer_stands(pit):
    spread(pit, *RATIO)
    pit.ok("FEED", "refuse_trade", trade="T2", reason="No such account")
    found = pit.state[Spreads].by_id["P1"]
    assert (standing(pit.state, found), story(pit.state, found)[-31:]) == (
        "Corrected",
        "T2 was refused: No such account",
    )


def test_stock_done_in_a_halt_binds_overnight_and_prints_when_the_halt_is_lifted(pit):
    spread(pit, (X, "sell", "2.00"), stock=STOCK, at="13:01:00")
    pit.ok("TO1", "halt", reason="News")
    assert pit.ok("FB1", "stock_leg", id="P1", price="25.10").trades == []
    assert pit.do("MM1", "stock_leg", id="P1").rule == "6.47(e)(1)"
    pit.ok("TO1", "next_day", at="13:30:00")
    assert standing(pit.state, pit.state[Spreads].by_id["P1"]) == "Bound"
    assert pit.ok("TO1", "resume", reason="Over", at="07:00:00").trades == [("MM1", "P1", 10, "2.00")]


def test_bound_options_that_expire_in_their_halt_are_left_to_the_parties(new_pit):
    pit = new_pit(date="2006-03-17")
    spread(pit, (X, "sell", "2.00"), stock=STOCK)
    pit.ok("TO1", "halt", reason="News")
    pit.ok("FB1", "stock_leg", id="P1", price="25.10")
    assert pit.ok("TO1", "next_day", at="13:30:00").alerts == ["6.47(e)(1)"]
    assert pit.ok("TO1", "resume", reason="Over").trades == []


@pytest.mark.parametrize(
    ("side", "limit", "broker", "ahead"),
    [
        ("buy", "2.10", "FB2", True),
        ("sell", "2.05", "FB2", True),
        ("sell", None, "FB2", True),
        ("buy", "2.05", "FB2", False),
        ("buy", "2.10", "FB1", False),
    ],
)
def test_going_ahead_of_another_brokers_order_is_on_the_record(pit, side, limit, broker, ahead):
    pit.order("H1", side, 20, limit, to=broker)
    made = spread(pit, (X, "buy", "2.10"), (PUT, "buy", "1.00"))
    assert made.of("spread_traded")[0].get("ahead_of", []) == ["H1"] * ahead
    assert [row.entry.ahead_of for row in priority_record(pit.state, pit.state.date)] == [
        "H1 (held by FB2)"
    ] * 2 * ahead
    assert "H1" not in story(pit.state, pit.state[Spreads].by_id["P1"])


def test_only_officials_hear_which_held_order_a_spread_went_ahead_of(pit):
    pit.order("H1", "buy", 20, "2.10", to="FB2")
    spread(pit, (X, "buy", "2.10"), (PUT, "buy", "1.00"))
    days = Replicas(["FB1", "MM1"]).hear(pit.stored()).days | {"TO1": pit.day()}
    heard = {name: day[Spreads].by_id["P1"].traded.ahead_text() for name, day in days.items()}
    assert heard == {"FB1": "", "MM1": "", "TO1": "H1 (held by FB2)"}
