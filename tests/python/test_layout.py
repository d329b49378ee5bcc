"""The structs, prototypes and constants that Python declares must be those of the headers. A C
compiler checks the claims."""

import ctypes
import re

import pytest

import spectrawalk as sw
from spectrawalk import _library, _lmi, _structs, errors

STRUCTS = {
    name: kind
    for name, kind in vars(_structs).items()
    if name.startswith("sw_") and issubclass(kind, ctypes.Structure)
}


@pytest.fixture(scope="module")
def headers(root):
    text = "".join(path.read_text() for path in sorted(root.glob("include/spectrawalk/*.h")))
    return re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)


def compiles(compiler, claims):
    lines = [f'_Static_assert({claim}, "{claim}");' for claim in claims]
    with open("claims.c", "w") as source:
        source.write("\n".join(["#include <spectrawalk.h>", *lines, ""]))
    compiler("-fsyntax-only", "claims.c")


def is_like(expression, kind):
    """A claim that a C expression is passed and stored as a ctypes type is."""
    code = getattr(kind, "_type_", None)
    category = {"d": 8, "P": 5, "z": 5}.get(code, 1) if isinstance(code, str) else 5
    claim = f"sizeof({expression}) == {ctypes.sizeof(kind)}"
    claim += f" && __builtin_classify_type({expression}) == {category}"  # Real, pointer or integer.
    if isinstance(code, type) and code.__name__ in STRUCTS:
        claim += f" && _Generic({expression}, const {code.__name__} *: 1, default: 0)"
    return claim


def test_every_struct_has_the_members_of_its_header(headers):
    declared = dict(re.findall(r"typedef struct (sw_\w+) \{(.*?)\}", headers, re.DOTALL))
    assert set(declared) - set(STRUCTS) == {"sw_progress"}  # Python polls instead.
    for name, kind in STRUCTS.items():
        members = re.findall(r"(\w+)(?:\[\w+\])?\s*[,;]", declared[name])
        assert [field[0] for field in kind._fields_] == members, name


def test_every_member_has_the_place_and_type_of_its_header(compiler):
    claims = []
    for name, kind in STRUCTS.items():
        claims.append(f"sizeof({name}) == {ctypes.sizeof(kind)}")
        for member, member_kind in kind._fields_:
            claims.append(f"offsetof({name}, {member}) == {getattr(kind, member).offset}")
            claims.append(is_like(f"(({name} *)0)->{member}", member_kind))
    compiles(compiler, claims)


def test_the_compiler_refuses_a_false_claim(compiler):
    with pytest.raises(AssertionError, match="static.assert"):
        compiles(compiler, [is_like("((sw_phase *)0)->radius", ctypes.c_uint64)])


def test_every_prototype_is_that_of_its_header(headers, compiler):
    calls = dict(_library.PROTOTYPES)
    for name in "sw_naming_fn", "sw_batch_fn", "sw_buffer_fn":
        calls[name] = (getattr(_structs, name)._restype_, getattr(_structs, name)._argtypes_)
    claims = []
    for name, (result, arguments) in calls.items():
        ((returned, listed),) = re.findall(
            rf"(?:SW_API|typedef) ([\w *]+?){name}\((.*?)\);", headers, re.S
        )
        parameters = [] if listed == "void" else listed.split(",")
        assert len(parameters) == len(arguments) and (result is None) == (returned == "void "), name
        types = [re.sub(r"\w+(\[\w*\])?$", lambda end: "*" * bool(end[1]), p) for p in parameters]
        for c_type, kind in zip([returned, *types], [result, *arguments]):
            if kind is not None:
                claims.append(is_like(f"({' '.join(c_type.split())})0", kind))
    compiles(compiler, claims)


def test_every_constant_is_that_of_its_header(headers, compiler):
    assert set(re.findall(r"SW_ENUM_(\w+) =", headers)) == set(_library.Enumeration.__members__)
    claims = [f"SW_ENUM_{each.name} == {each.value}" for each in _library.Enumeration]
    claims += [
        f"SW_BLOCK_{name} == {getattr(_lmi, name)}" for name in ("DIAGONAL", "REAL", "HERMITIAN")
    ]
    claims += [f"SW_ROLE_OWN == {_lmi.OWN}", "SW_DEPENDENCY_MPI == 0"]
    compiles(compiler, claims)


def test_every_status_has_an_exception_of_its_name(headers):
    statuses = re.findall(
        r"SW_(?:ERR_)?(\w+) = (\d+)", re.search(r"enum sw_status \{.*?\}", headers, re.S)[0]
    )
    assert len(statuses) == len(errors.BY_STATUS) + 1
    for name, value in statuses[1:]:
        kind = errors.BY_STATUS[int(value)]
        assert name in kind.__name__.upper() and getattr(sw, kind.__name__) is kind


def test_every_value_of_an_enumeration_has_a_word(headers):
    for each in _library.Enumeration:
        body = re.search(rf"enum sw_{each.name.lower()} \{{(.*?)\}}", headers, re.DOTALL)[1]
        assert len(each.words) == body.count("="), each
