"""Makes any command from its declared fields: mostly plausible, so that it gets past the checks, and sometimes not."""

from collections import defaultdict
from datetime import timedelta

import msgspec
from msgspec import inspect

from terminal.floor.registry import HANDLERS
from terminal.model.base import command_kinds, name_of
from terminal.model.clock import MINUTE, local
from tests.support import FAR, PUT, X

_MEMBER_FIELDS = {"who", "contra", "to", "matching", "makers", "second", "with"}
_ODD_TEXTS = ("", " ", "<b>x</b>", "=1+1", "é\n\x01", "x" * 3000, "T1", "A1", "XYZ")


class Commands:
    def __init__(self, dice, pit):
        self.dice, self.pit = dice, pit
        self.kinds = [kind for kind in command_kinds().values() if kind in HANDLERS]
        self.ids = defaultdict(list)  # by the first word of the event that made them

    def hear(self, event):
        if isinstance(id := getattr(event, "id", None), str):
            self.ids[name_of(type(event)).split("_")[0]].append(id)

    def make(self, kind=None):
        kind = kind or self.dice.choice(self.kinds)
        self._word = name_of(kind).split("_")[0]
        members = self.pit.state.members.values()
        allowed = [member.name for member in members if member.role in HANDLERS[kind].roles] or ["NOBODY"]
        data = self._struct(inspect.type_info(kind)) | {"by": self.dice.choice(allowed[:1] + allowed)}
        return msgspec.convert(data, kind)

    def _struct(self, shape):
        chosen = (field for field in shape.fields if field.required or self.dice.random() < 0.35)
        return {field.encode_name: self._value(field.type, field.name, field.required) for field in chosen}

    def _value(self, shape, name, required=False):
        dice, odd = self.dice, self.dice.random() < 0.03
        if isinstance(shape, inspect.Metadata):
            return self._in_unit(shape.extra["unit"], name, odd)
        if isinstance(shape, inspect.UnionType):
            return self._value(shape.types[0], name)
        if isinstance(shape, inspect.StructType):
            return self._struct(shape)
        if isinstance(shape, inspect.CollectionType):
            return [self._value(shape.item_type, name) for _ in range(dice.choice((0, 1, 2, 2, 3)))]
        if isinstance(shape, inspect.TupleType):
            return [self._value(each, name) for each in shape.item_types]
        if isinstance(shape, inspect.DictType):
            return {self._value(shape.key_type, dice.choice(("exchange", "who"))): self._value(shape.value_type, name)}
        if isinstance(shape, inspect.LiteralType):
            return dice.choice(shape.values)
        if isinstance(shape, inspect.BoolType):
            return dice.random() < 0.6
        if isinstance(shape, inspect.IntType):
            sizes = (1, 5, 10, 10, 50, 300) if "size" in name or "qty" in name else (1, 1, 2, 3)
            return dice.choice((0, -1, 10**7, 10**18) if odd else sizes)
        if isinstance(shape, inspect.DecimalType):
            return dice.choice(("0", "5", "20.5", "NaN", "-1", "1e99"))
        if isinstance(shape, inspect.DateType):
            return (self.pit.state.date - timedelta(dice.choice((0, 1, 30, -1)))).isoformat()
        if isinstance(shape, inspect.TimeType):
            return local(self.pit.state.now - dice.choice((0, MINUTE))).time().isoformat()
        return dice.choice(_ODD_TEXTS) if odd else self._text(name)

    def _in_unit(self, unit, name, odd):
        if unit == "series":
            return "XYZ 2006-03-18 C 99" if odd else self.dice.choice((X, X, X, PUT, FAR))
        if unit == "time":
            return self.pit.state.now - self.dice.choice((0, MINUTE))
        if odd:
            return self.dice.choice((0, -500, 1, 10**13))
        return 500 * self.dice.randint(*{"bid": (37, 43), "ask": (44, 48)}.get(name, (38, 48)))

    def _text(self, name):
        dice, state = self.dice, self.pit.state
        if name in _MEMBER_FIELDS:
            return dice.choice(["TO2"] if name == "second" else list(state.members))
        if name == "id" and dice.random() < 0.4:
            return f"N{len(self.pit.events)}"
        if name in ("trade", "alert", "order"):
            return dice.choice(self.ids[name][-6:] or ["none"])
        if name in ("id", "dispute", "citation", "request", "claim", "call", "halt", "transfer"):
            every = [id for word, ids in self.ids.items() if word not in ("trade", "alert") for id in ids[-2:]]
            return dice.choice((self.ids[self._word][-2:] if dice.random() < 0.7 else []) or every or ["none"])
        return {"root": "XYZ", "exchange": dice.choice(("ISE", "CBOE"))}.get(name, "words")
