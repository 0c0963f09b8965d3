"""Set vaxdash up in .venv, and run it. This needs only Python 3.11 to 3.14.

  python3 bootstrap.py serve [--host HOST] [--port PORT]   start the dashboard
  python3 bootstrap.py test [pytest's arguments]           run the tests
  python3 bootstrap.py develop                             only install what the tests and checks need

Packages are installed the first time, and again only when the requirements change.
"""

import hashlib
import os
import platform
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST_PYTHON, NEWEST_PYTHON = (3, 11), (3, 14)
"""The pinned packages come ready-built for these. This file must start on Python 3.6 too, to say so."""
PIP = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def must(command: "list[str]", remedy: str) -> None:
    if subprocess.run(command, cwd=ROOT, check=False).returncode:
        sys.exit(f"Error: {remedy}")


def has_environment() -> bool:
    probe = f"import pip, sys; sys.exit(not {OLDEST_PYTHON} <= sys.version_info[:2] <= {NEWEST_PYTHON})"
    return Path(PYTHON).exists() and not subprocess.run([PYTHON, "-c", probe], stderr=subprocess.DEVNULL).returncode


def check_python() -> None:
    if OLDEST_PYTHON <= sys.version_info[:2] <= NEWEST_PYTHON:
        return
    oldest, newest = (f"{major}.{minor}" for major, minor in (OLDEST_PYTHON, NEWEST_PYTHON))
    launcher = f"py -{newest}" if os.name == "nt" else f"python{newest}"
    sys.exit(
        f"Error: vaxdash needs Python {oldest} to {newest}, and this is {platform.python_version()}. Install one of "
        f"those beside it, and start with that, as in: {launcher} bootstrap.py serve"
    )


def install(requirements: str) -> None:
    if not has_environment():
        check_python()
        say(f"Making {VENV}")
        for stamp in VENV.glob("*.installed"):
            stamp.unlink()
        must(
            [sys.executable, "-m", "venv", str(VENV)],
            "the environment could not be made. On Debian or Ubuntu, install the package python3-venv and try again.",
        )
        if not has_environment():
            sys.exit(f"Error: {VENV} is damaged or belongs to another Python. Delete it and try again.")
    files = {"pyproject.toml", "requirements.txt", requirements}
    wanted = hashlib.sha256(os.fsencode(ROOT) + b"".join((ROOT / name).read_bytes() for name in sorted(files)))
    stamp = VENV / f"{requirements}.installed"
    if stamp.exists() and stamp.read_text() == wanted.hexdigest():
        return
    say(f"Installing the packages in {requirements}. This takes a minute or two, once.")
    remedy = "the packages could not be installed. Check the messages above and the network, and try again."
    must([*PIP, "--requirement", requirements], remedy)
    must([*PIP, "--no-deps", "--editable", "."], remedy)
    must([PYTHON, "-m", "compileall", "-q", "vaxdash"], remedy)  # pip does so only for what it copies.
    stamp.write_text(wanted.hexdigest())


def is_root_on_debian() -> bool:
    with suppress(OSError):
        return platform.freedesktop_os_release()["ID"] == "debian" and os.geteuid() == 0
    return False


def get_browser() -> None:
    """The tests look for a browser in this same order."""
    on_the_path = map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser"))
    if os.environ.get("VAXDASH_TEST_BROWSER") or any(on_the_path):
        return
    remedy = "no browser could be installed for the tests. Set VAXDASH_TEST_BROWSER to the path of Chrome or Chromium."
    if is_root_on_debian():
        say("Installing Debian's chromium for the browser tests.")
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        subprocess.run(["apt-get", "update", "-qq"], check=False)  # One broken source need not stop us.
        must(["apt-get", "install", "-y", "-qq", "--no-install-recommends", "chromium", "fonts-dejavu-core"], remedy)
    else:
        must([PYTHON, "-m", "playwright", "install", "--only-shell", "chromium"], remedy)


def hand_over(*arguments: str) -> NoReturn:
    """Become the command, so that Ctrl+C and the exit code are its own. Windows cannot, and waits for it."""
    if os.name != "nt":
        os.execv(PYTHON, [PYTHON, *arguments])
    with suppress(KeyboardInterrupt):
        sys.exit(subprocess.run([PYTHON, *arguments], check=False).returncode)
    sys.exit(130)


def main(command: str = "", *arguments: str) -> None:
    if command not in ("serve", "test", "develop"):
        say(__doc__)
        sys.exit(0 if command in ("-h", "--help") else 2)
    if command == "serve":
        install("requirements.txt")
        hand_over("-m", "vaxdash", "serve", *arguments)
    install("requirements-dev.txt")
    get_browser()
    if command == "test":
        os.chdir(ROOT)
        hand_over("-m", "pytest", *(arguments or ("--numprocesses=auto", "--maxprocesses=4")))


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
