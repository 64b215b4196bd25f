"""A host's restart and a terminal's joining, on a floor with some days behind it. Linux only."""

import os
import shutil
import sys
from pathlib import Path
from statistics import median

from terminal.journal.backup import back_up
from tests.benchmarks.probe import floorctl, measure
from tests.network.floors import Floors, Process


def _processor(process):
    fields = Path(f"/proc/{process.child.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def starts(days, minutes, repeat):
    """Processor seconds. The host takes over a simulated journal, and fills its stream from that."""
    folder = Path().resolve()
    floorctl("simulate", "--days", days, "--minutes", minutes, "--data-dir", folder / "alone")
    (folder / "host/host").mkdir(parents=True)
    back_up(folder / "alone/sim/floor-0001.journal", folder / "host/host/posts-all.simulated.journal")
    floors, found = Floors(folder), {}
    flags = ["--listen", floors.addresses[0], "--site", floors.site.folder, "--data-dir", folder / "host"]
    program = [sys.executable, "-m", "terminal.cli", "host", *flags]
    joining = ["broker", "--join", str(floors.addresses[0]), "--badge", str(floors.site.badge_path("FB1"))]
    try:
        host = floors.start(program, "host").wait_for("Hosting")
        for _ in range(repeat):
            for what, stop in (("A host's restart", Process.stop), ("A host's restart after a kill", Process.kill)):
                stop(host)
                host.start()
                found.setdefault(what, []).append(_processor(host.wait_for("Hosting")))
            shutil.rmtree(folder / "terminal", ignore_errors=True)
            for what in ("Joining for the first time", "Joining again"):
                began = _processor(host)
                spent = measure("window.start", str(folder / "terminal"), *joining)["processor"]
                found.setdefault(what, []).append(spent + _processor(host) - began)
            found.setdefault("Reopening alone", []).append(measure("window.start", str(folder / "alone"))["processor"])
    finally:
        floors.close()
    return {what: median(each) for what, each in found.items()}
