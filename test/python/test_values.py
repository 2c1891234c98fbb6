"""Tables and numbers in all the forms that Python has for them."""

import itertools
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import wavesieve as ws

TABLE = {"dispersion": "table", "waves": 3, "detuning": 0}
COLUMNS = {"m": [1, 2, 3], "n": [0, 0, 0], "omega": [0.1, 0.2, 0.3]}
RECORDS = np.array(list(zip(*COLUMNS.values(), strict=True)), [("m", ">i2"), ("n", "u1"), ("omega", "f4")])


def frame(*given):
    return pytest.importorskip("pandas").DataFrame(*given)


def saved():
    Path("table.csv").write_text("m,n,omega\n1,0,0.1\n2,0,0.2\n3,0,0.3\n")
    return Path("table.csv")


@pytest.mark.parametrize(
    "table",
    [
        saved,
        lambda: COLUMNS,
        lambda: {"ω": [Fraction(1, 3), Fraction(2, 3), Decimal(1)], "m": np.arange(1.0, 4), "n": 0},
        lambda: RECORDS,
        lambda: list(RECORDS),
        lambda: ({"m": m, "omega": m / 10} for m in (1, 2, 3)),
        lambda: frame(COLUMNS | {"it's": ["a", None, "é"], "when": np.datetime64("2020-01-01")}).convert_dtypes(),
        lambda: frame(COLUMNS).set_index(["m", "n"])["omega"],
        lambda: frame(COLUMNS).iloc[::-1].set_index("m"),
    ],
)
def test_a_table_is_the_same_in_every_form(table):
    # As the decimals that Python prints, 0.1 + 0.2 is 0.3.
    assert ws.solve(modes=table(), **TABLE).tolist() == [(1, 0, 1, 0, 2, 0), (1, 0, 2, 0, 3, 0)]


@pytest.mark.parametrize("seed", range(3))
def test_a_table_of_fractions_has_the_triads_of_a_brute_force(seed):
    random = np.random.default_rng(seed)
    omega = {m: Fraction(int(random.integers(1, 7)), int(random.choice([3, 6]))) for m in range(-20, 21) if m}
    pairs = itertools.combinations_with_replacement(omega, 2)
    expected = [(a, b) for a, b in pairs if omega[a] + omega[b] == omega.get(a + b)]
    rows = ws.solve(modes={"m": list(omega), "omega": list(omega.values())}, **TABLE)
    assert sorted(tuple(sorted(pair)) for pair in rows[["m1", "m2"]].tolist()) == expected != []


def test_lists_of_modes_need_no_names():
    square = [(m, n) for m in range(-3, 4) for n in range(-3, 4) if m or n]
    expected = ws.cascade(size=3, from_where="k < 3").tolist()
    start = np.asfortranarray([mode for mode in square if np.hypot(*mode) < 3], float)
    assert ws.cascade(modes=set(square), from_=start).tolist() == expected
    assert ws.cascade(modes=np.array(square), **{"from": start.tolist()}).tolist() == expected


def test_rows_are_read_back():
    rows = ws.solve(size=4, detuning=0.01, label=True, label_shape=True, label_detuning=True)
    verdict = ws.verify(frame(rows[1:]), size=4, detuning=0.01, complete=True)
    assert (verdict["ok"], verdict["failures"]) == (False, {"missing": 1})
    trident = [(49, 0), (-9, 0), (20, 15), (20, -15)]
    assert ws.verify({f"k{i}": [mode] for i, mode in enumerate(trident, 1)})["ok"]
    # Doubles would round these, and then find no fault.
    huge = [[2**63 // 49 * 2 * index for mode in trident for index in mode] for _ in range(2)]
    huge[1][0] += 1
    assert [finding["line"] for finding in ws.verify(huge)["findings"]] == [2]


def test_numbers_may_be_numpys_or_fractions():
    plain = ws.count(size="9x6", aspect="4:3", radius=7.5, dispersion="k^a", let={"a": "1/3"}, detuning=0.001)
    given = {"size": np.array([9.0, 6]), "aspect": (Fraction(4, 3), np.int8(1)), "radius": Fraction(15, 2)}
    more = {"let": {"a": Fraction(1, 3)}, "detuning": np.float32(0.001), "waves": np.array(4.0), "umklapp": np.False_}
    assert ws.count(dispersion="k^a", **given, **more) == plain
    assert plain["near"] > 0


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (COLUMNS | {"omega": [1, np.nan, 3]}, '`modes`, row 2: the frequency "nan" is not a finite'),
        (COLUMNS | {"omega": np.ma.array([1, 2, 3], mask=[0, 0, 1])}, '`modes`, row 3: the frequency "nan"'),
        (COLUMNS | {"omega": np.array([1, 2, 3j])}, "holds complex numbers"),
        (COLUMNS | {"m": [1, 2.5, 3]}, "row 2: 2.5 is a fraction"),
        (COLUMNS | {"m": [1, 2]}, "differ in length"),
        ([(1, 0, 0.1), (2, 0.2)], "differ in length"),
        ({"m": [1], "w": [0.1]}, "no column omega"),
        ({"m": [], "omega": []}, "lists no mode"),
    ],
)
def test_a_bad_table_is_refused(table, message):
    with pytest.raises(ws.WavesieveError, match=message):
        ws.count(modes=table, **TABLE)
