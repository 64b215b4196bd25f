"""Each measurement has a process of its own, and each peer an environment of its own outside the repository."""

import importlib
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
PEERS = {"pyorderbook": "0.4.9", "liquibook": "2.0.1", "vnpy": "4.5.0"}


def peer(name, folder):
    """The interpreter of a peer's environment, which is made on first use."""
    home = folder / f"{name}-{PEERS[name]}"
    python = home / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not (home / "installed").exists():
        print(f"Installing {name} into {home}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
        subprocess.run([python, "-m", "pip", "install", "-q", f"{name}=={PEERS[name]}", "sortedcontainers"], check=True)
        (home / "installed").touch()
    return python


def measure(what, *arguments, python=sys.executable):
    """Call "module.function" of this package in a new process, with an empty folder to work in."""
    with tempfile.TemporaryDirectory() as folder:
        env = os.environ | {"PYTHONPATH": str(ROOT), "BENCHMARK_BEGAN": str(time.time())}
        env.setdefault("QT_QPA_PLATFORM", "offscreen")
        env.setdefault("QT_LOGGING_RULES", "default.warning=false")
        subprocess.run([python, "-m", __name__, what, json.dumps(arguments)], cwd=folder, env=env, check=True)
        return json.loads((Path(folder) / "result.json").read_text())


def timed(*command):
    """The processor seconds of a whole process."""
    before = os.times()
    subprocess.run(list(map(str, command)), cwd=ROOT, stdout=subprocess.DEVNULL, check=True)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def floorctl(*words):
    return timed(sys.executable, "-m", "terminal.cli", *words)


def since_launch():
    return time.time() - float(os.environ["BENCHMARK_BEGAN"])


def resident():
    """This process's memory in MiB. Linux only."""
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def percentile(values, percent):
    return sorted(values)[min(len(values) - 1, len(values) * percent // 100)]


if __name__ == "__main__":
    result, (module, function) = Path("result.json").resolve(), sys.argv[1].split(".")
    found = getattr(importlib.import_module(f"tests.benchmarks.{module}"), function)(*json.loads(sys.argv[2]))
    result.write_text(json.dumps(found))
    os._exit(0)  # a peer that has fallen behind would first work through its backlog
