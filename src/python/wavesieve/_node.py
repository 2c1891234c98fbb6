"""Finds Node. The build of the wheel runs this file too, so it imports nothing of the package."""

import functools
import re
import shutil
import subprocess


def _numbers_in(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


@functools.cache
def _check(node: str, wanted: str) -> None:
    """`wanted` is npm's range of versions, such as `^20.19 || >=22.2`."""
    try:
        found = subprocess.run([node, "--version"], capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError) as error:
        raise LookupError(f"{node} does not start: {error}") from None
    have = _numbers_in(found)
    for option in wanted.split("||"):
        least = _numbers_in(option)
        if have >= least and ("^" not in option or have[0] == least[0]):
            return
    raise LookupError(f"{node} is version {found}, which is too old")


def find_node(wanted: str) -> str:
    """The path of Node. It raises a LookupError that says what to install."""
    try:
        node = shutil.which("node") or shutil.which("nodejs")
        if node is None:
            raise LookupError("there is no `node` on the PATH")
        _check(node, wanted)
    except LookupError as fault:
        versions = re.sub(r">=(\S+)", r"\1 and later", wanted).replace("^", "").replace(" ||", ", or")
        remedy = "install it from nodejs.org, or with `conda install -c conda-forge nodejs`"
        raise LookupError(f"wavesieve needs Node {versions}, but {fault}; {remedy}") from None
    return node
