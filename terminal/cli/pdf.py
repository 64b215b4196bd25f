"""A report as a PDF. Only the screens use Qt, so their package draws it, in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from terminal.formats.text import FormatError

if TYPE_CHECKING:
    from terminal.views.reports.table import Table


def pdf_of(table: "Table") -> bytes:
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
    command = [sys.executable, "-P", "-m", "widgets.parts.pdf"]
    done = subprocess.run(
        command, input=msgspec.json.encode(table.printout()), env=env, capture_output=True, check=False
    )
    if done.returncode or not done.stdout.startswith(b"%PDF"):
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise FormatError(f"The PDF could not be drawn ({cause}). A CSV file needs no graphics libraries")
    return done.stdout
