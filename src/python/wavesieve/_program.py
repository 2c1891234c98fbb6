"""The built program, and what its build has written down about it."""

import json
from pathlib import Path
from typing import Any

from ._errors import WavesieveError
from ._node import find_node

_PACKAGE = Path(__file__).resolve().parent
# A wheel holds the program. In a clone it is where `npm run build` puts it.
_FOLDER = _PACKAGE / "program" if (_PACKAGE / "program").is_dir() else _PACKAGE.parents[2] / "dist"

try:
    # src/cli/python/keywords.ts says what it holds.
    DESCRIPTION: dict[str, Any] = json.loads((_FOLDER / "description.json").read_bytes())
except FileNotFoundError:
    raise ImportError("wavesieve is not built; run `pip install .` or `npm run build` in its clone") from None


def command_line(*words: str) -> list[str]:
    try:
        return [find_node(DESCRIPTION["node"]), str(_FOLDER / "cli.js"), *words]
    except LookupError as fault:
        raise WavesieveError(str(fault)) from None
