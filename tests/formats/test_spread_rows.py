"""Spreads and instructions in an order file."""

import pytest

from terminal.formats.orders import read_orders
from terminal.model.series import terms
from terminal.views.broker.order_import import batch
from tests.support import FAR, PUT, X

LISTED = [terms(name) for name in (X, PUT, FAR)]


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "orders.csv").write_text(text.format(X=X, FAR=FAR, PUT=PUT))
        return read_orders(tmp_path / "orders.csv", LISTED)

    return from_text


@pytest.mark.parametrize(
    "text",
    [
        "spread,side,qty,series,price,net\nA,stc,50,{X},,1.20 CR\n,buy,5,{PUT},1.00,\nA,bto,50,{FAR},,\n",
        "id,side,qty,series,limit,net\nA,stc,50,{X},,-1.20\nA,bto,50,{FAR},,-1.20\nB,buy,5,{PUT},1.00,\n",
        "leg,side,qty,series,price\n1,stc,50,{X},2.20\n2,bto,50,{FAR},1.00\n1,buy,5,{PUT},1.00\n",
        "spread,side,qty,series,price\nVERTICAL,stc,-50,{X},1.20\n,bto,50,{FAR},CREDIT\n,buy,5,{PUT},1.00\n",
        "strategy,side,qty,series,price\nVertical,stc,50,{X},1.20\nVertical,bto,50,{FAR},\nSingle,buy,5,{PUT},1\n",
        "id;side;qty;series;price;order type\n7;stc;50;{X};1,20;Net credit\n7;bto;50;{FAR};1,20;Net credit\n"
        "8;buy;5;{PUT};1,00;Limit\n",
    ],
)
def test_layouts_give_the_same_roll(read, text):
    found = read(text)
    (roll,) = found.spreads
    assert [(leg.series, leg.weight, leg.position) for leg in roll.legs] == [(X, -1, "close"), (FAR, 1, "open")]
    assert (roll.qty, roll.net, [each.series for each in found.orders], found.skipped) == (50, -12000, [PUT], ())


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        ("A,buy,50,{X},,1.20,\nA,sell,50,XYZ 2006-03-18 C 99,,,", "not listed"),
        ("A,buy,50,{X},,1.20,", "missing"),
        ("fly,buy,50,{X},,1.20,\n,sell,100,{FAR},,,", "missing"),
        ("A,buy,50,{X},,1.20 CR,\nA,sell,50,{FAR},,,", "disagree"),
        ("A,buy,50,{X},,0.20,\nA,sell,100,{FAR},,,", "debit or a credit"),
        ("A,buy,50,{X},2.00,,\nA,buy,50,{PUT},2.00,,", "each leg's or the net"),
        ("A,buy,50,{X},,,\nA,sell,50,{FAR},,,", "one net price"),
        ("A,buy,50,{X},,1.20,\nA,sell,50,{FAR},,1.25,", "one net price"),
        ("A,buy,50,{X},,1.20,ONE\nA,sell,50,{FAR},,,TWO", "differ in their client"),
        ("A,buy,50,{X},,2.20,\nA,sell,2000,XYZ,,,", "its own price"),
    ],
)
def test_a_fault_in_one_leg_skips_them_all(read, rows, why):
    found = read(f"spread,side,qty,series,price,net,client\n{rows}\n")
    assert (found.orders, found.spreads) == ((), ())
    assert [why in each.reason for each in found.skipped] == [True] * len(rows.splitlines())


def test_a_tied_order_and_instructions_reach_the_deck(read, pit):
    found = read(
        "spread,side,qty,series,price,instructions,client,give-up\n"
        "A,buy,50,{X},2.20,Not held; AON,FUND-1,CLR1\nA,sell,2250,XYZ,25.10,,,\n"
        ",buy,5,{PUT},1.00,NH,,\n,buy,5,{PUT},1.00,stop,,\n"
    )
    made = batch(pit.state, "FB1", found, "F")
    assert (made.ready[0].what, made.ready[0].limit, made.ready[0].lasts) == (
        "XYZ Mar 25 C, sell 2,250 shares at 25.10",
        "2.20 debit",
        "DAY NH AON",
    )
    assert (made.ready[0].order.client, made.ready[0].order.give_up, made.ready[1].lasts) == (
        "FUND-1",
        "CLR1",
        "DAY NH",
    )
    assert made.reasons == "Instructions not understood ×1"
    assert not any(pit.run(row.order).refusal for row in made.ready)
    assert not batch(pit.state, "FB1", found, "F").ready


def test_columns_that_only_sound_like_a_spreads_are_left_alone(read):
    found = read(
        "side,qty,series,price,strategy,spread,net\nb,5,{X},2,Income,0.10,-1000\nb,5,{PUT},1,Income,0.10,-500\n"
    )
    assert (len(found.orders), found.spreads, found.skipped) == (2, (), ())
