"""The Mertens constants of the primes in arithmetic progressions, with every digit proven.

The names in `__all__` are public. All submodules are private, and may change in any release.
"""

from typing import TYPE_CHECKING

from mertens.errors import InputError, RunError
from mertens.values import ComplexValue, Constants, Value
from mertens.version import __version__

__all__ = [
    "ComplexValue",
    "Constants",
    "InputError",
    "RunError",
    "Value",
    "__version__",
    "class_constants",
    "evaluate",
    "l_tail",
    "load",
    "load_named",
    "load_table",
    "modulus_constants",
    "prime_product",
    "prime_product_by_class",
    "prime_sum",
    "prime_sum_by_class",
    "run",
]

if TYPE_CHECKING:
    from mertens.api.computing import (
        class_constants,
        evaluate,
        l_tail,
        modulus_constants,
        prime_product,
        prime_product_by_class,
        prime_sum,
        prime_sum_by_class,
    )
    from mertens.api.loading import load, load_named, load_table
    from mertens.api.running import run
else:
    # The functions load on first use, so that the command can set up NumPy before importing it.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'mertens' has no attribute {name!r}")
        from importlib import import_module

        from mertens.errors import refusing_deep_nesting
        from mertens.machine.threads import single_threaded

        home = "running" if name == "run" else "loading" if name.startswith("load") else "computing"
        function = getattr(import_module(f"mertens.api.{home}"), name)
        function = single_threaded(refusing_deep_nesting()(function))
        function.__module__ = __name__  # Pickle will look for it there.
        return globals().setdefault(name, function)

    def __dir__() -> list[str]:
        return __all__
