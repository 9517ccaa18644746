#!/usr/bin/env python3
"""Half of the lid-driven cube at Re = 1000 in DOLFINx 0.11, set up for the least time.

Usage: lid_cube_dolfinx.py LEVEL...   where a level is CELLS_ACROSS,CELLS_IN_DEPTH,DEGREE
Taylor-Hood hexahedra graded toward the walls. The continuation in Re runs on the first level, and each
other one starts from the one before. MUMPS factorizes once for each solve, in single precision,
and these factors precondition GMRES in the later Newton steps.
Run it once to fill the form cache before timing it.
"""
import sys

import numpy as np
import ufl
from basix.ufl import element, mixed_element
from dolfinx import fem, geometry, mesh
from dolfinx.fem.petsc import NonlinearProblem
from mpi4py import MPI


def on(x, axis, at):
    return np.isclose(x[axis], at)


class Level:
    def __init__(self, across, depth, degree):
        self.grid = grid = mesh.create_box(MPI.COMM_WORLD, [[0, 0, 0], [1, 1, 0.5]], [across, across, depth],
                                           mesh.CellType.hexahedron)
        grid.geometry.x[:] = 0.5 * (1 - np.cos(np.pi * grid.geometry.x))
        shape = grid.basix_cell()
        self.space = fem.functionspace(grid, mixed_element([
            element("Q", shape, degree, shape=(3,)), element("Q", shape, degree - 1)]))
        self.state = fem.Function(self.space)
        u, p = ufl.split(self.state)
        v, q = ufl.TestFunctions(self.space)
        self.viscosity = fem.Constant(grid, 1e-3)
        dx = ufl.dx(metadata={"quadrature_degree": 2 * degree + 1})
        residual = (ufl.dot(ufl.grad(u) * u, v) + self.viscosity * ufl.inner(ufl.grad(u), ufl.grad(v))
                    - p * ufl.div(v) - q * ufl.div(u)) * dx

        def walls(x):
            return on(x, 0, 0) | on(x, 0, 1) | on(x, 1, 0) | on(x, 2, 0)

        velocity = [self.space.sub(0).sub(component) for component in range(3)]
        conditions = [
            self.fixed(velocity[0], lambda x: on(x, 1, 1) & ~walls(x), 1.0),
            self.fixed(velocity[0], walls, 0.0),
            self.fixed(velocity[1], lambda x: walls(x) | on(x, 1, 1), 0.0),
            self.fixed(velocity[2], lambda x: walls(x) | on(x, 1, 1) | on(x, 2, 0.5), 0.0),
            self.fixed(self.space.sub(1), lambda x: on(x, 0, 0) & on(x, 1, 0) & on(x, 2, 0), 0.0)]
        self.problem = NonlinearProblem(
            residual, self.state, bcs=conditions, petsc_options_prefix=f"level{across}_{degree}_",
            jit_options={"cffi_extra_compile_args": ["-O3", "-march=native", "-ffast-math"]},
            petsc_options={"snes_linesearch_type": "none", "snes_error_if_not_converged": True,
                           "snes_lag_preconditioner": 100, "ksp_type": "gmres", "ksp_rtol": 1e-2,
                           "pc_type": "lu", "pc_factor_mat_solver_type": "mumps", "mat_mumps_icntl_14": 60,
                           "pc_precision": "single"})

    def fixed(self, part, where, value):
        own, _ = part.collapse()
        function = fem.Function(own)
        function.x.array[:] = value
        return fem.dirichletbc(function, fem.locate_dofs_geometrical((part, own), where), part)

    def start_from(self, coarse):
        cells = np.arange(self.grid.topology.index_map(3).size_local, dtype=np.int32)
        source, target = coarse.state.sub(0).collapse(), self.state.sub(0).collapse()
        data = fem.create_interpolation_data(target.function_space, source.function_space, cells,
                                             padding=1e-10)
        target.interpolate_nonmatching(source, cells, data)
        self.state.sub(0).interpolate(target)

    def solve(self, tolerance):
        """Until a step is that small beside the solution."""
        self.problem.solver.setTolerances(rtol=0, stol=tolerance, atol=0)
        self.problem.solve()
        return self.problem.solver.getIterationNumber()

    def least_u(self):
        point = np.array([[0.5, 0.12419, 0.5 - 1e-9]])
        near = geometry.compute_collisions_points(geometry.bb_tree(self.grid, 3), point)
        cell = geometry.compute_colliding_cells(self.grid, near, point).links(0)[:1]
        return self.state.sub(0).collapse().eval(point, cell)[0]


first, *others = ([int(word) for word in argument.split(",")] for argument in sys.argv[1:])
level = Level(*first)
for reynolds in (200, 500, 1000):
    level.viscosity.value = 1 / reynolds
    steps = [level.solve(0.1)]
for sizes in others:
    level, coarse = Level(*sizes), level
    level.start_from(coarse)
    steps.append(level.solve(0.03))
print(f"{level.space.dofmap.index_map.size_global} unknowns, steps {steps}, u_min {level.least_u():.7f}")
