"""A body from NumPy arrays, and its points as an array.

The body is the Bloch ball of qubit states, whose mean purity is 4/5.

    python3 sample_numpy.py
"""

import numpy as np

import spectrawalk as sw

# rho(x) = (I + x1 X + x2 Y + x3 Z) / 2, as A0, A1, A2, A3.
LMI = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]]) / 2


def main() -> None:
    sample = sw.Body(LMI).sample(20000, seed=1)
    states = sample.matrices()  # (chains, draws, 2, 2)
    purity = np.einsum("...ij,...ji", states, states).real.mean()
    print(f"purity {purity:.4f} from {sample.count} points, worth {sample.min_ess:.0f} independent")


if __name__ == "__main__":
    main()
