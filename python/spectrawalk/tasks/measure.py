"""The tasks that estimate a logarithm: volume, fraction and integrate."""

import math
import sys
from typing import Any

from .. import _arguments, _density, _structs
from .._arguments import flag, positive, real
from .._call import Call, Handle
from .._library import Enumeration, defaults, lib
from .._model import model_of
from .._task import Task, listed, named
from ..errors import UsageError
from ..results.measures import Fraction, FractionPhase, Integral, Phase, Volume


def _estimate(name: str, result: Any, confidence: float) -> dict[str, Any]:
    """The keys of a quantity that was estimated through its logarithm."""
    logarithm, error, low, high = (
        getattr(result, f"log_{name}{part}") for part in ("", "_se", "_low", "_high")
    )
    fits = math.log(sys.float_info.min) < logarithm < math.log(sys.float_info.max)
    return {
        name: math.exp(logarithm) if fits or logarithm == -math.inf else math.nan,
        f"log_{name}": logarithm,
        f"log_{name}_se": error,
        f"log_{name}_interval": (low, high),
        "confidence": confidence,
    }


def _phases(result: Any) -> list[tuple[float, float, float, int]]:
    phases = (phase.contents for phase in result.phases[: result.phase_count])
    return [(phase.radius, phase.ratio, phase.ratio_se, phase.segments) for phase in phases]


def _hull(body: Handle) -> int:
    return int(lib.sw_body_get_info(body).contents.affine_dimension)


def volume(task: Task) -> Volume:
    options = task.fill(
        defaults(_structs.sw_volume_options),
        error=positive,
        confidence=real,
        walk=named(Enumeration.WALK),
        relative=flag,
        estimator=named(Enumeration.ESTIMATOR),
    )
    estimators = Enumeration.ESTIMATOR.words
    if "ratio_range" in task.given:
        if estimators[options.estimator] == "pressure":
            raise UsageError('estimator="pressure" has no use for `ratio_range`')
        options.estimator = estimators.index("ratios")
        limits = _arguments.vector("ratio_range", task.given["ratio_range"], 2)
        options.ratio_low, options.ratio_high = limits

    def work(call: Call, lmi: Handle) -> Volume:
        body = task.body(call, lmi)
        arguments = (body, task.run_options, options)
        result = task.perform(call, lib.sw_volume, _structs.sw_volume_result, *arguments)
        by_chains = "pressure" if estimators[result.estimator] == "pressure" else "counting"
        phases = _phases(result)
        methods = (["counting"] + [by_chains] * len(phases))[: len(phases) - 1] + ["rays"]
        return Volume(
            **task.run_keys(call, lmi, result),
            **_estimate("volume", result, options.confidence),
            affine_dimension=_hull(body),
            estimator=estimators[result.estimator] if result.estimator else None,
            phases=tuple(Phase(*phase, method) for phase, method in zip(phases, methods)),
        )

    return task.execute(work)


def fraction(task: Task) -> Fraction:
    options = task.fill(
        defaults(_structs.sw_fraction_options),
        error=positive,
        confidence=real,
        method=named(Enumeration.FRACTION_METHOD),
    )
    others = [model_of("inside", other) for other in listed(task.given.get("inside"))]
    if not others:
        raise UsageError("`inside` must be at least one body")
    inside = others[0]
    for other in others[1:]:
        inside = inside.intersect(other)
    task.model.coordinates.shared_with(inside.coordinates)

    def work(call: Call, lmi: Handle) -> Fraction:
        arguments = (lmi, inside.lmi(call), task.body_options, task.run_options, options)
        result = task.perform(call, lib.sw_fraction, _structs.sw_fraction_result, *arguments)
        return Fraction(
            **task.run_keys(call, lmi, result),
            **_estimate("fraction", result, options.confidence),
            affine_dimension=result.affine_dimension,
            certified=result.certified,
            method=Enumeration.FRACTION_METHOD.words[result.method] if result.method else None,
            log_body_volume=result.log_body_volume,
            log_intersection_volume=result.log_intersection_volume,
            phases=tuple(
                FractionPhase(*phase, "pressure" if index else "counting")
                for index, phase in enumerate(_phases(result))
            ),
        )

    return task.execute(work)


def integrate(task: Task) -> Integral:
    options = task.fill(
        defaults(_structs.sw_integrate_options), error=positive, confidence=real, relative=flag
    )

    def work(call: Call, lmi: Handle) -> Integral:
        sampler = _density.sampler_options(task, call, lmi)
        body = task.body(call, lmi)
        arguments = (body, task.run_options, sampler, options)
        result = task.perform(call, lib.sw_integrate, _structs.sw_integrate_result, *arguments)
        return Integral(
            **task.run_keys(call, lmi, result),
            **_estimate("integral", result, options.confidence),
            density=_density.name(task),
            affine_dimension=_hull(body),
            phase_count=result.phase_count,
        )

    return task.execute(work)
