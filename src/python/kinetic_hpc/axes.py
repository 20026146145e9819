"""Axes whose nodes are placed where the gas needs them. Each is its nodes and weights, for ``Grid.from_axes``."""

import numpy as np
from numpy.typing import ArrayLike

from ._cells import Floats, packed, real
from ._library import call, whole

__all__ = ["half_range_hermite", "hermite", "panels", "stretched"]

_MOST_NODES = 512


def hermite(count: int, temperature: float, centre: float = 0) -> tuple[Floats, Floats]:
    """From 2 to 64 Gauss–Hermite nodes, for an axis along which the gas stays smooth and near one temperature."""
    return _axis("axis_hermite", count, temperature, centre)


def half_range_hermite(count: int, temperature: float) -> tuple[Floats, Floats]:
    """An even number of half-range Gauss–Hermite nodes, half on each side of 0, for the normal of a wall."""
    return _axis("axis_half_range_hermite", count, temperature)


def panels(count: int, edges: ArrayLike) -> tuple[Floats, Floats]:
    """So many Gauss–Legendre nodes between each two of the increasing edges."""
    given = packed(real(edges, "edges"))
    return _axis("axis_panels", count * max(1, given.size - 1), given, given.size)


def stretched(count: int, first: float, last: float, width: float, centres: ArrayLike) -> tuple[Floats, Floats]:
    """Nodes that crowd within about a width of one centre or several, for cold streams beside a hot gas."""
    given = packed(real(centres, "centres"))
    return _axis("axis_stretched", count, first, last, width, given, given.size)


def _axis(name: str, count: int, *settings: object) -> tuple[Floats, Floats]:
    if not 1 <= whole(count) <= _MOST_NODES:
        raise ValueError(f"The axis would have {count} nodes, but it must have from 1 to {_MOST_NODES}.")
    nodes, weights = np.empty((2, count))
    call(name, *settings, nodes, weights, count)
    return nodes, weights
