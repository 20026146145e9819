"""Collisions with rotation, and in mixtures."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from ._cells import UNPHYSICAL, Floats, Words, each, moment_rows, order_of, warn_of, with_lengths, words_of
from ._collisions import team_for, times_of
from ._grid import Grid
from ._library import Handle, call, result_of
from ._pieces import Pieces, carried_rows, count_of, lent_by, owner_of
from ._threads import call_sized, thread_count
from .gases import Gas, Rotation


_CAUSES = {
    "invalid": f"{UNPHYSICAL}, so it is left as it is",
    "blended": "a grid cannot hold its target, so it has not relaxed as the model would",
}


@overload
def relax_rotation(
    moments: ArrayLike,
    energy: ArrayLike,
    pieces: Grid | Pieces,
    time: ArrayLike,
    collision_number: float | Rotation = ...,
    *,
    threads: int | None = ...,
    status: Literal[False] = ...,
) -> tuple[Floats, Floats]:
    ...


@overload
def relax_rotation(
    moments: ArrayLike,
    energy: ArrayLike,
    pieces: Grid | Pieces,
    time: ArrayLike,
    collision_number: float | Rotation = ...,
    *,
    threads: int | None = ...,
    status: Literal[True],
) -> tuple[Floats, Floats, Words]:
    ...


def relax_rotation(
    moments: ArrayLike,
    energy: ArrayLike,
    pieces: Grid | Pieces,
    time: ArrayLike,
    collision_number: float | Rotation = 4,
    *,
    threads: int | None = None,
    status: bool = False,
) -> tuple[Floats, Floats] | tuple[Floats, Floats, Words]:
    """:func:`relax` for a gas with two rotational degrees of freedom. It returns the moments and the energy.

    Args:
        moments: ``[cells..., moments]``. They are not changed.
        energy: ``[cells..., pieces × 4]``: the rotational energy, as :meth:`Pieces.carry` makes it from a temperature.
        pieces: The pieces, with several nodes along all three axes.
        time: dt·p/μ at the translational temperature: one for all, or one for each cell.
        collision_number: Z, with nitrogen's other constants. Or a whole model, such as ``gases.AIR.rotation``.
        threads: By default one for each core. Results do not depend on it.
        status: Whether to return each cell's status too, in place of any warning.
    """
    model = collision_number if isinstance(collision_number, Rotation) else Rotation(float(collision_number))
    leading, given = moment_rows(moments, count_of(pieces))
    values, energies = given.copy(), carried_rows(energy, pieces, leading).copy()
    statuses = np.empty(len(values), np.intc)
    settings = (order_of(given, count_of(pieces)), model._packed(), team_for(values, threads))
    with lent_by(pieces, "rotation_create", *settings) as lend:
        arrays = with_lengths(values, energies, times_of(time, leading), statuses)
        call_sized(values.size, "rotation_relax", lend(), *arrays)
    result = values.reshape(*leading, values.shape[1])
    if status:
        return result, energies, words_of(statuses.reshape(leading))
    warn_of(statuses, leading, **_CAUSES)
    return result, energies


class Transport(NamedTuple):
    """Each species' share of a mixture's viscosity, in Pa·s, and of its conductivity, in W/(m·K)."""

    viscosities: Floats
    conductivities: Floats


class Mixture:
    """Collisions in a mixture of monatomic gases, in SI. A density is a number density, and a temperature is k·T/m.

    Args:
        species: From 1 to 16 gases.
        pieces: Those of each gas, with several nodes along all three axes.
        order: That of the moments.
        threads: By default one for each core. Results do not depend on it.
    """

    def __init__(
        self, species: Sequence[Gas], pieces: Sequence[Grid | Pieces], order: int = 3, *, threads: int | None = None
    ) -> None:
        self.species, self.pieces, self.order = tuple(species), tuple(pieces), order
        self._threads = threads
        if len(self.species) != len(self.pieces):
            raise ValueError(f"There are {len(self.species)} species, but pieces for {len(self.pieces)}.")
        gases = b"".join(gas._packed() for gas in self.species)
        owners = [owner_of(own) for own in self.pieces]
        self._handle = Handle("mixture_create", gases, owners, len(owners), order, thread_count(threads))

    def __repr__(self) -> str:
        return f"<Mixture of {', '.join(gas.name for gas in self.species)}, order {self.order}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _mixture, (self.species, self.pieces, self.order, self._threads)

    @overload
    def relax(self, moments: Sequence[ArrayLike], dt: ArrayLike, *, status: Literal[False] = ...) -> list[Floats]:
        ...

    @overload
    def relax(
        self, moments: Sequence[ArrayLike], dt: ArrayLike, *, status: Literal[True]
    ) -> tuple[list[Floats], Words]:
        ...

    def relax(
        self, moments: Sequence[ArrayLike], dt: ArrayLike, *, status: bool = False
    ) -> list[Floats] | tuple[list[Floats], Words]:
        """Each species after collisions have acted. It is right for any time, and conserves in every cell.

        Args:
            moments: ``[cells..., moments]`` for each species. They are not changed.
            dt: In seconds: one for all, or one for each cell.
            status: Whether to return each cell's status too, in place of any RuntimeWarning.
        """
        if len(moments) != len(self.species):
            raise ValueError(f"There are {len(self.species)} species, but moments for {len(moments)}.")
        leading = np.shape(moments[0])[:-1]
        widths = [count_of(own) * result_of("moment_count", self.order) for own in self.pieces]
        for gas, own, width in zip(self.species, moments, widths):
            if np.shape(own) != (*leading, width):
                raise ValueError(f"The moments of {gas.name} have the shape {np.shape(own)}, not {(*leading, width)}.")

        blocks = [moment_rows(own, count_of(pieces))[1].ravel() for own, pieces in zip(moments, self.pieces)]
        values = np.concatenate(blocks)
        statuses = np.empty(values.size // sum(widths), np.intc)
        call_sized(values.size, "mixture_relax", self._handle, *with_lengths(values, times_of(dt, leading), statuses))
        parts = np.split(values, len(statuses) * np.cumsum(widths[:-1], dtype=int))
        result = [part.reshape(*leading, width) for part, width in zip(parts, widths)]
        if status:
            return result, words_of(statuses.reshape(leading))
        warn_of(statuses, leading, **_CAUSES)
        return result

    def transport(self, densities: ArrayLike, kelvin: float) -> Transport:
        """The first Chapman–Enskog approximation, for a density of each species and one temperature."""
        given = each(densities, "densities", (), (len(self.species),))
        found = Transport(np.empty(given.size), np.empty(given.size))
        call("mixture_transport", self._handle, given, kelvin, *found, given.size)
        return found


def _mixture(species: Sequence[Gas], pieces: Sequence[Grid | Pieces], order: int, threads: int | None) -> Mixture:
    return Mixture(species, pieces, order, threads=threads)
