"""Calls into the C library."""

import ctypes
import operator
import os
import weakref
from ctypes import c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from threading import RLock
from typing import Any, NoReturn

import numpy as np

from ._declarations import CODES, SIGNATURES

ERRORS: dict[str, type[Exception]] = {
    "argument": ValueError,
    "damaged": ValueError,
    "memory": MemoryError,
    "busy": RuntimeError,
    "not-found": FileNotFoundError,
    "io": OSError,
    "unsupported": RuntimeError,
    "internal": RuntimeError,
    "cancelled": InterruptedError,
}

_TYPES = {"p": c_void_p, "i": c_int, "z": c_size_t, "d": c_double}
_library = ctypes.CDLL(str(Path(__file__).with_name("libkinetic.so")))
_library.kinetic_error_message.restype = c_char_p
_functions = {
    name: ctypes.CFUNCTYPE(c_int, *(_TYPES[letter] for letter in letters))((f"kinetic_{name}", _library))
    for name, letters in SIGNATURES.items()
}

# Another thread may hold the lock at a fork, so a child gets a new one.
_remaking = [RLock()]
os.register_at_fork(after_in_child=lambda: _remaking.insert(0, RLock()))


class Handle:
    """An object of the library, which is released with this one. In a forked child it is made again at first use."""

    def __init__(self, create: str, *arguments: Any) -> None:
        self._recipe = (create, *arguments)
        self._is_released = False
        self._make()

    def __reduce__(self) -> NoReturn:
        raise TypeError("A handle of the library means nothing in another process, so it cannot be pickled.")

    @property
    def value(self) -> int:
        if self._owner != os.getpid() and not self._is_released:
            with _remaking[0]:
                if self._owner != os.getpid():
                    self._make()
        return self._value

    def release(self) -> None:
        self._is_released = True
        self._finalizer()

    def _make(self) -> None:
        self._value = result_of(*self._recipe)
        self._finalizer = weakref.finalize(self, _free, self._value, os.getpid())
        self._owner = os.getpid()


def _free(handle: int, owner: int) -> None:
    if os.getpid() == owner:
        call("free", handle)


def call(name: str, *arguments: Any) -> None:
    """Calls a function with the GIL released, and raises its error. Arrays and handles pass as pointers."""
    code = _functions[name](*map(_convert, SIGNATURES[name], arguments))
    if code != 0:
        raise ERRORS[CODES[code]](_library.kinetic_error_message().decode())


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


def choice(word: str, words: list[str], name: str) -> int:
    """The number that C has for a word."""
    if word not in words:
        raise ValueError(f"The {name} is {word!r}, but it must be one of {words}.")
    return words.index(word)


def _convert(letter: str, value: Any) -> Any:
    if letter == "p" and isinstance(value, list):
        return (c_void_p * len(value))(*(handle.value for handle in value))
    if letter == "p":
        return (
            value.ctypes.data if isinstance(value, np.ndarray) else value.value if isinstance(value, Handle) else value
        )
    return whole(value) if letter == "i" else float(value) if letter == "d" else value
