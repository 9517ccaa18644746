"""Time and peak memory of reading a mesh of 100,000 cells and one of 1,000,000, in each format."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM, WRITER = ROOT / "build/convecta", ROOT / "tests/integration/mesh_writers.py"
SCRIPT = """Point(1) = {0, 0, 0};
Extrude {1, 0, 0} { Point{1}; Layers{100}; }
Extrude {0, 1, 0} { Line{1}; Layers{100}; Recombine; }
Extrude {0, 0, 1} { Surface{5}; Layers{%d}; Recombine; }
Physical Volume("body", 1) = {1};
Physical Surface("floor", 2) = {5};
"""
FORMATS = ["4.msh", "inp", "vtk", "vtu", "exo", "unv", "med", "cgns"]


def measure(mesh: Path) -> tuple[float, float]:
    """Seconds, and MiB of the largest process."""
    start = time.perf_counter()
    process = subprocess.Popen([PROGRAM, "mesh", mesh], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"Reading {mesh} failed.")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for layers in (10, 100):
            (folder / "block.geo").write_text(SCRIPT % layers)
            (folder / str(layers)).mkdir()
            subprocess.run([sys.executable, "-B", WRITER, folder / "block.geo", folder / str(layers), "1",
                            "none", *FORMATS[1:]], check=True, stdout=subprocess.DEVNULL)
        for suffix in FORMATS:
            small, large = (measure(folder / f"{layers}/mesh.{suffix}") for layers in (10, 100))
            print(f"{suffix}: {small[0]:.2f} s and {large[0]:.2f} s, ratio {large[0] / small[0]:.1f}; "
                  f"{small[1]:.0f} MiB and {large[1]:.0f} MiB, ratio {large[1] / small[1]:.1f}")


if __name__ == "__main__":
    main()
