"""Run under mpirun: the ranks together must give the bits that each gets alone."""

import pickle
import tempfile
import warnings

import numpy as np
import pytest
from bodies import BLOCH, bits, half_disc
from mpi4py import MPI

import spectrawalk as sw

WORLD = MPI.COMM_WORLD
SAME = dict(seed=3, chains=32)


def check_bits():
    half_ball = sw.Body(BLOCH) & sw.Body.from_polytope([[0, 0, 1]], [0])
    for body, task, given in [
        (sw.Body.generate("elliptope", size=4), "volume", {}),
        (half_ball.project([0, 2]), "volume", dict(error=0.3)),
        (sw.Body(BLOCH), "fraction", dict(inside=half_ball)),
        (half_ball, "integrate", dict(density="determinant")),
        (half_ball, "sample", dict(count=3200)),
        (half_disc(), "sample", dict(ess=500, density="potential", potential=lambda x: x[:, 0])),
        (half_ball, "expect", dict(f=[lambda x: x[:, 0] ** 2, "purity"])),
        (half_ball, "optimize", dict(objective=[1, 2, 3])),
    ]:
        alone = getattr(body, task)(**given, **SAME)
        together = pickle.loads(pickle.dumps(getattr(body, task)(**given, **SAME, comm=WORLD)))
        assert (alone.ranks, together.ranks) == (1, WORLD.size) and bits(together) == bits(alone)
        assert task != "sample" or np.array_equal(together.points, alone.points)
    assert bits(half_ball.info(comm=WORLD)) == bits(half_ball.info())


def check_files(folder):
    path = f"{folder}/body.dat-c"
    sw.Body(BLOCH, comm=WORLD).write(path)
    body, alone = sw.Body.read(path, comm=WORLD), sw.Body(BLOCH).sample(3200, **SAME)
    saved = body.sample(3200, **SAME, checkpoint=f"{folder}/run.ckpt")
    assert saved.ranks == WORLD.size and np.array_equal(saved.points, alone.points)


def check_failures():
    def function(x):
        return x[:, 0] if WORLD.rank == 0 else {}["mine"]

    with pytest.raises(sw.SystemFailureError if WORLD.rank == 0 else KeyError):
        half_disc().expect(function, **SAME, comm=WORLD)
    with pytest.raises(sw.UnboundedError):
        sw.Body.from_polytope([[1]], [1]).volume(comm=WORLD)
    freed = WORLD.Dup()
    assert half_disc().volume(**SAME, comm=freed).ranks == WORLD.size
    freed.Free()
    with pytest.raises(sw.UsageError, match="freed"):
        half_disc().volume(comm=freed)


def main():
    warnings.simplefilter("ignore", sw.SpectrawalkWarning)
    check_bits()
    with tempfile.TemporaryDirectory() as folder:
        check_files(WORLD.bcast(folder))
        WORLD.Barrier()
    check_failures()
    body = sw.Body(BLOCH, comm=WORLD)
    body.info()
    leads, size = WORLD.rank == 0, WORLD.size
    MPI.Finalize()
    with pytest.raises(sw.UsageError, match="running"):
        body.volume()
    if leads:
        print(f"{size} ranks give one rank's bits")


if __name__ == "__main__":
    main()
