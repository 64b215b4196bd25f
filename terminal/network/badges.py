"""A badge is a member's credentials: a small file that the host's operator hands over."""

from pathlib import Path

import msgspec
from msgspec import Struct

from terminal.formats.text import read_text
from terminal.formats.writing import write_whole
from terminal.network import NetworkError

SUFFIX = ".badge"


class Badge(Struct, frozen=True, omit_defaults=True):
    name: str
    user: str  # unique to this badge, so a replaced badge matches no user
    secret: str
    authority: str  # the certificate that the floor's servers must be signed by
    address: str = ""  # with this it is a join file, which is all that its holder needs
    person: str = ""


def write_private(path: Path, data: bytes) -> None:
    """Whole or not at all, and readable by its owner alone."""
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_whole(path, data, 0o600)
    except OSError as error:
        raise NetworkError(f"{path} cannot be written: {error.strerror}") from None


def write_badge(path: Path, badge: Badge) -> None:
    write_private(path, msgspec.json.format(msgspec.json.encode(badge)) + b"\n")


def read_badge(path: Path) -> Badge:
    try:
        return msgspec.json.decode(read_text(path), type=Badge)
    except msgspec.DecodeError:
        raise NetworkError(f"{path} is not a badge: ask for the file that `floorctl member add` made") from None


def remembered_badge(data_dir: Path) -> Path:
    """A copy of the badge that last signed in from this data folder, with its address."""
    return data_dir / "joined" / f"last{SUFFIX}"


def find_badge(*folders: Path) -> Path:
    """The only badge in the first of the folders that has any."""
    for folder in folders:
        found = sorted(folder.glob(f"*{SUFFIX}"))
        if len(found) > 1:
            raise NetworkError(f"{folder} holds {len(found)} badges: say which is yours with --badge FILE")
        if found:
            return found[0]
    raise NetworkError("Signing in takes your badge: name it with --badge FILE. `floorctl member add` makes one")
