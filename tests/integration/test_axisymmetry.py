"""Axisymmetric cases against solutions that are derived in Cartesian coordinates."""

from math import log, pi

import pytest
import sympy
from pytest import approx
from sympy import Matrix, cos, exp, sin

from harness import CASES, error, model, on, text
from small_cases import conduction, pipe


def manufactured_case(swirl):
    """The fields are written around the y axis in 3D, and then read in the plane z = 0."""
    X = Matrix(sympy.symbols("x y z"))
    x, y, z = X
    s = x**2 + z**2
    spread, turn = -exp(-s) * cos(y), swirl * cos(s + y)
    u = Matrix([x*spread - z*turn, 2*(1 - s)*exp(-s)*sin(y), z*spread + x*turn])
    assert sympy.simplify(u.jacobian(X).trace()) == 0
    p, T = cos(s - y), sin(s + 2*y)
    mu = 1 + T/2
    D = (u.jacobian(X) + u.jacobian(X).T) / 2
    stress = 2*mu*D - p*sympy.eye(3)
    force = 2*u.jacobian(X)*u - Matrix([stress[i, :].jacobian(X).trace() for i in range(3)])
    source = 2*Matrix([T]).jacobian(X).dot(u) - sympy.hessian(T, X).trace() - 2*mu*(D*D).trace()

    def plane(*items):
        return text(*[item.subs(z, 0) for item in items][:3 if swirl else 2])

    return pipe({
        "Swirl": bool(swirl),
        "Physics": {"Incompressible flow": {"Body force": plane(*force)}, "Viscous heating": {},
                    "Heat transfer": {"Heat source": plane(source)}},
        "Materials": {"fluid": {"Viscosity": "1 + temperature/2", "Conductivity": 1,
                                "Specific heat": 1}},
        "Boundary conditions": {"walls": on("all", "velocity", Value=plane(*u)),
                                "loaded": on("right", "traction", Value=plane(*stress[:, 0])),
                                "heated": on("all", "temperature", Value=plane(T))},
        "Postprocess": {"u": error("velocity", plane(*u)), "p": error("pressure", plane(p)),
                        "T": error("temperature", plane(T))}})


@pytest.mark.parametrize("swirl", [0, 1])
def test_order_is_optimal(run, swirl):
    coarse, fine = (run(manufactured_case(swirl), settings={"Mesh/Cells": f"{n}, {n}"}, ranks=n // 8)
                    for n in (8, 16))
    for column, order in {"u": 3, "p": 2, "T": 3}.items():
        assert log(coarse[column] / fine[column], 2) > order - 0.15


def test_a_half_ring_is_a_spherical_shell(run):
    result = run(conduction({
        "Dimension": "axisymmetric", "Discretization": {"Degree": 5},
        "Mesh": {"Transform": "(1 + x)*cos(pi*(y - 0.5)), (1 + x)*sin(pi*(y - 0.5))"},
        "Postprocess": {"Q": on("left", "heat flow"), "volume": model("integral", Expression=1)}}))
    assert [result["Q"], result["volume"]] == approx([8 * pi, 28 * pi / 3], rel=1e-7)


@pytest.mark.parametrize("case", ["flow/swirling-couette.prm", "flow/bingham-squeeze-film.prm",
                                  "convection/graetz-tube.prm"])
def test_a_case_meets_its_closed_form_on_two_ranks(run, case):
    assert ": ok" in run(CASES / case, ranks=2).out
