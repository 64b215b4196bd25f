"""Every post at a glance, and what awaits the official."""

from collections import Counter

from msgspec import Struct

from terminal.floor.desks.book.reliefs import SIGNERS
from terminal.floor.ledgers.book.classes import OptionClass
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.day.halts import Halts
from terminal.floor.ledgers.day.presence import Presence
from terminal.floor.state import FloorState
from terminal.model.book.reliefs import ReliefGranted, ReliefKind
from terminal.model.clock import Time, time_text
from terminal.model.oversight.alerts import Urgency
from terminal.model.price import Price
from terminal.model.series import terms
from terminal.rules.book.widths import double_width_ground, underlying_is_wide
from terminal.views.book.history import History
from terminal.views.book.market import Tape
from terminal.views.oversight import cases
from terminal.views.oversight.activity import Activity
from terminal.views.rows import Aid

_MINUTES_DRAWN = 45


def class_state(option_class: OptionClass) -> str:
    phases = Counter(book.phase for book in option_class.books)
    if len(phases) > 1:
        state = f"{phases['open']}/{len(option_class.books)} open"
    else:
        state = next(iter(phases), "closed").replace("preopen", "pre-open").capitalize()
    marks = ["HALTED" if option_class.halt else state]
    if option_class.fast:
        marks.append(f"FAST ×{option_class.fast.multiple}")
    if option_class.disengaged:
        marks.append("DISENGAGED")
    return ", ".join(marks)


class PostRow(Struct, frozen=True):
    root: str
    post: int
    state: str
    halted: bool
    fast: bool
    troubled: bool  # it is not trading as usual, or a ground for a halt is reported
    last: Price | None  # of the underlying
    change: int  # from the same close as the ticker's
    prices: tuple[Price | None, ...]  # each of the last minutes'
    volumes: tuple[int, ...]
    disorder: str  # in the underlying: what a relief could rest on
    review_due: Time | None
    cases: int
    severity: Urgency | None  # the worst among them
    reliefs: int
    sizequotes: int
    volume: int
    present: tuple[str, ...]
    cover: str  # said only while the LMM is away

    @property
    def story(self) -> str:
        counts = {"Volume": self.volume, "SizeQuotes open": self.sizequotes, "Reliefs in force": self.reliefs}
        parts = (
            f"At the {self.root} post: {', '.join(self.present) or 'nobody'}",
            self.cover,
            self.disorder and f"Now {self.disorder}",
            *(f"{what} {count:,}" for what, count in counts.items() if count),
        )
        return " ".join(f"{part}." for part in parts if part)


def _cover(presence: Presence, root: str) -> str:
    lead, acting = presence.lead(root), presence.now_acting(root)
    return "" if lead == acting else f"{acting or 'Nobody'} stands in for {lead}"


def post(state: FloorState, root: str) -> PostRow:
    option_class, activity = state.classes[root], state[Activity]
    stock = option_class.underlying
    wide = "the underlying's quote is wide" if underlying_is_wide(state.rules, stock) else ""
    prices, volumes = activity.prices.get(root, {}), activity.volumes.get(root, Counter())
    latest = max(next(reversed(prices), 0), next(reversed(volumes), 0))
    minutes = range(max(latest - _MINUTES_DRAWN + 1, min(next(iter(prices), latest), latest - 9)), latest + 1)
    severities = cases.severities(state, root)
    standing = class_state(option_class)
    close = state[History].last_close.get(root)
    return PostRow(
        root=root,
        post=option_class.listing.post,
        state=standing,
        halted=option_class.halt is not None,
        fast=option_class.fast is not None,
        troubled=standing != "Open" or bool(state[Halts].conditions.get(root)),
        last=stock.last if stock else None,
        change=stock.last - close if stock and stock.last and close else 0,
        prices=tuple(map(prices.get, minutes)),
        volumes=tuple(volumes.get(each, 0) for each in minutes),
        disorder=double_width_ground(stock) or wide,
        review_due=state.timers.due("fast_review", root),
        cases=len(severities),
        severity=min(severities, key=cases.SEVERITIES.index, default=None),
        reliefs=len(option_class.reliefs),
        sizequotes=sum(terms(each.request.series).root == root for each in state[SizeQuotes].open.values()),
        volume=state[Tape].volume[root],
        present=tuple(member.name for member in state.at_post(root, "maker", "broker")),
        cover=_cover(state[Presence], root),
    )


def posts(state: FloorState) -> list[PostRow]:
    """In the order of the posts, which never changes."""
    return sorted((post(state, root) for root in state.classes), key=lambda row: (row.post, row.root))


def reliefs(state: FloorState) -> list[ReliefGranted]:
    return [relief for option_class in state.classes.values() for relief in option_class.reliefs.values()]


class ReliefForm(Struct, frozen=True):
    takes_two: Aid[bool] = True
    rule: Aid[str] = ""


_RELIEF_CLAUSES: dict[ReliefKind, str] = {
    "double_width": "widths.double",
    "half_underlying": "widths.half_underlying",
    "other_width": "widths.other",
    "continuity": "widths.continuity",
}


def relief_form(state: FloorState, kind: ReliefKind) -> ReliefForm:
    return ReliefForm(state.rules.number(SIGNERS[kind]) > 1, state.rules.summary(_RELIEF_CLAUSES[kind]))


def relief_until(relief: ReliefGranted) -> str:
    end = time_text(relief.until) if relief.until else "the close"
    return f"the underlying is orderly, or {end}" if relief.kind == "double_width" else end
