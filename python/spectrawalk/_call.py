"""One call into the library: its context, the objects that it makes, and how it ends.

The work runs on a thread of its own, while the caller's thread waits. Python delivers Ctrl-C to
the main thread only, so it arrives at once, and never inside a callback, where it would be lost.
The waiting thread also draws the progress bar, so the work never needs the GIL for that.
"""

import atexit
import contextlib
import contextvars
import ctypes
import os
import sys
import threading
import time
import warnings
import weakref
from collections.abc import Callable
from types import FrameType
from typing import Any, Generic, TypeVar

import numpy as np

from . import _blas, _mpi, _structs
from ._arguments import Doubles
from ._library import lib, text
from ._progress import Progress
from .errors import BY_STATUS, Error, IncompleteError, OutOfMemoryError, SpectrawalkWarning

T = TypeVar("T")

POLL_SECONDS = 0.1  # Between two frames of the progress bar.
PATIENCE_SECONDS = 0.5  # How long Ctrl-C waits for the estimate so far.

# The library's names for arguments that Python calls otherwise.
_KEYWORDS = {
    b"sw_lmi_box": b"`box`",
    b"sw_lmi_set_objective": b"`drop_objective`",
    b"ratio_low": b"`ratio_range[0]`",
    b"ratio_high": b"`ratio_range[1]`",
}


def _name_keyword(argument: bytes, name: Any) -> bool:
    keyword = _KEYWORDS.get(argument)
    if keyword:
        ctypes.memmove(name, keyword + b"\0", len(keyword) + 1)
    return keyword is not None


_NAMING = _structs.sw_naming_fn(_name_keyword)


def _release(destroy: Callable[[int], None], pointer: int, context: object) -> None:
    """`context` is here so that it outlives its objects, in whatever order they are collected."""
    destroy(pointer)


class Handle:
    """Owns an object of the library, and stands for its pointer in a call."""

    def __init__(self, pointer: int, destroy: Callable[[int], None], context: object) -> None:
        self.pointer = pointer
        self._as_parameter_ = ctypes.c_void_p(pointer)
        self.close = weakref.finalize(self, _release, destroy, pointer, context)
        self.close.atexit = False  # An interrupted call may still be using it then.


def copy_of(pointer: Any, length: int) -> Any:
    """An array with the doubles at a pointer, or None for NULL."""
    return np.array(pointer[:length], dtype=np.float64) if pointer else None


class Call:
    """What the work of a call sees. With a communicator, its methods are collective."""

    context: Handle

    def __init__(self, comm: Any, spread: bool) -> None:
        self.comm = comm
        # Objects that span ranks must be destroyed by all of them together, which the garbage
        # collector cannot do. So they last for one call.
        self.transient = comm is not None or spread
        self.leads: bool = comm is None or comm.Get_rank() == 0
        self.started = time.monotonic()
        self.numpy_errors = np.geterr()
        self.stage = "preparing"
        self.earlier_warnings: list[str] = []  # Results list them, but they have been shown.
        self.own_warnings: list[str] = []
        self.failure: BaseException | None = None  # From a callback.
        self.incomplete: IncompleteError | None = None
        self.abandoned = False
        self._interrupted = False
        self._is_open = False
        self._opening = threading.Lock()
        self._handles: list[Handle] = []
        self._kept: list[object] = []

    def open(self) -> None:
        out = ctypes.c_void_p()
        if self.comm is None:
            lib.sw_context_create(ctypes.byref(out))
        else:
            _mpi.create_context(self.comm, out)
        if not out.value:
            raise OutOfMemoryError("cannot make a context")
        self.context = Handle(out.value, lib.sw_context_destroy, None)
        lib.sw_context_set_naming(self.context, _NAMING)
        with self._opening:
            self._is_open = True
            lib.sw_context_set_interrupted(self.context, self._interrupted)

    def close(self) -> None:
        with self._opening:
            was_open, self._is_open = self._is_open, False
        if was_open:
            self.own_warnings = self.new_warnings()
            for handle in reversed([self.context, *self._handles] if self.transient else []):
                handle.close()
        self._handles.clear()
        self._kept.clear()

    def interrupt(self) -> None:
        """From any thread."""
        with self._opening:
            self._interrupted = True
            if self._is_open:
                lib.sw_context_set_interrupted(self.context, True)

    def show_progress(self, progress: Progress) -> None:
        """From any thread."""
        with self._opening:
            if not self._is_open:
                return
            stage = lib.sw_context_stage(self.context)
            fraction = lib.sw_context_fraction(self.context)
        progress.show(text(stage) if stage else self.stage, fraction)

    def new_warnings(self) -> list[str]:
        count = lib.sw_context_warning_count(self.context)
        found = [text(lib.sw_context_warning(self.context, index)) for index in range(count)]
        return list(dict.fromkeys(found + self.own_warnings))

    def all_warnings(self) -> tuple[str, ...]:
        found = tuple(dict.fromkeys(self.earlier_warnings + self.new_warnings()))
        return found if self.comm is None else tuple(self.comm.bcast(found))

    def keep(self, value: T) -> T:
        """Holds on to something that the library has a pointer to, until the call ends."""
        self._kept.append(value)
        return value

    def pointer(self, values: Doubles) -> Any:
        return self.keep(values).ctypes.data_as(_structs.c_doubles)

    def _error(self, status: int) -> BaseException:
        message = text(lib.sw_context_message(self.context))
        return BY_STATUS.get(status, Error)(message) if self.failure is None else self.failure

    def do(self, function: Callable[..., int], *arguments: object) -> None:
        """Calls a function that takes the context first, and returns a status."""
        status = function(self.context, *arguments)
        if status != 0:
            raise self._error(status)

    def make(self, function: Callable[..., int], destroy: Any, *arguments: object) -> Handle:
        """The same for one that takes a place for a new object last. The object lives at least
        until the call ends. A task that stops short has a result too, so its exception waits."""
        out = ctypes.c_void_p()
        status = function(self.context, *arguments, ctypes.byref(out))
        if not out.value:
            raise self._error(status)
        self._handles.append(Handle(out.value, destroy, self.context))
        if status != 0:
            error = self._error(status)
            if not isinstance(error, IncompleteError):
                raise error
            self.incomplete = error
        return self._handles[-1]


class _Work(Generic[T]):
    """Does the work of a call on some thread, and keeps what came of it."""

    def __init__(self, call: Call, work: Callable[[Call], T]) -> None:
        self._call, self._work = call, work
        self.done = threading.Event()
        self.results: list[T] = []
        self.error: BaseException | None = None

    def __call__(self) -> None:
        try:
            with _blas.one_thread(), contextlib.closing(self._call):
                self._call.open()
                self.results.append(self._work(self._call))
        except BaseException as error:
            self.error = error
        finally:
            self.done.set()


_abandoned: "weakref.WeakSet[threading.Thread]" = weakref.WeakSet()


@atexit.register
def _await_abandoned() -> None:
    """BLAS frees its buffers at exit, so no call may still be in it. After an uncaught Ctrl-C
    Python ends by a signal instead, which is safe."""
    if getattr(sys, "last_type", None) is not KeyboardInterrupt or hasattr(sys, "ps1"):
        for thread in list(_abandoned):
            if thread.is_alive():
                thread.join()


def _wait(call: Call, work: _Work[T], quiet: bool, must_finish: bool) -> None:
    variables = contextvars.copy_context()
    thread = threading.Thread(target=variables.run, args=[work], name="spectrawalk", daemon=True)
    progress = Progress()
    try:
        thread.start()
        while not work.done.wait(POLL_SECONDS):
            if call.leads and not quiet:
                call.show_progress(progress)
    except BaseException as interruption:  # Ctrl-C, or what another signal's handler raised.
        call.interrupt()
        try:
            work.done.wait(None if must_finish and thread.ident else PATIENCE_SECONDS)
        finally:
            call.abandoned = True
            _abandoned.add(thread)
        if isinstance(interruption, KeyboardInterrupt):
            setattr(interruption, "result", work.results[0] if work.results else None)
        raise
    finally:
        progress.clear()


def warn(message: str) -> None:
    """As from the user's own line, which is the first outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SpectrawalkWarning, stacklevel=level)


def run(
    work: Callable[[Call], T],
    *,
    comm: Any = None,
    spread: bool = False,
    quiet: bool = True,
    must_finish: bool = False,
) -> T:
    """Returns what `work` does, or raises what it raised, after the library's warnings.

    `spread` says that the context will have groups. With `must_finish`, Ctrl-C waits for the work
    however long it takes to stop, so that a checkpoint is written. A second Ctrl-C does not.
    """
    if comm is not None:
        _mpi.check(comm)
    call = Call(comm, spread)
    job = _Work(call, work)
    if comm is None or _mpi.allows_threads():
        _wait(call, job, quiet, must_finish or comm is not None)
    else:
        job()
    try:
        for message in call.own_warnings if call.leads else []:
            warn(message)
    finally:  # A filter may have made the warning an exception, which must not hide the cause.
        if job.error is not None:
            raise job.error
    if call.incomplete:
        call.incomplete.result = job.results[0]
        raise call.incomplete
    return job.results[0]
