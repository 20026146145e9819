"""Maximum-entropy moment closure, and compression that keeps the moments.

Arrays are ``[cells..., ix, iy, iz]``, of any real type, order and strides. Moments are ``[cells..., moments]``, sorted
by total order, then by falling power of vx, then of vy. Many cells run on all cores, with the GIL released.

Once this package is imported, h5py, netCDF4 and xarray read its files. Other programs need ``HDF5_PLUGIN_PATH`` to be
``PLUGIN_PATH``.
"""

from importlib.metadata import version

from . import _hdf5, axes, gases
from ._array import Array
from ._closure import Closed, close, new_state
from ._coding import compress, expand
from ._collisions import collision_target, relax
from ._files import File, Saved, open, save
from ._flow import FlowClosure, Fluxes, Moved
from ._grid import Grid
from ._hdf5 import PLUGIN_PATH
from ._moments import moment_index, moments
from ._parts import (
    Quantities,
    maxwellian_fluxes,
    maxwellian_moments,
    quantities,
    transform,
)
from ._pieces import Pieces
from ._real_gases import Mixture, Transport, relax_rotation
from ._recovery import Recovered, recover
from ._walls import DiffuseWall, Loads

__all__ = [
    "PLUGIN_PATH",
    "Array",
    "Closed",
    "DiffuseWall",
    "File",
    "FlowClosure",
    "Fluxes",
    "Grid",
    "Loads",
    "Mixture",
    "Moved",
    "Pieces",
    "Quantities",
    "Recovered",
    "Saved",
    "Transport",
    "axes",
    "close",
    "collision_target",
    "compress",
    "expand",
    "gases",
    "maxwellian_fluxes",
    "maxwellian_moments",
    "moment_index",
    "moments",
    "new_state",
    "open",
    "quantities",
    "recover",
    "relax",
    "relax_rotation",
    "save",
    "transform",
]
__version__ = version(__name__)

_hdf5.install()
