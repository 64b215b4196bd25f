"""A connection to NATS that dials again by itself. Nothing is buffered while it is down, so nothing arrives late."""

import asyncio
import logging
import ssl
from collections.abc import Awaitable, Callable, Iterable, Sequence
from contextlib import suppress
from math import ceil
from typing import Any

from nats import errors
from nats.aio.client import Client
from nats.aio.msg import Msg

from terminal.network import NetworkError, timing
from terminal.network.addresses import Address
from terminal.network.badges import Badge

Heard = Callable[[Msg], Awaitable[None]]
TROUBLE = (errors.Error, OSError, TimeoutError)

_PAUSE = 0.2  # seconds between rounds of dialling

log = logging.getLogger(__name__)


class Denied(NetworkError):
    """The server does not know the badge."""


async def _note(error: Exception) -> None:
    log.info("NATS: %r", error)


class Line:
    def __init__(self, addresses: Sequence[Address], badge: Badge, *, certified_as: str | None = None) -> None:
        self.denied = False
        self._addresses, self._badge, self._certified_as = list(addresses), badge, certified_as
        self._subjects: dict[str, Heard] = {}
        self._client: Client | None = None
        self._lost = asyncio.Event()
        self._patience = timing.HANDSHAKE
        self._trust = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        try:
            self._trust.load_verify_locations(cadata=badge.authority)
        except (ssl.SSLError, ValueError, TypeError):
            raise NetworkError("The badge is damaged: ask for a new one") from None

    @property
    def clustered(self) -> bool:
        return bool(self._client and self._client._server_info.get("cluster"))

    def listen(self, subject: str, heard: Heard) -> None:
        """Before the first `dial`."""
        self._subjects[subject] = heard

    async def dial(self) -> None:
        """Try each address once. Raises NetworkError with the most telling cause."""
        failures = []
        for _ in range(len(self._addresses)):
            self._addresses.append(address := self._addresses.pop(0))
            try:
                self._client, self.denied = await self._connect(address), False
                self._patience = timing.REDIAL
                return
            except TROUBLE as error:
                failures.append(_explained(address, error))
        self.denied = any(isinstance(each, Denied) for each in failures)
        raise max(failures, key=lambda each: isinstance(each, Denied))

    async def _connect(self, address: Address) -> Client:
        try:
            return await self._open(address, tls=self._trust, tls_hostname=self._certified_as)
        except errors.SecureConnWantedError:
            if not address.loopback:  # the secret never leaves this machine in the clear
                raise
        return await self._open(address)

    async def _open(self, address: Address, **security: Any) -> Client:
        client, lost = Client(), asyncio.Event()

        async def closed() -> None:
            lost.set()

        try:
            async with asyncio.timeout(self._patience):
                await client.connect(
                    f"nats://{address}",
                    user=self._badge.user,
                    password=self._badge.secret,
                    allow_reconnect=False,
                    max_reconnect_attempts=1,  # otherwise the client keeps calling a dead server until the timeout
                    reconnect_time_wait=0,
                    connect_timeout=ceil(self._patience),
                    ping_interval=ceil(timing.PING),
                    max_outstanding_pings=3,
                    error_cb=_note,
                    closed_cb=closed,
                    **security,
                )
                for subject, heard in self._subjects.items():
                    await client.subscribe(subject, cb=heard)
        except BaseException:
            await _hang_up(client)
            raise
        self._lost = lost
        return client

    async def keep(self) -> None:
        """Runs until it is cancelled."""
        while True:
            while self._client and self._client.is_connected:
                with suppress(TimeoutError):
                    async with asyncio.timeout(2):
                        await self._lost.wait()
            await self.close()
            try:
                await self.dial()
            except NetworkError:
                await asyncio.sleep(_PAUSE * (10 if self.denied else 1))

    async def shut_down(self, tasks: Iterable[asyncio.Task[None]]) -> None:
        """End these tasks, the connection, and whatever else is left on this loop."""
        await _end(tasks)
        await self.close()
        await _end(asyncio.all_tasks() - {asyncio.current_task()})

    async def close(self) -> None:
        client, self._client = self._client, None
        if client:
            await _hang_up(client)

    async def publish(self, subject: str, payload: bytes) -> None:
        """At most once: whoever needs an answer asks again."""
        if self._client:
            try:
                await self._client.publish(subject, payload)
            except TROUBLE as error:
                await _note(error)

    async def request(
        self, subject: str, payload: bytes, seconds: float, headers: dict[str, str] | None = None
    ) -> bytes:
        """Raises one of TROUBLE."""
        if self._client is None:
            raise errors.ConnectionClosedError
        return (await self._client.request(subject, payload, seconds, headers=headers)).data


async def _end(tasks: Iterable[asyncio.Task[Any] | None]) -> None:
    """Cancels again and again, because the NATS client sometimes ignores a cancellation."""
    waiting = {task for task in tasks if task}
    while waiting:
        for task in waiting:
            task.cancel()
        _, waiting = await asyncio.wait(waiting, timeout=0.1)


async def _hang_up(client: Client) -> None:
    with suppress(Exception):  # closing a client that never connected can raise several kinds of error
        await asyncio.wait_for(client.close(), 0.5)


def _explained(address: Address, error: Exception) -> NetworkError:
    if "authorization" in str(error).lower():
        return Denied(f"{address} does not accept this badge: it was removed, or is for another floor")
    if isinstance(error, errors.SecureConnWantedError):
        return NetworkError(f"{address} offers no TLS, so the badge was not sent: run `floorctl tls` on the host")
    if isinstance(error, ssl.SSLCertVerificationError):
        return NetworkError(f"{address} is not this badge's floor, or not under that name: {error.verify_message}")
    return NetworkError(f"No floor answers at {address}: check the address, and that `floorctl host` is running")
