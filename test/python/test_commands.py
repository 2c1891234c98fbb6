"""Each function against the command line, and what it gives back."""

import inspect
import io
import shlex
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import wavesieve as ws
from wavesieve import _job, _program

NEAR = {"size": 6, "detuning": 0.01}


def command(words):
    return subprocess.run(_program.command_line(*shlex.split(words)), capture_output=True, text=True, check=True).stdout


def test_counts_are_integers():
    counts = ws.count(size=50)
    assert counts == {"total": 1040982, "two-class": 1028100, "one-class-angle": 12746, "scale": 136}
    assert {type(count) for count in counts.values()} == {int}
    assert ws.partners((-20, 15), size=50, kind="scale", count=True) == {"total": 1, "scale": 1}


def test_a_basin_has_its_published_threshold():
    basin = {"box": (1.65, 1.05), "walls": "xy", "dispersion": "water", "let": {"g": 9.81, "h": 0.35}}
    with pytest.warns(ws.WavesieveWarning, match="too steep") as caught:
        rows = ws.pump((6, 0), size=(12, 8), damping="2e-6*k^2", **basin)
    assert caught[0].filename == __file__
    assert rows[["m3", "n3", "m4", "n4"]][0].tolist() == (5, 0, 7, 0)
    assert rows["threshold_steepness"][0] == pytest.approx(0.1412392660)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ws.solve(**NEAR, label=True, physical=True), "solve -D 6 --detuning 0.01 --label --physical"),
        (lambda: ws.partners(-7, grid=16, dispersion="chain"), "partners --grid 16 --dispersion chain -- -7"),
        (lambda: ws.partners(ws.modes(size=2)[4], size=3), "partners -1,-1 -D 3"),
        (lambda: ws.closest(size=6, top=3, relative=True), "closest -D 6 --top 3 --relative"),
        (lambda: ws.stats("sum", **NEAR, weight={"a": 1}), "stats sum -D 6 --detuning 0.01 --weight a=1"),
        (lambda: ws.stats("histogram", size=6, bin=5), "stats histogram -D 6 --bin 5"),
        (lambda: ws.clusters(size=9, kind=["scale"], per_mode=True), "clusters -D 9 --kind scale --per-mode"),
        (lambda: ws.invariants(grid=5, waves=(3, 2), dispersion=2), "invariants --grid 5 --waves 5 --dispersion 2"),
        (lambda: ws.cascade(size=9, from_radius=3, escape=True), "cascade -D 9 --from-radius 3 --escape"),
    ],
)
def test_an_array_has_the_columns_of_its_command(call, words):
    array = call()
    printed = np.loadtxt(io.StringIO(command(words)), str, delimiter=",", ndmin=2)
    assert array.dtype.names == tuple(printed[0])
    assert len(array) > 0
    for name, *cells in printed.T:
        assert array[name].tolist() == np.array(cells).astype(array.dtype[name]).tolist()


def test_an_empty_answer_keeps_its_fields():
    rows = ws.solve(size=1, kind="scale", label_detuning=True)
    assert (rows.shape, rows.dtype.names[-2:]) == ((0,), ("n4", "detuning"))


def test_a_large_answer_is_mapped_and_outlives_its_file(monkeypatch):
    small = ws.solve(size=9)
    monkeypatch.setattr(_job, "_MAPPED_BYTES", 1000)
    large = ws.solve(size=9)
    assert type(large) is np.ndarray
    assert isinstance(large.base, np.memmap)
    assert large.tolist() == small.tolist()
    large["m1"] += 1


def test_other_answers():
    assert ws.clusters(size=9, kind="scale", graph=1).startswith("graph ")
    assert ws.solve(size=20, dry_run=True)["quartets"] == pytest.approx(ws.count(size=20, store="kept")["total"], 0.05)
    assert ws.join("kept", kind="two-class", count=True)["total"] == int(command("count -D 20 --kind two-class"))
    assert ws.solve(size=3, output=Path("rows.tsv")).read_text() == command("solve -D 3 --format tsv")
    assert "classes from the sieve" in ws.paper(size=5)["figure"]


def test_a_plot_shows_itself_and_is_saved():
    figure = ws.plot("multiplicity", size=9, title="Ω")
    figure.save("map.svg")
    assert figure._repr_svg_() == Path("map.svg").read_text("utf8") == command("plot multiplicity -D 9 --title Ω")
    with pytest.raises(ws.WavesieveError, match=r"name it \*.svg"):
        figure.save("map.png")
    assert "(49, 0)" in ws.plot("quartets", [[49, 0, -9, 0, 20, 15, 20, -15]]).svg
    assert ws.plot("pump", (5, 0), size=9, steepness=0.2).svg.startswith("<svg")


@pytest.mark.parametrize(
    ("call", "ending"),
    [
        (lambda **more: ws.count(**NEAR, **more), "txt"),
        (lambda **more: ws.solve(**NEAR, **more), "npy"),
        (lambda **more: ws.solve(**NEAR, label=True, label_shape=True, label_detuning=True, **more), "csv"),
        (lambda **more: ws.stats("multiplicity", **NEAR, **more), "csv"),
    ],
)
def test_shards_merge_into_the_whole(call, ending):
    paths = [call(shard=(i, 2), output=f"part-{i}.{ending}") for i in range(2)]
    whole, merged = call(), ws.merge("part-*")
    assert merged == whole if isinstance(whole, dict) else (merged.dtype == whole.dtype and (merged == whole).all())
    with pytest.raises(ws.WavesieveError, match="1 of 2 shards are missing"):
        ws.merge(paths[:1])


def test_keywords_and_their_help_are_those_of_the_command():
    flags = {word.strip(",;") for word in command("cascade --help").split() if word.startswith("--")} - {"--help"}
    keywords = set(inspect.signature(ws.cascade).parameters) - {"on_progress"}
    assert {f"--{keyword.rstrip('_').replace('_', '-')}" for keyword in keywords} == flags
    assert "inner_radius : number or str\n    r: the modes with |k| > r" in ws.count.__doc__
    assert "(for histogram)" in ws.stats.__doc__


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: ws.count(sise=5), TypeError, "'sise'; did you mean 'size'"),
        (lambda: ws.count(size=5, innerRadius=None), TypeError, "did you mean 'inner_radius'"),
        (lambda: ws.stats("growth", size=5, bin=2), TypeError, r"stats\('growth'\) got an unexpected keyword"),
        (lambda: ws.count(size=5, dispersion=np.sqrt), TypeError, "a formula as text"),
        (lambda: ws.plot("pump", size=5), TypeError, "takes a mode"),
        (lambda: ws.plot("multiplicty", size=5), ws.WavesieveError, "did you mean 'multiplicity'"),
        (lambda: ws.count(size=5, inner_radius=-1), ws.WavesieveError, "^`inner_radius` must be"),
        (lambda: ws.count(size=5, dispersion="g*k"), ws.WavesieveError, 'let={"g": VALUE}'),
        (lambda: ws.count(size=5, temp_dir="none"), ws.WavesieveError, "choose another `temp_dir`"),
    ],
)
def test_a_mistake_is_named(call, kind, message):
    with pytest.raises(kind, match=message):
        call()


def test_a_warning_may_be_made_an_error():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(ws.WavesieveWarning, match=r'add let=\{"g": 9.81\}'):
            ws.count(size=2000, box=5, dispersion="water")


def test_threads_do_not_mix_their_calls():
    def count_within(size):
        return ws.count(modes=[(m, n) for m in range(1, size) for n in range(size)])["total"]

    with ThreadPoolExecutor(4) as pool:
        counts = list(pool.map(count_within, [9, 5, 9, 7, 5, 7]))
    assert counts[0] == counts[2] > counts[3] == counts[5] > counts[1] == counts[4] > 0


@pytest.mark.parametrize(
    ("version", "fault"),
    [(None, "no `node` on the PATH"), ("v18.20.1", "v18.20.1, which is too old"), ("v21.7.0", "too old")],
)
def test_it_says_which_node_it_needs(version, fault, monkeypatch):
    if version:
        Path("node").write_text(f"#!/bin/sh\necho {version}\n")
        Path("node").chmod(0o755)
    monkeypatch.setenv("PATH", str(Path.cwd()))
    with pytest.raises(ws.WavesieveError, match=f"needs Node 20.19, or 22.2 and later, but .*{fault}; install"):
        ws.count(size=5)


def test_the_package_has_the_command_line():
    words = [sys.executable, "-m", "wavesieve", "count", "-D", "5"]
    assert subprocess.run(words, capture_output=True, text=True, check=True).stdout == "938\n"
