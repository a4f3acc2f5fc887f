"""Sharing the work on a large network among threads, with the same answer on any number of them.

Work is cut into parts by its size alone, and the parts' results are joined in their order.
"""

import contextlib
import contextvars
import functools
import itertools
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numba
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")

#: A pass over fewer pairs or coordinates than this takes about as long as waking a thread.
_LEAST_PART = 40_000
#: These passes wait on memory, so more threads than this would gain little.
_MOST_PARTS = 4

_pool: contextvars.ContextVar[ThreadPoolExecutor | None] = contextvars.ContextVar("pool", default=None)


@functools.cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


@contextlib.contextmanager
def threads_for(pairs: int) -> Iterator[None]:
    """Within this block `in_parallel` uses as many threads as BLAS and numba are allowed.

    BLAS itself is held to one, because its sums depend on the number of its threads.
    """
    if pairs < 2 * _LEAST_PART:
        yield
        return
    allowed = [library["num_threads"] for library in _blas().info()]
    count = min(_MOST_PARTS, vars(numba.config)["NUMBA_NUM_THREADS"], *allowed)
    with _blas().limit(limits=1), ThreadPoolExecutor(count) as pool:
        token = _pool.set(pool if count > 1 else None)
        try:
            yield
        finally:
            _pool.reset(token)


def in_parallel(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`[function(item) for item in items]`. It gains only where the function runs kernels or large ufuncs."""
    items, pool = list(items), _pool.get()
    return list(map(function, items) if pool is None or len(items) < 2 else pool.map(function, items))


def parts(size: int, count: int | None = None) -> list[slice]:
    """`range(size)` in `count` equal runs; by default in as many as are worth a thread each."""
    count = count or (1 if size < 2 * _LEAST_PART else 2 if size < 4 * _LEAST_PART else _MOST_PARTS)
    return list(itertools.starmap(slice, itertools.pairwise(size * k // count for k in range(count + 1))))
