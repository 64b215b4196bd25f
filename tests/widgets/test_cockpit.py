"""The broker's desk and handheld, by taps. Each count includes a handheld's slide."""

import json
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spreads import Spreads
from tests.support import FAR, X

DESK, UPRIGHT, SIDEWAYS = (1366, 768), (480, 800), (800, 480)
OTHER = "PXQ 2006-04-22 P 40"
LEGS = [{"series": X, "side": "buy"}, {"series": FAR, "side": "sell"}]
every_layout = pytest.mark.parametrize("size", [DESK, UPRIGHT, SIDEWAYS], ids=str)


def market(new_screen, size=DESK, **setup):
    screen = new_screen(size=size, **setup)
    screen.ok("FEED", "underlying", bid="26.50", ask="26.55", last="26.50")
    screen.quote("LMM", "2.00", "2.40")
    screen.quote("LMM", "0.30", "0.50", series=FAR)
    screen.seat.select(X)
    return screen


def showing(screen, name):
    """A panel that is in sight already, without the tap that would open it."""
    dock = screen.window.workspace.docks[name]
    panel = getattr(dock, "frame", dock).panel
    assert panel.isVisible()
    return panel


def in_sight(widget):
    for _ in range(4):  # nested layouts settle one level at a time
        QApplication.processEvents()
    return widget.visibleRegion().boundingRect() == widget.rect()


class Finger:
    def __init__(self, screen):
        self.screen, self.taps = screen, 0

    def tap(self, widget):
        assert in_sight(widget), f"{widget.accessibleName() or widget.text()} needs scrolling"
        self.screen.tap(widget)
        self.taps += 1
        if self.screen.window.guard.isVisible():
            self.screen.slide()
            self.taps += 1

    def row(self, grid, index=0, column=0):
        self.screen.tap_row(grid, index, column)
        self.taps += 1


@every_layout
def test_a_routed_order_is_a_reported_crowd_trade_in_five_taps(new_screen, size):
    screen = market(new_screen, size)
    screen.order("O1", "buy", 100, "2.40", to="FB1")
    finger = Finger(screen)
    finger.row(showing(screen, "deck").grid)
    page = showing(screen, "order").page
    finger.tap(page.call)
    screen.quote("MM1", "2.05", "2.30", 60, via="outcry")
    finger.tap(page.best)
    finger.tap(page.send)
    assert [(each.event.qty, each.price) for each in screen.day.trades.by_id.values()] == [(60, 23000)]
    assert finger.taps <= 5


@every_layout
def test_a_vertical_goes_from_nothing_to_the_crowd_in_four_taps(new_screen, size):
    screen = market(new_screen, size)
    finger = Finger(screen)
    finger.tap(showing(screen, "deck").new)
    panel = showing(screen, "order")
    finger.tap(panel.ticket.vertical)
    finger.tap(panel.ticket.sizes[10])
    finger.tap(panel.page.ask)
    asked = screen.day[Spreads].inquiries["FB1"].request
    assert (asked.qty, [(leg.series, leg.side) for leg in asked.legs]) == (10, [(X, "buy"), (FAR, "sell")])
    assert (panel.market.bid.text(), panel.market.ask.text()) == ("1.50", "2.10")
    assert finger.taps <= 4


@every_layout
def test_a_shout_of_any_size_takes_four_taps_and_the_cards_stay_in_sight(new_screen, size):
    screen = market(new_screen, size)
    screen.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=1000)
    working = screen.panel("order").page.working
    keypad = working.keypad
    for who, qty in (("MM1", 7), ("MM2", 375), ("MM3", 999)):
        finger = Finger(screen)
        for key in (keypad.who.buttons[who], keypad.prices.buttons[23000], keypad.hundreds[qty // 100 * 100]):
            finger.tap(key)
        finger.tap(keypad.picker.keys[qty % 100])
        assert (screen.day[SizeQuotes].open["Q1"].responses[who].qty, finger.taps) == (qty, 4)
    decision = working.decision
    assert [in_sight(each) for each in (decision.execute, decision.cards[1].edge, decision.matching)] == [True] * 3


@pytest.mark.parametrize("size", [UPRIGHT, SIDEWAYS], ids=str)
def test_any_series_is_four_taps_away_on_a_handheld_and_no_keypad_opens(new_screen, size):
    screen = market(new_screen, size, series=[X, FAR, "PXQ 2006-03-18 C 40", OTHER])
    ticket, finger, pad = screen.panel("order").ticket, Finger(screen), screen.window.workspace.pad
    finger.tap(ticket.choose)
    finger.tap(ticket.picker.root.buttons["PXQ"])
    finger.tap(list(ticket.picker.expiry.buttons.values())[-1])
    finger.tap(ticket.picker.strikes["P"].buttons[OTHER])
    assert (ticket.series.value(), finger.taps) == (OTHER, 4)
    screen.tap(ticket.take)
    assert (list(ticket.faults()), pad.isVisible()) == (["qty"], False)
    screen.tap(ticket.qty.line)
    screen.until(pad.isVisible)


def test_the_order_in_hand_is_pinned_over_a_handhelds_other_pages(new_screen):
    screen = market(new_screen, UPRIGHT)
    screen.order("O1", "sell", 30, "2.10", to="FB1")
    desk = screen.window.workspace
    screen.tap_row(showing(screen, "deck").grid)
    screen.tap(desk.tabs["chain"])
    assert desk.pinned.text().startswith("SELL 30 XYZ")
    screen.tap(desk.pinned)
    assert showing(screen, "order").held.id == "O1"


def test_the_deck_puts_what_is_marketable_on_top_pairs_a_cross_and_holds_still_under_a_finger(new_screen):
    screen = market(new_screen)
    screen.order("FAR", "buy", 10, "2.05", to="FB1", client="FUND")
    screen.order("B", "buy", 40, "0.45", series=FAR, to="FB1")
    screen.order("NOW", "buy", 70, "2.40", to="FB1")
    screen.order("S", "sell", 40, "0.35", series=FAR, to="FB1")
    screen.ok("FB1", "work_order", id="NOW", qty=20)
    screen.skip(42)
    grid = showing(screen, "deck").grid
    assert [[row[title] for title in ("NBBO", "Away", "Done", "Client", "Age", "Next")] for row in grid.texts()] == [
        ["2.00–2.40", "● now", "20@2.40", "Customer", "0:42", "Represent"],
        ["2.00–2.40", "0.35", "", "FUND", "0:42", "Represent"],
        ["0.30–0.50", "0.05", "", "Customer", "0:42", "⇄ Cross S"],
        ["0.30–0.50", "0.05", "", "Customer", "0:42", "⇄ Cross B"],
    ]
    QTest.mousePress(grid.viewport(), Qt.MouseButton.LeftButton, pos=grid.cell_rect(1, 0).center())
    before = list(grid.rows)
    grid.show_lines(before[::-1])
    assert grid.rows == before


def test_a_replace_and_a_cancel_are_stamped(new_screen):
    screen = market(new_screen)
    screen.order("O1", "buy", 30, "2.10", to="FB1")
    page = screen.way("manage", "O1")
    screen.type(page.price, "2.15")
    screen.press("Return", page.price)
    screen.ok("OF1", "cancel", id="O1")
    assert [(row["Stamp"], row["Detail"]) for row in page.stamps.texts()][:2] == [
        ("Cancelled", "30: Cancelled by OF1"),
        ("Replaced", "Now 30 at 2.15"),
    ]


def test_a_tap_on_an_offer_starts_a_purchase_and_one_on_a_bid_a_sale(new_screen):
    screen = market(new_screen)
    chain, ticket = showing(screen, "chain").grid, showing(screen, "order").ticket
    labels = [column.label for column in chain.columns]
    for row, label, wanted in ((1, "CALLS Ask", (FAR, "buy", "0.50")), (0, "CALLS Bid", (X, "sell", "2.00"))):
        screen.tap_row(chain, row, labels.index(label))
        assert (ticket.series.value(), ticket.side.value(), ticket.price.text()) == wanted


def test_a_card_warns_below_parity_and_the_fills_belong_to_the_order(new_screen):
    screen = market(new_screen)
    screen.quote("LMM", "1.20", "1.60")
    screen.order("O1", "buy", 1000, to="FB1")
    page = screen.way("sizequote", "O1")
    screen.tap(page.commit)
    screen.tap(page.send)
    screen.ok("MM1", "sizequote_respond", id="FB1-Q1", price="1.30", qty=100)
    card = page.working.decision.cards[0]
    assert card.parity.text() == "▲ 0.20 below parity"
    worth = screen.seat.values.of(X)
    shares = round(worth.delta * 900 * 100)
    loss = (worth.value - 13000) * 900 // 100
    assert card.edge.text() == f"Edge −${loss:,}\nΔ {-shares:+,}\nBuy {shares:,} shares"
    screen.tap(page.working.decision.execute)
    assert showing(screen, "deck").grid.texts()[0]["Done"] == "1,000@1.30"
    assert {row["For"] for row in screen.panel("blotter").fills.grid.texts() if row["Side"] == "Buy"} == {"O1"}


def test_a_tied_order_sizes_its_stock_by_delta(new_screen):
    screen = market(new_screen)
    ticket = screen.panel("order").ticket
    screen.pick(ticket.tie, "Tied to stock")
    screen.type(ticket.qty, "100")
    assert (ticket.stock_side.value(), ticket.stock_qty.value()) == (
        "sell",
        round(screen.seat.values.of(X).delta * 1e4),
    )


def test_a_roll_is_keyed_into_the_deck_as_one_row_and_worked_in_part(new_screen):
    screen = market(new_screen)
    panel = screen.panel("order")
    ticket = panel.ticket
    screen.tap(ticket.vertical)
    screen.tap(ticket.edit_legs)
    screen.tap_row(ticket.builder.grid, 1)
    screen.pick(ticket.builder.position, "To close")
    screen.type(ticket.qty, "50")
    screen.type(ticket.price, "1.90")
    screen.tap(ticket.take)
    deck = showing(screen, "deck").grid
    [row] = deck.texts()
    assert (row["What"], row["NBBO"], row["Away"]) == ("XYZ Mar 25/35 C spread", "1.50–2.10", "0.20")
    page = panel.page
    screen.tap(page.ask)
    screen.ok("MM1", "spread_respond", id="FB1-R1", net="1.85", qty=20)
    screen.tap_row(page.answers)
    screen.tap(page.send)
    assert (deck.texts()[0]["Done"], page.qty.text()) == ("20@1.85", "30")
    assert [
        each.event.party(side).position
        for each, side in zip(screen.day.trades.by_id.values(), ("buy", "sell"), strict=True)
    ] == ["open", "close"]


def test_two_spreads_are_paired_and_crossed(new_screen):
    screen = market(new_screen)
    other = [{"series": X, "side": "sell"}, {"series": FAR, "side": "buy"}]
    screen.ok("OF1", "spread_order", id="S1", qty=30, legs=LEGS, net="1.80", account="customer", to="FB1")
    screen.ok("OF1", "spread_order", id="S2", qty=20, legs=other, net="-1.80", account="customer", to="FB1")
    deck = showing(screen, "deck").grid
    screen.tap_row(deck, 1)
    page = showing(screen, "order").page
    screen.tap(page.ask)
    screen.tap(page.send)
    assert not page.form.faults()
    assert {line.id: (line.terms.side, line.done, line.average) for line in deck.rows} == {
        "S1": ("buy", 20, 18000),
        "S2": ("sell", 20, 18000),
    }


@pytest.mark.parametrize(("name", "way"), [("ticket", "book"), ("outcry", "crowd")])
def test_a_drill_that_names_a_former_panel_opens_its_way(new_screen, name, way):
    panel = new_screen().panel(name)
    assert (panel.name, panel.ways.value()) == ("order", way)


def test_a_workspace_of_the_first_release_opens_with_the_deck_and_the_order_in_sight(new_screen, tmp_path):
    saved = (Path(__file__).parents[1] / "journal" / "samples" / "format-1-settings.json").read_text("utf-8")
    assert json.loads(saved)["workspaces"]["broker"]
    (tmp_path / "settings.json").write_text(saved, "utf-8")
    screen = new_screen()
    screen.settle()
    assert all(not showing(screen, name).visibleRegion().isEmpty() for name in ("deck", "order", "chain"))


def test_the_terms_filled_in_follow_the_customers_replace_until_the_broker_keys_any(new_screen):
    screen = market(new_screen)
    screen.order("O1", "buy", 30, "2.10", to="FB1")
    page = screen.way("crowd", "O1")
    screen.ok("OF1", "replace", id="O1", qty=50, price="2.15")
    assert (page.qty.text(), page.price.text()) == ("50", "2.15")
    screen.type(page.qty, "20")
    screen.ok("OF1", "replace", id="O1", qty=60)
    assert page.qty.text() == "20"


def test_away_offers_its_button_only_for_a_customer(new_screen):
    screen = market(new_screen, SIDEWAYS)
    screen.away("CBOE", "2.05", "2.30")
    screen.order("F1", "buy", 10, "2.30", account="firm", to="FB1")
    screen.order("C1", "buy", 10, "2.30", to="FB1")
    page = screen.way("away", "F1")
    assert not page.send.isVisible()
    assert "not a customer order" in page.verdict.text()
    assert screen.way("away", "C1").send.isVisible()


@pytest.mark.parametrize("exam", [False, True])
def test_an_exam_hides_the_worth_of_the_order_in_hand(new_screen, exam):
    screen = market(new_screen)
    screen.seat.exam = exam
    screen.order("C1", "buy", 10, "2.30", to="FB1")
    screen.way("crowd", "C1")
    assert screen.panel("order").market.worth.text().partition(" ")[0] == ("" if exam else "Worth")


def test_a_handheld_deck_does_not_scroll_after_a_finished_order(new_screen):
    screen = market(new_screen, SIDEWAYS)
    for number in range(14):
        screen.order(f"C{number}", "buy", 10, "2.30", to="FB1")
    grid = screen.panel("deck").grid
    assert grid.isVisible()
    id = grid.rows[1].id
    screen.tap_row(grid, 1)
    screen.panel("order")
    screen.ok("OF1", "cancel", id=id)
    grid._touched.invalidate()  # the finger has long gone
    screen.panel("deck")
    in_sight(grid)
    assert grid.rows[-1].id == id
    assert grid.verticalScrollBar().value() == 0
