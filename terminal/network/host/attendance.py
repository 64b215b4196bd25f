"""Where each badge's terminals are: on the floor, in a drill, or gone."""

import time
from typing import NamedTuple

from terminal.model.day.lessons import Whereabouts
from terminal.network import timing
from terminal.network.messages import Here


class _Heard(NamedTuple):
    at: float
    terminal: str
    drill: bool


class Attendance:
    """A terminal has two links for a moment, as its window moves between the floor and a drill."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._links: dict[str, dict[str, _Heard]] = {}  # by user, then by link
        self._order: dict[str, list[str]] = {}  # each user's terminals, the earliest first

    def hear(self, user: str, here: Here) -> None:
        links = self._links.setdefault(user, {})
        known = self.terminals(user)
        if here.leaving:
            links.pop(here.link, None)
        else:
            links[here.link] = _Heard(time.monotonic(), here.terminal, here.drill)
            self._order[user] = list(dict.fromkeys([*known, here.terminal]))
        for link in [link for link, heard in links.items() if time.monotonic() - heard.at > timing.LEFT_AFTER]:
            del links[link]

    def _within(self, user: str, seconds: float) -> list[_Heard]:
        return [heard for heard in self._links.get(user, {}).values() if time.monotonic() - heard.at < seconds]

    def terminals(self, user: str) -> list[str]:
        """The earliest first, except that one in a drill goes before any other."""
        heard = self._within(user, timing.SIGNED_IN_FOR)
        drilling = {each.terminal for each in heard if each.drill}
        present = [terminal for terminal in self._order.get(user, []) if terminal in {each.terminal for each in heard}]
        return sorted(present, key=lambda terminal: terminal not in drilling)

    def whereabouts(self, user: str) -> Whereabouts:
        heard = self._within(user, timing.SIGNED_IN_FOR)
        return "drill" if any(each.drill for each in heard) else "floor" if heard else "away"

    def settled(self, user: str) -> bool:
        """False while a host that has just taken charge may not have heard from this user yet."""
        return user in self._links or time.monotonic() - self._began > timing.SIGNED_IN_FOR

    def left_the_drill(self, user: str) -> bool:
        """A short loss of signal is not leaving."""
        waited = user in self._links or time.monotonic() - self._began > timing.LEFT_AFTER
        return waited and not any(heard.drill for heard in self._within(user, timing.LEFT_AFTER))
