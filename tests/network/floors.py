"""Real hosts, servers and terminals for tests. Everything listens on loopback."""

import json
import select
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.request import ProxyHandler, build_opener
from uuid import uuid4

from terminal.formats.wire import event_as_written
from terminal.journal.store import JournalReader
from terminal.model.base import Wait
from terminal.model.members import Member
from terminal.network.addresses import Address
from terminal.network.badges import read_badge
from terminal.network.remote import RemoteLink
from terminal.network.server import executable
from terminal.network.site import Site
from tests.exchange.fix.support import LONG, patient_rulebook, until
from tests.network.relay import Relay
from tests.support import Made, Verbs, command

ROOT = Path(__file__).parents[2]
PEOPLE = {"FB1": "broker", "FB2": "broker", "MM1": "maker", "MM2": "maker", "TO1": "official", "TO2": "official"}


class Process:
    def __init__(self, argv, log):
        self.argv, self.log = list(map(str, argv)), log
        self.start()

    def start(self):
        with self.log.open("wb") as log:
            self.child = subprocess.Popen(self.argv, cwd=ROOT, stdout=log, stderr=log)

    @property
    def said(self):
        return self.log.read_text()

    @property
    def doing(self):
        """The first word of a host's last line."""
        words = [line.split()[0].rstrip(":") for line in self.said.splitlines() if line.strip()]
        return next((word for word in reversed(words) if word in ("Hosting", "Standing", "Fenced")), "")

    def failure(self):
        """What it said as it gave up."""
        assert self.child.wait(LONG) == 2, self.said
        return self.said

    def wait_for(self, *doing):
        until(lambda: self.doing in doing or self.child.poll() is not None)
        assert self.doing in doing, self.said
        return self

    def kill(self):
        self.child.kill()
        self.child.wait()

    def stop(self):
        self.child.send_signal(signal.SIGCONT)
        self.child.terminate()
        try:
            return self.child.wait(LONG)
        except subprocess.TimeoutExpired:
            return self.kill()


class Puppet(Process):
    """A real terminal, in a process of its own."""

    def start(self):
        with self.log.open("wb") as log:
            self.child = subprocess.Popen(
                self.argv, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log
            )

    def ask(self, what, **fields):
        self.child.stdin.write(json.dumps([what, fields]).encode() + b"\n")
        self.child.stdin.flush()
        assert select.select([self.child.stdout], [], [], LONG)[0], self.said
        line = self.child.stdout.readline()
        assert line, self.said
        return json.loads(line)

    def ok(self, do, **fields):
        refusal = self.ask("do", do=do, **fields)
        assert refusal is None, refusal

    def stop(self):
        self.kill()
        self.child.stdin.close()
        self.child.stdout.close()


class Terminal(Verbs):
    """A link with no window."""

    def __init__(self, link):
        self.link, self.heard, self.replies = link, [], {}
        self.ever_heard = []  # `heard` starts again with each command
        self.name = next(iter(link.seats.values()))

    @property
    def day(self):
        return self.link.day

    def pump(self):
        for update in self.link.pump():
            self.heard += update.events
            self.ever_heard += update.events
            self.replies |= {reply.key: reply for reply in update.replies}

    def until(self, condition):
        return until(lambda: self.pump() or condition())

    def send(self, sent, key=None):
        self.replies.pop(key := key or uuid4().hex, None)
        self.link.send(sent, key)
        return key

    def answer(self, key):
        return self.until(lambda: self.replies.get(key)).refusal

    def run(self, sent):
        self.pump()
        self.heard = []
        return self.answer(self.send(sent))

    def do(self, by, do, **fields):
        self.run(command(by, do, **fields))
        return Made(map(event_as_written, self.heard))

    def settle(self):
        assert self.run(Wait()) is None
        return self.day

    def act(self, name, **arguments):
        answers = []
        self.link.act(name, arguments, answers.append)
        return self.until(answers.copy)[0]

    @contextmanager
    def changing_host(self):
        """What is inside ends a host's term. It ends when this terminal shows the next."""
        self.settle()
        term = self.link._stamp.term
        yield
        self.until(lambda: self.link._stamp.term > term)

    def feed(self, do, **fields):
        assert self.act("feed", do=do, **fields) is None


class Floors:
    """One site, and whatever a test starts on it."""

    def __init__(self, folder, people=PEOPLE, *, patient=True):
        self.folder, self.site, self._patient = folder, Site(folder / "site"), patient
        self.site.add([Member(name, role) for name, role in people.items()])
        self.nodes, self._monitors, self._undo = [], [], []
        self.addresses = [self.reserve()]

    def reserve(self):
        """A port that refuses calls until a server takes it, and that the system gives to nobody else meanwhile."""
        held = socket.socket()
        self._undo.append(held.close)
        held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        held.bind(("127.0.0.1", 0))
        address = Address(*held.getsockname())
        if sys.platform != "linux":  # only there may the server share it
            held.close()
        return address

    def start(self, argv, name, kind=Process):
        process = kind(argv, self.folder / f"{name}.log")
        self._undo.append(process.stop)
        return process

    def host(self, *flags, name="host", scripted=None, shared=False):
        """`floorctl host`. `scripted` is the setup of a floor with no traders."""
        where = ["--nats" if shared or self.nodes else "--listen", ",".join(map(str, self.addresses))]
        if self._patient and scripted is not None:
            edition = scripted.get("rulebook", "pcx-2006")
            scripted = scripted | {"rulebook": edition if "/" in edition else patient_rulebook(self.folder, edition)}
        elif self._patient and "--live" not in flags:
            flags += ("--rulebook", patient_rulebook(self.folder))
        program = ["tests.network.scripted", json.dumps([scripted, self._patient])]
        folders = ["--site", self.site.folder, "--data-dir", self.folder / name]
        return self.start([sys.executable, "-m", *program, "host", *where, *folders, *flags], name)

    def cluster(self):
        spare = [self.reserve() for _ in range(9)]
        self.addresses, routes, self._monitors = spare[:3], spare[3:6], spare[6:]
        for number in range(3):
            settings = self.site.folder / f"node{number}.conf"
            settings.write_text(
                f'server_name: node{number}\nlisten: "{self.addresses[number]}"\nhttp: "{self._monitors[number]}"\n'
                f'jetstream {{ store_dir: "{self.folder}/node{number}", sync_interval: always }}\n'
                f'cluster {{ name: floor, listen: "{routes[number]}", '
                f"routes: {json.dumps([f'nats://{each}' for each in routes])} }}\n"
                f"no_fast_producer_stall: true\nauthorization {{ timeout: {LONG} }}\ninclude accounts.conf\n"
            )
            self.nodes.append(self.start([executable(), "-c", settings], f"node{number}"))
        until(lambda: all("Server is ready" in node.said for node in self.nodes))

    def leader(self):
        """The node that leads the floor's stream, once both of the others have caught up."""
        for node, monitor in zip(self.nodes, self._monitors, strict=True):
            with suppress(OSError, LookupError, StopIteration):
                with build_opener(ProxyHandler({})).open(f"http://{monitor}/jsz?streams=true", timeout=2) as page:
                    accounts = json.load(page)["account_details"]
                cluster = next(each for account in accounts for each in account.get("stream_detail", ()))["cluster"]
                if (
                    cluster["leader"] == node.log.stem
                    and [each["current"] for each in cluster["replicas"]] == [True] * 2
                ):
                    return node
        return None

    def badge(self, name):
        return read_badge(self.site.badge_path(name))

    def link(self, name, post=None, through=None, folder=None):
        link = RemoteLink([through.address] if through else self.addresses, self.badge(name), post, folder)
        self._undo.append(link.close)
        return link

    def join(self, name, **how):
        return Terminal(self.link(name, **how))

    def adopt(self, link):
        self._undo.append(link.close)
        return Terminal(link)

    def puppet(self, name):
        flags = ["--join", self.addresses[0], "--badge", self.site.badge_path(name), "--data-dir", self.folder / name]
        return self.start([sys.executable, "-m", "tests.network.puppet", *flags], name, Puppet)

    def relay(self):
        relay = Relay(self.addresses[0])
        self._undo.append(relay.close)
        return relay

    def journal(self, name="host"):
        with JournalReader(max((self.folder / name).rglob("*.journal"))) as journal:
            return list(journal.events())

    def close(self):
        for undo in reversed(self._undo):
            undo()
