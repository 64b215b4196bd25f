from datetime import date

import pytest

from terminal.floor.ledgers.oversight.errors import Claims
from terminal.formats.rulebooks import load_rulebook
from terminal.model.market import Market, TwoSided
from terminal.model.price import parse_price, price_text
from terminal.rules.oversight.errors import Evidence, judge, look_back, rank
from terminal.views.oversight import errors as views
from tests.mistakes import EDITIONS, mistake, next_morning, outcry, ruled


@pytest.fixture(params=EDITIONS)
def floor(request, new_pit):
    return new_pit(rulebook=request.param, liquidity=["ISE", "CBOE"])


def cited(floor, paragraph):
    return f"6.87({'g' if floor.state.rules.name == 'pcx-2005' else 'a'}){paragraph}"


def plus(price, amount):
    return price_text(parse_price(price) + parse_price(amount, signed=True))


def corrections(made):
    return [each.get("price", "bust") for each in made if each["event"] in ("trade_adjusted", "trade_busted")]


MINIMUMS = [
    ("1.99", "0.25", "0.25"),
    ("2.00", "0.40", "0.40"),
    ("5.00", "0.40", "0.40"),
    ("5.01", "0.50", "0.50"),
    ("10.00", "0.50", "0.50"),
    ("10.01", "0.80", "0.80"),
    ("20.00", "0.80", "0.80"),
    ("20.01", "1.00", "1.00"),
    ("50.00", "1.00", "1.00"),
    ("50.01", "1.00", "1.50"),
    ("100.00", "1.00", "1.50"),
    ("100.01", "1.00", "2.00"),
]


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize(("theoretical", "then", "now"), MINIMUMS)
def test_an_error_is_at_least_the_minimum_for_its_theoretical_price(edition, theoretical, then, now):
    rules, base = load_rulebook(edition), parse_price(theoretical)
    minimum, market = parse_price(now if edition == "modern" else then), Market(TwoSided(), TwoSided(1, 1))
    ranking = rank(rules, date(2006, 2, 8), {}, ())
    for side, sign in (("buy", 1), ("sell", -1)):
        for gap, upheld in ((minimum, True), (minimum - 1, False)):
            finding = judge(rules, Evidence(base + sign * gap, market, ranking, (), False), (side,), base)
            assert (finding.upheld, finding.side, finding.minimum) == (upheld, side, minimum)


@pytest.mark.parametrize(
    ("side", "price", "outcome"),
    [
        ("buy", "3.40", "claim_upheld"),
        ("buy", "3.30", "claim_denied"),
        ("sell", "2.40", "claim_upheld"),
        ("sell", "2.45", "claim_denied"),
    ],
)
def test_a_buy_is_judged_by_the_offer_and_a_sell_by_the_bid_just_before_it(floor, side, price, outcome):
    floor.away("CBOE", "1.00", "5.00")
    flagged = mistake(floor, price, side=side).of("trade_suspected")
    floor.away("ISE", "2.00", "3.90")
    (ruling,) = ruled(floor).of(outcome)
    assert ruling["finding"]["theoretical"] == ("3.00" if side == "buy" else "2.80")
    assert [each["side"] for each in flagged] == ([side] if outcome == "claim_upheld" else [])


def test_the_party_who_gained_may_claim_too(floor):
    mistake(floor)
    (ruling,) = ruled(floor, "MM2").of("claim_upheld")
    assert (ruling["finding"]["side"], ruling["buyer"], ruling["seller"]) == ("buy", "FB1", "MM2")


@pytest.mark.parametrize(
    ("by", "account", "then", "now"), [("MM1", None, 5, 15), ("FB1", "customer", 20, 30), ("FB1", "firm", 20, 15)]
)
@pytest.mark.parametrize("late", [0, 0.000001])
def test_the_filing_window_includes_its_last_instant_across_a_restart(floor, by, account, then, now, late):
    mistake(floor, by=by, account=account)
    deadline = floor.state.now + (now if floor.state.rules.name == "modern" else then) * 60_000_000
    floor.restart()
    floor.skip((deadline - floor.state.now) / 1e6 + late)
    assert floor.do(by, "error_claim", id="E1", trade="T1").rule == (cited(floor, "(3)(A)") if late else None)


def test_an_official_admits_a_late_claim_only_with_the_circumstances(floor):
    mistake(floor)
    floor.skip(3600)
    late = {"id": "E1", "trade": "T1", "who": "FB1"}
    assert floor.do("TO1", "error_admit", **late).rule == cited(floor, "(3)(A)")
    assert floor.do("FB1", "error_admit", **late, reason="Please").refusal
    assert floor.ok("TO1", "error_admit", **late, reason="Handheld was down").of("claim_filed")[0]["late"]
    assert floor.ok("TO1", "error_rule", id="E1").of("claim_upheld")


def test_each_step_is_for_the_right_member_at_the_right_time(floor):
    mistake(floor)
    assert floor.do("MM3", "error_claim", id="E1", trade="T1").rule == cited(floor, "(3)")
    assert floor.do("FB1", "error_claim", id="O1", trade="T1").refusal["field"] == "id"
    assert floor.do("FB1", "error_claim", id="E1", trade="T9").refusal["field"] == "trade"
    floor.ok("FB1", "error_claim", id="E1", trade="T1")
    assert "E1" in floor.do("MM2", "error_claim", id="E2", trade="T1").refusal["reason"]
    assert "not been ruled" in floor.do("FB1", "error_agree", id="E1", bust=True).refusal["reason"]
    assert floor.do("FB1", "error_appeal", id="E1", reason="Early").rule == "10.14(a)(5)"
    assert floor.do("FB1", "error_rule", id="E1").refusal
    assert floor.do("TO1", "error_rule", id="E1", theoretical="3.90").rule == cited(floor, "(2)(A)")
    floor.ok("TO1", "error_rule", id="E1")
    assert floor.do("TO1", "error_rule", id="E1").refusal
    for fields in ({}, {"price": "3.20", "bust": True}, {"price": "3.21"}, {"price": "0"}):
        assert floor.do("FB1", "error_agree", id="E1", **fields).refusal["field"] == "price"


@pytest.mark.parametrize("leader", [None, {"bid_size": 0, "ask_size": 0}, {"bid_size": 10, "ask_size": 0}])
def test_the_next_exchange_sets_the_price_when_the_most_liquid_had_no_offer(floor, leader):
    floor.away("BOX", "2.80", "3.10", 900)
    floor.away("CBOE", "2.80", "3.00")
    if leader:
        floor.ok("FEED", "away_quote", exchange="ISE", bid="2.80", ask="3.20", **leader)
    outcry(floor, "4.00")
    finding = ruled(floor).of("claim_upheld")[0]["finding"]
    assert (finding["theoretical"], finding["exchange"]) == ("3.00", "CBOE")


def test_with_no_ranking_the_largest_quote_sets_the_price(pit):
    pit.away("CBOE", "2.80", "3.00")
    pit.away("BOX", "2.80", "3.10", 900)
    outcry(pit, "4.00")
    assert ruled(pit).of("claim_upheld")[0]["finding"]["exchange"] == "BOX"


@pytest.fixture
def facilitated(pit):
    """FB1 stands for OF1's customer, the buyer, and for its own firm."""
    pit.away("ISE", "2.00", "2.20")
    pit.order("G1", "buy", 100, to="FB1")
    pit.ok("FB1", "call_market")
    terms = {"side": "buy", "qty": 100, "price": "3.00", "account": "customer", "trade_through": True}
    pit.ok("FB1", "cross", at="07:00:40", kind="facilitation", id="X1", order="G1", **terms)
    return pit


def test_a_member_on_both_sides_acts_for_one_at_a_time(facilitated):
    pit = facilitated
    assert pit.ok("FB1", "error_claim", id="E1", trade="T1").of("claim_filed")[0]["sides"] == ["sell"]
    pit.ok("TO1", "error_rule", id="E1")
    made = pit.ok("FB1", "error_agree", id="E1", price="2.50")
    assert (made.of("remedy_proposed")[0]["sides"], corrections(made)) == (["sell"], [])
    assert corrections(pit.ok("FB1", "error_agree", id="E1", price="2.50")) == []
    assert corrections(pit.ok("FB1", "error_agree", id="E1", price="2.50", side="buy")) == ["2.50"]


def test_a_broker_cannot_overrule_the_owner_of_the_order(facilitated):
    pit = facilitated
    assert pit.do("OF1", "error_claim", id="E1", trade="T1", side="sell").refusal["field"] == "side"
    ruled(pit, "OF1")
    pit.ok("OF1", "error_agree", id="E1", bust=True)
    assert pit.do("FB1", "error_agree", id="E1", price="2.50", side="buy").refusal["code"] == "errors.one_side"
    assert corrections(pit.ok("FB1", "error_agree", id="E1", bust=True)) == ["bust"]


def test_an_official_enters_the_price_when_no_exchange_had_a_quote(floor):
    outcry(floor, "4.00")
    assert ruled(floor).rule == cited(floor, "(2)(B)")
    assert floor.do("TO1", "error_rule", id="E1", theoretical="-1").refusal["field"] == "theoretical"
    finding = floor.ok("TO1", "error_rule", id="E1", theoretical="3.60").of("claim_upheld")[0]["finding"]
    assert (finding["theoretical"], finding["exchange"]) == ("3.60", "")


@pytest.mark.parametrize(
    ("day", "since"), [("2006-03-09", "2006-01-08"), ("2006-01-01", "2005-10-31"), ("2006-04-30", "2006-02-27")]
)
def test_the_look_back(day, since):
    assert look_back(load_rulebook(), date.fromisoformat(day)) == date.fromisoformat(since)


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize(("big_day", "leader"), [("2006-01-08", "CBOE"), ("2006-03-09", "CBOE"), ("2006-01-07", "ISE")])
def test_two_months_of_volume_rank_the_exchanges(new_pit, edition, big_day, leader):
    floor = new_pit(rulebook=edition, date="2006-03-09", liquidity=["AMEX", "ISE", "CBOE"])
    floor.ok("FEED", "away_volume", date="2006-02-01", volumes={"ISE": 1, "CBOE": 100})
    floor.ok("FEED", "away_volume", date="2006-02-01", volumes={"ISE": 500})
    floor.ok("FEED", "away_volume", date=big_day, volumes={"CBOE": 401})
    assert floor.do("FEED", "away_volume", date="2006-03-10", volumes={"ISE": 1}).refusal["field"] == "date"
    assert floor.do("FEED", "away_volume", date=big_day, volumes={"ISE": -1}).refusal["field"] == "volumes"
    floor.away("CBOE", "2.70", "2.90")
    mistake(floor)
    assert ruled(floor).of("claim_upheld")[0]["finding"]["exchange"] == leader


@pytest.mark.parametrize(
    ("side", "price", "quoted", "adjusted"),
    [
        ("buy", "4.00", "2.95", "3.10"),
        ("buy", "4.00", "2.90", "3.05"),
        ("buy", "4.00", "3.00", "3.30"),
        ("sell", "2.00", "2.95", "2.80"),
        ("sell", "2.00", "3.00", "2.70"),
    ],
)
def test_two_makers_are_adjusted_after_ten_minutes_across_a_restart(floor, side, price, quoted, adjusted):
    bid, ask = (plus(quoted, "-0.20"), quoted) if side == "buy" else (quoted, plus(quoted, "0.20"))
    mistake(floor, price, bid, ask, side=side, by="MM1")
    ruled(floor, "MM1")
    floor.skip(300)
    floor.restart()
    assert not corrections(floor.wait("07:09:59.999999"))
    made = floor.wait("07:10:00")
    assert corrections(made) == [adjusted]
    assert made.of("trade_adjusted")[0]["why"]["rule"] == cited(floor, f"(3)(B)(i)({'aa' if side == 'buy' else 'bb'})")


@pytest.mark.parametrize("account", ["customer", "firm", "away_market_maker"])
def test_any_other_trade_is_busted_after_thirty_minutes_across_a_restart(floor, account):
    mistake(floor, account=account)
    ruled(floor)
    floor.ok("FB1", "error_agree", id="E1", price="3.20")
    floor.ok("MM2", "error_agree", id="E1", price="3.50")
    floor.restart()
    assert not corrections(floor.wait("07:29:59.999999"))
    assert corrections(floor.wait("07:30:00")) == ["bust"]
    assert floor.day().trades.last_sale(floor.state.trades["T1"].event.series) is None


@pytest.mark.parametrize(("by", "deadline", "default"), [("MM1", "07:10:00", "3.30"), ("FB1", "07:30:00", "bust")])
@pytest.mark.parametrize("terms", [{"price": "3.50"}, {"bust": True}])
@pytest.mark.parametrize("late", ["", ".000001"])
def test_an_agreement_on_the_deadline_is_in_time(floor, by, deadline, default, terms, late):
    mistake(floor, by=by)
    ruled(floor, by)
    floor.ok(by, "error_agree", id="E1", price="3.10")
    floor.ok(by, "error_agree", id="E1", **terms)
    made = floor.do("MM2", "error_agree", at=deadline + late, id="E1", **terms)
    assert corrections(made) == [default if late else terms.get("price", "bust")]
    assert bool(made.refusal) == bool(late)
    assert not corrections(floor.wait("08:00:00"))


def chain(right):
    return [f"XYZ 2006-03-18 {right} {strike}" for strike in ((40, 35, 30, 45) if right == "C" else (10, 15, 20, 5))]


NONE, WIDE, BID = ("0.00", "0.05"), ("0.00", "0.10"), ("0.05", "0.15")


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize("right", ["C", "P"])
@pytest.mark.parametrize(
    ("quotes", "in_2005", "since"),
    [
        ((NONE, NONE, NONE), True, True),
        ((NONE, NONE, BID), False, True),
        ((NONE, NONE, WIDE), False, True),
        ((WIDE, NONE, NONE), False, True),
        ((NONE, BID, BID), False, False),
        ((BID, NONE, NONE), False, False),
    ],
)
def test_a_zero_bid_bust_goes_by_the_neighbours_at_the_time(new_pit, edition, right, quotes, in_2005, since):
    names = chain(right)
    floor = new_pit(rulebook=edition, series=names, liquidity=["ISE"])
    for name, (bid, ask) in zip(names, (*quotes, NONE), strict=True):
        floor.away("ISE", bid, ask, series=name)
    outcry(floor, quotes[0][1], by="MM1", series=names[0])
    for name in names:
        floor.away("ISE", "0.50", "0.60", series=name)
    floor.restart()
    upheld = in_2005 if edition == "pcx-2005" else since
    assert ruled(floor, "MM1").of("claim_upheld" if upheld else "claim_denied")
    assert corrections(floor.wait("07:10:00")) == (["bust"] if upheld else [])


def test_only_the_buyer_has_a_zero_bid_claim_and_each_side_is_heard_once(new_pit):
    names = chain("C")
    floor = new_pit(series=names, liquidity=["ISE"])
    for name in names:
        floor.away("ISE", *NONE, series=name)
    assert not outcry(floor, "0.05", series=names[0]).of("trade_suspected")
    assert ruled(floor, "MM2").of("claim_denied")
    assert floor.do("MM2", "error_claim", id="E2", trade="T1").refusal
    floor.ok("FB1", "error_claim", id="E2", trade="T1")
    assert floor.ok("TO1", "error_rule", id="E2").of("claim_upheld")


def test_a_claim_lapses_with_its_trade(floor):
    mistake(floor)
    ruled(floor)
    assert floor.ok("FEED", "refuse_trade", trade="T1", reason="Unknown").of("claim_closed")[0]["outcome"] == "moot"
    assert not corrections(floor.wait("08:00:00"))


def test_an_open_claim_and_its_id_carry_over_to_the_next_day(floor):
    mistake(floor)
    floor.ok("FB1", "error_claim", id="E1", trade="T1")
    next_morning(floor)
    floor.restart()
    assert floor.order("E1", "buy", 1, "1.00").refusal["field"] == "id"
    floor.ok("TO1", "error_rule", id="E1")
    assert corrections(floor.skip(1800)) == ["bust"]
    (claim,) = views.claims_on(floor.day(), date(2006, 2, 8))
    assert views.claim_status(claim) == "Busted"


@pytest.mark.parametrize(
    ("price", "wait", "review", "changes", "status"),
    [
        ("3.30", 0, {}, [], "Denied, ruling affirmed"),
        ("3.30", 0, {"overturn": True, "price": "3.10"}, ["3.10"], "Adjusted to 3.10, ruling overturned"),
        ("3.30", 0, {"overturn": True, "bust": True}, ["bust"], "Busted, ruling overturned"),
        ("4.00", 0, {}, ["3.30"], "Adjusted to 3.30, ruling affirmed"),
        ("4.00", 0, {"overturn": True}, [], "Overturned"),
        ("4.00", 600, {"overturn": True}, ["4.00"], "Overturned"),
    ],
)
def test_an_appeal_is_decided_once(floor, price, wait, review, changes, status):
    mistake(floor, price, by="MM1")
    ruled(floor, "MM1")
    floor.skip(wait)
    decision = {"id": "E1", "reviewer": "Appeals panel", "reason": "Heard"} | review
    assert floor.do("TO1", "error_review", **decision).rule == "10.14(a)(5)"
    assert floor.do("MM3", "error_appeal", id="E1", reason="Why not").refusal
    floor.ok("MM2", "error_appeal", id="E1", reason="Stale quote")
    assert floor.do("MM1", "error_appeal", id="E1", reason="Me too").refusal
    assert corrections(floor.ok("TO1", "error_review", **decision) + floor.skip(3600)) == changes
    assert views.claim_status(floor.state[Claims].by_id["E1"]) == status
    assert floor.do("TO1", "error_review", **decision).refusal


def test_the_parties_learn_of_each_other_only_when_an_error_is_found(floor):
    mistake(floor)
    floor.ok("FB1", "error_claim", id="E1", trade="T1", reason="Mistyped")
    claim = floor.state[Claims].by_id["E1"]
    assert [views.shown_claimant(floor.state, claim, who) for who in ("MM2", "FB1", "TO1")] == ["Contra", "FB1", "FB1"]
    assert not views.claim_story(floor.state, claim, "MM2")
    floor.ok("TO1", "error_rule", id="E1")
    assert "Buyer FB1, seller MM2" in " ".join(views.claim_story(floor.state, claim, "MM2"))
