"""What a link to a live venue adds to `Link`, whether this terminal holds the FIX session or its host does."""

from pathlib import Path
from typing import Protocol, TypeGuard

from terminal.exchange.fix.log import Logged
from terminal.session.link import Link


class LinkToVenue(Link, Protocol):
    venue_title: str  # its name, and whether the money is real
    venue_file: Path | None  # None where the host has it
    log_folder: Path | None  # likewise

    def messages(self, *, routine: bool) -> list[Logged]:
        """The FIX log so far, newest first. A host gives it only to an official."""


def reaches_venue(link: Link) -> TypeGuard[LinkToVenue]:
    return link.can.reach_venue
