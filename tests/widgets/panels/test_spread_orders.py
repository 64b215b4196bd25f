"""Spread orders from the deck to the print, by taps."""

import pytest

from terminal.floor.ledgers.crowd.spreads import Spreads
from tests.support import FAR, X
from tests.widgets.test_cockpit import DESK, LEGS, SIDEWAYS, Finger, market

SOLD = [{"series": X, "side": "sell"}, {"series": FAR, "side": "buy"}]


def routed(screen, id="S1", **more):
    terms = {"qty": 100, "legs": LEGS, "net": "1.90", "account": "customer", "to": "FB1"}
    screen.ok("OF1", "spread_order", id=id, **terms | more)


def asked(screen, way, *answers):
    page = screen.way(way, "S1")
    screen.tap(page.ask)
    for who, net, qty in answers:
        screen.ok(who, "spread_respond", id="FB1-R1", net=net, qty=qty)
    return page


def report(screen, page):
    Finger(screen).tap(page.send)
    assert not page.form.faults()
    return screen.panel("order").held


@pytest.mark.parametrize("size", [DESK, SIDEWAYS], ids=str)
def test_a_sold_spread_moves_on_to_the_next_best_bid(new_screen, size):
    screen = market(new_screen, size)
    routed(screen, legs=SOLD, net="-1.70")
    page = asked(screen, "crowd", ("MM1", "-1.80", 30), ("MM2", "-1.75", 50))
    screen.tap_row(page.answers)
    report(screen, page)
    assert page.send.text().replace("\n", ": ") == "Report 50 at 1.75 credit: sell XYZ Mar 25/35 C spread"
    line = report(screen, page)
    assert (line.terms.side, line.done, line.average) == ("sell", 80, 17688)


def test_an_all_or_none_spread_keeps_its_size(new_screen):
    screen = market(new_screen)
    routed(screen, all_or_none=True)
    page = asked(screen, "crowd", ("MM1", "1.80", 60), ("MM2", "1.85", 60))
    screen.tap_row(page.answers)
    assert "The crowd will trade 60 of 100" in page.verdict.text()
    screen.tap_row(page.answers, 1)
    assert report(screen, page).done == 100


def test_each_part_of_a_tied_order_takes_its_own_shares(new_screen):
    screen = market(new_screen)
    routed(screen, qty=3, legs=LEGS[:1], net="2.20", stock={"side": "sell", "qty": 100, "price": "26.50"})
    page = asked(screen, "crowd", ("MM1", "2.15", 1), ("MM2", "2.20", 1))
    screen.tap_row(page.answers)
    for _ in range(2):
        page = screen.way("crowd", "S1")
        screen.tap(page.send)
        assert not page.form.faults()
    assert [each.agreed.stock.qty for each in screen.day[Spreads].held.values()] == [33, 34]


@pytest.mark.parametrize("size", [DESK, SIDEWAYS], ids=str)
def test_a_cross_starts_between_the_limits(new_screen, size):
    screen = market(new_screen, size)
    routed(screen)
    routed(screen, "S2", legs=SOLD, net="-1.70", qty=60)
    page = asked(screen, "cross", ("MM1", "1.90", 100))
    assert page.send.text().replace("\n", ": ") == "Cross 60 at 1.80 debit: buy XYZ Mar 25/35 C spread"
    assert "Goes to FB1's other order" in page.verdict.text()
    assert report(screen, page).done == 60


def test_the_firm_facilitates_beside_the_crowd(new_screen):
    screen = market(new_screen)
    routed(screen)
    page = asked(screen, "cross", ("MM1", "1.85", 20))
    screen.tap_row(page.answers)
    assert "Goes to FB1's firm 80, MM1 20" in page.verdict.text()
    assert report(screen, page).done == 100


def test_the_net_follows_better_answers_until_the_broker_chooses_one(new_screen):
    screen = market(new_screen)
    routed(screen, legs=SOLD, net="-1.70")
    page = asked(screen, "crowd", ("MM1", "-1.75", 30), ("MM2", "-1.80", 50))
    assert page.send.text().startswith("Report 50 at 1.80 credit")
    screen.tap_row(page.answers, [row.who for row in page.answers.rows].index("MM1"))
    screen.ok("MM3", "spread_respond", id="FB1-R1", net="-1.85", qty=10)
    assert " at 1.75 credit" in page.send.text()
