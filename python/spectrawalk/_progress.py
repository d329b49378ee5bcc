"""Showing on standard error how far a run has come."""

import contextlib
import math
import os
import shutil
import sys
import time

from ._text import duration

QUIET_SECONDS = 1.0  # A quick run shows nothing.
LONGEST_LOG_GAP = 900.0  # A long run's log still shows life.
BAR_COLUMNS = 30


def _can_redraw() -> bool:
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or (sys.stderr.isatty() and os.environ.get("TERM") != "dumb")


class Progress:
    """A bar on a terminal or in a notebook. Elsewhere, lines at gaps that double."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._due = QUIET_SECONDS
        self._drawn = 0  # Columns.
        self._stage = ""
        self._fraction = math.nan
        self._stage_began = (0.0, math.nan)  # The time and the fraction.

    def show(self, stage: str, fraction: float) -> None:
        """`fraction` is the share of the stage that is done, or NaN."""
        now = time.monotonic() - self._started
        if stage != self._stage or not fraction >= self._fraction:
            self._stage_began = (now, fraction)
        self._stage, self._fraction = stage, fraction
        if now < self._due:
            return
        # A run must not be lost because standard error is closed or absent.
        with contextlib.suppress(OSError, ValueError, AttributeError):
            if _can_redraw():
                self._draw(f"{stage:<14} {self._bar(now)}{self._figures(now)}")
            else:
                sys.stderr.write(f"[{duration(round(now))}] {stage}{self._figures(now)}\n")
                self._due = now + min(now, LONGEST_LOG_GAP)
            sys.stderr.flush()

    def clear(self) -> None:
        if self._drawn:
            with contextlib.suppress(OSError, ValueError, AttributeError):
                self._draw("")
                sys.stderr.write("\r")
                sys.stderr.flush()

    def _bar(self, now: float) -> str:
        if math.isnan(self._fraction):
            return f"{duration(math.ceil(now))} so far"
        return f"[{'#' * min(int(self._fraction * BAR_COLUMNS), BAR_COLUMNS):.<{BAR_COLUMNS}}]"

    def _figures(self, now: float) -> str:
        if math.isnan(self._fraction):
            return ""
        percent = f" {math.floor(100 * self._fraction):3d}%"
        began, first = self._stage_began
        if not self._fraction > first:
            return percent
        left = (now - began) * max(1 - self._fraction, 0) / (self._fraction - first)
        return f"{percent}, {duration(math.ceil(left))} left"

    def _draw(self, line: str) -> None:
        """Spaces rub the last line out, since notebooks know no escape codes."""
        line = line[: shutil.get_terminal_size().columns - 1]
        sys.stderr.write(f"\r{line:<{self._drawn}}")
        self._drawn = len(line)
