"""Whatever the program takes and gives, Python does, under the same name and with the same bits."""

import inspect
import json
import re

import numpy as np
import pytest

import spectrawalk as sw
from spectrawalk import options

METHODS = {"convert": "write"}

# The options that have no keyword, and what Python has instead.
INSTEAD = {
    "json": "to_dict()",
    "config": "a dictionary of keywords",
    "help": "help()",
    "format": "a keyword of Body.read()",
    "generate output": "write()",
    "generate output-format": "write()",
    "generate quiet": "nothing, since it shows no progress",
    "convert quiet": "nothing, since it shows no progress",
    "convert intersect": "the operator &",
    "convert box": "box()",
    "convert project": "project()",
    "plot output": "the figure's savefig()",
    "plot no-title": "an empty title",
}


def keywords(method):
    found = set()
    for name, parameter in inspect.signature(method).parameters.items():
        if parameter.kind == parameter.VAR_KEYWORD:
            shared = re.fullmatch(r"Unpack\[(\w+)\]", parameter.annotation)[1]
            found |= set(getattr(options, shared).__annotations__)
        else:
            found.add(name)
    return found


def test_every_option_of_every_command_has_a_keyword(program):
    commands = re.findall(r"^  ([a-z]+) [A-Z]", program("--help"), re.MULTILINE)
    assert {"volume", "plot", "sweep"} < set(commands)
    missing = []
    for command in set(commands) - {"sweep"}:  # A sweep is a loop.
        flags = re.findall(r"^ +(?:-\w, )?--([\w-]+)", program(command, "--help"), re.MULTILINE)
        assert "json" in flags
        known = keywords(getattr(sw.Body, METHODS.get(command, command)))
        missing += [
            f"{command} --{flag}"
            for flag in flags
            if flag.replace("-", "_") not in known
            and not {flag, f"{command} {flag}"} & set(INSTEAD)
        ]
    assert not missing


def as_flags(name, value):
    flag = "--" + name.replace("_", "-")
    if name == "rounding":
        return [flag, "on" if value else "off"]
    if name == "project":
        value = tuple(index + 1 for index in value)
    if isinstance(value, list):
        return [word for item in value for word in as_flags(name, item)]
    text = ",".join(map(str, value)) if isinstance(value, tuple) else value
    return [flag] if value is True else [flag, text]


PLANE, FAST = "configs/paper_example.dat-s", "configs/controllers_fast.dat-s"
STATES, PPT = "configs/two_rebits.dat-s", "configs/two_rebits_ppt.dat-s"
FEW = dict(count=64, chains=4)

# Between them, they give every keyword a value that changes the result.
RUNS = [
    ("info", PLANE, {}),
    ("info", "configs/assets.csv", {}),
    ("info", STATES, dict(project=(3, 0), box=0.1)),
    ("oracle", PLANE, dict(point=(-1, 1), direction=(1.3, 0.8), kernel="lapack")),
    (
        "oracle",
        PLANE,
        dict(point=(-1, 1), curve=[(0, -1), (1, 0)], tolerance=1e-9, simd="baseline"),
    ),
    ("oracle", STATES, dict(project=(0, 1), point=(0.01, 0.02), direction=(1, 0))),
    ("volume", STATES, dict(error=0.3, confidence=0.9, estimator="pressure", intersect=PPT)),
    ("volume", STATES, dict(error=0.3, walk="cdhr", ratio_range=(0.2, 0.3), rounding=False)),
    ("volume", PLANE, dict(relative=True, precision="double", simd="baseline", chains=32)),
    ("fraction", STATES, dict(inside=PPT, error=0.3, confidence=0.8)),
    ("fraction", STATES, dict(inside=PPT, error=0.3, method="volumes")),
    ("integrate", PLANE, dict(density="determinant", power=2, error=0.3, confidence=0.8)),
    ("sample", "configs/assets.csv", {}),
    ("sample", PLANE, dict(ess=300, walk="hnr", walk_length=3, burn_in=20, start=(-1, 1))),
    ("sample", PLANE, dict(FEW, boundary=True, step_length=2, kernel="lanczos")),
    ("sample", PLANE, dict(FEW, density="gaussian", mean=(1, 2), sigma=3, max_reflections=9)),
    ("sample", PLANE, dict(FEW, density="gaussian", integrator="collocation", degree=3)),
    ("sample", PLANE, dict(FEW, density="potential", potential="x1^2", walk="ball")),
    ("sample", PLANE, dict(FEW, density="determinant,boltzmann", temperature=3, objective=(1, 2))),
    ("sample", PLANE, dict(FEW, density="determinant", box=1, determinant_of="file")),
    ("sample", PLANE, dict(FEW, likelihood="counts.csv")),
    ("expect", STATES, dict(FEW, f=["x1", "purity"], inside=PPT, quantiles=(0.1, 0.9))),
    ("expect", PLANE, dict(f="x1 > 0", abs_error=0.05, confidence=0.9)),
    ("optimize", PLANE, dict(error=0.01)),
    ("optimize", PLANE, dict(objective=(1, 2), maximize=True, abs_error=0.1, walk="hnr")),
    ("optimize", PLANE, dict(minimize=True, target=0, walk_length=2, max_iterations=50)),
]


def without_nulls(value):
    """Python leaves out the names of a table that has none."""
    return {key: item for key, item in value.items() if (key, item) != ("names", None)}


@pytest.mark.filterwarnings("ignore::spectrawalk.SpectrawalkWarning")
@pytest.mark.parametrize(
    "command, path, given", RUNS, ids=lambda x: "-".join(x) if type(x) is dict else x
)
def test_a_result_is_the_json_of_the_program(program, same_blas, command, path, given):
    with open("counts.csv", "w") as counts:
        counts.write("3,5,1,0\n2,5,0,-1\n")
    given = given if command in ("info", "oracle") else dict(given, seed=5, threads=1)
    flags = [word for item in given.items() for word in as_flags(*item)]
    printed = without_nulls(json.loads(program(command, path, *flags, "--json", "--quiet")))
    result = getattr(sw.Body.read(path), command)(**given)
    assert [key for key in printed if not hasattr(result, key)] == []
    found = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    for each in printed, found:  # Warnings name the options otherwise.
        each.update(seconds=None, warnings=len(each["warnings"]))
    assert found.keys() == printed.keys()
    if not same_blas:
        pytest.skip("the keys agree, but the bits come from another BLAS than the program's")
    assert found == printed


FAMILIES = [
    ("random", dict(dim=3, size=4, seed=2)),
    ("elliptope", dict(size=3)),
    ("states", dict(size=2, complex=True)),
    ("cube", dict(dim=2)),
    ("simplex", dict(dim=2)),
    ("ball", dict(dim=2)),
    ("partial-transpose", dict(parts=(2, 2), complex=True)),
    ("channels", dict(parts=(2, 2))),
]


@pytest.mark.parametrize("family, given", FAMILIES, ids=[family for family, _ in FAMILIES])
def test_a_family_is_that_of_the_program(program, family, given):
    flags = [word for item in given.items() for word in as_flags(*item)]
    printed = json.loads(program("generate", family, *flags, "--output", "body.npy", "--json"))
    body = sw.Body.generate(family, **given)
    for key in set(printed) - {"version", "command", "warnings"}:
        assert getattr(body, key) == printed[key]
    assert np.array_equal(body.to_array(), np.load("body.npy"))


def test_every_family_is_known():
    words = {word.removeprefix("complex-") for word in sw._library.Enumeration.FAMILY.words}
    assert words == {family for family, _ in FAMILIES}


@pytest.mark.filterwarnings("ignore:.*mixed")
def test_points_and_matrices_are_those_of_the_programs_files(program):
    path, flags = "configs/two_qubits.dat-c", ["--count", 120, "--chains", 6, "--seed", 3]
    program("sample", path, *flags, "--output", "points.npy", "--matrices", "matrices.npy")
    sample = sw.Body.read(path).sample(115, chains=6, seed=3, matrices="own.npy")
    assert sample.points.shape == (6, 20, 15) and sample.count == 120
    assert np.array_equal(sample.points[2], np.load("points.npy")[2::6])
    assert np.array_equal(np.load("own.npy"), np.load("matrices.npy"))
    assert np.allclose(sample.matrices()[2], np.load("matrices.npy")[2::6], 0, 1e-15)
