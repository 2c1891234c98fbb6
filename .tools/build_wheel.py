"""Hatchling's hook, which builds the program and puts it in the wheel."""

import json
import runpy
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The library for TypeScript, of which Python has no need.
LEFT_OUT = ("index.js", "types")


class BuildProgram(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        find_node = runpy.run_path(str(root / "src/python/wavesieve/_node.py"))["find_node"]
        try:
            node = find_node(json.loads((root / "package.json").read_bytes())["engines"]["node"])
        except LookupError as fault:
            raise SystemExit(str(fault)) from None
        if subprocess.run([node, root / ".tools/build.js"], check=False).returncode != 0:
            raise SystemExit("the program could not be built; that needs npm and its registry, which a wheel does not")
        # An editable install finds the program in the clone.
        if version != "editable":
            built = [path for path in (root / "dist").iterdir() if path.name not in LEFT_OUT]
            files = [path for path in built if not path.name.endswith((".whl", ".tar.gz"))]
            build_data["force_include"] |= {str(path): f"wavesieve/program/{path.name}" for path in files}
