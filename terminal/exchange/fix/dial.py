"""Reaches a venue, and says in a person's words why it cannot. QuickFIX's own TLS checks no host name."""

import socket
import ssl

from terminal.exchange.fix.venue import Address

_PATIENCE = 10  # seconds
_HOST_MISMATCH, _IP_MISMATCH = 62, 64


class Unreachable(Exception):
    pass


def _context(address: Address) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=address.ca_file or None)
    except OSError:
        raise Unreachable(f"{address.ca_file} holds no PEM certificate: check ca_file") from None
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    if address.cert_file:
        try:
            context.load_cert_chain(address.cert_file, address.key_file or None, password="")
        except OSError:
            raise Unreachable("cert_file and key_file are not a PEM certificate and its unencrypted key") from None
    return context


def dial(address: Address) -> socket.socket:
    where, name = f"{address.host}:{address.port}", address.server_name or address.host
    context = _context(address) if address.tls else None
    try:
        line = socket.create_connection((address.host, address.port), _PATIENCE)
    except (socket.gaierror, UnicodeError):
        raise Unreachable(f"The host {address.host} is not known: check host") from None
    except ConnectionRefusedError:
        raise Unreachable(f"Nothing is listening at {where}: check the port, and the venue's hours") from None
    except OSError as error:
        raise Unreachable(f"{where} cannot be reached: {error.strerror or 'no answer'}") from None
    line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    try:
        return context.wrap_socket(line, server_hostname=name) if context else line
    except ssl.SSLCertVerificationError as error:
        if error.verify_code in (_HOST_MISMATCH, _IP_MISMATCH):
            raise Unreachable(f"The venue's certificate is not for {name}: check host and server_name") from None
        raise Unreachable(f"The venue's certificate is not trusted ({error.verify_message}): check ca_file") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "reason", None) or getattr(error, "strerror", None) or error
        raise Unreachable(f"TLS failed with {where} ({cause}): check that this port takes TLS") from None
