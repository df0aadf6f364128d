"""The modules of the package that can be loaded in advance."""

from pathlib import Path

import mertens

_LEFT_OUT = {"__main__", "cluster"}  # The first runs the command, and the second needs an extra.


def names():
    """`pkgutil.walk_packages` would import `mertens.plot`, and with it all of Matplotlib."""
    package = Path(mertens.__file__).parent
    files = (path.relative_to(package).with_suffix("") for path in package.rglob("*.py"))
    return sorted(
        ".".join(("mertens", *file.parts)).removesuffix(".__init__")
        for file in files
        if file.name not in _LEFT_OUT and file.parts[0] != "plot"
    )
