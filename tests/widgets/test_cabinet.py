import csv

from tests.support import X


def test_entry_queues_cancel_ledger_and_report(new_screen, tmp_path):
    screen = new_screen()
    screen.seat.select(X)
    screen.ok("OF1", "cabinet_order", id="=OPEN()", side="buy", qty=10, account="customer", position="open")
    panel = screen.panel("cabinet")
    page = panel.queues
    for qty in ("5", "7"):
        screen.type(page.qty, qty)
        screen.press("Return")
    bids = page.queues["buy"]
    assert [(row["In line"], row["Order"], row["Each"]) for row in bids.texts()] == [
        ("1", "FB1-K1", "$1.00"),
        ("2", "FB1-K2", "$1.00"),
        ("3", "=OPEN()", "$1.00"),
    ]
    screen.tap_row(bids, 2)
    screen.tap(page.cancel)
    assert "not FB1's order" in page.form.faults()[""]
    screen.tap_row(bids, 1)
    screen.tap(page.cancel)
    screen.tap(page.side.buttons["sell"])
    screen.type(page.qty, "8")
    screen.tap(page.enter)
    assert "sold 8 at 0.01 (XYZ 18Mar06 25C)" in page.form.outcome.text()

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
