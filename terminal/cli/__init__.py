"""`floorctl`. Each module here that has `register(commands)` adds its own subcommands."""

import argparse
import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence
from typing import TypeAlias

from terminal import __version__
from terminal.formats.text import FormatError
from terminal.journal.errors import JournalError
from terminal.model.discovery import modules

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="floorctl", description="Floor Terminal without the window.")
    parser.add_argument("--version", action="version", version=f"floorctl {__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    words = sys.argv[1:] if argv is None else argv
    # Most commands are named after their modules, and start sooner without the others.
    own = [each.name for each in pkgutil.iter_modules(__path__) if words and each.name == words[0] != "__main__"]
    for module in [importlib.import_module(f"{__name__}.{own[0]}")] if own else modules(__name__):
        if hasattr(module, "register"):
            module.register(commands)
    args = parser.parse_args(argv)
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except (FormatError, JournalError) as error:
        print(f"floorctl: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("floorctl: this computer has run out of memory: try a smaller file", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
