"""Hands the filter to each HDF5 in this process, so that h5py, netCDF4 and xarray read compressed files.

Every wheel brings an HDF5 of its own, which reads HDF5_PLUGIN_PATH only as it starts. So the filter is registered with
each directly: at once if its package is loaded, and otherwise as it loads.
"""

import ctypes
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType

PLUGIN_PATH = str(Path(__file__).with_name("hdf5") / "plugin")

# In each package, an extension module that links to its HDF5.
_CLIENTS = re.compile(r"h5py\.(.+\.)?h5z|netCDF4\._netCDF4|tables\.hdf5extension")


class _Watcher:
    """Sees each import, and leaves it to the other finders."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> None:
        if _CLIENTS.fullmatch(name) and (spec := PathFinder.find_spec(name, path)):
            _register_with(spec.origin)


def install() -> None:
    """Registers the filter now and from now on."""
    for name, module in list(sys.modules.items()):
        if _CLIENTS.fullmatch(name):
            _register_with(getattr(module, "__file__", None))
    sys.meta_path.insert(0, _Watcher())


def _register_with(extension: str | None) -> None:
    # A package that hides its HDF5 must still import. It can find the filter through HDF5_PLUGIN_PATH.
    with suppress(OSError, AttributeError):
        describe = ctypes.CDLL(str(Path(PLUGIN_PATH, "libh5kinetic.so"))).H5PLget_plugin_info
        describe.restype = ctypes.c_void_p
        ctypes.PyDLL(extension).H5Zregister(ctypes.c_void_p(describe()))
