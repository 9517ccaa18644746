"""Runs prm-files/textbook and draws its pictures:  plot_textbook.py build/convecta [NAME]..."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import meshio
import numpy
from matplotlib import pyplot, tri

ROOT = Path(__file__).resolve().parents[1]


class View(NamedTuple):
    lines: str = "stream_function"
    is_turned: bool = False  # The axis of a tube runs from left to right.
    is_to_scale: bool = True
    settings: tuple[str, ...] = ()
    colours: str = "temperature"


VIEWS = {
    "concentric-tubes": View("velocity", True, False),
    "freezing-tube": View("liquid_fraction", True, False, settings=("Time/End=0.6",)),
    "solar-receiver": View(), "tube-bundle": View(), "heated-cylinder": View(),
    "porous-and-fluid-layers": View(),
    "curing-epoxy": View("cured", settings=("Time/End=1800",)),
    "heated-channel": View("velocity"),
    "canister": View("polymer"),
    "rod-through-coil": View("flux_density", True, settings=("Time/End=5",)),
    "drop-from-piston": View("velocity", True, colours="velocity")}


def triangles(cell: Any, x: Any, y: Any) -> Any:
    """Between the points of a high-order cell, without the slivers outside a curved edge."""
    corners = cell[tri.Triangulation(x[cell], y[cell]).triangles]
    (ax, bx), (ay, by) = ((values[corners[:, 1:]] - values[corners[:, :1]]).T for values in (x, y))
    areas = abs(ax * by - ay * bx)
    return corners[areas > 0.2 * areas.max()]


def draw(file: Path, view: View, picture: Path) -> None:
    mesh = meshio.read(file)
    x, y = mesh.points[:, 1::-1].T if view.is_turned else mesh.points[:, :2].T
    grid = tri.Triangulation(x, y, numpy.concatenate([triangles(cell, x, y) for block in mesh.cells
                                                      for cell in block.data]))
    shape = numpy.ptp(x) / numpy.ptp(y) if view.is_to_scale else 3
    figure, axes = pyplot.subplots(figsize=(min(7, 1.8 + 3 * shape), min(3.4, 1 + 6 / shape)),
                                   layout="constrained")

    def field(name: str) -> tuple[Any, Any]:
        """Its size, on the triangles where it lives."""
        values = mesh.point_data[name].reshape(len(x), -1)
        values = numpy.linalg.norm(values, axis=1) if values.shape[1] > 1 else values[:, 0]
        own = tri.Triangulation(x, y, grid.triangles, numpy.isnan(values)[grid.triangles].any(axis=1))
        return own, numpy.nan_to_num(values, nan=numpy.nanmin(values))

    figure.colorbar(axes.tricontourf(*field(view.colours), 20, cmap="coolwarm"),
                    label=view.colours.replace("velocity", "speed"), format="%.3g")
    own, values = field(view.lines)
    axes.tricontour(own, values, numpy.linspace(values.min(), values.max(), 12)[1:-1], colors="k",
                    linewidths=0.5, linestyles="solid")
    axes.set_aspect("equal" if view.is_to_scale else "auto")
    axes.set_title("lines: " + view.lines.replace("_", " ").replace("velocity", "speed"), fontsize=10)
    figure.savefig(picture, dpi=90)


def main(program: str, *names: str) -> None:
    for name in names or VIEWS:
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([program, ROOT / f"prm-files/textbook/{name}.prm", "--no-checks", "--output",
                            folder,
                            *(f"--set={entry}" for entry in VIEWS[name].settings)], check=True,
                           stdout=subprocess.DEVNULL)
            draw(max(Path(folder).glob("solution/*.vtu")), VIEWS[name], ROOT / f"doc/textbook/{name}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
