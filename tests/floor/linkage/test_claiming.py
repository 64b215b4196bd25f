"""Rule 6.94 when our own customers are traded through."""

import pytest


@pytest.fixture
def pit(pit):
    pit.quote("LMM", "2.70", "2.90", 100)
    pit.order("C1", "sell", 20, "2.90")
    pit.order("C2", "sell", 10, "2.90")
    return pit


def print_away(pit, price="3.00", qty=100, **more):
    return pit.ok("FEED", "away_trade", exchange="CBOE", price=price, qty=qty, **more)


def send(pit, id="S1", by="FB1", **more):
    return pit.do(by, "satisfaction_send", id=id, trade="W1", **more)


def terms(made):
    return [(each["exchange"], each["qty"], each["price"]) for each in made.of("satisfaction_opened")]


@pytest.mark.parametrize(("price", "claims"), [("2.90", 0), ("2.95", 1), ("2.65", 0)])
def test_only_a_trade_through_booked_customers_gives_a_claim(pit, price, claims):
    assert len(print_away(pit, price).of("traded_through_us")) == claims


def test_the_claim_is_for_the_customer_contracts_and_fills_them_in_order(pit):
    print_away(pit)
    assert send(pit, by="MM1").rule == "6.92(a)(1)"
    assert send(pit, qty=31).rule == "6.94(a)(2)(ii)"
    assert terms(send(pit)) == [("CBOE", 30, "2.90")]
    assert send(pit, "S2", "LMM").refusal
    made = pit.ok("FEED", "satisfaction_reply", id="S1", qty=25)
    assert made.trades == [("CBOE", "C1", 20, "2.90"), ("CBOE", "C2", 5, "2.90")]
    assert pit.do("FB1", "satisfaction_reject", id="S1", qty=1).rule == "6.94(a)(3)"


@pytest.mark.parametrize(
    ("traded", "at", "late"),
    [("07:00:00", "07:03:00", False), ("07:00:00", "07:03:00.001", True),
     ("12:55:00", "12:56:00", False), ("12:55:00", "12:56:00.001", True)],
)  # fmt: skip
def test_the_time_to_claim(pit, traded, at, late):
    print_away(pit, at=traded)
    assert send(pit, at=at).rule == ("6.94(b)(8)" if late else None)


@pytest.mark.parametrize(
    ("at", "qty", "refused", "kept"),
    [("07:00:30", 20, False, 0), ("07:00:30", 15, False, 5), ("07:00:30", 21, True, 0), ("07:00:30.001", 20, True, 20)],
)
def test_a_fill_is_rejected_only_so_far_as_its_customers_are_gone(pit, at, qty, refused, kept):
    print_away(pit)
    send(pit, by="LMM")
    pit.ok("OF1", "cancel", id="C1")
    assert pit.ok("FEED", "satisfaction_reply", id="S1", qty=30).trades == [("CBOE", "C2", 10, "2.90")]
    made = pit.do("LMM", "satisfaction_reject", at=at, id="S1", qty=qty)
    assert (bool(made.refusal), made.trades) == (refused, [("CBOE", "LMM", kept, "2.90")] if kept else [])


@pytest.mark.parametrize(("at", "sent"), [("07:05:00", [("CBOE", 30, "2.90")]), ("07:05:00.001", [])])
def test_a_block_that_was_none_is_claimed_again_at_our_price(pit, at, sent):
    print_away(pit, qty=500)
    assert terms(send(pit)) == [("CBOE", 30, "3.00")]
    pit.ok("FEED", "satisfaction_reply", at="07:02:00", id="S1", ground="not_block")
    assert terms(send(pit, "S2", at=at)) == sent


@pytest.mark.parametrize(
    ("traded", "at", "in_time"),
    [("07:00:00", "07:03:00", True), ("07:00:00", "07:03:00.001", False),
     ("12:55:00", "12:56:00", True), ("12:55:00", "12:56:00.001", False)],
)  # fmt: skip
def test_a_third_market_claim_follows_the_exchange_that_began_it(pit, traded, at, in_time):
    print_away(pit, at=traded)
    send(pit)
    pit.ok("FEED", "satisfaction_reply", id="S1", ground="third_market", initiator="ISE")
    assert terms(send(pit, "S2", at=at)) == [("ISE", 30, "2.90")] * in_time


@pytest.mark.parametrize(("price", "rule"), [("2.90", None), ("2.95", "6.94(a)(1)(ii)")])
def test_a_correction_must_clear_our_market(pit, price, rule):
    print_away(pit)
    send(pit)
    assert pit.do("FEED", "satisfaction_reply", id="S1", corrected=price).rule == rule


@pytest.mark.parametrize(("at", "timely"), [("07:04:00", True), ("07:04:00.001", False)])
def test_we_establish_and_notify_our_own_loss(pit, at, timely):
    print_away(pit, qty=25)
    send(pit)
    loss = pit.ok("FB1", "satisfaction_loss", at=at, id="S1", price="2.70").of("loss_notified")[0]
    assert (loss["qty"], loss["amount"], loss["timely"]) == (25, "500.00", timely)
