"""Python functions as what is averaged, and as potentials."""

import functools
import threading
import traceback

import numpy as np
import pytest
from bodies import BLOCH, DISC, assert_mean, bits, half_disc

import spectrawalk as sw

pytestmark = pytest.mark.filterwarnings("ignore:.*mixed")


def test_a_function_gets_many_points_and_gives_the_bits_of_its_expression():
    shapes = []

    def square(x):
        shapes.append(x.shape)
        return x[:, 0] * x[:, 0]

    means = sw.Body(BLOCH).expect(square, "x1 * x1", count=20000, seed=1)
    assert means[0].mean == means[1].mean and means["square"].se == means["x1 * x1"].se
    assert_mean(means[0], 1 / 5)
    assert sum(points for points, _ in shapes) == means.count > 100 * len(shapes)


def test_functions_come_in_lists_dictionaries_bodies_and_plugins(root, compiler):
    compiler("-shared", "-fPIC", root / "examples/plugin.c", "-o", "plugin.so")
    named = {"right": lambda x: x[:, 0] > 0, "half": half_disc()}
    means = sw.Body(DISC).expect(named, ["x2^2"], plugin="plugin.so:norm2", seed=1)
    assert [each.name for each in means.estimates] == ["right", "half", "x2^2", "plugin.so:norm2"]
    assert means["right"].interval == means["half"].interval
    for estimate, exact in zip(means.estimates, [1 / 2, 1 / 2, 1 / 4, 1 / 2]):
        assert_mean(estimate, exact)


@pytest.mark.parametrize(
    "form",
    [
        list,
        lambda v: v[:, None],
        lambda v: v.astype(">f8"),
        lambda v: v.astype(object),
        np.longdouble,
    ],
)
def test_values_may_have_any_form(form):
    means = sw.Body(DISC).expect(lambda x: form(x[:, 1]), "x2", count=64, seed=1)
    assert means[0].mean == means[1].mean


def test_a_function_may_keep_and_change_its_points():
    kept = []

    def vandal(x):
        kept.append(x)
        x[:] = 7
        return x[:, 0]

    with pytest.warns(sw.SpectrawalkWarning):
        means = sw.Body(DISC).expect(vandal, "x1^2", "x1 > 2", seed=1)
    assert_mean(means[1], 1 / 4)
    assert all((x == 7).all() for x in kept)


@pytest.mark.parametrize(
    "function, kind, words",
    [
        (lambda x: x[0] ** 2, sw.UsageError, "one in each row"),
        (lambda x: np.sum(x**2), sw.UsageError, r"the shape \(\)"),
        (lambda x: x, sw.UsageError, "shape"),
        (lambda x: x[1:, 0], sw.UsageError, "shape"),
        (lambda x: x[:, 0] + 1j, sw.UsageError, "complex"),
        (lambda x: None, TypeError, "NoneType"),
        (lambda x: ["a"] * len(x), TypeError, "numbers"),
        (lambda x: np.where(x[:, 0] > -2, np.nan, 1), sw.NumericError, r"NaN at x = \("),
        (lambda x: np.full(len(x), np.inf), sw.NumericError, "infinite"),
        ("x3", sw.UsageError, "x3"),
        ("x1\0 + 1", sw.UsageError, "null"),
        (3, TypeError, "function or a string"),
    ],
)
@pytest.mark.parametrize("count", [2, 64])  # The first is the dimension.
def test_bad_functions_are_refused(function, kind, words, count):
    with pytest.raises(kind, match=words):
        sw.Body(DISC).expect(function, count=count, chains=2)


class Mine(BaseException):
    pass


@pytest.mark.parametrize("role", ["f", "potential", "gradient"])
@pytest.mark.parametrize(
    "error", [Mine("mine"), KeyboardInterrupt(), StopIteration(), sw.StoppedError()], ids=repr
)
def test_an_exception_comes_out_unchanged(role, error):
    calls = []

    def failing(x):
        calls.append(len(x))
        if len(calls) == 3:
            raise error
        return 0 * x if role == "gradient" else x[:, 0]

    given = {"f": "x1", "density": "potential", "potential": lambda x: 0 * x[:, 0], role: failing}
    with pytest.raises(type(error)) as caught:
        sw.Body(DISC).expect(**given, threads=2, chains=32)
    assert caught.value is error and len(calls) == 3
    assert "failing" in [frame.name for frame in traceback.extract_tb(error.__traceback__)]


def test_threads_call_a_function_in_turn_unless_it_is_safe():
    busy, overlaps, meeting = threading.Lock(), [], threading.Barrier(2)

    def lonely(x):
        overlaps.append(not busy.acquire(blocking=False))
        threading.Event().wait(0.001)
        busy.release()
        return x[:, 0]

    def sociable(x):
        meeting.wait(60)
        return x[:, 0]

    given = dict(count=3200, chains=32, threads=2, seed=1)
    means = sw.Body(DISC).expect(lonely, **given)
    assert overlaps and not any(overlaps)
    assert sw.Body(DISC).expect(sociable, thread_safe=True, **given)[0].mean == means[0].mean


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_potential_with_or_without_its_gradient_has_the_right_law():
    """exp(-U) is 1 - |x|^2, and has no logarithm outside, where it must not be asked for."""

    def potential(x):
        return -np.log(1 - (x**2).sum(axis=1))

    def gradient(x):
        return 2 * x / (1 - (x**2).sum(axis=1, keepdims=True))

    for own in None, gradient:
        given = dict(density="potential", potential=potential, gradient=own, count=3000, seed=1)
        assert_mean(sw.Body(DISC).expect("x1^2 + x2^2", **given)[0], 1 / 3)


def test_a_likelihood_may_be_an_array():
    segment = sw.Body.from_polytope([[1], [-1]], [1, 0])
    assert_mean(segment.expect("x1", likelihood=[[3, 0, 1], [1, 1, -1]], seed=1)[0], 4 / 6)


def test_a_function_runs_under_the_callers_numpy_settings():
    with np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        sw.Body(DISC).expect(lambda x: 1 / (0 * x[:, 0]))


def test_a_function_may_call_the_package():
    disc = sw.Body(DISC)

    def reach(x):
        return [disc.oracle(point, [1, 0]).t_plus for point in x]

    means = disc.expect(reach, "sqrt(1 - x2^2) - x1", count=32, seed=1)
    assert means[0].mean == pytest.approx(means[1].mean, 1e-9)


def test_a_checkpoint_tells_lambdas_apart():
    given = dict(count=64, seed=1, checkpoint="run.ckpt", resume=True)
    first = sw.Body(DISC).expect(lambda x: x[:, 0], **given)
    assert bits(sw.Body(DISC).expect(lambda x: x[:, 0], **given)) == bits(first)
    with pytest.raises(sw.InputError, match="other options"):
        sw.Body(DISC).expect(lambda x: x[:, 1], **given)
    given["checkpoint"] = "tuples.ckpt"
    sw.Body(DISC).expect(lambda x: x @ (1, 2), **given)
    with pytest.raises(sw.InputError, match="other options"):
        sw.Body(DISC).expect(lambda x: x @ (2, 1), **given)


SLOPE = 1


def tilted(x):
    return SLOPE * x[:, 0]


def closed_over(weights):
    return lambda x: x @ weights


@pytest.mark.parametrize(
    "make",
    [
        lambda k: {"m": [lambda x: x[:, 0] ** 2, lambda x: x[:, 0] ** 4][k - 1]},
        lambda k: lambda x, power=k: x[:, 0] ** power,
        lambda k: functools.partial([np.sum, np.max][k - 1], axis=1),
        lambda k: closed_over(np.array([1.0, k])),
        lambda k: globals().update(SLOPE=k) or (lambda x: tilted(x)),
    ],
)
def test_a_checkpoint_notices_what_a_function_reads(make):
    given = dict(count=64, seed=1, checkpoint="run.ckpt", resume=True)
    first = sw.Body(DISC).expect(make(1), **given)
    assert bits(sw.Body(DISC).expect(make(1), **given)) == bits(first)
    with pytest.raises(sw.InputError, match="other options"):
        sw.Body(DISC).expect(make(2), **given)


def test_a_function_may_count_its_calls():
    calls = 0

    def counted(x):
        nonlocal calls
        calls += 1
        return x[:, 0]

    given = dict(count=64, seed=1, checkpoint="run.ckpt", resume=True)
    first = sw.Body(DISC).expect(counted, **given)
    assert calls > 0 and bits(sw.Body(DISC).expect(counted, **given)) == bits(first)
