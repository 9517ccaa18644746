"""Manufactured solutions on curved meshes converge at the optimal order."""

from math import log

import pytest
import sympy
from sympy import Matrix, cos, exp, sin

from harness import error, on, text


def divergence(tensor, coordinates):
    return Matrix([tensor[i, :].jacobian(coordinates).trace() for i in range(tensor.rows)])


def manufactured_case(dim, degree, with_heat, with_flow):
    X = Matrix(sympy.symbols("x y z")[:dim])
    x, y, z = (*X, 0)[:3]
    T = sin(2*x + y + z) + x*y if with_heat else sympy.S(0)
    p = cos(x + 2*y - z)
    u = Matrix([2*cos(x + 2*y + z), -cos(x + 2*y + z) + sin(2*x - z), cos(2*x - y)][:dim])
    u = u if with_flow else 0*u
    assert sympy.simplify(u.jacobian(X).trace()) == 0
    temperature = sympy.Symbol("temperature")
    mu = exp(-temperature/4) if with_heat else 1 + x/2
    k = (1 + temperature**2/5) * Matrix(dim, dim, lambda i, j: 1 + i if i == j else (i + 1)/10)
    rho, c, beta, g = 2, 3, sympy.Rational(1, 2), Matrix([1, -3, 2][:dim])

    D = (u.jacobian(X) + u.jacobian(X).T) / 2
    stress = 2*mu.subs(temperature, T)*D - p*sympy.eye(dim)
    grad_T = Matrix([T]).jacobian(X).T
    force = rho*u.jacobian(X)*u - divergence(stress, X) + rho*beta*T*g
    source = (rho*c*u.dot(grad_T) - divergence((k.subs(temperature, T)*grad_T).T, X)[0]
              - 2*mu.subs(temperature, T)*(D*D).trace())
    normal = Matrix(sympy.symbols("normal_x normal_y normal_z")[:dim])

    physics, conditions, results = {}, {}, {}
    if with_heat:
        physics["Heat transfer"] = {"Heat source": text(source)}
        conditions["fixed"] = on("all", "temperature", Value=text(T))
        flux = normal.dot(k.subs(temperature, T)*grad_T)
        conditions["flux"] = on("top", "heat flux", Value=text(flux))
        results["T"] = error("temperature", text(T))
        results["grad T"] = error("temperature", text(T), Norm="H1", Exact_gradient=text(*grad_T))
    if with_flow:
        physics["Incompressible flow"] = {"Body force": text(*force)}
        conditions["moving"] = on("all", "velocity", Value=text(*u))
        conditions["loaded"] = on("right", "traction", Value=text(*(stress*normal)))
        results["u"] = error("velocity", text(*u))
        results["grad u"] = error("velocity", text(*u), Norm="H1",
                                  Exact_gradient=text(*u.jacobian(X)))
        results["p"] = error("pressure", text(p))
    if with_heat and with_flow:
        physics["Buoyancy"] = {"Gravity": text(*g), "Reference temperature": 0}
        physics["Viscous heating"] = {}
    return {
        "Dimension": dim,
        "Mesh": {"Transform": text(*[x + sin(2*y)/10, y + sin(2*x + z)/10, z + x*y/10][:dim])},
        "Discretization": {"Degree": degree},
        "Physics": physics,
        "Materials": {"fluid": {"Density": rho, "Specific heat": c, "Thermal expansion": beta,
                                "Viscosity": text(mu),
                                "Conductivity": text(*k) if with_heat else None}},
        "Boundary conditions": conditions,
        "Postprocess": results,
    }


@pytest.mark.parametrize("physics", ["heat", "flow", "coupled"])
@pytest.mark.parametrize("dim, degree, cells", [(2, 2, (8, 16)), (2, 3, (8, 16)),
                                                (3, 2, (4, 6)), (3, 3, (3, 4))])
def test_order_is_optimal(run, physics, dim, degree, cells):
    case = manufactured_case(dim, degree, physics != "flow", physics != "heat")
    coarse, fine = (run(case, settings={"Mesh/Cells": text(*[n] * dim)}, ranks=ranks)
                    for n, ranks in zip(cells, (1, 2)))
    for column in case["Postprocess"]:
        order = log(coarse[column] / fine[column]) / log(cells[1] / cells[0])
        print(physics, dim, degree, column, round(order, 2))
        assert order > degree + (column in ("T", "u")) - 0.15


def test_each_degree_cuts_the_error(run):
    case = manufactured_case(2, 1, True, False)
    errors = [run(case, settings={"Mesh/Cells": "2, 2", "Discretization/Degree": degree})["T"]
              for degree in range(1, 9)]
    assert all(higher < lower / 4 for lower, higher in zip(errors, errors[1:]))
    assert errors[-1] < 1e-8
