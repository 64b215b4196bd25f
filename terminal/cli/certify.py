"""`floorctl certify`: run a checklist against a venue's test system."""

from argparse import Namespace
from collections import Counter
from contextlib import closing
from pathlib import Path

from terminal.cli import Commands
from terminal.formats.text import FormatError, one_line
from terminal.model.price import parse_price


def register(commands: Commands) -> None:
    parser = commands.add_parser("certify", help="run a checklist against a venue's test system")
    parser.add_argument("venue", type=Path, metavar="VENUE")
    parser.add_argument("--data-dir", type=Path, metavar="DIR", help="the window's, which has the sequence numbers")
    parser.add_argument("--wait", type=int, default=20, metavar="SECONDS", help="for each answer (default: 20)")
    parser.add_argument("--price", metavar="PRICE", help="a fair price to trade at, where the venue shows none")
    parser.set_defaults(run=certify)


def certify(args: Namespace) -> int:
    # Here, so that the other commands start without them.
    from terminal.exchange.fix.venue import load_venue
    from terminal.session.checklist import Checklist
    from terminal.session.folders import default_data_dir
    from terminal.session.live import open_live

    if not load_venue(args.venue).test_system:
        raise FormatError(f"{args.venue} does not say test_system = true, and the checklist trades: nothing was sent")
    try:
        price = parse_price(args.price) if args.price else None
    except ValueError as error:
        raise FormatError(f"--price: {error}") from None
    counts: Counter[str] = Counter()
    with closing(open_live(args.venue, args.data_dir or default_data_dir())) as link:
        for result in Checklist(link, args.wait, price).run():
            counts[result.outcome] += 1
            print(one_line(f"{result.outcome}  {result.title}: {result.detail}"), flush=True)
    print(
        one_line(f"{counts['pass']} passed, {counts['FAIL']} failed, {counts['skip']} skipped. Log: {link.line.folder}")
    )
    return 1 if counts["FAIL"] else 0
