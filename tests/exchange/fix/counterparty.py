"""A FIX venue for tests, on a loopback socket. It shares no code with the adapter, and misbehaves on request."""

import socket
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import count

SOH = "\x01"
ADMIN = ("0", "1", "2", "4", "5", "A")


class Heard(dict):
    """A message: the first value of each tag, and `all` for those that repeat."""

    def __init__(self, raw):
        self.raw = raw
        self.pairs = [(int(tag), value) for tag, _, value in (each.partition("=") for each in raw.split(SOH)[:-1])]
        super().__init__(reversed(self.pairs))

    def all(self, tag):
        return [value for each, value in self.pairs if each == tag]


def option(series):
    root, expiry, right, strike = series.split()
    return [(55, root), (167, "OPT"), (541, expiry.replace("-", "")), (201, int(right == "C")), (202, strike)]


def in_42(fields):
    """A message in 4.4's terms, as 4.2 has it."""
    told = dict(fields)
    traded = "2" if told.get(39) == "2" else "1"
    codes = {"F": (traded, 0), "H": (told.get(39), 1), "G": (told.get(39), 2), "I": (told.get(39), 3)}
    for tag, value in fields:
        if tag == 150:
            yield from zip((150, 20), codes.get(value, (value, 0)), strict=True)
        elif tag == 541:
            yield from ((200, value[:6]), (205, int(value[6:])))
        elif tag != 790:
            yield tag, value


def expiries(message):
    return message.all(541) or [month + day for month, day in zip(message.all(200), message.all(205), strict=True)]


def named(root, expiry, right, strike):
    return f"{root} {expiry[:4]}-{expiry[4:6]}-{expiry[6:]} {'C' if right == '1' else 'P'} {strike}"


@dataclass
class Held:
    ref: str
    id: str
    instrument: list
    side: str
    qty: int
    price: str | None
    fills: dict = field(default_factory=dict)  # ExecID: size and price
    ended: str = ""

    @property
    def filled(self):
        return sum(qty for qty, _ in self.fills.values())

    @property
    def leaves(self):
        return 0 if self.ended else max(0, self.qty - self.filled)


class Counterparty:
    def __init__(self, series, tls=None, *, listens=True, version="4.4", name="VENUE"):
        self.version, self.name = version, name
        self.skew = timedelta()  # of its clock
        self.turns_away = ""  # the reason for refusing a logon
        self.forgotten = set()  # numbers that it gap-fills when they are asked for again
        self.garbles = False
        self.copy = None  # another Counterparty, which is its drop copy
        self.series, self.tls, self.password = series, tls, None
        self.depth = {each: ([("2.00", 50)], [("2.20", 50)]) for each in series}
        self.heard, self.orders, self.quotes = [], {}, {}
        self.ignoring, self.refusing = set(), {}  # message types; and each one's reason
        self.mute = False  # messages are numbered and kept, but lost on the way
        self.drop_in_resend = self.logons = 0
        self.admits = True
        self.lock = threading.RLock()
        self._ids, self._peer, self._pending = count(1), None, {}
        self.reset()
        if listens:
            self._door = socket.create_server(("127.0.0.1", 0))
            self.port = self._door.getsockname()[1]
            threading.Thread(target=self._accept, daemon=True).start()

    def reset(self):
        self.sent, self.expected = [], 1

    def close(self):
        with suppress(OSError):
            self._door.shutdown(socket.SHUT_RDWR)
        self._door.close()
        self.drop()

    def drop(self, *, stay_away=False):
        with self.lock:
            self.admits = not stay_away
            peer, self._peer = self._peer, None
        if peer:
            with suppress(OSError):
                socket.socket.shutdown(peer, socket.SHUT_RDWR)

    def of(self, kind):
        with self.lock:  # so that what a test sees has been acted on, or ignored, already
            return [each for each in self.heard if each[35] == kind]

    def order(self, our_id):
        """By the terminal's own id for it."""
        return self.orders[next(each[11] for each in reversed(self.of("D")) if each.get(526) == our_id)]

    def _accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=(self._door.accept()[0],), daemon=True).start()

    def _serve(self, peer):
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with suppress(OSError), peer, self.tls.wrap_socket(peer, server_side=True) if self.tls else peer as line:
            held = ""
            with self.lock:
                if not self.admits:
                    return
                self._peer, self._pending = line, {}
            while data := line.recv(1 << 16):
                held += data.decode("latin-1")
                while (end := held.find(SOH + "10=")) >= 0 and len(held) >= end + 8:
                    message, held = Heard(held[: end + 8]), held[end + 8 :]
                    with self.lock:
                        if self._peer is line:
                            self._session(message)

    def _write(self, kind, number, fields, again=False):
        now = f"{datetime.now(UTC) + self.skew:%Y%m%d-%H:%M:%S}"
        head = [(35, kind), (49, self.name), (56, "FLOOR"), (34, number), (52, now), *[(43, "Y"), (122, now)] * again]
        fields = in_42(fields) if self.version == "4.2" else fields
        body = "".join(f"{tag}={value}{SOH}" for tag, value in [*head, *fields] if value is not None)
        framed = f"8=FIX.{self.version}{SOH}9={len(body)}{SOH}{body}".encode("latin-1")
        if self._peer and not self.mute:
            with suppress(OSError):
                self._peer.sendall(framed + b"10=%03d\x01" % ((sum(framed) + self.garbles) % 256))

    def send(self, kind, fields=()):
        with self.lock:
            self.sent.append((kind, list(fields)))
            self._write(kind, len(self.sent), fields)
            if self.copy and kind == "8" and (150, "I") not in fields:
                self.copy.send(kind, fields)

    def resend(self, number, *, marked=True):
        """Unasked."""
        with self.lock:
            self._write(self.sent[number - 1][0], number, self.sent[number - 1][1], again=marked)

    def _session(self, message):
        kind, number = message[35], int(message[34])
        self.heard.append(message)
        if kind == "A":
            if message.get(141) == "Y":
                self.reset()
            if self.turns_away:
                return self._log_out(self.turns_away)
            if self.password not in (None, message.get(554), message.get(96)):
                return self._log_out(f"Bad password {message.get(554)}")
            if number < self.expected:
                return self._log_out(f"MsgSeqNum too low, expecting {self.expected} but received {number}")
            self.logons += 1
            self.send("A", [(98, 0), (108, message[108]), (141, message.get(141))])
        elif kind == "2":
            self._resend(int(message[7]))
        if number > self.expected and not self._pending:
            self.send("2", [(7, self.expected), (16, 0)])
        if number >= self.expected:
            self._pending[number] = message
        while due := self._pending.pop(self.expected, None):
            self.expected = int(due[36]) if due[35] == "4" else self.expected + 1
            self._pending = {number: each for number, each in self._pending.items() if number >= self.expected}
            self._act(due)
        return None

    def _log_out(self, text):
        self.send("5", [(58, text)])
        self.drop()

    def _resend(self, first):
        for number, (kind, fields) in list(enumerate(self.sent, 1))[first - 1 :]:
            if kind in ADMIN or number in self.forgotten:
                self._write("4", number, [(123, "Y"), (36, number + 1)], again=True)
                continue
            self._write(kind, number, fields, again=True)
            if kind == "8" and self.drop_in_resend:
                self.drop_in_resend -= 1
                self.drop()

    def _act(self, message):
        kind = message[35]
        if kind == "1":
            self.send("0", [(112, message[112])])
        elif kind == "5":
            self._log_out(None)
        elif kind not in self.ignoring:
            self.answer(message)

    def answer(self, message):
        with self.lock:
            getattr(self, f"on_{message[35]}", lambda _: None)(message)

    def report(self, order, kind, *more, ref=None):
        status = order.ended or ("2" if not order.leaves else "1" if order.filled else "0")
        value = sum(qty * Decimal(price) for qty, price in order.fills.values())
        fields = {37: order.id, 11: ref or order.ref, 17: f"E{next(self._ids)}", 150: kind, 39: status, 54: order.side}
        fields |= {38: order.qty, 44: order.price, 151: order.leaves, 14: order.filled, 6: value / (order.filled or 1)}
        self.send("8", [*(fields | dict(more)).items(), *order.instrument])

    def fill(self, order, qty, price=None, *, tell=True):
        with self.lock:
            id, price = f"E{next(self._ids)}", price or order.price
            order.fills[id] = (qty, price)
            if tell:
                self.report(order, "F", (17, id), (32, qty), (31, price))
            return id

    def bust(self, order, id, *, reopens=False):
        qty, price = order.fills.pop(id)
        order.qty -= 0 if reopens else qty
        self.report(order, "H", (19, id), (32, qty), (31, price))

    def correct(self, order, id, qty, price):
        order.qty -= order.fills[id][0] - qty
        order.fills[id] = (qty, price)
        self.report(order, "G", (19, id), (32, qty), (31, price))

    def hold(self, ref, instrument, side, qty, price):
        self.orders[ref] = Held(ref, f"V{next(self._ids)}", instrument, side, int(qty), price)
        return self.orders[ref]

    def _new(self, message, ref, side):
        instrument = [(tag, message[tag]) for tag in (55, 167, 201, 202) if tag in message]
        instrument += [(541, expiry) for expiry in expiries(message)[:1]]
        order = self.hold(ref, instrument, side, message[38], message.get(44))
        if reason := self.refusing.get(message[35]):
            order.ended = "8"
        self.report(order, "8" if reason else "0", (58, reason))
        return order

    def on_D(self, message):
        order = self._new(message, message[11], message[54])
        series = named(message[55], expiries(message)[0], message[201], message[202])
        sign, levels = (1, self.depth[series][1]) if order.side == "1" else (-1, self.depth[series][0])
        for price, size in levels:
            reached = order.price is None or sign * (Decimal(order.price) - Decimal(price)) >= 0
            if reached and order.leaves and (message[59] != "4" or size >= order.leaves):
                self.fill(order, min(size, order.leaves), price)
        if order.leaves and message[59] in "34":
            order.ended = "4"
            self.report(order, "4")

    def _changing(self, message):
        order = self.orders.get(message[41])
        reason = self.refusing.get(message[35]) or ("" if order and order.leaves else "Too late")
        if reason:
            ids = [(37, order.id if order else "NONE"), (11, message[11]), (41, message[41])]
            return self.send("9", [*ids, (39, "2" if order else "8"), (434, 1 + (message[35] == "G")), (58, reason)])
        self.orders[message[11]], order.ref = order, message[11]
        return order

    def on_F(self, message):
        if order := self._changing(message):
            order.ended = "4"
            self.report(order, "4", (41, message[41]))

    def on_G(self, message):
        if order := self._changing(message):
            order.qty, order.price = int(message[38]), message.get(44)
            self.report(order, "5", (41, message[41]))

    def on_H(self, message):
        if order := self.orders.get(message[11]):
            return self.report(order, "I", (17, 0), (790, message.get(790)))
        missing = Held(message[11], "NONE", [(55, message[55])], message[54], 0, None, ended="8")
        return self.report(missing, "I", (17, 0), (103, 5), (38, None))

    def on_AF(self, message):
        for order in {id(each): each for each in self.orders.values() if each.leaves}.values():
            self.report(order, "I", (17, 0), (584, message[584]))

    def on_s(self, message):
        sides = [self._new(message, ref, side) for ref, side in zip(message.all(11), message.all(54), strict=True)]
        for order in sides:
            if order.leaves:
                self.fill(order, order.qty)

    def on_AB(self, message):
        order = self._new(message, message[11], "B")
        if order.leaves:
            self.fill(order, order.qty)

    def on_S(self, message):
        reason = self.refusing.get("S")
        self.quotes[message[117]] = message
        self._quote_status(message, 5 if reason else 0, reason)

    def on_Z(self, message):
        self._quote_status(message, 1)

    def _quote_status(self, message, status, reason=None):
        kind, symbol = ("AI", message[55]) if self.version == "4.4" else ("b", None)
        self.send(kind, [(117, message[117]), (55, symbol), (297, status), (58, reason)])

    def on_AE(self, message):
        reason = self.refusing.get("AE")
        self.send("AR", [(571, message[571]), (150, message[150]), (939, int(bool(reason))), (55, "XYZ"), (58, reason)])

    def on_x(self, message):
        listed = [pair for each in self.series for pair in option(each)]
        self.send("y", [(320, message[320]), (322, "L1"), (560, 0), (146, len(self.series)), *listed])

    def on_c(self, message):
        for each in self.series:
            self.send("d", [(320, message[320]), (322, "L1"), (323, 4), (393, len(self.series)), *option(each)])

    def on_e(self, message):
        self.send("f", [(324, message[324]), (55, message[55]), (326, 17)])

    def on_V(self, message):
        if message[167] == "CS":
            prices = [(269, 0), (270, "26.00"), (269, 1), (270, "26.04"), (269, 2), (270, "26.02")]
            return self.send("W", [(262, message[262]), (55, message[55]), (167, "CS"), (268, 3), *prices])
        for terms in zip(message.all(55), expiries(message), message.all(201), message.all(202), strict=True):
            self.snapshot(named(*terms))
        return None

    def snapshot(self, series, *more):
        bids, asks = self.depth[series]
        entries = [[(269, kind), (270, price), (271, size)] for kind in (0, 1) for price, size in (bids, asks)[kind]]
        entries += more
        self.send("W", [*option(series), (268, len(entries)), *(pair for entry in entries for pair in entry)])
