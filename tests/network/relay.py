import select
import socket
import threading
from contextlib import suppress

from terminal.network.addresses import Address


class Relay:
    """The air between a handheld and the server. What is sent while it is out is lost."""

    def __init__(self, to):
        self.up = self.down = True
        self._to, self._open = to, True
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = Address(*self._listener.getsockname())
        self._peers, self._handhelds, self._torn = {}, set(), set()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def lost(self):
        """Whether anything has been, yet."""
        return bool(self._torn)

    def _run(self):
        while self._open:
            for ready in select.select([self._listener, *self._peers], [], [], 0.02)[0]:
                if ready is self._listener:
                    self._answer(self._listener.accept()[0])
                elif ready in self._peers:
                    self._carry(ready)
            for source in self._torn & self._peers.keys() if self.up and self.down else ():
                self._cut(source)

    def _answer(self, near):
        try:
            far = socket.create_connection(self._to)
        except ConnectionError:  # the server is between lives
            near.close()
        else:
            self._peers |= {near: far, far: near}
            self._handhelds.add(near)

    def _carry(self, source):
        with suppress(OSError):
            data = source.recv(1 << 16)
            if data and not (self.up if source in self._handhelds else self.down):
                self._torn.add(source)
                return
            if data and source not in self._torn:  # TCP never carries on past a hole
                self._peers[source].sendall(data)
                return
        self._cut(source)

    def _cut(self, source):
        for end in (source, self._peers[source]) if source in self._peers else ():
            del self._peers[end]
            end.close()

    def close(self):
        self._open = False
        self._thread.join()
        for each in (self._listener, *self._peers):
            each.close()
