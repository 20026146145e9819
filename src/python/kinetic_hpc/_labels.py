"""Names, coordinates and attributes, from the forms that xarray takes to a writer of the C library."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import TYPES, Handle, call

Attributes = Mapping[str, Any]


def label(
    writer: Handle,
    shape: Mapping[str, int],
    coords: Mapping[str, Any],
    attrs: Attributes,
    file_attrs: Attributes,
) -> None:
    """Gives a writer its labels. The shape has the length of each dimension that has been named."""
    call("writer_dimensions", writer, _joined(list(shape)))
    _describe(writer, "f", attrs)
    _describe(writer, "", file_attrs)
    for name, coordinate in coords.items():
        dimensions, values, own = _parts_of(name, coordinate)
        if values.shape != tuple(shape.get(dimension, n) for dimension, n in zip(dimensions, values.shape)):
            raise ValueError(
                f"The coordinate {name!r} has the shape {values.shape}, which is not that of {dimensions}."
            )
        if values.dtype.kind == "M":
            values, own = values.astype("M8[ns]").view(np.int64), {**own, "units": "nanoseconds since 1970-01-01"}
        along = None if dimensions == [name] else _joined(dimensions)
        call("writer_coordinate", writer, _joined([name]), along, *_typed(values, f"The coordinate {name!r}"))
        _describe(writer, name, own)


def _parts_of(name: str, coordinate: Any) -> tuple[list[str], NDArray[Any], Attributes]:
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
    return dimensions, values, attributes[0] if attributes else {}


def _describe(writer: Handle, owner: str, attributes: Attributes) -> None:
    for name, value in attributes.items():
        typed = _typed(np.asarray(value), f"The attribute {name!r}")
        call("writer_attribute", writer, _joined([owner]), _joined([name]), *typed)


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
