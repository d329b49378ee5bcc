"""Writes the body and the counts of a simulated Pauli tomography: tomography.py QUBITS BODY COUNTS.

The state is (I + sum x_P P) / 2^q over the Pauli strings P, in the order I, X, Y, Z with the first
qubit slowest. The data are 1000 shots in each setting, from a GHZ state with 5% white noise.
"""
import functools
import itertools
import sys

import numpy as np

SHOTS = 1000
NOISE = 0.05
PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


def main(qubits: int, body: str, counts: str) -> None:
    size = 2**qubits
    strings = itertools.product(PAULIS, repeat=qubits)
    basis = np.array([functools.reduce(np.kron, factors) for factors in strings]) / size
    np.save(body, basis)

    state = NOISE * np.eye(size) / size
    state[np.ix_([0, -1], [0, -1])] += (1 - NOISE) / 2
    x = size * np.einsum("pij,ji->p", basis, state).real
    random = np.random.default_rng(1)
    table = []
    for setting in itertools.product([1, 2, 3], repeat=qubits):
        outcomes = [np.eye(4)[0] + np.outer([1, -1], np.eye(4)[axis]) for axis in setting]
        rows = functools.reduce(np.kron, outcomes) / size
        table.append(np.column_stack([random.multinomial(SHOTS, rows @ x), rows]))
    header = "count,b," + ",".join(f"a{i}" for i in range(1, size * size))
    np.savetxt(counts, np.vstack(table) + 0.0, "%.10g", ",", header=header, comments="")


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2], sys.argv[3])
