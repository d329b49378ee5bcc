"""Handing an mpi4py communicator to the library."""

import ctypes
import sys
from typing import Any

from ._arguments import Doubles
from ._library import lib, mpi_version
from .errors import UsageError

MOST_SENT = 2**27  # Doubles in a message, well within the int that counts them.


def _mpi() -> Any:
    """mpi4py's module, or None. Importing it would start MPI, which is for the user to do."""
    return sys.modules.get("mpi4py.MPI")


def check(comm: Any) -> None:
    """Refuses what would crash in the library."""
    mpi = _mpi()
    if mpi is None or not isinstance(comm, mpi.Intracomm):
        raise TypeError(f"`comm` must be an mpi4py intracommunicator, not {type(comm).__name__}")
    if not mpi.Is_initialized() or mpi.Is_finalized():
        raise UsageError("`comm` needs MPI to be running")
    if comm == mpi.COMM_NULL:
        raise UsageError("`comm` is null, or has been freed")
    ours, theirs = mpi_version(), mpi.Get_library_version()
    if not ours:
        raise UsageError("`comm` needs MPI, and spectrawalk was built without it")
    if not theirs.startswith(ours):
        raise UsageError(
            f"spectrawalk uses {ours}, but mpi4py uses {theirs.splitlines()[0]}: "
            "build the two with the same MPI"
        )


def allows_threads() -> bool:
    """Whether a thread other than the main one may call MPI."""
    return bool(_mpi().Query_thread() >= _mpi().THREAD_SERIALIZED)


def create_context(comm: Any, out: ctypes.c_void_p) -> None:
    """An MPI_Comm is an int in MPICH, and a pointer in Open MPI."""
    is_int = _mpi()._sizeof(comm) == ctypes.sizeof(ctypes.c_int)
    kind = ctypes.c_int if is_int else ctypes.c_void_p
    lib.sw_context_create_mpi(kind.from_address(_mpi()._addressof(comm)), ctypes.byref(out))


def broadcast(comm: Any, values: Doubles) -> None:
    """Fills a contiguous array with that of rank 0."""
    flat = values.reshape(-1)
    for first in range(0, flat.size, MOST_SENT):
        comm.Bcast(flat[first : first + MOST_SENT])
