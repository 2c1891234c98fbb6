"""Every resonance of waves on an integer lattice, exact or near.

Each function is a command of wavesieve, and its keywords are that command's options:

    >>> import wavesieve as ws
    >>> ws.count(size=50)["total"]
    1040982

Rows and tables come back as structured arrays. With `output`, the answer goes to that file instead, and the call
returns its path. With `dry_run=True` it returns an estimate.
"""

from ._commands import (
    cascade,
    closest,
    clusters,
    count,
    invariants,
    join,
    merge,
    modes,
    paper,
    partners,
    plot,
    pump,
    solve,
    stats,
    verify,
)
from ._crystal import mesh_table
from ._errors import WavesieveError, WavesieveWarning
from ._figure import Figure
from ._program import DESCRIPTION as _DESCRIPTION

__version__: str = _DESCRIPTION["version"]
__all__ = [
    "Figure",
    "WavesieveError",
    "WavesieveWarning",
    "cascade",
    "closest",
    "clusters",
    "count",
    "invariants",
    "join",
    "merge",
    "mesh_table",
    "modes",
    "paper",
    "partners",
    "plot",
    "pump",
    "solve",
    "stats",
    "verify",
]
