"""What Python adds to the library's time, and how soon Ctrl-C is obeyed: `make bench-python`.

The argument is the program of sample_buffer.c. Each pair is timed in turn, and the best is kept.
"""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable

import numpy as np

import spectrawalk as sw

MILLION = 10**6
REPEATS = 2


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def compare(name: str, python: Callable[[], float], library: Callable[[], float]) -> None:
    own, other = map(min, zip(*[(python(), library()) for _ in range(REPEATS)]))
    print(f"{name:<62} {own:6.3f} s {other:6.3f} s {own / other:5.2f}", flush=True)


def compare_samples(chains: int, threads: int) -> None:
    last_values = set()

    def python() -> None:
        body = sw.Body.generate("elliptope", size=10)
        sample = body.sample(MILLION, chains=chains, threads=threads, seed=1, quiet=True)
        last_values.add(float(sample.points[-1, -1, -1]))

    def library() -> float:
        command = [sys.argv[1], *map(str, (MILLION, chains, threads))]
        printed = subprocess.check_output(command, env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
        taken, last = map(float, printed.split())
        last_values.add(last)
        return taken

    compare(f"10^6 points of elliptope 10, threads={threads}", lambda: seconds(python), library)
    assert len(last_values) == 1, "the two did not do the same work"


def compare_functions(size: int, count: int, threads: int, role: str) -> None:
    body = sw.Body.generate("elliptope", size=size)

    def timer(function: object, gradient: object = None) -> Callable[[], float]:
        given = {"f": function, "count": count, "chains": 16 * threads, "threads": threads}
        if role != "averaged":
            given.update(f="x1", density="potential", potential=function, gradient=gradient)
        return lambda: seconds(lambda: body.expect(**given, seed=1, quiet=True))

    gradient = (lambda x: 2 * x) if "gradient" in role else None
    python = timer(lambda x: np.einsum("ki,ki->k", x, x), gradient)
    expression = timer(" + ".join(f"{name}^2" for name in body.variables))
    compare(f"|x|^2, {role}, elliptope {size}, threads={threads}", python, expression)


def time_ctrl_c(name: str, work: Callable[[], object]) -> None:
    delay = 0.7
    threading.Timer(delay, os.kill, [os.getpid(), signal.SIGINT]).start()
    started = time.perf_counter()
    try:
        work()
    except KeyboardInterrupt:
        print(f"Ctrl-C in {name:<52} {time.perf_counter() - started - delay:6.3f} s", flush=True)


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    print(f"{'':<62} {'Python':>8} {'library':>8} ratio")
    for threads in 1, 2:
        compare_samples(16 * threads, threads)
    for size, count, threads in (3, MILLION, 1), (3, MILLION, 2), (10, MILLION // 4, 1):
        compare_functions(size, count, threads, "averaged")
    for size, count in (3, 50000), (10, 5000):
        for role in "a potential", "a potential with gradient":
            compare_functions(size, count, 1, role)
    body, large = sw.Body.generate("elliptope", size=30), sw.Body.generate("elliptope", size=120)
    time_ctrl_c("a volume of elliptope 30", lambda: body.volume(error=1e-4, quiet=True))
    time_ctrl_c("the preparation of elliptope 120", lambda: large.volume(quiet=True))


if __name__ == "__main__":
    main()
