import threading

import pytest

from terminal.session import values
from terminal.values.assumptions import Assumptions
from tests.support import FAR, PUT, X
from widgets.extras.values import AssumptionsWindow


@pytest.fixture
def screen(new_screen):
    screen = new_screen(size=(1920, 1080))
    screen.stock("26.49", "26.51", "26.50")
    screen.away("ISE", "2.00", "2.20")
    screen.away("ISE", "0.45", "0.55", series=PUT)
    screen.seat.select(X)
    return screen


def test_the_chain_shows_worth_iv_and_delta_and_a_tap_says_why_one_is_blank(screen):
    chain = screen.panel("chain")
    near, far = chain.grid.texts()
    assert (near["CALLS Worth"], near["PUTS Worth"], near["CALLS IV"]) == ("2.10", "0.50", near["PUTS IV"])
    assert int(near["CALLS Δ"]) - int(near["PUTS Δ"]) == pytest.approx(100, abs=1)
    assert (far["CALLS Worth"], far["CALLS IV"]) == ("0.01", "")
    screen.tap_row(chain.grid, 1, 0)
    assert screen.seat.series == FAR
    assert "No IV: there is no offer" in chain.worth.line.text()
    screen.tap(chain.worth.how)
    assert "The forward is 26.61, from calls and puts at 1 strike." in chain.worth.working.text()


def test_the_rate_and_dividends_are_set_in_the_window_and_kept(screen):
    chain = screen.panel("chain")
    screen.tap(chain.worth.how)
    screen.tap(chain.worth.assumptions)
    dialog = screen.window.findChild(AssumptionsWindow)
    screen.type(dialog.rate, "400")
    screen.tap(dialog.save)
    assert "from -5 to 50" in dialog.form.faults()["rate"]
    screen.type(dialog.rate, "0")
    screen.pick(dialog.source, "Cash each quarter")
    screen.type(dialog.cash, "0.50")
    screen.tap(dialog.save)
    assert "ex-date" in dialog.form.faults()["ex_date"]
    screen.type(dialog.ex_date, "2006-03-01")
    screen.press("Return", dialog.ex_date)
    assert "The forward is 26.00, from the rate and your dividends" in chain.worth.working.text()
    screen.restart()
    assert screen.seat.values.of(X).inputs.forward == pytest.approx(26)


def test_values_are_worked_out_off_the_windows_thread_and_only_when_the_market_changes(screen, monkeypatch):
    threads = []
    value_expiry = values.value_expiry
    monkeypatch.setattr(
        values, "value_expiry", lambda *given: threads.append(threading.get_ident()) or value_expiry(*given)
    )
    screen.seat.values.assume(Assumptions(0.01))
    assert screen.seat.values.of(X).reason == values.PENDING
    screen.until(lambda: screen.seat.values.of(X).value)
    screen.settle()
    assert len(threads) == 1
    assert threading.get_ident() not in threads
    screen.away("ISE", "2.20", "2.40")
    assert screen.seat.values.of(X).value == pytest.approx(23_000, abs=10)


def test_the_users_own_quotes_do_not_move_the_values(screen):
    screen.panel("chain")
    before = screen.seat.values.of(X)
    assert screen.quote(screen.seat.link.seats["maker"], "2.15", "2.25").refusal is None
    assert screen.seat.values.of(X) == before
    assert screen.quote("LMM", "2.15", "2.25").refusal is None
    assert screen.seat.values.of(X).value > before.value


def test_a_failure_is_a_reason_and_an_inverted_stock_is_labelled(screen, monkeypatch):
    monkeypatch.setattr(values, "value_expiry", lambda *_: 1 / 0)
    screen.stock("26.52", "26.48", "26.55")
    chain = screen.panel("chain")
    assert "inverted" in chain.stock.text()
    assert "Valuation failed with ZeroDivisionError" in chain.worth.line.text()
