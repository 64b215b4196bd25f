import pytest

from terminal.views.broker.executions import can_trade, in_brief
from tests.support import PUT, X, command

LEGS = [{"series": X, "side": "buy", "price": "2.10"}, {"series": PUT, "side": "sell", "price": "1.00", "ratio": 2}]


@pytest.mark.parametrize(
    ("do", "fields", "said"),
    [
        ("book_order", {"id": "A"}, "Book A: SELL 1,200 XYZ Mar 25 C at 2.10"),
        ("work_order", {"id": "A", "qty": 30, "price": "2.15"}, "Work A: SELL 30 XYZ Mar 25 C at 2.15"),
        ("replace", {"id": "A", "price": "2.05"}, "Change A: SELL 1,200 XYZ Mar 25 C at 2.05"),
        ("order", {"id": "B", "side": "buy", "qty": 5, "account": "firm"}, "BUY 5 XYZ Mar 25 C at market"),
        ("satisfy", {"trade": "T1"}, "Satisfy: T1, 10 XYZ Mar 25 C at 2.20"),
        (
            "quote",
            {"bid": "2.20", "bid_size": 7, "ask": "2.40", "ask_size": 9},
            "Quote XYZ Mar 25 C: 2.20 ×7 – 2.40 ×9",
        ),
        (
            "spread_trade",
            {"id": "S", "qty": 10, "account": "customer", "legs": LEGS},
            "Spread trade: id S, qty 10\nBUY 10 XYZ Mar 25 C at 2.10\nSELL 20 XYZ Mar 25 P at 1.00",
        ),
    ],
)
def test_what_a_handheld_asks_about_names_the_side_size_series_and_price(pit, do, fields, said):
    pit.quote("LMM", "2.00", "2.20")
    pit.order("C", "buy", 10)
    pit.order("A", "sell", 1200, "2.10", to="FB1")
    sent = command("FB1", do, **fields)
    assert can_trade(pit.state, sent)
    assert in_brief(pit.state, sent) == said


def test_a_long_spread_is_cut_short_and_says_so(pit):
    said = in_brief(pit.state, command("FB1", "spread_trade", id="S", qty=1, account="firm", legs=LEGS * 8))
    assert said.splitlines()[4:] == ["and 13 more legs"]
