"""The task sample, whose points the library writes straight into an array."""

import os

import numpy as np

from .. import _arguments, _density, _mpi, _structs
from .._arguments import Doubles, flag
from .._call import Call, Handle, copy_of
from .._library import defaults, lib
from .._task import Task
from ..errors import OutOfMemoryError, StoppedError
from ..results.sample import Sample

# With none of these, the library also chooses the thinning, as it does for the program.
_OWN_CHOICES = {"count", "ess", "chains", "walk", "walk_length", "burn_in", "start"}
_OWN_CHOICES |= {"step_length", "max_reflections", "integrator", "degree"}


class _Buffer:
    """One array if the count is known, and otherwise a piece for each delivery."""

    def __init__(self, call: Call, count: int, n: int) -> None:
        self._call, self._count, self._n = call, count, n
        self._pieces: list[Doubles] = []

    def place(self, _: int, first: int, count: int, chains: int) -> int | None:
        try:
            if not self._count:
                self._pieces.append(np.empty((count, self._n)))
                return int(self._pieces[-1].ctypes.data)
            if not self._pieces:
                self._pieces.append(np.empty((-(-self._count // chains) * chains, self._n)))
            return int(self._pieces[0][first:].ctypes.data)
        except (MemoryError, ValueError) as error:
            self._call.failure = OutOfMemoryError(f"{error}; `output` writes points to a file")
            return None

    def rows(self, count: int) -> Doubles:
        if len(self._pieces) == 1:
            return self._pieces[0][:count]
        return np.concatenate([np.empty((0, self._n)), *self._pieces])


def _load(path: bytes, n: int) -> Doubles:
    """An .npy file may outgrow the memory, so it is mapped. What went down a pipe is gone."""
    if not os.path.isfile(path):
        return np.empty((0, n))
    name = os.fsdecode(path)
    if name.lower().endswith(".npy"):
        return np.asarray(np.load(name, mmap_mode="c"))
    return np.loadtxt(name, delimiter=",", skiprows=1, ndmin=2)[:, 1:]


def _shared(call: Call, rows: Doubles) -> Doubles:
    """Rank 0's, on every rank."""
    shape = call.comm.bcast(rows.shape)
    rows = np.ascontiguousarray(rows) if call.leads else np.empty(shape)
    _mpi.broadcast(call.comm, rows)
    return rows


def sample(task: Task) -> Sample:
    task.refuse_both("count", "ess")
    options = task.fill(
        defaults(_structs.sw_sample_options),
        count=_arguments.count,
        ess=_arguments.positive,
        output=_arguments.path,
        matrices=_arguments.path,
    )
    options.auto_thin = task.get("auto_thin", flag, not _OWN_CHOICES & set(task.given))
    checkpoint, n = task.run_options.checkpoint, task.model.dimension
    if checkpoint and not options.output:  # The points must outlive the process too.
        options.output = checkpoint + b".points.npy"

    def work(call: Call, lmi: Handle) -> Sample:
        sampler = _density.sampler_options(task, call, lmi)
        # Under a time limit, the count may be far beyond what will be drawn.
        buffer = _Buffer(call, 0 if "time_limit" in task.given else options.count, n)
        if not options.output:
            options.buffer = _structs.sw_buffer_fn(buffer.place)
        options.lmi = lmi.pointer
        arguments = (task.body(call, lmi), task.run_options, sampler, options)
        result = task.perform(call, lib.sw_sample, _structs.sw_sample_result, *arguments)

        rows = buffer.rows(result.count)
        waiting = checkpoint and isinstance(call.incomplete, StoppedError)
        if options.output and call.leads and result.count > 0 and not waiting:
            rows = _load(options.output, n)
        if call.comm is not None and "output" not in task.given:
            rows = _shared(call, rows)
        chains = result.run.contents.chains
        draws = len(rows) // chains
        return Sample(
            **task.run_keys(call, lmi, result),
            **{key: copy_of(getattr(result, key), n) for key in ("mean", "mean_se", "sd")},
            density=_density.name(task),
            count=result.count,
            walk_length=result.walk_length,
            min_ess=result.min_ess,
            max_rhat=result.max_rhat,
            points=rows[: draws * chains].reshape(draws, chains, n).swapaxes(0, 1),
            _model=task.model,
        )

    return task.execute(work)
