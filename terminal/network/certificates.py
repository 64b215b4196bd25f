"""A floor's own certificate authority. Badges carry its certificate, so terminals trust no other server."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from terminal.network import NetworkError

SERVER_DAYS = 825
_AUTHORITY_DAYS = 7300
_PEM = serialization.Encoding.PEM


def _name(text: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, text)])


def _draft(subject: str, key: ec.EllipticCurvePrivateKey, days: int) -> x509.CertificateBuilder:
    now = datetime.now(UTC)
    return (
        x509.CertificateBuilder()
        .subject_name(_name(subject))
        .issuer_name(_name("Floor Terminal authority"))
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))  # a handheld's clock may be behind
        .not_valid_after(now + timedelta(days=days))
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
    )


def _bundle(certificate: x509.Certificate, key: ec.EllipticCurvePrivateKey) -> bytes:
    private = key.private_bytes(_PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return certificate.public_bytes(_PEM) + private


def new_authority() -> bytes:
    """Its certificate and its key."""
    key = ec.generate_private_key(ec.SECP256R1())
    signs_certificates = x509.KeyUsage(False, False, False, False, False, True, True, False, False)
    draft = _draft("Floor Terminal authority", key, _AUTHORITY_DAYS)
    draft = draft.add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
    return _bundle(draft.add_extension(signs_certificates, critical=True).sign(key, hashes.SHA256()), key)


def certificate_of(bundle: bytes) -> str:
    return x509.load_pem_x509_certificate(bundle).public_bytes(_PEM).decode()


def _alternative(name: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ip_address(name))
    except ValueError:
        return x509.DNSName(name.encode("idna").decode())


def new_server(authority: bytes, names: Sequence[str]) -> bytes:
    """A certificate and key for a server that is reached by these names, or on loopback."""
    signer, key = serialization.load_pem_private_key(authority, None), ec.generate_private_key(ec.SECP256R1())
    if not isinstance(signer, ec.EllipticCurvePrivateKey):
        raise NetworkError("The floor's authority has a key that Floor Terminal did not make")
    known_as = [_alternative(name) for name in dict.fromkeys([*names, "localhost", "127.0.0.1", "::1"])]
    uses = [ExtendedKeyUsageOID.SERVER_AUTH, ExtendedKeyUsageOID.CLIENT_AUTH]  # a cluster's routes need both
    draft = (
        _draft("Floor Terminal server", key, SERVER_DAYS)
        .add_extension(x509.SubjectAlternativeName(known_as), critical=False)
        .add_extension(x509.ExtendedKeyUsage(uses), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()), critical=False)
    )
    return _bundle(draft.sign(signer, hashes.SHA256()), key)
