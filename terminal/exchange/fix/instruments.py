"""Which series or stock a message names, in any of the ways that the standard allows."""

import re
from collections.abc import Collection, Mapping
from datetime import date
from functools import lru_cache

from terminal.exchange.fix.fields import Message
from terminal.model.price import DOLLAR, parse_price
from terminal.model.series import Series, Terms, terms

OPTION_TAGS = (200, 205, 541, 201, 202, 461)
_OSI = re.compile(r"([A-Z0-9.]{1,6}) *([0-9]{6})([CP])([0-9]{8})")
_CONTRACT = 100  # shares
_REMEMBERED = 1 << 16  # market data names the same series again and again


@lru_cache(_REMEMBERED)
def _named(root: str, expiry: str, right: str, strike: str) -> Series:
    try:
        price = parse_price(strike)
        if not 0 < price < 10**9 * DOLLAR:
            return ""
        return terms(Terms(root, date.fromisoformat(expiry), "C" if right == "C" else "P", price).name).name
    except ValueError:
        return ""


def _from_osi(symbol: str) -> Series:
    if not (found := _OSI.fullmatch(symbol)):
        return ""
    return _named(found[1], f"20{found[2]}", found[3], f"{found[4][:5]}.{found[4][5:]}")


def is_option(message: Message) -> bool:
    """Whether or not we can tell which."""
    return bool(message[202] or message[167] == "OPT" or message[461].startswith("O"))


def tags_of(name: str) -> dict[int, str]:
    """A book's name as fields, for an entry that states only how it differs from the one before."""
    if " " not in name:
        return {55: name}
    root, expiry, right, strike = name.split()
    day = expiry.replace("-", "")
    return {55: root, 200: day[:6], 205: day[6:], 201: str(int(right == "C")), 202: strike}


class Instruments:
    """It learns each SecurityID from any message that gives one beside the terms."""

    def __init__(self) -> None:
        self.listed: Collection[Series] = ()
        self._by_id: dict[str, str] = {}

    def series(self, message: Message) -> Series:
        """Empty unless the message names one option, and one that a floor can list."""
        name = self.name(message)
        return name if " " in name else ""

    def name(self, message: Message, before: str = "") -> str:
        """A series, or a stock's symbol. An increment takes what it leaves out from the entry `before` it."""
        id, root = message[48], message[55].upper()
        name = self._by_terms(message, {}) or _from_osi(root) or self._by_id.get(id) or _from_osi(id)
        if not name and message.has_any(OPTION_TAGS) and " " in before and root in ("", terms(before).root):
            name = self._by_terms(message, tags_of(before))
        if not name and not is_option(message) and root != "[N/A]" and " " not in root:
            # Beside an exchange's own id that we do not know, the symbol may be only the class of a series.
            name = root if message[167] == "CS" or id in ("", root) or message[22] not in ("", "8") else ""
        if id and name:
            self._by_id[id] = name
        return name or ""

    def _by_terms(self, message: Message, base: Mapping[int, str]) -> Series:
        cfi = message[461][1:2] if message[461].startswith("O") else ""
        right = {"1": "C", "0": "P"}.get(message[201] or ("" if cfi in ("C", "P") else base.get(201, "")), cfi)
        root, strike = message[55] or base.get(55), message[202] or base.get(202)
        if not (root and strike and right in ("C", "P")):
            return ""
        if message[231] and not re.fullmatch(rf"{_CONTRACT}(\.0*)?", message[231]):
            return ""  # an adjusted or mini contract would be taken for the standard one
        month, day = message[541] or message[200] or base.get(200, ""), message[205]
        if len(month) == len("YYYYMMDD"):
            return _named(root, month, right, strike)
        if not day and base.get(200) == month:
            day = base[205]
        if day:
            return _named(root, month + day.zfill(2), right, strike)
        # The month alone will do where only one of its series has these terms.
        found = [name for n in range(1, 32) if (name := _named(root, f"{month}{n:02}", right, strike)) in self.listed]
        return found[0] if len(found) == 1 else _named(root, month + base.get(205, ""), right, strike) if base else ""
