"""The roster as it changes, every absence, and the LMMs' back-ups."""

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.day.presence import BackupNamed, MemberJoined, MemberLeft, PostCovered, PresenceChanged


class Absence(Struct):
    who: str
    since: Time
    until: Time | None = None


class Presence(Projection[FloorState]):
    """Keeps `state.members`, and each class's `lmm`."""

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.former = state.members.former
        self.absences: list[Absence] = []  # of every day
        self.away: dict[str, Absence] = {}
        self.backups: dict[str, str] = {}  # by class
        self.acting = {root: self.due_to_act(root) for root in state.classes}

    def lead(self, root: str) -> str:
        """The class's own LMM, wherever it is."""
        return next((each.name for each in self.state.members.values() if each.lead and each.appointed(root)), "")

    def now_acting(self, root: str) -> str:
        """A class listed since the floor opened starts with its own LMM."""
        return self.acting[root] if root in self.acting else self.lead(root)

    def due_to_act(self, root: str) -> str:
        names = (self.lead(root), self.backups.get(root, ""))
        return next((name for name in names if name and self.state.members[name].at_post(root)), "")

    def _end_absence(self, who: str, at: Time) -> None:
        if absence := self.away.pop(who, None):
            absence.until = at

    @on(MemberJoined)
    def _joined(self, event: MemberJoined) -> None:
        self.former.pop(event.member.name, None)
        self.state.members[event.member.name] = event.member

    @on(MemberLeft)
    def _left(self, event: MemberLeft) -> None:
        self.former[event.who] = replace(self.state.members.pop(event.who), present=False)
        self.backups = {root: who for root, who in self.backups.items() if who != event.who}
        self._end_absence(event.who, event.at)

    @on(PresenceChanged)
    def _changed(self, event: PresenceChanged) -> None:
        self.state.members[event.who] = replace(self.state.members[event.who], present=event.present)
        self._end_absence(event.who, event.at)
        if not event.present:
            self.away[event.who] = Absence(event.who, event.at)
            self.absences.append(self.away[event.who])

    @on(BackupNamed)
    def _named(self, event: BackupNamed) -> None:
        self.backups |= dict.fromkeys(event.classes, event.who)

    @on(PostCovered)
    def _covered(self, event: PostCovered) -> None:
        """With nobody standing in, the duties stay with the absent LMM."""
        self.acting[event.root] = event.acting
        self.state.classes[event.root].lmm = event.acting or self.lead(event.root)
