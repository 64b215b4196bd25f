"""Floor speech, from the typed line to the command."""

from random import Random

import pytest

from terminal.model.book.cabinet import CabinetOrder
from terminal.model.price import price_text
from terminal.model.series import strike_text, terms
from terminal.views.broker.command_line import draft
from terminal.views.broker.spread_orders import spread_row
from tests.support import Pit, X

SERIES = [
    f"{root} 2006-{day} {right} {strike}"
    for root in ("XYZ", "MAR")
    for day in ("03-18", "04-22")
    for right in "CP"
    for strike in ("20", "22.5", "25", "27.5", "30", "35")
]


@pytest.fixture(scope="module")
def day():
    return Pit(series=SERIES).day()


def short(series):
    each = terms(series)
    return f"{each.root.removeprefix('XYZ')}{each.expiry:%b}{strike_text(each.strike)}{each.right}"


def meaning(day, line):
    """The order in a form short enough to read down a table."""
    found = draft(day, "FB1", line, X)
    assert found.ready, found.problem or found.refusal
    (order,) = found.commands
    if isinstance(order, CabinetOrder):
        return f"{order.side} {order.qty} {short(order.series)} cab {order.position}"
    if hasattr(order, "legs"):
        legs = " ".join(f"{leg.weight:+}{short(leg.series)}{(leg.position or '')[:1]}" for leg in order.legs)
        text = f"{order.qty} {legs} {'mkt' if order.net is None else price_text(order.net)}"
        text += f" {order.stock.side} {order.stock.qty} {price_text(order.stock.price)}" if order.stock else ""
    else:
        text = f"{order.side} {order.qty} {short(order.series)} {price_text(order.price) if order.price else 'mkt'}"
    return text + " close" * (order.position == "close") + " nh" * order.not_held + " aon" * order.all_or_none


SPEECH = {
    "buy 500 Mar25P 2.30": [
        "b 500 MAR25P 2.30",
        "b 500 xyz MAR25P 2.30",
        "b500 xyzmar25p@2.30",
        "b 500 mar25 p 2.30",
        "b 500 mar25 puts for 2.30",
        "b 500 mar06p25 2.30",
        "b 500 18mar06 25p 2.30",
        "bto 500 mar 25 p 2.30",
        "buy to open 500 mar 25 puts at 2.30",
        "buy 500 lots of the mar 25 puts, 2.30",
        "buy 500 at 2.30 mar 25 p",
        "pay 2.30 for 500 mar 25 p",
        "pay 2.30 on 500 xyz mar 25 puts",
        "2.30 for 500 mar25p",
        "2.30 bid for 500 mar 25 p",
        "500 mar 25 p 2.30 bid",
        "500 mar 25 p pay 2.30",
        "500 mar 25 p 2.30 bto",
        "march 25 puts, pay 2.30 for 500",
        "xyz mar25p b 500 2.30 or better",
        "buy 2.30 for 500 mar 25 p",
        "Buy 500 XYZ Mar 25 P at 2.30",
        "b 500 mar 06 25 p 2.30 limit",
        "b 500 XYZ060318P00025000 2.30",
    ],
    "sell 500 Mar25C 2.30": [
        "500 mar 25 c at 2.30",
        "500 xyz mar25c @2.30",
        "500 at 2.30 mar 25 calls",
        "mar 25 calls, 500 at 2.30",
        "sto 500 mar25c 2.3",
    ],
    "sell 1000 Mar27.5C 0.35 close": [
        "stc 1k mar 27 1/2 c .35",
        "s 1K mar 27 1/2c .35 to close",
        "s 1,000 mar27 1/2c to close at .35",
        "sell to close 1k mar 27½ c 35 cents",
        "1k MAR27.5C at .35 closing",
        "s 1k to close mar 27-1/2 c .35",
    ],
    "buy 1500 Mar25C 2.50": ["b 1.5k mar 25 c 2 1/2", "pay 2 1/2 for 1.5k mar 25 c", "b 1500 mar 25 c 2 and a half"],
    "buy 5 Mar25C 0.50": ["b 5 mar 25 c 1/2", "b 5 mar c 25 at 1/2", "pay a half for 5 mar25c", "b 5 mar25c ½"],
    "buy 5 MARApr25C mkt nh aon": ["b 5 mar apr 25 c mkt nh aon", "b 5 MAR apr25c at the market not held all or none"],
    "sell 10 Mar35C cab close": ["stc 10 mar 35 c cab", "10 mar35c at cab to close", "s 10 mar 35 c cabinet close"],
    "buy 10 Mar35C cab close": ["pay cab for 10 mar 35 c to close", "btc 10 mar35c @cab"],
    "500 +1Mar25C -1Mar30C 1.20": [
        "b 500 mar 25/30 call spread 1.20",
        "b 500 mar 25/30 cs 1.20",
        "b 500 xyz mar25/30c 1.20",
        "b 500 mar 25-30 call vertical 1.20 debit",
        "b 500 mar 25 30 call spread for 1.20",
        "b 500 mar 25c/30c 1.20db",
        "b 500 mar 25 / 30 cs 1.20",
        "pay 1.20 for 500 mar 25/30 call spreads",
        "b 500 mar 25 c s 500 mar 30 c 1.20 debit",
    ],
    "500 -1Mar25C +1Mar30C -1.20": ["s 500 mar 25/30 cs 1.20", "500 mar 25/30 call spread at 1.20 cr"],
    "5 -1Mar25P +1Mar27.5P 1.20": ["b 5 mar 25/27 1/2 put spread 1.20", "b 5 mar 25/27.5 ps 1.20"],
    "5 +1Mar22.5C -1Mar25C mkt": ["b 5 mar 22 1/2/25 cs mkt"],
    "5 -1Mar25C +1Apr25C 0.40": [
        "b 5 mar/apr 25 call calendar .40",
        "b 5 mar/apr 25c .40",
        "b 5 mar-apr 25 call time spread .40",
        "b 5 mar 25c/apr 25 cal .40",
        "b 5 xyz mar apr 25 c cal .40",
        "b 5 mar06/apr06 25 c calendar .40",
    ],
    "5 -1Mar25C +1Apr30C -0.40": ["b 5 mar 25/apr 30 call diagonal .40 credit", "b 5 mar25/apr30 c .40 cr"],
    "5 -1Mar25Cc +1Apr25Co 0.40": [
        "b 5 mar/apr 25 call roll .40",
        "b 5 mar/apr 25 c cal .40 close/open",
        "stc 5 mar 25 c bto 5 apr 25 c .40 debit",
        "s 5 mar 25 c to close and b 5 apr 25 c to open for .40 db",
    ],
    "5 +1Mar25C +1Mar25P 3.10": [
        "b 5 mar 25 straddle 3.10",
        "pay 3.10 for 5 mar25 straddles",
        "b 5 mar straddle 25 3.10",
    ],
    "5 -1Mar25P -1Mar30C -1.00": ["s 5 mar 25/30 strangle 1", "5 mar 25p/30c strangle at 1"],
    "5 +1Mar20C -2Mar25C +1Mar30C 1.50": ["b 5 mar 20/25/30 call fly 1.50", "b 5 mar 20 25 30 c butterfly 1 1/2"],
    "5 +1Mar20P -1Mar25P -1Mar30P +1Mar35P 1.50": ["b 5 mar 20/25/30/35 put condor 1.50"],
    "5 +1Mar25C -2Mar30C 0.50": [
        "b 5 mar 25/30 call 1x2 .50",
        "b 5 mar 25/30 1x2 cs .50",
        "b 5 1x2 mar 25/30 c .50",
        "b 5 mar 25/30 1 by 2 call spread .50",
    ],
    "5 +1Mar30P -2Mar25P 0.00": ["b 5 mar 30/25 put 1x2 even"],
    "500 +1Mar25C 2.30 sell 22500 27.40": [
        "b 500 mar 25 c 2.30 tied 27.40 45d",
        "b 500 mar 25 c tied 27.40 45d 2.30",
        "pay 2.30 for 500 mar25c tied to 27.40 on a 45 delta",
        "b 500 mar 25 c 2.30 vs 27.40 .45d",
        "b 500 mar 25 c 2.30 tied 27.40 22,500 shares",
    ],
    "500 +1Mar25P 2.30 buy 22500 27.375": [
        "b 500 mar 25 p 2.30 tied 27 3/8 45d",
        "b 500 mar25p 2.30 tied @27.375 -45d",
    ],
    "10 -1Mar25C +1Mar30C -1.20 buy 300 27.40": ["10 mar 25/30 cs at 1.20 tied 27.40 30d"],
    "10 +1Mar25C +1Mar25P 3.00 buy 100 27.40": ["b 10 mar 25 straddle 3 tied buy 27.40 10d"],
}


@pytest.mark.parametrize(("line", "meant"), [(line, meant) for meant, lines in SPEECH.items() for line in lines])
def test_floor_speech(day, line, meant):
    assert meaning(day, line) == meant


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("500 mar 25 c 2.30", "buy or a sell"),
        ("500 mar 25 c for 2.30", "buy or a sell"),
        ("500 mar 25 c at mkt", "buy or a sell"),
        ("s 500 mar 25 c 2.30 bid", "goes against"),
        ("bto 500 mar 25 c 2.30 to close", "goes against"),
        ("b 5 mar 25/30 spread 1.20", "not call or put"),
        ("b 5 mar 25/30 cs 1.20 credit", "disagree"),
        ("b 5 mar 25/30 put 1x2 .50", "write 30/25"),
        ("b 5 mar 25/30 call fly 1", "Write a fly like"),
        ("b 5 mar 25 call spread 1", "Write a spread like"),
        ("b 5 mar 25p/30c 1", "calls and puts"),
        ("b 5 mar 25 c s 5 apr 25 c .40", "debit or credit"),
        ("btc 5 mar 25 c s 5 apr 25 c .40 cr", "every leg"),
        ("b 5 mar 25 straddle 3 tied 27.40 10d", "bought or sold"),
        ("b 5 mar 25 c 2 tied 27.40", "the delta"),
        ("b 5 mar 25 c 2 45d", "stock's price"),
        ("b 5 mar 25 c 1/3", "not a price"),
        ("b 5 mar 25 c even", "Only a spread"),
        ("b 5 mar 25/30 cs 1.20 ioc", "day or GTC"),
        ("b 5 mar 25/30 cs cab", "one series"),
        ("s 5 mar 35 c cab gtc", "takes no time in force"),
        ("mm1 2.30 200", "bid or an offer"),
        ("cxl", "no live order"),
    ],
)
def test_an_ambiguous_line_says_why_and_sends_nothing(day, line, why):
    found = draft(day, "FB1", line, X)
    assert why in found.problem
    assert not found.commands


def test_no_line_breaks_the_reader(day):
    dice = Random(1)
    lines = [line.split() for lines in SPEECH.values() for line in lines] + [["cxl", "b"], ["mm1", "2", "at", "3"]]
    for _ in range(1500):
        words = list(dice.choice(lines))
        for _ in range(dice.randint(1, 3)):
            at = dice.randrange(len(words) + 1)
            words[at : at + dice.randint(0, 1)] = [dice.choice(dice.choice(lines))] * dice.randint(0, 1)
        line = dice.choice(" " * 9 + "/").join(words)[: dice.randint(5, 120)]
        found = draft(day, "FB1", line, X)
        assert bool(found.commands) != bool(found.problem), line


def send(pit, line, in_hand=""):
    found = draft(pit.day(), "FB1", line, X, in_hand)
    assert found.ready, found.problem or found.refusal
    assert not any(pit.run(command).refusal for command in found.commands)
    return found


def test_a_vertical_goes_to_the_crowd_and_shouts_answer_it(new_pit):
    pit = new_pit(series=SERIES)
    sent = send(pit, "s 500 mar 25/30 cs 1.20 for FUND-11 gu CLR1")
    assert sent.said == "Sell 500 XYZ Mar 25/30 C spread at 1.20 credit"
    assert sent.details[1] == "Buy 500 XYZ Mar 30 C to open"
    row = spread_row(pit.state, "FB1", "FB1-O1")
    assert (row.status, row.client, row.give_up) == ("Represented", "FUND-11", "CLR1")
    for line in ("mm1 1.25 200", "MM2 200 1.25", "mm3 1 1/4 for 200", "mm4 1.25-1.40 200x300"):
        assert (send(pit, line).commands[0].net, pit.events[-1].qty) == (-12500, 200)
    assert "needs a bid" in draft(pit.day(), "FB1", "mm1 200 at 1.25", X).problem


def test_a_shout_answers_the_order_in_hand(pit):
    pit.order("H", "buy", 300, "2.40", to="FB1")
    pit.ok("FB1", "call_market")
    assert send(pit, "mm1 2.30 200").said.startswith("MM1 offers 200")
    quote = send(pit, "mm1 2.10 for 1k").commands[0]
    assert (quote.bid, quote.bid_size, quote.ask, quote.ask_size) == (21000, 1000, 23000, 200)
    pit.ok("FB1", "sizequote_request", id="Q", side="buy", qty=300, order="H")
    assert send(pit, "mm2 2.25 300", "H").note == "Answers SizeQuote Q"


def test_a_cancel_takes_one_order_or_asks_which(new_pit):
    pit = new_pit(series=SERIES)
    for line in (
        "b 5 mar25c 1",
        "s 5 mar25c 3",
        "b 5 mar25p 1",
        "b 5 mar 25/30 cs 1 deck",
        "b 6 apr25c 1",
        "b 7 apr25c 1",
    ):
        send(pit, line)

    def ids(line, in_hand=""):
        return [each.id[-1] for each in draft(pit.day(), "FB1", line, X, in_hand).commands]

    assert ids("cxl") == ids("cxl mar 25 c") == ids("cxl o9") == []
    assert ids("cxl", "FB1-O2") == ids("cxl o2") == ids("cancel fb1-o2") == ids("cxl s mar25c") == ["2"]
    assert (ids("cxl MAR25P"), ids("cxl mar 25/30 call spread"), ids("cxl 7 apr 25 c")) == (["3"], ["4"], ["6"])
    assert len(send(pit, "cxl all").commands) == 6
    assert not pit.state.orders.live
