import errno
import pickle
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from tests.support.processes import in_processes, limit_file_size
from vaxdash.storage import cache
from vaxdash.storage.cache import cached_arrays
from vaxdash.storage.folders import cache_dir


class Model:
    """Counts how often it is computed."""

    def __init__(self, size=50_000):
        self.runs, self.arrays = 0, {"hazard": np.arange(float(size)), "file": np.eye(2, dtype=bool)}

    def compute(self):
        self.runs += 1
        return self.arrays

    def ask(self, key="key"):
        np.testing.assert_equal(cached_arrays(key, self.compute), self.arrays)
        return self.runs


def database():
    return closing(sqlite3.connect(next(cache_dir().rglob("cache.db")), isolation_level=None))


def test_what_one_process_computed_another_reads():
    assert in_processes(Model().ask) == [0]
    model = Model()
    assert (model.ask(), model.ask("another key")) == (0, 1)


def test_a_new_version_computes_again(monkeypatch):
    model = Model()
    model.ask()
    monkeypatch.setattr(cache, "_code_version", lambda: "2.0.0")
    assert model.ask() == 2


@pytest.mark.parametrize("pattern", ["*.val", "cache.db"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: b"?" * len(data),
        lambda data: data[:100] + bytes(4000) + data[4100:],
    ],
    ids=["emptied", "cut short", "overwritten", "zeroed in the middle"],
)
def test_damage_costs_one_computation_and_heals(pattern, damage):
    model = Model()
    model.ask()
    path = next(cache_dir().rglob(pattern))
    path.write_bytes(damage(path.read_bytes()))
    assert (model.ask(), model.ask()) == (2, 2)


def test_an_entry_under_the_wrong_key_is_not_believed():
    first, second = Model(5), Model(6)
    first.ask("first"), second.ask("second")
    with database() as connection:
        connection.execute("UPDATE Cache SET value = (SELECT value FROM Cache WHERE rowid = 1)")
    assert second.ask("second") == 2


def test_a_pickled_row_is_refused_unopened(tmp_path):
    class Marker:
        def __reduce__(self):
            return Path.touch, (tmp_path / "unpickled",)

    model = Model(5)
    model.ask()
    with database() as connection:
        connection.execute("UPDATE Cache SET mode = 4, value = ?", [pickle.dumps(Marker())])
    assert (model.ask(), model.ask()) == (2, 2)
    assert not (tmp_path / "unpickled").exists()


@pytest.mark.parametrize("room", [0, 100_000])
def test_a_full_disk_costs_only_time(room):
    def ask_twice():
        limit_file_size(room)
        model = Model()
        assert (model.ask(), model.ask()) == (1, 2)

    assert in_processes(ask_twice) == [0]
    model = Model()
    assert (model.ask(), model.ask()) == (1, 1)


def test_a_process_killed_while_writing_leaves_no_wrong_answer():
    assert in_processes(lambda: (limit_file_size(200_000, fatal=True), Model().ask())) == [-signal.SIGXFSZ]
    model = Model()
    assert (model.ask(), model.ask()) == (1, 1)


def test_a_read_only_folder_costs_only_time(monkeypatch):
    def refuse(*arguments, **settings):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(Path, "mkdir", refuse)
    model = Model()
    assert (model.ask(), model.ask()) == (1, 2)


def test_a_locked_database_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(cache, "LOCK_SECONDS", 0.01)
    model = Model()
    model.ask()
    with database() as connection:
        connection.execute("BEGIN EXCLUSIVE")
        assert model.ask() == 2
    assert model.ask() == 2


def test_processes_that_race_all_get_the_right_answer():
    def ask_many():
        for size in range(5000, 5010):
            Model(size).ask(str(size))

    assert in_processes(ask_many, ask_many, ask_many) == [0, 0, 0]
    assert Model(5009).ask("5009") == 0


def test_the_cache_stays_private_and_within_its_size(monkeypatch):
    monkeypatch.setattr(cache, "SIZE_LIMIT", 2_000_000)
    for index in range(12):
        Model().ask(str(index))
    assert sum(path.stat().st_size for path in cache_dir().rglob("*.val")) <= 2_000_000
    assert next(cache_dir().iterdir()).stat().st_mode & 0o077 == 0


def test_an_error_in_the_model_is_not_swallowed():
    with pytest.raises(ZeroDivisionError):
        cached_arrays("key", lambda: 1 / 0)
