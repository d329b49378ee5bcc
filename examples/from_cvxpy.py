"""Bodies from a CVXPY model: the share of two-qubit states that are separable, which is 8/33.

    python3 from_cvxpy.py
"""

import cvxpy as cp
import numpy as np

import spectrawalk as sw


def main() -> None:
    rho = cp.Variable((4, 4), hermitian=True, name="rho")
    states = sw.Body.from_cvxpy([rho >> 0, cp.trace(rho) == 1], [rho])
    # For two qubits, a state is separable just when its partial transpose is a state too.
    positive_transpose = sw.Body.from_cvxpy([cp.partial_transpose(rho, (2, 2), 1) >> 0], [rho])

    share = states.fraction(positive_transpose, error=0.02, seed=1)
    low, high = np.exp(share.log_fraction_interval)
    print(f"separable: {share.fraction:.4f}, between {low:.4f} and {high:.4f}")

    sample = (states & positive_transpose).sample(seed=1)
    print("a separable state:", np.round(sample[rho][0, 0], 3), sep="\n")


if __name__ == "__main__":
    main()
