"""Slowing whoever guesses at the password."""

import math
from collections import OrderedDict
from threading import Lock
from time import monotonic
from typing import NamedTuple

from werkzeug.exceptions import TooManyRequests

FREE_GUESSES = 10
SECONDS_A_GUESS = 6
MOST_VISITORS = 10_000


class _Record(NamedTuple):
    forgiven_at: float
    """When all of the visitor's wrong guesses will have been waited out."""
    last_guess: bytes


class FailedSignIns:
    """A visitor may be wrong a few times at once, and after that once in some seconds."""

    def __init__(self) -> None:
        self._records: OrderedDict[str, _Record] = OrderedDict()
        self._lock = Lock()

    def admit(self, visitor: str, guess: bytes, is_right: bool) -> None:
        """Refuses a right guess too while the visitor must wait, or the refusal would give the answer away.

        An open tab that repeats an old password is counted once.
        """
        with self._lock:
            now = monotonic()
            record = self._records.get(visitor, _Record(now, b""))
            wait = math.ceil(record.forgiven_at - now - (FREE_GUESSES - 1) * SECONDS_A_GUESS)
            if wait > 0:
                raise TooManyRequests(
                    f"Too many wrong passwords came from your address. Wait {wait} s, and try again.", retry_after=wait
                )
            if is_right or guess == record.last_guess:
                return
            self._records[visitor] = _Record(max(record.forgiven_at, now) + SECONDS_A_GUESS, guess)
            self._records.move_to_end(visitor)
            if len(self._records) > MOST_VISITORS:
                self._records.popitem(last=False)
