"""`cached_property` without the lock that Python 3.11 shares between all instances, and so between requests."""

import functools
from contextlib import nullcontext
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from functools import cached_property
else:

    def cached_property(compute: object) -> object:
        unlocked = functools.cached_property(compute)
        unlocked.lock = nullcontext()
        return unlocked


__all__ = ["cached_property"]
