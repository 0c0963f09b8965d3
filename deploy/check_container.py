"""Run by try-image.sh inside the image, beside the running server, to use it as a department would."""

import errno
import io
import json
import os
import re
import socket
import subprocess
import zipfile
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import urlopen

SITE = "http://127.0.0.1:8050"


def confirm(fact: str, holds: object) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {fact}")
    print(f"ok: {fact}", flush=True)


def fetch(path: str, body: object = None) -> bytes:
    with urlopen(SITE + path, None if body is None else json.dumps(body).encode(), timeout=120) as response:
        return response.read()


def is_read_only(folder: str) -> bool:
    try:
        Path(folder, "probe").touch()
    except OSError as error:
        return error.errno == errno.EROFS
    return False


confirm("it does not run as root", os.geteuid() != 0)
confirm("the root file system is read-only", is_read_only("/tmp"))
confirm("loopback is the only network", [name for _, name in socket.if_nameindex()] == ["lo"])

files = re.findall(r'(?:src|href)="(/[^"]+)"', fetch("/").decode())
confirm("the page's scripts and styles are served", files and all(map(fetch, files)))
confirm("California is compared", json.loads(fetch("/api/v1/compare", {}))["rows"])
confirm("the economic model runs", json.loads(fetch("/api/v1/economics", {}))["rows"])
for page in ("prioritize", "value", "impact"):
    names = zipfile.ZipFile(io.BytesIO(fetch(f"/briefing/{page}", {}))).namelist()
    confirm(f"the {page} briefing is drawn", any(name.endswith(".pdf") for name in names))

tiers = [{"name": "北京市 กรุงเทพมหานคร القاهرة महाराष्ट्र", "any_of": [{"age": "65+"}]}]
query = urlencode({"jurisdiction": "us-vt", "strategy": "tiers", "tiers": json.dumps(tiers)})
pdf = zipfile.ZipFile(io.BytesIO(fetch("/briefing/prioritize", {"query": query}))).read("briefing.pdf")
for script in ("CJK", "Thai", "Arabic", "Devanagari"):
    confirm(f"a name is printed in Noto Sans {script}", f"NotoSans{script}".encode() in pdf)

subprocess.run(["vaxdash", "example", "/cache/example"], check=True, capture_output=True)
fit = re.search(r"^vaxdash fit .*", Path("/cache/example/README.txt").read_text(), re.MULTILINE)[0]
subprocess.run(fit.split(), cwd="/cache/example", check=True, stdout=subprocess.DEVNULL)
confirm("a fit is stored in the data volume", list(Path("/data/jurisdictions").iterdir()))
confirm("the server finds it", json.loads(fetch("/api/v1/compare", {"jurisdiction": "aurelia"}))["rows"])
