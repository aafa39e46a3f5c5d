"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any

from numba import njit

from litreview.topics.version import code_version


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function so that threads can run it at once, and keep the machine code.

    numba keeps it beside the source or, where that folder is read-only, in the user's cache.
    """
    # The name keys the cache, which would otherwise miss a change in a kernel that this one calls.
    function.__qualname__ = f"{function.__name__}_{code_version()}"
    try:
        return njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # neither can be written, so every run compiles
        return njit(function, nogil=True, error_model="numpy")
