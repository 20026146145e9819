"""Names, coordinates and attributes, from the forms that xarray takes to a writer of the C library."""

import ctypes
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._declarations import TYPES
from ._library import Handle, call

Attributes = Mapping[str, Any]

VELOCITY_AXIS = "velocity_axis"
WEIGHTS = "quadrature_weights"

_MOST_ATTRIBUTE_VALUES = 3750

# The attributes that name other arrays, by the CF conventions.
_REFERENCES = "ancillary_variables bounds cell_measures climatology formula_terms geometry grid_mapping".split()
_TIME_UNITS = dict(
    zip("D h m s ms us ns".split(), "days hours minutes seconds milliseconds microseconds nanoseconds".split())
)


class Coordinate(NamedTuple):
    """The marks are the attributes by which our own files describe a velocity."""

    dimensions: list[str]
    values: NDArray[Any]
    attributes: Attributes
    marks: Mapping[str, str]


class Labels:
    """A DataArray's own labels and those that were given. Its own get a note where the others are refused."""

    def __init__(
        self, f: Any, dims: Sequence[str], coords: Attributes, attrs: Attributes, file_attrs: Attributes
    ) -> None:
        self.dims = [dims] if isinstance(dims, str) else list(dims)
        self.coords = {name: _parts_of(name, coordinate) for name, coordinate in coords.items()}
        self._attrs = dict(attrs)
        self._file_attrs = file_attrs
        self._own: set[str] = set()
        self._notes: list[str] = []
        if hasattr(f, "dims") and hasattr(f, "coords"):
            self._adopt(f)

    def drop(self, name: str, cause: str) -> bool:
        """Leaves a coordinate out, if it is the DataArray's own."""
        if name in self._own:
            del self.coords[name]
            self._notes.append(f"the coordinate {name!r} is not kept, since {cause}")
        return name in self._own

    def give(self, writer: Handle, shape: tuple[int, ...]) -> None:
        """Hands them to a writer, for an array of some shape."""
        lengths = dict(zip(self.dims, shape))
        call("writer_dimensions", writer, _joined(self.dims))
        self._describe(writer, "f", self._attrs)
        self._describe(writer, "", self._file_attrs)
        for name, (dimensions, values, attributes, _) in self.coords.items():
            if values.shape != tuple(lengths.get(dimension, n) for dimension, n in zip(dimensions, values.shape)):
                raise ValueError(
                    f"The coordinate {name!r} has the shape {values.shape}, which is not that of {dimensions}."
                )
            values, units = _counted(values, name) if values.dtype.kind in "Mm" else (values, {})
            along = None if dimensions == [name] else _joined(dimensions)
            call("writer_coordinate", writer, _joined([name]), along, *_typed(values, f"The coordinate {name!r}"))
            self._describe(writer, name, {**attributes, **units})

    def warn(self) -> None:
        """Says what has not arrived unchanged."""
        if self._notes:
            warnings.warn(f"In the file, {'; '.join(self._notes)}.", stacklevel=3)

    def _adopt(self, f: Any) -> None:
        # Names that were given replace the DataArray's, from the first.
        names = dict(zip(f.dims, [*self.dims, *map(str, f.dims[len(self.dims) :])]))
        self.dims = list(names.values()) if len(self.dims) <= len(names) else self.dims
        if f.name not in (None, "f"):
            self._notes.append(f"the array {f.name!r} is named f")
        for key, given in f.coords.items():
            name = names.get(key, str(key))
            if name not in self.coords:
                self.coords[name] = _parts_of(name, given)._replace(dimensions=[names[along] for along in given.dims])
                self._own.add(name)
                values = self.coords[name].values
                is_free = name in self.dims or not (
                    name in ("f", "kinetic") or " " in name or _is_reserved(name, False)
                )
                if not is_free or not (values.dtype.kind in "Mm" or _is_plain(values)):
                    self.drop(name, "no file can hold its name or its type")
        self._attrs = {**self._fitting("f", f.attrs), **self._attrs}
        for name in self._own.intersection(self.coords):
            self.coords[name] = self.coords[name]._replace(attributes=self._fitting(name, self.coords[name].attributes))

    def _fitting(self, owner: str, attributes: Attributes) -> Attributes:
        kept = {name: value for name, value in attributes.items() if self._fits(name, value, owner != "f")}
        self._notes += [f"the attribute {name!r} of {owner} is not kept" for name in attributes if name not in kept]
        return kept

    def _fits(self, name: Any, value: Any, of_coordinate: bool) -> bool:
        words = str(value).split() if name in _REFERENCES else []
        is_stale = any(word not in self.coords for word in words if not word.endswith(":"))
        is_ragged = isinstance(value, (list, tuple)) and len({np.shape(np.asarray(item, object)) for item in value}) > 1
        if is_stale or is_ragged or not isinstance(name, str) or _is_reserved(name, of_coordinate):
            return False
        return _is_plain(np.asarray(value)) and np.size(value) <= _MOST_ATTRIBUTE_VALUES

    def _describe(self, writer: Handle, owner: str, attributes: Attributes) -> None:
        for name, value in attributes.items():
            typed = _typed(np.asarray(value), f"The attribute {name!r}")
            call("writer_attribute", writer, _joined([owner]), _joined([name]), *typed)
            if np.ndim(value) > 1:
                self._notes.append(f"the attribute {name!r} of shape {np.shape(value)} is a flat list")


def _is_reserved(name: str, of_coordinate: bool) -> bool:
    is_reserved = ctypes.c_int()
    call("attribute_is_reserved", name.encode(), of_coordinate, ctypes.byref(is_reserved))
    return bool(is_reserved.value) or "\0" in name


def _is_plain(values: NDArray[Any]) -> bool:
    try:
        _typed(values, "")
    except TypeError:
        return False
    return True


def _counted(times: NDArray[Any], name: str) -> tuple[NDArray[np.int64], Attributes]:
    """Dates or durations as whole numbers of the coarsest unit that holds them, so that no far date overflows."""
    is_missing = np.isnat(times)
    for code, unit in _TIME_UNITS.items():
        counts = times.astype(f"{times.dtype.kind}8[{code}]")
        if np.all((counts.astype(times.dtype) == times) | is_missing):
            dated = {"units": f"{unit} since 1970-01-01", "calendar": "proleptic_gregorian"}
            fill = {"_FillValue": np.iinfo(np.int64).min} if is_missing.any() else {}
            return counts.view(np.int64), {**(dated if times.dtype.kind == "M" else {"units": unit}), **fill}
    raise ValueError(f"The coordinate {name!r} has times that are finer than a nanosecond.")


def _parts_of(name: str, coordinate: Any) -> Coordinate:
    """From values, a DataArray, or a tuple of dimensions, values and perhaps attributes."""
    if hasattr(coordinate, "dims"):
        coordinate = (coordinate.dims, coordinate.values, coordinate.attrs)
    if not (
        isinstance(coordinate, tuple) and len(coordinate) in (2, 3) and isinstance(coordinate[0], (str, tuple, list))
    ):
        coordinate = (name, coordinate)
    along, values, *attributes = coordinate
    dimensions = [along] if isinstance(along, str) else list(along)
    values = np.asarray(values)
    if dimensions == [name] and values.ndim == 0:
        values = values[None]
    if values.ndim != len(dimensions):
        raise ValueError(f"The coordinate {name!r} has {values.ndim} dimensions, so give it as (their names, values).")
    others = dict(attributes[0]) if attributes else {}
    marks = {mark: str(others.pop(mark)) for mark in (VELOCITY_AXIS, WEIGHTS) if mark in others}
    return Coordinate(dimensions, values, others, marks)


def _joined(names: Sequence[str]) -> bytes:
    for name in names:
        if not isinstance(name, str) or "/" in name or "\0" in name:
            raise ValueError(f"{name!r} is no name: that is a string with no / in it.")
    return "/".join(names).encode()


def _typed(values: NDArray[Any], title: str) -> tuple[int, Any, int]:
    """The type, the values and the length, as C takes them."""
    if values.dtype.kind in "USO" and all(isinstance(text, (str, bytes)) for text in values.flat):
        texts = [text if isinstance(text, bytes) else str(text).encode() for text in values.flat]
        if not any(b"\0" in text for text in texts):
            joined = b"\0".join(texts)
            return TYPES.index("texts"), joined, len(joined)
    if values.dtype.kind not in "fiub":
        raise TypeError(f"{title} must be real numbers or strings, but its type is {values.dtype}.")
    is_whole = values.dtype.kind != "f" and np.array_equal(values.astype(np.int64) < 0, values < 0)
    flat = np.ascontiguousarray(values, np.int64 if is_whole else np.float64)
    return TYPES.index("integers" if is_whole else "doubles"), flat, flat.size
