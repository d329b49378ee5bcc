"""Volumes, fractions and integrals. The logarithms are natural. Where a double cannot hold the
quantity itself, that is NaN."""

import dataclasses
from typing import Any

from .. import _plots
from .._text import counted, exponential, logarithmic
from .base import Run


@dataclasses.dataclass(frozen=True)
class Phase:
    """One of the ratios that a volume is made of, as docs/volume.md describes them."""

    radius: float
    ratio: float
    ratio_se: float
    segments: int
    method: str


@dataclasses.dataclass(frozen=True)
class FractionPhase:
    """One of the ratios whose product is a fraction."""

    scale: float
    ratio: float
    ratio_se: float
    segments: int
    method: str


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Measure(Run):
    confidence: float
    affine_dimension: int

    def _describe(self, name: str) -> str:
        title = name.capitalize()
        if self.affine_dimension < self.dimension:
            title += f" within an affine hull of {counted(self.affine_dimension, 'dimension')}"
        estimate = (getattr(self, f"log_{name}{part}") for part in ("", "_se", "_interval"))
        return self._report(title, logarithmic(name, *estimate, self.confidence))  # type: ignore


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Volume(_Measure):
    volume: float
    log_volume: float
    log_volume_se: float
    log_volume_interval: tuple[float, float]
    estimator: str | None
    phases: tuple[Phase, ...]

    def __repr__(self) -> str:
        return self._describe("volume")

    def plot(self, title: str | None = None) -> Any:
        """A matplotlib figure of the phases: their ratios, and the body's share in each ball."""
        return _plots.phases(
            [(phase.ratio, phase.ratio_se) for phase in self.phases],
            [phase.radius for phase in self.phases[:-1]],
            ("radius of the ball, after rounding", "share of the body in the ball"),
            f"A volume of {exponential(self.log_volume, 3)}" if title is None else title,
        )


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fraction(_Measure):
    """For an intersection with no volume, `fraction` is 0 and `log_fraction` is -inf."""

    fraction: float
    log_fraction: float
    log_fraction_se: float
    log_fraction_interval: tuple[float, float]
    certified: bool
    method: str | None
    log_body_volume: float
    log_intersection_volume: float
    phases: tuple[FractionPhase, ...]

    def __repr__(self) -> str:
        return self._describe("fraction")

    def plot(self, title: str | None = None) -> Any:
        """A matplotlib figure of the phases, or of the interval if there are fewer than two."""
        title = f"A fraction of {exponential(self.log_fraction, 3)}" if title is None else title
        if len(self.phases) < 2:
            row = ("log fraction", self.log_fraction, self.log_fraction_interval)
            return _plots.intervals([row], self.confidence, title)
        return _plots.phases(
            [(phase.ratio, phase.ratio_se) for phase in self.phases],
            [phase.scale for phase in self.phases],
            ("enlargement of the intersection", "share of the body in it"),
            title,
        )


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Integral(_Measure):
    integral: float
    log_integral: float
    log_integral_se: float
    log_integral_interval: tuple[float, float]
    density: str
    phase_count: int

    def __repr__(self) -> str:
        return self._describe("integral")

    def plot(self, title: str | None = None) -> Any:
        """A matplotlib figure of the logarithm and its interval."""
        title = f"An integral of {exponential(self.log_integral, 3)}" if title is None else title
        row = ("log integral", self.log_integral, self.log_integral_interval)
        return _plots.intervals([row], self.confidence, title)
