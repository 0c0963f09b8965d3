"""Keeping the last few results of a slow function, and never working on one of them twice at once."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from functools import wraps
from threading import Lock
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Loaded = TypeVar("Loaded")


def loaded_once(keep: int) -> Callable[[Callable[Arguments, Loaded]], Callable[Arguments, Loaded]]:
    """Like `lru_cache`, but threads that ask with the same arguments share one call, and no others wait for it.

    A failure reaches everyone who was waiting, and is not kept.
    """

    def decorate(load: Callable[Arguments, Loaded]) -> Callable[Arguments, Loaded]:
        lock = Lock()  # Held only to look in these two, never while loading.
        kept: OrderedDict[Hashable, Loaded] = OrderedDict()
        under_way: dict[Hashable, Future[Loaded]] = {}

        @wraps(load)
        def shared(*arguments: Arguments.args, **named: Arguments.kwargs) -> Loaded:
            key = (arguments, frozenset(named.items()))
            own: Future[Loaded] = Future()
            with lock:
                if key in kept:
                    kept.move_to_end(key)
                    return kept[key]
                first = under_way.setdefault(key, own)
            if first is not own:
                return first.result()
            try:
                loaded = load(*arguments, **named)
            except BaseException as error:
                with lock:
                    del under_way[key]
                own.set_exception(error)
                raise
            with lock:
                del under_way[key]
                kept[key] = loaded
                if len(kept) > keep:
                    kept.popitem(last=False)
            own.set_result(loaded)
            return loaded

        return shared

    return decorate
