"""What `plot` returns."""

from dataclasses import dataclass
from pathlib import Path

from ._errors import WavesieveError
from ._values import AnyPath


@dataclass(frozen=True, repr=False)
class Figure:
    """A plot as the text of an SVG file. A notebook shows it."""

    svg: str

    def save(self, path: AnyPath) -> None:
        """Write it to a file *.svg."""
        if Path(path).suffix.lower() != ".svg":
            remedy = "name it *.svg, and convert that with rsvg-convert or Inkscape"
            raise WavesieveError(f"a plot is SVG, so it cannot be saved as {path}; {remedy}")
        Path(path).expanduser().write_bytes(self.svg.encode())

    def __repr__(self) -> str:
        return "<wavesieve.Figure, which a notebook shows and .save(path) writes>"

    def _repr_svg_(self) -> str:
        return self.svg
