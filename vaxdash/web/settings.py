"""How the server is set up, from the `VAXDASH_*` environment variables."""

import os
from dataclasses import dataclass

from flask import current_app


@dataclass(frozen=True)
class Settings:
    uploads: bool = False

    @classmethod
    def from_environment(cls, local: bool = False) -> "Settings":
        """`local` says that `vaxdash serve` is listening on loopback."""
        return cls(uploads=os.environ.get("VAXDASH_UPLOADS", "on" if local else "off") == "on")


def uploads_allowed() -> bool:
    """Whether the current request may upload, fit, import or delete."""
    settings: Settings = current_app.config["VAXDASH"]
    return settings.uploads
