"""ArviZ reads a sample, and finds the diagnostics that the library did."""

import numpy as np
import pytest

import spectrawalk as sw

az = pytest.importorskip("arviz")


def diagnostics(sample):
    """The library's extremes also cover the squared standardised distance from the mean."""
    data = sample.to_arviz()
    assert np.array_equal(data.posterior["x"], sample.points)
    assert data.posterior["x"].dims == ("chain", "draw", "coordinate")
    distance = (((sample.points - sample.mean) / sample.sd) ** 2).sum(axis=2)
    ess = min(az.ess(data)["x"].values.min(), float(az.ess(distance)))
    rhat = max(
        az.rhat(data, method="z_scale")["x"].values.max(),
        float(az.rhat(distance, method="z_scale")),
    )
    return ess, rhat, az.mcse(data)["x"].values


@pytest.mark.filterwarnings("ignore:.*mixed")
@pytest.mark.parametrize(
    "walk, count", [("billiard", 3200), ("billiard", 32000), ("hnr", 32000), ("hnr", 4000)]
)
def test_arviz_agrees_on_r_hat_and_ess(walk, count, capsys):
    sample = sw.Body.generate("elliptope", size=4).sample(count, chains=16, walk=walk, seed=1)
    ess, rhat, errors = diagnostics(sample)
    with capsys.disabled():
        print(
            f"\n# {count} points by {walk}: ESS {sample.min_ess:.0f} and ArviZ's {ess:.0f},",
            end=" ",
        )
        print(f"R-hat {sample.max_rhat:.4f} and {rhat:.4f}")
    assert sample.min_ess == pytest.approx(ess, rel=0.15)
    assert sample.max_rhat - 1 == pytest.approx(rhat - 1, rel=0.15, abs=0.001)
    assert sample.mean_se == pytest.approx(errors, rel=0.15)


def test_arviz_gets_the_variables_of_a_model():
    cp = pytest.importorskip("cvxpy")
    H, t = cp.Variable((2, 2), hermitian=True, name="H"), cp.Variable(name="t")
    sample = sw.Body.from_cvxpy([H >> 0, H << t * np.eye(2), t <= 1], [H, t]).sample(seed=1)
    posterior = sample.to_arviz().posterior
    assert set(posterior.data_vars) == {"H_real", "H_imag", "t"}
    assert np.array_equal(posterior["H_real"].values + 1j * posterior["H_imag"].values, sample[H])


def test_arviz_gets_the_names_of_a_table():
    summary = az.summary(sw.Body.read("configs/assets.csv").sample(seed=1).to_arviz())
    assert "x[F(gold, stocks)]" in summary.index
