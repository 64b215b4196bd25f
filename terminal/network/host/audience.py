"""Who has a badge, who is signed in, and what each of them is sent."""

import logging
import time
from collections.abc import Sequence

from msgspec.structs import replace

from terminal import __version__
from terminal.floor import holds
from terminal.floor.ledgers.book.quote_sheet import QuoteSheets
from terminal.floor.ledgers.crowd.consent import Consents
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.floor.state import FloorState
from terminal.model.base import Command
from terminal.model.book.quote_sheet import PullQuotes
from terminal.model.crowd.consent import SetTerminals
from terminal.model.day.presence import Join, Leave, SetPresence
from terminal.model.members import FEED, ROLE_TITLES, Member
from terminal.model.series import terms
from terminal.network import NetworkError, timing
from terminal.network.host.venue import pull_quotes
from terminal.network.messages import Bulletin, PostLine
from terminal.network.site import BadgeHolder, Site
from terminal.views.oversight.official import class_state

_BULLETIN_FOR = 0.5

log = logging.getLogger(__name__)


class Audience:
    def __init__(self, site: Site, floor: str, state: FloorState, venue: str) -> None:
        self.members: dict[str, Member] = {}  # by their badges' users
        self.holders: dict[str, BadgeHolder] = {}
        self._site, self._floor, self._state, self._venue = site, floor, state, venue
        self._version: object = None
        self._removed: list[str] = []
        self._heard: dict[str, float] = {}
        self._posts: tuple[float, list[PostLine]] = (-_BULLETIN_FOR, [])

    def reread(self) -> list[str] | None:
        """If the register has changed, the users whose badges have gone."""
        if (version := self._site.version()) == self._version:
            return None
        self._version = version
        try:
            register = self._site.register()
        except NetworkError as error:
            log.error("The members stay as they were: %s", error)
            return None
        gone = [user for user in self.members if user not in register.holders]
        self.members = {user: holder.member for user, holder in register.holders.items()}
        self.holders = register.holders
        self._removed = register.removed
        return gone

    def roster_changes(self) -> list[Command]:
        """The commands that make the floor's roster agree with the register."""
        state, changes = self._state, list[Command]()
        for member in self.members.values():
            classes = tuple(root for root in member.classes if root in state.classes)
            if member.name not in state.members and (classes or not member.classes):
                changes.append(Join(by=FEED, who=member.name, role=member.role, remote=member.remote, classes=classes))
        simulated = {member.name for member in state.opened.roster} if state.opened.mode == "sim" else set()
        for name in self._removed:
            if name in state.members and name not in simulated:
                changes += pull_quotes(state, name)
                if not holds.orders_of(state, name):
                    changes.append(Leave(by=FEED, who=name))
                elif state.members[name].present:  # its customers' orders stand, so it cannot leave the roster yet
                    changes.append(SetPresence(by=FEED, who=name, present=False))
        return changes

    def terminal_changes(self) -> list[Command]:
        """The commands that tell the floor who is signed in. They are needed only while a SizeQuote is open."""
        if not self._state[SizeQuotes].open:
            return []
        crowd = {member.name for member in self.members.values() if member.role in ("maker", "broker")}
        here = crowd & {member.name for member in self.signed_in().values()}
        known = self._state[Consents].at_terminals
        on, off = tuple(sorted(here - known)), tuple(sorted((known & crowd) - here))
        return [SetTerminals(by=FEED, on=on, off=off)] if (on or off) and FEED in self._state.members else []

    def vanished_makers(self) -> list[Command]:
        """A sheet follows the stock only while its terminal is there, so its quotes must not outlast that."""
        running = self._state[QuoteSheets].running
        gone = [(who, root) for who, root in running if not self.is_signed_in(who)]
        reason = "The host lost touch with the maker's terminal"
        return [PullQuotes(by=FEED, who=who, root=root, reason=reason) for who, root in gone]

    def refusal(self, member: Member) -> str:
        """Why a member with a good badge has no place on this floor."""
        known = self._state.members.get(member.name)
        if known is None:
            return f"{member.name} is not on the roster at these posts"
        if known.role != member.role:
            return f"{member.name} is on this floor as {ROLE_TITLES[known.role]}, which is not the badge's role"
        return ""

    def hear(self, user: str) -> None:
        self._heard[user] = time.monotonic()

    def forget(self, user: str) -> None:
        self._heard.pop(user, None)

    def signed_in(self) -> dict[str, Member]:
        since = time.monotonic() - timing.SIGNED_IN_FOR
        self._heard = {user: at for user, at in self._heard.items() if at > since and user in self.members}
        return {user: self.members[user] for user in self._heard if not self.refusal(self.members[user])}

    def is_signed_in(self, name: str) -> bool:
        return any(member.name == name for member in self.signed_in().values())

    def bulletin(self, member: Member) -> Bulletin:
        if time.monotonic() - self._posts[0] > _BULLETIN_FOR:
            self._posts = time.monotonic(), _post_lines(self._state)
        posts: Sequence[PostLine] = self._posts[1]
        shown = [line if member.role == "official" else replace(line, alerts=None) for line in posts]
        names = sorted(self.members[user].name for user in self._heard if user in self.members)
        return Bulletin(self._floor, __version__, shown, names, self.refusal(member), self._venue)


def _post_lines(state: FloorState) -> list[PostLine]:
    alerts = [alert.raised.root for alert in state[Alerts].open.values()]
    asking = [terms(each.request.series).root for each in state[SizeQuotes].open.values()]
    return [
        PostLine(
            option_class.listing.post,
            root,
            class_state(option_class),
            [member.name for member in state.at_post(root, "maker", "broker", "official")],
            asking.count(root),
            alerts.count(root),
        )
        for root, option_class in state.classes.items()
    ]
