"""Finds the package's functions that remember their results."""

import gc
from functools import lru_cache


def live_objects():
    """Return all that the collector knows. It would hide what `quick.py` has frozen."""
    gc.unfreeze()
    found = gc.get_objects()
    gc.freeze()
    return found


def remembering():
    """Return those of the modules that are loaded, also where only a closure holds them."""
    cached = type(lru_cache(abs))
    return [
        one
        for one in live_objects()
        if type(one) is cached and str(one.__module__).startswith("mertens.")
    ]
