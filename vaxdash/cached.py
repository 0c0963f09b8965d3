"""Values that are worked out when they are first read.

`cached_property` is without the lock that Python 3.11 shares between all instances, and so between requests.
"""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import nullcontext
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from functools import cached_property
else:

    def cached_property(compute: object) -> object:
        unlocked = functools.cached_property(compute)
        unlocked.lock = nullcontext()
        return unlocked


__all__ = ["OnDemand", "cached_property"]

Key = TypeVar("Key")
Value = TypeVar("Value")


class OnDemand(Mapping[Key, Value]):
    def __init__(self, keys: Iterable[Key], compute: Callable[[Key], Value]) -> None:
        self._keys, self._compute = tuple(keys), compute
        self._known: dict[Key, Value] = {}

    def __getitem__(self, key: Key) -> Value:
        if key not in self._keys:
            raise KeyError(key)
        if key not in self._known:
            self._known[key] = self._compute(key)
        return self._known[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)
