"""An exception for each status of the library, and the class of its warnings."""

from typing import Any


class Error(Exception):
    """The base of spectrawalk's exceptions."""


class SystemFailureError(Error, OSError):
    """A write or another system call failed."""


class UsageError(Error, ValueError):
    """An argument is out of range."""


class EmptyError(Error):
    """The body has no point."""


class UnboundedError(Error):
    """The body or the objective is unbounded, or the density has an infinite integral."""


class FlatError(Error):
    """The body has no interior, and the task needs one."""


class NumericError(Error, ArithmeticError):
    """The numerics failed, or a function was not finite, before anything was estimated."""


class InputError(Error):
    """A file is missing, malformed or damaged."""


class OutOfMemoryError(Error, MemoryError):
    """The memory ran out, or would have."""


class IncompleteError(Error):
    """The task ended short of its goal. `result` is what it had estimated by then, or None."""

    result: Any = None


class UnconvergedError(IncompleteError):
    """The accuracy asked for was not reached."""


class StoppedError(IncompleteError):
    """The time limit was reached."""


class SpectrawalkWarning(UserWarning):
    """Something that the user should know about an input or a result."""


BY_STATUS: dict[int, type[Error]] = {
    1: SystemFailureError,
    2: UsageError,
    3: EmptyError,
    4: UnboundedError,
    5: FlatError,
    6: NumericError,
    7: InputError,
    8: OutOfMemoryError,
    9: UnconvergedError,
    10: StoppedError,
}
