"""Lagrange elements on whole triangles and tetrahedra."""

from math import log2

import meshio
import numpy as np
import pytest
from pytest import approx
from scipy.spatial import Delaunay

from harness import CASES, at, error, merged, model, on

SQUARE = CASES / "moving-mesh/square.geo"


def random_mesh(folder, dim):
    """A lattice on the unit square or cube, whose inner points are shaken."""
    points = np.array(list(np.ndindex(*[4] * dim))) / 3
    points += np.random.default_rng(1).uniform(-0.08, 0.08, points.shape) * (points % 1 > 0)
    cells = Delaunay(points).simplices
    cells = cells[np.abs(np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]])) > 1e-12]
    meshio.write(folder / "mesh.vtu", meshio.Mesh(np.pad(points, [(0, 0), (0, 3 - dim)]),
                                                  [("triangle" if dim == 2 else "tetra", cells)]))
    return points, cells


def conduction(dim, exact, source, changes=None):
    return merged({
        "Dimension": dim, "Mesh": {"File": "mesh.vtu", "Simplices": "native"},
        "Physics": {"Heat transfer": {"Heat source": source}}, "Materials": {"solid": {"Conductivity": 1}},
        "Boundary conditions": {"temperature": {"Boundaries": "all", "Value": exact}},
        "Postprocess": {"error": error("temperature", exact)}}, changes or {})


@pytest.mark.parametrize("dim, ranks", [(2, 3), (3, 2)])
def test_degree_one_is_the_textbook_element(run, dim, ranks):
    points, cells = random_mesh(run.folder, dim)
    matrix, load = np.zeros((len(points),) * 2), np.zeros(len(points))
    for cell in cells:
        corners = np.c_[np.ones(dim + 1), points[cell]]
        gradients, volume = np.linalg.inv(corners)[1:], abs(np.linalg.det(corners)) / (2 if dim == 2 else 6)
        matrix[np.ix_(cell, cell)] += volume * gradients.T @ gradients
        load[cell] += volume / (dim + 1)
    inner = np.all(points % 1 > 0, axis=1)
    result = run(conduction(dim, 0, 1, {
        "Discretization": {"Degree": 1},
        "Postprocess": {"T": at(", ".join(map(str, points[inner][0])), "temperature")}}), ranks=ranks)
    assert result["unknowns"] == len(points)
    assert result["T"] == approx(np.linalg.solve(matrix[np.ix_(inner, inner)], load[inner])[0], rel=1e-10)


@pytest.mark.parametrize("dim, ranks, solver", [(2, 2, "direct"), (3, 3, "direct"), (3, 2, "iterative")])
def test_taylor_hood_holds_a_quadratic_flow(run, dim, ranks, solver):
    points, cells = random_mesh(run.folder, dim)
    edges = {frozenset((a, b)) for cell in cells for a in cell for b in cell if a != b}
    u = "y^2 + z^2, x^2" + ", x*y" * (dim - 2)
    p = f"{2 * (dim - 1)}*x + 2*y"
    stress = [[f"-({p})", "2*x + 2*y", "2*z + y"], ["2*x + 2*y", f"-({p})", "x"], ["2*z + y", "x", f"-({p})"]]
    traction = ", ".join(" + ".join(f"({s})*normal_{axis}" for s,
                                    axis in zip(row, "xyz")) for row in stress[:dim])
    result = run({
        "Dimension": dim, "Solver": {"Linear solver": solver},
        "Mesh": {"File": "mesh.vtu", "Simplices": "native", "Boundaries": {"held": "x < 1e-9"}},
        "Physics": {"Incompressible flow": {"Inertia": "false"}}, "Materials": {"oil": {"Viscosity": 1}},
        "Boundary conditions": {"traction": {"Boundaries": "all", "Value": traction},
                                "velocity": {"Boundaries": "held", "Value": u}},
        "Postprocess": {"u": error("velocity", u),
                        "p": model("mean", Expression="grad_pressure_x")}}, ranks=ranks)
    assert result["unknowns"] == dim * (len(points) + len(edges)) + len(points)
    assert result["u"] < 1e-7 and result["p"] == approx(2 * (dim - 1), rel=1e-6)


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.full
def test_the_order_on_triangles(run, degree):
    case = conduction(2, "sin(2*x + y)", "5*sin(2*x + y)", {
        "Constants": {"N": 0}, "Mesh": {"File": SQUARE}, "Discretization": {"Degree": degree},
        "Postprocess": {"out": on("all", "heat flow"), "in": model("integral", Expression="5*sin(2*x + y)")}})
    coarse, fine = (run(case, settings={"N": n}, ranks=2) for n in (12, 24))
    assert log2(coarse["error"] / fine["error"]) == approx(degree + 1, abs=0.2)
    assert fine["out"] == approx(fine["in"], abs=1e-7)


@pytest.mark.full
def test_curved_triangles_give_the_drag_of_a_cylinder(run):
    result = run(CASES / "flow/cylinder-flow-gmsh.prm", settings={"Mesh/Simplices": "native", "h": 0.025})
    assert result["drag"] == approx(5.579535, rel=1e-3)


@pytest.mark.parametrize("changes, message", [
    ({"Mesh": {"File": None}}, "only triangles"), ({"Discretization": {"Degree": 3}}, "at most Degree 2"),
    ({"Mesh": {"Global refinements": 1}}, "Global refinements"),
    ({"Adaptivity": {"Cycles": 2}}, "Adaptivity"),
    ({"Physics": {"Heat transfer": {"Element": "primal mixed"}}}, "cannot have this element"),
    ({"Mesh": {"Regions": {"part": "x < 0.45"}}, "Physics": {"Heat transfer": {"Regions": "part"}}},
     "cut through")])
def test_what_native_cells_cannot_do_is_refused(run, changes, message):
    random_mesh(run.folder, 2)
    assert message in run(conduction(2, 0, 1, changes), status=2).err
