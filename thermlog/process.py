"""Settings of a process that does nothing but run thermlog. The Python API never applies them."""

import atexit
import gc
import os
import sys

_M_TRIM_THRESHOLD, _M_TOP_PAD, _M_MMAP_THRESHOLD, _MADV_HUGEPAGE = -1, -2, -3, 14  # glibc, Linux
_HEAP = 96 * 2**20  # bytes that a usual well fills
_LARGEST_ON_HEAP, _PAGE = 2**24, 2**16


def tune_process() -> None:
    # Spares the search for garbage among the imported modules, on the way and at exit.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    if sys.platform == "linux":
        _spare_page_faults()


def leave(ending: SystemExit) -> None:
    """Exits without taking the modules apart, unless workers or a tracer need an orderly end."""
    if "multiprocessing" in sys.modules or not isinstance(ending.code, int) or sys.gettrace():
        raise ending
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    except (OSError, ValueError, AttributeError):
        raise ending from None
    os._exit(ending.code)


def _spare_page_faults() -> None:
    """Keeps the memory of temporary arrays, and asks for it in large pages."""
    from ctypes import CDLL, c_size_t, c_void_p

    libc = CDLL(None)
    if not hasattr(libc, "mallopt"):
        return
    libc.mallopt(_M_MMAP_THRESHOLD, _LARGEST_ON_HEAP)
    libc.mallopt(_M_TRIM_THRESHOLD, 2 * _HEAP)
    libc.sbrk.restype = libc.malloc.restype = c_void_p
    start = libc.sbrk(c_size_t(0))
    libc.mallopt(_M_TOP_PAD, _HEAP)  # in one step, as a page that is touched early stays small
    libc.free(c_void_p(libc.malloc(c_size_t(2**20))))
    libc.mallopt(_M_TOP_PAD, 2 * _PAGE)
    libc.madvise(c_void_p(start - start % _PAGE), c_size_t(_HEAP), _MADV_HUGEPAGE)
