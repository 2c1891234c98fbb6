"""A function for each command that gives an answer."""

import os
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._figure import Figure
from ._job import run
from ._keywords import subcommand, with_keywords
from ._values import AnyPath, spell_mode

# `Any` is what `output`, `dry_run`, `count` and `graph` give instead: a path, a dict or text.
Rows: TypeAlias = NDArray[np.void] | Any
Counts: TypeAlias = dict[str, int] | Any

_PLOTS_OF_ROWS = ("triads", "quartets", "quintets", "sextets")


@with_keywords
def solve(**options: Any) -> Rows:
    """List every resonance, each once, with the fields m1, n1, m2 and so on."""
    return run("solve", options)


@with_keywords
def count(**options: Any) -> Counts:
    """Count the resonances without listing them: the "total", and those of each kind."""
    return run("count", options)


@with_keywords
def partners(mode: Any, **options: Any) -> Rows:
    """List the rows that contain one mode: (m, n), or m on a line, and then p in space and b on a branch."""
    return run("partners", options, spell_mode(mode))


@with_keywords
def closest(**options: Any) -> Rows:
    """List the near rows of least detuning, in order."""
    return run("closest", options)


@with_keywords
def verify(rows: Any, **options: Any) -> dict[str, Any] | Any:
    """Check rows from any source, exactly. The answer says whether all are "ok", and has the "findings" if not."""
    if rows is None:
        raise TypeError("verify() needs some rows")
    return run("verify", options, rows=rows)


@with_keywords
def modes(**options: Any) -> Rows:
    """List the modes of a problem with their wave vectors and frequencies, in order of |k|."""
    return run("modes", options)


@with_keywords
def stats(name: str, **options: Any) -> Rows:
    """Tabulate "growth", "multiplicity", "sum", "histogram", "detuning" or "deficiency", without listing the rows."""
    return run(subcommand("stats", name), options)


@with_keywords
def clusters(**options: Any) -> Rows:
    """List the groups of modes that rows connect, largest first."""
    return run("clusters", options)


@with_keywords
def invariants(**options: Any) -> Rows:
    """Find the conserved sums of |a(k)|² that each cluster has."""
    return run("invariants", options)


@with_keywords
def cascade(**options: Any) -> Rows:
    """Follow how far a set of active modes spreads, generation by generation."""
    return run("cascade", options)


@with_keywords
def pump(mode: Any, **options: Any) -> Rows:
    """List the pairs of waves that one strong wave excites, with their thresholds and growth rates."""
    return run("pump", options, spell_mode(mode))


@with_keywords
def paper(**options: Any) -> Rows:
    """Tabulate Kartashova and Kartashov's figures: published, recomputed and complete."""
    return run("paper", options)


@with_keywords
def join(folder: AnyPath, **options: Any) -> Rows:
    """List the angle quartets of a store, such as one that the stages have spilled."""
    return run("join", options, os.path.expanduser(folder))


@with_keywords
def merge(shards: AnyPath | Iterable[AnyPath], **options: Any) -> Rows:
    """Put the files of all shards together, into what the whole job would give. They may be a pattern, as "part-*"."""
    paths = [shards] if isinstance(shards, str | os.PathLike) else shards
    return run("merge", options, *(os.path.expanduser(path) for path in paths))


@with_keywords
def plot(name: str, subject: Any = None, **options: Any) -> Figure | Any:
    """Draw "growth", "multiplicity", "sum", "histogram", "detuning" or "cascade".

    "pump" takes the mode that is driven as its subject. "triads", "quartets", "quintets" and "sextets" take a few rows.
    """
    command = subcommand("plot", name)
    needed = "a mode" if name == "pump" else "some rows" if name in _PLOTS_OF_ROWS else None
    if (subject is None) != (needed is None):
        raise TypeError(f"plot({name!r}) takes {needed or 'only keywords'} after its name")
    answer = run(command, options, spell_mode(subject)) if name == "pump" else run(command, options, rows=subject)
    return Figure(answer) if isinstance(answer, str) else answer
