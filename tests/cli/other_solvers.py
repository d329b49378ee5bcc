"""Compares `spectrawalk oracle` on seeded projections with CSDP, or with the facets that lrs finds.

    other_solvers.py csdp|lrs PROGRAM [LINES]

Prints a row for each lift: its name, the largest relative error of an exit, and that of a normal.
"""

import itertools
import json
import subprocess
import sys
from fractions import Fraction

import numpy as np

method, program = sys.argv[1:3]
LINES = int(sys.argv[3]) if len(sys.argv) > 3 else 3
rng = np.random.default_rng(17)


def numbers(values):
    return ",".join(repr(float(v)) for v in values)


def ask(body, point, direction, kernel):
    command = [program, "oracle", *body, "--json", "--kernel", kernel]
    command += ["--point", numbers(point), "--direction", numbers(direction)]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def compare(name, body, lines):
    """`lines` gives a point, a direction, both exits and the unit normal at the later one."""
    exits = normals = 0.0
    for point, direction, behind, ahead, normal in lines:
        for kernel in ("lanes", "lapack"):
            found = ask(body, point, direction, kernel)
            exits = max(exits, abs(found["t_plus"] / ahead - 1), abs(found["t_minus"] / behind - 1))
            normals = max(normals, np.linalg.norm(found["normal"] - normal))
    print(f"{name}\t{exits:.1e}\t{normals:.1e}", flush=True)


# Lifts: arrays A0, A1, ..., whose first n variables are visible, and which hold the origin.


def symmetric(count, m, imaginary=False):
    a = rng.normal(size=(count, m, m)) + (1j * rng.normal(size=(count, m, m)) if imaginary else 0)
    a = a + a.conj().swapaxes(1, 2)
    return a - np.einsum("kii->k", a)[:, None, None] * np.eye(m) / m


def random_lift(n, hidden, m, imaginary=False):
    return np.concatenate([np.eye(m)[None], symmetric(n + hidden, m, imaginary)]), n


def beside(*blocks):
    m = sum(b.shape[1] for b in blocks)
    whole = np.zeros((len(blocks[0]), m, m), dtype=np.result_type(*blocks))
    first = 0
    for b in blocks:
        whole[:, first : first + b.shape[1], first : first + b.shape[1]] = b
        first += b.shape[1]
    return whole


def rows(table):
    return np.array([np.diag(column) for column in np.transpose(table)])


def correlations(m, n):
    cells = list(itertools.combinations(range(m), 2))
    a = np.zeros((len(cells) + 1, m, m))
    a[0] = np.eye(m)
    for k, (i, j) in enumerate(rng.permutation(cells), 1):
        a[k, i, j] = a[k, j, i] = 1
    return a, n


def lifts():
    yield "real", random_lift(4, 5, 6)
    yield "Hermitian", random_lift(3, 8, 4, imaginary=True)
    yield "nearly all hidden", random_lift(3, 23, 7)
    a, n = random_lift(3, 4, 4)
    yield "a block twice", (beside(a, a), n)
    walls = np.c_[np.ones(9), rng.normal(size=(9, 7))]
    walls[:4, 4:] = 0
    yield "blocks and rows", (
        beside(random_lift(3, 4, 3)[0], random_lift(3, 4, 2)[0], rows(walls)),
        3,
    )
    yield "correlations", correlations(5, 7)
    a = np.concatenate([random_lift(3, 2, 4)[0], np.zeros((3, 4, 4))])
    free = np.concatenate([np.eye(3)[None], np.zeros((5, 3, 3)), symmetric(3, 3)])
    free[4] = 0.01 * symmetric(1, 3)[0]
    yield "hidden values not unique", (beside(a, free), 3)


def csdp(constant, matrices, objective):
    """Minimises objective . y where constant + sum y_k matrices[k] >= 0. Returns y and the dual."""
    m = len(constant)
    with open("problem.dat-s", "w") as file:
        print(len(matrices), 1, m, " ".join(map(str, objective)), sep="\n", file=file)
        for k, a in enumerate([-constant, *matrices]):
            for i, j in zip(*np.nonzero(np.triu(a))):
                print(k, 1, i + 1, j + 1, repr(float(a[i, j])), file=file)
    # Without a centring, CSDP's dual is only as good as the root of its gap. Short steps keep it
    # near the central path.
    with open("param.csdp", "w") as file:
        file.write(
            "axtol=1e-10\natytol=1e-10\nobjtol=1e-13\npinftol=1e8\ndinftol=1e8\nmaxiter=300\n"
        )
        file.write("minstepfrac=0.4\nmaxstepfrac=0.5\nminstepp=1e-8\nminstepd=1e-8\nusexzgap=1\n")
        file.write("tweakgap=0\naffine=0\nprintlevel=0\nperturbobj=0\nfastmode=0\n")
    subprocess.run(["csdp", "problem.dat-s", "solution"], capture_output=True, check=False)
    with open("solution") as file:
        y = np.array(file.readline().split(), dtype=float)
        dual = np.zeros((m, m))
        for which, _, i, j, value in (line.split() for line in file):
            if which == "2":
                dual[int(i) - 1, int(j) - 1] = dual[int(j) - 1, int(i) - 1] = float(value)
    return y, dual


def csdp_lines(a, n):
    if np.iscomplexobj(a):
        a = np.block([[a.real, -a.imag], [a.imag, a.real]])
    visible, hidden = a[1 : n + 1], a[n + 1 :]

    def leave(point, direction):
        along = np.tensordot(direction, visible, 1)
        start = a[0] + np.tensordot(point, visible, 1)
        y, dual = csdp(start, [along, *hidden], [-1] + [0] * len(hidden))
        normal = np.tensordot(visible, dual, 2)
        return y[0], normal / np.linalg.norm(normal)

    for _ in range(LINES):
        outward, direction = rng.normal(size=(2, n))
        point = rng.uniform(0, 0.99) * leave(np.zeros(n), outward)[0] * outward
        yield (point, direction, -leave(point, -direction)[0], *leave(point, direction))


def disguise(a, n):
    """The same projection, from a lift with an equality, a line and a ray in new variables."""
    m = a.shape[1]
    wider = np.concatenate([a, a[-1:], np.zeros((2, m, m))])
    extra = np.zeros((4, len(wider)))
    extra[0, [0, 1, -2]] = 1, 2, -1
    extra[1] = -extra[0]
    extra[2, [1, -1]] = 1, 1
    extra[3, [2, -2, -1]] = -1, 1, 3
    return beside(wider, rows(extra)), n


def against_csdp():
    for name, (a, n) in lifts():
        lines = list(csdp_lines(a, n))
        forms = [(name, a)] + (
            [(name + ", flat and unbounded", disguise(a, n)[0])] if n == 3 else []
        )
        for title, lift in forms:
            np.save("lift.npy", lift)
            compare(title, ["lift.npy", "--project", f"1-{n}"], lines)


def write_hull(table):
    with open("hull.ext", "w") as file:
        print(
            "V-representation\nbegin", f"{len(table)} {len(table[0])} integer", sep="\n", file=file
        )
        print(*(" ".join(map(str, row)) for row in table), "end", sep="\n", file=file)


def lrs_lines(points):
    text = subprocess.run(["lrs", "hull.ext"], capture_output=True, check=True, text=True).stdout
    body = text[text.rindex("begin") : text.rindex("\nend")].splitlines()[2:]
    facets = np.array([[float(Fraction(w)) for w in row.split()] for row in body if row.strip()])
    for _ in range(LINES):
        point = rng.dirichlet(np.full(len(points), 0.5)) @ points
        direction = rng.normal(size=len(point))
        rates = facets[:, 1:] @ direction / (facets[:, 0] + facets[:, 1:] @ point)
        if rates.min() < 0 < rates.max():
            normal = facets[rates.argmin(), 1:]
            yield point, direction, -1 / rates.max(), -1 / rates.min(), normal / np.linalg.norm(
                normal
            )


def against_lrs():
    generators = rng.integers(-5, 6, size=(6, 3))
    hulls = {
        "10 points in 6 dimensions": rng.integers(-50, 50, size=(10, 6)),
        "80 points in 3 dimensions": rng.integers(-50, 50, size=(80, 3)),
        "a grid, with many points on each facet": np.array(
            list(itertools.product(range(3), repeat=3))
        ),
        "a zonotope, with points given twice": np.array(
            2 * list(itertools.product((-1, 1), repeat=6))
        )
        @ generators,
    }
    for name, points in hulls.items():
        write_hull([[1, *point] for point in points])
        compare(name, ["hull.ext"], lrs_lines(points))
    points = rng.integers(-50, 50, size=(8, 4))
    write_hull([[1, *point] for point in points] + [[0, 1, 2, 0, 0], [0, 1, 0, 3, -1]])
    compare("points and rays", ["hull.ext"], lrs_lines(points))


against_csdp() if method == "csdp" else against_lrs()
