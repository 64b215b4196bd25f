"""The day's business, over a real socket and through QuickFIX."""

from terminal.model.market import TwoSided
from tests.exchange.fix.counterparty import option
from tests.support import FAR, PUT, X


def test_an_order_from_entry_to_cancel(live, venue):
    venue.ignoring = {"D", "G", "F"}
    live.order("A", "buy", 10, "2.05", client="Smith", give_up="551")
    assert (live.row("A").status, live.day.books[X].ours().bid) == ("… Pending", 20000)
    (sent,) = live.until(lambda: venue.of("D"))
    wanted = {55: "XYZ", 167: "OPT", 461: "OCXXXX", 541: "20060318", 201: "1", 202: "25", 54: "1", 38: "10"}
    wanted |= {40: "2", 44: "2.05", 59: "0", 528: "A", 77: "O", 1: "Smith"}
    assert {tag: sent[tag] for tag in wanted} == wanted
    assert (sent.all(448), sent.all(452)) == (["FB1", "551"], ["12", "14"])
    venue.answer(sent)
    assert live.settled().row("A").status == "In the book"
    assert live.day.books[X].ours() == TwoSided(20500, 10, 22000, 50)

    venue.fill(venue.order("A"), 4)
    live.until(lambda: live.sizes("A") == (4, 6))
    live.ok("FB1", "replace", id="A", qty=20, price="2.10")
    assert (live.row("A").status, live.day.orders["A"].price) == ("… Change pending", 20500)
    venue.answer(live.until(lambda: venue.of("G"))[0])
    assert (live.settled().sizes("A"), live.day.orders["A"].price) == ((4, 16), 21000)

    live.ok("FB1", "cancel", id="A")
    assert (live.row("A").status, live.sizes("A")) == ("… Cancel pending", (4, 16))
    (cancel,) = live.until(lambda: venue.of("F"))
    assert cancel[41] == venue.of("G")[0][11]
    venue.answer(cancel)
    assert (live.settled().row("A").status, live.sizes("A"), live.differences) == ("Cancelled", (4, 0), [])


def test_a_refusal_says_whose_it_was(live, venue):
    ours = live.order("A", "buy", 10, "2.03").refusal
    assert (ours["rule"], venue.of("D")) == ("6.72", [])
    venue.refusing["D"] = "Account not approved"
    live.order("B", "buy", 10, "2.05")
    row = live.settled().row("B")
    assert (row.status, row.order.note) == ("✕ Rejected", "The venue refused it: Account not approved")

    venue.ignoring = {"D"}
    live.order("C", "buy", 10, "2.05")
    number = live.until(lambda: venue.of("D")[1:])[0][34]
    venue.send("3", [(45, number), (371, 528), (373, 5), (58, "Value is incorrect")])
    assert live.settled().row("C").order.note == "The venue refused it: Value is incorrect (tag 528)"


def test_quotes_stand_once_the_venue_has_them(live, venue):
    venue.ignoring = {"S"}
    live.quote("MM1", "2.05", "2.15", 20)
    assert live.day.books[X].quote_of("MM1") == TwoSided()
    (sent,) = live.until(lambda: venue.of("S"))
    assert [sent[tag] for tag in (132, 133, 134, 135, 448)] == ["2.05", "2.15", "20", "20", "MM1"]
    venue.answer(sent)
    assert live.settled().day.books[X].quote_of("MM1") == TwoSided(20500, 20, 21500, 20)
    venue.fill(venue.hold(sent[117], option(X), "2", 20, "2.15"), 5)
    live.until(lambda: live.day.books[X].quote_of("MM1").ask_size == 15)
    assert live.day.trades["T1"].event.selling.member == "MM1"
    live.quote("MM1", "0", "0", 0)
    assert (live.settled().day.books[X].quote_of("MM1"), len(venue.of("Z"))) == (TwoSided(), 1)


def test_floor_trades_go_as_crosses_and_multileg_orders(live, venue):
    live.ok("FB1", "sizequote_request", id="Q", side="buy", qty=300)
    live.ok("FB1", "sizequote_respond", id="Q", who="MM2", price="2.15", qty=100)
    assert all(each["pending"] for each in live.ok("FB1", "sizequote_execute", id="Q").of("trade"))
    live.settled()
    assert [(each[44], each.all(38), each.all(528)) for each in venue.of("s")] == [
        ("2.15", ["100", "100"], ["A", "P"]),
        ("2.15", ["200", "200"], ["A", "P"]),
    ]
    venue.depth[FAR] = ([], [("0.05", 10)])
    venue.snapshot(FAR)
    live.until(lambda: not live.day.books[FAR].ours().bid)
    for id, side in (("K1", "sell"), ("K2", "buy")):
        live.ok("FB1", "cabinet_order", id=id, series=FAR, side=side, qty=5, account="customer", position="close")
    assert [live.settled() and venue.of("s")[-1][tag] for tag in (423, 44, 77)] == ["10", "0.01", "C"]

    legs = [{"series": X, "side": "buy", "price": "2.05"}, {"series": PUT, "side": "sell", "price": "2.15"}]
    live.ok("FB1", "spread_trade", id="S", qty=7, account="customer", contra="MM2", legs=legs)
    (sent,) = live.settled() and venue.of("AB")
    assert (sent[38], sent[44], sent.all(624), sent.all(566)) == ("7", "-0.10", ["1", "2"], ["2.05", "2.15"])
    assert [trade.status for trade in live.day.trades.by_id.values()] == ["confirmed"] * 5
    assert live.differences == []


def test_the_venues_busts_and_corrections(live, venue):
    live.order("A", "buy", 30, "2.05")
    order = live.settled() and venue.order("A")
    first, second, third = (venue.fill(order, 10) for _ in range(3))
    venue.correct(order, first, 10, "2.00")
    venue.correct(order, second, 6, "2.05")
    venue.bust(order, third)
    live.until(lambda: "T3" in live.day.trades.by_id and not live.day.trades["T3"].stands)
    standing = [(each.event.qty, each.price) for each in live.day.trades.by_id.values() if each.stands]
    assert (standing, live.sizes("A")) == ([(10, 20000), (6, 20500)], (16, 0))


def test_the_book_is_mirrored_from_snapshots_and_increments(live, venue):
    book = live.day.books[X]
    venue.snapshot(X, [(269, 1), (270, "2.15"), (271, 30), (275, "CBOE")])
    live.until(lambda: book.nbbo() == TwoSided(20000, 50, 21500, 30))
    new = [(279, 0), (269, 0), (278, "b1"), *option(X), (270, "2.05"), (271, 7)]
    venue.send("X", [(268, 2), *new, (279, 2), (269, 1), *option(X), (270, "2.20")])
    live.until(lambda: book.ours() == TwoSided(20500, 7, 0, 0))
    venue.send("X", [(268, 1), (279, 1), (278, "b1"), (271, 9)])
    live.until(lambda: book.ours().bid_size == 9)
    assert live.day.classes["XYZ"].underlying.last == 260200

    for code, phase in ((2, "halted"), (22, "rotation"), (23, "open")):
        venue.send("f", [(55, "XYZ"), (326, code), (58, "News pending")])
        live.until(lambda phase=phase: book.phase == phase)
        if phase == "halted":
            assert live.order("A", "buy", 1, "2.00").refusal["reason"] == "XYZ is halted: News pending"
    assert live.day.classes["XYZ"].fast


def test_neither_the_locale_nor_a_users_text_can_change_the_wire(connect, venue, monkeypatch):
    for name, value in {"LC_ALL": "de_DE.UTF-8", "LANG": "de_DE.UTF-8", "TZ": "Asia/Kathmandu"}.items():
        monkeypatch.setenv(name, value)
    live = connect().ready()
    live.order("A", "buy", 1000, "2.05", client="x\x0138=999\x0144=9", give_up="Müller\n株")
    (sent,) = live.settled() and venue.of("D")
    assert (sent[44], sent[38], sent[60][:13]) == ("2.05", "1000", "20060208-15:0")
    assert (sent.all(38), sent.all(44), sent[1]) == (["1000"], ["2.05"], "x 38=999 44=9")
    assert sent.all(448) == ["FB1", "Muller ?"]


def test_a_venues_own_tags_need_no_code(connect, venue):
    more = '[tags]\nrename = { 77 = 9077 }\ndrop = [21]\nvalues.528 = { A = "C" }\nadd.all.57 = "OPT"\nadd.D.9001 = "Y"'
    live = connect(more=more).ready()
    live.order("A", "buy", 1, "2.05")
    live.ok(
        "FB1",
        "outcry_trade",
        id="B",
        side="buy",
        qty=5,
        price="2.10",
        account="firm",
        crowd=[{"who": "MM2", "qty": 5, "turn": 1}],
    )
    (sent,), (cross,) = live.settled() and venue.of("D"), venue.of("s")
    assert [sent.get(tag) for tag in (77, 9077, 21, 528, 57, 9001)] == [None, "O", None, "C", "OPT", "Y"]
    assert (cross.all(9077), cross.all(54), venue.of("A")[0][57]) == (["O", "O"], ["1", "2"], "OPT")


def test_what_cannot_be_read_goes_to_a_person(live, venue):
    live.order("A", "buy", 10, "2.05")
    order = live.settled() and venue.order("A")
    venue.report(order, "F", (32, "1.5"), (31, "2.05"), (354, 3), (355, "a\x01b"), (58, "caf\xe9"), (9999, "x"))
    (text,) = live.until(lambda: live.differences)
    assert "tag 32 is '1.5', which is not a number of contracts" in text
    venue.fill(order, 2)
    live.until(lambda: live.sizes("A") == (2, 8))
