import pytest

from terminal.floor.registry import HANDLERS
from terminal.model.base import command_kinds, name_of
from terminal.views.broker.commitments import NOT_TRADING, OFFERING, TRADING
from terminal.views.broker.limits import PersonalLimits, review
from tests.support import FAR, PUT, X, command

LEGS = [{"series": X, "side": "buy", "price": "2.10"}, {"series": PUT, "side": "sell", "price": "1.00", "ratio": 2}]
TICKET = {"id": "N", "side": "buy", "qty": 101, "account": "customer"}
FILLS = [{"contra": "MM1", "qty": 101, "price": "2.10", "executed": "06:45:00"}]
LIMITS = PersonalLimits(size=100)


def test_every_command_of_a_broker_or_maker_is_classified(pit):
    theirs = {name_of(kind) for kind, handler in HANDLERS.items() if {"broker", "maker"} & set(handler.roles)}
    missing = theirs - {*TRADING, *OFFERING, *NOT_TRADING}
    assert not missing, "say in terminal/views/broker/commitments.py what each of these commits its sender to"
    assert not NOT_TRADING & {*TRADING, *OFFERING}
    assert {*TRADING, *OFFERING, *NOT_TRADING} <= set(command_kinds())


@pytest.fixture
def floor(pit):
    pit.quote("LMM", "2.00", "2.20")
    pit.quote("LMM", "0.90", "1.10", series=PUT)
    pit.order("A", "buy", 101, "2.10", to="FB1")
    pit.order("B", "buy", 300, "1.90", by="FB1")
    pit.ok("FB1", "sizequote_request", id="Q", side="buy", qty=300)
    pit.ok("FB1", "spread_request", id="R", qty=10, legs=[leg | {"price": "0"} for leg in LEGS])
    return pit


def warnings(floor, by, do, **fields):
    return review(floor.state, LIMITS, command(by, do, **fields)).warnings


@pytest.mark.parametrize(
    ("by", "do", "fields"),
    [
        ("FB1", "order", TICKET),
        ("FB1", "order", TICKET | {"to": "FB1", "price": "2.10"}),
        ("FB1", "outcry_trade", TICKET | {"price": "2.10"}),
        ("FB1", "cross", TICKET | {"price": "2.10"}),
        ("FB1", "request_assignment", TICKET | {"price": "2.10"}),
        ("FB1", "cabinet_order", TICKET | {"position": "close"}),
        ("FB1", "sizequote_request", TICKET),
        ("FB1", "sizequote_execute", {"id": "Q"}),
        ("MM1", "sizequote_respond", {"id": "Q", "qty": 101, "price": "2.20"}),
        ("FB1", "spread_trade", {"id": "S", "qty": 51, "account": "firm", "legs": LEGS}),
        ("MM1", "spread_respond", {"id": "R", "qty": 51, "net": "0.20"}),
        ("FB1", "replace", {"id": "B", "qty": 301}),
        ("FB1", "book_order", {"id": "A"}),
        ("FB1", "work_order", {"id": "A", "qty": 101}),
        ("LMM", "pa_order", {"id": "P", "order": "A", "exchange": "AMEX"}),
        ("MM1", "principal_order", {"id": "P", "exchange": "AMEX", "side": "buy", "qty": 101, "price": "2.20"}),
        ("MM1", "quote", {"bid": "2.00", "bid_size": 10, "ask": "2.20", "ask_size": 101}),
        ("FB1", "paper_order", TICKET | {"received": "06:40:00"}),
        ("FB1", "paper_trade", {"id": "A", "fills": FILLS}),
        ("MM1", "transfer_offer", {"legs": [{"series": X, "side": "sell", "qty": 101}]}),
    ],
)
def test_the_size_limit_holds_on_every_way_in(floor, by, do, fields):
    (warning,) = warnings(floor, by, do, **fields)
    assert warning.endswith("is over the size limit of 100")


def test_the_band_ends_at_its_limit_and_an_agreed_price_has_one_on_each_side(floor):
    small = TICKET | {"qty": 100}
    assert not warnings(floor, "FB1", "order", **small, price="2.64")
    assert warnings(floor, "FB1", "order", **small, price="2.65")
    assert not warnings(floor, "FB1", "order", **small, price="0.20")
    assert warnings(floor, "FB1", "outcry_trade", **small, price="0.20") == [
        "0.20 is 1.80 through the bid of 2.00, and the band is 0.40"
    ]
    assert not warnings(floor, "FB1", "cabinet_order", **small | {"side": "sell", "position": "close"})


def test_a_spread_response_is_judged_by_its_net(floor):
    assert not warnings(floor, "MM1", "spread_respond", id="R", qty=1, net="0.20")
    assert warnings(floor, "MM1", "spread_respond", id="R", qty=1, net="-2.00") == [
        "A net of -2.00 is 1.80 through the legs' net bid of -0.20, and the band is 0.25"
    ]


def test_making_an_order_smaller_and_moving_ones_own_quote_need_no_confirmation(floor):
    assert not warnings(floor, "FB1", "replace", id="B", qty=200)
    assert not warnings(floor, "LMM", "quote", bid="2.20", bid_size=10, ask="2.40", ask_size=10)
    assert warnings(floor, "MM1", "quote", bid="2.20", bid_size=10, ask="2.40", ask_size=10)


def test_with_no_offer_the_best_stand_in_is_used_and_named(floor):
    order = command("FB1", "order", **TICKET | {"qty": 1, "series": FAR, "price": "230"})
    floor.stock("27.40", "27.60", "27.50")
    found = review(floor.state, LIMITS, order)
    assert found.warnings
    assert found.note.endswith("has no offer, so it was checked against the underlying's price of 27.50")
    floor.quote("LMM", "0.40", "0.50", size=5, series=FAR)
    floor.order("C", "buy", 5, series=FAR)
    assert review(floor.state, LIMITS, order).note.endswith("the last sale of 0.50")
