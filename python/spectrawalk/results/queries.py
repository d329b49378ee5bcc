"""The answers of info() and oracle()."""

import dataclasses
import itertools
import math

from .._arguments import Doubles
from .._text import point, table
from .base import Result

MOST_RUNS = 8  # Of equal blocks, in the report.


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Info(Result):
    status: str  # The first of "empty", "unbounded", "flat" and "bounded" that holds.
    affine_dimension: int | None
    certified: bool  # Those two have witnesses that were checked on the LMI as given.
    residual: float
    center: Doubles | None  # A point of the relative interior.
    ray: Doubles | None  # A direction that never leaves.
    blocks: tuple[int, ...]  # Their sizes, negative for a diagonal one.
    block_kinds: tuple[str, ...]

    def __repr__(self) -> str:
        runs = []
        for (kind, size), equal in itertools.groupby(zip(self.block_kinds, self.blocks)):
            times = len(list(equal))
            runs.append(f"{kind} {abs(size)} x {abs(size)}" + f" ({times} times)" * (times > 1))
        fields = [
            ("status", self.status),
            ("certified", "yes" if self.certified else "no"),
            ("blocks", ", ".join(runs[:MOST_RUNS]) + ", ..." * (len(runs) > MOST_RUNS)),
        ]
        if self.center is not None:
            fields += [
                ("affine dimension", str(self.affine_dimension)),
                ("center", point(self.center)),
            ]
        if self.ray is not None:
            fields.append(("unbounded along", point(self.ray)))
        return self._report("Body", table("<<", fields))


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class OracleAnswer(Result):
    """The curve is in the body from `t_minus` to `t_plus`. They are infinite where it never leaves,
    and NaN without a curve or from a point outside."""

    location: str  # "interior", "boundary" or "outside".
    min_eigenvalue: float
    t_minus: float
    t_plus: float
    hit: Doubles | None
    normal: Doubles | None
    reflected: Doubles | None
    kernel: str

    def __repr__(self) -> str:
        fields = [("location", self.location), ("least eigenvalue", f"{self.min_eigenvalue:.9g}")]
        for label, time in ("t-", self.t_minus), ("t+", self.t_plus):
            if not math.isnan(time):
                fields.append((label, "never" if math.isinf(time) else f"{time:.9g}"))
        vectors = {
            "point at t+": self.hit,
            "inward normal": self.normal,
            "reflected": self.reflected,
        }
        fields += [(label, point(each)) for label, each in vectors.items() if each is not None]
        return self._report("Oracle", table("<<", fields))
