"""Builds the Python package for pip (PEP 517 and PEP 660), with nothing but make and a compiler.

The package has no extension module. It loads the C library with ctypes, so one wheel serves every
Python on a machine. A setting such as `--config-settings MPI=no` is passed to make, as the
environment is. The setting `library=PATH` takes a library that has been built already.
"""

import base64
import csv
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

Settings = dict[str, Any] | None

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "python" / "spectrawalk"
LIBRARY = "libspectrawalk.so"
SOURCES = ["LICENSE", "Makefile", "README.md", "include", "mk", "pyproject.toml", "python", "src"]
TAG = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())

# What to do without, in turn, until the libraries for the rest are found.
FALLBACKS: list[dict[str, str]] = [{}, {"SCALAPACK": "no"}, {"MPI": "no"}]


def _version() -> str:
    header = (ROOT / "include" / "spectrawalk" / "context.h").read_text()
    return str(re.findall(r'define SW_VERSION "(.*)"', header)[0])


def _metadata() -> bytes:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    fields = [
        ("Metadata-Version", "2.1"),
        ("Name", project["name"]),
        ("Version", _version()),
        ("Summary", project["description"]),
        ("License", project["license"]["text"]),
        ("Requires-Python", project["requires-python"]),
        ("Description-Content-Type", "text/markdown"),
    ]
    fields += [("Classifier", classifier) for classifier in project["classifiers"]]
    fields += [("Requires-Dist", needed) for needed in project["dependencies"]]
    for extra, needs in project["optional-dependencies"].items():
        fields.append(("Provides-Extra", extra))
        fields += [("Requires-Dist", f'{needed}; extra == "{extra}"') for needed in needs]
    head = "".join(f"{name}: {value}\n" for name, value in fields)
    return f"{head}\n".encode() + Path(ROOT, project["readme"]).read_bytes()


def _make(variables: dict[str, str], target: str, quiet: bool) -> bool:
    jobs = [] if "-j" in os.environ.get("MAKEFLAGS", "") else [f"-j{len(os.sched_getaffinity(0))}"]
    assignments = [f"{name}={value}" for name, value in variables.items()]
    command = ["make", *jobs, *assignments, f"{variables['BUILD']}/{target}"]
    return subprocess.run(command, cwd=ROOT, capture_output=quiet, check=False).returncode == 0


def _compile(settings: dict[str, str], scratch: str) -> Path:
    if not shutil.which("make"):
        sys.exit("Building spectrawalk needs make and a C compiler: see docs/install.md.")
    given = {"BUILD": "build-python" if os.access(ROOT, os.W_OK) else scratch, **settings}
    chosen = {name for name in ("MPI", "SCALAPACK") if name in given or name in os.environ}
    allowed = [without for without in FALLBACKS if not chosen & set(without)]
    # Making `settings` looks for the libraries. If no choice works, the last one says why.
    found = (each for each in allowed if _make({**given, **each}, "settings", quiet=True))
    without = next(found, allowed[-1])
    for name in without:
        print(f"Building with {name}=no, since it was not found.", flush=True)
    if not _make({**given, **without}, LIBRARY, quiet=False):
        sys.exit(
            "The C library could not be built. On Debian, `make setup` installs what it needs."
        )
    return ROOT / given["BUILD"] / LIBRARY


def _library(settings: Settings) -> bytes:
    """Without its debugging information, which is most of it."""
    variables = {name: str(value) for name, value in (settings or {}).items()}
    with tempfile.TemporaryDirectory() as scratch:
        built = (
            Path(variables["library"]) if "library" in variables else _compile(variables, scratch)
        )
        small = Path(scratch, "stripped.so")
        strip = ["strip", "--strip-debug", "-o", str(small), str(built)]
        stripped = shutil.which("strip") and subprocess.run(strip, check=False).returncode == 0
        return (small if stripped else built).read_bytes()


def _files_in(path: Path) -> list[Path]:
    files = sorted(path.rglob("*")) if path.is_dir() else [path]
    return [f for f in files if f.is_file() and f.suffix != ".pyc" and f.name != LIBRARY]


def _write_whole(path: Path, write: Callable[[Path], object]) -> str:
    partial = path.with_name(f".{path.name}.partial")
    try:
        write(partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    return path.name


def _information() -> dict[str, bytes]:
    folder = f"spectrawalk-{_version()}.dist-info"
    wheel = f"Wheel-Version: 1.0\nGenerator: spectrawalk\nRoot-Is-Purelib: false\nTag: {TAG}\n"
    return {
        f"{folder}/LICENSE": (ROOT / "LICENSE").read_bytes(),
        f"{folder}/METADATA": _metadata(),
        f"{folder}/WHEEL": wheel.encode(),
    }


def _write_wheel(folder: str, contents: dict[str, bytes]) -> str:
    files = {**contents, **_information()}
    record_name, record = f"spectrawalk-{_version()}.dist-info/RECORD", io.StringIO()
    rows = csv.writer(record, lineterminator="\n")
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
        rows.writerow([name, f"sha256={digest}", len(data)])
    rows.writerow([record_name, "", ""])
    files[record_name] = record.getvalue().encode()

    def write(path: Path) -> None:
        with zipfile.ZipFile(path, "w") as wheel:
            for name, data in files.items():
                entry = zipfile.ZipInfo(name)  # With a fixed date, so that builds are alike.
                entry.external_attr = (0o100755 if name.endswith(LIBRARY) else 0o100644) << 16
                wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)

    return _write_whole(Path(folder, f"spectrawalk-{_version()}-{TAG}.whl"), write)


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: Settings = None
) -> str:
    """This lets pip look for the dependencies before anything is compiled."""
    for name, data in _information().items():
        path = Path(metadata_directory, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    return path.parent.name


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    files = {str(f.relative_to(PACKAGE.parent)): f.read_bytes() for f in _files_in(PACKAGE)}
    files[f"spectrawalk/{LIBRARY}"] = _library(config_settings)
    return _write_wheel(wheel_directory, files)


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    """Edits of the Python files take effect at once. Those of the C files need another install."""
    library = _library(config_settings)
    _write_whole(PACKAGE / LIBRARY, lambda path: path.write_bytes(library))
    return _write_wheel(wheel_directory, {"spectrawalk.pth": os.fsencode(PACKAGE.parent) + b"\n"})


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    top = f"spectrawalk-{_version()}"

    def anonymous(entry: tarfile.TarInfo) -> tarfile.TarInfo:
        entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
        return entry

    def write(path: Path) -> None:
        with tarfile.open(path, "w:gz") as archive:
            for file in (file for source in SOURCES for file in _files_in(ROOT / source)):
                archive.add(file, f"{top}/{file.relative_to(ROOT)}", filter=anonymous)
            entry, metadata = tarfile.TarInfo(f"{top}/PKG-INFO"), _metadata()
            entry.size = len(metadata)
            archive.addfile(entry, io.BytesIO(metadata))

    return _write_whole(Path(sdist_directory, f"{top}.tar.gz"), write)
