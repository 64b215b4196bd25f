"""What a link to a shared floor adds to `Link`. Screens import this, which works without the network extra."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeGuard

from terminal.model.base import Rejected
from terminal.network.messages import Approval, Bulletin
from terminal.session.link import Link

Done = Callable[[Rejected | None], None]  # called from `pump`, with the refusal if there was one


class SharedLink(Link, Protocol):
    approvals: list[Approval]  # those that wait for this member, or that it waits for

    def trouble(self) -> str:
        """Why this terminal will not act, if it will not."""

    def unanswered(self) -> int: ...

    def replaced(self) -> bool:
        """Whether a new floor has been started in this one's place."""

    def hosts(self) -> list[tuple[Bulletin, str]]:
        """Each host's last bulletin, and "here", "elsewhere" or "silent"."""

    def move(self, post: int | None) -> Link:
        """Sign in again, at the host of a post, or else at this one. It blocks, and leaves this link open."""

    def decide(self, approval: Approval, approve: bool, done: Done) -> None: ...

    def act(self, name: str, arguments: Mapping[str, Any], done: Done) -> None:
        """Ask for a named action on the host's simulator, which only an official may."""


def can_share(link: Link) -> TypeGuard[SharedLink]:
    return link.can.share
