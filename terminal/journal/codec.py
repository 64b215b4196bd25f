"""An event as the journal keeps it, and the hash that chains it to the one before."""

import operator
from functools import cache, reduce
from hashlib import sha256

import msgspec

from terminal.model.base import Command, Event, command_kinds, event_kinds

encode = msgspec.json.Encoder().encode


@cache
def decoder() -> msgspec.json.Decoder[Event]:
    return msgspec.json.Decoder(reduce(operator.or_, event_kinds().values()))


@cache
def command_decoder() -> msgspec.json.Decoder[Command]:
    return msgspec.json.Decoder(reduce(operator.or_, command_kinds().values()))


def chain(previous: bytes, seq: int, body: bytes) -> bytes:
    return sha256(b"%b%d:%b" % (previous, seq, body)).digest()
