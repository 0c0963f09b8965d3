"""Every command that writes files, on a disk that fills."""

import errno
import os

import pytest

from vaxdash.cli.output import write_file
from vaxdash.whole_files import write_all

EARLIER = {"result.json": b"earlier", "README.txt": b"earlier too"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("command", "files_that_fit"),
    [
        ("impact --save result.json", 0),
        ("impact --templates .", 2),
        ("export us-dc --out result.json --overwrite", 0),
        ("rule --jurisdiction us-dc --save-tiers tiers.json", 0),
        ("templates . --overwrite", 2),
    ],
)
def test_a_full_disk_leaves_the_folder_as_it_was(cli, tmp_path, monkeypatch, command, files_that_fit):
    flushed = []

    def until_full(descriptor):
        flushed.append(descriptor)
        if len(flushed) > files_that_fit:
            raise OSError(errno.ENOSPC, "No space left on device")

    folder = tmp_path / "out"
    write_all({folder / name: content for name, content in EARLIER.items()}, overwrite=False)
    monkeypatch.chdir(folder)
    monkeypatch.setattr(os, "fsync", until_full)
    finished = cli(*command.split())
    assert (finished.code, contents(folder)) == (2, EARLIER)
    assert "No space left on device. Nothing was changed. Make room" in finished.err


def test_one_name_that_is_taken_keeps_every_file_out(tmp_path):
    (tmp_path / "second").write_bytes(b"mine")
    with pytest.raises(FileExistsError):
        write_all({tmp_path / "first": b"1", tmp_path / "second": b"2"}, overwrite=False)
    assert contents(tmp_path) == {"second": b"mine"}


def test_a_private_file_behind_a_link_is_replaced_and_stays_private(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    write_file(tmp_path / "link", b"new", overwrite=True)
    assert ((tmp_path / "real").read_bytes(), (tmp_path / "real").stat().st_mode & 0o777) == (b"new", 0o600)
    assert (tmp_path / "link").is_symlink()
