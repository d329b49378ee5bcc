"""Means of functions."""

import dataclasses
import math
from typing import Any

from .. import _plots
from .._arguments import Doubles
from .._text import counted, figure, rounded, table
from .base import OPTIONAL, Run


@dataclasses.dataclass(frozen=True, eq=False, kw_only=True)
class Estimate:
    """`se` and `interval` are the Monte Carlo error of the mean, which more points would shrink.
    `sd` and `quantiles` are the spread of the function itself."""

    name: str
    mean: float
    se: float
    interval: tuple[float, float]
    ess: float
    rhat: float
    sd: float
    quantiles: Doubles | None = dataclasses.field(metadata=OPTIONAL)
    quantile_se: Doubles | None = dataclasses.field(metadata=OPTIONAL)


def _mean_row(estimate: Estimate) -> list[str]:
    low, high = (rounded(end, estimate.se) for end in estimate.interval)
    never = estimate.mean == 0 and estimate.interval[0] == 0 < estimate.interval[1]
    return [
        estimate.name,
        f"< {high}" if never else rounded(estimate.mean, estimate.se),
        "-" if math.isnan(estimate.se) else f"{low} to {high}",
        figure(estimate.se, 2),
        figure(estimate.ess, 3),
        figure(estimate.rhat, 4),
    ]


def _spread_row(estimate: Estimate) -> list[str]:
    row = [estimate.name, figure(estimate.sd, 3)]
    if estimate.quantiles is not None and estimate.quantile_se is not None:
        for quantile, error in zip(estimate.quantiles, estimate.quantile_se):
            row.append(rounded(quantile, estimate.se if math.isnan(error) else error))
    return row


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Expectation(Run):
    """`estimates` is in the order of the functions, and `expectation[name]` finds one by name."""

    density: str
    count: int
    confidence: float
    quantile_levels: Doubles | None = dataclasses.field(metadata=OPTIONAL)
    estimates: tuple[Estimate, ...]

    def __getitem__(self, key: int | str) -> Estimate:
        if not isinstance(key, str):
            return self.estimates[key]
        found = [estimate for estimate in self.estimates if estimate.name == key]
        if len(found) != 1:
            raise KeyError(f"{len(found)} functions have the name {key!r}")
        return found[0]

    def plot(self, title: str | None = None) -> Any:
        """A matplotlib figure of each mean and its interval."""
        rows = [(each.name, each.mean, each.interval) for each in self.estimates]
        return _plots.intervals(rows, self.confidence, self._title() if title is None else title)

    def _title(self) -> str:
        return f"Means over {counted(self.count, 'point')} from the {self.density} density"

    def __repr__(self) -> str:
        interval = f"{100 * self.confidence:g}% interval of the mean"
        headings = ["function", "mean", interval, "std. error", "ESS", "R-hat"]
        tables = [table("<>>>>>", [headings, *map(_mean_row, self.estimates)])]
        if self.quantile_levels is not None:
            levels = [f"{100 * level:g}% quantile" for level in self.quantile_levels]
            rows = [["function", "std. deviation", *levels], *map(_spread_row, self.estimates)]
            tables.append(table("<>" + ">" * len(levels), rows))
        return self._report(self._title(), *tables)
