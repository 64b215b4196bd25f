"""The short names that people go by on the floor."""

import re
import unicodedata
from collections.abc import Collection
from itertools import chain, count

from terminal.formats.class_list import name_words
from terminal.model.members import FIRM, STANDARD_ROSTER

# The floor's own members, and words that the command line would read as something else.
_WORDS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC AON GTC IOC FOK DAY MKT CXL BUY PUT FOR BID ASK RMM1"
_RESERVED = {FIRM, *(member.name for member in STANDARD_ROSTER), *_WORDS.split()}


def _letters(word: str) -> str:
    return re.sub("[^A-Z]", "", unicodedata.normalize("NFKD", word.upper()))


def first_free(taken: Collection[str], *wanted: str) -> str:
    """The first of these that nobody has, or else the first with a number."""
    used = _RESERVED | {name.upper() for name in taken}
    numbered = (f"{wanted[0]}{number}" for number in count(2))
    return next(name for name in chain(wanted, numbered) if name.upper() not in used)


def acronym_for(name: str, taken: Collection[str]) -> str:
    """Ana Ruiz is ARU, and a second one is ANR. A name with no Latin letters is TRN."""
    words = list(filter(None, map(_letters, name_words(name)))) or ["TRN"]
    given, family = words[0], words[-1]
    wanted = [given[:3]] if len(words) == 1 else [given[:1] + family[:2], given[:2] + family[:1]]
    return first_free(taken, *(each.ljust(3, "X") for each in wanted))
