"""`--join`: sign in to a floor that `floorctl host` runs."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from terminal.network import NetworkError, require_extra

if TYPE_CHECKING:
    from terminal.session.link import Link


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--join", metavar="ADDRESS", help="sign in to a shared floor; for a cluster, several with commas"
    )
    parser.add_argument(
        "--badge", type=Path, metavar="FILE", help="default: the one in the data folder, or in this one"
    )
    parser.add_argument("--post", type=int, metavar="N", help="where posts are divided among hosts; default: the first")


def sign_in(address: str, badge: Path, post: int | None = None, data_dir: Path | None = None) -> "Link":
    require_extra()
    from terminal.network.addresses import parse_addresses
    from terminal.network.badges import read_badge
    from terminal.network.remote import RemoteLink

    return RemoteLink(parse_addresses(address), read_badge(badge), post, data_dir)


def open_link(args: Namespace) -> "Link | None":
    if args.join is None:
        if args.badge or args.post is not None:
            raise NetworkError("--badge and --post go with --join ADDRESS")
        return None
    require_extra()
    from terminal.model.members import ROLE_TITLES
    from terminal.network.badges import find_badge

    if args.seed is not None or args.rulebook:
        raise NetworkError("The host chooses a shared floor's seed and rulebook: leave --seed and --rulebook out")
    try:
        args.data_dir.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise NetworkError(f"{args.data_dir} cannot be written: {error.strerror}") from None
    link = sign_in(args.join, args.badge or find_badge(args.data_dir, Path()), args.post, args.data_dir)
    if args.role and args.role not in link.seats:
        link.close()
        raise NetworkError(f"This badge is a {ROLE_TITLES[next(iter(link.seats))]}'s: leave --role out")
    return link
