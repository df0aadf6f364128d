"""A `cached_property` that takes no lock.

In Python 3.11 the standard one holds a lock, shared by all instances, while it computes. A process
forked at that time would inherit the lock held, and two threads could each wait for the other: one
for this lock, and one for Arb's precision. Python 3.12 has dropped the lock.
"""

import functools
from contextlib import nullcontext
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    cached_property = functools.cached_property
else:

    class cached_property(functools.cached_property):  # noqa: N801
        def __init__(self, function):
            super().__init__(function)
            self.lock = nullcontext()
