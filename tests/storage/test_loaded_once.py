"""A slow load holds up only those who want the same thing."""

from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event

import pytest

from tests.support import tidy_tables
from vaxdash.storage import models
from vaxdash.storage.loaded_once import loaded_once
from vaxdash.storage.store import save_upload

PATIENCE = 20


def test_a_cold_jurisdiction_is_built_once_and_does_not_stall_one_in_memory(monkeypatch):
    warm, cold = models.load_risk_table("us-dc"), save_upload(tidy_tables.build()).id
    started, may_finish, builds = Event(), Event(), []

    build = models.build_risk_table

    def slowly(*arguments):
        builds.append(arguments)
        started.set()
        may_finish.wait()
        return build(*arguments)

    monkeypatch.setattr(models, "build_risk_table", slowly)
    with ThreadPoolExecutor(4) as pool:
        try:
            loads = [pool.submit(models.load_risk_table, cold) for _ in range(3)]
            assert started.wait(PATIENCE)
            assert pool.submit(models.load_risk_table, "us-dc").result(PATIENCE) is warm
        finally:
            may_finish.set()
    assert len(builds) == len({id(load.result()) for load in loads}) == 1


def test_a_failure_leaves_nobody_waiting_and_is_not_kept():
    may_finish, outcomes = Event(), [OSError("the disk is busy")]

    @loaded_once(keep=1)
    def load():
        may_finish.wait()
        if outcomes:
            raise outcomes[0]
        return "loaded"

    with ThreadPoolExecutor(2) as pool:
        loads = [pool.submit(load) for _ in range(2)]
        wait(loads, timeout=0.05)
        may_finish.set()
        for each in loads:
            with pytest.raises(OSError, match="busy"):
                each.result(PATIENCE)
    outcomes.clear()
    assert load() == "loaded"


def test_the_least_recently_used_is_let_go():
    calls = []
    load = loaded_once(keep=2)(calls.append)
    for name in "abacab":
        load(name)
    assert calls == list("abcb")
