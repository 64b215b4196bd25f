"""The roster of a running floor, stepping away, and the LMM's duty to be present: Rule 6.82(c)(5)."""

from terminal.floor import checks, holds
from terminal.floor.engine import Floor
from terminal.floor.ledgers.day.presence import Presence
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Event, Refusal
from terminal.model.clock import span_text, time_text
from terminal.model.day.business_day import DayBegan
from terminal.model.day.presence import (
    BackupNamed,
    Join,
    Leave,
    MemberJoined,
    MemberLeft,
    NameBackup,
    PostCovered,
    PresenceChanged,
    SetPresence,
)
from terminal.model.market import Quoted, TwoSided
from terminal.model.members import FIRM, ROLE_TITLES, Member

_LONGEST_NAME = 32


def _check_name(state: FloorState, command: Join) -> None:
    name, refusal = command.who, state.rules.refusal
    if not (name.isprintable() and name == name.strip() and 0 < len(name) <= _LONGEST_NAME):
        text = f"A member's name is 1 to {_LONGEST_NAME} printable characters, with no space at either end"
        raise refusal("floor.input", text, "who")
    if name.casefold() in (each.casefold() for each in state.members):
        raise refusal("floor.state", f"{name} is on the roster already", "who")
    if name == FIRM or name in state.used_ids:
        raise refusal("floor.id", f"{name} already names something else on this floor", "who")
    if (former := state[Presence].former.get(name)) and former.role != command.role:
        raise refusal("floor.role", f"{name} is on this floor's record as {ROLE_TITLES[former.role]}", "role")


@handles(Join, "official", "feed", live=True)
def join(floor: Floor, command: Join) -> None:
    _check_name(floor.state, command)
    if command.remote and command.role != "maker":
        raise floor.rules.refusal("floor.role", "Only a Market Maker can be remote", "remote")
    for root in command.classes:
        checks.option_class(floor.state, root)
    classes = tuple(dict.fromkeys(command.classes))
    member = Member(command.who, command.role, remote=command.remote, automated=command.automated, classes=classes)
    floor.emit(MemberJoined(by=command.by, member=member))


@handles(Leave, "official", "feed", live=True)
def leave(floor: Floor, command: Leave) -> None:
    state, who, refusal = floor.state, command.who, floor.rules.refusal
    member = checks.member(state, who, "who", "broker", "maker", "official", "firm")
    if member.lead:
        raise refusal("presence.lmm", f"{who} is the LMM, which its classes cannot do without", "who")
    if who == command.by:
        raise refusal("floor.role", "Another official must take you off the roster", "who")
    if held := holds.orders_of(state, who):
        text = f"{who} still has {len(held):,} live order{'s' * (len(held) > 1)}, such as {mention.order(held[0])}"
        raise refusal("floor.state", text, "who")
    for hold in holds.on_member(state, who):
        raise Refusal(hold.why, "who")
    pull_quotes(floor, who)
    floor.emit(MemberLeft(by=command.by, who=who))


def pull_quotes(floor: Floor, who: str) -> None:
    for book in floor.state.books.values():
        if who in book.makers():
            floor.matcher.quote(Quoted(who=who, series=book.series, quote=TwoSided()))


@handles(SetPresence, "broker", "maker", "official", "feed", live=True)
def set_presence(floor: Floor, command: SetPresence) -> None:
    state, who = floor.state, command.who or command.by
    if who != command.by and state.members[command.by].role not in ("official", "feed"):
        raise floor.rules.refusal("floor.role", "Only an official records another member's presence", "who")
    member = checks.member(state, who, "who", "broker", "maker", "official")
    if member.present == command.present:
        raise floor.rules.refusal("floor.state", f"{who} is {'here' if member.present else 'away'} already", "present")
    floor.emit(PresenceChanged(by=command.by, who=who, present=command.present))
    if member.lead and command.present:
        floor.stop_timer("lmm_away", who)
    elif member.lead and not state.closed:
        _time_absence(floor, who)


def _time_absence(floor: Floor, who: str) -> None:
    since = max(floor.now, floor.state.today_at("day.open"))
    floor.start_timer("lmm_away", who, since + floor.rules.span("presence.lmm_away"))


@handles(NameBackup, "maker", "official", live=True)
def name_backup(floor: Floor, command: NameBackup) -> None:
    state, presence, refusal = floor.state, floor.state[Presence], floor.rules.refusal
    roots = [checks.option_class(state, command.root).root] if command.root else list(state.classes)
    official = state.members[command.by].role == "official"
    roots = [root for root in roots if presence.lead(root) and (official or presence.lead(root) == command.by)]
    if not roots:
        raise refusal("presence.lmm", "A class's back-up is named by its LMM, or by an official for it", "class")
    if command.who:
        backup = checks.member(state, command.who, "who", "maker")
        if backup.remote:
            raise refusal("presence.lmm", f"{backup.name} is remote, and a back-up must come to the post", "who")
        roots = [root for root in roots if backup.appointed(root) and presence.lead(root) != backup.name]
        if not roots:
            raise refusal("presence.lmm", "The back-up must be another maker who is appointed in the class", "who")
    floor.emit(BackupNamed(by=command.by, who=command.who, classes=tuple(roots)))


def _alert_uncovered(floor: Floor, roots: list[str]) -> None:
    presence = floor.state[Presence]
    for lead in dict.fromkeys(map(presence.lead, roots)):
        own = [root for root in roots if presence.lead(root) == lead]
        why = floor.rules.why(
            "presence.lmm", f"{mention.member(lead)} is away, and no back-up LMM is at the post in {', '.join(own)}"
        )
        floor.alert(why, who=lead, root=own[0], urgency="urgent")


def cover_posts(floor: Floor, _: list[Event]) -> None:
    presence = floor.state[Presence]
    changed = [root for root in floor.state.classes if presence.due_to_act(root) != presence.now_acting(root)]
    for root in changed:
        floor.emit(PostCovered(root=root, acting=presence.due_to_act(root)))
    if not floor.state.closed:
        _alert_uncovered(floor, [root for root in changed if not presence.acting[root]])


def check_lmms_present(floor: Floor, _: list[DayBegan]) -> None:
    """An LMM that went home has until soon after the open to be back."""
    for who in floor.state[Presence].away:
        if floor.state.members[who].lead:
            _time_absence(floor, who)


@fires("lmm_away")
def away_too_long(floor: Floor, who: str) -> None:
    state = floor.state
    if not state.closed:
        since = max(state[Presence].away[who].since, state.today_at("day.open"))
        text = (
            f"{mention.member(who)} has been away from its post for {span_text(floor.now - since)}, "
            f"since {time_text(since)}"
        )
        root = next((root for root in state.classes if state[Presence].lead(root) == who), "")
        floor.alert(floor.rules.why("presence.lmm_away", text), who=who, root=root)
