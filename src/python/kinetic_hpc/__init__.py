"""Maximum-entropy moment closure, and compression that keeps the moments.

Arrays are ``[cells..., ix, iy, iz]``, of any real type, order and strides. Moments are ``[cells..., moments]``, sorted
by total order, then by falling power of vx, then of vy. Many cells run on all cores, with the GIL released.
"""

from importlib.metadata import version

from ._closure import Closed, close, new_state
from ._coding import compress, expand
from ._files import File, open, save
from ._flow import FlowClosure, Fluxes
from ._grid import Grid
from ._moments import moment_index, moments
from ._parts import (
    DiffuseWall,
    Quantities,
    collision_target,
    maxwellian_fluxes,
    maxwellian_moments,
    quantities,
    transform,
)

__all__ = [
    "Closed",
    "DiffuseWall",
    "File",
    "FlowClosure",
    "Fluxes",
    "Grid",
    "Quantities",
    "close",
    "collision_target",
    "compress",
    "expand",
    "maxwellian_fluxes",
    "maxwellian_moments",
    "moment_index",
    "moments",
    "new_state",
    "open",
    "quantities",
    "save",
    "transform",
]
__version__ = version(__name__)
