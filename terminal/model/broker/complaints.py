"""A customer's complaint about how its order is being worked."""

from terminal.model.base import Command


class Complain(Command, tag="complain", frozen=True, kw_only=True):
    id: str
    reason: str
