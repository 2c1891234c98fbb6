"""The command line, as `wavesieve` or `python -m wavesieve`."""

import os
import subprocess
import sys

from ._errors import WavesieveError
from ._program import command_line

FAULT = 2


def main() -> int:
    try:
        words = command_line(*sys.argv[1:])
    except WavesieveError as error:
        print(error, file=sys.stderr)
        return FAULT
    if os.name == "posix":
        # This process becomes the program, so that signals and pipes reach that directly.
        os.execv(words[0], words)
    return subprocess.call(words)


if __name__ == "__main__":
    sys.exit(main())
