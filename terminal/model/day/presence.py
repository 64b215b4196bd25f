"""Who is on the roster, who is at the post, and who stands in for the LMM under Rule 6.82(c)(5)."""

from msgspec import field

from terminal.model.base import Command, Event
from terminal.model.members import ROLE_TITLES, Member, Role
from terminal.model.references import MemberName, Public, Root


class Join(Command, tag="join", frozen=True, kw_only=True):
    who: str
    role: Role
    remote: bool = False
    automated: bool = True
    classes: tuple[str, ...] = ()


class Leave(Command, tag="leave", frozen=True, kw_only=True):
    who: str


class SetPresence(Command, tag="presence", frozen=True, kw_only=True):
    present: bool
    who: str = ""  # an official or the feed records it for this member


class NameBackup(Command, tag="backup_lmm", frozen=True, kw_only=True):
    who: str  # "" withdraws the designation
    root: str = field(name="class", default="")  # or else every class of the LMM's in which `who` is appointed


class MemberJoined(Event, tag="member_joined", frozen=True, kw_only=True):
    by: MemberName
    member: Member

    def audit_text(self) -> str:
        title = ("Remote " if self.member.remote else "") + ROLE_TITLES[self.member.role]
        return f"{self.by} added {self.member.name} to the roster: {title}"


class MemberLeft(Event, tag="member_left", frozen=True, kw_only=True):
    by: MemberName
    who: MemberName

    def audit_text(self) -> str:
        return f"{self.by} took {self.who} off the roster"


class PresenceChanged(Event, tag="presence_changed", frozen=True, kw_only=True):
    by: MemberName
    who: MemberName
    present: Public[bool]

    def audit_text(self) -> str:
        recorded = f", as recorded by {self.by}" if self.by != self.who else ""
        return f"{self.who} {'came back' if self.present else 'stepped away'}{recorded}"


class BackupNamed(Event, tag="backup_named", frozen=True, kw_only=True):
    by: MemberName
    who: MemberName
    classes: tuple[Root, ...]

    def audit_text(self) -> str:
        return f"{self.by} named {self.who or 'nobody'} as back-up LMM in {', '.join(self.classes)}"


class PostCovered(Event, tag="post_covered", frozen=True, kw_only=True):
    """`acting` now does the LMM's job at the post: the LMM, its back-up, or "" for nobody."""

    root: Root = field(name="class")
    acting: MemberName

    def audit_text(self) -> str:
        return f"{self.acting or 'Nobody'} is now at the {self.root} post as LMM"
