"""The figures, from plain numbers. matplotlib is imported only when one is drawn."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._arguments import Doubles
from .errors import UsageError

WIDTH = 8.0  # In inches, like the heights.
MOST_TRACES = 4  # More chains, draws or points would only blacken a figure.
MOST_DRAWS = 1000
MOST_POINTS = 10000
BINS = 40


def _plain(text: str) -> str:
    """matplotlib would read what stands between dollars as a formula."""
    return text.replace("$", r"\$")


def _figure(rows: int, columns: int, size: tuple[float, float], title: str) -> tuple[Any, Any]:
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(rows, columns, figsize=size, squeeze=False, layout="constrained")
    if title:
        figure.suptitle(_plain(title))
    return figure, axes


def _count_along(axes: Any, label: str) -> None:
    axes.set_xlabel(label)
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)


def phases(
    ratios: Sequence[tuple[float, float]],
    sizes: Sequence[float],
    labels: tuple[str, str],
    title: str,
) -> Any:
    """`ratios` has each with its standard error. The first of them cut the body down to `sizes`."""
    if not ratios:
        raise UsageError("the run has no phases to draw")
    figure, (axes,) = _figure(1, 2 if sizes else 1, (WIDTH, 3.5), title)
    ratio, error = np.transpose(ratios)
    axes[0].errorbar(np.arange(len(ratio)) + 1, ratio, 2 * error, fmt="o", capsize=3)
    axes[0].set(ylabel="ratio ± 2 standard errors", ylim=(0, None))
    _count_along(axes[0], "phase")
    if sizes:
        axes[1].plot(sizes, np.cumsum(np.log10(ratio[: len(sizes)])), "o-")
        axes[1].set(xlabel=labels[0], ylabel=f"log10 of the {labels[1]}")
    return figure


def intervals(
    rows: Sequence[tuple[str, float, tuple[float, float]]], confidence: float, title: str
) -> Any:
    """Each row has a scale of its own, since an interval may be narrow beside other values."""
    figure, axes = _figure(len(rows), 1, (WIDTH, 0.9 + 0.7 * len(rows)), title)
    for (panel,), (name, value, interval) in zip(axes, rows):
        panel.plot(interval, [0, 0], "|-", color="C0")
        panel.plot([value], [0], "o", color="C0")
        panel.set_yticks([0], [_plain(name)])
        panel.margins(x=0.5)
        panel.ticklabel_format(axis="x", useOffset=False)
    axes[-1, 0].set_xlabel(f"estimate, and its {100 * confidence:g}% interval")
    return figure


def marginals(points: Doubles, labels: Sequence[str], title: str) -> Any:
    figure, axes = _figure(len(labels), 2, (WIDTH, 0.6 + 1.8 * len(labels)), title)
    draws = np.arange(0, points.shape[1], -(-points.shape[1] // MOST_DRAWS))
    for (left, right), label, values in zip(axes, labels, np.moveaxis(points, 2, 0)):
        low, high = values.min(), values.max()
        is_constant = high - low <= 1e-12 * max(abs(low), abs(high))
        margin = max(abs(low), 1.0) / 2 if is_constant else 0.0
        left.hist(values.ravel(), BINS, range=(low - margin, high + margin), density=True)
        left.set(xlabel=_plain(label), ylabel="density")
        right.plot(draws, values[:MOST_TRACES, draws].T, linewidth=0.6)
        right.set_ylabel(_plain(label))
        _count_along(right, "draw")
    return figure


def history(temperature: Doubles, best: Doubles, bound: Doubles, title: str) -> Any:
    figure, ((left, right),) = _figure(1, 2, (WIDTH, 3.5), title)
    iteration = np.arange(len(best)) + 1
    left.plot(iteration, best, label="best point")
    left.set_ylabel("objective")
    right.semilogy(iteration, temperature, "--", color="C2", label="temperature")
    if np.isfinite(bound).any():
        left.plot(iteration, bound, label="proved bound")
        right.plot(iteration, abs(best - bound), color="C1", label="gap to the bound")
    for axes in left, right:
        _count_along(axes, "iteration")
        axes.legend()
    return figure


def section(outline: Doubles, points: Doubles, labels: Sequence[str], title: str, axes: Any) -> Any:
    """A body in the plane. `axes` may be None."""
    if axes is None:
        _, ((axes,),) = _figure(1, 1, (5.5, 5.0), "")
    axes.fill(*outline.T, color="C0", alpha=0.12, linewidth=0)
    axes.plot(*outline.T, color="C0")
    shown = points[:: max(-(-len(points) // MOST_POINTS), 1)]
    axes.plot(*shown.T, ".", color="C1", markersize=2.5)
    axes.set(xlabel=_plain(labels[0]), ylabel=_plain(labels[1]), title=_plain(title))
    width, height = np.ptp(outline, axis=0)
    if 1 / 3 < width / height < 3:
        axes.set_aspect("equal")
    return axes.figure
