"""Keeping the last few results of a slow function, and never working on one of them twice at once."""

from collections.abc import Callable
from threading import Condition
from typing import Any, ParamSpec, TypeVar

from cachetools import LRUCache, cached

Arguments = ParamSpec("Arguments")
Loaded = TypeVar("Loaded")


def loaded_once(
    keep: int, weight: Callable[[Any], float] = lambda loaded: 1
) -> Callable[[Callable[Arguments, Loaded]], Callable[Arguments, Loaded]]:
    """Like `lru_cache`, but threads that ask with the same arguments share one call, and no others wait for it.

    A failure is not kept: the next thread that was waiting tries for itself. A large result may count as several
    of the `keep`, by its `weight`.
    """
    return cached(LRUCache(keep, lambda loaded: min(max(weight(loaded), 1), keep)), condition=Condition())
