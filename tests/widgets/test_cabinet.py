import csv

from tests.support import X


def test_entry_queues_cancel_ledger_and_report(new_screen, tmp_path):
    screen = new_screen()
    screen.seat.select(X)
    screen.ok("OF1", "cabinet_order", id="=OPEN()", side="buy", qty=10, account="customer", position="open")
    panel = screen.panel("cabinet")
    page = panel.queues
    ticket = screen.ticket("cab")
    screen.tap(ticket.position.buttons["close"])
    for qty in ("5", "7"):
        screen.type(ticket.qty, qty)
        screen.tap(ticket.send)
    screen.panel("cabinet")
    bids = page.queues["buy"]
    assert [(row["In line"], row["Order"], row["Each"]) for row in bids.texts()] == [
        ("1", "FB1-K1", "$1.00"),
        ("2", "FB1-K2", "$1.00"),
        ("3", "undisclosed", "$1.00"),
    ]
    screen.tap_row(bids, 2)
    screen.tap(page.cancel)
    assert "not FB1's order" in page.form.faults()[""]
    screen.tap_row(bids, 1)
    screen.tap(page.cancel)
    screen.tap(page.new)
    screen.tap(ticket.side.buttons["sell"])
    screen.type(ticket.qty, "8")
    screen.tap(ticket.send)
    assert "sold 8 at 0.01 (XYZ Mar 25 C)" in ticket.form.outcome.text()

    screen.skip(7 * 3600)
    screen.restart()
    panel = screen.panel("cabinet")
    screen.tap_tab(panel.tabs, "Ledger")
    assert [row["Total"] for row in panel.ledger.grid.texts()] == ["$3.00", "$5.00"]
    assert "the report is due" in panel.ledger.total.text()
    screen.tap(panel.ledger.report)
    screen.choose_file(tmp_path / "report.csv")
    rows = list(csv.DictReader((tmp_path / "report.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["Buy order"], row["Contracts"], row["Premium"]) for row in rows] == [
        ("FB1-K1", "5", "5.00"),
        ("'=OPEN()", "3", "3.00"),
    ]
    assert rows[0]["Time"].endswith("PST")


def test_a_held_order_goes_to_the_cabinet_on_its_own_terms_and_never_below_its_limit(new_screen):
    screen = new_screen()
    screen.order("H1", "sell", 30, to="FB1", position="close", client="FUND", give_up="CLR1")
    screen.order("H2", "sell", 30, "0.05", to="FB1")
    page = screen.way("cab", "H1")
    screen.tap(page.send)
    queued = screen.day.orders["FB1-K1"]
    assert (queued.place, queued.leaves, queued.position, queued.client) == ("cabinet", 30, "close", "FUND")
    assert screen.day.orders["H1"].leaves == 0
    screen.tap(screen.way("cab", "H2").send)
    assert "limit" in page.form.faults()[""]
    assert screen.day.orders["H2"].leaves == 30
