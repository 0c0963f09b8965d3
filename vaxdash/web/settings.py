"""How the server is set up, from the `VAXDASH_*` environment variables."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from pathlib import Path
from urllib.parse import urlsplit

from flask import current_app, request

from vaxdash.errors import InputError
from vaxdash.storage.folders import data_dir, upload_space
from vaxdash.web.data.slots import max_fits

SHORTEST_PASSWORD = 12
LOOPBACK = (ip_network("127.0.0.0/8"), ip_network("::1"))

_NAMES = (
    *("PASSWORD", "PASSWORD_FILE", "USER_HEADER", "TRUSTED_PROXIES", "ALLOWED_HOSTS", "UPLOADS", "BASE_PATH"),
    *("DATA_DIR", "CACHE_DIR", "UPLOAD_SPACE_MB", "MAX_FITS", "IMPACT_DATA", "IMPACT_NAME", "LOG_MESSAGES"),
)
_PROXY_HEADERS = ("Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-IP")


@dataclass(frozen=True)
class Settings:
    local: bool = False
    """Whether this is `vaxdash serve` listening on loopback."""
    uploads: bool | None = None
    """None leaves it to `uploads_allowed`."""
    base_path: str = ""
    """Empty, or such as `/vaxdash`."""
    password: str | None = field(default=None, repr=False)
    user_header: str | None = None
    trusted_proxies: tuple[IPv4Network | IPv6Network, ...] = LOOPBACK
    allowed_hosts: tuple[str, ...] = ()

    @property
    def sign_in(self) -> bool:
        return self.password is not None or self.user_header is not None

    @classmethod
    def from_environment(cls, local: bool = False) -> "Settings":
        """Refuses whatever is unclear, so that a slip never leaves a site open."""
        given = {key.removeprefix("VAXDASH_"): text for key, text in os.environ.items() if key.startswith("VAXDASH_")}
        for name in given.keys() - _NAMES:
            if meant := get_close_matches(name, _NAMES, n=1, cutoff=0.85):
                raise InputError(f"VAXDASH_{name} is not a setting. Did you mean VAXDASH_{meant[0]}?")
        _check_settings_read_later(given)
        return cls(
            local=local,
            uploads=switch("UPLOADS"),
            base_path=_base_path(given.get("BASE_PATH", "")),
            password=_password(given),
            user_header=_user_header(given.get("USER_HEADER")),
            trusted_proxies=tuple(map(_network, _items(given.get("TRUSTED_PROXIES", "")))) or LOOPBACK,
            allowed_hosts=tuple(map(_allowed_host, _items(given.get("ALLOWED_HOSTS", "")))),
        )


def _check_settings_read_later(given: Mapping[str, str]) -> None:
    """Otherwise the first to hear of a slip in one of these would be a visitor."""
    max_fits()
    upload_space()
    switch("LOG_MESSAGES")
    if os.path.isfile(data_dir()):  # noqa: PTH113 (`Path.is_file` raises for a folder that may not be entered.)
        raise InputError("VAXDASH_DATA_DIR must name a folder, not a file.")
    if given.get("IMPACT_DATA") and not os.access(given["IMPACT_DATA"], os.R_OK):
        raise InputError("VAXDASH_IMPACT_DATA must name a folder or file that exists and that the server may read.")


def current_settings() -> Settings:
    settings: Settings = current_app.config["VAXDASH"]
    return settings


def uploads_allowed() -> bool:
    """Whether the current request may upload, fit, import or delete."""
    settings = current_settings()
    if settings.uploads is not None:
        return settings.uploads
    return settings.sign_in or (settings.local and not settings.base_path and not _through_a_proxy())


def _through_a_proxy() -> bool:
    """A proxy that adds no header of its own still shows in its protocol, or in the page that the visitor has open."""
    names = [request.host, *(request.headers[name] for name in ("Origin", "Referer") if name in request.headers)]
    return (
        any(name in request.headers for name in _PROXY_HEADERS)
        or request.environ.get("SERVER_PROTOCOL") == "HTTP/1.0"
        or not all(is_loopback(host_name(name)) for name in names)
    )


def host_name(address: str) -> str:
    """The name in `host:port` or in a URL, in lower case. Empty if there is none."""
    try:
        return urlsplit(address if "://" in address else f"//{address}").hostname or ""
    except ValueError:
        return ""


def is_loopback(name: str) -> bool:
    with suppress(ValueError):
        return ip_address(name).is_loopback
    return name.lower() == "localhost"


def switch(name: str) -> bool | None:
    """A setting that is `on` or `off`, or None when it is not set."""
    text = os.environ.get(f"VAXDASH_{name}", "")
    if text.lower() not in ("", "on", "off"):
        raise InputError(f"VAXDASH_{name} must be on or off, not {text[:40]!r}.")
    return text.lower() == "on" if text else None


def _items(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _base_path(text: str) -> str:
    path = f"/{text.strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*", path):
        raise InputError(f"VAXDASH_BASE_PATH must be a plain path such as /vaxdash, not {text[:60]!r}.")
    return path


def _password(given: Mapping[str, str]) -> str | None:
    password = given.get("PASSWORD")
    if "PASSWORD_FILE" in given:
        if password is not None:
            raise InputError("VAXDASH_PASSWORD and VAXDASH_PASSWORD_FILE are both set. Keep one.")
        try:
            password = Path(given["PASSWORD_FILE"]).read_text(encoding="utf-8-sig").rstrip("\r\n")
        except (OSError, UnicodeError):
            raise InputError("VAXDASH_PASSWORD_FILE must name a UTF-8 text file that the server may read.") from None
    if password is not None and len(password) < SHORTEST_PASSWORD:
        raise InputError(
            f"The password in VAXDASH_PASSWORD or its file needs at least {SHORTEST_PASSWORD} characters. Choose a "
            "longer one, or remove the setting to do without sign-in."
        )
    return password


def _user_header(name: str | None) -> str | None:
    if name is not None and not re.fullmatch(r"[A-Za-z0-9-]+", name):
        raise InputError("VAXDASH_USER_HEADER must be a header's name, such as X-Remote-User, with no underscore.")
    return name


def _network(text: str) -> IPv4Network | IPv6Network:
    try:
        return ip_network(text)
    except ValueError:
        raise InputError(
            f"VAXDASH_TRUSTED_PROXIES must list addresses or networks, such as 127.0.0.1, not {text[:60]!r}."
        ) from None


def _allowed_host(text: str) -> str:
    if not re.fullmatch(r"[\w.:-]+", name := host_name(text)):
        raise InputError(f"VAXDASH_ALLOWED_HOSTS must list whole names, such as health.example, not {text[:60]!r}.")
    return name
