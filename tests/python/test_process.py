"""Living in the user's process: the GIL, BLAS, Ctrl-C, progress and exit."""

import concurrent.futures
import io
import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from bodies import DISC, bits

import spectrawalk as sw
from spectrawalk import _call, _library, _progress

ENDLESS = dict(count=10**13, time_limit=120)  # A test that fails still ends.


def once(condition, action):
    """Another thread acts as soon as something holds. It could not if a call held the GIL."""

    def watch():
        for _ in range(12000):
            if condition():
                return action()
            threading.Event().wait(0.01)

    threading.Thread(target=watch, daemon=True).start()


def press_ctrl_c():
    os.kill(os.getpid(), signal.SIGINT)


@pytest.fixture
def terminal(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    def attach():
        monkeypatch.setattr(sys, "stderr", Terminal())
        return sys.stderr

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(_call, "POLL_SECONDS", 0.01)
    monkeypatch.setattr(_call, "PATIENCE_SECONDS", 60)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield attach
    signal.signal(signal.SIGINT, before)


def test_a_long_run_shows_a_bar_and_ctrl_c_stops_it_with_its_estimate(terminal):
    screen = terminal()
    once(lambda: "sampling       [" in screen.getvalue(), press_ctrl_c)
    with pytest.raises(KeyboardInterrupt) as caught:
        sw.Body(DISC).expect("x1", **ENDLESS, checkpoint="run.ckpt")
    assert not caught.value.result.converged and caught.value.result.seconds < 120
    assert os.path.exists("run.ckpt")
    assert screen.getvalue().endswith(" \r") and "\n" not in screen.getvalue()


def test_ctrl_c_is_not_lost_in_a_function(terminal):
    pressed = threading.Event()

    def function(x):
        if not pressed.is_set():
            pressed.set()
            press_ctrl_c()
        return x[:, 0]

    screen = terminal()
    with pytest.raises(KeyboardInterrupt) as caught:
        sw.Body(DISC).expect(function, **ENDLESS, quiet=True)
    assert caught.value.result.seconds < 120 and screen.getvalue() == ""


def test_ctrl_c_does_not_wait_for_a_function_that_hangs(terminal, monkeypatch):
    monkeypatch.setattr(_call, "PATIENCE_SECONDS", 0.01)
    released, calls = threading.Event(), []

    def function(x):
        calls.append(threading.current_thread())
        press_ctrl_c()
        released.wait(120)
        return x[:, 0]

    with pytest.raises(KeyboardInterrupt) as caught:
        sw.Body(DISC).expect(function, function, threads=1)
    released.set()
    calls[0].join()
    assert caught.value.result is None and len(calls) == 1


def test_a_log_gets_few_lines(capsys, monkeypatch):
    clock = iter(np.arange(0, 40, 0.1))
    monkeypatch.setattr(_progress.time, "monotonic", lambda: next(clock))
    progress = _progress.Progress()
    for step in range(1, 200):
        progress.show("sampling", step / 400)
    monkeypatch.undo()
    assert capsys.readouterr().err.splitlines()[-2:] == [
        "[8 s] sampling  20%, 32 s left",
        "[16 s] sampling  40%, 24 s left",
    ]


def test_threads_may_share_a_body():
    body = sw.Body.generate("elliptope", size=4).box(0.9)
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda seed: bits(body.volume(seed=seed)), [1, 2] * 4))
    assert found == [bits(body.volume(seed=1)), bits(body.volume(seed=2))] * 4


@pytest.mark.skipif(not hasattr(_library.lib, "openblas_get_parallel"), reason="not OpenBLAS")
def test_blas_has_one_thread_during_a_call_and_its_own_afterwards():
    lib, during = _library.lib, []

    def function(x):
        sw.Body(DISC).info()  # Another call ends meanwhile.
        during.append(lib.openblas_get_num_threads())
        raise ZeroDivisionError

    before = lib.openblas_get_num_threads()
    lib.openblas_set_num_threads(2)
    own = lib.openblas_get_num_threads()
    try:
        with pytest.raises(ZeroDivisionError):
            sw.Body(DISC).expect(function)
        assert during == [1] and lib.openblas_get_num_threads() == own
    finally:
        lib.openblas_set_num_threads(before)


def test_numpy_is_all_that_it_imports_and_it_exits_cleanly():
    script = """if True:
        import sys, spectrawalk as sw
        body = sw.Body.generate("ball", dim=2)
        kept = body.sample(), body & body
        others = {"scipy", "cvxpy", "arviz", "matplotlib", "mpi4py", "typing_extensions"}
        print(*others & set(sys.modules))
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip(), done.stderr) == (0, "", "")
