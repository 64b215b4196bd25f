"""An order or a cancel as it is spoken. A buyer pays a price for a size, and a seller has a size at a price."""

import re
from collections.abc import Collection, Mapping, Sequence
from math import gcd
from typing import Any

from msgspec.structs import replace

from terminal.formats.shorthand.contracts import Contract, names_class, read_contract, starts_contract
from terminal.formats.shorthand.words import Ambiguity, Stop, Words, price_of, size_of
from terminal.model.book.orders import Position
from terminal.model.crowd.spreads import Leg, Stock, reversed_legs
from terminal.model.market import Side, opposite
from terminal.model.price import DOLLAR, ZERO, Price, nearest
from terminal.model.series import Terms, terms

CANCELS = ("cxl", "cancel", "cx", "cancl", "out")
SIDES: dict[str, tuple[Side, Position | None]] = {
    **dict.fromkeys(("b", "buy", "buying"), ("buy", None)),
    **dict.fromkeys(("s", "sell", "selling", "offer", "offering"), ("sell", None)),
    "bto": ("buy", "open"),
    "btc": ("buy", "close"),
    "sto": ("sell", "open"),
    "stc": ("sell", "close"),
}
_PAYS = ("pay", "paying", "bid", "bidding")
_MARKET = ("mkt", "market", "the market")
_CABINET = ("cab", "cabinet", "a cab", "the cab", "the cabinet")
_EVEN = ("even money", "even", "flat")
_DEBITS = {"debit": 1, "db": 1, "dr": 1, "deb": 1, "credit": -1, "cr": -1, "cred": -1}
_TIED = ("tied to", "tied", "tie", "vs", "vs.", "versus")
_POSITIONS: dict[str, Position] = {
    "close": "close",
    "open": "open",
    "to close": "close",
    "to open": "open",
    "closing": "close",
    "opening": "open",
}
# Each phrase, the order's field that it sets, and the value. The first for each value is offered as a completion.
_OPTIONS: dict[str, tuple[str, Any]] = {
    "deck": ("deck", "yes"),
    **{phrase: ("position", position) for phrase, position in _POSITIONS.items()},
    **dict.fromkeys(("cust", "customer"), ("account", "customer")),
    "firm": ("account", "firm"),
    "mm": ("account", "market_maker"),
    "away": ("account", "away_market_maker"),
    **{word: ("tif", word) for word in ("day", "gtc", "ioc", "fok")},
    "opg": ("tif", "opening"),
    **dict.fromkeys(("nh", "not held", "not-held"), ("not_held", True)),
    **dict.fromkeys(("aon", "all or none", "all-or-none"), ("all_or_none", True)),
}
_NAMED = {
    **dict.fromkeys(("for", "client", "acct"), ("client", "the client's name")),
    **dict.fromkeys(("gu", "g/u", "give up", "giveup", "give-up"), ("give_up", "the give-up")),
    "cmta": ("cmta", "the carrying firm"),
    "to": ("to", "a broker"),
}
_DELTA = re.compile(r"([+-]?)([0-9]{1,3}|0?\.[0-9]{1,3}|[0-9]{1,2}\.[0-9])(d|delta|%)?")
_BY_LEG = re.compile(r"(?:open|close)(?:/(?:open|close))+")


class OrderReader:
    def __init__(
        self, words: Words, listed: Sequence[Terms], root: str, members: Mapping[str, str], *, dated: bool
    ) -> None:
        self.words = words
        self.listed = listed
        self.root = root
        self.members = members
        self.dated = dated
        self.fields: dict[str, Any] = {}
        self._priced = False
        self._price: Price | None = None
        self._sign = 0  # 1 where the line says debit, and -1 for credit
        self._offered = False  # the price came after "at"
        self._by_leg: list[str] = []
        self._tie: dict[str, Any] = {}

    def _set(self, name: str, value: Any, into: dict[str, Any] | None = None) -> None:
        fields = self.fields if into is None else into
        if fields.setdefault(name, value) != value or {"deck", "to"} <= fields.keys():
            raise Stop(f"{self.words.last.typed[:40]!r} goes against an earlier word", self.words.last)

    def _contract(self) -> Contract:
        contract = read_contract(self.words, self.listed, self.root, dated=self.dated)
        self.root = terms(contract.legs[0].series).root
        return contract

    def _position(self) -> Position | None:
        """Unless a class is spelt the same way, or "to" is followed by a broker of that name."""
        words = self.words
        if names_class(words, self.listed) or (words.peek() == "to" and words.peek(1) in self.members):
            return None
        return _POSITIONS.get(words.skip(*_POSITIONS))

    def _read_price(self) -> None:
        words = self.words
        words.split_by(f"([0-9$.]+)({'|'.join(_DEBITS)})")
        if words.skip(*_CABINET):
            self.fields["cabinet"] = True
        elif words.skip(*_EVEN):
            self._price = ZERO
        elif not words.skip(*_MARKET):
            self._sign = _DEBITS.get(words.skip(*_DEBITS), 0)
            self._price = words.price("a price, or mkt", _MARKET[:1])
            self._sign = self._sign or _DEBITS.get(words.skip(*_DEBITS), 0)
        self._priced = True

    def _at(self) -> bool:
        said = self.words.skip("at")
        self.words.split_by("(@)(.+)")
        return bool(self.words.skip("@") or said)

    def _read_side(self) -> None:
        side, position = SIDES[self.words.take("")]
        self._set("side", side)
        for each in filter(None, (position, self._position())):
            self._set("position", each)

    def _head(self) -> None:
        """Up to the contract: the side, the size, and the price where that is spoken first."""
        words = self.words
        words.split_by(f"({'|'.join(SIDES)})([0-9].*)")
        if SIDES.get(words.peek()) == ("buy", None) and words.peek(2) == "for" and price_of(words.peek(1)):
            words.take("")
        price_first = (price_of(words.peek()) is not None or words.peek() in _CABINET) and words.peek(1) in (
            "for",
            "bid",
        )
        if words.skip(*_PAYS) or price_first:
            self.fields["side"] = "buy"
            self._read_price()
            words.skip("bid")
            if not words.skip("for", "on") and not size_of(words.peek()):
                words.take("'for' and the number of contracts", ["for"])
                raise words.fault("'for', as in pay 2.30 for 500", ["for"])
        elif words.peek() in SIDES:
            self._read_side()
        elif size_of(words.peek().removesuffix("x")) is None:
            offers = ["buy", "sell", "pay", "cxl"]
            words.take("buy or sell", offers)
            raise words.fault(
                "buy or sell", [*offers, *(name for name in self.members if name.startswith(words.last.text))]
            )
        self.fields["qty"] = words.size()
        while not names_class(words, self.listed):
            if position := self._position():
                self._set("position", position)
            elif not self._priced and self._at():
                self._offered = True
                self._read_price()
            elif not (words.peek(1) and words.skip("lots", "lot", "contracts", "of", "the", "x", "times")):
                break

    def _other_legs(self, first: Contract) -> Contract:
        """Legs that each have their own side, as in "stc 100 mar 25 c bto 100 apr 25 c"."""
        words, fields = self.words, self.fields
        parts = [(first, fields.get("side"), fields["qty"], fields.get("position"))]
        while True:
            ahead = 2 if words.peek() == "to" and words.peek(1) in _POSITIONS else int(words.peek() in _POSITIONS)
            ahead += words.peek(ahead) in ("/", ",", "and", "+", "&")
            if words.peek(ahead) not in SIDES or not words.peek(ahead + 2) or "side" not in fields or self._priced:
                break
            parts[-1] = (*parts[-1][:3], self._position() or parts[-1][3])
            words.skip("/", ",", "and", "+", "&")
            side, position = SIDES[words.take("")] if words.peek() in SIDES else (fields["side"], None)
            position = self._position() or position
            qty = words.size() if size_of(words.peek()) is not None else fields["qty"]
            parts.append((self._contract(), side, qty, position))
        if len(parts) == 1:
            return first
        parts[-1] = (*parts[-1][:3], self._position() or parts[-1][3])
        if any(position for *_, position in parts) and not all(position for *_, position in parts):
            raise Ambiguity("Say of every leg whether it opens or closes, or of none", None)
        legs = [
            replace(leg, ratio=leg.ratio * qty, position=position)
            for contract, side, qty, position in parts
            for leg in (contract.legs if side == "buy" else reversed_legs(contract.legs))
        ]
        fields.pop("position", None)
        fields["qty"] = units = gcd(*(leg.ratio for leg in legs))
        return Contract(tuple(replace(leg, ratio=leg.ratio // units) for leg in legs), "legs")

    def _hedge(self) -> bool:
        """The size of the stock: "45d", "45 delta" or "22,500 shares"."""
        words = self.words
        words.split_by("([0-9,.k]+)(shares|shs|sh)")
        if words.peek(1) in ("shares", "shs", "sh") and size_of(words.peek()):
            self._set("shares", words.size("a number of shares"), self._tie)
            words.take("")
            return True
        words.split_next(lambda word: [word[1:], "d"] if re.fullmatch("d[0-9]+", word) else None)
        found = _DELTA.fullmatch(words.peek())
        if not found or not (found[3] or words.peek(1) in ("d", "delta", "deltas")):
            return False
        words.take("")
        delta = price_of(found[2]) or ZERO
        delta = delta * 100 if found[2].lstrip("0").startswith(".") else delta
        if not 0 < delta <= 100 * DOLLAR:
            raise words.fault("a delta: it is from 1 to 100")
        words.skip("d", "delta", "deltas")
        self._set("delta", delta, self._tie)
        self._set("sign", found[1], self._tie)
        return True

    def _tied(self) -> None:
        words = self.words
        if words.peek() in SIDES:
            self._set("side", SIDES[words.take("")][0], self._tie)
        self._hedge()
        words.skip("stock")
        self._at()
        self._set("price", words.price("the stock's price"), self._tie)
        words.skip("on a", "on", "with a", "with")

    def _option(self) -> bool:
        words = self.words
        if position := self._position():
            self._set("position", position)
        elif not (words.peek() == "to" and words.peek(1) in self.members) and (phrase := words.skip(*_OPTIONS)):
            self._set(*_OPTIONS[phrase])
        elif phrase := words.skip(*_NAMED):
            name, wanted = _NAMED[phrase]
            words.take(wanted)
            self._set(name, words.last.typed)
        elif _BY_LEG.fullmatch(words.peek()) and not self._by_leg:
            self._by_leg = words.take("").split("/")
        elif words.skip(*_TIED):
            self._tied()
        elif self._priced and words.peek() in SIDES and words.peek() != "offer":
            self._read_side()
        elif self._priced and words.skip("limit", "lmt", "or better", "ob"):
            pass
        else:
            return self._hedge()
        return True

    def _tail(self) -> None:
        """The price, unless it came first, and the other words in any order."""
        words = self.words
        while not (self._priced and words.ended):
            priced_by_for = not self._priced and words.peek() == "for" and self._is_price(1)
            if not priced_by_for and self._option():
                continue
            if self._priced:
                words.take("")
                raise words.fault("a word that an order takes", self.options_left())
            if words.skip(*_PAYS):
                self._set("side", "buy")
            elif words.skip("offered", "offer"):
                self._set("side", "sell")
            words.skip("for a", "for", "limit", "lmt")
            self._offered = self._at()
            self._read_price()
            if side := words.skip("bid", "offered", "offer"):
                self._set("side", "buy" if side == "bid" else "sell")
            if "series" in self.fields and "side" in self.fields:
                self.fields["price"] = self._price

    def _is_price(self, ahead: int) -> bool:
        word = self.words.peek(ahead)
        return word in ("a", *_EVEN, *_CABINET) or (
            ("." in word or "/" in word or self.words.peek(ahead + 1) in ("", *_DEBITS, *_OPTIONS, *_NAMED, *_TIED))
            and price_of(word) is not None
        )

    def _side(self) -> Side:
        if "side" not in self.fields:
            spoken_price = self._price is not None or "cabinet" in self.fields
            if not (self._offered and spoken_price):
                raise Ambiguity("It could be a buy or a sell: begin with b or s. Only 'at' and a price is a sell", None)
            self.fields["side"] = "sell"
        side: Side = self.fields["side"]
        return side

    def _net(self, contract: Contract, side: Side, legs: Sequence[Leg]) -> Price | None:
        if not self._price:
            return self._price
        usual = 1 if side == "buy" else -1
        if contract.name == "legs" and len({leg.side for leg in legs}) > 1:
            if not self._sign:
                raise Ambiguity("The price could be paid or received: say debit or credit", None)
        elif self._sign == -usual and contract.always_costs:
            does = "buyer pays a debit" if side == "buy" else "seller gets a credit"
            raise Ambiguity(f"Its {does}, so the side and the price disagree", None)
        return self._price * (self._sign or usual)

    def _stock(self, contract: Contract, side: Side) -> Stock | None:
        """The stock hedges the options, unless the line gives its side."""
        tie = self._tie
        if not tie:
            return None
        if "price" not in tie:
            raise Stop("Next: 'tied' and the stock's price", None, ["tied"])
        if ("delta" in tie) == ("shares" in tie):
            raise Stop("Next: either the delta, such as 45d, or the shares", None)
        bought = next((terms(leg.series).right for leg in contract.legs if leg.side == "buy"), "")
        plain = contract.name in ("", "spread", "combo", "risk reversal")
        leans = ("+" if bought == "C" else "-") if plain else tie.get("sign", "")
        if tie.get("sign") not in (None, "", leans):
            raise Ambiguity(
                f"Its buyer's delta is {'positive' if leans == '+' else 'negative'}: leave out the sign", None
            )
        if "side" not in tie and (not leans or contract.name == "legs"):
            raise Ambiguity("The stock could be bought or sold: write 'tied buy' or 'tied sell'", None)
        shares = tie.get("shares") or nearest(tie["delta"] * self.fields["qty"], DOLLAR)
        return Stock(tie.get("side") or (opposite(side) if leans == "+" else side), shares, tie["price"])

    def _positions(self, contract: Contract, legs: tuple[Leg, ...]) -> tuple[Leg, ...]:
        """A roll closes the leg that is named first."""
        by_leg: list[Any] = self._by_leg or (["close", "open"] if contract.roll else [])
        if not by_leg and not legs[0].position:
            return legs
        if "position" in self.fields or (by_leg and legs[0].position):
            raise Ambiguity("Its legs open or close by themselves, so leave out the word for the whole order", None)
        if by_leg and len(by_leg) != len(legs):
            raise Ambiguity(f"Say open or close once for each of its {len(legs)} legs", None)
        return tuple(replace(leg, position=each) for leg, each in zip(legs, by_leg, strict=True)) if by_leg else legs

    def order(self) -> None:
        fields = self.fields
        if starts_contract(self.words, self.listed) and self.words.peek() not in SIDES:  # "mar 25 c, 500 at 2.30"
            contract = self._contract()
            self._head()
        else:
            self._head()
            contract = self._other_legs(self._contract())
        if contract.name:
            fields["legs"] = (
                contract.legs
                if fields.get("side") == "buy" or contract.name == "legs"
                else reversed_legs(contract.legs)
            )
        else:
            fields["series"] = contract.legs[0].series
        self._tail()
        side = self._side()
        legs = contract.legs if side == "buy" or contract.name == "legs" else reversed_legs(contract.legs)
        legs, stock = self._positions(contract, legs), self._stock(contract, side)
        net = self._net(contract, side, legs)
        if not contract.name and net == ZERO:
            raise Ambiguity("Only a spread trades at even", None)
        if contract.name or stock:
            if "cabinet" in fields:
                raise Ambiguity("The cabinet takes one series, with no stock", None)
            for name in ("series", "price"):
                fields.pop(name, None)
            fields |= {"legs": legs, "net": net, **({"stock": stock} if stock else {})}
        else:
            fields["price"] = self._price

    def cancel(self, ids: Collection[str]) -> None:
        """Alone, or with "all", "last", an id, or the order's side, size and contract."""
        words, fields = self.words, self.fields
        words.take("")
        words.skip("my", "the")
        if words.ended:
            return
        word = words.peek()
        exact = [id for id in ids if id.lower() == word]
        named = exact or [id for id in ids if id.lower().endswith(f"-{word}")]
        if named and not words.peek(1):
            words.take("")
            fields["ids"] = [id for id in named if id == words.last.typed] or named
        elif which := words.skip("all", "last"):
            fields["which"] = which
        elif not words.peek(1) and not re.search("[a-z]{3}[0-9.]+[cp]$", word):
            words.take("")
            raise words.fault("one of your live orders", [*(id.lower() for id in ids), "all", "last"])
        if "ids" not in fields and not words.ended:
            if words.peek() in SIDES and not names_class(words, self.listed):
                fields["side"] = SIDES[words.take("")][0]
            if size_of(words.peek()):
                fields["qty"] = words.size()
            fields["legs"] = self._contract().legs
            if not words.ended:
                self._at()
                fields["price"] = words.price()
        if not words.ended:
            words.take("")
            raise words.fault("part of a cancel")

    def options_left(self) -> list[str]:
        first = {value: phrase for phrase, value in reversed((_OPTIONS | _NAMED).items())}
        return [phrase for (name, _), phrase in reversed(first.items()) if name not in self.fields]
