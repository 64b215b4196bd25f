from terminal.session.rebuild import rebuild
from terminal.views.replica import FloorReplica
from tests.network.puppet import summary
from tests.support import PUT


def test_a_sizequote_a_halt_and_an_obvious_error(floors):
    running = floors.host(scripted={"liquidity": ["CBOE"]}).wait_for("Hosting")
    hand = floors.join("TO2")
    hand.act("pace", speed=1, paused=True)
    terminals = broker, maker, official = [floors.puppet(name) for name in ("FB1", "MM1", "TO1")]
    hand.feed("away_quote", exchange="CBOE", bid="2.00", bid_size=100, ask="2.20", ask_size=100)

    broker.ok("sizequote_request", id="FB1-Q1", side="buy", qty=300)
    maker.ok("sizequote_respond", id="FB1-Q1", price="2.15", qty=100)
    broker.ok("sizequote_respond", id="FB1-Q1", price="2.15", qty=50, who="MM3")  # by voice
    broker.ok("sizequote_execute", id="FB1-Q1", improve=0)

    # With the only away quote not firm, nothing stops an order from paying far too much.
    hand.feed("away_quote", series=PUT, exchange="CBOE", bid="1.00", bid_size=9, ask="1.10", ask_size=9, firm=False)
    maker.ok("quote", series=PUT, bid="1.00", bid_size=10, ask="3.00", ask_size=10)
    broker.ok("order", id="FB1-O1", series=PUT, side="buy", qty=4, price="3.00", account="customer")
    assert broker.ask("parties", trade="T4") == ["FB1", "undisclosed maker"]
    broker.ok("error_claim", id="FB1-E1", trade="T4")
    official.ok("error_rule", id="FB1-E1", theoretical="1.10")
    broker.ok("error_agree", id="FB1-E1", price="1.15")
    maker.ok("error_agree", id="FB1-E1", price="1.15")

    official.ok("halt", reason="News pending")
    assert "XYZ is halted" in broker.ask("do", do="order", id="FB1-O2", side="buy", qty=1, account="firm")

    days = [terminal.ask("day") for terminal in terminals]
    assert days[0] == days[1] == days[2]
    assert [trade[2:] for trade in days[0]["trades"]] == [
        [100, 21500, "confirmed"],
        [50, 21500, "confirmed"],
        [150, 21500, "confirmed"],
        [4, 11500, "confirmed"],
    ]
    assert days[0]["halts"] == {"XYZ": ["TO1"]}
    assert [terminal.ask("panels")["failures"] for terminal in terminals] == [[], [], []]
    assert running.stop() == 0
    assert summary(rebuild(FloorReplica, floors.journal())) == days[0]
