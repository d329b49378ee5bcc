"""Making bodies, from good input and from bad."""

import copy
import fractions
import gc
import itertools
import pickle

import numpy as np
import pytest
from bodies import BLOCH, DISC, assert_mean, assert_volume, bits, half_disc

import spectrawalk as sw

SKEW = np.array([[[3, 1], [1, 2]], [[1, 2], [2, -1]], [[0, 1], [1, 1]]])


def unaligned(array):
    memory = np.zeros(array.size * 8 + 1, np.uint8)[1:].view(float).reshape(array.shape)
    memory[...] = array
    return memory


FORMS = {
    "list": lambda a: a.tolist(),
    "list of matrices": list,
    "one block": lambda a: [a],
    "fractions": lambda a: np.vectorize(fractions.Fraction, [object])(a.astype(object)),
    "Fortran order": lambda a: np.asfortranarray(a, float),
    "strided": lambda a: np.repeat(a.astype(float), 3, axis=2)[:, :, ::3],
    "reversed": lambda a: a[::-1].astype(float)[::-1],
    "unaligned": unaligned,
    **{kind: lambda a, kind=kind: a.astype(kind) for kind in ["i1", ">f8", "f2", "f4", "g", "c8"]},
}


@pytest.mark.parametrize("form", FORMS)
def test_any_form_of_an_array_gives_the_same_body(form):
    assert np.array_equal(sw.Body(FORMS[form](SKEW)).to_array(), SKEW)


def test_floats_may_be_asymmetric_by_their_own_roundoff():
    matrices = SKEW.astype("f4")
    matrices[1, 0, 1] = np.nextafter(matrices[1, 0, 1], np.float32(9))
    assert np.allclose(sw.Body(matrices).to_array(), SKEW)


def test_sparse_matrices_will_do():
    sparse = pytest.importorskip("scipy.sparse")
    assert np.array_equal(sw.Body([sparse.csr_matrix(a) for a in SKEW]).to_array(), SKEW)


def changed(value):
    matrices = SKEW.astype(type(value))
    matrices[1, 0, 1] = value
    return matrices


@pytest.mark.parametrize(
    "given, kind, words",
    [
        (SKEW[0], sw.UsageError, r"shape \(n \+ 1, m, m\)"),
        (SKEW[:1], sw.UsageError, "n >= 1"),
        (np.zeros((3, 2, 3)), sw.UsageError, r"not \(3, 2, 3\)"),
        (np.zeros((3, 0, 0)), sw.UsageError, "m >= 1"),
        (np.zeros((2, 3, 2, 2)), sw.UsageError, "shape"),
        ([], sw.UsageError, "shape"),
        ([[[1]], [[1, 2]]], (sw.UsageError, TypeError), "matrices"),
        ([SKEW, BLOCH], sw.UsageError, "same number of matrices, not 3, 4"),
        ([SKEW, changed(7.0)], sw.UsageError, r"matrices\[1\].*symmetric"),
        (changed(np.nan), sw.UsageError, "finite"),
        (changed(np.inf), sw.UsageError, "finite"),
        (changed(2 + 1j), sw.UsageError, "Hermitian"),
        (np.ma.masked_equal(SKEW, 3), sw.UsageError, "masked"),
        (SKEW.astype(str), TypeError, "numbers"),
        (None, TypeError, "NoneType"),
        ("body.dat-s", TypeError, r"Body.read\(\)"),
    ],
)
@pytest.mark.filterwarnings("ignore:Creating an ndarray from ragged")
def test_bad_matrices_are_refused(given, kind, words):
    with pytest.raises(kind, match=words):
        sw.Body(given)


def test_a_body_keeps_its_own_copy():
    matrices = DISC.astype(float)
    body = sw.Body(matrices)
    matrices[:] = np.nan
    assert_volume(body, np.pi)


def test_blocks_of_any_kind_make_one_matrix():
    upper_half = np.array([0, 0, 0, 1.0]).reshape(4, 1, 1)
    body = sw.Body([BLOCH, upper_half])
    assert body.info().block_kinds[0] == "hermitian" and body.matrix_size == 3
    assert np.allclose(body.matrices([0, 0.2, 0.6]), [[0.8, -0.1j, 0], [0.1j, 0.2, 0], [0, 0, 0.6]])
    assert_volume(body, 2 * np.pi / 3)


def test_a_polytope_has_the_signs_of_linprog():
    triangle = sw.Body.from_polytope([[-1, 0], [0, -1], [1, 2]], [0, 0, 2])
    assert_volume(triangle, 1)
    assert_mean(triangle.expect("x1", seed=1)[0], 2 / 3)
    simplex = sw.Body.from_polytope(-np.eye(3), np.zeros(3), A_eq=[[1, 1, 1]], b_eq=[1])
    with pytest.raises(sw.FlatError):
        simplex.volume()
    assert_volume(simplex, np.sqrt(3) / 2, relative=True)


@pytest.mark.parametrize(
    "arguments, words",
    [
        (([[1, 0]], [1, 2]), "`b` must have 1 values"),
        (([1, 0], [1]), r"`A` must have the shape \(rows, n\)"),
        (([[1, np.nan]], [1]), "`A` holds a value that is not finite"),
        (([[1j]], [1]), "`A` must be real"),
        (([[1, 0]], [1], [[1, 0]]), "`A_eq` and `b_eq`"),
        (([[1, 0]], [1], [[1]], [1]), "same number of columns"),
        ((np.zeros((0, 2)), []), r"len\(A\)"),
    ],
)
def test_bad_polytopes_are_refused(arguments, words):
    with pytest.raises(sw.UsageError, match=words):
        sw.Body.from_polytope(*arguments)


def test_intersections_and_projections_leave_their_operands_alone():
    ball = sw.Body(BLOCH)
    slab = sw.Body.from_polytope([[0, 0, -1]], [-0.6])
    assert_volume((ball & slab).project([1, 0]), np.pi * 0.64, error=0.1)
    assert_volume(ball.project([-1]) & sw.Body.from_polytope([[1]], [0.5]), 1.5)
    assert_volume(ball.project(slice(2)).box(0.5), 1, error=0.1)
    assert_volume(ball, 4 * np.pi / 3)
    assert_mean(ball.project(range(2)).expect("x1^2 + x2^2", count=2500, seed=1)[0], 1 / 2)
    with pytest.raises(sw.UsageError, match="hidden"):
        ball.project([0]).matrices([0])


@pytest.mark.parametrize("variables", [[3], [-4], [0, 0], [], [0.5], [True, False, True], None])
def test_bad_projections_are_refused(variables):
    with pytest.raises((sw.UsageError, TypeError), match="`variables`"):
        sw.Body(BLOCH).project(variables)


def test_bodies_of_other_dimensions_do_not_meet():
    with pytest.raises(sw.UsageError, match="2 and 3 variables"):
        sw.Body(DISC) & sw.Body(BLOCH)
    with pytest.raises(sw.UsageError, match="2 and 3 variables"):
        sw.Body(DISC).expect(sw.Body(BLOCH))
    with pytest.raises(TypeError):
        sw.Body(DISC) & 1


def test_a_table_may_be_an_array():
    table = [
        [1, None, None, None],
        [0.2, 1, None, None],
        [0.6, (0.1, 0.5), 1, None],
        [np.nan, 0.3, np.nan, 1],
    ]
    body = sw.Body.from_correlations(table, ["stocks", "bonds", "property", "gold"])
    assert body.variables[1] == "F(gold, stocks)"
    assert bits(body.volume(seed=1)) == bits(sw.Body.read("configs/assets.csv").volume(seed=1))
    assert_volume(sw.Body.from_correlations(np.where(np.eye(3), 1, np.nan)), np.pi**2 / 2)
    with pytest.raises(sw.UsageError, match="`table`"):
        sw.Body.from_correlations([[1, "x"], [np.nan, 1]])


def test_a_file_is_written_and_read(scratch):
    body = sw.Body(SKEW, objective=[1, 2])
    body.write(scratch / "é.dat-s")
    again = sw.Body.read("é.dat-s", format="sdpa")
    assert np.array_equal(again.to_array(), SKEW)
    with pytest.raises(sw.UsageError, match="`drop_objective`"):
        body.write("body.npy")
    body.write("body.npy", drop_objective=True)
    assert np.array_equal(np.load("body.npy"), SKEW)
    assert bits(body.box(1).optimize(seed=1)) == bits(again.optimize([1, 2], box=1, seed=1))
    with pytest.raises(sw.InputError, match="nowhere"):
        sw.Body.read("nowhere")
    with pytest.raises(sw.SystemFailureError, match="nowhere"):
        body.write("nowhere/body.dat-s")
    with pytest.raises(sw.UsageError, match="not a path"):
        sw.Body.read("é.dat-s\0")


def hull():
    with open("triangle.ext", "w") as file:
        file.write("V-representation\nbegin\n4 3 real\n1 0 0\n1 1 0\n1 0 2\n1 1 1\nend\n")
    return sw.Body.read("triangle.ext")


@pytest.mark.parametrize(
    "make, function",
    [
        (half_disc, "logdet"),
        (hull, "x1"),
        (lambda: sw.Body.read("configs/assets.csv").box(0.9), "F(gold, stocks) + logdet"),
        (lambda: sw.Body(BLOCH, objective=[1, 2, 3]).project([2, 0]), "x1"),
        (lambda: sw.Body([BLOCH, BLOCH.conj()]), "Fim(1, 2)"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*mixed")
def test_a_pickled_body_gives_the_same_bits(make, function):
    body = make()
    expected = bits(body.expect(function, count=64, burn_in=4, seed=1))
    for again in pickle.loads(pickle.dumps(body)), copy.deepcopy(body):
        assert bits(again.expect(function, count=64, burn_in=4, seed=1)) == expected


@pytest.mark.filterwarnings("ignore:.*mixed")
def test_objects_may_be_freed_in_any_order():
    uses = {
        "disc": lambda body: body.info().status == "bounded",
        "side": lambda body: body.info().status == "unbounded",
        "half": lambda body: body.oracle([0.5, 0]).location == "interior",
        "sample": lambda sample: np.linalg.eigvalsh(sample.matrices()).min() >= 0,
    }
    for order in itertools.permutations(uses):
        kept = {"disc": sw.Body(DISC), "side": sw.Body.from_polytope([[-1, 0]], [0])}
        kept["half"] = kept["disc"] & kept["side"]
        kept["sample"] = kept["half"].sample(16, chains=4, burn_in=0, seed=1)
        points = kept["sample"].points[1:]
        for name in order:
            del kept[name]
            gc.collect(1)
            assert all(uses[other](kept[other]) for other in kept)
        assert 0 <= points[..., 0].min() < points[..., 0].max() <= 1


def test_a_cycle_of_garbage_frees_objects_before_their_contexts():
    bodies = [sw.Body(DISC) for _ in range(3)]
    assert [body.info().status for body in bodies] == ["bounded"] * 3
    closers = [body._model.source.lmi.close for body in bodies]
    bodies.append(bodies)
    del bodies
    gc.collect()
    assert not any(closer.alive for closer in closers)


@pytest.mark.parametrize(
    "family, given, words",
    [
        ("eliptope", dict(size=3), "did you mean 'elliptope'"),
        ("elliptope", dict(dim=3), "no use for `dim`"),
        ("cube", dict(dim=3, complex=True), "no use for `complex`"),
        ("channels", {}, "needs `parts`"),
        ("cube", dict(dim=2**32 + 2), "`dim` must be a whole number"),
    ],
)
def test_bad_families_are_refused(family, given, words):
    with pytest.raises(sw.UsageError, match=words):
        sw.Body.generate(family, **given)


def test_one_large_entry_does_not_excuse_a_triangle_in_floats():
    upper = np.array([np.eye(3), [[-1e6, 0, 0], [0, 0, 1], [0, 0, 0]]], np.float32)
    with pytest.raises(sw.Error, match="symmetric"):
        sw.Body(upper)


def test_a_second_body_does_not_lend_a_table_s_names():
    table = sw.Body.from_correlations(np.full((3, 3), np.nan))
    assert (sw.Body.generate("ball", dim=3) & table).variables == ("x1", "x2", "x3")
    with pytest.raises(sw.UsageError, match="F\\(2, 1\\)"):
        table.project(["x1"])
