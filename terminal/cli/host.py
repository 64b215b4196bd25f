"""`floorctl host` and `floorctl tls`: run a floor that many terminals share."""

import asyncio
import logging
import re
import signal
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from terminal.cli import Commands
from terminal.model.day.business_day import FloorOpened
from terminal.network import NetworkError, require_extra
from terminal.network.addresses import PORT, parse_address, parse_addresses

if TYPE_CHECKING:
    from terminal.network.host.run import HostConfig
    from terminal.network.site import Site


def add_site_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--data-dir", type=Path, metavar="DIR", help="default: the terminal's own")
    parser.add_argument("--site", type=Path, metavar="DIR", help="members and keys; default: site in the data folder")


def add_floor_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--new", action="store_true", help="start a new floor; the last one's record is kept")
    parser.add_argument("--seed", type=int, metavar="N")
    parser.add_argument("--rulebook", metavar="NAME|FILE", help="pcx-2006, pcx-2005, modern or your own TOML file")


def _data_dir(args: Namespace) -> Path:
    from terminal.session.folders import default_data_dir

    return args.data_dir or default_data_dir()


def site_of(args: Namespace) -> "Site":
    require_extra()
    from terminal.network.site import Site

    return Site(args.site or _data_dir(args) / "site")


def _posts(text: str) -> list[int]:
    if not re.fullmatch(r"[0-9]{1,4}(, ?[0-9]{1,4})*", text):
        raise ArgumentTypeError(f"{text!r} is not a list of posts: write it like 1,3")
    return [int(each) for each in text.split(",")]


def register(commands: Commands) -> None:
    parser = commands.add_parser("host", help="run a floor for many terminals, or stand by for its host")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--listen", default=f"127.0.0.1:{PORT}", metavar="ADDRESS", help="default: %(default)s")
    where.add_argument("--nats", metavar="URL", help="use this server or cluster (with commas), not one of its own")
    parser.add_argument("--posts", type=_posts, default=[], metavar="N,N", help="only these posts; default: all")
    parser.add_argument("--live", type=Path, metavar="VENUE", help="trade on the FIX venue that this file describes")
    add_floor_flags(parser)
    add_site_flags(parser)
    parser.set_defaults(run=host)

    parser = commands.add_parser("tls", help="let a host listen beyond this machine")
    parser.add_argument("names", nargs="+", metavar="NAME", help="each name or IP address that terminals will use")
    add_site_flags(parser)
    parser.set_defaults(run=tls)


def host_config(args: Namespace) -> "HostConfig":
    site = site_of(args)
    from terminal.exchange.sim.floors import practice_floor
    from terminal.formats.rulebooks import DEFAULT, load_rulebook
    from terminal.network.host.engine import SharedSimulator
    from terminal.network.host.run import HostConfig
    from terminal.session.live import live_floor
    from terminal.training.examiner import HostExaminer

    rules, journal = load_rulebook(args.rulebook or DEFAULT), None
    if not args.live:
        opened = practice_floor(rules, 1 if args.seed is None else args.seed)
    elif args.new or args.posts or args.rulebook or args.seed is not None:
        raise NetworkError("A live floor is as its venue file says: leave out --new, --posts, --seed and --rulebook")
    else:
        opened, venue = live_floor(args.live, _data_dir(args))
        journal = venue.line.journal

    def check(found: FloorOpened) -> None:
        if found.mode != opened.mode:
            raise NetworkError(f"These posts hold a {found.mode} floor: give this one its own --data-dir and server")
        if args.seed not in (None, found.seed) or (args.rulebook and rules.name != found.rulebook.name):
            held = f"seed {found.seed} under {found.rulebook.name}"
            raise NetworkError(f"These posts hold a floor with {held}: add --new to start another")

    return HostConfig(
        site=site,
        folder=_data_dir(args) / "host",
        opened=opened,
        exchange=(lambda: live_floor(args.live, _data_dir(args))[1]) if args.live else SharedSimulator,
        journal=journal,
        check=check,
        examiner=HostExaminer,
        listen=parse_address(args.listen),
        cluster=parse_addresses(args.nats) if args.nats else (),
        posts=args.posts,
        new=args.new,
    )


def host(args: Namespace) -> int:
    return run_host(host_config(args))


def run_host(plan: "HostConfig") -> int:
    from terminal.network.host.run import Host

    async def serve() -> None:
        running = Host(plan, lambda line: print(line, flush=True))
        for stop in (signal.SIGINT, signal.SIGTERM):
            with suppress(NotImplementedError):  # Windows
                asyncio.get_running_loop().add_signal_handler(stop, running.stopping.set)
        await running.run()

    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    with suppress(KeyboardInterrupt):
        asyncio.run(serve())
    return 0


def tls(args: Namespace) -> int:
    site, names = (
        site_of(args),
        [parse_address(f"[{name}]" if name.count(":") > 1 else name).host for name in args.names],
    )
    site.certify(names)
    print(f"TLS is set up for {', '.join(names)}. Start the host again, with --listen and an address of this machine")
    return 0
