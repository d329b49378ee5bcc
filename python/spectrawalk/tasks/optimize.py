"""The task optimize."""

from .. import _arguments, _structs
from .._arguments import flag, positive, real, whole
from .._call import Call, Handle, copy_of
from .._library import Enumeration, defaults, lib, text
from .._task import Task, named
from ..results.optimum import Iteration, Optimum


def optimize(task: Task) -> Optimum:
    n = task.model.dimension
    options = task.fill(
        defaults(_structs.sw_optimize_options),
        error=positive,
        abs_error=positive,
        maximize=flag,
        minimize=flag,
        walk=named(Enumeration.WALK),
        walk_length=whole,
        target=real,
        max_iterations=whole,
    )
    if "maximize" in task.given and "minimize" not in task.given:
        options.minimize = not options.maximize
    if "minimize" in task.given and "maximize" not in task.given:
        options.maximize = not options.minimize
    if type(task.given.get("objective")).__module__.startswith("cvxpy."):
        from .._cvxpy import objective_of

        task.model = task.model.then(
            objective_of(task.given.pop("objective"), task.model.coordinates)
        )

    def work(call: Call, lmi: Handle) -> Optimum:
        task.fill(options, objective=lambda name, c: call.pointer(_arguments.vector(name, c, n)))
        arguments = (task.body(call, lmi), task.run_options, options)
        result = task.perform(call, lib.sw_optimize, _structs.sw_optimize_result, *arguments)
        history = (each.contents for each in result.history[: result.iterations])
        return Optimum(
            **task.run_keys(call, lmi, result),
            objective=result.objective,
            point=copy_of(result.point, n),
            bound=result.bound,
            certified=result.certified,
            maximize=result.maximize,
            stop=text(lib.sw_stop_name(result.stop)),
            stop_reason=text(lib.sw_stop_text(result.stop)),
            iterations=result.iterations,
            history=tuple(Iteration(i.temperature, i.best, i.mean, i.bound) for i in history),
            _coordinates=task.model.coordinates,
        )

    return task.execute(work)
