"""Runs the Python of every page of the manual, and checks the output that the page shows.

A page's ```python blocks run in order, in one namespace and one folder. A ```text block that comes
straight after one is what it prints, and without one it must print nothing. Comments on the line
before a block can change that:

    <!-- not run: REASON -->         before the Python
    <!-- within 5% or 0.01 -->       before the output, with either part or both

The second is for Monte Carlo figures, whose digits differ between processors. Times and counts of
segments are never compared. A block that imports mpi4py runs on two ranks, in test_python.sh.
"""

import contextlib
import io
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
OPTIONAL = {"arviz", "cvxpy", "matplotlib", "picos", "scipy"}

BLOCK = re.compile(
    r"(?:^<!-- not run: (?P<reason>[^\n]*) -->\n+)?^```python\n(?P<code>.*?)^```\n"
    r"(?:\n*(?:<!-- within (?P<within>[^\n]*) -->\n+)?```text\n(?P<shown>.*?)^```$)?",
    re.MULTILINE | re.DOTALL,
)
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:,\d{3})*(?:\.\d*)?(?:e[-+]?\d+)?")
COST = re.compile(r"[\d,]+ segments? in \S+ (?:s|min|h)\b")


def blocks():
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]:
        text = page.read_text()
        for block in BLOCK.finditer(text):
            line = text.count("\n", 0, block.start("code"))
            yield pytest.param(page, line, block, id=f"{page.name}:{line}")


def differences(printed, shown, within):
    """Spaces do not count, since a table's columns follow the widths of its numbers."""
    limits = within.split(" or ") if within else []
    share = max([float(each[:-1]) / 100 for each in limits if each.endswith("%")], default=0)
    amount = max([float(each) for each in limits if not each.endswith("%")], default=0)
    texts = [COST.sub("", text) for text in (printed, shown)]
    words = [
        ["".join(NUMBER.sub("#", line).split()) for line in text.strip().splitlines()]
        for text in texts
    ]
    if words[0] != words[1]:
        return ["the words differ"]
    numbers = [[float(each.replace(",", "")) for each in NUMBER.findall(text)] for text in texts]
    return [f"{a} is not {b}" for a, b in zip(*numbers) if abs(a - b) > max(share * abs(b), amount)]


@pytest.fixture(scope="module")
def pages():
    """The folder and the namespace of each page, and the package that it has lacked."""
    yield {}
    with contextlib.suppress(ImportError):
        from matplotlib import pyplot

        pyplot.close("all")


@pytest.mark.parametrize("page, line, block", list(blocks()))
def test_a_block_prints_what_the_page_shows(page, line, block, pages, scratch, monkeypatch):
    if block["reason"] or "mpi4py" in block["code"]:
        pytest.skip(block["reason"] or "it runs on ranks, after these tests")
    if page not in pages:
        for name in "examples", "tests":
            (scratch / name).symlink_to(ROOT / name)
    state = pages.setdefault(page, {"folder": scratch, "names": {"__name__": "__main__"}})
    monkeypatch.chdir(state["folder"])
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed):
            exec(compile("\n" * line + block["code"], page, "exec"), state["names"])
    except (ModuleNotFoundError, NameError) as error:
        if isinstance(error, ModuleNotFoundError) and error.name.split(".")[0] in OPTIONAL:
            state["lacks"] = error.name
        elif isinstance(error, ModuleNotFoundError) or "lacks" not in state:
            raise
        pytest.skip(f"{state['lacks']} is not installed")
    wrong = differences(printed.getvalue(), block["shown"] or "", block["within"])
    assert not wrong, f"{', '.join(wrong)}; it printed:\n{printed.getvalue()}"


def test_the_commands_of_the_tutorial_go_on_from_its_python(pages, program, same_blas, monkeypatch):
    page = ROOT / "docs" / "tutorial.md"
    if page not in pages or "lacks" in pages[page] or not shutil.which("gnuplot"):
        pytest.skip("it needs the tutorial's Python to have run, with matplotlib, and gnuplot")
    monkeypatch.chdir(pages[page]["folder"])
    lines = re.findall(r"^build/spectrawalk (.*)", page.read_text().replace("\\\n", ""), re.M)
    printed = []
    for command, _, target in (line.partition(" > ") for line in lines):
        printed.append(program(*shlex.split(command)))
        if target:
            Path(target).write_text(printed[-1])

    first, again = (json.loads(Path(name).read_text()) for name in ("share.json", "again.json"))
    apart = 0 if same_blas else 6 * first["log_fraction_se"]  # Four times that of a difference.
    assert abs(again["log_fraction"] - first["log_fraction"]) <= apart
    low, high = re.search(r"interval (\S+) to (\S+)", printed[-1]).groups()
    assert float(high) / float(low) < 1.0151**2
    for picture in "autocorrelations.png", "phases.png":
        assert Path(picture).read_bytes().startswith(b"\x89PNG")


def test_the_comparison_can_fail():
    shown = "x1  0.50, 1,000 points\n12 segments in 0.1 s"
    assert not differences("x1 0.5, 1,000 points\n1,300 segments in 2 s\n", shown, None)
    assert not differences("x1 0.52, 1,040 points", shown, "5%")
    assert differences("x1 0.52, 1,040 points", shown, "0.03") == ["1040.0 is not 1000.0"]
    assert differences("x1 -0.5, 1,000 points", shown, "50% or 0.1")
    assert differences("x2 0.50, 1,000 points", shown, "50%")
    assert differences("", shown, "50%")


def test_every_python_block_is_found():
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
    fences = [
        re.findall(r"^ *``` *py", page.read_text(), re.MULTILINE | re.IGNORECASE) for page in pages
    ]
    assert sum(map(len, fences)) == len(list(blocks())) > 0
