"""Samples, volumes, expectations and optima over spectrahedra.

    import spectrawalk as sw

    body = sw.Body.generate("elliptope", size=10)
    print(body.volume(error=0.05))

Everything starts from a Body. The C library does the computing, and docs/python.md is the manual.
"""

from ._library import VERSION as __version__
from .body import Body
from .errors import (
    EmptyError,
    Error,
    FlatError,
    IncompleteError,
    InputError,
    NumericError,
    OutOfMemoryError,
    SpectrawalkWarning,
    StoppedError,
    SystemFailureError,
    UnboundedError,
    UnconvergedError,
    UsageError,
)
from .results.base import Counters, Result, Run
from .results.expectation import Estimate, Expectation
from .results.measures import Fraction, FractionPhase, Integral, Phase, Volume
from .results.optimum import Iteration, Optimum
from .results.queries import Info, OracleAnswer
from .results.sample import Sample

__all__ = [
    "Body",
    "Counters",
    "EmptyError",
    "Error",
    "Estimate",
    "Expectation",
    "FlatError",
    "Fraction",
    "FractionPhase",
    "IncompleteError",
    "Info",
    "InputError",
    "Integral",
    "Iteration",
    "NumericError",
    "Optimum",
    "OracleAnswer",
    "OutOfMemoryError",
    "Phase",
    "Result",
    "Run",
    "Sample",
    "SpectrawalkWarning",
    "StoppedError",
    "SystemFailureError",
    "UnboundedError",
    "UnconvergedError",
    "UsageError",
    "Volume",
    "__version__",
]
