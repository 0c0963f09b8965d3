"""Requests as the Data page sends them."""

import json

from vaxdash.intake.fit.examples import EXAMPLE_KINDS, SETTINGS_FILE, example_files


def envelope(files, options=None):
    """The body for /data/read and /data/fit. `files` are (kind, name, bytes), with corrections as a fourth item."""
    listed = [
        {"kind": kind, "name": name, "size": len(data), "corrections": dict(*said)} for kind, name, data, *said in files
    ]
    head = json.dumps({"version": 1, "files": listed, "options": options or {}})
    return b"".join([head.encode(), b"\n", *(file[2] for file in files)])


def example_envelope():
    files = example_files()
    return envelope(
        [(kind, name, files[name]) for name, kind in EXAMPLE_KINDS.items()], json.loads(files[SETTINGS_FILE])
    )


def events(body):
    """The lines of a fit's answer. The last has `id` and `token`, or `error`."""
    return [json.loads(line) for line in body.splitlines()]
