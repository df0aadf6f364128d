"""Pictures of the constants. They use floats, so nothing here is proven."""

from mertens.reports.plot.canvas import picture
from mertens.reports.plot.classes import along_moduli, classes
from mertens.reports.plot.convergence import convergence
from mertens.reports.plot.overview import overview

__all__ = ["along_moduli", "classes", "convergence", "overview", "picture"]
