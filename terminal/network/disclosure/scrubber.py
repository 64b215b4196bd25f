"""For sentences that were stored without mentions: the only way to find a name in one is to search for it.

It can take an ordinary word for an id. That is the safe mistake, and nothing that the floor writes now comes here.
"""

import re
from collections.abc import Callable, Iterable

from terminal.model.references import UNDISCLOSED

WORD = re.compile(r"\w+(?:[-./]\w+)*")


def scrub(text: str, word_id: Callable[[str], str], odd_ids: Iterable[str], names: Iterable[str]) -> str:
    """Passes each word, and each of the ids that are not one word, through `word_id`, and takes out the names."""

    def worded(id: str) -> str:
        return id if id.replace(".", "").isdecimal() else word_id(id)

    for id in sorted(odd_ids, key=_longest_first):
        if id in text and any(letter.isalpha() for letter in id):
            text = text.replace(id, worded(id))
    text = WORD.sub(lambda word: worded(word[0]), text)
    for name in sorted(names, key=_longest_first):
        text = re.sub(rf"(?i)(?<!\w){re.escape(name)}(?!\w)", f"({UNDISCLOSED})", text)
    return text


def _longest_first(name: str) -> tuple[int, str]:
    return -len(name), name
