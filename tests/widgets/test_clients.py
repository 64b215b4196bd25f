import pytest
from PySide6.QtGui import QGuiApplication

from terminal.cli import main
from tests.support import X


@pytest.fixture(params=[(1366, 768), (800, 480)], ids=["desk", "handheld"])
def screen(new_screen, request):
    screen = new_screen(size=request.param)
    panel = screen.panel("clients")
    typed = {"client": "<b>Fund</b>", "give_up": "CLR1", "cmta": "551", "rate": ".65", "accounts": "A, =B"}
    for name, text in typed.items():
        screen.type(getattr(panel, name), text)
    screen.press("Return", panel.accounts)
    return screen


def test_a_client_is_kept_changed_and_removed(screen):
    screen.restart()
    panel = screen.panel("clients")
    screen.tap_row(panel.grid)
    screen.type(panel.minimum, "5")
    screen.tap(panel.save)
    (row,) = panel.grid.texts()
    assert list(row.values()) == ["<b>Fund</b>", "Customer", "CLR1", "551", "$0.65", "$5.00", "A, =B"]
    screen.tap(panel.remove)
    assert panel.grid.rows
    screen.tap(panel.remove)
    assert not panel.grid.rows


def test_a_fill_is_allocated_reported_and_recapped(screen, tmp_path, capsys):
    screen.order("S1", "sell", 101, "2.30", "firm")
    screen.order("B1", "buy", 101, "2.30", by="FB1", client="<b>fund</b>", give_up="CLR1")
    panel = screen.panel("client_fills")
    assert panel.grid.texts()[0]["Accounts"] == "Not allocated"
    screen.tap(panel.allocate)
    shares = panel.allocation
    screen.type(shares.qty, "60")
    screen.press("Return", shares.qty)
    assert (shares.account.text(), shares.qty.text()) == ("=B", "41")
    screen.type(shares.qty, "40")
    screen.tap(shares.allocate)
    assert "come to 100, and 101 are filled" in shares.form.faults()["shares"]
    screen.tap(shares.evenly)
    screen.tap(shares.allocate)
    assert panel.grid.texts()[0]["Accounts"] == "Allocated"
    screen.tap(panel.copy)
    report = QGuiApplication.clipboard().text()
    assert f"Bought 101 {X} at 2.30, to open" in report
    assert "Account A: 51, premium $11,730.00\n  Account =B: 50, premium $11,500.00" in report
    for button, name in ((panel.csv, "recap.csv"), (panel.pdf, "recap.pdf")):
        screen.tap(button)
        screen.choose_file(tmp_path / name)
        screen.until((tmp_path / name).exists)
    assert f",'=B,buy,open,{X},50,2.30,-11500.00,32.50,-11532.50,CLR1," in (tmp_path / "recap.csv").read_text()
    assert (tmp_path / "recap.pdf").read_bytes().startswith(b"%PDF")
    report = ["report", str(screen.journal), "commissions", "--member", "FB1", "--client"]
    assert main([*report, "<B>FUND</B>"]) == 0
    assert f"B1,buy 101 {X},CLR1,101,0.65,,65.65," in capsys.readouterr().out
    assert main([*report, "Fnud"]) == 2
    assert "not on FB1's list" in capsys.readouterr().err
    if screen.size[0] > 800:
        assert main([*report, "<b>Fund</b>", "--out", str(tmp_path / "month.pdf")]) == 0
        assert (tmp_path / "month.pdf").read_bytes().startswith(b"%PDF")


def test_a_known_client_fills_in_the_ticket_and_its_terms_leave_with_it(screen):
    page = screen.way("sizequote")
    ticket = page.ticket
    if ticket.unfold.isVisible():
        screen.tap(ticket.unfold)
    screen.tap(ticket.client.list)
    ticket.client.menu.actions()[1].trigger()
    ticket.client.menu.hide()
    assert ticket.client.values() == {"client": "<b>Fund</b>", "give_up": "CLR1", "cmta": "551"}
    screen.type(ticket.qty, "250")
    sent = page.form.commands()[page.send]
    assert (sent.client, sent.give_up, sent.cmta) == ("<b>Fund</b>", "CLR1", "551")
    screen.type(ticket.give_up, "CLR2")
    screen.type(ticket.client, "Another")
    assert ticket.client.values() == {"client": "Another", "give_up": "CLR2", "cmta": ""}
