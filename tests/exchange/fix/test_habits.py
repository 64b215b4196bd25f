"""What venues do that is within the standard and easy to get wrong, each over a real socket and through QuickFIX."""

from datetime import timedelta

import pytest

from terminal.exchange.fix.probe import probe
from terminal.floor.ledgers.venue import Mirror
from terminal.model.market import TwoSided
from terminal.model.oversight.alerts import Alerted
from tests.exchange.fix.counterparty import option
from tests.exchange.fix.support import need_engine, venue_file_for_now
from tests.support import FAR, PUT, X


def resting(live, venue, id="A", qty=10):
    live.order(id, "buy", qty, "2.05")
    return live.settled() and venue.order(id)


def outcomes(live, kind):
    lines = reversed(live.link.line.log.latest(routine=False))
    return [each.outcome for each in lines if (each.way, each.kind) == ("in", kind)]


def test_a_logout_out_of_turn_does_not_take_the_place_of_a_waiting_report(live, venue):
    held = resting(live, venue)
    with venue.lock:
        venue.drop()
        execution, waiting = venue.fill(held, 4), len(venue.sent)
        venue.turns_away = "Not yet"
    live.until(lambda: "refused our logon: Not yet" in live.link.status.text)
    venue.turns_away = ""
    assert (live.ready().sizes("A"), live.differences, list(live.ledger.executions)) == ((4, 6), [], [execution])
    assert int(venue.of("2")[0][7]) == waiting


def test_a_reject_out_of_turn_does_not_either(live, venue):
    held = resting(live, venue)
    with venue.lock:
        venue.mute = True
        venue.fill(held, 4)
        venue.mute = False
        venue.send("3", [(45, 1), (58, "Something else")])
    assert (live.heard_all(venue).sizes("A"), len(live.differences)) == ((4, 6), 1)


def test_no_group_or_field_of_the_venues_own_keeps_a_fill_out(live, venue):
    held = resting(live, venue)
    for more in ([(9900, 2), (9901, "a"), (9901, "b")], [(768, 2), (769, "x"), (769, "y"), (9999, ""), (57, "late")]):
        held.instrument = [*held.instrument, *more]
        venue.fill(held, 3)
    assert (live.heard_all(venue).sizes("A"), live.differences, venue.of("3")) == ((6, 4), [], [])


def test_a_message_of_a_kind_that_we_do_not_read_goes_to_a_person(live, venue):
    venue.send("BF", [(923, "U1"), (553, "me")])
    assert "message (BF) could not be read" in live.heard_all(venue).differences[0]
    assert outcomes(live, "BF") == ["difference"]


def test_a_trade_report_busts_or_corrects(live, venue):
    held = resting(live, venue)
    first, second = venue.fill(held, 4), venue.fill(held, 3)
    side = [(552, 1), (54, 1), (37, held.id), (11, held.ref)]
    venue.send("AE", [(571, "R1"), (487, 1), (150, "H"), (17, first), *option(X), (32, 4), (31, "2.05"), *side])
    venue.send("AE", [(571, "R2"), (487, 2), (150, "G"), (17, second), *option(X), (32, 3), (31, "2.00"), *side])
    assert (live.heard_all(venue).standing, live.sizes("A"), live.differences) == ([(3, 20000)], (3, 3), [])


def test_a_leg_is_booked_at_the_venues_price_and_size(live, venue):
    venue.ignoring = {"AB"}
    legs = [{"series": X, "side": "buy", "price": "2.05"}, {"series": PUT, "side": "sell", "price": "2.15"}]
    live.ok("FB1", "spread_trade", id="S", qty=7, account="customer", contra="MM2", legs=legs)
    (sent,) = live.until(lambda: venue.of("AB"))
    for number, (series, side, qty, price) in enumerate([(X, 1, 7, "1.96"), (PUT, 2, 5, "2.15")]):
        ids = [(37, "V9"), (11, sent[11]), (17, f"L{number}"), (150, "F"), (39, 2), (442, 2), (54, side)]
        venue.send("8", [*ids, *option(series), (32, qty), (31, price), (14, qty), (151, 0)])
    assert live.heard_all(venue).standing == [(7, 19600), (5, 21500)]
    assert live.differences == [
        "The venue filled T1 at 1.96, not 2.05.",
        "The venue filled T2 as 5 at 2.15, not 7 at 2.15. Booked as T3.",
    ]


def test_an_old_report_does_not_bring_an_order_back(live, venue):
    held = resting(live, venue)
    accepted = venue.sent[-1][1]
    held.ended = "4"
    venue.report(held, "4")
    venue.send("8", [(97, "Y"), *accepted])
    venue.send("8", [(tag, "another" if tag == 17 else value) for tag, value in accepted])
    assert (live.heard_all(venue).row("A").status, live.sizes("A"), live.differences) == ("Cancelled", (0, 0), [])
    assert outcomes(live, "8") == ["applied", "applied", "repeat", "repeat"]


def test_ordstatus_counts_wherever_it_appears(live, venue):
    first, second = resting(live, venue, "A"), resting(live, venue, "B")
    venue.ignoring = {"F", "G", "H", "AF"}
    live.ok("FB1", "replace", id="B", qty=20)
    (change,) = live.until(lambda: venue.of("G"))
    second.ended = "4"
    venue.send("9", [(37, second.id), (11, change[11]), (41, change[41]), (39, 4), (434, 2), (102, 0)])
    assert (live.heard_all(venue).row("B").status, live.sizes("B")) == ("Cancelled", (0, 0))

    live.ok("FB1", "cancel", id="A")
    (cancel,) = live.until(lambda: venue.of("F"))
    venue.drop()
    live.until(lambda: venue.of("H"))
    venue.report(first, "I", (17, 0), (39, 6))
    assert (live.heard_all(venue).row("A").status, live.differences) == ("… Cancel pending", [])
    venue.answer(cancel)
    assert (live.settled().row("A").status, live.differences) == ("Cancelled", [])


def test_each_usable_series_is_listed_and_opens_in_any_order(connect, venue):
    venue.ignoring = {"x"}
    live = connect().settled()
    groups = [(232, 2), (233, "A"), (234, 1), (233, "B"), (234, 2), (711, 1), (311, "XYZ"), (887, 1), (888, "C")]
    groups += [(555, 1), (600, "XYZ"), (683, 2), (688, "D"), (688, "E"), (768, 1), (769, "F"), (78, 1), (79, "G")]
    odd = [(55, "BRK/B"), *option(X)[1:]]
    venue.send("y", [(320, "R"), (560, 0), (893, "N"), (146, 2), *odd, *option(X), *groups, (735, 1), (695, "H")])
    live.until(lambda: live.day.books and live.day.books[X].phase == "open")
    venue.send("f", [*option(FAR), (326, 2)])
    venue.send("y", [(320, "R"), (560, 0), (893, "Y"), (146, 2), *option(PUT), *option(FAR)])
    phases = {series: book.phase for series, book in live.heard_all(venue).day.books.items()}
    assert (phases, live.differences) == ({X: "open", PUT: "open", FAR: "halted"}, [])
    assert any("cannot be listed here: BRK/B" in each.reason for each in live.events if isinstance(each, Alerted))


def test_increments_as_the_standard_has_them(connect, venue):
    venue.ignoring = {"V"}
    venue.on_x = lambda _: venue.send("y", [(146, 3), *option(X), *option(PUT), *option(FAR), (48, "77"), (22, 8)])
    live = connect()
    live.until(lambda: venue.of("V"))

    def tops(*entries):
        venue.send("X", [(268, len(entries)), *(field for entry in entries for field in entry)])
        live.heard_all(venue)
        return [live.day.books[series].ours() for series in (X, PUT, FAR)]

    assert tops(
        [(279, 0), (269, 0), (278, "b"), *option(X), (270, "2.00"), (271, 5)],
        [(279, 0), (269, 1), (270, "2.20"), (271, 6)],
        [(279, 0), (269, 0), (201, 0), (270, "1.00"), (271, 7)],
        [(279, 0), (269, 1), (48, "77"), (22, 8), (270, "0.50"), (271, 8)],
    ) == [TwoSided(20000, 5, 22000, 6), TwoSided(10000, 7, 0, 0), TwoSided(0, 0, 5000, 8)]
    assert tops(
        [(279, 1), (269, 0), *option(PUT), (270, "0.95"), (271, 9)],
        [(279, 0), (269, 0), (278, "c"), (280, "b"), (270, "2.00"), (271, 3)],
    )[:2] == [TwoSided(20000, 8, 22000, 6), TwoSided(9500, 9, 0, 0)]

    asked = len(venue.of("V"))
    assert tops([(279, 2), (269, 0), (278, "never seen"), *option(X)])[0] == TwoSided()
    assert live.day[Mirror].doubted == {X}
    assert "is stale" in live.order("M", "buy", 1).refusal["reason"]
    venue.answer(live.until(lambda: venue.of("V")[asked:])[0])
    live.until(lambda: live.day.books[X].ours() == TwoSided(20000, 50, 22000, 50))
    assert (live.day[Mirror].doubted, live.differences) == (set(), [])


@pytest.mark.parametrize(
    ("habit", "cause"),
    [
        ({"skew": timedelta(minutes=3)}, "The clocks differ: the venue's is 1"),
        ({"skew": timedelta(minutes=-3), "turns_away": "SendingTime"}, "s behind this machine's"),
        ({"version": "4.2"}, "The venue speaks FIX 4.2, and the venue file says 4.4"),
        ({"name": "OTHER"}, "check sender and target"),
    ],
)
def test_a_failed_logon_gives_its_true_cause(venue, tmp_path, habit, cause):
    need_engine()
    vars(venue).update(habit)
    good, text = probe(venue_file_for_now(tmp_path, venue.port), tmp_path)[-1]
    assert (good, cause in text) == (False, True), text


def test_what_a_gap_fill_or_a_reset_passes_over_is_not_lost(live, venue):
    held = resting(live, venue)
    with venue.lock:
        venue.mute = True
        venue.fill(held, 1)
        venue.mute = False
        execution = venue.fill(held, 2)  # it arrives out of turn, and is then gap-filled with the first
        venue.forgotten = {len(venue.sent) - 1, len(venue.sent)}
        venue._resend = lambda first: venue._write("4", first, [(123, "Y"), (36, len(venue.sent) + 1)], again=True)
    live.until(lambda: venue.of("H"))
    assert (live.heard_all(venue).sizes("A"), execution in live.ledger.executions) == ((3, 7), True)
    with venue.lock:
        venue.fill(held, 4, tell=False)
        venue.send("4", [(36, len(venue.sent) + 3)])
        venue.sent.append(("0", []))
    live.until(lambda: live.sizes("A") == (7, 3))
    assert any("reset its numbers past" in each for each in live.differences)
