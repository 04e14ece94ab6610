"""A run makes and drops thousands of arrays as long as the survey."""

import ctypes
import sys
from contextlib import suppress

MIB = 2**20
# glibc's mallopt: M_TRIM_THRESHOLD, M_TOP_PAD, M_MMAP_THRESHOLD, and M_ARENA_MAX for threads.
SETTINGS = {-1: 256 * MIB, -2: 32 * MIB, -3: 32 * MIB, -8: 1}


def reuse_freed_memory() -> None:
    """Left alone, glibc hands each one back to the system, which clears it again for the next."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):  # another C library
            mallopt = ctypes.CDLL(None).mallopt
            for setting, size in SETTINGS.items():
                mallopt(setting, size)
