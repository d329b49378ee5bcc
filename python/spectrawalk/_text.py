"""Numbers and tables as the reports show them."""

import math
from collections.abc import Iterable, Sequence

MOST_COORDINATES = 6


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.2g} s"
    if seconds < 6000:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:.1f} h"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(value: float, digits: int) -> str:
    """At least `digits` significant digits."""
    if math.isnan(value):
        return "-"
    return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else f"{value:#.{digits}g}"


def rounded(value: float, error: float) -> str:
    """A value as far as the second digit of its error."""
    if math.isnan(value):
        return "-"
    if not 0 < error < math.inf or math.isinf(value):
        return f"{value:.10g}"
    last_place = math.floor(math.log10(error)) - 1
    if last_place >= -9 and abs(value) < 1e9:
        return f"{value:.{max(-last_place, 0)}f}"
    decimals = math.floor(math.log10(abs(value) or error)) - last_place
    return f"{value:.{min(max(decimals, 0), 16)}e}"


def exponential(logarithm: float, digits: int) -> str:
    """exp(logarithm), even where a double cannot hold it."""
    if math.isnan(logarithm):
        return "-"
    if abs(logarithm) < 700 or math.isinf(logarithm):
        return f"{math.exp(logarithm):#.{digits}g}".rstrip(".")
    exponent = math.floor(logarithm / math.log(10))
    mantissa, carry = f"{math.exp(logarithm - exponent * math.log(10)):.{digits - 1}e}".split("e")
    return f"{mantissa}e{exponent + int(carry):+d}"


def point(values: Iterable[float]) -> str:
    words = [f"{value + 0.0:.6g}" for value in values]
    return f"({', '.join(words[:MOST_COORDINATES])}{', ...' * (len(words) > MOST_COORDINATES)})"


def table(alignment: str, rows: Sequence[Sequence[str]]) -> str:
    """`alignment` has "<" or ">" for each column."""
    widths = [max(len(row[column]) for row in rows) for column in range(len(alignment))]
    lines = ("   ".join(map("{:{}{}}".format, row, alignment, widths)) for row in rows)
    return "\n".join(f"  {line}".rstrip() for line in lines)


def logarithmic(
    name: str, logarithm: float, error: float, interval: tuple[float, float], confidence: float
) -> str:
    """The table of a positive quantity that was estimated through its logarithm."""
    if math.isnan(logarithm):
        return "  no estimate yet"
    if logarithm == -math.inf:
        return table("<<", [(name, "0")])
    digits = min(max(2 - math.floor(math.log10(error)), 3), 10) if 0 < error < math.inf else 10
    value, low, high = (exponential(each, digits) for each in (logarithm, *interval))
    rows = [
        (name, value, f"{100 * confidence:g}% interval {low} to {high}"),
        ("natural log", rounded(logarithm, error), f"standard error {rounded(error, error)}"),
    ]
    return table("<<<", rows)
