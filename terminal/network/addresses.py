"""Where a floor is: HOST, HOST:PORT, or several with commas for a cluster."""

from ipaddress import ip_address
from typing import NamedTuple
from urllib.parse import urlsplit

from terminal.network import NetworkError

PORT = 4222


class Address(NamedTuple):
    host: str
    port: int = PORT

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def loopback(self) -> bool:
        try:
            return ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"


def parse_address(text: str) -> Address:
    text = text.strip()
    try:
        parts = urlsplit(text if "://" in text else f"nats://{text}")
        host, port = parts.hostname, PORT if parts.port is None else parts.port
        plain = parts.scheme in ("nats", "tls") and "@" not in parts.netloc and parts.path in ("", "/")
        if host and host.encode("idna") and " " not in host and port and plain:
            return Address(host, port)
    except ValueError:
        pass
    raise NetworkError(f"{text.rpartition('@')[2][:80]!r} is not an address: write it like floor.example.com:{PORT}")


def parse_addresses(text: str) -> list[Address]:
    return [parse_address(each) for each in text.split(",")]
