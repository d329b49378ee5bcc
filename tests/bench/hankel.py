"""A dense LMI that is quick to write: A0 is the identity, and the rest are random Hankel matrices.

hankel.py write N M FILE       as float32 NPY. It takes 4 N M^2 bytes, on disk and once read alike.
hankel.py check FILE POINTS    fails unless the points differ and are all inside.
"""
import sys

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def write(n: int, m: int, path: str) -> None:
    draws = np.random.default_rng(1)
    header = {"descr": "<f4", "fortran_order": False, "shape": (n + 1, m, m)}
    with open(path, "wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        file.write(np.eye(m, dtype="<f4").tobytes())
        for _ in range(n):
            file.write(sliding_window_view(draws.normal(size=2 * m - 1).astype("<f4"), m).tobytes())


def check(path: str, points_path: str) -> None:
    matrices = np.load(path, mmap_mode="r")[1:]
    m = matrices.shape[1]
    antidiagonals = np.hstack([matrices[:, 0, :], matrices[:, -1, 1:]])
    points = np.load(points_path)
    assert len(np.unique(points, axis=0)) == len(points) > 0
    for point in points:
        np.linalg.cholesky(np.eye(m) + sliding_window_view(point @ antidiagonals, m))


if __name__ == "__main__":
    if sys.argv[1] == "write":
        write(int(sys.argv[2]), int(sys.argv[3]), sys.argv[4])
    else:
        check(sys.argv[2], sys.argv[3])
