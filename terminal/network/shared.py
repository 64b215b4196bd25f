"""What a link to a shared floor adds to `Link`. Screens import this, which works without the network extra."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeGuard

from terminal.model.base import Rejected
from terminal.model.day.lessons import Attendee
from terminal.network.marks import Mark
from terminal.network.messages import Approval, Bulletin, Paper, Seating, Sit
from terminal.session.link import Link

Done = Callable[[Rejected | None], None]  # called from `pump`, with the refusal if there was one


class SharedLink(Link, Protocol):
    approvals: list[Approval]  # those that wait for this member, or that it waits for
    seating: Seating
    roll: list[Attendee]  # the class, for an instructor

    @property
    def first(self) -> bool:
        """Whether this is the first of the terminals that the badge is signed in at."""

    def sit(self, asked: Sit) -> None: ...

    def papers(self) -> list[Paper]:
        """The answers to `sit` that have come since the last call."""

    def ask_for_marks(self) -> None: ...

    def marks(self) -> list[Mark] | None:
        """The answer to `ask_for_marks`, if one has come since the last call."""

    def trouble(self) -> str:
        """Why this terminal will not act, if it will not."""

    def unanswered(self) -> int: ...

    def replaced(self) -> bool:
        """Whether a new floor has been started in this one's place, or the badge has changed role."""

    def hosts(self) -> list[tuple[Bulletin, str]]:
        """Each host's last bulletin, and "here", "elsewhere" or "silent"."""

    def move(self, post: int | None, *, drill: bool = False) -> "SharedLink":
        """Sign in again, at the host of a post, or else at this one. It blocks, and leaves this link open."""

    def decide(self, approval: Approval, approve: bool, done: Done) -> None: ...

    def act(self, name: str, arguments: Mapping[str, Any], done: Done) -> None:
        """Ask for a named action on the host's simulator, which only an official may."""


def can_share(link: Link) -> TypeGuard[SharedLink]:
    return link.can.share
