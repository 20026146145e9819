"""The C library, as kinetic.h declares it."""

import ctypes
import operator
import weakref
from ctypes import c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any

import numpy as np

# After each name, a letter for each parameter: a pointer or handle, an int, a size_t or a double.
SIGNATURES = {
    "vector_bits": "p",
    "free": "p",
    "grid_uniform": "pppp",
    "grid_create": "pppzp",
    "grid_counts": "pp",
    "grid_axis": "pippz",
    "moment_count": "ip",
    "moment_index": "iiip",
    "calculator_create": "pip",
    "calculator_moments": "ppzpz",
    "state_length": "ip",
    "solver_create": "pip",
    "solver_solve": "ppzppzp",
    "solver_next_moments": "ppz",
    "solver_flux": "pipz",
    "solver_half_fluxes": "pippz",
    "solver_distribution": "ppz",
    "batch_create": "piip",
    "batch_solve": "ppzppzpzpzpz",
    "encoder_create": "pip",
    "encoder_max_length": "pp",
    "encode": "ppziddpzp",
    "decoder_create": "pp",
    "decode": "ppzpz",
    "file_open": "pp",
    "file_grid": "pp",
    "file_shape": "ppp",
    "file_id_count": "pp",
    "file_ids": "ppz",
    "file_cell": "pzpz",
}
OPTIONS = np.dtype([("lambda", "f8"), ("threshold", "f8"), ("tolerance", "f8"), ("max_steps", "i4")], align=True)
RESULT = np.dtype(
    [(name, "i4") for name in ("status", "stage", "iterations")]
    + [(name, "f8") for name in ("moment_error", "lambda", "threshold", "blend", "resolution", "containment")],
    align=True,
)
ENCODED = np.dtype([("length", "u8"), ("error", "f8"), ("moment_error", "f8"), ("is_lossless", "i4")], align=True)
STATUSES = ["converged", "empty", "invalid", "blended", "lambda-lowered", "threshold-lowered", "inexact", "step-limit"]
STAGES = ["none", "warm-start", "newton", "rescue", "equilibrium"]
BOUNDS = ["l2", "pointwise"]
ERRORS: dict[str, type[Exception]] = {
    "argument": ValueError,
    "damaged": ValueError,
    "memory": MemoryError,
    "busy": RuntimeError,
    "not-found": FileNotFoundError,
    "io": OSError,
    "unsupported": RuntimeError,
    "internal": RuntimeError,
}

_TYPES = {"p": c_void_p, "i": c_int, "z": c_size_t, "d": c_double}
_library = ctypes.CDLL(str(Path(__file__).with_name("libkinetic.so")))
_library.kinetic_error_message.restype = c_char_p
_functions = {
    name: ctypes.CFUNCTYPE(c_int, *(_TYPES[letter] for letter in letters))((f"kinetic_{name}", _library))
    for name, letters in SIGNATURES.items()
}


class Handle:
    """An object of the library, which is released with this one."""

    def __init__(self, create: str, *arguments: Any) -> None:
        self.value = result_of(create, *arguments)
        self.release = weakref.finalize(self, call, "free", self.value)


def call(name: str, *arguments: Any) -> None:
    """Calls a function with the GIL released, and raises its error. Arrays and handles pass as pointers."""
    code = _functions[name](*map(_convert, SIGNATURES[name], arguments))
    if code != 0:
        raise list(ERRORS.values())[code - 1](_library.kinetic_error_message().decode())


def result_of(name: str, *arguments: Any) -> int:
    """Calls a function whose last parameter receives a size or a handle."""
    result = c_size_t()
    call(name, *arguments, ctypes.byref(result))
    return result.value


def whole(value: int) -> int:
    """An integer that fits a C int. ctypes would wrap a larger one round."""
    if abs(operator.index(value)) >= 2**31:
        raise ValueError(f"{value} is out of range.")
    return operator.index(value)


def _convert(letter: str, value: Any) -> Any:
    if letter == "p":
        return (
            value.ctypes.data if isinstance(value, np.ndarray) else value.value if isinstance(value, Handle) else value
        )
    return whole(value) if letter == "i" else float(value) if letter == "d" else value
