"""Meshes from Gmsh, and what the program says about a mesh."""

import re
import subprocess
import sys

from harness import error, merged, model, on

MESHER = """
import gmsh, sys
gmsh.initialize(readConfigFiles=False)
gmsh.option.setNumber("General.Terminal", 0)
gmsh.open(sys.argv[1])
gmsh.model.mesh.generate(gmsh.model.getDimension())
gmsh.write(sys.argv[2])
"""


def write_mesh(folder, script, name="mesh.msh"):
    (folder / "script.geo").write_text(script + "\n")
    subprocess.run([sys.executable, "-c", MESHER, folder / "script.geo", folder / name], check=True)
    return folder / name


class Report:
    def __init__(self, run, path, *options):
        self.text = run.program("mesh", path, *options).stdout
        self.volume = float(re.search(r"Volume: +(\S+)", self.text)[1])
        self.dimension = int(re.search(r"Dimension: +(\d)", self.text)[1])
        self.regions, self.boundaries = (
            {name: float(size)
             for title, size in re.findall(rf"^  (.*?) +\d+ {items}  \w+ (\S+)", self.text, re.M)
             for name in title.split(" = ")} for items in ("cells", "faces"))


def linear_field(path, dim, changes=None):
    exact = "1 + 2*x - y + 3*z"
    return merged({
        "Dimension": dim, "Mesh": {"File": path}, "Physics": {"Heat transfer": {}},
        "Materials": {"all": {"Conductivity": 1}}, "Output": {"Format": "none"},
        "Boundary conditions": {"all": on("all", "temperature", Value=exact)},
        "Postprocess": {"error": error("temperature", exact, Norm="maximum"),
                        "volume": model("integral", Expression=1)}}, changes or {})
