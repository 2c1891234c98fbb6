"""The keywords of each function and their help, all from the program's table of options."""

import difflib
import inspect
import textwrap
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from ._errors import WavesieveError
from ._program import DESCRIPTION

Function = TypeVar("Function", bound=Callable[..., Any])

# By command, such as "count" or "stats sum", and then by keyword.
KEYWORDS: dict[str, dict[str, dict[str, Any]]] = DESCRIPTION["commands"]


def _commands_of(function: str) -> list[str]:
    return [command for command in KEYWORDS if command.split()[0] == function]


def _hint(word: str, names: Iterable[str]) -> str:
    nearest = difflib.get_close_matches(word.lower(), list(names), n=1)
    return f"; did you mean {nearest[0]!r}?" if nearest else ""


def with_keywords(function: Function) -> Function:
    """Puts the keywords of its command in place of `**options`, for `help` and for a notebook's completion."""
    commands = _commands_of(function.__name__)
    keywords = list(dict.fromkeys(keyword for command in commands for keyword in KEYWORDS[command]))
    lines = [inspect.cleandoc(function.__doc__ or ""), "", "Other Parameters", "----------------"]
    for keyword in keywords:
        takers = [command for command in commands if keyword in KEYWORDS[command]]
        entry = KEYWORDS[takers[0]][keyword]
        only = f" (for {', '.join(taker.split()[1] for taker in takers)})" if takers != commands else ""
        lines += [f"{keyword} : {entry['type']}", textwrap.indent(textwrap.fill(entry["help"] + only, 100), "    ")]
    function.__doc__ = "\n".join(lines)
    signature = inspect.signature(function)
    own = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
    named = [inspect.Parameter(keyword, inspect.Parameter.KEYWORD_ONLY, default=None) for keyword in keywords]
    vars(function)["__signature__"] = signature.replace(parameters=own + named)
    return function


def subcommand(function: str, name: str) -> str:
    names = [command.split()[1] for command in _commands_of(function)]
    if name not in names:
        raise WavesieveError(f"{function} has no {name!r}, but {', '.join(names)}{_hint(str(name), names)}")
    return f"{function} {name}"


def check_keywords(command: str, keywords: Iterable[str]) -> None:
    function, _, name = command.partition(" ")
    for keyword in keywords:
        if keyword not in KEYWORDS[command]:
            # -D is the one short flag that the manual uses throughout.
            hint = _hint("size" if keyword == "D" else keyword, KEYWORDS[command])
            raise TypeError(f"{function}({name and repr(name)}) got an unexpected keyword argument {keyword!r}{hint}")
