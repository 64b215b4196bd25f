"""`floorctl`. Each module here that has `register(commands)` adds its own subcommands."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import TypeAlias

from terminal import __version__
from terminal.formats.text import FormatError
from terminal.journal.store import JournalError
from terminal.model.discovery import modules

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="floorctl", description="Floor Terminal without the window.")
    parser.add_argument("--version", action="version", version=f"floorctl {__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for module in modules(__name__):
        if hasattr(module, "register"):
            module.register(commands)
    args = parser.parse_args(argv)
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except (FormatError, JournalError) as error:
        print(f"floorctl: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
