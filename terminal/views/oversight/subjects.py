"""What an official can have in hand."""

from typing import Literal

from msgspec import Struct

# The forms on a post's page.
PostForm = Literal["halt", "fast", "reliefs", "system", "conditions", "halts", "lmm"]


class Subject(Struct, frozen=True):
    """`id` is a case's, a trade's, a member's name, a class, or for an entry its position in the audit trail."""

    kind: Literal["case", "trade", "entry", "member", "cite", "patterns", "post"] | PostForm
    id: str = ""
    root: str = ""  # of a case that spans classes, the one to show
