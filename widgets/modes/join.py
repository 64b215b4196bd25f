"""`--join`: sign in to a floor that `floorctl host` runs."""

from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from terminal.network import NetworkError, require_extra

if TYPE_CHECKING:
    from terminal.session.link import Link

_AS_BEFORE = "last joined"  # no address has a space


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("join_file", nargs="?", type=Path, metavar="JOIN-FILE", help="sign in to a class")
    parser.add_argument(
        "--join",
        nargs="?",
        const=_AS_BEFORE,
        metavar="ADDRESS",
        help="sign in to a shared floor; for a cluster, several with commas; with none, the last one joined",
    )
    parser.add_argument(
        "--badge", type=Path, metavar="FILE", help="default: the one in the data folder, or in this one"
    )
    parser.add_argument("--post", type=int, metavar="N", help="where posts are divided among hosts; default: the first")


def sign_in(address: str, badge: Path, post: int | None = None, data_dir: Path | None = None) -> "Link":
    """With no `address`, at the one in the join file. A data folder remembers both."""
    require_extra()
    from msgspec.structs import replace

    from terminal.network.addresses import parse_addresses
    from terminal.network.badges import read_badge, remembered_badge, write_badge
    from terminal.network.remote import RemoteLink

    found = read_badge(badge)
    if not (address := address or found.address):
        raise NetworkError(f"{badge} carries no address: sign in with --join ADDRESS --badge FILE")
    link = RemoteLink(parse_addresses(address), found, post, data_dir)
    if data_dir and link.can.leave:  # a live floor's badge is not copied
        with suppress(NetworkError):  # the file is then asked for again
            write_badge(remembered_badge(data_dir), replace(found, address=address))
    return link


def _badge(args: Namespace) -> Path:
    from terminal.network.badges import find_badge, remembered_badge

    last = remembered_badge(args.data_dir)
    if named := args.join_file or args.badge:
        return Path(named)
    return last if args.join == _AS_BEFORE and last.exists() else find_badge(args.data_dir, Path())


def open_link(args: Namespace) -> "Link | None":
    if args.join is None and not args.join_file:
        if args.badge or args.post is not None:
            raise NetworkError("--badge and --post go with --join ADDRESS")
        return None
    require_extra()
    from terminal.model.members import ROLE_TITLES

    if args.seed is not None or args.rulebook:
        raise NetworkError("The host chooses a shared floor's seed and rulebook: leave --seed and --rulebook out")
    try:
        args.data_dir.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise NetworkError(f"{args.data_dir} cannot be written: {error.strerror}") from None
    link = sign_in("" if args.join in (None, _AS_BEFORE) else args.join, _badge(args), args.post, args.data_dir)
    if args.role and args.role not in link.seats:
        link.close()
        raise NetworkError(f"This badge is a {ROLE_TITLES[next(iter(link.seats))]}'s: leave --role out")
    return link
