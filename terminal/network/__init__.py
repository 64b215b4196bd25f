"""One floor shared by many terminals, over NATS JetStream."""

from importlib.util import find_spec

from terminal.formats.text import FormatError


class NetworkError(FormatError):
    """Its text is one whole line for the user."""


def require_extra() -> None:
    """Call this before importing a module that needs the extra."""
    if not all(map(find_spec, ("nats", "bcrypt", "cryptography"))):
        raise NetworkError("A shared floor needs the network extra: in a checkout, pip install '.[network]'")
