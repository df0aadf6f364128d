"""Pictures of the constants. They use floats, so nothing here is proven."""

from mertens.plot.canvas import picture, with_panels
from mertens.plot.classes import along_moduli, classes
from mertens.plot.convergence import convergence
from mertens.plot.overview import overview

__all__ = ["along_moduli", "classes", "convergence", "overview", "picture", "with_panels"]
