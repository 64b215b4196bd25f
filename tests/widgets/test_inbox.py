"""The inbox keeps every piece of news, and each thing owed until it is done."""

import pytest

from tests.support import FAR, X
from widgets.extras.inbox import InboxButton


def lines(screen):
    return [(row["To do"], row["What"]) for row in screen.panel("inbox").grid.texts()]


def route(screen, id, qty, price="2.10"):
    screen.do("OF1", "order", id=id, series=X, side="buy", qty=qty, price=price, account="customer", to="FB1")


def quote(screen, maker="MM1", bid="2.00", ask="2.20"):
    screen.do(maker, "quote", series=X, bid=bid, bid_size=50, ask=ask, ask_size=50)


def test_two_orders_in_a_row_are_both_kept_and_each_leads_to_its_order(new_screen):
    screen = new_screen()
    route(screen, "A", 10)
    route(screen, "B", 20)
    assert [(mark, text.split(" XYZ")[0]) for mark, text in lines(screen)] == [
        ("●", "Work: buy 10"),
        ("●", "Work: buy 20"),
        ("", "On your handheld: buy 20"),
        ("", "On your handheld: buy 10"),
    ]
    assert screen.window.findChild(InboxButton).text() == "Inbox 2"
    screen.tap_row(screen.panel("inbox").grid, 1)
    assert screen.seat.in_hand == "B"


def test_a_cancel_ends_what_was_owed_and_stays_in_the_history_after_a_restart(new_screen):
    screen = new_screen()
    route(screen, "A", 10)
    screen.do("OF1", "cancel", id="A")
    before = lines(screen)
    assert [mark for mark, _ in before] == ["", ""]
    assert before[0][1].startswith("Cancelled: buy 10 XYZ")
    assert before[0][1].endswith("Cancelled by OF1")
    screen.restart()
    assert lines(screen) == before


def test_the_prints_of_one_order_are_one_line_and_a_bust_is_news(new_screen):
    screen = new_screen()
    quote(screen, "MM1")
    quote(screen, "MM2")
    screen.do("FB1", "order", id="A", series=X, side="buy", qty=60, price="2.20", account="customer")
    ((_, fill),) = lines(screen)
    assert fill.startswith("You bought 60 at 2.20")
    screen.ok("FB1", "error_claim", id="E1", trade="T1")
    screen.ok("TO1", "error_rule", id="E1", theoretical="1.00")
    screen.skip(31 * 60)
    texts = [text for _, text in lines(screen)]
    assert any(text.startswith("Your 30 XYZ") and text.endswith("T1, does not stand") for text in texts)
    assert texts[-1].startswith("You bought 30 at 2.20")


def test_an_agreed_trade_counts_down_to_its_report_and_is_then_late(new_screen):
    screen = new_screen()
    route(screen, "A", 10)
    route(screen, "B", 20)
    screen.do("FB1", "mark_agreed", id="B")
    mark, text = lines(screen)[0]
    assert (mark, text.split(" XYZ")[0]) == ("● 1:30", "Report your trade: buy 20")
    screen.skip(91)
    assert lines(screen)[0][0] == "● Late"


def test_a_maker_owes_a_call_until_it_answers(new_screen):
    screen = new_screen("maker")
    screen.do("FB1", "call_market", series=X)
    ((mark, text),) = lines(screen)
    assert mark == "● 1:00"
    assert text.startswith("FB1 calls for a market in XYZ")
    screen.do(screen.seat.member, "quote", series=X, bid="2.00", bid_size=10, ask="2.20", ask_size=10, via="outcry")
    assert lines(screen) == []


def test_an_official_is_led_from_a_claim_to_its_ruling_by_the_keyboard(new_screen):
    screen = new_screen("official")
    quote(screen, ask="3.20")
    screen.do("FB1", "order", id="A", series=X, side="buy", qty=5, price="3.20", account="customer")
    screen.do("FB1", "error_claim", id="E1", trade="T1")
    grid = screen.panel("inbox").grid
    assert lines(screen)[0] == ("●", "Rule on the obvious error claim on T1")
    screen.press("Down", grid)
    screen.press("Return", grid)
    assert screen.window.workspace.docks["errors"].frame.panel.claims.rule.isVisible()


def test_a_routed_spread_is_one_thing_to_work(new_screen):
    screen = new_screen(series=[X, FAR])
    legs = [{"series": X, "side": "sell"}, {"series": FAR, "side": "buy"}]
    screen.ok("OF1", "spread_order", id="S1", qty=20, legs=legs, net="-1.00", account="customer", to="FB1")
    assert [text.split(" XYZ")[0] for _, text in lines(screen)] == ["Work: sell 20", "On your handheld: sell 20"]


@pytest.mark.parametrize(("side", "verb"), [("buy", "bought"), ("sell", "sold")])
def test_a_facilitated_fill_is_told_once(new_screen, side, verb):
    screen = new_screen()
    quote(screen)
    screen.ok("FB1", "sizequote_request", id="Q", side=side, qty=450)
    screen.ok("MM2", "sizequote_respond", id="Q", price="2.10", qty=175)
    screen.ok("FB1", "sizequote_execute", id="Q")
    (fill,) = [text for _, text in lines(screen) if text.startswith("You")]
    assert fill.startswith(f"You {verb} 450 at 2.10")
    assert "275 at 2.10" in fill


def test_a_debt_leads_to_where_it_is_paid(new_screen):
    screen = new_screen()
    quote(screen)
    route(screen, "A", 10, price="2.30")
    screen.way("book", "A")
    screen.do("OF1", "order", id="B", series=X, side="buy", qty=5, price="2.20", account="customer")
    assert lines(screen)[0][1].startswith("You owe 5 after a print-through: buy 10")
    screen.tap_row(screen.panel("inbox").grid)
    assert screen.window.workspace.docks["order"].frame.panel.ways.value() == "manage"
