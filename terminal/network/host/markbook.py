"""Copies the standings on a floor's record into the site's marks."""

import logging
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from terminal.floor.ledgers.day.lessons import Lessons
from terminal.floor.state import FloorState
from terminal.formats.json_lines import append_lines
from terminal.formats.text import FormatError
from terminal.network.marks import Mark, read_marks
from terminal.network.site import BadgeHolder

log = logging.getLogger(__name__)


class Markbook:
    def __init__(self, path: Path, floor: str, state: FloorState) -> None:
        self._path, self._floor, self._state = path, floor, state
        self._kept = {mark.key: mark for mark in self.read()}

    def read(self) -> list[Mark]:
        try:
            return read_marks(self._path)[0]
        except FormatError as error:
            log.error("The marks cannot be read: %s", error)
            return []

    def keep(self, holders: Iterable[BadgeHolder]) -> None:
        """Whatever the file lacks, so a crash or a full disk loses nothing while the floor's journal lasts."""
        by_name = {name: holder for holder in holders for name in holder.goes_by()}
        if new := [*self._abandoned(), *self._changed(by_name)]:
            try:
                append_lines(self._path, new)
            except OSError as error:
                log.error("The marks were not saved in %s, and will be tried again: %s", self._path, error.strerror)
            else:
                self._kept |= {mark.key: mark for mark in new}

    def _abandoned(self) -> Iterator[Mark]:
        """Drills that were still being played when this floor replaced the last one at its posts."""
        posts = self._floor.partition(".")[0]
        for mark in self._kept.values():
            if mark.standing.result == "playing" and mark.floor != self._floor and mark.floor.startswith(f"{posts}."):
                yield replace(mark, standing=replace(mark.standing, result="left"))

    def _changed(self, holders: dict[str, BadgeHolder]) -> Iterator[Mark]:
        for id, lesson in self._state[Lessons].by_id.items():
            for report in (report for drills in lesson.reports.values() for report in drills.values()):
                kept = self._kept.get((self._floor, id, report.by, report.drill))
                if kept and kept.standing == report.standing:
                    continue
                holder = holders.get(report.by)
                yield Mark(
                    floor=self._floor,
                    lesson=id,
                    drill=report.drill,
                    member=report.by,
                    trainee=holder.acronym if holder else report.by,
                    person=holder.person if holder else kept.person if kept else "",
                    id=holder.id if holder else kept.id if kept else "",
                    title=lesson.started.title,
                    drill_title=lesson.titles[report.drill],
                    exam=lesson.started.exam,
                    started=lesson.started.at,
                    recorded=datetime.now().astimezone().replace(microsecond=0),
                    standing=report.standing,
                )
