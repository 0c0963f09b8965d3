"""Optional sign-in. There are no sessions: each request proves itself, so any replica can answer it."""

import hashlib
import hmac
from ipaddress import IPv6Address, ip_address

from flask import g, request
from werkzeug.exceptions import Forbidden, Unauthorized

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
    elif not _has_password(settings.password):
        raise Unauthorized("Sign in with this site's password. Any user name will do.")


def _user_named_by_proxy(settings: Settings) -> str | None:
    """Anybody can send the header, so it counts only on a connection from a trusted address."""
    if settings.user_header is None:
        return None
    try:
        peer = ip_address(request.remote_addr or "")
    except ValueError:
        return None
    if isinstance(peer, IPv6Address):
        peer = peer.ipv4_mapped or peer
    trusted = any(peer in network for network in settings.trusted_proxies)
    return request.headers.get(settings.user_header, "").strip() if trusted else None


def _has_password(password: str) -> bool:
    try:
        given = request.authorization
    except ValueError:
        return False
    if given is None or given.type != "basic":
        return False
    return hmac.compare_digest(_digest(given.password or ""), _digest(password))


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="surrogatepass")).digest()
