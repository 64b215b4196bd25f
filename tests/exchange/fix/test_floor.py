"""What a live floor makes of each thing that a venue may say, in every order."""

import random

import pytest

from terminal.floor.ledgers.venue import VenueLedger
from terminal.model.clock import SECOND
from terminal.model.market import TwoSided
from terminal.views.venue import stale_text
from tests.exchange.fix.counterparty import option
from tests.support import FAR, PUT, X


def resting(live, id="A", qty=10, side="buy", price="2.05", **more):
    assert live.order(id, side, qty, price, **more).refusal is None
    return live.wire.orders[live.ref(id)]


def sizequote(live, price="2.15"):
    live.ok("FB1", "sizequote_request", id="Q", side="buy", qty=300)
    live.ok("FB1", "sizequote_respond", id="Q", who="MM2", price=price, qty=300)


def test_our_own_orders_never_match_here(joined):
    resting(joined, "A", side="buy", price="2.10")
    resting(joined, "B", side="sell", price="2.10")
    joined.quote("MM1", "2.10", "2.15")
    assert (joined.day.trades.by_id, joined.sizes("A"), joined.sizes("B")) == ({}, (0, 10), (0, 10))


def test_the_mirror_counts_our_own_orders_once(joined):
    resting(joined, price="2.00")
    joined.wire.depth[X] = ([("2.00", 60)], [])
    joined.wire.snapshot(X)
    joined.step()
    assert joined.day.books[X].ours() == TwoSided(20000, 60, 0, 0)
    joined.wire.drop()
    joined.step()
    assert joined.day.books[X].ours() == TwoSided(20000, 10, 0, 0)


@pytest.mark.parametrize(
    ("side", "qty", "price", "cause"),
    [
        ("buy", 1000, "2.00", None),
        ("buy", 1001, "2.00", "1,001 is over the size limit of 1,000"),
        ("sell", 1000, "2.50", None),
        ("sell", 1000, "2.55", "a premium of $255,000.00 is over the limit of $250,000.00"),
        ("buy", 1, "2.60", None),
        ("buy", 1, "2.65", "2.65 is 0.45 through the offer of 2.20, and the band is 0.44"),
        ("sell", 1, "1.60", None),
        ("sell", 1, "1.55", "1.55 is 0.45 through the bid of 2.00, and the band is 0.40"),
    ],
)
def test_limits(joined, side, qty, price, cause):
    refusal = joined.order("A", side, qty, price).refusal
    assert (refusal and refusal["reason"]) == (cause and f"Not sent by this terminal: {cause}")
    assert len(joined.wire.of("D")) == (cause is None)


def test_limits_hold_for_every_way_out(joined):
    resting(joined)
    assert joined.do("FB1", "replace", id="A", qty=1001).refusal["code"] == "live.limits"
    assert joined.quote("MM1", "2.05", "2.15", 1001).refusal["field"] == "bid_size"
    joined.order("H", "buy", 1001, "2.00", to="FB1")
    joined.ok("FB1", "book_order", id="H")
    assert (joined.row("H").status, joined.sizes("H")) == ("✕ Rejected, on handheld", (0, 1001))
    assert [each[35] for each in joined.wire.heard if each[35] in "DGS"] == ["D"]


def test_stale_market_data_blocks_a_sizequote_and_a_market_order(join):
    live = join(stale=5)
    sizequote(live)
    live.skip(3)
    live.skip(3)
    assert stale_text(live.day) == ""  # a quiet market is asked for a snapshot
    live.wire.ignoring = {"V"}
    live.skip(5)
    assert stale_text(live.day) == "Market data is STALE: 0:05 old"
    for refused in (live.do("FB1", "sizequote_execute", id="Q"), live.order("M", "buy", 1)):
        assert "stale, 5 s old against a limit of 5 s" in refused.refusal["reason"]
    live.wire.snapshot(X)
    live.step()
    assert live.ok("FB1", "sizequote_execute", id="Q").of("trade_confirmed")


def test_market_data_that_was_long_on_the_way_is_stale_on_arrival(join):
    live = join(stale=5)
    sizequote(live)
    live.wire.ignoring = {"V"}
    for sent in ("20060208-15:00:00.250", "20060208-14:59:50"):
        live.wire.send("W", [(52, sent), *option(X), (268, 0)])
    live.step()
    assert "is stale" in live.do("FB1", "sizequote_execute", id="Q").refusal["reason"]


def test_a_report_that_the_floor_fails_on_does_not_stop_it_for_good(joined, monkeypatch):
    held = resting(joined)
    with monkeypatch.context() as patch:
        patch.setattr("terminal.floor.desks.venue.orders._fill", lambda *_: 1 / 0)
        joined.wire.fill(held, 4)
        joined.session.step(joined.now)
        assert "ZeroDivisionError" in joined.session.fault
        joined.step()
    assert "the terminal failed on it" in joined.differences[0]
    joined.ok("FB1", "cancel_all")
    assert joined.sizes("A") == (4, 0)


def test_cancel_all(joined):
    resting(joined, "A")
    resting(joined, "B", series=PUT, by="MM1", account="market_maker")
    joined.quote("MM1", "2.05", "2.15")
    joined.wire.hold("OLD", option(FAR), "2", 7, "2.50")
    joined.bounce()
    joined.quote("MM1", "2.05", "2.15")
    joined.ok("TO1", "cancel_all")
    assert not any(each.leaves for each in joined.wire.orders.values())
    assert (joined.day.orders.live, joined.day.books[X].quote_of("MM1"), joined.ledger.open) == ({}, TwoSided(), {})


def test_a_fill_that_beats_a_cancel_or_a_replace(joined):
    first, second = resting(joined, "A"), resting(joined, "B")
    joined.wire.ignoring = {"F", "G"}
    joined.ok("FB1", "cancel", id="A")
    joined.ok("FB1", "replace", id="B", qty=5)
    joined.wire.fill(first, 10)
    joined.wire.fill(second, 8)
    for kind in "FG":
        joined.wire.answer(joined.wire.of(kind)[0])
    made = joined.step()
    assert (joined.sizes("A"), joined.sizes("B"), joined.ledger.open) == ((10, 0), (8, 0), {})
    assert "The cancel of A failed. The venue refused it: Too late" in made.of("alert")[0]["reason"]


def test_a_fill_after_the_cancel_is_booked_and_shown(joined):
    held = resting(joined)
    joined.ok("FB1", "cancel", id="A")
    joined.wire.fill(held, 4)
    joined.step()
    assert (joined.sizes("A"), joined.day.orders["A"].cancelled) == ((4, 0), 6)
    assert "filled 4 of the order A" in joined.differences[0]


def test_reconciling_puts_each_difference_before_a_person(joined):
    wire = joined.wire
    filled, gone, _ = (resting(joined, id) for id in "ABC")
    wire.fill(filled, 2, "2.05")
    wire.drop()
    joined.step()
    wire.fill(filled, 3, "2.00")
    missed, gone.ended = len(wire.sent), "4"
    wire.hold("OLD", option(FAR), "2", 7, "2.50")
    wire.reconnect()
    joined.step()
    assert [joined.sizes(id) for id in "ABC"] == [(5, 5), (0, 0), (0, 10)]
    assert [text.split(". ")[-1] for text in joined.differences] == [
        "T2 books the other 3 at 2.00, from its average: check that price.",
        "Ours now agrees.",
        f"The venue is working OLD, which this journal never sent: sell 7 {FAR} at 2.50.",
    ]
    wire.repeat(missed)
    joined.ok("FB1", "review_difference", difference="D3", cancel=True)
    assert (joined.sizes("A"), wire.orders["OLD"].leaves, len(joined.differences)) == ((5, 5), 0, 2)


def test_silence_is_unknown_until_the_venue_or_a_person_says(joined):
    joined.wire.ignoring = {"D", "H"}
    joined.order("A", "buy", 10, "2.05")
    joined.skip(9)
    assert joined.row("A").standing == "pending"
    joined.skip(1)
    assert (joined.row("A").standing, len(joined.wire.of("H"))) == ("unknown", 1)
    (ref,) = joined.ledger.open
    assert joined.do("FB1", "settle_unknown", ref=ref, taken=False, note=" ").refusal["field"] == "note"
    joined.ok("FB1", "settle_unknown", ref=ref, taken=False, note="Pat at the help desk")
    assert joined.sizes("A") == (0, 0)
    joined.wire.answer(joined.wire.of("D")[0])  # Pat was wrong
    joined.step()
    assert (joined.row("A").status, joined.sizes("A"), len(joined.differences)) == ("In the book", (0, 10), 1)


def test_a_refused_cross_puts_the_order_back_on_the_handheld(joined):
    joined.wire.refusing["s"] = "Outside the market"
    sizequote(joined)
    joined.ok("FB1", "sizequote_execute", id="Q")
    assert (joined.day.trades["T1"].status, joined.sizes("Q"), joined.row("Q").status) == (
        "refused",
        (0, 300),
        "On handheld",
    )


def test_a_cross_in_doubt_is_asked_after(joined):
    sizequote(joined)
    joined.wire.mute = True
    joined.ok("FB1", "sizequote_execute", id="Q")
    assert joined.row("Q").standing == "pending"
    joined.wire.mute = False
    joined.bounce()
    assert (joined.day.trades["T1"].status, joined.row("Q").status, len(joined.wire.of("s"))) == (
        "confirmed",
        "Filled",
        1,
    )


def test_a_booked_customers_share_goes_to_the_venues_book(joined):
    held = resting(joined, "B", 40, "sell", "2.15")
    joined.wire.depth[X] = ([("2.00", 50)], [("2.15", 40)])
    sizequote(joined)
    joined.ok("FB1", "sizequote_execute", id="Q")
    take, (cross,) = joined.wire.of("D")[1], joined.wire.of("s")
    assert (take[38], take[44], take[59], cross[38], joined.sizes("B")) == ("40", "2.15", "4", "260", (0, 40))
    joined.wire.fill(held, 40)
    joined.step()
    assert (joined.sizes("Q"), joined.sizes("B"), joined.differences) == ((300, 0), (40, 0), [])


def test_taking_an_order_back_from_the_book_waits_for_the_cancel(joined):
    joined.order("H", "buy", 10, "2.05", to="FB1")
    joined.ok("FB1", "book_order", id="H")
    joined.wire.ignoring = {"F"}
    joined.ok("FB1", "pick_up", id="H")
    assert joined.day.orders["H"].place == "book"
    joined.wire.fill(joined.wire.order("H"), 4)
    joined.wire.answer(joined.wire.of("F")[0])
    joined.step()
    assert (joined.row("H").status, joined.sizes("H")) == ("On handheld", (4, 6))


@pytest.mark.parametrize(
    ("ruling", "refused", "tags", "after"),
    [
        ({"action": "nullify"}, False, ("H", "2.15"), ("busted", 21500)),
        ({"action": "adjust", "price": "2.10"}, False, ("G", "2.10"), ("confirmed", 21000)),
        ({"action": "nullify"}, True, ("H", "2.15"), ("confirmed", 21500)),
    ],
)
def test_an_officials_ruling_stands_once_the_venue_accepts_it(joined, ruling, refused, tags, after):
    sizequote(joined)
    joined.ok("FB1", "sizequote_execute", id="Q")
    joined.wire.ignoring, joined.wire.refusing["AE"] = {"AE"}, "Too late" if refused else None
    joined.ok("FB1", "dispute", ground="whisper", trade="T1", reason="I heard 2.10")
    joined.ok("TO1", "dispute_rule", dispute="D1", second="TO2", reason="So did the crowd", **ruling)
    trade, (sent,) = joined.day.trades["T1"], joined.wire.of("AE")
    assert ((sent[150], sent[31]), sent[17][0], trade.status, trade.price) == (tags, "E", "confirmed", 21500)
    joined.wire.answer(sent)
    joined.step()
    assert ((trade.status, trade.price), len(joined.differences)) == (after, refused)


def test_a_bust_may_reopen_an_order(joined):
    held = resting(joined)
    joined.wire.bust(held, joined.wire.fill(held, 10), reopens=True)
    joined.wire.repeat()
    joined.wire.fill(held, 3)
    joined.step()
    assert (joined.sizes("A"), joined.day.orders["A"].qty, joined.differences) == ((3, 7), 10, [])


def test_a_bust_finds_a_fill_that_was_first_inferred(joined):
    held = resting(joined)
    execution = joined.wire.fill(held, 4, tell=False)
    joined.bounce()
    joined.wire.report(held, "F", (17, execution), (32, 4), (31, "2.05"))
    joined.step()
    joined.wire.bust(held, execution)
    joined.step()
    assert [trade.status for trade in joined.day.trades.by_id.values()] == ["busted"]


def test_a_late_fill_finds_its_own_orders_trade_and_what_a_bust_left_of_it(joined):
    """Yesterday's order had the same id, and a trade that no execution ever named."""
    joined.wire.fill(resting(joined), 10, tell=False)
    joined.bounce()
    joined.skip(24 * 3600)
    joined.bounce()
    held = resting(joined)
    executions = {qty: joined.wire.fill(held, qty, tell=False) for qty in (4, 6)}
    joined.bounce()
    for (qty, execution), left in zip(executions.items(), ([("T1", 10), ("T3", 6)], [("T1", 10)]), strict=True):
        joined.wire.report(held, "F", (17, execution), (32, qty), (31, "2.05"))
        joined.wire.bust(held, execution)
        joined.step()
        assert [(id, each.event.qty) for id, each in joined.day.trades.by_id.items() if each.stands] == left


def test_a_report_with_only_the_venues_id_finds_its_order(joined):
    resting(joined, "A")
    held = resting(joined, "B")
    joined.wire.report(held, "F", (11, None), (17, "E99"), (32, 4), (31, "2.05"))
    joined.step()
    assert (joined.sizes("A"), joined.sizes("B")) == ((0, 10), (4, 6))


@pytest.mark.parametrize("qty", [250, 350])
def test_a_cross_corrected_on_both_sides_is_corrected_once(joined, qty):
    sizequote(joined)
    joined.ok("FB1", "sizequote_execute", id="Q")
    for side in list(joined.wire.orders.values()):
        joined.wire.correct(side, next(iter(side.fills)), qty, "2.15")
    joined.step()
    assert [trade.event.qty for trade in joined.day.trades.by_id.values() if trade.stands] == [qty]


def test_only_what_takes_risk_off_is_sent_after_a_stall(joined):
    resting(joined)
    joined.quote("MM1", "2.05", "2.15")
    joined.stall = (joined.wire.venue.limits.stale_seconds + 1) * SECOND
    joined.order("B", "buy", 1, "2.05")
    joined.ok("FB1", "cancel", id="A")
    joined.ok("MM1", "quote", bid="0", bid_size=0, ask="0", ask_size=0)
    assert (len(joined.wire.of("D")), joined.sizes("A"), joined.day.books[X].makers()) == (1, (0, 0), [])
    assert any("held up" in each.text for each in joined.day[VenueLedger].instructions.values())


def test_a_report_that_could_not_be_stored_is_taken_again(joined):
    joined.wire.fill(resting(joined), 4)
    joined.journal.full = True
    joined.order("B", "buy", 1, "2.05")
    assert (joined.session.fault, len(joined.wire.of("D"))) == ("The disk is full. Nothing was done.", 1)
    joined.journal.full = False
    joined.step()
    assert (joined.sizes("A"), list(joined.day.orders.by_id)) == ((4, 6), ["A"])


def test_what_is_the_venues_to_do_is_refused(joined, pit):
    assert joined.do("TO1", "rotate").refusal["reason"] == "Not in live mode: the venue runs its own rotations"
    assert "its own matching" in joined.do("FB1", "work_order", id="O1", qty=10).refusal["reason"]
    assert pit.do("FB1", "cancel_all").refusal["reason"] == "This is for a live floor only"


def test_a_late_fill_does_not_find_another_days_order_of_the_same_id(joined):
    old = resting(joined)
    joined.ok("FB1", "cancel", id="A")
    joined.skip(24 * 3600)
    joined.bounce()
    resting(joined, qty=5)
    joined.wire.fill(old, 2)
    joined.step()
    assert (str(joined.day.date), joined.sizes("A"), joined.day.trades["T1"].event.qty) == ("2006-02-09", (0, 5), 2)


def test_a_venue_with_only_order_entry(join):
    live = join(top=f'series = ["{X}"]', session='unsupported = ["x", "e", "V", "AF", "S"]')
    resting(live)
    assert "takes no electronic quotes" in live.quote("MM1", "2.05", "2.15").refusal["reason"]
    assert [each[35] for each in live.wire.heard] == ["D"]


@pytest.mark.parametrize("seed", range(25))
def test_whatever_is_lost_or_repeated_we_end_with_the_venues_quantities(joined, seed):
    dice, wire, waiting = random.Random(seed), joined.wire, 0
    wire.ignoring = {"D", "F", "G"}

    def answer():
        nonlocal waiting
        asked = [each for each in wire.heard if each[35] in wire.ignoring]
        for message in asked[waiting:]:
            wire.answer(message)
        waiting = len(asked)

    for number in range(60):
        ours, theirs = list(joined.day.orders.by_id), [each for each in wire.orders.values() if each.leaves]
        act = dice.choice("nnncrrfffaaadp")
        if act == "n":
            joined.order(f"O{number}", "buy", dice.randint(1, 20), dice.choice(["2.05", "2.10"]))
        elif act == "c" and ours:
            joined.do("FB1", "cancel", id=dice.choice(ours))
        elif act == "r" and ours:
            joined.do(
                "FB1", "replace", id=dice.choice(ours), qty=dice.randint(1, 25), price=dice.choice(["2.05", "2.10"])
            )
        elif act == "f" and theirs:
            wire.fill(held := dice.choice(theirs), dice.randint(1, held.leaves))
        elif act == "p" and (fills := [at for at, each in enumerate(wire.sent, 1) if (150, "F") in each[1]]):
            wire.repeat(dice.choice(fills))
        elif act == "d":
            wire.drop()
            if theirs:
                wire.fill(dice.choice(theirs), 1)
            if dice.random() < 0.5:
                answer()
            waiting = sum(each[35] in wire.ignoring for each in wire.heard)
            wire.reconnect()
        else:
            answer()
        joined.step()
    answer()
    joined.step()
    for id in joined.day.orders.by_id:
        held = wire.orders.get(joined.ledger.latest[id].ref)
        assert joined.sizes(id) == ((held.filled, held.leaves) if held else (0, 0)), id
    assert joined.ledger.open == {}
