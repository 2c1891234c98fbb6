"""One call as one process. src/cli/python/serve.ts is the other end."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import WavesieveError, WavesieveWarning
from ._keywords import KEYWORDS, check_keywords
from ._program import command_line
from ._progress import Bar
from ._values import file_of, spell

# From this size on, an array stays in its file, which has no name any more and lasts as long as the array.
_MAPPED_BYTES = 2**28
# The time that a job has to remove its files when it is told to end.
_GRACE_SECONDS = 5
# From `_answer_of` through `run` and the public function to its caller.
_CALLER = 4


@contextmanager
def _folder_in(parent: str | None) -> Iterator[Path]:
    try:
        folder = tempfile.mkdtemp(prefix="wavesieve-", dir=parent and os.path.expanduser(parent))
    except OSError as error:
        place = parent or tempfile.gettempdir()
        raise WavesieveError(f"cannot write in {place}: {error.strerror}; choose another `temp_dir`") from None
    try:
        yield Path(folder).resolve()
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _started(words: list[str]) -> Iterator["subprocess.Popen[bytes]"]:
    """However the block is left, the process has ended after it."""
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        try:
            yield process
        finally:
            # The end of its input stops it too. On Windows that is the only way which lets it clean up.
            if os.name == "posix":
                process.terminate()
            try:
                process.communicate(timeout=_GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def _load(form: str, path: str, fields: Sequence[Sequence[str]] = ()) -> Any:
    file, dtype = Path(path), [(name, kind) for name, kind in fields]
    if form == "file":
        return file
    if form in ("json", "text"):
        return json.loads(file.read_bytes()) if form == "json" else file.read_text("utf8")
    if form in ("csv", "tsv"):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*contained no data")
            return np.loadtxt(file, dtype, delimiter="," if form == "csv" else "\t", skiprows=1, ndmin=1)
    is_large = os.name == "posix" and file.stat().st_size >= _MAPPED_BYTES
    array = np.asarray(np.load(file, mmap_mode="r+" if is_large else None))
    return array if array.dtype.names else array.view(dtype).reshape(-1)


def _answer_of(folder: Path, on_progress: Callable[[dict[str, Any]], object] | None, is_quiet: bool) -> Any:
    bar, stray = Bar(), b""
    try:
        with _started(command_line("--from-python", str(folder))) as process:
            for line in process.stdout or ():
                if not line.startswith(b'{"'):
                    stray += line
                    continue
                event = json.loads(line)
                if "fault" in event:
                    raise WavesieveError(event["fault"])
                if "answer" in event:
                    return _load(**event["answer"])
                if "warning" in event:
                    bar.erase()
                    warnings.warn(event["warning"], WavesieveWarning, stacklevel=_CALLER)
                elif on_progress:
                    on_progress(event["progress"])
                elif not is_quiet:
                    bar.show(event["line"])
            code = process.wait()
    finally:
        bar.erase()
    # Ctrl-C reaches the jobs of all threads, but Python tells only the main one.
    if code == -signal.SIGINT:
        raise KeyboardInterrupt
    ending = f"was killed by signal {-code}, perhaps for lack of memory" if code < 0 else f"ended with the code {code}"
    raise WavesieveError(f"the job {ending}, and gave no answer\n{stray.decode(errors='replace')}".strip())


def run(command: str, options: dict[str, Any], *operands: str, rows: object = None) -> Any:
    """Runs a command and returns its answer. `rows` is a table that it reads."""
    options = {"from_" if keyword == "from" else keyword: value for keyword, value in options.items()}
    check_keywords(command, options)
    on_progress = options.pop("on_progress", None)
    if not (on_progress is None or callable(on_progress)):
        raise TypeError("`on_progress` must be a function")
    with _folder_in(options.get("temp_dir")) as folder:

        def translate(keyword: str, value: Any) -> object:
            if KEYWORDS[command][keyword]["isList"]:
                return file_of(value, keyword, folder)
            return os.path.expanduser(value) if KEYWORDS[command][keyword]["type"] == "path" else spell(value, keyword)

        request = {
            "command": command,
            "operands": [*operands] if rows is None else [file_of(rows, "rows", folder)],
            "options": {keyword: translate(keyword, value) for keyword, value in options.items() if value is not None},
        }
        (folder / "request.json").write_text(json.dumps(request))
        return _answer_of(folder, on_progress, bool(options.get("quiet")))
