"""One connection to a venue, in a process of its own: QuickFIX can hang or crash, and takes seconds to stop.

The process ends with its connection. QuickFIX talks to a loopback relay here, which holds the verified TLS socket.
A sequence number counts as seen only once its message is with the terminal, or is known never to be coming.
"""

import os
import re
import signal
import socket
import ssl
import sys
import threading
import time
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NoReturn

import msgspec
from filelock import FileLock

from terminal.exchange.fix.dial import Unreachable, dial
from terminal.exchange.fix.envelope import TOKEN, WRAPPED, wrapped
from terminal.exchange.fix.fields import HEADER_TAGS, Fields, Message, split, to_venue
from terminal.exchange.fix.notes import LAPSED, Ask, Note, Start
from terminal.exchange.fix.relay import relay
from terminal.exchange.fix.schedule import WEEK
from terminal.exchange.fix.tap import Tap

# Asked for again at each logon, so not worth a commit each.
_UNSTORED = re.compile(rb"8=[^\x01]*\x019=[0-9]*\x0135=[WXydf]\x01")
_ASK_AGAIN = 2  # seconds that a gap may stand still


class Gateway:
    def __init__(self, start: Start) -> None:
        self.start, self.venue = start, start.venue
        self._out = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)  # nothing that a library prints may reach the pipe
        self._telling = threading.Lock()
        self._asks: SimpleQueue[Ask] = SimpleQueue()
        self._stored = threading.Semaphore(0)
        self._up = self._waiting = False
        self._barrier = f"ready-{time.time_ns()}"
        self._synced = b""
        self._tap = Tap(start, self.tell)
        self._stuck = (0, 0.0)  # the number that is awaited, and since when
        self._lease = start.lease

    def tell(self, note: Note) -> None:
        with self._telling:
            try:
                self._out.write(msgspec.json.encode(note) + b"\n")
                self._out.flush()
            except OSError:
                os._exit(0)

    def end(self, cause: str) -> NoReturn:
        self.tell(Note("down", self._tap.hidden(cause)))
        os._exit(0)

    def listen(self) -> None:
        """On a thread of its own, so that "stored" gets through whatever else is waiting."""
        for line in sys.stdin.buffer:
            ask = msgspec.json.decode(line, type=Ask)
            if ask.do == "stored":
                self._waiting = False  # here, or a "stop" just behind it would leave with no logout
                self._stored.release()
            elif ask.do == "lease":
                self._lease = ask.until
            elif ask.do == "stop":
                self._tap.stopping = True
                if self._waiting or not self._tap.logged_on:
                    break
                self._asks.put(ask)
            else:
                self._asks.put(ask)
        os._exit(0)

    def _keep_lease(self) -> None:
        """It tells nothing and takes no lock, since the host may be frozen and its pipe full."""
        while self._lease is None or time.monotonic() <= self._lease:
            time.sleep(0.25)
        os._exit(LAPSED)

    def run(self) -> NoReturn:
        for work in (self.listen, self._keep_lease):
            threading.Thread(target=work, daemon=True).start()
        import quickfix  # before dialling, as a venue waits only so long for a logon

        self._fix = quickfix
        self._only_one = FileLock(Path(self.start.store, "gateway.lock"))
        self._only_one.acquire(self.start.logon_seconds)  # a killed terminal's gateway takes a moment to follow it
        address = self.venue.connection
        try:
            far = dial(address)
        except Unreachable as error:
            self.end(str(error))
        safety = f"{far.version()}, certificate verified" if isinstance(far, ssl.SSLSocket) else "not encrypted"
        self.tell(Note("step", f"Connected to {address.host}:{address.port}, {safety}"))
        with socket.create_server(("127.0.0.1", 0)) as door:
            self._engine = self._initiator(door.getsockname()[1])
            self._session = quickfix.Session.lookupSession(self._id)
            self._carry_on(self._session)
            self._engine[0].start()
            door.settimeout(self.start.logon_seconds)
            near, _ = door.accept()
        near.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        threading.Thread(target=relay, args=(near, far, self._tap, address.rate), daemon=True).start()
        self._serve()

    def _initiator(self, port: int) -> tuple[Any, ...]:
        fix, session = self._fix, self.venue.session
        today = time.gmtime().tm_wday
        for made in Path(self.start.store).glob("*.session"):
            made.unlink()  # it dates the store, and QuickFIX resets one from before its own schedule's start
        values = {
            "ConnectionType": "initiator",
            "SocketConnectHost": "127.0.0.1",
            "SocketConnectPort": port,
            "SocketNodelay": "Y",
            "HeartBtInt": self.venue.connection.heartbeat,
            "ReconnectInterval": 3600,
            "LogonTimeout": self.start.logon_seconds,
            "LogoutTimeout": self.start.logout_seconds,
            # The schedule is ours, as QuickFIX knows only UTC and this machine's zone. Its own outlasts any session.
            "StartDay": WEEK[(today - 1) % len(WEEK)],
            "EndDay": WEEK[(today + 3) % len(WEEK)],
            "StartTime": "00:00:00",
            "EndTime": "00:00:00",
            "ResetOnLogon": "Y" if self.venue.schedule.reset == "logon" else "N",
            # With nothing kept, a resend request gets a gap fill: no stale order goes again, and no password to disk.
            "PersistMessages": "N",
            "FileStorePath": self.start.store,
            "UseDataDictionary": "N",
            "CheckLatency": "N",
        }
        options, settings = fix.Dictionary(), fix.SessionSettings()
        for key, value in values.items():
            options.setString(key, str(value))
        self._id = fix.SessionID(f"FIX.{session.version}", session.sender, session.target)
        settings.set(options)
        settings.set(self._id, options)
        hooks = {
            "onCreate": lambda _: None,
            "onLogon": self._on_logon,
            "onLogout": self._on_logout,
            "toAdmin": self._to_admin,
            "toApp": lambda *_: None,
            "fromAdmin": self._from_admin,
            "fromApp": self._from_app,
        }
        guarded = {name: staticmethod(self._guarded(hook)) for name, hook in hooks.items()}
        application, store = type("Application", (fix.Application,), guarded)(), fix.FileStoreFactory(settings)
        return fix.SocketInitiator(application, store, settings), application, store, settings

    def _carry_on(self, session: Any) -> None:
        if least := self.start.least:
            session.setNextSenderMsgSeqNum(max(session.getExpectedSenderNum(), least.sent + 1))
            session.setNextTargetMsgSeqNum(max(session.getExpectedTargetNum(), least.heard + 1))

    def _guarded(self, hook: Any) -> Any:
        def call(*arguments: Any) -> None:
            try:
                hook(*arguments)
            except Exception as error:  # one that left a callback would hang QuickFIX
                self.end(f"The FIX engine failed: {error!r}")

        return call

    def _on_logon(self, _: Any) -> None:
        self._tap.logged_on = True
        self.tell(Note("step", f"Logged on as {self.venue.session.sender}"))
        self._asks.put(Ask("stored"))  # wakes `_serve`

    def _on_logout(self, _: Any) -> None:
        tap = self._tap
        if tap.logged_on:
            self.end(tap.cause or ("The venue closed the connection" if tap.closed_at else "The venue fell silent"))
        silent = "closed the connection without answering" if tap.closed_at else "did not answer"
        self.end(tap.clocks or tap.cause or f"The venue {silent} our logon: check sender, target, tls and its hours")

    def _to_admin(self, message: Any, _: Any) -> None:
        kind, session = message.getHeader().getField(35), self.venue.session
        own = session.dialect.credentials(session.username, self.start.password) if kind == "A" else []
        for tag, value in to_venue(kind, own, self.venue.tags):
            if value and (tag in HEADER_TAGS or kind == "A"):
                (message.getHeader() if tag in HEADER_TAGS else message).setField(tag, value)
        if kind in ("3", "5"):
            self._refused(Message(split(message.toString().encode())))

    def _refused(self, ours: Message) -> None:
        """QuickFIX turns a message away only for its CompIDs or its number. A person is told of each."""
        low = re.search(r"too low.*received ([0-9]+)", ours[58])
        number = int(low[1] if low else ours[45] or 0)
        if raw := self._tap.take_between(number, number + 1).get(number):
            self._report(Note("report", f"the session turned it away ({ours[58]})", raw=raw))

    def _taken(self, message: Any) -> tuple[int, bytes]:
        return self._tap.held.pop(int(message.getField(TOKEN)), (0, b""))

    def _from_admin(self, message: Any, _: Any) -> None:
        number, raw = self._taken(message)
        heard, expected = Message(split(raw)), self._session.getExpectedTargetNum()
        if number > expected:  # out of turn, so a gap fill may yet pass over its number
            self._tap.held[int(message.getField(TOKEN))] = (number, raw)
        if heard[35] == "0" and heard[112] == self._barrier and not self._up:
            self._up = True
            self.tell(Note("up"))
        elif heard[35] == "A" and self._tap.clocks:
            self.end(self._tap.clocks)
        elif heard[35] == "A" and heard[141] == "Y":
            self.tell(Note("skipped"))
        elif heard[35] == "4" and heard[36].isdecimal():
            self._skip(expected, int(heard[36]), announced=heard[123] != "Y")
        elif heard[35] == "5" and number != expected:
            # QuickFIX is about to count it as the one that it expects, which would then never be asked for.
            self._session.setNextTargetMsgSeqNum(expected - 1)

    def _skip(self, first: int, end: int, *, announced: bool) -> None:
        """The venue will not send these numbers again. Some may have arrived already, out of turn."""
        arrived = self._tap.take_between(first, end)
        for raw in filter(None, arrived.values()):
            self._deliver(raw)
        if len(arrived) < end - first:
            which = f"messages {first} to {end - 1}" if end - first > 1 else f"message {first}"
            text = f"The venue {'reset its numbers past' if announced else 'did not send again'} its {which}"
            self._report(Note("lost" if announced else "skipped", text))

    def _from_app(self, message: Any, _: Any) -> None:
        self._deliver(self._taken(message)[1])

    def _deliver(self, raw: bytes) -> None:
        if _UNSTORED.match(raw):
            self.tell(Note("message", raw=raw))
        else:
            self._report(Note("report", raw=raw))

    def _report(self, note: Note) -> None:
        """QuickFIX counts a message as seen when this returns. If we die first, the venue sends it again."""
        self._waiting = note.waits = True
        if self._tap.stopping:
            os._exit(0)
        self.tell(note)
        self._stored.acquire()

    def _serve(self) -> NoReturn:
        tap, asked = self._tap, 0.0
        while True:
            try:
                ask = self._asks.get(timeout=0.25)
            except Empty:
                ask = Ask("stored")
            if ask.do == "send":
                self._send(ask)
            elif ask.do == "stop":
                self._session.logout()
            now = time.monotonic()
            if tap.closed_at and not self._waiting and now > tap.closed_at + self.start.logon_seconds:
                self._on_logout(None)
            if tap.logged_on and (tap.garbled or not self._up) and now > asked + 1:
                # Its echo comes after all that either side has to resend. A gap fill may swallow it, so it repeats.
                asked, tap.garbled = now, False
                self._transmit("1", [(112, self._barrier)])
            if self._asks.empty():
                self._mind_the_gap(now)
                self._sync()

    def _mind_the_gap(self, now: float) -> None:
        """QuickFIX asks only once, so a message lost from a resend would hold up all that follows it."""
        expected = self._session.getExpectedTargetNum()
        if expected != self._stuck[0] or self._waiting or expected > self._tap.highest or not self._tap.logged_on:
            self._stuck = (expected, now)
        elif now > self._stuck[1] + _ASK_AGAIN:
            self._stuck = (expected, now)
            self._transmit("2", [(7, str(expected)), (16, "0")])

    def _transmit(self, kind: str, fields: Fields) -> None:
        message = self._fix.Message()
        message.getHeader().setField(35, kind)
        for tag, value in fields:
            message.setField(tag, value)
        self._fix.Session.sendToTarget(message, self._id)

    def _send(self, ask: Ask) -> None:
        # QuickFIX reports success even while logged out.
        if self._up and not self._tap.closed_at and self._session.isLoggedOn():
            self._transmit(WRAPPED, [(TOKEN, wrapped(ask.body))])
        else:
            self.tell(Note("unsent", "the link to the venue had just dropped", ask.ref))

    def _sync(self) -> None:
        """QuickFIX never does, and a power cut would take its sequence numbers back."""
        for path in Path(self.start.store).glob("*.seqnums"):
            if (numbers := path.read_bytes()) != self._synced:
                self._synced = numbers
                with path.open("rb+") as file:
                    os.fsync(file)


def main() -> None:
    gateway = Gateway(msgspec.json.decode(sys.stdin.buffer.readline(), type=Start))
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the terminal, which then logs out in order
    try:
        gateway.run()
    except Exception as error:
        gateway.end(f"The FIX engine failed: {str(error) or repr(error)}")


if __name__ == "__main__":
    main()
