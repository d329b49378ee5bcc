"""What the tasks share: reading their keywords, setting up the context, and the report of a run."""

import ctypes
import functools
import os
import time
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from . import _arguments, _lmi, _structs
from ._arguments import choice, flag, whole
from ._call import Call, Handle, run
from ._library import VERSION, Enumeration, defaults, lib
from ._model import Model, model_of
from ._table import Table
from ._text import counted
from .errors import UsageError
from .results.base import Counters

T = TypeVar("T")
Converter = Callable[[str, Any], object]

SHORTEST_LIMIT = 1e-9  # A time limit of 0 would mean none.

# A potential is called in every step, and passing the interpreter between threads takes some 50
# microseconds. With fewer variables than this, a step is too short to pay for that.
THREADED_POTENTIAL_DIMENSION = 100


def named(enumeration: Enumeration) -> Converter:
    return functools.partial(choice, words=enumeration.words)


def listed(value: object) -> list[Any]:
    return [] if value is None else list(value) if isinstance(value, (list, tuple)) else [value]


class Task:
    """The keywords of one call of a task. `shared` are those that the class `allowed` lists, and
    `own` the others. One that is None has not been given."""

    def __init__(
        self, command: str, model: Model, allowed: type, shared: Mapping[str, Any], **own: Any
    ) -> None:
        known = [*allowed.__annotations__, *own]
        for name in shared:
            if name not in known:
                hint = _arguments.suggestion(name, known)
                raise TypeError(f"{command}() got an unexpected keyword argument {name!r}{hint}")
        self.command = command
        self.given = {name: value for name, value in {**shared, **own}.items() if value is not None}
        if "project" in self.given:
            model = model.project("project", self.given["project"])
        for other in listed(self.given.get("intersect")):
            model = model.intersect(model_of("intersect", other))
        self.model = model.box("box", self.given["box"]) if "box" in self.given else model
        self.comm = self.given.get("comm", self.model.comm)
        self.body_options = self.fill(defaults(_structs.sw_body_options), rounding=flag)
        self.run_options = self._read_run_options()
        self._prepared_at = 0.0

    def get(self, name: str, convert: Callable[[str, Any], T], default: T) -> T:
        return convert(name, self.given[name]) if name in self.given else default

    def fill(self, options: T, **converters: Converter) -> T:
        """Sets the members of a struct whose keywords were given."""
        for name, convert in converters.items():
            if name in self.given:
                setattr(options, name, convert(name, self.given[name]))
        return options

    def refuse_both(self, first: str, second: str) -> None:
        if first in self.given and second in self.given:
            raise UsageError(f"give `{first}` or `{second}`, not both")

    def _read_run_options(self) -> _structs.sw_run_options:
        options = self.fill(
            defaults(_structs.sw_run_options),
            seed=functools.partial(whole, low=0, high=_arguments.LARGEST_SEED),
            chains=whole,
            kernel=named(Enumeration.KERNEL),
            simd=named(Enumeration.SIMD),
            precision=named(Enumeration.PRECISION),
            time_limit=lambda name, value: _arguments.positive(
                name, _arguments.seconds(name, value)
            ),
            checkpoint=_arguments.path,
            checkpoint_every=_arguments.seconds,
            resume=flag,
        )
        options.draw_seed = "seed" not in self.given
        if "checkpoint_every" in self.given and not options.checkpoint:
            raise UsageError("`checkpoint_every` needs `checkpoint`")
        return options

    def _is_bound_by_python(self) -> bool:
        is_small = self.model.dimension < THREADED_POTENTIAL_DIMENSION
        takes_turns = not self.get("thread_safe", flag, False)
        return callable(self.given.get("potential")) and is_small and takes_turns

    def execute(self, work: Callable[[Call, Handle], T]) -> T:
        """Calls `work` with a context that has its threads and groups, and with the LMI."""
        threads, group_size = self.get("threads", whole, 0), self.get("group_size", whole, 0)
        kernel, source = self.run_options.kernel, self.model.source
        spread = group_size > 0 or Enumeration.KERNEL.words[kernel] == "scalapack"

        def set_up(call: Call) -> T:
            usual = 1 if self._is_bound_by_python() else lib.sw_default_threads(call.context)
            call.do(lib.sw_context_set_threads, threads or usual, threads > 0)
            if spread:
                call.do(lib.sw_context_set_groups, kernel, group_size)
            elif isinstance(source, _lmi.File) and call.transient and kernel == 0:
                call.do(lib.sw_context_fit_groups, *source)
            return work(call, self.model.lmi(call))

        quiet, saves = self.get("quiet", flag, False), bool(self.run_options.checkpoint)
        return run(set_up, comm=self.comm, spread=spread, quiet=quiet, must_finish=saves)

    def body(self, call: Call, lmi: Handle) -> Handle:
        return self.model.body(call, lmi, self.body_options)

    def perform(self, call: Call, function: Any, result: type, *arguments: object) -> Any:
        """Calls the library's task, whose result lasts as long as the call does. As in the
        program, the time that preparation has taken counts towards the limit."""
        self._prepared_at = time.monotonic() - call.started
        if call.comm is not None:
            self._prepared_at = call.comm.bcast(self._prepared_at)
        if self.run_options.time_limit:
            left = self.run_options.time_limit - self._prepared_at
            self.run_options.time_limit = max(left, SHORTEST_LIMIT)
        pointers = (ctypes.byref(a) if isinstance(a, ctypes.Structure) else a for a in arguments)
        made = call.make(function, getattr(lib, f"{result.__name__}_destroy"), *pointers)
        return ctypes.cast(made.pointer, ctypes.POINTER(result)).contents

    def keys(self, call: Call, lmi: Handle) -> dict[str, Any]:
        """Those of every result."""
        table = Table.of(lmi)
        return {
            "version": VERSION,
            "command": self.command,
            "dimension": self.model.dimension,
            "matrix_size": lib.sw_lmi_matrix_size(lmi),
            "hidden": lib.sw_lmi_hidden_count(lmi),
            "warnings": call.all_warnings(),
            "names": table and table.names,
            "variables": self.model.coordinates.labels or None,
            "cells": table and table.cells,
        }

    def run_keys(self, call: Call, lmi: Handle, result: Any) -> dict[str, Any]:
        """Those of every result for which chains ran."""
        report = result.run.contents
        idle = {
            "rank": report.idle_ranks,
            "thread": report.idle_threads * ("threads" in self.given),
        }
        for noun, count in idle.items():
            if count > 0:
                call.own_warnings.append(
                    f"{counted(count, noun)} had no chain; more `chains` would use them all"
                )
        if call.incomplete and self.run_options.checkpoint:
            path = os.fsdecode(self.run_options.checkpoint)
            call.incomplete.args = (f"{call.incomplete}; `resume` goes on from {path}",)
        return {
            **self.keys(call, lmi),
            **{key: getattr(report, key) for key in ("seed", "chains", "ranks", "threads")},
            "group_size": lib.sw_context_group_size(call.context),
            "walk": Enumeration.WALK.words[report.walk],
            "kernel": Enumeration.KERNEL.words[report.kernel],
            "simd": Enumeration.SIMD.words[report.simd],
            "precision": Enumeration.PRECISION.words[report.precision],
            "converged": report.converged,
            "seconds": self._prepared_at + report.seconds,
            "counters": Counters(**{key: getattr(report, key) for key in Counters.__annotations__}),
        }
