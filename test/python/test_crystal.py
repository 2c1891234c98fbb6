"""mesh_table, by itself and on what phonopy holds."""

import itertools
from pathlib import Path

import numpy as np
import pytest

import wavesieve as ws

SILICON = Path(__file__).parents[2] / "fixtures/silicon.yaml"
MESH = (4, 3)
POINTS = np.array(list(itertools.product(*(np.arange(side) / side for side in MESH))))
BANDS = np.hypot(*np.sin(np.pi * POINTS).T)[:, np.newaxis] * [1, 1.7]


def silicon(mesh, **settings):
    crystal = pytest.importorskip("phonopy").load(SILICON)
    crystal.run_mesh(mesh, **settings)
    return crystal.mesh.qpoints, crystal.mesh.frequencies, crystal.mesh.mesh_numbers


def test_a_table_has_each_point_and_band_once():
    # The far side of the zone is listed too, and the fractions are rounded.
    points, bands = np.vstack([POINTS, POINTS[5] - [1, 0]]).round(5), np.vstack([BANDS, BANDS[5]])
    table = ws.mesh_table(points, bands, MESH, g=2 * bands, qy=points[:, 1], parity=[[1, -1]])
    assert table.dtype.names == ("m", "n", "b", "omega", "g", "qy", "parity")
    assert table[["m", "n", "b"]].tolist() == list(itertools.product(range(-2, 2), range(-1, 2), (1, 2)))
    omega = np.hypot(np.sin(np.pi * table["m"] / 4), np.sin(np.pi * table["n"] / 3)) * (0.3 + 0.7 * table["b"])
    assert table["omega"] == pytest.approx(omega)
    assert table["g"] == pytest.approx(2 * omega)
    assert table["qy"] == pytest.approx(table["n"] % 3 / 3, abs=1e-5)
    assert (table["parity"] == 3 - 2 * table["b"]).all()


@pytest.mark.parametrize(
    ("given", "columns", "message"),
    [
        ((POINTS + 1 / 8, BANDS, MESH), {}, "is shifted.*is_gamma_center=True"),
        ((POINTS[:7], BANDS[:7], MESH), {}, "7 of the 12 points.*is_mesh_symmetry=False"),
        ((POINTS * 2 * np.pi, BANDS, MESH), {}, "no point of the mesh.*fractions"),
        ((POINTS, BANDS, (3, 4)), {}, "no point of the mesh"),
        ((POINTS * MESH, BANDS, MESH), {}, "1 of the 12 points"),
        ((POINTS, BANDS.T, MESH), {}, r"give \(points, 3\) and \(points, bands\)"),
        ((POINTS, BANDS, (4, 3, 2)), {}, "must be 2 whole numbers"),
        ((np.vstack([POINTS, [1, 0]]), np.vstack([BANDS, [1, 1]]), MESH), {}, "differ in frequency"),
        ((POINTS, BANDS, MESH), {"kx": POINTS[:, 0]}, "kx is wavesieve's own"),
        ((POINTS, BANDS, MESH), {"v": np.ones((12, 2, 3))}, "a vector as several columns"),
    ],
)
def test_what_is_no_whole_mesh_is_refused(given, columns, message):
    with pytest.raises(ws.WavesieveError, match=message):
        ws.mesh_table(*given, **columns)


def test_the_defaults_of_phonopy_are_refused():
    with pytest.raises(ws.WavesieveError, match="shifted"):
        ws.mesh_table(*silicon([4, 4, 4], is_mesh_symmetry=False))
    with pytest.raises(ws.WavesieveError, match="irreducible"):
        ws.mesh_table(*silicon([5, 5, 5]))


@pytest.mark.parametrize("mesh", [(4, 4, 4), (5, 3, 1)])
def test_silicon_has_the_triads_of_a_brute_force(mesh):
    qpoints, omega, mesh = silicon(mesh, is_gamma_center=True, is_mesh_symmetry=False)
    point_of = {tuple(np.rint(q * mesh) % mesh): i for i, q in enumerate(qpoints)}
    waves, ordered, doubled = np.where(omega > 1e-2, omega, np.nan), 0, 0
    for i, j in itertools.product(range(len(qpoints)), repeat=2):
        k = point_of[tuple(np.rint((qpoints[i] + qpoints[j]) * mesh) % mesh)]
        a, b, c = np.ix_(*waves[[i, j, k]])
        is_triad = abs(a + b - c) <= 0.3
        ordered += is_triad.sum()
        doubled += np.trace(is_triad).sum() if i == j else 0
    problem = {"dispersion": "table", "grid": mesh, "umklapp": True, "waves": 3, "where": "omega > 1e-2"}
    counts = ws.count(modes=ws.mesh_table(qpoints, omega, mesh), detuning=0.3, **problem)
    assert counts["total"] == (ordered + doubled) // 2 > 0
