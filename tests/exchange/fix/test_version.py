"""FIX 4.2, and what a venue with fewer messages leaves to be done by hand."""

import pytest

from tests.exchange.fix.counterparty import option
from tests.exchange.fix.test_floor import resting, sizequote
from tests.exchange.fix.test_standard import LEGS
from tests.support import X

OLD = 'version = "4.2"'


def test_orders_fills_busts_and_corrections_need_no_other_setting(connect, venue):
    venue.version = "4.2"
    live = connect(session=OLD).ready()
    live.order("A", "buy", 30, "2.05", client="Smith", give_up="551")
    (sent,) = live.settled() and venue.of("D")
    wanted = {8: "FIX.4.2", 200: "200603", 205: "18", 201: "1", 202: "25", 204: "0", 21: "1", 76: "FB1", 439: "551"}
    assert ({tag: sent[tag] for tag in wanted}, {453, 461, 526, 528, 541} & set(sent)) == (wanted, set())
    held = venue.orders[sent[11]]
    first, second, _ = (venue.fill(held, 8) for _ in range(3))
    venue.bust(held, first)
    venue.correct(held, second, 6, "2.00")
    live.heard_all(venue).ok("FB1", "compare_books")
    live.until(lambda: live.ledger.compared)
    assert (live.standing, live.sizes("A"), live.differences) == ([(8, 20500), (6, 20000)], (14, 6), [])


def test_a_fill_that_names_no_quote_finds_the_one_that_it_hit(join):
    live = join(session=OLD)
    live.quote("MM1", "2.05", "2.15", 20)
    live.wire.fill(live.wire.hold(None, option(X), "2", 20, "2.15"), 5)
    live.step()
    assert (live.day.books[X].quote_of("MM1").ask_size, live.differences) == (15, [])


@pytest.mark.parametrize("version", ["4.2", "4.4"])
def test_parties_go_in_flat_tags_by_role(join, version):
    more = '[parties]\nmember = 50\ngive_up = 76\nclient = 440\n[tags.capacity]\nmarket_maker = "M"'
    live = join(session=f'version = "{version}"', more=more)
    resting(live, client="Smith", give_up="551", by="MM1", account="market_maker")
    (sent,) = live.wire.of("D")
    assert [sent.get(tag) for tag in (50, 76, 440, 1, 439, 453)] == ["MM1", "551", "Smith", None, None, None]
    assert (sent.pairs[1][0], sent[204 if version == "4.2" else 528]) == (50, "M")  # a header tag comes first


def test_a_venues_own_cross_and_multileg_messages(join):
    live = join(session=OLD, more='[messages]\ncross = "UC"\nmultileg = "UM"\n[tags.add.s]\n9100 = "F"')
    live.wire.on_UC, live.wire.on_UM = live.wire.on_s, live.wire.on_AB
    sizequote(live)
    live.ok("FB1", "sizequote_execute", id="Q")
    live.ok("FB1", "spread_trade", id="S", qty=7, account="customer", contra="MM2", legs=LEGS)
    (cross,), (spread,) = live.wire.of("UC"), live.wire.of("UM")
    assert (cross.all(76), cross.all(204), cross[9100], spread.all(623)) == (
        ["FB1", "MM2"],
        ["0", "1"],
        "F",
        ["1", "2"],
    )
    assert ({each.status for each in live.day.trades.by_id.values()}, live.differences) == ({"confirmed"}, [])


def test_a_request_that_the_venue_does_not_know_is_not_made_again_and_its_series_open(join, monkeypatch):
    monkeypatch.setattr(
        "tests.exchange.fix.joined.Wire.on_e", lambda wire, _: wire.send("j", [(372, "e"), (380, 3)]), raising=False
    )
    live = join(session=OLD)
    live.bounce()
    assert (live.day.books[X].phase, len(live.wire.of("e"))) == ("open", 1)
    assert 'Add "e" to session.unsupported' in live.differences[0]


@pytest.mark.parametrize("taken", [True, False])
def test_a_floor_trade_with_no_message_waits_to_be_reported_by_hand(join, taken):
    live = join(session=OLD)
    sizequote(live)
    assert "Report it by hand" in live.ok("FB1", "sizequote_execute", id="Q").of("alert")[-1]["reason"]
    live.skip(60)
    live.bounce()
    (ref,) = live.ledger.by_hand
    assert (live.row("Q").status, live.wire.of("s"), live.wire.of("H")) == ("▲ To report by hand", [], [])
    assert live.do("FB1", "mark_reported", ref=ref, note=" ").refusal["field"] == "note"
    live.ok("FB1", "mark_reported", ref=ref, note="Pat, ticket 7", taken=taken)
    assert (live.row("Q").status, live.ledger.by_hand) == ("Filled" if taken else "On handheld", {})
    assert "not waiting to be reported" in live.do("FB1", "mark_reported", ref=ref, note="Again").refusal["reason"]


def test_it_needs_no_link_outlasts_the_day_and_so_does_a_ruling_on_it(join):
    live = join(session='unsupported = ["AB"]')
    live.wire.drop()
    live.step()
    live.ok("FB1", "spread_trade", id="S", qty=7, account="customer", contra="MM2", legs=LEGS)
    live.ok("FB1", "dispute", ground="whisper", trade="T1", reason="I heard 2.10")
    live.ok("TO1", "dispute_rule", dispute="D1", second="TO2", reason="So did the crowd", action="nullify")
    live.skip(24 * 3600)
    for ref in list(live.ledger.by_hand):
        live.ok("TO1", "mark_reported", ref=ref, note="Pat")
    assert ([each.status for each in live.day.trades.by_id.values()], live.differences) == (["busted", "confirmed"], [])
