"""Models from CVXPY, against exact volumes and against CVXPY's own idea of what is feasible."""

import math
import pickle

import numpy as np
import pytest
from bodies import assert_mean, assert_volume

import spectrawalk as sw

cp = pytest.importorskip("cvxpy")


def report(name, body, exact, capsys, **options):
    """These three are shown, since docs/python.md quotes them."""
    found = body.volume(error=0.01, seed=1, **options)
    with capsys.disabled():
        error = found.volume * found.log_volume_se
        print(f"\n# {name}: {found.volume:.5g} +- {error:.2g}, exactly {exact:.5g}")
    assert abs(found.log_volume - math.log(exact)) < 3 * found.log_volume_se < 0.02


def test_the_nuclear_norm_ball_has_its_volume(capsys):
    X = cp.Variable((2, 2))
    body = sw.Body.from_cvxpy([cp.normNuc(X) <= 1], [X])
    report("nuclear-norm ball", body, math.pi**2 / 4, capsys)
    norms = np.linalg.svd(body.sample(seed=1)[X], compute_uv=False).sum(axis=-1)
    assert 0.99 < norms.max() <= 1


def test_a_lyapunov_set_has_its_volume(capsys):
    """L(P) = -(A'P + PA) is linear, so the P with 0 <= L(P) <= I have the volume of the symmetric
    matrices between 0 and I, which is pi/6, over |det L| = 4 |tr A det A|."""
    A = np.array([[-1, 2], [-0.5, -3]])
    P = cp.Variable((2, 2), symmetric=True)
    Q = -(A.T @ P + P @ A)
    body = sw.Body.from_cvxpy([P >> 0, Q >> 0, Q << np.eye(2)], [P])
    report("Lyapunov set", body, math.pi / 6 / abs(4 * np.trace(A) * np.linalg.det(A)), capsys)


def two_qubits():
    rho = cp.Variable((4, 4), hermitian=True, name="rho")
    return rho, [rho >> 0, cp.trace(rho) == 1]


def test_the_two_qubit_states_have_their_volume(capsys):
    """Zyczkowski and Sommers's Hilbert-Schmidt volume, less a factor sqrt(2) for each of the 12
    coordinates off the diagonal."""
    rho, constraints = two_qubits()
    body = sw.Body.from_cvxpy(constraints, [rho])
    hilbert_schmidt = 2 * (2 * math.pi) ** 6 * (1 * 2 * 6) / math.factorial(15)
    report("two-qubit states", body, hilbert_schmidt / 2**6, capsys, relative=True)
    info = body.info()
    assert (info.block_kinds[0], info.blocks[0], info.hidden) == ("hermitian", 4, 0)


def test_hermitian_points_come_back_as_matrices():
    rho, constraints = two_qubits()
    body = sw.Body.from_cvxpy(constraints, rho)
    sample = pickle.loads(pickle.dumps(body.sample(3200, chains=16, walk_length=5, seed=1)))
    states = sample[rho]
    assert states.shape == (16, 200, 4, 4) and np.array_equal(states, sample["rho"])
    assert np.array_equal(states, states.conj().swapaxes(2, 3))
    assert (
        np.allclose(states, sample.matrices()[..., :4, :4]) and np.linalg.eigvalsh(states).min() > 0
    )
    purity = body.expect(lambda x: (abs(body.value(rho, x)) ** 2).sum(axis=(1, 2)), seed=1)
    assert_mean(purity[0], 8 / 17)
    transposed = sw.Body.from_cvxpy([cp.partial_transpose(rho, (2, 2), 1) >> 0], rho)
    separable = body.fraction(transposed, error=0.03, seed=1)
    assert abs(separable.log_fraction - math.log(8 / 33)) < 4 * separable.log_fraction_se


def test_coordinates_are_the_free_entries_row_by_row():
    a, M = cp.Variable(name="a"), cp.Variable((2, 2), name="M")
    H, D = cp.Variable((2, 2), hermitian=True, name="H"), cp.Variable((2, 2), diag=True, name="D")
    body = sw.Body.from_cvxpy([], [a, M, H, D])
    assert " ".join(body.variables) == (
        "a M[0,0] M[0,1] M[1,0] M[1,1] "
        "H[0,0].real H[0,1].real H[1,1].real H[0,1].imag D[0,0] D[1,1]"
    )
    x = np.arange(11.0)
    assert body.value(a, x) == 0 and body.value(M, x).tolist() == [[1, 2], [3, 4]]
    assert body.value(H, x).tolist() == [[5, 6 + 8j], [6 - 8j, 7]]
    assert body.project([D, 0]).value(D, [1, 2, 3]).tolist() == [[1, 0], [0, 2]]
    with pytest.raises(KeyError, match="not among"):
        body.project([D, 1]).value(M, [1, 2, 3])


def models():
    """Each has its variables, its constraints, and whether variables stay hidden."""
    random = np.random.default_rng(1)
    x, y, t = cp.Variable(3), cp.Variable(2, nonneg=True), cp.Variable()
    X, S = cp.Variable((2, 3)), cp.Variable((3, 3), symmetric=True)
    G, P = cp.Variable((2, 2)), cp.Variable((2, 2), PSD=True)
    H, z, w = (
        cp.Variable((2, 2), hermitian=True),
        cp.Variable(2, complex=True),
        cp.Variable(imag=True),
    )
    B, C = random.normal(size=(4, 3)), random.normal(size=(2, 2)) + 1j * random.normal(size=(2, 2))
    scale = cp.Parameter(nonneg=True, value=0.7)
    bounded = cp.Variable(2, bounds=[np.array([-0.5, -np.inf]), 0.25])
    return {
        "rows": ([x], [B @ x <= 1, x[0] >= -0.5, x <= np.array([np.inf, 1, np.inf])], False),
        "attributes": ([y, bounded, P], [cp.sum(y) + cp.trace(P) <= 9], False),
        "norm": ([x], [3 * cp.norm(B @ x - 0.1) <= 4 + x[0]], False),
        "squares": ([x, t], [scale * cp.sum_squares(x) <= t + 1], False),
        "quadratic form": ([x], [cp.quad_form(x, B.T @ B) <= 2], False),
        "largest entry": ([x], [cp.norm(x, "inf") <= 0.8], False),
        "one norm": ([x], [cp.norm1(x) <= 1], True),
        "fourth powers": ([x], [cp.sum(x**4) <= 0.5], True),
        "geometric mean": ([y], [cp.geo_mean(y) >= 0.2], True),
        "cones by column": ([X], [cp.SOC(np.array([1, 2, 1.5]), X)], False),
        "cones by row": ([X, t], [cp.SOC(cp.hstack([1 + t, 2]), X, axis=1)], False),
        "norms of rows": ([X], [cp.norm(X, 2, axis=1) <= [1, 2]], False),
        "largest eigenvalue": ([S], [cp.lambda_max(S) <= 1], False),
        "least eigenvalue": ([S], [cp.lambda_min(S) >= -1], False),
        "spectral norm": ([X], [cp.sigma_max(X) <= 1.5], False),
        "symmetric part": ([G], [G @ C.real + np.eye(2) >> 0], False),
        "Hermitian": ([H], [C @ H @ C.conj().T + 2 * np.eye(2) >> 0], False),
        "Hermitian eigenvalue": ([H], [cp.lambda_max(H + C + C.conj().T) <= 4], False),
        "Hermitian nuclear norm": ([H], [cp.normNuc(H) <= 2], True),
        "complex norm": ([z, w], [cp.norm(C @ z + w) <= 2], True),
        "complex moduli": ([z], [cp.abs(z - 0.3j) <= 1], False),
        "complex constants": ([x], [cp.abs(C[0] @ x[:2] + 1j * x[2]) <= 1], False),
        "complex rows": ([z], [cp.imag(C @ z) <= 0.5, cp.real(z[0]) >= -1], False),
    }


def violation(constraint):
    """CVXPY's own figure for a semidefinite constraint looks only at the real part."""
    if isinstance(constraint, cp.PSD):
        return -np.linalg.eigvalsh(constraint.expr.value + constraint.expr.value.conj().T)[0]
    return np.max(constraint.violation())


def is_feasible(variables, values, constraints):
    try:
        for variable, value in zip(variables, values):
            variable.value = value
    except ValueError:  # An attribute rules it out.
        return False
    return all(violation(constraint) <= 1e-12 for constraint in constraints)


@pytest.mark.parametrize("name", models())
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_body_holds_the_points_that_cvxpy_finds_feasible(name):
    variables, constraints, hides = models()[name]
    body = sw.Body.from_cvxpy(constraints, variables)
    info = body.info()
    assert info.affine_dimension == body.dimension and (hides or not info.hidden)
    random, seen = np.random.default_rng(2), []
    for _ in range(10):  # On a line through a point inside, just before the wall and just after.
        start = 0.01 * random.normal(size=body.dimension) + body.box(1).info().center
        direction = random.normal(size=body.dimension)
        wall = body.oracle(start, direction).t_plus
        for length, inside in (
            [(0.999 * wall, True), (1.001 * wall, False)] if wall < np.inf else []
        ):
            values = [body.value(variable, start + length * direction) for variable in variables]
            seen.append(is_feasible(variables, values, constraints) == inside)
    assert len(seen) >= 6 and all(seen)


def test_other_variables_are_projected_away():
    x, y, u = cp.Variable(2), cp.Variable(2), cp.Variable(2)
    square = [cp.square(x) <= y, cp.norm(y) <= 1]
    assert_volume(sw.Body.from_cvxpy(square, x), 3.708149)
    defined = sw.Body.from_cvxpy([u == np.array([[3, 1], [0.1, 0.7]]) @ x, cp.norm(u) <= 1], x)
    assert defined.info().hidden == 0
    assert_volume(defined, math.pi / 2)


def test_an_affine_expression_may_stand_for_a_variable():
    """The quantum correlators of the CHSH experiment."""
    R = cp.Variable((4, 4), PSD=True)
    correlators = R[:2, 2:]
    body = sw.Body.from_cvxpy([cp.diag(R) == 1], correlators)
    assert_volume(body, 3 * math.pi**2 / 2)
    best = body.optimize([1, 1, 1, -1], maximize=True, seed=1)
    assert best.objective == pytest.approx(2 * math.sqrt(2), 1e-3) and best[correlators].shape == (
        2,
        2,
    )


def test_an_objective_comes_from_a_problem_or_an_expression():
    C = np.array([[2, 1 - 1j], [1 + 1j, -1]])
    rho = cp.Variable((2, 2), hermitian=True)
    energy = cp.real(cp.trace(C @ rho)) + 5
    body = sw.Body.from_cvxpy(cp.Problem(cp.Maximize(energy), [rho >> 0, cp.trace(rho) == 1]), rho)
    (least, most), vectors = np.linalg.eigh(C)
    assert body.optimize(seed=1).objective == pytest.approx(most + 5, 1e-3)
    ground = body.optimize(energy, seed=1)
    assert ground.bound <= least + 5 <= ground.objective
    assert np.allclose(ground[rho], np.outer(vectors[:, 0], vectors[:, 0].conj()), atol=0.02)
    assert body.optimize(cp.Maximize(-energy), seed=1).objective == pytest.approx(-least - 5, 1e-3)
    assert body.oracle({rho: [[0.5, 0.6j], [-0.6j, 0.5]]}).location == "outside"
    with pytest.raises(sw.UsageError, match="cannot take"):
        body.oracle({rho: [[0.5, 0.1j], [0.1j, 0.5]]})


def test_other_cones_are_refused_by_name():
    x, S = cp.Variable(3), cp.Variable((2, 2), PSD=True)
    for constraint, words in [
        (cp.exp(x[0]) <= 2, r"exp\(.*exponential cone"),
        (cp.log_det(S) >= 0, "log_det.*exponential cone"),
        (cp.sum(cp.entr(x)) >= 0, "entr.*exponential cone"),
        (cp.PowCone3D(x[0], x[1], x[2], 0.3), "power cone"),
        (cp.FiniteSet(x[0], [1, 2]), "finite set"),
        (cp.norm(x) >= 1, "not convex"),
        (x <= cp.Variable(integer=True, name="k"), "k is integer"),
        (x <= cp.Variable(boolean=True, name="b"), "b is boolean"),
        (x <= cp.Parameter(name="p"), "p has no value"),
    ]:
        with pytest.raises(sw.UsageError, match=words):
            sw.Body.from_cvxpy([constraint], [x])


def test_bad_variables_are_refused():
    x, y = cp.Variable(2), cp.Variable(2)
    for variables in [], [x, x], [cp.norm(x)], [x, cp.Variable(name=x.name())]:
        with pytest.raises(sw.UsageError, match="`variables`"):
            sw.Body.from_cvxpy([x >= y], variables)
    with pytest.raises(TypeError, match="`constraints`"):
        sw.Body.from_cvxpy([x], [x])
    with pytest.raises(sw.UsageError, match="different places"):
        sw.Body.from_cvxpy([x >= y], [x, y]) & sw.Body.from_cvxpy([x >= 0], [y, x])
    assert sw.Body.from_cvxpy([x >= 1, x <= y, y <= 0], x).info().status == "empty"
    assert x.value is None
