import pytest

from terminal.floor.ledgers.broker.deck import Deck
from terminal.model.crowd.spreads import Leg
from terminal.model.price import parse_price
from terminal.rules.crowd.strategies import strategy_of
from terminal.views.broker.limits import PersonalLimits, review
from terminal.views.broker.spread_orders import spread_row, spread_rows, spread_stamps, spread_text
from terminal.views.broker.spread_tickets import ask, spread_ticket
from terminal.views.crowd.precedence import priority_record
from terminal.views.reports import REPORTS
from tests.replicas import Replicas
from tests.support import FAR, PUT, X, command

STOCK = {"side": "sell", "qty": 4500, "price": "25.00"}


@pytest.fixture
def pit(pit):
    """The vertical is 0.80 bid, at 1.60. Every test also runs as a shared floor would disclose it."""
    for series, bid, ask_ in ((X, "2.00", "2.40"), (FAR, "0.80", "1.20")):
        pit.ok("LMM", "quote", series=series, bid=bid, bid_size=50, ask=ask_, ask_size=50)
    yield pit
    Replicas().hear(pit.stored()).check()


def vertical(side="buy", **first):
    return [{"series": X, "side": side} | first, {"series": FAR, "side": "sell" if side == "buy" else "buy"}]


def send(pit, id="SO1", by="OF1", **more):
    terms = {"qty": 100, "legs": vertical(), "net": "1.30", "account": "customer", "client": "FUND-9", "to": "FB1"}
    return pit.do(by, "spread_order", id=id, **terms | more)


def answers(pit, *said, id="SO1", broker="FB1"):
    request = ask(pit.day(), broker, id)
    assert not pit.run(request).refusal
    for who, net, qty in said:
        pit.ok(who, "spread_respond", id=request.id, net=net, qty=qty)


def ticket(pit, way="crowd", net=None, broker="FB1", **more):
    return spread_ticket(pit.day(), broker, "SO1", way, net and parse_price(net, signed=True), **more)


def work(pit, way="crowd", **more):
    found = ticket(pit, way, **more)
    assert found.command, found.refusal
    made = pit.run(found.command)
    assert not made.refusal
    return made


def row(pit, id="SO1", member="FB1"):
    return spread_row(pit.day(), member, id)


def test_a_routed_roll_is_one_row_worked_in_parts(pit):
    send(pit, legs=vertical(position="close"), give_up="CLR7")
    new = row(pit)
    assert (new.side, new.bid, new.ask, new.away, new.status, new.position) == ("buy", 8000, 16000, 3000, "New", "roll")
    answers(pit, ("MM1", "1.20", 30), ("MM2", "1.30", 10))
    work(pit)
    work(pit)
    part = row(pit)
    assert (part.done, part.leaves, part.average, part.status) == (40, 60, 12250, "Part filled")
    assert not pit.state[Deck].by_id
    legs = {
        (each.series, each.position, each.owner, each.client, each.give_up) for each in pit.state.orders.by_id.values()
    }
    assert legs == {(X, "close", "OF1", "FUND-9", "CLR7"), (FAR, "open", "OF1", "FUND-9", "CLR7")}
    pit.ok("OF1", "replace", id="SO1", price="1.35")
    pit.ok("OF1", "cancel", id="SO1")
    assert row(pit, member="OF1").status == "Part filled, rest cancelled"
    stamps = [each.what for each in spread_stamps(pit.state, "SO1")]
    assert stamps == ["Received", "Represented", "Filled", "Filled", "Replaced", "Cancelled"]
    today = pit.state.date
    pit.wait("13:03:00")
    pit.ok("TO1", "next_day")
    line = dict(zip(*REPORTS["spreads"].on(pit.day(), today).rows(), strict=True))
    assert [line[name] for name in ("Standing", "Average net", "Cancelled", "Trades")] == [
        "40",
        "1.225",
        "60",
        "T1 T3 T2 T4",
    ]


def test_the_crowd_never_hears_which_leg_closes(pit):
    legs = [vertical(position="close", price="2.20")[0], vertical()[1] | {"price": "1.00"}]
    pit.ok("FB1", "spread_trade", id="P", qty=5, account="customer", legs=legs, contra="MM1")
    assert [each.position for each in pit.state.orders.by_id.values()] == ["close", "open"]
    assert "close" not in repr(Replicas().hear(pit.stored()).heard["MM1"][2:])


def test_a_seller_is_shown_prices_as_they_are_spoken(pit):
    send(pit, legs=vertical("sell"), net="-1.10")
    sold = row(pit)
    assert (sold.side, sold.limit, sold.bid, sold.ask, sold.away) == ("sell", 11000, 8000, 16000, 3000)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"qty": 101}, "qty"),
        ({"account": "firm"}, "account"),
        ({"stock": STOCK}, "stock"),
        ({"legs": [vertical(price="2.35")[0], vertical()[1] | {"price": "1.00"}]}, "net"),
        ({"legs": [vertical("sell", price="2.20")[0], vertical("sell")[1] | {"price": "1.00"}]}, "legs"),
        ({"order": "nothing"}, "order"),
    ],
)
def test_a_trade_must_fit_its_order(pit, change, field):
    send(pit)
    legs = [vertical(price="2.20")[0], vertical()[1] | {"price": "1.00"}]
    terms = {"id": "P", "qty": 5, "account": "customer", "legs": legs, "contra": "MM1", "order": "SO1"}
    assert pit.do("FB1", "spread_trade", **terms | change).refusal["field"] == field
    assert pit.do("FB2", "spread_trade", **terms).refusal["code"] == "floor.role"


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"net": "1.32"}, "net"),
        ({"legs": vertical()[:1]}, "legs"),
        ({"legs": vertical(price="2.20")}, "legs"),
        ({"legs": [{"series": each, "side": "sell"} for each in (X, PUT)]}, "net"),
        ({"to": "MM1"}, "to"),
        ({"request": "R"}, "request"),
    ],
)
def test_a_bad_order_is_refused_under_its_field(pit, change, field):
    assert send(pit, **change).refusal["field"] == field


def test_one_command_takes_it_to_the_crowd(pit):
    assert send(pit, by="FB1", to="", request="R").of("spread_requested")[0]["qty"] == 100
    assert row(pit).status == "Represented"


def test_a_passed_order_takes_its_history_along(pit):
    send(pit, to="")
    answers(pit, ("MM1", "1.20", 30))
    work(pit)
    pit.ok("FB1", "pass_order", id="SO1", to="FB2")
    assert (row(pit).status, row(pit).actions) == ("With FB2", ())
    assert pit.do("TO1", "leave", who="FB2").refusal
    answers(pit, ("MM1", "1.30", 70), broker="FB2")
    work(pit, broker="FB2")
    days = Replicas().hear(pit.stored()).days
    assert [(each.done, each.average) for each in spread_rows(days["FB2"], "FB2")] == [(100, 12700)]


def test_the_book_fills_every_leg_or_none(pit):
    send(pit, net="1.60")
    assert row(pit).marketable
    assert "book itself fills 50" in ticket(pit, net="1.60").refusal.text
    assert pit.do("FB1", "work_order", id="SO1", qty=51).refusal["code"] == "spreads.with_book"
    assert pit.do("FB1", "book_order", id="SO1").refusal["code"] == "spreads.order"
    pit.away("CBOE", "2.00", "2.30")
    assert pit.do("FB1", "work_order", id="SO1", qty=5).refusal
    pit.away("CBOE", "2.00", "2.40")
    assert [trade[2:] for trade in work(pit, "book").trades] == [(50, "2.40"), (50, "0.80")]
    assert (row(pit).done, row(pit).average) == (50, 16000)


def test_two_orders_cross_after_the_crowd(pit):
    send(pit)
    send(pit, "SO2", by="FB1", legs=vertical("sell")[::-1], net="-1.20", client="OTHER-1")
    assert row(pit).crosses_with == ("SO2",)
    assert ticket(pit, "cross", contra_order="SO2").refusal.code == "crosses.call_first"
    answers(pit, ("MM1", "1.20", 30))
    assert ticket(pit, "cross", "1.25", contra_order="SO2").refusal.code == "crosses.regular"
    assert "SO2's limit" in ticket(pit, "cross", "1.15", contra_order="SO2").refusal.text
    assert not work(pit, "cross", contra_order="SO2").of("alert")
    assert [(each.done, each.leaves, each.average) for each in spread_rows(pit.day(), "FB1")] == [
        (100, 0, 12000),
        (70, 30, 12000),
    ]


def test_the_firm_facilitates_and_it_goes_on_the_record(pit):
    send(pit)
    answers(pit, ("MM1", "1.30", 100))
    assert ticket(pit, "facilitate", qty=49).refusal.code == "spreads.crossed"
    assert [trade[1:3] for trade in work(pit, "facilitate").trades[:2]] == [("FIRM", 40), ("MM1", 60)]
    assert {each.entry.kind for each in priority_record(pit.state, pit.state.date)} == {"facilitation"}


def tied(pit):
    send(pit, legs=vertical()[:1], net="2.20", stock=STOCK)
    answers(pit, ("MM1", "2.20", 33))
    return work(pit).of("spread_agreed")[0]


def test_tied_units_are_held_and_their_shares_add_up(pit):
    first = tied(pit)
    assert (row(pit).stage, row(pit).free, row(pit).done, row(pit).waiting) == ("held", 67, 0, (first["id"],))
    assert pit.do("FB1", "pass_order", id="SO1", to="FB2").refusal["code"] == "spreads.stock_first"
    assert pit.do("OF1", "replace", id="SO1", qty=10).refusal["code"] == "spreads.stock_first"
    answers(pit, ("MM2", "2.20", 100))
    second = work(pit).of("spread_agreed")[0]
    assert (first["stock"]["qty"], second["stock"]["qty"]) == (1485, 3015)
    pit.ok("FB1", "stock_leg", id=first["id"], price="25.00")
    pit.ok("FB1", "stock_leg", id=second["id"])
    assert (row(pit).done, row(pit).free) == (33, 67)


@pytest.mark.parametrize(("price", "done"), [("25.00", 33), ("25.05", 0)])
def test_a_cancel_waits_for_the_stock_leg(pit, price, done):
    id = tied(pit)["id"]
    assert pit.ok("OF1", "cancel", id="SO1").of("spread_order_cancelled")[0]["qty"] == 67
    pit.ok("FB1", "stock_leg", id=id, price=price)
    assert (row(pit).done, row(pit).leaves) == (done, 0)


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({}, None),
        ({"net": "2.00"}, "through the legs' net offer of 1.60"),
        ({"qty": 2001}, "over the size limit"),
        ({"stock": STOCK | {"price": "2.50"}}, "through the stock's last price"),
        ({"stock": STOCK | {"qty": 45000}}, "$1,125,000.00 of stock"),
        ({"stock": STOCK | {"qty": 2001, "kind": "ssf"}}, "200,100 shares"),
    ],
)
def test_personal_limits_judge_the_net_and_the_stock(pit, change, warning):
    pit.stock("25.00", "25.05", "25.00")
    terms = {"id": "S", "qty": 100, "legs": vertical(), "net": "1.30", "account": "customer", "stock": STOCK}
    warnings = review(pit.state, PersonalLimits(), command("FB1", "spread_order", **terms | change)).warnings
    assert warning in warnings[0] if warning else not warnings


def test_the_report_clock_runs_on_a_spread(pit):
    send(pit)
    answers(pit, ("MM1", "1.20", 100))
    pit.ok("FB1", "mark_agreed", id="SO1", qty=40)
    assert pit.skip(91).of("alert")[0]["code"] == "deck.report_within"
    assert row(pit).late
    answers(pit, ("MM1", "1.20", 100))
    work(pit)
    assert (row(pit).done, row(pit).due) == (40, None)
    pit.ok("FB1", "mark_agreed", id="SO1")
    assert pit.ok("OF1", "cancel", id="SO1").of("alert")[0]["urgency"] == "urgent"


def test_only_a_gtc_order_carries_over(pit):
    send(pit, tif="gtc")
    send(pit, "SO2")
    pit.ok("FB1", "mark_agreed", id="SO1")
    pit.wait("13:03:00")
    assert (row(pit).stage, row(pit, "SO2").status) == ("represented", "Cancelled")
    pit.ok("TO1", "next_day")
    assert [each.id for each in spread_rows(pit.day(), "FB1")] == ["SO1"]
    assert send(pit).refusal["code"] == "floor.id"
    assert not send(pit, "SO2", to="FB2").refusal


def test_the_row_follows_rulings_on_a_leg(pit):
    send(pit)
    answers(pit, ("MM1", "1.20", 100))
    price = parse_price(work(pit).trades[0][3])
    pit.ok("FB1", "dispute", trade="T1", ground="allocation", reason="Misheard")
    pit.ok("TO1", "dispute_rule", dispute="D1", reason="Misheard", action="adjust", price="2.05")
    assert row(pit).average == 12000 - price + 20500
    pit.ok("FB1", "dispute", trade="T2", ground="allocation", reason="Misheard")
    pit.ok("TO1", "dispute_rule", dispute="D2", reason="Misheard", action="nullify")
    assert (row(pit).done, row(pit).leaves, row(pit).status) == (0, 0, "▲ Legs uneven")


def test_an_all_or_none_spread_never_trades_in_part(pit):
    send(pit, net="1.60", all_or_none=True)
    answers(pit, ("MM1", "1.20", 60), ("MM2", "1.25", 60))
    for refused in (ticket(pit, qty=60), ticket(pit, "book", qty=50), ticket(pit, "facilitate", qty=60)):
        assert refused.refusal.code == "instructions.all_or_none"
    send(pit, "SO2", legs=vertical("sell"), net="-1.10", all_or_none=True)
    assert ticket(pit, "cross", "1.20", contra_order="SO2").refusal.code == "instructions.all_or_none"
    work(pit)
    assert (row(pit).done, row(pit).average) == (100, 12500)


@pytest.mark.parametrize(
    ("legs", "side", "text"),
    [
        ("+1 03-18 C 25, -1 03-18 C 30", "buy", "Mar 25/30 C spread"),
        ("+1 03-18 P 25, -1 03-18 P 30", "sell", "Mar 25/30 P spread"),
        ("+1 03-18 C 25, -2 03-18 C 30", "buy", "Mar 25/30 C 1x2"),
        ("+1 03-18 C 25, -1 04-22 C 25", "sell", "Mar/Apr 25 C calendar"),
        ("-1 03-18 C 25, -1 03-18 P 25", "sell", "Mar 25 straddle"),
        ("+1 03-18 C 30, +1 03-18 P 25", "buy", "Mar 25/30 strangle"),
        ("+2 03-18 C 25, -1 03-18 C 20, -1 03-18 C 30", "sell", "Mar 20/25/30 C fly"),
        ("-1 03-18 C 25, -3 04-22 P 30", "sell", "+1 Mar 25 C, +3 Apr 30 P"),
    ],
)
def test_spreads_have_the_floors_names(pit, legs, side, text):
    made = [
        Leg(f"XYZ 2006-{each[3:]}", "buy" if each[0] == "+" else "sell", ratio=int(each[1]))
        for each in legs.split(", ")
    ]
    assert (strategy_of(made).side, spread_text(made)) == (side, f"XYZ {text}")
