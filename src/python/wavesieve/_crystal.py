"""From the arrays of a crystal code to a table of modes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import WavesieveError
from ._program import DESCRIPTION

# In steps of the mesh. It allows for fractions that were saved with five decimals.
_MOST_MISS = 2e-3
# Of the largest frequency, between two copies of one point.
_MOST_DIFFERENCE = 1e-4
_WHOLE_MESH = (
    "compute the whole mesh around q = 0, as phonopy does with "
    "`run_mesh(mesh, is_gamma_center=True, is_mesh_symmetry=False)` or `--gc --nomeshsym`"
)


def _indices_of(qpoints: NDArray[np.float64], sides: NDArray[np.int64]) -> NDArray[np.int64]:
    """From -N/2 to N/2 - 1, as the modes of a `grid` are."""
    steps = qpoints * sides
    misses = steps - np.rint(steps)
    is_off = ~(abs(misses) <= _MOST_MISS).all(axis=1)
    if is_off.any():
        example = f"q = {qpoints[is_off][0].tolist()}"
        # A shift moves all points alike, up to whole steps.
        if (abs((misses - misses[0] + 0.5) % 1 - 0.5) <= _MOST_MISS).all():
            cause = f"the mesh is shifted, as with {example}, so the sum of two of its points is no point of it"
            raise WavesieveError(f"{cause}; {_WHOLE_MESH}")
        remedy = "give the q-points as fractions of the reciprocal basis, and the mesh that they were computed on"
        raise WavesieveError(f"{example} is no point of the mesh {sides.tolist()}; {remedy}")
    return (np.rint(steps).astype(np.int64) + sides // 2) % sides - sides // 2


def _by_point_and_band(name: str, column: ArrayLike, shape: tuple[int, ...]) -> NDArray[Any]:
    if name.lower() in DESCRIPTION["formulaNames"]:
        raise WavesieveError(f"in a formula, {name} is wavesieve's own and would not be this column; rename it")
    values = np.asarray(column)
    if values.shape not in (shape, shape[:1], (1, shape[1]), ()):
        remedy = f"give it the shape {shape} by q-point and band, or {shape[:1]}, and a vector as several columns"
        raise WavesieveError(f"{name} has the shape {values.shape}; {remedy}")
    return np.broadcast_to(values[:, np.newaxis] if values.ndim == 1 else values, shape)


def mesh_table(qpoints: ArrayLike, frequencies: ArrayLike, mesh: ArrayLike, **columns: ArrayLike) -> NDArray[np.void]:
    """Make a table of modes from the phonons, or other bands, of a crystal.

    Give it as `modes`, with `dispersion="table"`, `grid=mesh` and `umklapp=True`. Its fields are the indices m, n and
    p, the band b from 1, omega, and the further columns.

    Parameters
    ----------
    qpoints : array of shape (points, 3), or with fewer axes (points, 2) or (points,)
        Fractions of the reciprocal basis. They must be a whole mesh with q = 0 in it. A repeated point counts once.
    frequencies : array of shape (points, bands)
        In any unit, which is then that of the detunings.
    mesh : int or tuple
        The number of points along each axis.
    **columns : arrays of shape (points, bands), (points,) or (1, bands)
        Further numbers for formulas to name, such as occupations or the Cartesian components of q.
    """
    points, omega = np.asarray(qpoints, dtype=float), np.asarray(frequencies)
    points, omega = (each[:, np.newaxis] if each.ndim == 1 else each for each in (points, omega))
    if points.ndim != 2 or points.shape[1] > 3 or omega.ndim != 2 or len(omega) != len(points):
        shapes = f"qpoints has the shape {np.shape(qpoints)} and frequencies {np.shape(frequencies)}"
        raise WavesieveError(f"{shapes}; give (points, 3) and (points, bands)")
    given = np.asarray(mesh, dtype=float)
    if given.shape not in ((), points.shape[1:]) or not ((given >= 1) & (given % 1 == 0)).all():
        raise WavesieveError(f"the mesh must be {points.shape[1]} whole numbers of at least 1, but is {given.tolist()}")
    sides = np.broadcast_to(given, points.shape[1:]).astype(np.int64)

    indices, first, place = np.unique(_indices_of(points, sides), axis=0, return_index=True, return_inverse=True)
    if len(indices) < sides.prod():
        cause = f"there are {len(indices)} of the {sides.prod()} points of the mesh {sides.tolist()}"
        raise WavesieveError(f"{cause}, as if it were irreducible, so most resonances would be missing; {_WHOLE_MESH}")
    if (abs(omega - omega[first[place.reshape(-1)]]) > _MOST_DIFFERENCE * abs(omega).max()).any():
        raise WavesieveError("two q-points are one point of the mesh, but differ in frequency; check the mesh")

    shape = omega[first].shape
    fields: dict[str, NDArray[Any]] = {name: indices[:, [axis]] for axis, name in enumerate("mnp"[: len(sides)])}
    fields |= {"b": np.arange(1, shape[1] + 1), "omega": omega[first]}
    fields |= {name: _by_point_and_band(name, column, omega.shape)[first] for name, column in columns.items()}
    table = np.empty(shape, [(name, values.dtype) for name, values in fields.items()])
    for name, values in fields.items():
        table[name] = values
    return table.reshape(-1)
