"""The types that say what an event's field refers to, and who may see it.

Each field of an event, and of every struct inside one, takes one of these types. A shared floor words an event for
each member from them, and the audit trail finds from them whom an event concerns.
"""

from enum import Enum
from typing import Annotated, Literal, NamedTuple, TypeVar

T = TypeVar("T")

UNDISCLOSED = "undisclosed"  # stands for a name or an id that a terminal may not know

Kind = Literal["member", "order", "party", "trade", "series", "class", "case"]


class RefersTo(NamedTuple):
    kind: Kind
    case: str = ""  # the sort of case, since two sorts can use the same id


class Mark(Enum):
    PUBLIC = "public"
    PRIVATE = "private"
    OWNER = "owner"
    NEW = "new"
    SENTENCE = "sentence"
    MENTIONS = "mentions"


# Whoever hears the event sees the value as it is.
Public = Annotated[T, Mark.PUBLIC]
# Only the event's owners see it: each `Owner`, and whoever holds one of its orders. Others get a blank.
Private = Annotated[T, Mark.PRIVATE]
# The floor's own words, which may mention members and orders (see `mention.py`), or words that a member typed.
Sentence = Annotated[str, Mark.SENTENCE]

# In an event about a trade, it is hidden from a viewer who may not know that party.
MemberName = Annotated[str, RefersTo("member")]
# A member whose event this is. Unless the disclosure table says otherwise, only its owners hear an event.
Owner = Annotated[MemberName, Mark.OWNER]
# A viewer who does not hold the order sees its number in the book, or nothing.
OrderId = Annotated[str, RefersTo("order")]
# What a side of a trade or a place in the book goes by: an order's id, or a member's name for a quote or a voice.
PartyName = Annotated[str, RefersTo("party")]
TradeId = Annotated[str, RefersTo("trade")]
Root = Annotated[str, RefersTo("class")]

# A case is anything else with an id that later events follow up: a claim, a call, a SizeQuote, a Linkage Order.
# Each sort has its type, such as `CallId = Annotated[str, RefersTo("case", "call")]`, and `New[CallId]` opens one.
New = Annotated[T, Mark.NEW]
