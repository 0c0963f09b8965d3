"""The link and the command that repeat a briefing, and the versions that made it."""

import platform
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from urllib.parse import quote, urlsplit

from vaxdash.errors import InputError
from vaxdash.links import to_text
from vaxdash.report.content import Block, Code, Section, points
from vaxdash.scenarios import is_switch
from vaxdash.version import __version__

LOCAL_SITE = "http://127.0.0.1:8050"
"""Where `vaxdash serve` listens."""
SCENARIO_FILE = "scenario.json"
README = "README.txt"

LONGEST_PRINTED_LINK = 1_000
LONGEST_LINK = 8_000
"""Servers and proxies refuse much longer ones."""

_LIBRARIES = ("numpy", "pandas", "scipy", "statsmodels", "typst")
_SAFE_IN_ANY_SHELL = re.compile(r"[A-Za-z0-9_.,+=-]{1,70}")


def site_address(site: str | None) -> str:
    """The dashboard's address with any sub-path, and no slash at the end."""
    site = site or LOCAL_SITE
    try:
        parts = urlsplit(site.strip())
        host = parts.netloc.encode("idna").decode()
    except ValueError:
        host = ""
    known = re.fullmatch(r"([\w.-]+|\[[0-9a-fA-F:.]+\])(:\d{1,5})?", host) and parts.scheme in ("http", "https")
    if not known or parts.query or parts.fragment or len(site) > 300:
        raise InputError(
            "The site should be the dashboard's address, such as https://health.example/vaxdash, with no password and "
            "nothing after its path.",
            "site",
        )
    return f"{parts.scheme}://{host}{quote(parts.path.rstrip('/'), safe='/%~', errors='replace')}"


def flags(settings: Mapping[str, object]) -> list[str]:
    """The settings as flags, where they need no quoting. Otherwise the scenario file, which means the same anywhere."""
    spelled = []
    for name, value in settings.items():
        flag, text = name.replace("_", "-"), _flag_value(value)
        if not _SAFE_IN_ANY_SHELL.fullmatch(text):
            return [f"--scenario {SCENARIO_FILE}"]
        if is_switch(name, value):
            spelled.append(f"--{flag}" if value else f"--no-{flag}")
        else:
            spelled.append(f"--{flag} {text}")
    return spelled


def _flag_value(value: object) -> str:
    if isinstance(value, dict):
        return ",".join(f"{key}={to_text(entry)}" for key, entry in value.items())
    return to_text(value)


@dataclass(frozen=True)
class Repeat:
    link: str
    command_parts: Sequence[str]
    notes: Sequence[str] = ()
    """What else a reader needs before the link or the command works."""
    data_versions: Mapping[str, str] = field(default_factory=dict)

    @property
    def command(self) -> str:
        return " ".join(self.command_parts)

    @property
    def versions(self) -> dict[str, str]:
        software = {"vaxdash": __version__, "Python": platform.python_version()}
        return software | {name: version(name) for name in _LIBRARIES} | dict(self.data_versions)

    @property
    def all_notes(self) -> list[str]:
        notes = list(self.notes)
        if self.link.startswith(f"{LOCAL_SITE}/"):
            notes.append("The link opens on a computer that is running “vaxdash serve”.")
        if len(self.link) > LONGEST_LINK:
            notes.append("A link this long may be refused by a server. The command has no such limit.")
        return notes

    def section(self, sources: Sequence[str]) -> Section:
        link: Block = Code("This link opens the same scenario in the dashboard:", url=self.link)
        if len(self.link) > LONGEST_PRINTED_LINK:
            link = f"The link to this scenario is too long to print. It is in {README}, which comes with this briefing."
        where = f", in the folder that holds its {SCENARIO_FILE}" * (SCENARIO_FILE in self.command)
        versions = ", ".join(f"{name} {number}" for name, number in self.versions.items())
        tables = "Every table is in the CSV files and the workbook, which also lists each parameter."
        return Section(
            "How to repeat this",
            [
                link,
                Code(f"This command makes the briefing again{where}:", parts=self.command_parts),
                *points(
                    ("Note", [" ".join(self.all_notes)]),
                    ("Tables", [tables]),
                    ("Versions", [f"{versions}."]),
                    ("Sources", sources),
                    small=True,
                ),
            ],
        )
