"""What a request must pass before the floor sees it: who sent it, how fresh it is, and its second official."""

import time
from collections import Counter
from collections.abc import Callable, Collection
from math import ceil

from msgspec import Struct
from msgspec.structs import replace

from terminal.formats.wire import command_as_written
from terminal.journal.codec import command_decoder
from terminal.model.base import Command, Refusal, Rejected, Wait, name_of
from terminal.model.members import Member
from terminal.model.withheld import ALIAS
from terminal.network.disclosure.discloser import Discloser
from terminal.network.host.classroom import Classroom
from terminal.network.host.venue import substitute_commands
from terminal.network.messages import LONGEST_COMMAND, Act, Approval, Decide, Do
from terminal.session.core import Request
from terminal.session.link import Reply

Asked = Do | Decide | Act

_LONGEST_APPROVAL = 3000  # characters
_MOST_WAITING = 100  # from one member; a terminal sends the rest again


def floor_key(member: str, key: str) -> str:
    """Prefixes a key with its member, so that one member's key never blocks another's command."""
    return f"@{member}/{key}"


def split_key(key: str) -> tuple[str, str]:
    member, _, own = key[1:].rpartition("/")
    return member, own


class _Held(Struct):
    command: Command
    second: str
    what: str
    until: float


class Admitted(Struct):
    """What the gate let through in one turn, and what it answered itself."""

    requests: list[Request] = []
    replies: list[Reply] = []  # to requests that do not reach the floor


class Gate:
    def __init__(
        self,
        discloser: Discloser,
        term: int,
        act: Callable[[Act], None],
        signed_in: Callable[[str], bool],
        classroom: Classroom,
    ) -> None:
        """`act` carries out an official's action on the simulator, or raises ValueError."""
        assert discloser.state
        self._state, self._rules = discloser.state, discloser.state.rules
        self._discloser, self._term, self._act, self._signed_in = discloser, term, act, signed_in
        self._classroom = classroom
        self._waiting: dict[str, tuple[str, Asked]] = {}
        self._load: Counter[str] = Counter()
        self._held: dict[str, _Held] = {}

    def offer(self, user: str, key: str, asked: Asked) -> None:
        if key not in self._waiting and key not in self._held and self._load[user] < _MOST_WAITING:
            self._waiting[key] = user, asked
            self._load[user] += 1

    def deciding(self) -> set[str]:
        return {name for held in self._held.values() for name in (held.command.by, held.second)}

    def approvals(self, name: str) -> list[Approval]:
        return [
            Approval(key, held.command.by, held.second, held.what, max(0, ceil(held.until - time.monotonic())))
            for key, held in self._held.items()
            if name in (held.command.by, held.second)
        ]

    def take(self, members: dict[str, Member], answered: Collection[str]) -> Admitted:
        """`members` are those who have badges now, by user."""
        passed, waiting, self._waiting = Admitted(), self._waiting, {}
        self._load.clear()
        self._lapse(passed, members)
        for key, (user, asked) in waiting.items():
            if user in members and key not in answered:
                self._admit(passed, members[user], key, asked)
        return passed

    def _lapse(self, passed: Admitted, members: dict[str, Member]) -> None:
        for key, held in list(self._held.items()):
            if time.monotonic() > held.until:
                self._drop(passed, key, f"{held.second} did not approve it in time, so nothing was done")
            elif not {held.command.by, held.second} <= {member.name for member in members.values()}:
                self._drop(passed, key, "One of its two officials has been removed, so nothing was done")

    def _drop(self, passed: Admitted, key: str, text: str) -> None:
        refusal = self._rules.refusal("network.approval", text, "with")
        passed.replies.append(Reply(key, Rejected.of(self._held.pop(key).command, refusal)))

    def _admit(self, passed: Admitted, member: Member, key: str, asked: Asked) -> None:
        do = "approval" if isinstance(asked, Decide) else "simulator" if isinstance(asked, Act) else "command"
        try:
            if isinstance(asked, Do):
                command = self._read(asked)
                do = name_of(type(command))
                self._check_fresh(asked)
                self._command(passed, key, self._classroom.admit(member, self._own(member, command)))
                return
            self._check_fresh(asked)
            if isinstance(asked, Decide):
                self._decide(passed, member, asked)
            else:
                self._simulate(member, asked)
            passed.replies.append(Reply(key))
        except Refusal as refusal:
            passed.replies.append(Reply(key, replace(Rejected.of(Wait(by=member.name), refusal), do=do)))

    def _read(self, asked: Do) -> Command:
        if len(asked.command) > LONGEST_COMMAND:
            raise self._rules.refusal("floor.input", "This command is far too long")
        try:
            return command_decoder().decode(asked.command)
        except (ValueError, RecursionError) as error:
            raise self._rules.refusal("floor.input", f"The host cannot read this command: {error}"[:300]) from None

    def _check_fresh(self, asked: Asked) -> None:
        if asked.stamp.term != self._term:
            raise self._rules.refusal(
                "network.stale", "Not done: the host changed first. Look again, and send it again"
            )
        if not (age := time.monotonic() - asked.stamp.clock) <= self._rules.number("network.stale"):
            text = f"Not done: it reached the host {age:.0f} s after the screen that it was sent from. Look again"
            raise self._rules.refusal("network.stale", text)

    def _own(self, member: Member, command: Command) -> Command:
        if command.by not in ("", member.name):
            raise self._rules.refusal("floor.role", f"{member.name} cannot act as {command.by[:40]!r}", "by")
        # Checked here, because a desk's refusal might say who holds the order or on what terms.
        for field in ("id", "order", "contra_order") if member.role != "official" else ():
            if self._discloser.withholds(member.name, getattr(command, field, "")):
                raise self._rules.refusal("floor.role", f"That id is taken, and is not {member.name}'s order", field)
        # A terminal cannot see other members' ids, so the ids that begin with a member's name are kept for it.
        id = getattr(command, "id", "")
        if isinstance(id, str) and id not in self._state.used_ids:
            if id.startswith(ALIAS):
                raise self._rules.refusal(
                    "floor.id", f"An id that begins {ALIAS} stands for another member's order", "id"
                )
            name = id.rpartition("-")[0]
            if name != member.name and name in self._state.members:
                raise self._rules.refusal("floor.id", f"An id that begins {name}- is for {name} to use", "id")
        return replace(command, by=member.name)

    def _command(self, passed: Admitted, key: str, command: Command) -> None:
        if passed_as := substitute_commands(self._state, command):
            passed.requests += [(each, "" if place else key) for place, each in enumerate(passed_as)]
            return
        second, members = getattr(command, "second", ""), self._state.members
        pair = [members.get(name) for name in (command.by, second)]
        if second in ("", command.by) or (pair[0] and pair[0].role != "official"):
            # The desk refuses one signature where it takes two, and anyone who is no official.
            passed.requests.append((replace(command, second="") if second else command, key))
            return
        if not (pair[1] and pair[1].role == "official" and self._signed_in(second)):
            text = f"{second[:40]!r} must approve this from an official's terminal, and is not signed in at one"
            raise self._rules.refusal("network.approval", text, "with")
        if len(what := self._described(command)) > _LONGEST_APPROVAL:
            raise self._rules.refusal("floor.input", f"This is too long for {second} to read and approve")
        until = time.monotonic() + self._rules.number("network.approval")
        self._held[key] = _Held(command, second, what, until)

    def _described(self, command: Command) -> str:
        """Lists every field, so that the second official approves exactly what will run."""
        terms = command_as_written(command, self._state.now)
        said = [
            f"{name.replace('_', ' ')}: {value}"
            for name, value in terms.items()
            if name not in ("at", "do", "by", "with")
        ]
        return f"{terms['do'].replace('_', ' ').capitalize()} ({'; '.join(said)})"

    def _decide(self, passed: Admitted, member: Member, asked: Decide) -> None:
        held = self._held.get(asked.approval)
        if held is None or member.name not in (held.second, held.command.by):
            raise self._rules.refusal("network.approval", "No such action is waiting for you")
        if not asked.approve:
            self._drop(
                passed, asked.approval, f"{member.name} {'declined' if member.name == held.second else 'withdrew'} it"
            )
        elif member.name == held.second:
            passed.requests.append((self._held.pop(asked.approval).command, asked.approval))
        else:
            raise self._rules.refusal("network.approval", f"Only {held.second} can approve it")

    def _simulate(self, member: Member, asked: Act) -> None:
        if asked.name != "role" and not self._classroom.instructs(member):
            who = "the instructor" if member.role == "official" else "a Trading Official"
            raise self._rules.refusal("floor.role", f"Only {who} controls a shared simulator")
        try:
            if asked.name == "role":
                self._classroom.change_role(member, asked.arguments)
            else:
                self._act(asked)
        except ValueError as error:
            raise self._rules.refusal("floor.input", str(error)[:300]) from None
