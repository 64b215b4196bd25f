"""`python -m tests.benchmarks`: every speed target, measured beside the peers in the same run."""

import argparse
import compileall
import os
import platform
import shutil
import tempfile
from functools import cached_property, partial
from pathlib import Path
from statistics import median

import platformdirs

from tests.benchmarks import stream
from tests.benchmarks.probe import ROOT, floorctl, measure, peer, timed

OPERATIONS, SERIES = 200_000, 5000
KEEPS_UP = 0.25  # seconds behind at the end of a flood: one redraw


def say(what, figure, holds=None):
    print(f"| {what} | {figure} | {({None: '', True: 'holds', False: 'MISSED'})[holds]} |", flush=True)


class Run:
    def __init__(self, args, folder):
        self.peers, self.repeat, self.seconds, self.folder = args.peers, args.repeat, args.seconds, folder
        self.many, self.minutes = args.days, args.minutes

    def in_turn(self, **measurements):
        """Taking turns spreads a busy spell over them all. Gives each one's results."""
        rounds = [{name: take() for name, take in measurements.items()} for _ in range(self.repeat)]
        return {name: [each[name] for each in rounds] for name in measurements}

    def of_peer(self, name, what, *arguments):
        return measure(what, *arguments, python=peer(name, self.peers))

    def engine(self):
        found = self.in_turn(
            ours=lambda: measure("engine.ours", OPERATIONS),
            durable=lambda: measure("engine.durable", OPERATIONS),
            pyorderbook=lambda: self.of_peer("pyorderbook", "stream.pyorderbook", OPERATIONS),
            liquibook=lambda: self.of_peer("liquibook", "stream.liquibook", OPERATIONS),
            bare=lambda: measure("stream.bare", OPERATIONS),
        )
        rates = {name: median(each) for name, each in found.items()}
        say("Engine, all rules on", f"{rates['ours']:,.0f} operations/s", rates["ours"] >= 0.6 * rates["pyorderbook"])
        say("The same, with the journal", f"{rates['durable']:,.0f}")
        for name in ("pyorderbook", "liquibook", "bare"):
            say(name, f"{rates[name]:,.0f}; ours is {rates['ours'] / rates[name]:.2f}x")

    def run(self):
        stream.write_scenario(file := self.folder / "stream.jsonl", OPERATIONS // 2)
        found = self.in_turn(
            ours=lambda: floorctl("run", file),
            theirs=lambda: timed(peer("pyorderbook", self.peers), ROOT / "tests/benchmarks/pyorderbook_run.py", file),
        )
        ours, theirs = (median(each) for each in found.values())
        text = f"{ours:.2f} s of processor; a pyorderbook script {theirs:.2f} s; {theirs / ours:.2f}x"
        say(f"floorctl run, {OPERATIONS // 2:,} lines", text, theirs / ours >= 0.5)

    def compare(self, what, one, many):
        say(
            f"{what}, 1 day / {self.many}",
            f"{one:.2f} / {many:.2f} s of processor; {many / one:.2f}x",
            many <= 1.5 * one,
        )

    def days(self):
        folders = {days: self.folder / f"days-{days}" for days in (1, self.many)}
        journals = {days: folder / "sim/floor-0001.journal" for days, folder in folders.items()}
        for days, folder in folders.items():
            floorctl("simulate", "--days", days, "--minutes", self.minutes, "--data-dir", folder)
        for what, take in {
            "Opening as a broker": lambda days: measure("window.start", str(folders[days]))["processor"],
            "Opening as an official": lambda days: measure("window.start", str(folders[days]), "official")["processor"],
            "The last day's trades report": lambda days: floorctl("report", journals[days], "trades"),
            "The last day's pack": lambda days: floorctl("report", journals[days], "pack", "--out", self.folder / "p"),
        }.items():
            found = self.in_turn(one=partial(take, 1), many=partial(take, self.many))
            self.compare(what, *map(median, found.values()))
        size = journals[self.many].stat().st_size
        floorctl("archive", journals[self.many])
        share, cache = journals[self.many].stat().st_size / size, Path(f"{journals[self.many]}.cache")
        cached = sum(each.stat().st_size for each in cache.iterdir()) / size
        say(
            "Archived days", f"{share:.1%} of {size / 1e6:.0f} MB, and {cached:.1%} in the cache", share + cached <= 0.2
        )
        shutil.rmtree(cache)
        found = measure("window.start", str(folders[self.many]))
        text = f"{found['first_window']:.2f} s, in a start of {found['seconds']:.1f} s"
        say("A window, with every day to read again", text, found["first_window"] <= 1.5)

    def hosts(self):
        one, many = (measure("hosts.starts", days, self.minutes, self.repeat) for days in (1, self.many))
        for what in (
            "A host's restart",
            "A host's restart after a kill",
            "Joining again",
            "Joining for the first time",
        ):
            self.compare(what, one[what], many[what])

    def late(self):
        found = measure("hosts.starts", 1, 390, 1)
        late, again, alone = (
            found[each] for each in ("Joining for the first time", "Joining again", "Reopening alone")
        )
        say(
            "Joining a full day again / reopening it",
            f"{again:.2f} / {alone:.2f} s; {again / alone:.2f}x",
            again <= 1.5 * alone,
        )
        say(
            "  joining it for the first time",
            f"{late:.2f} / {alone:.2f} s; {late / alone:.2f}x",
            late <= 1.5 * alone,
        )

    def tap(self):
        found = measure("flood.flood", SERIES, 15_000, self.seconds)
        say(
            "15,000 quotes a second",
            f"{found['behind']:.2f} s behind",
            found["behind"] < KEEPS_UP and not found["dropped"],
        )
        say("  p99 tap to paint", f"{found['tap'] * 1000:.0f} ms, of {found['taps']} taps", found["tap"] < 0.1)

    def flood(self):
        wide, narrow = (self.of_peer("vnpy", "vnpy_window.flood", series, 3) for series in (SERIES, 50))
        say("vnpy, ticks a second", f"{wide:,.0f} over {SERIES:,} series; {narrow:,.0f} over 50")
        away, makers = (measure("flood.flood", SERIES, 10**6, 3, makers, False)["rate"] for makers in (False, True))
        say("Ours, flat out", f"{away:,.0f} away quotes/s; {makers:,.0f} makers' quotes/s", makers >= 10 * wide)
        for title, rate in (("10x vnpy", 10 * wide), ("A heavy feed", 15_000), ("10x vnpy over 50", 10 * narrow)):
            found = measure("flood.flood", SERIES, round(rate), self.seconds)
            kept_up = found["behind"] < KEEPS_UP and not found["dropped"]
            say(f"{title}: {rate:,.0f}/s", f"{found['behind']:.2f} s behind, {found['dropped']} dropped", kept_up)
            say("  p99 stall", f"{found['stall'] * 1000:.0f} ms", found["stall"] < 0.05)
            say("  p99 tap to paint", f"{found['tap'] * 1000:.0f} ms, of {found['taps']} taps", found["tap"] < 0.1)

    def start(self):
        measure("window.start", again := str(self.folder / "again"))
        found = self.in_turn(
            vnpy=lambda: self.of_peer("vnpy", "vnpy_window.start"),
            first=lambda: measure("window.start", "."),
            later=lambda: measure("window.start", again),
        )
        for figure, unit in (("seconds", "{:.2f} s"), ("processor", "{:.2f} s"), ("memory", "{:.0f} MiB")):
            vnpy, first, later = (median(each[figure] for each in runs) for runs in found.values())
            text = f"{unit} the first time, {unit} later; vnpy {unit}".format(first, later, vnpy)
            say(f"Start: {figure}", text, max(first, later) <= vnpy)

    def growth(self):
        found = self.in_turn(
            base=lambda: measure("engine.cost", 500, 10_000, 20_000),
            series=lambda: measure("engine.cost", 5000, 10_000, 20_000),
            orders=lambda: measure("engine.cost", 500, 100_000, 20_000),
            journal=lambda: measure("engine.cost", 500, 10_000, 200_000),
        )
        base = median(found.pop("base"))
        for name, costs in found.items():
            ratio = median(costs) / base
            say(f"Ten times the {name}", f"{ratio:.2f}x of {base:.0f} µs a command", ratio <= 1.5)

    @cached_property
    def full_day(self):
        """A data folder with a day run to its close, and the memory that took."""
        return str(self.folder / "day"), measure("window.whole_day", str(self.folder / "day"))

    @cached_property
    def rebuilt(self):
        """That day opened from its journal alone."""
        bare = shutil.copytree(self.full_day[0], self.folder / "bare", ignore=shutil.ignore_patterns("*.cache"))
        return measure("window.start", str(bare))

    def memory(self):
        marks, needed = self.full_day[1], self.rebuilt["memory"]
        (first, least), (last, most) = marks[0], marks[-1]
        say("A day with the window open, by the hour", f"{', '.join(f'{size:.0f}' for _, size in marks)} MiB")
        say(f"  over its {last:,} entries", f"{(most - least) * 2**20 / (last - first):.0f} bytes each")
        say("  a new process that has only rebuilt that day", f"{needed:.0f} MiB", most <= needed)
        gained = measure("window.reopened", 200)
        say("Every panel closed and opened 200 times", f"{gained:+.1f} MiB", gained < 5)

    def reopen(self):
        folder = self.full_day[0]
        found = measure("window.start", folder)
        say("Reopening a full day", f"{found['seconds']:.2f} s, {found['memory']:.0f} MiB", found["seconds"] < 3)
        measure("window.as_after_a_crash", folder)
        seconds = measure("window.start", folder)["seconds"]
        say("  after a crash, with the statements at their stalest", f"{seconds:.2f} s", seconds < 3)
        seconds = self.rebuilt["seconds"]
        say("  with no statement", f"{seconds:.2f} s", seconds < 3)
        found = measure("window.seek", folder)
        say("Replay's slowest seek", f"{found['slowest']:.2f} s", found["slowest"] < 1)
        say("  opening it, and preparing all of it", f"{found['opening']:.1f} s, {found['ready']:.1f} s")

    def quiet(self):
        for role in ("broker", "maker", "official"):
            share = measure("window.quiet", ".", role, self.seconds)
            say(f"The practice floor at 1x, as {role}", f"{share:.1%} of a core", share < 0.05)
        share = measure("window.quiet", self.full_day[0], "official", self.seconds)
        say("After a full day's close, as official", f"{share:.1%} of a core", share < 0.05)


def main():
    rows = ("engine", "run", "tap", "flood", "start", "days", "hosts", "late", "growth", "memory", "reopen", "quiet")
    flags = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    flags.add_argument("--only", nargs="+", choices=rows, default=[each for each in rows if each != "tap"])
    flags.add_argument("--repeat", type=int, default=3, help="runs to take the median of")
    flags.add_argument("--seconds", type=int, default=20, help="of each flood and each quiet spell")
    flags.add_argument("--days", type=int, default=30, help="to compare with one")
    flags.add_argument("--minutes", type=int, default=3, help="of trading in each of those days; 390 is a full day")
    flags.add_argument("--peers", type=Path, default=platformdirs.user_cache_path("floor-terminal-benchmarks"))
    args = flags.parse_args()
    for package in ("terminal", "widgets", "tests/benchmarks"):
        compileall.compile_dir(ROOT / package, quiet=1)
    print(f"{platform.platform()}, Python {platform.python_version()}, {os.cpu_count()} cores\n")
    print("| What | Measured | Target |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        run = Run(args, Path(folder))
        for row in args.only:
            getattr(run, row)()
            say("  load average", f"{os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()
