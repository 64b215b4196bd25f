from terminal.floor.ledgers.book.quote_sheet import QuoteSheets
from tests.network.patience import MISS_TERMINALS
from tests.support import X


def test_the_host_pulls_the_sheet_of_a_maker_who_has_vanished(floors):
    host = floors.host(scripted={}).wait_for("Hosting")
    maker, broker, official = floors.puppet("MM1"), floors.join("FB1"), floors.join("TO1")
    maker.ok("sheet_start", contracts=100, seconds=60)
    maker.ok("sheet_quotes", quotes=[{"series": X, "bid": "2.00", "bid_size": 5, "ask": "2.20", "ask_size": 5}])
    broker.until(lambda: broker.day.books[X].ours().ask_size == 5)
    assert not broker.day[QuoteSheets].running
    maker.kill()
    host.child.send_signal(MISS_TERMINALS)
    broker.until(lambda: not broker.day.books[X].ours().ask_size)
    official.until(lambda: official.day[QuoteSheets].pulled)
    assert "lost touch" in official.day[QuoteSheets].pulled["MM1", "XYZ"].reason
