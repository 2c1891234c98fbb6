"""Shows on standard error how far a long job has come."""

import sys
import threading
import time

# A shorter job shows nothing.
_DELAY_SECONDS = 1.0
# Of the jobs that run at once, the one that holds this has the line.
_LINE = threading.Lock()


class Bar:
    """On a terminal or in a notebook it is one line, which is redrawn. A log gets lines at ever longer intervals."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._is_live = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._due = _DELAY_SECONDS if self._is_live else 2 * _DELAY_SECONDS
        self._width = 0

    def show(self, line: str) -> None:
        seconds = time.monotonic() - self._began
        if seconds < self._due:
            return
        if not self._is_live:
            self._due = 2 * seconds
            print(f"wavesieve: {line}", file=sys.stderr, flush=True)
        elif self._width > 0 or _LINE.acquire(blocking=False):
            self._width = max(self._width, len(line))
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._width > 0:
            blank, self._width = " " * self._width, 0
            _LINE.release()
            print(f"\r{blank}\r", end="", file=sys.stderr, flush=True)
