"""Every report's totals against a tally made straight from the journal's events, as `floorctl run` writes them.

Each seed is two days. `FLOOR_WHOLE_DAYS=20` runs that many with trading on every tick, and not in bursts.
"""

import os
from collections import Counter, defaultdict
from contextlib import closing
from decimal import Decimal

import pytest

from terminal.formats.wire import event_as_written
from terminal.model.base import name_of
from terminal.session.rebuild import rebuild
from terminal.views.day.calendar import BusinessDays
from terminal.views.replica import FloorReplica
from terminal.views.reports import REPORTS
from tests.days import run_day, run_whole_day, small_session
from tests.overseer import Overseer
from tests.support import check_invariants

WHOLE_DAYS = int(os.environ.get("FLOOR_WHOLE_DAYS", "0"))
_ONLY_COUNTED = {"quoted", "away_quoted", "underlying_moved", "accepted", "booked", "cancelled"}
_CLAIM_STEPS = ("claim_filed", "claim_upheld", "claim_denied", "claim_closed", "claim_appealed", "appeal_decided")
_DISPUTE_STEPS = ("revocalization_ordered", "revocalized", "dispute_ruled", "dispute_appealed")
_UNCOMPARED_STEPS = ("uncompared_noticed", "loss_fixed", "damages_claimed", "uncompared_resolved")


class Tally:
    """For each day, its events by kind. Later corrections are applied to what they name."""

    def __init__(self, events):
        self.days, self.trades, self.fines, self.losses = {}, {}, {}, {}
        self.halted, self.halts = set(), Counter()
        owners = {}
        for stored in events:
            kind = name_of(type(stored))
            event = None if kind in _ONLY_COUNTED else event_as_written(stored)
            if kind in ("floor_opened", "day_began"):
                date = event["date"]
                today = self.days[date] = defaultdict(list)
                self.halts[date] = len(self.halted)
            today[kind].append(event)
            if kind == "order_accepted":
                owners[event["id"]] = today[kind].pop()["owner"]
            elif kind == "trade":
                orders = [owners[party["order"]] for party in (event["buying"], event["selling"]) if "order" in party]
                away = event["venue"] == "linkage" and event[f"{event['taker']}ing"]["member"] != "FEED"
                flow = 0 if away else sum("MM" not in owner for owner in orders)
                self.trades[event["id"]] = event
                event.update(standing=event["qty"], first=event, flow=flow)
            elif kind == "halted":
                self.halted.add(event["class"])
                self.halts[date] += 1
            elif kind == "resumed":
                self.halted.remove(event["class"])
            else:
                self._correct(kind, event)

    def _correct(self, kind, event):
        if kind == "trade_adjusted":
            self.trades[event["trade"]]["price"] = event["price"]
        elif kind in ("trade_busted", "trade_refused"):
            self.trades[event["trade"]]["standing"] = 0
        elif kind == "trade_reprinted":
            self.trades[event["trade"]]["first"] = self.trades[event["original"]]["first"]
        elif kind in ("cited", "citation_closed"):
            self.fines[event["id"]] = Decimal(event.get("imposed") or (event.get("penalty") or {}).get("fine") or 0)
        elif kind in ("loss_fixed", "damages_claimed"):
            self.losses[event["trade"]] = Decimal(event.get("loss") or event["amount"])

    def of_kind(self, kind):
        return [event for made in self.days.values() for event in made[kind]]

    def totals(self, date):
        made = self.days[date]
        trades, alerts = made["trade"], made["alert"]
        ahead = {id for spread in self.of_kind("spread_traded") if spread.get("ahead_of") for id in spread["trades"]}
        ahead |= {id for cross in self.of_kind("crossed") if cross["kind"] == "facilitation" for id in cross["trades"]}
        claims = {(each["id"], each["trade"]) for kind in _CLAIM_STEPS for each in made[kind]}
        disputes = {each["dispute"] for kind in _DISPUTE_STEPS for each in made[kind]}
        uncompared = {each["trade"] for kind in _UNCOMPARED_STEPS for each in made[kind]}
        cited = {each["id"] for each in made["cited"] + made["citation_closed"]}
        declared = {each["id"] for each in self.of_kind("unreliable_stepped") if each["step"] == "declare"}
        month = [each for day, kinds in self.days.items() if day[:7] == date[:7] for each in kinds["trade"]]
        return {
            "trades": _of_trades(trades),
            "cabinet": _of_trades([each for each in trades if each["first"]["venue"] == "cabinet"]),
            "crosses": _of_trades([t for t in trades if t["first"]["venue"] == "cross" or t["first"]["id"] in ahead]),
            "sizequotes": self._of_sizequotes(made),
            "spreads": self._of_spreads(made),
            "makers": {"Contracts": sum(each["standing"] * each["flow"] for each in month)},
            "widths": {
                "Electronic quotes": len(made["quoted"]),
                "Refused for width": sum(each["code"] == "widths.table" for each in made["rejected"]),
                "Spoken quotes": len(made["quote_spoken"]),
                "Spoken too wide": sum(each["code"] == "widths.table" for each in alerts),
            },
            "halts": {"Rows": self.halts[date]},
            "unusual": {"Rows": len(declared & {each["id"] for each in made["unreliable_stepped"]})},
            "errors": {"Rows": len(claims), "Contracts": sum(self.trades[trade]["qty"] for _, trade in claims)},
            "disputes": {"Rows": len(disputes | {each["id"] for each in made["trade_disputed"]})},
            "uncompared": {
                "Rows": len(uncompared),
                "Loss or damages": sum(self.losses.get(id, 0) for id in uncompared if self.trades[id]["standing"]),
            },
            "citations": {"Rows": len(cited), "Fine": sum(self.fines[id] for id in cited)},
            "calls": {"Rows": sum(len(call["duties"]) for call in made["makers_called"])},
            "alerts": {"Rows": len(alerts)},
        }

    def _of_spreads(self, made):
        """Nobody in these days works a spread order, so each ends or waits whole."""
        assert not self.of_kind("spread_order_filled")
        ids = {each["id"] for kind, events in made.items() if kind.startswith("spread_order_") for each in events}
        units = sum(each["qty"] for each in self.of_kind("spread_order_accepted") if each["id"] in ids)
        cancelled = sum(each["qty"] for each in self.of_kind("spread_order_cancelled") if each["id"] in ids)
        return {"Rows": len(ids), "Units": units, "Standing": 0, "Cancelled": cancelled, "Left": units - cancelled}

    def _of_sizequotes(self, made):
        asked, shares, saved = {each["id"]: each for each in made["sizequote_requested"]}, Counter(), 0
        for done in made["sizequote_executed"]:
            buys = asked[done["id"]]["side"] == "buy"
            national = Decimal(done["market"]["nbbo"].get("ask" if buys else "bid", 0))
            for trade in (each for each in self.trades.values() if each["first"]["id"] in done["trades"]):
                contra = trade["selling" if buys else "buying"]
                shares["firm" if contra["name"] == "FIRM" else "order" in contra] += trade["standing"]
                gain = (national - Decimal(trade["price"])) * (1 if buys else -1) if national else 0
                saved += gain * trade["standing"] * 100
        return {
            "Rows": len(asked),
            "Contracts": sum(each["qty"] for each in asked.values()),
            "To booked customers": shares[True],
            "To the crowd": shares[False],
            "To the firm": shares["firm"],
            "Customer's saving": saved,
        }


def _of_trades(trades):
    return {
        "Rows": len(trades),
        "Contracts": sum(each["qty"] for each in trades),
        "Standing": sum(each["standing"] for each in trades),
        "Premium": sum(Decimal(each["price"]) * each["standing"] * 100 for each in trades),
    }


def check_cases_and_decisions(day, date, made):
    """Each of the day's alerts is in a case that is reported, and each event that an official signed is a decision."""
    cases = {row.id: row.count for row in REPORTS["cases"].on(day, date).items}
    joined = Counter(row.case for row in REPORTS["alerts"].on(day, date).items)
    assert joined.total() == len(made["alert"])
    assert all(cases[id] >= count for id, count in joined.items())
    signed = Counter(
        kind.replace("_", " ")
        for kind, events in made.items()
        for each in filter(None, events)
        if kind != "rejected" and {each.get("by"), *each.get("officials", ())} & {"TO1", "TO2"}
    )
    assert signed <= Counter(row.kind for row in REPORTS["decisions"].on(day, date).items)


@pytest.mark.parametrize("seed", range(WHOLE_DAYS // 2 or 10))
def test_over_whole_days_every_total_reconciles_with_the_journal(tmp_path, seed):
    with closing(small_session(tmp_path / "j", seed)) as session, session.journal.synced_once():
        overseer = Overseer(seed)
        for _ in range(2):
            if WHOLE_DAYS:
                run_whole_day(session, overseer)
            else:
                run_day(session, seconds=20)
                overseer(session)
            check_invariants(session.floor.state)
        day, tally = rebuild(FloorReplica, session.journal.events()), Tally(session.journal.events())
    assert [date.isoformat() for date in day[BusinessDays].dates] == list(tally.days)
    for date in day[BusinessDays].dates:
        expected = tally.totals(date.isoformat())
        check_cases_and_decisions(day, date, tally.days[date.isoformat()])
        assert expected.keys() == REPORTS.keys() - {"cases", "decisions"}
        assert expected["trades"]["Rows"] > (5000 if WHOLE_DAYS else 50)
        for name in expected:
            table = REPORTS[name].on(day, date)
            totals = {title: Decimal(total) for title, total in table.totals().items()}
            assert expected[name].items() <= totals.items(), (name, date)
            assert totals.keys() - expected[name].keys() <= {"Rows"}
            assert len(table.rows()) == totals["Rows"] + 1
        print(date, {name: each["Rows"] for name, each in expected.items() if "Rows" in each})
