"""What a member is told does not depend on what anything is called.

The same commands run twice: once with names that no sentence could hold by chance, and once with ordinary words for
names. The first run shows that nothing leaks. The second must tell each member the same things, word for word.
"""

import json
import re
from itertools import chain, count
from pathlib import Path
from random import Random

import pytest
from msgspec import to_builtins
from msgspec.structs import replace

from terminal.floor.engine import Floor
from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.scenario import read_scenario
from terminal.journal.codec import command_decoder, decoder, encode
from terminal.model.base import Explained, Rejected, Why, event_kinds
from terminal.model.clock import SECOND
from terminal.model.fields import fields_of, sentence_field
from terminal.model.members import FEED
from terminal.network.disclosure.discloser import Discloser
from terminal.session.rebuild import blank
from terminal.session.script import play
from tests import days
from tests.overseer import Overseer
from tests.replicas import Replicas
from tests.support import command

# Some are other members' usual names, so that "the LMM" in a sentence is also the name of someone who is not.
MEMBERS = ["at", "1", "LMM", "the", "FB1", "a", "in", "of", "MM1", "Order", "is", "to", "book", "2.00", "and", "T1"]
IDS = [
    "A",
    "price",
    "The",
    "2",
    "lmm",
    "mm1",
    "trade",
    "must",
    "10",
    "0.05",
    "XYZ",
    "T2",
    "(a)",
    "to buy",
    "{0}",
    "\\1",
]
TOKEN = re.compile(r"zq[im]\d+z")
SENTENCES = sorted(
    {sentence_field(kind) for kind in (Why, *event_kinds().values()) if issubclass(kind, Why | Explained)}
)
CASES = Path(__file__).parent.parent / "cases"


@pytest.fixture
def recorded(monkeypatch):
    """Runs something, and returns the opening of its floor, the commands that it ran and the ids that they took."""

    def record(run):
        floors, commands, ids, handle = [], [], {}, Floor.handle

        def noting(floor, sent, at, key=""):
            floors.append(floor)
            commands.append((sent, at))
            events = handle(floor, sent, at, key)
            if getattr(sent, "id", None) in floor.state.used_ids:
                ids[sent.id] = None
            return events

        with monkeypatch.context() as patch:
            patch.setattr(Floor, "handle", noting)
            run()
        return floors[0].state.opened, commands, list(ids)

    return record


def _renamed(data, members, ids, field=""):
    if isinstance(data, dict):
        return {members.get(key, key): _renamed(value, members, ids, key) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_renamed(each, members, ids, field) for each in data]
    return (ids if field in ("id", "order", "contra_order") else members).get(data, data)


def _run(opened, commands, members, ids):
    roster = tuple(replace(member, name=members.get(member.name, member.name)) for member in opened.roster)
    floor = floor_on(blank(EngineState, replace(opened, roster=roster)))
    floor.recording = True
    events = list(floor.open())
    for sent, at in commands:
        events += floor.handle(command_decoder().decode(json.dumps(_renamed(to_builtins(sent), members, ids))), at)
    return events


def _explanations(holder):
    if isinstance(holder, Why | Explained):
        yield holder
    for field in fields_of(type(holder)):
        for value in field.values(holder) if field.struct else ():
            yield from _explanations(value)


def _text(explanation):
    return getattr(explanation, sentence_field(type(explanation)))


def _unmentioned(events):
    """Sentences with a name that is only text. A refusal may repeat its command, and name members openly."""
    for event in events:
        for each in _explanations(event):
            starts = {mention.start for mention in each.mentions}
            for name in TOKEN.finditer(_text(each)):
                said = isinstance(event, Rejected) and (name[0] in event.command or name[0].startswith("zqm"))
                if name.start() not in starts and not said:
                    yield f"{type(event).__name__}: {_text(each)}"


def _told(events):
    """What is sent for each event, by member. Mentions are given as the names that they span."""

    def spelt(data):
        if "mentions" in data:
            text = next((data[field] for field in SENTENCES if field in data), "")
            data["mentions"] = [(kind, text[start:end]) for kind, start, end in data["mentions"]]
        return data

    discloser = Discloser()
    for event in events:
        sent = discloser.tell(event, encode(event))
        if event.audited and sent.others is not None:
            for member, body in (("", sent.others), *sent.own.items()):
                yield member, json.loads(b"[%b]" % body, object_hook=spelt)
            yield None, None


def _by_event(told, rename=lambda text: text):
    def renamed(data):
        if isinstance(data, dict):
            return {rename(key): renamed(value) for key, value in data.items() if key != "command"}
        if isinstance(data, list | tuple):
            return [renamed(each) for each in data]
        return rename(data) if isinstance(data, str) else data

    sent = {}
    for member, events in told:
        if member is None:
            yield sent
            sent = {}
        else:
            sent[rename(member)] = renamed(events)


def check(opened, commands, ids, viewers=0):
    """Returns the events of the run with awkward names."""
    usual = [member.name for member in opened.roster if member.name != FEED]
    members = dict(zip(usual, MEMBERS, strict=False))
    # Some lists are sorted by name, so the two sets of names sort alike.
    member_tokens = {name: f"zqm{sorted(MEMBERS).index(members[name]):02}z" for name in usual}
    id_tokens = {id: f"zqi{number}z" for number, id in enumerate(ids)}
    plain = _run(opened, commands, member_tokens, id_tokens)
    assert sorted(set(_unmentioned(plain))) == [], "mark each name with terminal.model.mention"
    if viewers:
        Replicas([member_tokens[name] for name in viewers]).hear(plain).check()

    words = (word for event in plain for each in _explanations(event) for word in re.findall(r"[a-z]+\b", _text(each)))
    words = dict.fromkeys(chain(IDS, (word for word in words if word != "z")))
    free = chain((word for word in words if word not in MEMBERS), map(str, count(11)))
    awkward_ids = dict(zip(ids, free, strict=False))
    awkward = _run(opened, commands, members, awkward_ids)
    names = {member_tokens[name]: members[name] for name in usual} | {id_tokens[id]: awkward_ids[id] for id in ids}
    expected = _by_event(_told(plain), lambda text: TOKEN.sub(lambda token: names[token[0]], text))
    for wanted, got in zip(expected, _by_event(_told(awkward)), strict=True):
        assert got == wanted
    return awkward


def _careless_broker(session, dice, number):
    """Tickets at any price, which the book, a limit or the increments often refuse."""
    state = session.floor.state
    booked = [order for order in state.orders.live.values() if order.place == "book" and order.price]
    if booked:
        order = dice.choice(booked)
        price = dice.choice(["0", f"{order.price // 10000 + 1}.00", "0.05"])
        ticket = {"series": order.series, "side": dice.choice(["buy", "sell"]), "qty": 5, "account": "firm"}
        session.step(session.now, [(command("FB1", "outcry_trade", id=f"X{number}", price=price, **ticket), "")])


def test_a_seeded_day(recorded, tmp_path):
    def day():
        session, overseer, dice = days.small_session(tmp_path / "floor.journal", 3), Overseer(3), Random(3)
        opens = session.floor.state.today_at("day.open")
        days.run(session, 20, after=opens - 5 * SECOND)
        for number in range(60):
            days.run(session, 3, after=opens + number * 60 * SECOND)
            overseer(session)
            _careless_broker(session, dice, number)
        session.close()

    events = check(*recorded(day), viewers=("FB1", "MM2", "OF1"))
    refusals = " ".join(event.reason for event in events if isinstance(event, Rejected))
    assert "A price must be above zero" in refusals
    assert "The book must trade first" in refusals
    assert {"order_accepted", "trade", "alert", "routed"} <= {event.__struct_config__.tag for event in events}


@pytest.mark.parametrize("family", ["error", "linkage", "outcry", "sizequote-cancel", "spread"])
def test_the_cases(recorded, family):
    for path in sorted(CASES.glob(f"{family}-*.jsonl"))[::2]:
        check(*recorded(lambda path=path: list(play(read_scenario(path)))))


def _heard(events, member):
    discloser, heard = Discloser(), []
    for event in events:
        sent = discloser.tell(event, encode(event))
        body = sent.own.get(member, sent.whole if sent.others is None else sent.others)
        heard += (decoder().decode(json.dumps(each)) for each in json.loads(b"[%b]" % body))
    return heard


def _refusals(events, member):
    return [event.reason for event in _heard(events, member) if isinstance(event, Rejected)]


def _refuse_two_tickets(pit):
    pit.order("A", "sell", 10, "2.00")
    for price in ("0", "2.10"):
        pit.do("FB1", "outcry_trade", id="C1", side="buy", qty=5, price=price, account="firm")


def test_an_order_called_a_changes_only_its_own_mention(pit):
    _refuse_two_tickets(pit)
    assert _refusals(pit.stored(), "FB1") == [
        "A price must be above zero, not 0.00",
        "The book must trade first: #1 offers 10 at 2.00",
    ]


def test_an_entry_stored_without_mentions_is_still_scrubbed(pit):
    _refuse_two_tickets(pit)
    bodies = (re.sub(rb',"mentions":(\[\]|\[\[.*?\]\])', b"", encode(event)) for event in pit.events)
    assert _refusals(map(decoder().decode, bodies), "FB1")[1] == "The book must trade first: #1 offers 10 at 2.00"


def test_what_a_member_types_stays_as_typed(pit):
    pit.order("A", "sell", 10, "2.00", by="FB2")
    pit.order("B", "buy", 4, "2.00", by="FB1")
    typed = 'A trade with B, {0} \\ud802A\\ud800 ["order",0,1] \ufdd0A\ufdd1'
    pit.ok("FB1", "dispute", trade="T1", ground="allocation", reason=typed)
    disputed = next(event for event in _heard(pit.stored(), "FB2") if event.__struct_config__.tag == "trade_disputed")
    assert (disputed.who, disputed.reason, disputed.mentions) == ("undisclosed", typed, ())
