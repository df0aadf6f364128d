"""Settings for a process that exists only to compute: the command's own, and its workers."""

import atexit
import ctypes
import gc
import os
import sys
from contextlib import suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def dedicate() -> None:
    """To take full effect, this must come before NumPy is imported."""
    # The work is spread over processes. More BLAS threads would only spin.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    atexit.register(gc.freeze)  # spares the interpreter's last search through all the tables
    # glibc returns each large array to the system, and the next one pays for the page faults.
    if sys.platform == "linux":
        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 2**24)
            ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, 2**26)
