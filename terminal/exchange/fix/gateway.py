"""One connection to a venue, in a process of its own: QuickFIX can hang or crash, and takes seconds to stop.

The process ends with its connection. QuickFIX talks to a loopback relay here, which holds the verified TLS socket.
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
from terminal.exchange.fix.fields import SOH, Message, is_plain, joined, split, to_venue
from terminal.exchange.fix.notes import LAPSED, Ask, Note, Start
from terminal.exchange.fix.relay import Way, relay
from terminal.exchange.fix.schedule import WEEK
from terminal.exchange.fix.venue import SECRET_TAGS

# Asked for again at each logon, so not worth a commit each.
_UNSTORED = re.compile(rb"8=[^\x01]*\x019=[0-9]*\x0135=[WXyfhB]\x01")


class Gateway:
    def __init__(self, start: Start) -> None:
        self.start, self.venue = start, start.venue
        self._out = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)  # nothing that a library prints may reach the pipe
        self._telling = threading.Lock()
        self._asks: SimpleQueue[Ask] = SimpleQueue()
        self._stored = threading.Semaphore(0)
        self._logged_on = self._up = self._waiting = self._stopping = False
        self._barrier = f"ready-{time.time_ns()}"
        self._cause = ""
        self._synced = b""
        self._closed_at: float | None = None
        self._secret_tags = {*SECRET_TAGS, *(self.venue.tags.rename.get(tag, tag) for tag in SECRET_TAGS)}
        # Only a message with one of these is taken apart to be logged.
        self._delicate = re.compile(
            rb"\x01(?:35=5\x01|(?:58|%b)=)" % b"|".join(b"%d" % tag for tag in self._secret_tags)
        )
        self._lease = start.lease

    def tell(self, note: Note) -> None:
        with self._telling:
            try:
                self._out.write(msgspec.json.encode(note) + b"\n")
                self._out.flush()
            except OSError:
                os._exit(0)

    def end(self, cause: str) -> NoReturn:
        self.tell(Note("down", self._hidden(cause)))
        os._exit(0)

    def _hidden(self, text: str) -> str:
        return text.replace(self.start.password, "***") if self.start.password else text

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
                self._stopping = True
                if self._waiting or not self._logged_on:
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
        self._dictionary = quickfix.DataDictionary(self.start.dictionary)
        address = self.venue.connection
        try:
            far = dial(address)
        except Unreachable as error:
            self.end(str(error))
        safety = f"{far.version()}, certificate verified" if isinstance(far, ssl.SSLSocket) else "not encrypted"
        self.tell(Note("step", f"Connected to {address.host}:{address.port}, {safety}"))
        with socket.create_server(("127.0.0.1", 0)) as door:
            self._engine = self._initiator(door.getsockname()[1])
            self._carry_on(quickfix.Session.lookupSession(self._id))
            self._engine[0].start()
            door.settimeout(self.start.logon_seconds)
            near, _ = door.accept()
        near.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        threading.Thread(target=relay, args=(near, far, self._log, self._closed), daemon=True).start()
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
            "DataDictionary": self.start.dictionary,
            "AllowUnknownMsgFields": "Y",
            "ValidateUserDefinedFields": "N",
            "ValidateFieldsHaveValues": "N",
            "ValidateFieldsOutOfOrder": "N",
        }
        options, settings = fix.Dictionary(), fix.SessionSettings()
        for key, value in values.items():
            options.setString(key, str(value))
        self._id = fix.SessionID("FIX.4.4", session.sender, session.target)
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
        self._logged_on = True
        self.tell(Note("step", f"Logged on as {self.venue.session.sender}"))
        self._asks.put(Ask("stored"))  # wakes `_serve`

    def _on_logout(self, _: Any) -> None:
        if self._logged_on:
            self.end(self._cause or ("The venue closed the connection" if self._closed_at else "The venue fell silent"))
        silent = "closed the connection without answering" if self._closed_at else "did not answer"
        self.end(self._cause or f"The venue {silent} our logon: check sender, target, tls and its hours")

    def _to_admin(self, message: Any, _: Any) -> None:
        kind = message.getHeader().getField(35)
        own = [(553, self.venue.session.username), (554, self.start.password)] if kind == "A" else []
        for tag, value in to_venue(kind, own, self.venue.tags):
            in_header = self._dictionary.isHeaderField(tag)
            if value and (in_header or kind == "A"):
                (message.getHeader() if in_header else message).setField(tag, value)

    def _from_admin(self, message: Any, _: Any) -> None:
        raw = self._copy(message)
        heard = Message(split(raw))
        if heard[35] == "0" and heard[112] == self._barrier and not self._up:
            self._up = True
            self.tell(Note("up"))
        elif heard[35] == "3":
            self._report(raw)

    def _from_app(self, message: Any, _: Any) -> None:
        if _UNSTORED.match(raw := self._copy(message)):
            self.tell(Note("message", raw=raw))
        else:
            self._report(raw)

    def _copy(self, message: Any) -> bytes:
        text: str = message.toString()
        if f"{SOH}58=" in text:  # a venue may echo the password
            text = re.sub(r"(?<=\x0158=)[^\x01]*", lambda said: self._hidden(said[0]), text)
        return text.encode("utf-8", "surrogateescape")

    def _report(self, raw: bytes) -> None:
        """QuickFIX counts a message as seen when this returns. If we die first, the venue sends it again."""
        self._waiting = True
        if self._stopping:
            os._exit(0)
        self.tell(Note("report", raw=raw))
        self._stored.acquire()

    def _serve(self) -> NoReturn:
        asked = 0.0
        while True:
            try:
                ask = self._asks.get(timeout=0.25)
            except Empty:
                ask = Ask("stored")
            if ask.do == "send":
                self._send(ask)
            elif ask.do == "stop":
                self._fix.Session.lookupSession(self._id).logout()
            now = time.monotonic()
            if self._closed_at and not self._waiting and now > self._closed_at + self.start.logon_seconds:
                self._on_logout(None)
            if self._logged_on and not self._up and now > asked + 1:
                # Its echo comes after all that either side has to resend. A gap fill may swallow it, so it repeats.
                asked = now
                self._transmit(joined([(35, "1"), (112, self._barrier)]))
            if self._asks.empty():
                self._sync()

    def _transmit(self, body: str) -> None:
        message = self._fix.Message(f"8=FIX.4.4{SOH}9=0{SOH}{body}10=000{SOH}", self._dictionary, False)
        self._fix.Session.sendToTarget(message, self._id)

    def _send(self, ask: Ask) -> None:
        # QuickFIX reports success even while logged out.
        live = self._up and not self._closed_at and self._fix.Session.lookupSession(self._id).isLoggedOn()
        if not live:
            self.tell(Note("unsent", "the link to the venue had just dropped", ask.ref))
        else:
            self._transmit(ask.body)

    def _sync(self) -> None:
        """QuickFIX never does, and a power cut would take its sequence numbers back."""
        for path in Path(self.start.store).glob("*.seqnums"):
            if (numbers := path.read_bytes()) != self._synced:
                self._synced = numbers
                with path.open("rb+") as file:
                    os.fsync(file)

    def _closed(self, error: OSError | None) -> None:
        self._closed_at = time.monotonic()
        if isinstance(error, ssl.SSLError) and "ALERT" in (error.reason or ""):
            self._cause = f"The venue refused our TLS ({error.reason}): check cert_file and key_file"

    def _log(self, way: Way, raw: bytes) -> None:
        if is_plain(raw) and not self._delicate.search(raw):
            self.tell(Note(way, raw[:-1].decode()))
            return
        fields = split(raw)
        heard = Message(fields)
        if heard[35] == "5" and not self._cause and not self._stopping:
            who = "The venue " + ("logged us out" if self._logged_on else "refused our logon")
            self._cause = f"{who if way == 'in' else 'We logged out'}: {heard[58] or 'no reason given'}"
        shown = (
            (tag, "***" if tag in self._secret_tags else self._hidden(value) if tag == 58 else value)
            for tag, value in fields
        )
        self.tell(Note(way, SOH.join(f"{tag}={value}" for tag, value in shown)))


def main() -> None:
    gateway = Gateway(msgspec.json.decode(sys.stdin.buffer.readline(), type=Start))
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the terminal, which then logs out in order
    try:
        gateway.run()
    except Exception as error:
        gateway.end(f"The FIX engine failed: {str(error) or repr(error)}")


if __name__ == "__main__":
    main()
