"""Keywords, statuses, warnings and results."""

import datetime
import pickle

import numpy as np
import pytest
from bodies import BLOCH, DISC, bits, half_disc

import spectrawalk as sw
from spectrawalk import _text

SIDE = ([[-1, 0]], [0])


@pytest.mark.parametrize(
    "task, given, kind, words",
    [
        ("volume", dict(eror=0.1), TypeError, "'eror'; did you mean 'error'"),
        ("volume", dict(density="gaussian"), TypeError, "unexpected keyword"),
        ("volume", dict(error=0), sw.UsageError, "`error` must be positive"),
        ("volume", dict(error=np.nan), sw.UsageError, "`error` must be finite"),
        ("volume", dict(error="0.1"), TypeError, "`error` must be a number"),
        ("volume", dict(confidence=95), sw.UsageError, "confidence"),
        ("volume", dict(seed=-1), sw.UsageError, "`seed`"),
        ("volume", dict(seed=2**64), sw.UsageError, "`seed`"),
        ("volume", dict(seed=1.5), sw.UsageError, "`seed`"),
        ("volume", dict(chains=0), sw.UsageError, "`chains`"),
        ("volume", dict(chains=2**32 + 16), sw.UsageError, "`chains`"),
        ("volume", dict(threads=0), sw.UsageError, "`threads`"),
        ("volume", dict(relative="no"), TypeError, "True or False"),
        ("volume", dict(walk="billard"), sw.UsageError, "did you mean 'billiard'"),
        ("volume", dict(walk="hmc"), sw.UsageError, "walk"),
        ("volume", dict(ratio_range=(0.3, 0.2)), sw.UsageError, "ratio_range"),
        ("volume", dict(time_limit=0), sw.UsageError, "`time_limit`"),
        ("volume", dict(time_limit="soon"), sw.UsageError, "HH:MM:SS"),
        ("volume", dict(resume=True), sw.UsageError, "`resume` needs `checkpoint`"),
        ("volume", dict(checkpoint_every=5), sw.UsageError, "needs `checkpoint`"),
        ("volume", dict(comm="world"), TypeError, "mpi4py"),
        ("volume", dict(group_size=2), sw.UsageError, "group"),
        ("volume", dict(intersect=3), TypeError, "`intersect`"),
        ("sample", dict(count=0), sw.UsageError, "`count`"),
        ("sample", dict(count=10, ess=10), sw.UsageError, "not both"),
        ("sample", dict(count=10**15), sw.OutOfMemoryError, "`output`"),
        ("sample", dict(power=2), sw.UsageError, '`power` needs density="determinant"'),
        ("sample", dict(density="potential"), sw.UsageError, "needs `potential`"),
        ("sample", dict(density=["gaussian"] * 2), sw.UsageError, "twice"),
        ("sample", dict(density="gaussian", mean=[1, 2, 3]), sw.UsageError, "must have 2 values"),
        ("sample", dict(start=[0, np.inf]), sw.UsageError, "not finite"),
        ("sample", dict(start=[2, 0]), sw.UsageError, "start"),
        ("sample", dict(likelihood=[[1, 2, 3]]), sw.UsageError, r"\(rows, 4\)"),
        ("expect", {}, sw.UsageError, "at least one function"),
        ("expect", dict(f="x1", quantiles=[2.5]), sw.UsageError, "quantiles"),
        ("optimize", dict(objective=[1]), sw.UsageError, "`objective` must have 2 values"),
        ("oracle", dict(curve=[1, 2, 3]), sw.UsageError, "`curve`"),
        ("fraction", dict(inside=[]), sw.UsageError, "`inside`"),
    ],
)
def test_bad_keywords_are_refused_by_name(task, given, kind, words, monkeypatch):
    with pytest.raises(kind, match=words):
        getattr(sw.Body(DISC), task)(**given)


def test_numbers_may_be_of_any_type():
    disc = sw.Body(DISC)
    plain = disc.sample(2000, seed=2**64 - 1, start=[0, 0.5], walk="hnr", walk_length=4)
    given = dict(seed=np.uint64(2**64 - 1), start=np.array([[0, 9], [0.5, 9]], "f4")[:, :1])
    given.update(walk="HNR", walk_length=np.array(4), chains=None, time_limit="1-00:00:00")
    assert np.array_equal(disc.sample(2e3, **given).points, plain.points)
    assert plain.seed == 2**64 - 1


def test_each_verdict_is_an_exception():
    with pytest.raises(sw.EmptyError):
        sw.Body.from_polytope([[1], [-1]], [0, -1]).sample()
    with pytest.raises(sw.UnboundedError, match="direction"):
        sw.Body.from_polytope(*SIDE).volume()
    with pytest.raises(sw.UnconvergedError) as caught:
        sw.Body(DISC).optimize([1, 0], max_iterations=1)
    again = pickle.loads(pickle.dumps(caught.value))
    assert again.result.stop == "iterations" and not again.result.converged


def test_a_warning_comes_from_the_callers_line_and_stays_in_the_result():
    with pytest.warns(sw.SpectrawalkWarning, match="mixed") as caught:
        sample = sw.Body(DISC).sample(32)
    assert [(str(each.message), each.filename) for each in caught] == [(*sample.warnings, __file__)]
    with pytest.warns(sw.SpectrawalkWarning, match="1 thread had no chain"):
        sw.Body(DISC).volume(chains=16, threads=2)


def test_a_drawn_seed_repeats_the_run_on_any_threads():
    first = sw.Body(BLOCH).sample(9600, chains=48, threads=1)
    again = sw.Body(BLOCH).sample(9600, chains=48, threads=3, seed=first.seed)
    assert np.array_equal(again.points, first.points) and bits(again) == bits(first)
    assert sw.Body(BLOCH).sample(9600, chains=48).seed != first.seed


def test_the_default_threads_are_the_programs(monkeypatch):
    for name in "SLURM_JOB_ID", "SLURM_NTASKS", "SLURM_CPUS_PER_TASK", "SLURM_STEP_NUM_TASKS":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    usual, alone = sw.Body(DISC).volume(seed=1), sw.Body(DISC).volume(seed=1, threads=1)
    assert usual.threads == 3 and bits(usual) == bits(alone)
    for potential, threads in ("x1", 3), (lambda x: x[:, 0], 1):
        assert sw.Body(DISC).sample(density="potential", potential=potential).threads == threads


def test_a_sample_of_unknown_length_has_every_point():
    sample = half_disc().sample(ess=3000, seed=1)
    assert sample.points.shape == (sample.chains, sample.count // sample.chains, 2)
    assert np.allclose(sample.points.mean(axis=(0, 1)), sample.mean, 0, 1e-12)
    assert sample.min_ess >= 3000 and sample.matrices().shape[2:] == (2, 2)


@pytest.mark.parametrize("name", ["points.csv", "points.npy"])
def test_points_in_a_file_come_back_too(name):
    disc = sw.Body(DISC)
    written = disc.sample(4000, seed=1, output=name)
    disc.sample(4000, seed=2, output=name)
    assert np.array_equal(written.points, disc.sample(4000, seed=1).points)


def test_a_stopped_run_has_its_estimate_and_resumes_to_the_same_bits():
    given = dict(count=20000, seed=1, checkpoint="run.ckpt", resume=True)
    with pytest.raises(sw.StoppedError, match="`resume` goes on from run.ckpt") as caught:
        half_disc().sample(**given, time_limit=datetime.timedelta(microseconds=1))
    assert caught.value.result.points.shape[1] == 0 and "not converged" in repr(caught.value.result)
    assert np.array_equal(
        half_disc().sample(**given).points, half_disc().sample(20000, seed=1).points
    )


def test_a_time_limit_may_cut_short_a_count_that_no_memory_holds():
    with pytest.raises(sw.StoppedError) as caught:
        sw.Body(DISC).sample(10**14, time_limit=0.05)
    assert caught.value.result.points.size == 2 * caught.value.result.count


@pytest.fixture(scope="module")
def results():
    disc, side = sw.Body(DISC), sw.Body.from_polytope(*SIDE)
    return {
        "Volume": sw.Body.generate("elliptope", size=5).volume(seed=1),
        "Fraction": disc.fraction(side, seed=1),
        "Integral": disc.integrate(density="determinant", seed=1),
        "Sample": disc.sample(seed=1),
        "Means": disc.expect({"$a^$": "x1^2"}, lambda x: x[:, 1], quantiles=[0.5], seed=1),
        "Minimum": disc.optimize([3, 4], seed=1),
        "Body": side.info(),
        "Oracle": disc.oracle([0, 0], [0, 2]),
    }


def test_results_have_the_right_answers(results):
    assert (
        abs(results["Fraction"].log_fraction - np.log(0.5))
        < 4 * results["Fraction"].log_fraction_se
    )
    assert (
        abs(results["Integral"].log_integral - np.log(np.pi / 2))
        < 4 * results["Integral"].log_integral_se
    )
    assert results["Minimum"].bound <= -5 <= results["Minimum"].objective < -4.999
    assert results["Oracle"].t_plus == pytest.approx(0.5) and results["Body"].status == "unbounded"
    none = sw.Body(DISC).fraction(sw.Body.from_polytope([[1, 0]], [-2]))
    assert none.fraction == 0 and "fraction   0\n" in repr(none)


def test_results_print_and_can_be_pickled(results):
    for title, result in results.items():
        again = pickle.loads(pickle.dumps(result))
        assert again.to_dict() == result.to_dict()
        assert (
            repr(again) == str(result)
            and repr(again).startswith(title)
            and "nan" not in repr(again)
        )
    sample = results["Sample"]
    assert np.array_equal(pickle.loads(pickle.dumps(sample)).matrices(), sample.matrices())


def test_a_volume_beyond_doubles_is_still_shown():
    tiny = sw.Body.generate("cube", dim=3).box(1e-150).volume(seed=1)
    assert np.isnan(tiny.volume) and "e-450" in repr(tiny)
    assert _text.exponential(np.log(9.9999) + 400 * np.log(10), 3) == "1.00e+401"


def test_results_plot_themselves(results):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    panels = {"Volume": 2, "Fraction": 1, "Integral": 1, "Sample": 4, "Means": 2, "Minimum": 2}
    for title, count in panels.items():
        figure = results[title].plot()
        assert len(figure.axes) == count and all(axes.has_data() for axes in figure.axes)
    results["Means"].plot(title="$^$").savefig("figure.svg")  # These are not formulas.
    pyplot.close("all")


def test_a_body_plots_a_slice_or_a_projection():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    ball, (_, axes) = sw.Body(BLOCH), pyplot.subplots(1, 2)
    ball.plot([2, 0], point=[0, 0.6, 0], ax=axes[0], seed=1)
    ball.project([0, 1]).plot(samples=[[0.5, 0]], ax=axes[1])
    for panel, radius, count in zip(axes, [0.8, 1], [1000, 1]):
        outline, points = (np.hypot(*line.get_data()) for line in panel.lines)
        assert np.allclose(outline, radius) and len(outline) > 100
        assert len(points) >= count and points.max() <= radius
    with pytest.raises(sw.UnboundedError):
        sw.Body.from_polytope(*SIDE).plot()
    pyplot.close("all")


def test_samples_are_drawn_on_their_own_slice_or_on_the_projection():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    ball, (_, axes) = sw.Body(BLOCH), pyplot.subplots(1, 2)
    ball.plot([2, 0], samples=[[0.1, 0.6, 0], [0, 0.6, 0.2]], ax=axes[0])
    ball.plot([2, 0], samples=[[0.1, 0.6, 0], [0, 0.7, 0.2]], ax=axes[1])
    for panel, radius in zip(axes, [0.8, 1]):
        assert np.allclose(np.hypot(*panel.lines[0].get_data()), radius)
    with pytest.raises(sw.UsageError, match="density"):
        ball.plot(samples=[[0, 0, 0]], density="gaussian")
    with pytest.warns(UserWarning, match="not the law"):
        ball.plot(density="gaussian", count=32, seed=1)
    pyplot.close("all")


def test_a_sense_that_is_false_is_the_other_one():
    assert sw.Body(BLOCH).optimize(objective=[1, 0, 0], minimize=False, seed=1).objective > 0.99
