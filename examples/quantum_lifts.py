"""Writes the lifts of docs/projections.md: two NPA relaxations, and the extendible states.

    python3 examples/quantum_lifts.py FOLDER

In each file the variables of interest come first, so `--project 1-8` or `--project 1-15` hides
the others.
"""

import itertools
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Word = tuple[str, str]  # Alice's measurements and Bob's, each in the order of their product.


def write_sdpa(path: Path, title: str, blocks: list[NDArray[Any]]) -> None:
    """Each block has the shape (n + 1, m, m). SDPA's F0 is -A0."""
    n = len(blocks[0]) - 1
    lines = ["* " + line for line in title.splitlines()]
    lines += [
        str(n),
        str(len(blocks)),
        " ".join(str(b.shape[1]) for b in blocks),
        "0 " * (n - 1) + "0",
    ]
    for k in range(n + 1):
        for number, block in enumerate(blocks, 1):
            for i, j in zip(*np.nonzero(np.triu(block[k]))):
                value = complex(block[k, i, j] * (-1 if k == 0 else 1))
                text = f"{value.real + 0.0:g}" + (f"{value.imag:+g}j" if value.imag else "")
                lines.append(f"{k} {number} {i + 1} {j + 1} {text}")
    path.write_text("\n".join(lines) + "\n")


def moment(left: Word, right: Word) -> Word:
    """The product of left's adjoint and right. Each measurement squares to 1, and in a real moment
    matrix a word and its adjoint have one value."""
    alice, bob = (a[::-1] + b if a != b else "" for a, b in zip(left, right))
    return min((alice, bob), (alice[::-1], bob[::-1]))


def npa(words: list[Word], visible: list[Word]) -> NDArray[Any]:
    """The moment matrix of these words, in the visible moments and then all the others."""
    hidden = sorted({moment(u, v) for u in words for v in words} - {("", ""), *visible})
    number = {word: k for k, word in enumerate([("", ""), *visible, *hidden])}
    matrices = np.zeros((len(number), len(words), len(words)))
    for (i, u), (j, v) in itertools.product(enumerate(words), repeat=2):
        matrices[number[moment(u, v)], i, j] = 1
    return matrices


def two_qubit_states() -> list[NDArray[Any]]:
    """A0 to A15 of configs/two_qubits.dat-c."""
    unit = np.eye(4)
    last = np.outer(unit[3], unit[3])
    above = [np.outer(unit[i], unit[j]) for i, j in itertools.combinations(range(4), 2)]
    diagonal = [np.outer(unit[i], unit[i]) - last for i in range(3)]
    return [last, *diagonal, *(e + e.T for e in above), *(1j * (e - e.T) for e in above)]


def extendible_states() -> list[NDArray[Any]]:
    """The states of A, B and B' that a swap of B and B' leaves alone, and whose part on A and B is
    rho(x). Such a state has a block for the triplet of B and B', and one for their singlet."""
    one = np.eye(2)
    pauli = [np.array(p) for p in ([[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]])]
    swap = np.kron(one, np.eye(4)[[0, 2, 1, 3]])
    matrices: list[NDArray[Any]] = []
    for rho in two_qubit_states():
        on_b = np.kron(rho, one / 2)
        on_a = np.kron(np.einsum("ikjk->ij", rho.reshape(2, 2, 2, 2)), np.eye(4) / 4)
        matrices.append(on_b + swap @ on_b @ swap - on_a)
    for a in [one, *pauli]:
        for b, c in itertools.combinations_with_replacement(pauli, 2):
            matrices.append(np.kron(a, np.kron(b, c) + np.kron(c, b)))
    triplet = np.kron(one, [[1, 0, 0], [0, 1, 0], [0, 1, 0], [0, 0, 1]])
    singlet = np.kron(one, [[0], [1], [-1], [0]])
    return [basis.T @ np.array(matrices) @ basis for basis in (triplet, singlet)]


def main() -> None:
    folder = Path(sys.argv[1])
    singles = [("0", ""), ("1", ""), ("", "0"), ("", "1")]
    pairs = [(a, b) for a in "01" for b in "01"]
    names = "x1..x8 are those of no_signalling.ine, and the other moments are to be hidden."
    for name, level, words in (("npa_1", "1", singles), ("npa_1ab", "1+AB", singles + pairs)):
        title = f"Level {level} of the NPA hierarchy, for two measurements a side.\n{names}"
        write_sdpa(folder / f"{name}.dat-s", title, [npa([("", ""), *words], singles + pairs)])
    title = (
        "The states of two qubits that have a symmetric extension to a second B.\n"
        "x1..x15 are those of two_qubits.dat-c, and the other 24 are to be hidden."
    )
    write_sdpa(folder / "two_qubits_extendible.dat-c", title, extendible_states())


if __name__ == "__main__":
    main()
