"""Prints a correlation table with a tenth of its entries fixed or bounded: table.py SIZE.

Half of those are fixed at the values of a three-factor model, and half are within 0.1 of them.
"""
import sys

import numpy as np


def main(size: int) -> None:
    random = np.random.default_rng(1)
    loadings = random.normal(0, 0.5, (size, 3))
    covariance = loadings @ loadings.T + np.eye(size)
    scale = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(scale, scale)
    for i in range(size):
        cells = []
        for value in correlation[i, :i]:
            kinds = [f"{value:.2f}", f"{value - 0.1:.2f}:{value + 0.1:.2f}", ""]
            cells.append(random.choice(kinds, p=[0.05, 0.05, 0.9]))
        print(",".join(cells + ["1"] + [""] * (size - i - 1)))


if __name__ == "__main__":
    main(int(sys.argv[1]))
