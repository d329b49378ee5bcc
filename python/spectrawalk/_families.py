"""The arguments of Body.generate(), as the library takes them."""

import secrets
from typing import NamedTuple

from . import _arguments
from ._library import Enumeration
from .errors import UsageError

SEED_BITS = 48  # Every reader of JSON keeps so many exactly.

# The keywords that each family needs, and those that it may have.
_KEYWORDS: dict[str, tuple[str, set[str]]] = {
    "random": ("dim", {"size", "seed"}),
    "elliptope": ("size", set()),
    "states": ("size", {"complex"}),
    "cube": ("dim", set()),
    "simplex": ("dim", set()),
    "ball": ("dim", set()),
    "partial-transpose": ("parts", {"complex"}),
    "channels": ("parts", {"complex"}),
}


class Recipe(NamedTuple):
    name: str
    family: int
    dimension: int
    size: int
    seed: int | None


def recipe(family: object, **keywords: object) -> Recipe:
    name = list(_KEYWORDS)[_arguments.choice("family", family, list(_KEYWORDS))]
    needed, optional = _KEYWORDS[name]
    given = {key: value for key, value in keywords.items() if value is not None}
    if not _arguments.flag("complex", given.get("complex", False)):
        given.pop("complex", None)
    for key in sorted(given.keys() - optional - {needed}):
        raise UsageError(f"{name} takes `{needed}`, and has no use for `{key}`")
    if needed not in given:
        raise UsageError(f"{name} needs `{needed}`")

    dimension, size = (
        _arguments.whole(key, given[key]) if key in given else 0 for key in ("dim", "size")
    )
    if "parts" in given:
        parts = _arguments.vector("parts", given["parts"], 2)
        dimension, size = (_arguments.whole("parts", part) for part in parts)
    seed = None
    if name == "random":
        seed = _arguments.whole(
            "seed", given.get("seed", secrets.randbits(SEED_BITS)), 0, _arguments.LARGEST_SEED
        )
        size = size or dimension
    words = Enumeration.FAMILY.words  # Channels are Hermitian in any case.
    word = f"complex-{name}" if "complex" in given and f"complex-{name}" in words else name
    return Recipe(name, words.index(word), dimension, size, seed)
