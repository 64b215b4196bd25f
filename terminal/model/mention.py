"""References inside a sentence: `f"{mention.order(order.id)} is with {mention.member(order.broker)}"`.

Each function marks a name. `Rulebook.why` and `Floor.emit` take the marks out, and keep the plain sentence with a list
of where the names stand in it. So marked text goes only into a `Why`, a refusal or a `Sentence` field.

The marks are lone surrogates. No valid Unicode text holds one, so nothing that a user types, or a file or a venue
sends, can be taken for a mark.
"""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Annotated, Literal, get_args

from msgspec import Struct

from terminal.model.references import Mark

# "untyped" spans words quoted from an entry that was stored without mentions.
MentionKind = Literal["member", "order", "party", "trade", "series", "case", "untyped"]


class Mention(Struct, frozen=True, array_like=True, gc=False):
    """The name is `text[start:end]`."""

    kind: Annotated[MentionKind, Mark.PUBLIC]
    start: Annotated[int, Mark.PUBLIC]
    end: Annotated[int, Mark.PUBLIC]


# None in an entry that was stored before sentences had mentions.
Mentions = Annotated[tuple[Mention, ...] | None, Mark.MENTIONS]

END = "\ud800"
_STARTS: dict[MentionKind, str] = {kind: chr(ord(END) + 1 + n) for n, kind in enumerate(get_args(MentionKind))}
_KINDS = {start: kind for kind, start in _STARTS.items()}
_MARKED = re.compile(f"([{''.join(_KINDS)}])([^{END}]*){END}")


def _marker(kind: MentionKind) -> Callable[[str], str]:
    start = _STARTS[kind]
    return lambda name: f"{start}{name}{END}"


member = _marker("member")
order = _marker("order")
party = _marker("party")  # an order's id or a member's name, as the book and the tape have it
trade = _marker("trade")
series = _marker("series")
case = _marker("case")  # an id that a member chose for a claim, a Linkage Order or a Satisfaction Order


@lru_cache(maxsize=1024)  # the commonest, such as the reason for a cancel, repeat all day
def unmark(marked: str) -> tuple[str, tuple[Mention, ...]]:
    """The plain sentence, and its mentions."""
    if END not in marked:
        return marked, ()
    text, *rest = _MARKED.split(marked)
    mentions = []
    for at in range(0, len(rest), 3):
        start, name, after = rest[at : at + 3]
        mentions.append(Mention(_KINDS[start], len(text), len(text) + len(name)))
        text += name + after
    return text, tuple(mentions)


def plain(marked: str) -> str:
    return unmark(marked)[0]


def mark(kind: MentionKind, name: str) -> str:
    return f"{_STARTS[kind]}{name}{END}"


def quote(text: str, mentions: Iterable[Mention] | None, word: Callable[[MentionKind, str], str] = mark) -> str:
    """A finished sentence with its marks put back, to go inside another. `word` may put other words for each name."""
    if mentions is None:
        return word("untyped", text) if text else ""
    pieces = []
    done = 0
    for each in mentions:
        pieces += [text[done : each.start], word(each.kind, text[each.start : each.end])]
        done = each.end
    return "".join([*pieces, text[done:]])
