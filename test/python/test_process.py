"""A long job: its progress, and that nothing is left of it however it ends."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import wavesieve as ws
from wavesieve import _progress

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it looks for processes in /proc")

# It spills to the disk for most of a minute.
LONG = "ws.count(size=10000, method='spill', memory='128M')"
IN_THREADS = (
    f"from concurrent.futures import *\nwith ThreadPoolExecutor(2) as pool: [*pool.map(lambda _: {LONG}, 'ab')]"
)


def jobs_in(temp):
    """The processes whose request lies in a folder."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if f"--from-python\0{temp}".encode() in (process / "cmdline").read_bytes():
                found.append(int(process.name))
    return found


def until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


@pytest.mark.parametrize(
    ("code", "kill", "sent"),
    [
        (LONG, os.kill, signal.SIGINT),
        (IN_THREADS, os.killpg, signal.SIGINT),
        (LONG, os.kill, signal.SIGKILL),
        (LONG, os.killpg, signal.SIGTERM),
    ],
)
def test_an_interrupt_or_the_death_of_python_leaves_nothing(code, kill, sent, temp):
    start = "import signal, wavesieve as ws; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    with subprocess.Popen(
        [sys.executable, "-c", start + code], stderr=subprocess.PIPE, start_new_session=True
    ) as python:
        assert any(b"halves/s" in line for line in python.stderr)
        assert jobs_in(temp)
        kill(python.pid, sent)
        assert python.wait() == -sent
    if sent == signal.SIGINT:
        assert (jobs_in(temp), list(temp.iterdir())) == ([], [])
    until(lambda: not jobs_in(temp))


def test_a_callback_hears_of_progress_and_may_end_the_job(temp, capsys):
    def give_up(progress):
        if progress["stage"] == "spill" and progress["done"] < progress["total"]:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        ws.solve(size=5000, kind="angle", shard=(0, 10000), method="spill", store="kept", on_progress=give_up)
    assert (jobs_in(temp), capsys.readouterr().err) == ([], "")


def test_a_job_that_is_killed_gives_no_answer(temp):
    with pytest.raises(ws.WavesieveError, match="killed by signal 9"):
        ws.count(size=300, detuning=1e-3, on_progress=lambda _: [os.kill(job, signal.SIGKILL) for job in jobs_in(temp)])


def test_a_notebook_has_one_line_for_all_jobs(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ipykernel", object())
    monkeypatch.setattr(_progress, "_DELAY_SECONDS", 0)
    first, second = _progress.Bar(), _progress.Bar()
    first.show("one 10%")
    second.show("two 10%")
    first.show("one")
    first.erase()
    second.show("two")
    second.erase()
    assert capsys.readouterr().err.split("\r") == ["", "one 10%", "one    ", " " * 7, "", "two", " " * 3, ""]
