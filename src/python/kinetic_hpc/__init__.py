"""Maximum-entropy moment closure, and compression that keeps the moments.

Arrays are ``[cells..., ix, iy, iz]``, of any real type, order and strides. Moments are ``[cells..., moments]``, sorted
by total order, then by falling power of vx, then of vy. Many cells run on all cores, with the GIL released.
"""

from importlib.metadata import version

from ._closure import Closed, close, new_state
from ._coding import compress, expand
from ._files import File, open
from ._grid import Grid
from ._moments import moment_index, moments

__all__ = ["Closed", "File", "Grid", "close", "compress", "expand", "moment_index", "moments", "new_state", "open"]
__version__ = version(__name__)
