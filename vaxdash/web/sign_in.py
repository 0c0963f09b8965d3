"""Optional sign-in. There are no sessions: each request proves itself, so any replica can answer it."""

import hashlib
import hmac
from ipaddress import IPv4Address, IPv6Address, ip_address

from flask import current_app, g, request
from werkzeug.exceptions import Forbidden, Unauthorized

from vaxdash.web.failed_sign_ins import FailedSignIns
from vaxdash.web.settings import Settings, current_settings

CHALLENGE = 'Basic realm="vaxdash", charset="UTF-8"'


def require_sign_in() -> None:
    """Let a request in if it passes either method that is set up."""
    settings = current_settings()
    if not settings.sign_in:
        return
    if user := _user_named_by_proxy(settings):
        g.user = user
    elif settings.password is None:
        raise Forbidden("Sign in through your organization's address for this site.")
    elif not _has_password(settings.password, _visitor(settings)):
        raise Unauthorized("Sign in with this site's password. Any user name will do.")


def _user_named_by_proxy(settings: Settings) -> str | None:
    """Anybody can send the header, so it counts only on a connection from a trusted address."""
    if settings.user_header is None or not _is_from_proxy(settings):
        return None
    return request.headers.get(settings.user_header, "").strip()


def _is_from_proxy(settings: Settings) -> bool:
    peer = _address(request.remote_addr or "")
    return peer is not None and any(peer in network for network in settings.trusted_proxies)


def _address(text: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(text.strip())
    except ValueError:
        return None
    if isinstance(address, IPv6Address):
        return address.ipv4_mapped or address
    return address


def _visitor(settings: Settings) -> str:
    """The peer, or the address that a trusted proxy saw. One IPv6 subscriber has a whole /64."""
    address = _address(request.remote_addr or "")
    if _is_from_proxy(settings):
        address = _address(request.headers.get("X-Forwarded-For", "").rpartition(",")[2]) or address
    if isinstance(address, IPv6Address):
        return address.packed[:8].hex()
    return str(address)


def _has_password(password: str, visitor: str) -> bool:
    try:
        given = request.authorization
    except ValueError:
        return False
    if given is None or given.type != "basic":
        return False
    guess = _digest(given.password or "")
    is_right = hmac.compare_digest(guess, _digest(password))
    failed_sign_ins: FailedSignIns = current_app.extensions["failed_sign_ins"]
    failed_sign_ins.admit(visitor, guess, is_right)
    return is_right


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="surrogatepass")).digest()
