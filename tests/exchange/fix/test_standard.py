"""The rest of what the standard lets a venue say, message by message."""

import pytest

from terminal.floor.ledgers.venue import Mirror
from terminal.model.market import TwoSided
from tests.exchange.fix.counterparty import option
from tests.exchange.fix.test_floor import resting, sizequote
from tests.support import FAR, PUT, X

LEGS = [{"series": X, "side": "buy", "price": "2.05"}, {"series": PUT, "side": "sell", "price": "2.15", "ratio": 2}]


def says(live, kind, *fields):
    """What became of the message."""
    live.wire.send(kind, fields)
    live.alerts = [each["reason"] for each in live.step().of("alert")]
    return live.wire.outcomes[
        next(n for n in range(len(live.wire.sent), 0, -1) if live.wire.sent[n - 1] == (kind, list(fields)))
    ][0]


def trade_report(held, id, qty, price, *more):
    return (
        "AE",
        (571, id),
        *more,
        *option(X),
        (32, qty),
        (31, price),
        (552, 2),
        (54, 2),
        (37, "THEIRS"),
        (54, 1),
        (37, held.id),
    )


@pytest.mark.parametrize("exec_type", "03456789ABCDEFGHIZ")
def test_no_execution_report_leaves_an_order_working_that_the_venue_has_ended(join, exec_type):
    live = join()
    for number, status in enumerate("23489C"):
        held = resting(live, f"O{number}")
        filled = 10 * (status == "2")
        live.wire.ignoring, known = {"H"}, len(live.differences)
        ids = [(11, held.ref), (17, f"Q{number}"), (150, exec_type), (39, status), *option(X), (54, 1)]
        says(live, "8", *ids, (14, filled), (151, 0), (6, "2.05"), (32, filled), (31, "2.05"))
        assert live.sizes(f"O{number}") == (filled, 0) or len(live.differences) > known, status


@pytest.mark.parametrize(("tif", "left"), [("day", 0), ("gtc", 10)])
def test_done_for_the_day_leaves_only_a_gtc_order_alive(joined, tif, left):
    joined.wire.report(resting(joined, tif=tif), "3", (39, 3), (151, 0))
    joined.step()
    assert (joined.sizes("A"), joined.differences) == ((0, left), [])


def test_the_last_fill_of_an_ioc_may_carry_its_cancel(joined):
    joined.wire.report(resting(joined), "F", (32, 4), (31, "2.05"), (14, 4), (151, 0), (39, 4))
    joined.step()
    assert (joined.sizes("A"), joined.differences) == ((4, 0), [])


def test_a_duplicate_is_refused_with_how_the_first_stands(joined):
    joined.wire.report(resting(joined), "8", (103, 6))
    joined.step()
    assert (joined.row("A").status, joined.differences) == ("In the book", [])


def test_too_late_to_cancel_with_no_fill_seen_asks_after_the_order(joined):
    joined.wire.fill(resting(joined), 10, tell=False)
    joined.ok("FB1", "cancel", id="A")
    assert (joined.sizes("A"), len(joined.wire.of("H"))) == ((10, 0), 1)


def test_an_order_is_found_under_the_ref_of_a_replace_that_was_never_answered(joined):
    first = resting(joined).ref
    joined.wire.mute = True
    joined.ok("FB1", "replace", id="A", qty=20)
    joined.wire.mute, joined.wire.ignoring = False, {"AF"}
    del joined.wire.orders[first]
    joined.bounce()
    assert (joined.row("A").status, joined.sizes("A"), joined.differences) == ("In the book", (0, 20), [])


def test_fills_out_of_order_end_at_their_own_prices(joined):
    held = resting(joined)
    joined.wire.mute = True
    joined.wire.fill(held, 3, "2.00")
    joined.wire.mute = False
    joined.wire.report(held, "F", (32, 4), (31, "2.05"), (14, 7), (151, 3), (6, 0))
    joined.wire.repeat(len(joined.wire.sent) - 1)
    joined.step()
    assert joined.standing == [(4, 20500), (3, 20000)]


def test_an_execid_that_comes_again_with_other_figures_is_a_difference(joined):
    held = resting(joined)
    joined.wire.report(held, "F", (17, joined.wire.fill(held, 4)), (32, 5), (31, "2.05"), (14, 9))
    joined.step()
    assert (joined.sizes("A"), "again, with other figures" in joined.differences[0]) == ((4, 6), True)


def test_corrections_may_each_name_the_first_execution(joined):
    held = resting(joined)
    execution = joined.wire.fill(held, 6)
    for qty, price in ((4, "2.05"), (3, "2.00")):
        joined.wire.correct(held, execution, qty, price)
    joined.step()
    assert joined.standing == [(3, 20000)]
    joined.wire.bust(held, execution)
    joined.step()
    assert (joined.standing, joined.differences) == ([], [])


@pytest.mark.parametrize("report_first", [False, True])
def test_a_trade_report_under_its_own_ids_is_the_same_trade(joined, report_first):
    held = resting(joined)
    for id in ("R1", "R2"):
        if not report_first:
            joined.wire.fill(held, 4)
        assert says(joined, *trade_report(held, id, 4, "2.05")) == ("applied" if report_first else "repeat")
        if report_first:
            joined.wire.fill(held, 4)
    joined.step()
    assert joined.sizes("A") == (8, 2)
    says(joined, *trade_report(held, "R3", 4, "2.05", (487, 1), (572, "R2")))
    assert ([each.stands for each in joined.day.trades.by_id.values()], joined.differences) == ([True, False], [])


def test_a_venue_that_still_counts_a_busted_fill_does_not_get_it_booked_again(joined):
    held = resting(joined)
    says(joined, *trade_report(held, "R", 4, "2.05", (487, 1), (17, joined.wire.fill(held, 4))))
    joined.ok("FB1", "compare_books")
    assert (joined.standing, "still counts 4" in joined.differences[0]) == ([], True)


def test_a_comparison_finds_a_price_that_was_corrected_in_silence(joined):
    held = resting(joined)
    held.fills[joined.wire.fill(held, 10)] = (10, "2.00")
    joined.step()
    joined.ok("FB1", "compare_books")
    assert "filled at 2.00 on average, and we have 2.05" in joined.differences[0]
    assert (joined.ledger.asking, list(joined.ledger.compared.values())) == ({}, [True])


def test_a_cross_filled_in_parts_at_two_prices_is_booked_so(joined):
    sizequote(joined)
    joined.wire.ignoring = {"s"}
    joined.ok("FB1", "sizequote_execute", id="Q")
    (sent,) = joined.wire.of("s")
    for ref, side in zip(sent.all(11), sent.all(54), strict=True):
        held = joined.wire.hold(ref, option(X), side, 300, "2.15")
        joined.wire.fill(held, 100)
        joined.wire.fill(held, 200, "2.10")
    joined.step()
    assert (joined.standing, joined.sizes("Q"), len(joined.differences)) == ([(100, 21500), (200, 21000)], (300, 0), 1)
    joined.ok("FB1", "compare_books")
    assert len(joined.differences) == 1


def test_a_spread_may_list_its_legs_prices_and_be_busted_whole(joined):
    joined.wire.ignoring = {"AB"}
    joined.ok("FB1", "spread_trade", id="S", qty=7, account="customer", contra="MM2", legs=LEGS)
    ids = [(11, joined.wire.of("AB")[0][11]), (55, "XYZ"), (442, 3)]
    legs = [
        field
        for right, ratio, price in (("C", 1, "2.15"), ("P", 2, "2.20"))
        for field in ((600, "XYZ"), (608, f"O{right}XXXX"), (611, 20060318), (612, 25), (623, ratio), (637, price))
    ]
    says(joined, "8", *ids, (17, "S1"), (150, "F"), (39, 2), (32, 7), (31, "-2.25"), (555, 2), *legs)
    assert (joined.standing, len(joined.differences)) == ([(7, 21500), (14, 22000)], 2)
    says(joined, "8", *ids, (17, "S2"), (150, "H"), (19, "S1"), (39, 4))
    assert joined.standing == []


@pytest.mark.parametrize(
    ("fields", "left"), [([(297, 4)], []), ([(297, 3), (55, "XYZ")], []), ([(297, 7), *option(X)], [PUT])]
)
def test_the_venue_may_take_quotes_down_without_naming_one(joined, fields, left):
    for series in (X, PUT):
        joined.quote("MM1", "2.05", "2.15", series=series)
    assert says(joined, "AI", *fields) == "applied"
    assert [series for series, book in joined.day.books.items() if book.makers()] == left


def test_the_venues_session_status_covers_every_class_and_undoes_no_halt(joined):
    says(joined, "f", *option(PUT), (326, 2))
    for code, phases in ((1, {"halted"}), (2, {"open", "halted"})):
        says(joined, "h", (336, 1), (340, code))
        assert {book.phase for book in joined.day.books.values()} == phases
    assert joined.day.books[PUT].phase == "halted"


@pytest.mark.parametrize(
    ("kind", "fields", "outcome", "words"),
    [
        ("B", [(148, "Closing early"), (33, 1), (58, "At noon")], "applied", "From the venue: Closing early. At noon"),
        ("f", [(55, "XYZ"), (326, 7)], "applied", "an imbalance to buy"),
        ("f", [(55, "XYZ"), (326, 99)], "difference", "no trading status"),
        ("y", [(560, 3)], "difference", "refused our request for its series"),
        ("y", [(146, 1), *option(X), (231, 10)], "applied", "cannot be listed here"),
        ("r", [(37, "M"), (530, 7), (531, 7)], "difference", "mass cancel report"),
        ("8", [(11, "OLD"), (150, 4), (39, 4)], "difference", "fits nothing that we have"),
        ("9", [(11, "OLD"), (39, 8)], "difference", "fits nothing that we have"),
        ("AR", [(571, "OLD"), (939, 0)], "difference", "fits nothing that we have"),
        ("W", [(48, "unheard of"), (268, 0)], "difference", "names no series"),
        ("X", [(268, 2), (279, 0), (269, 0), *option(X), (270, 2), (271, 1)], "difference", "counts 2 entries"),
        ("8", [(37, "NONE"), (150, "I"), (39, 8), (584, "R"), (911, 0)], "repeat", ""),
    ],
)
def test_each_message_is_accounted_for(joined, kind, fields, outcome, words):
    assert (says(joined, kind, *fields), words in " ".join(joined.alerts)) == (outcome, True)


def increment(live, *entries):
    says(live, "X", (268, len(entries)), *(field for entry in entries for field in entry))
    return live.day.books[X].ours()


def test_levels_may_be_named_by_price_or_by_position(joined):
    joined.wire.depth[X] = ([("2.00", 5), ("1.95", 6), ("1.90", 7)], [])
    joined.wire.snapshot(X)
    assert increment(joined, [(279, 0), (269, 0), *option(X), (270, "1.85"), (271, 8)]).bid == 20000
    assert (
        increment(joined, [(279, 2), (269, 0), *option(X), (290, 1)], [(279, 2), (269, 0), (270, "1.95")]).bid == 19000
    )
    joined.wire.ignoring = {"V"}
    increment(joined, [(279, 1), (269, 0), *option(X), (270, "1.80"), (271, 1)])  # of two levels, which?
    assert joined.day[Mirror].doubted == {X}


def test_a_snapshot_shows_whether_a_new_entry_with_no_id_replaces_the_best(joined):
    joined.wire.depth[X] = ([("2.05", 5)], [])
    for price in ("2.05", "2.10"):
        increment(joined, [(279, 0), (269, 0), *option(X), (270, price), (271, 5)])
    assert increment(joined, [(279, 2), (269, 0), *option(X)]) == TwoSided()


def test_an_id_outlives_a_snapshot_that_has_none(joined):
    increment(joined, [(279, 0), (269, 0), (278, "b"), *option(X), (270, "2.00"), (271, 5)])
    joined.wire.snapshot(X)
    assert increment(joined, [(279, 1), (278, "b"), (270, "2.05")]) == TwoSided(20500, 50, 22000, 50)


@pytest.mark.parametrize(
    "name", [[(55, "XYZ   060318C00025000")], [(55, "XYZ"), (200, 200603), (461, "OCASPS"), (202, "25.000")]]
)
def test_other_names_for_a_series(joined, name):
    says(joined, "W", *name, (268, 0))
    assert [bool(joined.day.books[series].ours().bid) for series in (X, PUT, FAR)] == [False, True, True]


def test_market_data_is_asked_for_again_without_what_the_venue_declines(joined):
    grant = joined.wire.on_V

    def answer(request):
        code = "8" if "2" in request.all(269) else "5" if request[264] == "0" else None
        return joined.wire.send("Y", [(262, request[262]), (281, code)]) if code else grant(request)

    joined.wire.on_V = answer
    assert len(joined.bounce().of("alert")) == 2
    assert (len(joined.day[Mirror].depth), joined.differences) == (3, [])


@pytest.mark.parametrize("reopens", [False, True])
def test_an_execution_report_after_a_trade_reports_bust_says_what_is_left(joined, reopens):
    held = resting(joined)
    execution = joined.wire.fill(held, 4)
    says(joined, *trade_report(held, "R", 4, "2.05", (487, 1), (17, execution)))
    joined.wire.bust(held, execution, reopens=reopens)
    joined.wire.fill(held, 1)
    joined.step()
    joined.ok("FB1", "compare_books")
    assert (joined.sizes("A"), joined.differences) == ((1, 9 if reopens else 5), [])


def test_a_stock_may_come_with_its_cusip(joined):
    says(joined, "W", (55, "XYZ"), (48, "98765A101"), (22, 1), (268, 1), (269, 2), (270, "27.50"))
    assert joined.day.classes["XYZ"].underlying.last == 275000
