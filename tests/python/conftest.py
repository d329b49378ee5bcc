"""tests/cli/test_python.sh runs these tests, and names the library and the program for them."""

import ctypes
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import spectrawalk as sw

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test has a folder of its own, with the project's sample files."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    (tmp_path / "configs").symlink_to(ROOT / "configs")
    return tmp_path


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def program():
    """Runs the program, and returns what it prints."""

    def run(*arguments):
        command = [os.environ["SW"], *map(str, arguments)]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    return run


@pytest.fixture(scope="session")
def compiler():
    """Compiles C against the public headers."""

    def run(*arguments):
        command = [*os.environ.get("CC", "cc").split(), f"-I{ROOT}/include", *map(str, arguments)]
        assert shutil.which(command[0])
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    return run


@pytest.fixture(scope="module")
def same_blas(program):
    """A NumPy from elsewhere may have loaded its own OpenBLAS first, which rounds otherwise."""
    line = ctypes.create_string_buffer(256)
    sw._library.lib.sw_dependency_describe(1, line, len(line))  # SW_DEPENDENCY_BLAS
    return line.value.decode() in program("--version")
