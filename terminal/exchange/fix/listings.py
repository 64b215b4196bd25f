"""The venue's series and their trading status, which come to the same state in whatever order they arrive."""

from collections.abc import Iterable, Iterator

from terminal.exchange.fix.fields import Message
from terminal.exchange.fix.instruments import Instruments, is_option
from terminal.floor.state import FloorState
from terminal.model.base import Command
from terminal.model.members import FEED
from terminal.model.series import Series, terms
from terminal.model.venue import TradingStatus, VenueNotice, VenueSeries, VenueStatus, VenueTrouble

_STATUSES: dict[str, TradingStatus] = {
    "1": "preopen", "14": "preopen", "21": "preopen", "2": "halted", "4": "halted", "3": "open", "17": "open",
    "22": "rotation", "23": "fast", "18": "closed", "19": "closed", "20": "closed",
}  # fmt: skip
_INDICATIONS = {
    **dict.fromkeys(("5", "6", "15"), "a price indication"),
    **dict.fromkeys(("7", "9"), "an imbalance to buy"),
    **dict.fromkeys(("8", "10"), "an imbalance to sell"),
    **dict.fromkeys(("12", "13"), "no imbalance"),
    "16": "a trade dissemination time",
}
_SESSIONS: dict[str, TradingStatus] = {"1": "halted", "2": "open", "3": "closed", "4": "preopen", "5": "open"}
# A 4.2 security definition lists its series under the underlying's tags.
_UNDERLYING_TAGS = {311: 55, 309: 48, 310: 167, 313: 200, 314: 205, 315: 201, 316: 202, 436: 231, 463: 461, 542: 541}
_NAMED = 5  # unusable entries, in a notice

Word = tuple[TradingStatus, str]  # with the venue's text


class Listings:
    def __init__(self, instruments: Instruments, classes: tuple[str, ...]) -> None:
        self._instruments, self._classes = instruments, classes
        self._said: dict[str, Word] = {}  # by series, by class, and "" for the whole venue; the latest last

    def forget(self) -> None:
        self._said.clear()

    def has_status(self, root: str) -> bool:
        return "" in self._said or root in self._said

    def read_list(self, state: FloorState, message: Message) -> Iterator[Command]:
        if message[560] not in ("", "0") or message[323] in ("5", "6"):
            cause = message[58] or f"result {message[560] or message[323]}"
            yield VenueTrouble(by=FEED, text=f"The venue refused our request for its series: {cause}.")
        entries = list(message.entries(146))
        if message[35] == "d":
            renamed = ([(same, each[tag]) for tag, same in _UNDERLYING_TAGS.items() if each[tag]] for each in entries)
            entries = [message.without(146), *map(Message, renamed)]
        found, unusable = [], []
        for entry in entries:
            series = self._instruments.series(entry)
            root = terms(series).root if series else entry[55].upper()
            if self._classes and root not in self._classes:
                continue
            if series:
                found.append(series)
            elif is_option(entry) and (entry[202] or message[35] == "y"):
                unusable.append(" ".join(filter(None, (entry[tag][:24] for tag in (55, 541, 200, 205, 202)))))
        yield from self.add(state, found)
        if unusable:
            names = ", ".join(unusable[:_NAMED]) + " and others" * (len(unusable) > _NAMED)
            text = (
                f"{len(unusable)} of the venue's series cannot be listed here: {names}. Each needs whole terms, 100 "
                "shares and a class of letters, digits or dots; tags.values.55 in the venue file renames a class."
            )
            yield VenueNotice(by=FEED, text=text)

    def add(self, state: FloorState, series: Iterable[Series]) -> Iterator[Command]:
        """Lists those that are new, and gives each whatever status came before it."""
        new = tuple(
            each for each in dict.fromkeys(series) if each not in state.books and terms(each).expiry >= state.date
        )
        if not new:
            return
        new_roots = sorted({terms(each).root for each in new} - set(state.classes))
        yield VenueSeries(by=FEED, series=new)
        for root in new_roots:
            yield from self._status(state, root)
        for each in new:
            root = terms(each).root
            if each in self._said or root not in new_roots:
                yield from self._status(state, root, each)

    def read_status(self, state: FloorState, message: Message) -> Iterator[Command]:
        series, code = self._instruments.series(message), message[326]
        name = series or ("" if message[202] else message[55].upper() or self._instruments.name(message))
        if code in _INDICATIONS or not code:
            told = " ".join(filter(None, (message[333], message[332], message[58])))
            text = f"For {name or message[55]}, the venue gives {_INDICATIONS.get(code, 'no status')}. {told}"
            yield VenueNotice(by=FEED, text=text.strip())
        elif code not in _STATUSES:
            raise ValueError(f"tag 326 is {code[:20]!r}, which is no trading status")
        elif not name and not (message[55] and message[55].upper() not in state.classes):
            raise ValueError("it names no class or series that is known here")
        elif name:
            if not series:
                self._said = {each: word for each, word in self._said.items() if not each.startswith(f"{name} ")}
            self._note(name, (_STATUSES[code], message[58]))
            yield from self._status(state, terms(series).root if series else name, series)

    def read_session(self, state: FloorState, message: Message) -> Iterator[Command]:
        if message[340] not in _SESSIONS:
            yield VenueNotice(by=FEED, text=f"The venue gives its session no status. {message[58]}".strip())
            return
        self._note("", (_SESSIONS[message[340]], message[58]))
        for root in list(state.classes):
            yield from self._status(state, root)
        for series in [each for each in self._said if " " in each]:
            yield from self._status(state, terms(series).root, series)

    def _note(self, name: str, word: Word) -> None:
        self._said.pop(name, None)
        self._said[name] = word

    def _status(self, state: FloorState, root: str, series: str = "") -> Iterator[Command]:
        """The latest word that covers it. The venue's opening does not undo a halt of one class or series."""
        names = [name for name in self._said if name in ("", root, series)]
        if len(names) > 1 and names[-1] == "" and self._said[""][0] == "open":
            names = names[:-1] if self._said[names[-2]][0] != "preopen" else names
        if names and root in state.classes and (not series or series in state.books):
            status, text = self._said[names[-1]]
            yield VenueStatus(by=FEED, root=root, series=series, status=status, text=text)
