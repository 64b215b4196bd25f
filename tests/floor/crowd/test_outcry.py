import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terminal.model.members import STANDARD_ROSTER
from terminal.views.crowd.outcry import preview
from tests.support import PUT, Pit, command


def voices(*heard):
    """Each is (who, qty), in its own turn, or (who, qty, turn)."""
    return [{"who": who, "qty": qty, "turn": (*turn, place)[0]} for place, (who, qty, *turn) in enumerate(heard, 1)]


def buy(pit, qty, price, *heard, by="FB1", **more):
    ticket = {"id": f"O{len(pit.events)}", "side": "buy", "account": "customer"} | more
    return pit.do(by, "outcry_trade", qty=qty, price=price, crowd=voices(*heard), **ticket)


def sellers(made):
    assert made.refusal is None, made.refusal
    return [(seller, qty) for _, seller, qty, _ in made.trades]


def test_customers_in_time_order_then_the_crowd_then_dealers(pit):
    pit.order("B1", "sell", 30, "2.20", "firm")
    pit.order("C1", "sell", 10, "2.20")
    pit.quote("MM3", "2.00", "2.20", 10)
    pit.order("C2", "sell", 5, "2.20")
    event = buy(pit, 65, "2.20", ("MM2", 20, 7), ("MM1", 10, 3))
    assert sellers(event) == [("C1", 10), ("C2", 5), ("MM1", 10), ("MM2", 20), ("B1", 15), ("MM3", 5)]
    trade = pit.state.trades["T1"].event
    assert (trade.venue, trade.taker, trade.buying.member) == ("outcry", "buy", "FB1")


@pytest.mark.parametrize(("qty", "shares"), [(30, [10, 10, 10]), (32, [11, 11, 10]), (50, [20, 20, 10]), (2, [1, 1])])
def test_those_who_spoke_together_share_equally(pit, qty, shares):
    made = buy(pit, qty, "2.20", ("MM1", 100, 1), ("MM2", 20, 1), ("MM3", 10, 1))
    assert [each for _, each in sellers(made)] == shares


@pytest.mark.parametrize(
    ("side", "account", "price", "rule"),
    [
        ("sell", "customer", "2.15", "6.75(b)"),
        ("sell", "firm", "2.15", "6.75(b)"),
        ("sell", "customer", "2.25", None),
        ("buy", "firm", "2.25", "6.75(a)"),
        ("buy", "customer", "2.20", "6.75(a)"),
        ("buy", "firm", "2.20", None),
        ("buy", "customer", "2.15", None),
    ],
)
def test_the_book_is_not_skipped(pit, side, account, price, rule):
    pit.order("B1", side, 7, price, account)
    made = buy(pit, 20, "2.20", ("MM1", 20))
    assert made.rule == rule
    assert not rule or f"B1 {'bids' if side == 'buy' else 'offers'} 7 at {price}" in made.refusal["reason"]


@pytest.mark.parametrize(
    ("ask", "heard", "expected"),
    [
        ("2.20", [("MM1", 100), ("LMM", 100)], [("C1", 10), ("LMM", 36), ("MM1", 54)]),
        ("2.20", [("MM1", 20), ("LMM", 100)], [("C1", 10), ("LMM", 70), ("MM1", 20)]),
        ("2.20", [("MM1", 100), ("LMM", 5)], [("C1", 10), ("LMM", 5), ("MM1", 85)]),
        ("2.20", [("MM1", 100)], [("C1", 10), ("LMM", 36), ("MM1", 54)]),
        ("2.25", [("MM1", 100), ("LMM", 100)], [("C1", 10), ("MM1", 90)]),
    ],
)
def test_the_lmm_takes_its_share_of_what_customers_left_only_at_its_quote(pit, ask, heard, expected):
    pit.quote("LMM", "2.00", ask, 100)
    pit.order("C1", "sell", 10, "2.20")
    assert sellers(buy(pit, 100, "2.20", *heard)) == expected


def test_an_absent_lmm_is_only_a_booked_dealer(new_pit):
    roster = [
        {"name": each.name, "role": each.role, "lead": each.lead, "remote": each.lead} for each in STANDARD_ROSTER
    ]
    pit = new_pit(roster=roster)
    pit.quote("LMM", "2.00", "2.20", 100)
    assert sellers(buy(pit, 100, "2.20", ("MM1", 90))) == [("MM1", 90), ("LMM", 10)]
    assert buy(pit, 10, "2.20", ("LMM", 10)).rule == "6.73"


def test_a_silent_lmm_trades_no_more_than_its_quote(pit):
    pit.quote("LMM", "2.00", "2.20", 50)
    assert buy(pit, 61, "2.20", ("MM1", 10)).rule == "6.75"
    assert sellers(buy(pit, 60, "2.20", ("MM1", 10))) == [("LMM", 50), ("MM1", 10)]


@pytest.mark.parametrize(
    ("wait", "price", "by", "earned"),
    [
        (60, "2.25", "FB1", True),
        (61, "2.25", "FB1", False),
        (0, "2.30", "FB1", False),
        (0, "2.15", "FB1", False),
        (0, "2.25", "FB2", False),
    ],
)
def test_split_price_priority_is_for_as_many_at_the_next_price(pit, wait, price, by, earned):
    buy(pit, 15, "2.20", ("MM2", 15))
    pit.skip(wait)
    pit.order("C1", "sell", 5, price)
    made = buy(pit, 45, price, ("MM1", 50), ("MM2", 50), by=by)
    assert sellers(made) == ([("C1", 5), ("MM2", 15), ("MM1", 25)] if earned else [("C1", 5), ("MM1", 40)])


def test_split_price_priority_does_not_pass_to_another_order(pit):
    for id in ("H1", "H2"):
        pit.order(id, "buy", 100, to="FB1")
    buy(pit, 15, "2.20", ("MM2", 15), order="H1")
    assert sellers(buy(pit, 10, "2.25", ("MM1", 50), ("MM2", 50), order="H2")) == [("MM1", 10)]


@pytest.mark.parametrize(("price", "through"), [("2.20", False), ("2.25", True), ("2.00", False), ("1.95", True)])
def test_a_trade_through_needs_confirming_and_alerts(pit, price, through):
    pit.away("CBOE", "2.00", "2.20")
    assert buy(pit, 10, price, ("MM1", 10)).rule == ("6.94(a)(1)" if through else None)
    made = buy(pit, 10, price, ("MM1", 10), trade_through=True)
    assert (len(made.trades), made.alerts.count("6.94(a)(1)")) == (1, through)


def test_a_held_order_is_filled_in_part_on_its_own_terms(pit):
    pit.order("H1", "buy", 50, "2.20", to="FB1", position="close")
    for wrong in ({"side": "sell"}, {"series": PUT}, {"account": "firm"}, {"by": "FB2"}):
        assert buy(pit, 10, "2.20", ("MM1", 10), order="H1", **wrong).refusal
    assert buy(pit, 10, "2.25", ("MM1", 10), order="H1").refusal["field"] == "price"
    assert buy(pit, 51, "2.20", ("MM1", 99), order="H1").refusal["field"] == "qty"
    assert buy(pit, 20, "2.20", ("MM1", 99), order="H1", id="R1").trades == [("H1", "MM1", 20, "2.20")]
    assert (pit.state.orders["H1"].leaves, pit.state.trades["T1"].event.buying.position) == (30, "close")
    assert buy(pit, 20, "2.20", ("MM1", 99), order="H1", id="R1").refusal["field"] == "id"


@pytest.mark.parametrize("heard", [[("FB1", 9)], [("MM1", 9), ("MM1", 9)], [("TO1", 9)], [("X", 9)], [("MM1", 0)]])
def test_a_bad_voice_is_refused(pit, heard):
    assert buy(pit, 5, "2.20", *heard).refusal["field"] == "crowd"


def test_a_makers_order_is_announced_and_does_not_trade_with_its_owner(pit):
    pit.order("H1", "buy", 5, "2.20", "market_maker", by="MM1", to="FB1")
    terms = {"id": "R", "side": "buy", "qty": 5, "price": "2.20", "account": "market_maker", "order": "H1"}
    assert pit.do("FB1", "outcry_trade", crowd=voices(("MM1", 5)), **terms).refusal["field"] == "crowd"
    seen = preview(pit.state, command("FB1", "outcry_trade", crowd=voices(("MM2", 5)), **terms))
    assert [why.rule for why in seen.cautions] == ["6.85(c)"]


@pytest.mark.parametrize(("price", "warned"), [("2.15", []), ("2.20", ["6.75(b)"])])
def test_a_better_spoken_price_is_pointed_out(pit, price, warned):
    pit.ok("FB1", "call_market")
    pit.quote("MM1", "2.00", "2.15", via="outcry")
    terms = {"id": "R", "side": "buy", "qty": 5, "price": price, "account": "customer", "crowd": voices(("MM2", 5))}
    assert [why.rule for why in preview(pit.state, command("FB1", "outcry_trade", **terms)).cautions] == warned


def ask(pit, qty=20, price="2.20", **more):
    terms = {"id": "S1", "side": "buy", "account": "customer"} | more
    return pit.do("FB1", "request_assignment", qty=qty, price=price, **terms)


@pytest.fixture
def short(pit):
    """The crowd offered 10 at 2.20, and they have traded."""
    assert ask(pit).refusal["reason"] == "Call for a market first"
    pit.ok("FB1", "call_market")
    pit.quote("MM1", "2.00", "2.20", 10, via="outcry")
    assert "trade the 10 still there" in ask(pit).refusal["reason"]
    buy(pit, 10, "2.20", ("MM1", 10))
    return pit


@pytest.mark.parametrize(("qty", "assigned"), [(20, 6), (6, 6), (4, 4)])
def test_an_official_assigns_one_contract_to_each_maker(short, qty, assigned):
    assert "established price is 2.20" in ask(short, price="2.15").refusal["reason"]
    assert ask(short, qty).refusal is None
    assert short.do("FB1", "assign_contracts", id="S1").rule == "6.37 Commentary .05"
    made = short.ok("TO1", "assign_contracts", id="S1")
    assert sellers(made) == [(who, 1) for who in ("LMM", "MM1", "MM2", "MM3", "MM4", "MM5")][:assigned]
    assert short.state.orders["S1"].leaves == qty - assigned
    assert not short.state.trades.dealt_lately("MM2", "XYZ")
    assert short.do("TO1", "assign_contracts", id="S1").refusal


def assigned_away(pit):
    trades = pit.ok("TO1", "assign_contracts", id="S1").trades
    assert len(trades) == 6
    return [(seller, price) for _, seller, _, price in trades if price != "2.20"]


@pytest.mark.parametrize(
    ("worst", "size", "away"),
    [
        (None, 1, []),
        ("2.25", 1, [("MM3", "2.25")]),
        ("2.40", 1, [("MM3", "2.25"), ("MM2", "2.30")]),
        ("2.40", 10, [("MM3", "2.25")]),  # MM3 has more at a better price than MM2's
    ],
)
def test_a_maker_who_quoted_away_owes_a_contract_at_its_own_price(short, worst, size, away):
    short.quote("MM2", "2.00", "2.30", 1, via="outcry")
    short.quote("MM3", "2.00", "2.25", size, via="outcry")
    assert ask(short, worst="2.15").refusal["field"] == "worst"
    assert ask(short, worst=worst).refusal is None
    assert assigned_away(short) == away


def test_a_makers_own_price_passes_neither_the_limit_nor_an_away_market(short):
    short.quote("MM2", "2.00", "2.30", 1, via="outcry")
    short.away("CBOE", "2.00", "2.25")
    short.order("H1", "buy", 20, "2.30", to="FB1")
    assert ask(short, order="H1", worst="2.35").refusal["code"] == "outcry.limit"
    ask(short, order="H1", worst="2.30")
    assert assigned_away(short) == []


def test_a_halt_ends_a_request_for_an_assignment(short):
    ask(short)
    assert short.ok("TO1", "halt", reason="news").of("assignment_ended")


def test_an_assignment_yields_to_a_customer_who_has_come_since(short):
    ask(short)
    short.order("C1", "sell", 1, "2.20")
    assert short.do("TO1", "assign_contracts", id="S1").rule == "6.75(b)"
    assert short.ok("TO1", "assign_contracts", id="S1", decline=True).trades == []


def test_a_request_lapses_across_a_restart_and_the_order_stays(short):
    ask(short)
    short.restart()
    assert not short.skip(119).of("assignment_ended")
    assert short.skip(1).of("assignment_ended")
    assert (short.state.orders["S1"].place, short.state.orders["S1"].leaves) == ("handheld", 20)


PRICES = st.sampled_from(["2.10", "2.15", "2.20", "2.25"])
SIDE, SIZE = st.sampled_from(["buy", "sell"]), st.integers(1, 90)
BOOKED = st.tuples(SIDE, SIZE, PRICES, st.sampled_from(["customer", "customer", "firm"]))
HEARD = st.lists(
    st.tuples(st.sampled_from(["LMM", "MM1", "MM2", "FB2"]), SIZE, st.integers(1, 3)), unique_by=lambda each: each[0]
)
TICKET = st.tuples(st.sampled_from(["trade", "trade", "regular", "facilitation"]), SIDE, SIZE, PRICES, HEARD)


@settings(max_examples=120)
@given(st.lists(st.tuples(st.lists(BOOKED, max_size=3), TICKET), min_size=1, max_size=5))
def test_contracts_are_conserved_and_no_booked_customer_is_passed_over(rounds):
    pit = Pit()
    pit.quote("LMM", "2.10", "2.25", 40)
    pit.ok("FB1", "call_market")
    for number, (booked, (kind, side, qty, price, heard)) in enumerate(rounds):
        for place, order in enumerate(booked):
            pit.order(f"B{number}-{place}", *order)
        before = [(each, each.leaves) for each in pit.state.orders.live.values() if each.place == "book"]
        terms = {"id": f"O{number}", "side": side, "qty": qty, "price": price, "account": "customer"}
        do, more = ("outcry_trade", {}) if kind == "trade" else ("cross", {"kind": kind})
        sent = command("FB1", do, crowd=voices(*heard), **terms, **more)
        seen, event = preview(pit.state, sent), pit.run(sent)
        if event.refusal:
            assert seen.refusal.text == event.refusal["reason"]
            assert all(order.leaves == leaves for order, leaves in before)
            continue
        parties = [(pit.state.trades[each["id"]].event, each["qty"]) for each in event.of("trade")]
        contras = [(trade.selling if side == "buy" else trade.buying, size) for trade, size in parties]
        printed = [
            (party.name.replace("FIRM", "Your firm") + " quote" * party.quote, size, party.why)
            for party, size in contras
        ]
        assert printed == [(fill.who, fill.qty, fill.why) for fill in seen.fills]
        assert sum(size for _, size in contras) == qty
        for who, size, _ in heard:
            assert sum(got for party, got in contras if party.name == who and not party.quote) <= size
        customers = [order for order, _ in before if order.account == "customer"]
        for order in (each for each in customers if each.leaves):
            gap = (order.price - sent.price) * (1 if order.side == "buy" else -1)
            assert gap < 0 or (gap == 0 and order.side != side)
            if gap == 0:
                ahead = [each.id for each in customers[: customers.index(order) + 1]]
                assert all(party.name in ahead for party, _ in contras)
    pit.check()


def with_public(pit, qty, /, *others, **public):
    """FB2 speaks last, for a customer."""
    crowd = [*voices(*others), {"who": "FB2", "qty": 50, "turn": 9, "customer": True} | public]
    return pit.do("FB1", "outcry_trade", id="O", side="buy", qty=qty, price="2.20", account="customer", crowd=crowd)


@pytest.mark.parametrize(
    ("heard", "directed", "shares"),
    [
        ([("MM1", 100)], 0, [("LMM", 40), ("MM1", 60)]),
        ([("MM1", 100)], 15, [("LMM", 25), ("FB2", 15), ("MM1", 60)]),
        ([("MM1", 100)], 40, [("FB2", 40), ("MM1", 60)]),
        ([("MM1", 50), ("LMM", 100)], 15, [("LMM", 35), ("FB2", 15), ("MM1", 50)]),
        ([("MM1", 30)], 15, [("LMM", 25), ("FB2", 45), ("MM1", 30)]),
    ],
)
def test_the_lmm_directs_some_or_all_of_its_share_to_a_public_order(pit, heard, directed, shares):
    pit.quote("LMM", "2.00", "2.20", 100)
    pit.order("C1", "sell", 10, "2.20")
    assert sellers(with_public(pit, 110, *heard, directed=directed)) == [("C1", 10), *shares]


@pytest.mark.parametrize(
    ("ask", "public", "words"),
    [
        ("2.20", {"directed": 41}, "share is 40 here"),
        ("2.25", {"directed": 1}, "share is 0 here"),
        ("2.20", {"directed": 5, "customer": False}, "only to a customer's order"),
        ("2.20", {"directed": 11, "qty": 10}, "spoke for 10"),
        ("2.20", {"directed": -1}, "cannot be given -1"),
        ("2.20", {"who": "MM2"}, "no broker"),
    ],
)
def test_what_the_lmm_may_not_direct(pit, ask, public, words):
    pit.quote("LMM", "2.00", ask, 100)
    assert words in with_public(pit, 100, ("MM1", 100), **public).refusal["reason"]


def test_a_brokers_voice_for_a_customer_fills_the_orders_that_it_holds(pit):
    for id, qty, limit, account in (
        ("DEAR", 10, "2.25", "customer"),
        ("FIRMS", 10, "2.20", "firm"),
        ("OLD", 10, "2.15", "customer"),
        ("SAID", 25, "2.20", "customer"),
    ):
        pit.order(id, "sell", qty, limit, account, to="FB2")
    pit.order("MINE", "sell", 10, "2.20", to="FB1")
    pit.ok("FB2", "mark_agreed", id="SAID")
    made = with_public(pit, 40)
    assert [(each["selling"].get("order"), each["selling"]["account"], each["qty"]) for each in made.of("trade")] == [
        ("SAID", "customer", 25),
        ("OLD", "customer", 10),
        (None, "customer", 5),
    ]
    assert [each["id"] for each in made.of("agreed_reported")] == ["SAID"]
