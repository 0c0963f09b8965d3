"""Which sites may reach the server and write to it, and the headers that confine a page."""

from collections.abc import Sequence
from urllib.parse import urlsplit

from flask import Flask, Response, request
from werkzeug.exceptions import BadRequest, Forbidden

from vaxdash.web.settings import current_settings, host_name, is_loopback

HEADERS = {
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    "Referrer-Policy": "strict-origin",  # A link can be 16 KB long and can hold an upload's id.
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


def check_host() -> None:
    """Another site can point its own name at this machine (DNS rebinding), but cannot hide that name."""
    settings, name = current_settings(), host_name(request.host)
    if (settings.local or settings.allowed_hosts) and not is_loopback(name) and name not in settings.allowed_hosts:
        raise BadRequest(
            "This server does not answer to that name. Its administrator can add it to VAXDASH_ALLOWED_HOSTS."
        )


def refuse_cross_site_writes() -> None:
    """Browsers say where a request comes from, and a page cannot change that. Scripts say nothing, and are let in."""
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    if site := request.headers.get("Sec-Fetch-Site"):  # Sent only over HTTPS and to loopback.
        allowed = site in ("same-origin", "none")
    else:
        allowed = "Origin" not in request.headers or _is_this_site(request.headers["Origin"])
    if not allowed:
        raise Forbidden(
            "Requests from other sites' pages are refused. If this came from vaxdash's own page, the proxy in front of "
            "it must pass on the Host header."
        )


def _is_this_site(origin: str) -> bool:
    try:
        return urlsplit(origin).netloc.lower() == request.headers.get("Host", "?").lower()
    except ValueError:
        return False


def content_security_policy(script_hashes: Sequence[str]) -> str:
    """Inline styles are allowed because Plotly draws with them."""
    return (
        f"default-src 'self'; script-src 'self' {' '.join(script_hashes)}; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; font-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; "
        "frame-ancestors 'none'"
    )


def add_headers(server: Flask, script_hashes: Sequence[str]) -> None:
    headers = HEADERS | {"Content-Security-Policy": content_security_policy(script_hashes)}

    @server.after_request
    def confine(response: Response) -> Response:
        response.headers.update(headers)
        if request.is_secure:
            response.headers["Strict-Transport-Security"] = "max-age=31536000"
        elif not is_loopback(host_name(request.host)):
            del response.headers["Cross-Origin-Opener-Policy"]  # Over plain HTTP, browsers only complain of it.
        return response
