"""Where an array's velocities are, and its grid, from its names and coordinates."""

import re
import warnings
from typing import NamedTuple

import numpy as np

from ._cells import Floats, letters_of, packed, real
from ._grid import Grid, handle_of
from ._labels import VELOCITY_AXIS, WEIGHTS, Labels
from ._library import call

# Nodes that were stored in single precision differ by this share of the greatest speed.
_SAME_NODES = 1e-5
_RADIAL = re.compile(r"^mu$|[vup][ _-]?(pe|per|perp|prp|perpendicular)$", re.IGNORECASE)


class Layout(NamedTuple):
    """A letter for each dimension, those of the velocities whose nodes fall, and the grid."""

    letters: str
    descending: str
    grid: Grid


def layout_of(shape: tuple[int, ...], grid: Grid | None, labels: Labels) -> Layout:
    """Goes by the names if they fit. Otherwise the last dimensions are the grid's."""
    letters = _named_letters(labels) if len(labels.dims) == len(shape) else ""
    counts = {letter: length for letter, length in zip(letters, shape) if letter != "c"}
    is_named = 0 < len(counts) == len(letters.replace("c", ""))
    if grid is None and not is_named:
        raise ValueError(
            f"f needs a grid, since the names {labels.dims} do not say which dimensions are vx, vy and vz."
        )
    if grid is not None:
        handle_of(grid)
        if not is_named or [counts.get(letter, 1) for letter in "xyz"] != [len(nodes) for nodes in grid.nodes]:
            letters = _last_letters(shape, grid)
    if len(set(labels.dims)) != len(labels.dims) or len(labels.dims) not in (0, letters.count("c"), len(shape)):
        raise ValueError(f"dims is {labels.dims}, but f needs {letters.count('c')} or {len(shape)} different names.")

    names = dict(zip(letters, labels.dims)) if len(labels.dims) == len(shape) else {}
    nodes = {letter: _nodes_of(labels, names.get(letter)) for letter in letters.replace("c", "")}
    descending = "".join(letter for letter, v in nodes.items() if v.size > 1 and v[0] > v[-1])
    if grid is None:
        axes = [_axis_of(labels, names[letter]) if letter in nodes else (np.zeros(1), np.ones(1)) for letter in "xyz"]
        return Layout(letters, descending, Grid.from_axes(*axes))
    for letter, v in nodes.items():
        own = grid.nodes["xyz".index(letter)]
        is_same = v.size == own.size and np.allclose(np.sort(v), own, 0, _SAME_NODES * np.abs(own).max())
        if v.size and not is_same and labels.drop(names[letter], "it does not have the grid's nodes"):
            descending = descending.replace(letter, "")
    return Layout(letters, descending, grid)


def _named_letters(labels: Labels) -> str:
    """Our own files mark the velocities if their names would mislead."""
    marks = [
        labels.coords[name].marks.get(VELOCITY_AXIS, "c") if name in labels.coords else "c" for name in labels.dims
    ]
    return "".join(marks) if set(marks) != {"c"} and set(marks) <= set("cxyz") else letters_of(labels.dims)


def _last_letters(shape: tuple[int, ...], grid: Grid) -> str:
    first = len(shape) - len(grid.shape)
    if first < 0 or shape[first:] != grid.shape:
        raise ValueError(f"f has the shape {shape}, but its last dimensions must be the grid's {grid.shape}.")
    return "c" * first + "xyz"[: len(grid.shape)]


def _nodes_of(labels: Labels, name: str | None) -> Floats:
    values = labels.coords[name].values if name in labels.coords else np.empty(0)
    return packed(values).ravel() if values.dtype.kind in "fiu" else np.empty(0)


def _axis_of(labels: Labels, name: str) -> tuple[Floats, Floats]:
    given = _nodes_of(labels, name)
    if not given.size:
        raise ValueError(f"f needs a grid, since its dimension {name!r} has no numbers for a coordinate.")
    step = -1 if given[0] > given[-1] else 1
    if not np.all(step * np.diff(given) > 0):
        raise ValueError(f"The coordinate {name!r} must rise or fall throughout.")
    nodes, weights = np.empty((2, given.size))
    call("axis_through", packed(given[::step]), nodes, weights, given.size)
    own = labels.coords[name].marks.get(WEIGHTS)
    if own is None:
        if _RADIAL.search(name):
            warnings.warn(
                f"{name!r} looks like a radius, but is weighted as a straight axis. Give a grid.", stacklevel=5
            )
        return nodes, weights
    if own not in labels.coords:
        raise ValueError(f"The weights of {name!r} are in {own!r}. Make that a coordinate, or give a grid.")
    return nodes, packed(real(labels.coords.pop(own).values, own)[::step])
