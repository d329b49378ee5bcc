"""Small bodies whose answers are known."""

import numpy as np

import spectrawalk as sw

DISC = np.array([[[1, 0], [0, 1]], [[1, 0], [0, -1]], [[0, 1], [1, 0]]])
BLOCH = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]]) / 2


def half_disc():
    """Where x1 >= 0."""
    return sw.Body(DISC) & sw.Body.from_polytope([[-1, 0]], [0])


def bits(result):
    """All of a result that must not depend on threads, ranks or interruptions."""
    return {k: v for k, v in result.to_dict().items() if k not in ("seconds", "threads", "ranks")}


def assert_volume(body, exact, **options):
    found = body.volume(**{"error": 0.03, "seed": 1, "threads": 1, **options})
    assert abs(found.log_volume - np.log(exact)) <= 4 * found.log_volume_se + 1e-12, found
    assert found.log_volume_se < 0.06


def assert_mean(estimate, exact):
    assert abs(estimate.mean - exact) < 4 * estimate.se < 0.1 * abs(exact), estimate
