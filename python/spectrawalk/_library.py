"""The shared library, with the prototypes of its calls. ctypes releases the GIL during each."""

import ctypes
import enum
import os
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any, TypeVar

from . import _structs as c
from ._structs import c_enum

Options = TypeVar("Options", bound=ctypes.Structure)

_ptr = c_void_p  # Any pointer to data: an object, an array, a struct or a place for a result.
_status = c_enum

# The name of each call, its result and its arguments.
PROTOTYPES: dict[str, tuple[Any, list[Any]]] = {
    "sw_version": (c_char_p, []),
    "sw_enum_name": (c_char_p, [c_enum, c_int]),
    "sw_stop_name": (c_char_p, [c_enum]),
    "sw_stop_text": (c_char_p, [c_enum]),
    "sw_dependency_describe": (c_bool, [c_enum, _ptr, c_size_t]),
    "sw_default_threads": (c_int, [_ptr]),
    "sw_context_create": (_status, [_ptr]),
    "sw_context_destroy": (None, [_ptr]),
    "sw_context_message": (c_char_p, [_ptr]),
    "sw_context_warning_count": (c_size_t, [_ptr]),
    "sw_context_warning": (c_char_p, [_ptr, c_size_t]),
    "sw_context_set_naming": (None, [_ptr, c.sw_naming_fn]),
    "sw_context_set_threads": (_status, [_ptr, c_int, c_bool]),
    "sw_context_set_groups": (_status, [_ptr, c_enum, c_int]),
    "sw_context_fit_groups": (_status, [_ptr, c_char_p, c_enum]),
    "sw_context_group_size": (c_int, [_ptr]),
    "sw_context_set_interrupted": (None, [_ptr, c_bool]),
    "sw_context_stage": (c_char_p, [_ptr]),
    "sw_context_fraction": (c_double, [_ptr]),
    "sw_lmi_read": (_status, [_ptr, c_char_p, c_enum, _ptr]),
    "sw_lmi_write": (_status, [_ptr, _ptr, c_char_p, c_enum]),
    "sw_lmi_from_arrays": (_status, [_ptr, c_int, c_int, _ptr, _ptr, _ptr]),
    "sw_lmi_from_entries": (_status, [_ptr, c_int, c_int, _ptr, _ptr, c_size_t, _ptr, _ptr]),
    "sw_lmi_generate": (_status, [_ptr, c_enum, c_int, c_int, c_uint64, _ptr, _ptr]),
    "sw_lmi_project": (_status, [_ptr, _ptr, c_int, _ptr]),
    "sw_lmi_intersect": (_status, [_ptr, _ptr, _ptr]),
    "sw_lmi_box": (_status, [_ptr, _ptr, c_double]),
    "sw_lmi_destroy": (None, [_ptr]),
    "sw_lmi_dimension": (c_int, [_ptr]),
    "sw_lmi_hidden_count": (c_int, [_ptr]),
    "sw_lmi_matrix_size": (c_int, [_ptr]),
    "sw_lmi_block_count": (c_int, [_ptr]),
    "sw_lmi_block_size": (c_int, [_ptr, c_int]),
    "sw_lmi_block_kind": (c_enum, [_ptr, c_int]),
    "sw_lmi_block_role": (c_enum, [_ptr, c_int]),
    "sw_lmi_set_block_roles": (_status, [_ptr] * 3),
    "sw_lmi_table": (POINTER(c.sw_table_info), [_ptr]),
    "sw_lmi_set_table": (_status, [_ptr] * 3),
    "sw_lmi_entries": (_status, [_ptr, _ptr, c_size_t, _ptr, _ptr]),
    "sw_lmi_objective": (POINTER(c.sw_objective), [_ptr]),
    "sw_lmi_set_objective": (_status, [_ptr, _ptr, _ptr]),
    "sw_body_create": (_status, [_ptr] * 4),
    "sw_body_destroy": (None, [_ptr]),
    "sw_body_get_info": (POINTER(c.sw_body_info), [_ptr]),
    "sw_function_from_batch_callback": (_status, [_ptr, c_char_p, c.sw_batch_fn, _ptr, _ptr]),
    "sw_function_from_matrix_expression": (_status, [_ptr, _ptr, c_char_p, _ptr]),
    "sw_function_from_plugin": (_status, [_ptr, c_char_p, _ptr]),
    "sw_function_from_lmi": (_status, [_ptr, c_char_p, _ptr, _ptr]),
    "sw_function_declare_thread_safe": (None, [_ptr]),
    "sw_function_destroy": (None, [_ptr]),
    "sw_likelihood_from_arrays": (_status, [_ptr, c_int, c_size_t] + [_ptr] * 4),
    "sw_likelihood_read": (_status, [_ptr, c_char_p, c_int, _ptr]),
    "sw_likelihood_destroy": (None, [_ptr]),
    "sw_volume": (_status, [_ptr] * 5),
    "sw_fraction": (_status, [_ptr] * 7),
    "sw_integrate": (_status, [_ptr] * 6),
    "sw_sample": (_status, [_ptr] * 6),
    "sw_expect": (_status, [_ptr] * 4 + [c_int] + [_ptr] * 3),
    "sw_optimize": (_status, [_ptr] * 5),
    "sw_oracle_query": (_status, [_ptr] * 4),
    "sw_oracle_query_body": (_status, [_ptr] * 4),
}
for _task in "volume", "fraction", "integrate", "sample", "expect", "optimize", "oracle":
    PROTOTYPES[f"sw_{_task}_result_destroy"] = (None, [_ptr])
for _name in vars(c):
    if _name.endswith("_options"):
        PROTOTYPES[f"{_name}_init"] = (None, [_ptr, c_size_t])


def _load() -> ctypes.CDLL:
    own = Path(__file__).with_name("libspectrawalk.so")
    path = os.environ.get("SPECTRAWALK_LIBRARY") or str(own)
    try:
        loaded = ctypes.CDLL(path)
        for name, (result, arguments) in PROTOTYPES.items():
            function = getattr(loaded, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as error:
        raise ImportError(
            f"cannot use spectrawalk's C library: {error}. Install the package with pip on the "
            "machine where it runs, so that it is built for the libraries there."
        ) from error
    return loaded


lib = _load()
VERSION: str = lib.sw_version().decode()


def defaults(kind: type[Options]) -> Options:
    """An option struct as its init function sets it up."""
    options = kind()
    getattr(lib, f"{kind.__name__}_init")(ctypes.byref(options), ctypes.sizeof(options))
    return options


def text(raw: bytes) -> str:
    """A message of the library, which may quote a file in any encoding."""
    return raw.decode(errors="backslashreplace")


def mpi_version() -> str:
    """The MPI that the library was built with, or the empty string."""
    line = ctypes.create_string_buffer(256)
    lib.sw_dependency_describe(0, line, len(line))
    return text(line.value)


class Enumeration(enum.IntEnum):
    """sw_enum: the library's enumerations, whose values it names."""

    BLOCK_KIND = 0
    FORMAT = 1
    FAMILY = 2
    BODY_STATUS = 3
    WALK = 4
    KERNEL = 5
    SIMD = 6
    PRECISION = 7
    DENSITY_KIND = 8
    INTEGRATOR = 9
    LOCATION = 10
    ESTIMATOR = 11
    DETERMINANT_OF = 12
    BLOCK_ROLE = 13
    FRACTION_METHOD = 14

    @property
    def words(self) -> list[str]:
        """The names of its values, in order."""
        words: list[str] = []
        while word := lib.sw_enum_name(self, len(words)):
            words.append(word.decode())
        return words
