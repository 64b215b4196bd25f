"""The audit trail finds everything that concerns a member, an order, a trade or a series."""

import lzma

from terminal.journal.store import JournalReader
from terminal.model.trades import Traded
from terminal.session.rebuild import rebuild
from terminal.views.oversight.audit import AuditSearch, AuditTrail, TrailFilter
from terminal.views.oversight.concerns import Concerns
from terminal.views.replica import FloorReplica
from tests.journal.shapes import SAMPLE
from tests.support import PUT, X


def found(day, query="", **references):
    search = AuditSearch(day[AuditTrail], TrailFilter(words=query, **references))
    return [day[AuditTrail].entries[place] for place in search.finish()]


def concerns(pit, kind):
    trail = pit.day()[AuditTrail]
    return [trail.concerns(position) for position, entry in enumerate(trail.entries) if entry.kind == kind]


def trades(day, query):
    return [entry.event.id for entry in found(day, query) if isinstance(entry.event, Traded)]


def test_a_trade_and_its_claim_concern_both_executing_members_and_both_owners(pit):
    pit.order("S", "sell", 5, "2.00", "market_maker", by="MM1")
    pit.order("B", "buy", 5, "2.00", to="FB1")
    pit.ok("FB1", "work_order", id="B", qty=5)
    pit.ok("MM1", "error_claim", id="E1", trade="T1")
    whole = Concerns(("FB1", "MM1", "OF1"), ("B", "S"), ("T1",), (X,), ("XYZ",))
    for kind in ("trade", "claim filed"):
        assert [Concerns(*(tuple(sorted(names)) for names in each)) for each in concerns(pit, kind)] == [whole]
    assert [trades(pit.day(), who) for who in ("of1", "FB1", "MM1", "MM2")] == [["T1"], ["T1"], ["T1"], []]


def test_an_id_that_a_later_day_reuses_concerns_that_days_owner(pit):
    pit.order("A", "buy", 5, "1.00")
    pit.wait("13:30:00")
    pit.ok("FEED", "next_day")
    pit.order("A", "buy", 5, "1.00", by="FB2", series=PUT)
    pit.ok("FB2", "cancel", id="A")
    assert [(each.members, each.series) for each in concerns(pit, "cancelled")] == [
        (("OF1",), (X,)),
        (("FB2",), (PUT,)),
    ]


def test_an_answer_concerns_the_caller_and_the_series_but_no_other_maker(pit):
    pit.ok("FB1", "call_market")
    pit.quote("MM2", "1.00", "1.10", via="outcry")
    assert concerns(pit, "call answered") == [Concerns(("MM2", "FB1"), series=(X,), classes=("XYZ",))]


def test_a_refusal_concerns_what_the_command_named_and_what_stood_in_its_way(pit):
    pit.floor.recording = True
    pit.order("A", "sell", 10, "2.00")
    pit.do("FB1", "outcry_trade", id="C1", side="buy", qty=5, price="2.10", account="firm")
    pit.do("FB2", "cancel", id="A")
    assert [(each.members, each.orders, each.series) for each in concerns(pit, "rejected")] == [
        (("FB1", "OF1"), ("A",), (X,)),
        (("FB2", "OF1"), ("A",), (X,)),
    ]


def test_names_match_whole_and_other_words_in_part(pit):
    pit.quote("MM1", "1.00", "1.10")
    for number in range(1, 12):
        pit.order(f"O{number}", "buy", 1, "1.10")
    pit.order("book", "buy", 1, "0.50", series=PUT)
    day = pit.day()
    assert [trades(day, query) for query in ("T1", "t11", "O1", "bough T2")] == [["T1"], ["T11"], ["T1"], ["T2"]]
    assert [entry.number for entry in found(day, "#1")] == [1]
    assert [entry.kind for entry in found(day, f"of1 {PUT.lower()}")] == ["floor opened", "order accepted", "booked"]
    assert [entry.kind for entry in found(day, f"{X} confirm")] == []


def test_a_format_1_journal_gives_each_member_exactly_its_trades(tmp_path):
    (path := tmp_path / "floor.journal").write_bytes(
        lzma.decompress((SAMPLE.parent / "format-1.journal.xz").read_bytes())
    )
    with JournalReader(path) as journal:
        day = rebuild(FloorReplica, journal.events())
    for member in ("OF1", "FB2", "MM3"):
        own = [id for id, trade in day.trades.by_id.items() if member in trade.members("buy") | trade.members("sell")]
        assert own
        assert trades(day, member) == own
    assert "T160" in day.trades.by_id
    assert trades(day, "T16") == ["T16"]
