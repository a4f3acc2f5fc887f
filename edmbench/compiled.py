"""The one way in which loops are compiled."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordering lets sums vectorise. The flags that assume away NaN and infinity stay off.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


class _Cache(FunctionCache):
    """A cache that a full disk does not stop: the kernel is then compiled again by the next program."""

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)


def kernel(function: Function) -> Function:
    """Compile a loop with numba on first use, and cache it on disk if there is room.

    A kernel may call only kernels of its own file, because numba's cache misses edits to any other.
    """
    compiler: Any = numba.njit
    compiled = compiler(nogil=True, fastmath=_FAST_MATH, error_model="numpy")(function)
    # As cache=True does, which raises this error if no folder can be written.
    with contextlib.suppress(RuntimeError):
        compiled._cache = _Cache(function)
    return cast(Function, compiled)
