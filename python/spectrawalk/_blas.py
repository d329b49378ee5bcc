"""Holding the library's BLAS to one thread while any call runs.

The library runs threads of its own, and a seed gives the same bits only if BLAS starts none.
NumPy may share that BLAS, so the last call to end gives it its threads back.
"""

import contextlib
import threading
from collections.abc import Iterator

from ._library import lib

# The calls that get and set the number of threads, in each BLAS that has them.
_CONTROLS = [
    (getattr(lib, getter), getattr(lib, setter))
    for getter, setter in [
        ("openblas_get_num_threads", "openblas_set_num_threads"),
        ("flexiblas_get_num_threads", "flexiblas_set_num_threads"),
        ("MKL_Get_Max_Threads", "MKL_Set_Num_Threads"),
        ("bli_thread_get_num_threads", "bli_thread_set_num_threads"),
    ]
    if hasattr(lib, getter) and hasattr(lib, setter)
][:1]

_lock = threading.Lock()
_calls = 0
_before: list[int] = []


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    global _calls, _before
    with _lock:
        if _calls == 0:
            _before = [get() for get, _ in _CONTROLS]
        _calls += 1
        # Every call sets it, because a BLAS on OpenMP keeps the number for each calling thread.
        for _, put in _CONTROLS:
            put(1)
    try:
        yield
    finally:
        with _lock:
            _calls -= 1
            if _calls == 0:
                for (_, put), threads in zip(_CONTROLS, _before):
                    put(threads)
